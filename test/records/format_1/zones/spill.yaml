# The spill holds n4, and lies across the only edge to n6.
map:
  route_graph: {file: graph.geojson}
  zones:
    spill: {polygon: [[3, 2], [5, 2], [5, 4], [10, 4], [10, -1], [11, -1], [11, 5], [3, 5]]}
  start: n0
mission:
  rules: [{patrol: [n0, n2]}, {avoid: spill}]
  formula: "!n5 U n2"
