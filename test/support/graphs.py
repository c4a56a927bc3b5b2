"""Small maps with open floor, on which a zone lies between or across the regions."""

import json

SQUARE = {0: (0, 0), 1: (6, 0), 2: (6, 3), 3: (0, 3)}
RING = [(0, 1), (1, 2), (2, 3), (3, 0)]


def box(left, bottom, right, top):
    return {"polygon": [[left, bottom], [right, bottom], [right, top], [left, top]]}


def graph_scenario(folder, mission, zones=None, *, nodes=SQUARE, edges=RING, **more):
    """A route graph whose edges go both ways. It starts at n0."""
    features = [
        {
            "type": "Feature",
            "properties": {"id": n},
            "geometry": {"type": "Point", "coordinates": p},
        }
        for n, p in nodes.items()
    ]
    features += [
        {
            "type": "Feature",
            "properties": {"id": 1000 + number, "startid": start, "endid": end},
            "geometry": {"type": "MultiLineString"},
        }
        for number, (start, end) in enumerate([*edges, *(edge[::-1] for edge in edges)])
    ]
    (folder / "g.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": features})
    )
    section = {"route_graph": {"file": "g.geojson"}, "start": "n0"} | (
        {"zones": zones} if zones else {}
    )
    (folder / "s.yaml").write_text(json.dumps({"map": section, "mission": mission} | more))
    return folder / "s.yaml"
