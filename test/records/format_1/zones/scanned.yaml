# The lab covers unknown pixels, and some floor is unexplored.
map:
  occupancy: {file: room.yaml}
  zones:
    a: {point: [0.5, 0.5]}
    b: {point: [5.5, 0.5]}
    lab: {polygon: [[2.3, 1.6], [3.7, 1.6], [3.7, 3], [2.3, 3]]}
  start: a
mission:
  rules: [{alternate: [a, b]}, {avoid: lab}]
