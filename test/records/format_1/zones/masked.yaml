# The mask holds n6, and its wall grazes n3 and n4.
map:
  route_graph: {file: graph.geojson}
  zones:
    keepout: {mask: walls.yaml}
  start: n0
mission:
  rules: [{alternate: [n0, n2]}, {avoid: keepout}]
