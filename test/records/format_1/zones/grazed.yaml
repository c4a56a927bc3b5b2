# The bell grazes n1, the sign barely touches n5, and neither holds a node.
map:
  route_graph: {file: graph.geojson}
  zones:
    bell: {polygon: [[3, -2], [5, -2], [5, -0.3], [3, -0.3]]}
    sign: {polygon: [[-2, 2], [-0.49, 2], [-0.49, 4], [-2, 4]]}
  start: n0
mission:
  rules: [{patrol: [n0, n2]}]
  formula: G((bell | sign) -> (!n6 U n3))
