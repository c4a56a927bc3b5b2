# An inspection round: photograph three gauges again and again, and charge when it is due.
# Lengths are metres, times are seconds and angles are radians.
map:
  occupancy: {file: building_map.yaml, cell_size: 1.0, robot_radius: 0.22}
  speed: 0.5
  zones:
    boiler: {point: [1.5, 6.5]}
    pump: {point: [10.5, 6.5]}
    tank: {point: [10.5, 1.5]}
    dock: {point: [1.5, 1.5]}
    office: {point: [6.5, 7.5]}     # no rule needs it; the demo sends the robot there by request
    lab: {polygon: [[4.5, 2.0], [7.5, 2.0], [7.5, 6.0], [4.5, 6.0]]}
  start: [3.5, 1.5]

tasks:
  read_boiler:
    at: boiler
    pose: [1.5, 6.5, 3.14]          # x, y and yaw: the camera faces the gauge
    time: 5                         # what planning allows for it
    do: [{service: camera/capture}] # a std_srvs/Trigger
  read_pump: {at: pump, pose: [10.5, 6.5, 0], time: 5, do: [{service: camera/capture}]}
  read_tank: {at: tank, pose: [10.5, 1.5, 0], time: 5, do: [{service: camera/capture}]}
  charge:
    at: dock
    time: 60                        # short for the demo; a real robot takes about 3600
    do:
      - dock: home                  # an id that Nav2's docking server knows
      - wait_for_charge: true
      - undock: true

battery:
  runtime: 300                      # from full to empty; a real robot has 5400 or more
  reserve: 0.15                     # the level is never planned below this
  leave_at: 0.95
  charge: charge

mission:
  rules:
    - patrol: [read_boiler, read_pump, read_tank]
    - avoid: lab
  surveillance: read_tank           # one survey in each round

simulation:
  rewards: none                     # nothing lures the robot off its round
