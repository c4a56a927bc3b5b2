# Polygons and discs. The lab overlaps the office and the store, and grazes the post.
map:
  regions:
    hall: {polygon: [[0, 0], [3, 0], [3, 3], [0, 3]]}
    office: {polygon: [[3, 0], [6, 0], [6, 3], [3, 3]]}
    store: {polygon: [[3, 3], [6, 3], [6, 6], [3, 6]]}
    dock: {point: [-2, 1.5]}
    post: {point: [8, 1.5]}
  transitions:
    - {from: dock, to: hall}
    - {from: hall, to: office}
    - {from: office, to: store}
    - {from: office, to: post}
  zones:
    lab: {polygon: [[5.5, 1.8], [9, 1.8], [9, 5], [5.5, 5]]}
  start: dock
mission:
  rules: [{alternate: [dock, store]}, {avoid_until: [post, store]}]
  formula: G F lab
