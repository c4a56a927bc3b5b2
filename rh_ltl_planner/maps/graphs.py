"""Transition systems from and to networkx graphs."""

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from rh_ltl_planner import limits
from rh_ltl_planner.errors import InputError, LimitError, quoted
from rh_ltl_planner.maps.labels import ambiguous_label, gather_labels
from rh_ltl_planner.maps.transition_system import TransitionSystem, move_matrix

if TYPE_CHECKING:
    import networkx


def from_networkx(graph: "networkx.Graph") -> TransitionSystem:
    """Each node is a region named `str(node)`, with the labels in its `labels` attribute.

    An edge takes `time` seconds, else `weight`, else 1. An undirected edge goes both ways, and of
    parallel edges the quickest counts.
    """
    import networkx

    if not isinstance(graph, networkx.Graph):
        raise InputError(f"expected a networkx graph, but found a {type(graph).__name__}")
    if len(graph) == 0:
        raise InputError("the graph has no nodes")
    if len(graph) > limits.REGIONS:
        raise LimitError(f"{len(graph):,} nodes are over the limit of {limits.REGIONS:,} regions")
    names = _names(graph)
    numbers = {node: number for number, node in enumerate(graph)}
    labels = gather_labels(
        (label, numbers[node])
        for node, given in graph.nodes(data="labels")
        for label in _labels(node, given)
    )
    if ambiguous := ambiguous_label(names, labels):
        raise InputError(ambiguous[1])

    sources, targets, times = [], [], []
    for source, target, attributes in graph.edges(data=True):
        sources.append(numbers[source])
        targets.append(numbers[target])
        times.append(_time(source, target, attributes.get("time", attributes.get("weight", 1))))
    if not graph.is_directed():
        sources, targets, times = sources + targets, targets + sources, times + times
    return TransitionSystem(names, labels, move_matrix(len(names), sources, targets, times))


def to_networkx(system: TransitionSystem) -> "networkx.DiGraph":
    """Nodes are region names, with a set of `labels`. Edges have `time`, and `weight` the same."""
    import networkx

    names = system.names
    graph = networkx.DiGraph()
    graph.add_nodes_from((name, {"labels": set()}) for name in names)
    for label, regions in system.labels.items():
        for region in regions:
            graph.nodes[names[region]]["labels"].add(label)
    moves = system.moves.tocoo()
    graph.add_edges_from(
        (names[source], names[target], {"time": time, "weight": time})
        for source, target, time in zip(moves.row, moves.col, moves.data.tolist(), strict=True)
    )
    return graph


def _names(nodes: Iterable[Any]) -> list[str]:
    by_name: dict[str, Any] = {}
    for node in nodes:
        name = str(node)
        if name in by_name:
            raise InputError(
                f"the nodes {by_name[name]!r} and {node!r} would both be the region "
                f"{quoted(name)}. Rename one."
            )
        by_name[name] = node
    return list(by_name)


def _labels(node: Any, given: Any) -> list[str]:
    if given is None:
        return []
    if isinstance(given, str):
        return [given] if given else []
    if isinstance(given, bytes) or not isinstance(given, Iterable):
        raise InputError(
            f"the labels of node {quoted(str(node))} must be a string or an iterable of strings, "
            f"not {quoted(repr(given))}"
        )
    return sorted(str(label) for label in given)


def _time(source: Any, target: Any, given: Any) -> float:
    try:
        time = float(given)
    except (TypeError, ValueError, OverflowError):
        time = math.nan
    if not 0 < time < math.inf:
        raise InputError(
            f"the edge from {quoted(str(source))} to {quoted(str(target))} must take a finite "
            f"time greater than 0, but takes {quoted(str(given))}"
        )
    return time
