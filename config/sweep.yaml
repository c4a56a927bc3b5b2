# A mail round that also sweeps the floor in its spare time. It needs no reward sensor.
# Lengths are metres and times are seconds.
map:
  occupancy: {file: building_map.yaml, cell_size: 1.0, robot_radius: 0.22}
  speed: 0.5
  zones:
    dock: {point: [1.5, 1.5]}
    mailroom: {point: [10.5, 6.5]}
    lab: {polygon: [[4.5, 2.0], [7.5, 2.0], [7.5, 6.0], [4.5, 6.0]]}
  start: [3.5, 1.5]

mission:
  rules:
    - alternate: [dock, mailroom]
    - avoid: lab
  surveillance: "dock | mailroom"
  survey_deadline: 80         # the straight way takes about 28; the rest goes on sweeping

planner:
  staleness: 1                # a region is worth the seconds since its last visit

simulation:
  rewards: none
