# The bay holds n2, and only grazes n3.
map:
  route_graph: {file: graph.geojson}
  zones:
    bay: {polygon: [[7, -1], [9, -1], [9, 2.7], [7, 2.7]]}
  start: n0
mission:
  rules: [{alternate: [n0, bay]}]
