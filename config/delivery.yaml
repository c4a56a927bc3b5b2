# A delivery: carry parts from the shelf to the bench, and never through the lab while loaded.
# The way through the lab is the short one, so the robot takes it only on its way back.
# Lengths are metres, times are seconds and angles are radians.
map:
  occupancy: {file: building_map.yaml, cell_size: 1.0, robot_radius: 0.22}
  speed: 0.5
  zones:
    shelf: {point: [1.5, 2.5]}
    bench: {point: [10.5, 5.5]}
    office: {point: [1.5, 6.5]}     # no rule needs it; the demo sends the robot there by request
    lab: {polygon: [[4.5, 2.0], [7.5, 2.0], [7.5, 6.0], [4.5, 6.0]]}
  start: [3.5, 1.5]

modes:
  load: [empty, loaded]             # one value holds at a time; the first is the start

tasks:
  pick:
    at: shelf
    pose: [1.5, 2.5, 3.14]          # x, y and yaw: the gripper faces the shelf
    needs: empty
    sets: loaded
    time: 6                         # what planning allows for it; a real arm may need 30
    repeat: false                   # after a crash in mid-task, ask the operator
    do:
      - service: gripper/close      # a std_srvs/Trigger
  drop:
    at: bench
    needs: loaded
    sets: empty
    time: 10
    timeout: 120
    do:
      - wait_for: bench/ready       # a std_msgs/Empty, from a button on the bench
      - service: gripper/open

mission:
  rules:
    - patrol: [pick, drop]
    - avoid: "lab & loaded"
  surveillance: drop                # each delivery is a survey

simulation:
  rewards: none                     # nothing lures the robot off its way
