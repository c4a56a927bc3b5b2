"""Imports run one way, and only one module each knows Spot and rclpy."""

import ast

from support.scenarios import ROOT

LAYERS = [
    {"errors", "limits", "installation"},
    {"reading"},
    {"tasks"},
    {"maps"},
    {"mission"},
    {"planning"},
    {"execution"},
    {"scenario", "records"},
    {"simulation", "planner"},
    {"plotting", "__init__"},
    {"ros", "cli"},
    {"__main__"},
]
RANK = {name: rank for rank, names in enumerate(LAYERS) for name in names}


def imports():
    for path in (ROOT / "rh_ltl_planner").rglob("*.py"):
        layer = path.relative_to(ROOT / "rh_ltl_planner").parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((layer, name.name.split(".")) for name in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield from ((layer, [*node.module.split("."), name.name]) for name in node.names)


def test_no_layer_imports_one_above_or_beside_it():
    used = {(layer, parts[1]) for layer, parts in imports() if parts[0] == "rh_ltl_planner"}
    assert {(a, b) for a, b in used if a != b and RANK[b] >= RANK[a]} == set()


def test_spot_and_rclpy_stay_in_their_layers():
    users = {(parts[0], layer) for layer, parts in imports() if parts[0] in ("spot", "rclpy")}
    assert users == {("spot", "mission"), ("rclpy", "ros")}
