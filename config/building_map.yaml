# The floor of building.yaml, 12 x 8 m, in map_server's format: Nav2 can load it too.
image: building_map.png
mode: trinary
resolution: 0.05
origin: [0.0, 0.0, 0.0]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196
