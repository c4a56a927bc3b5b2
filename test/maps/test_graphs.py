import math

import networkx as nx
import pytest
from maps.map_files import labels_of, moves_of

from rh_ltl_planner.errors import InputError
from rh_ltl_planner.maps.graphs import from_networkx, to_networkx


def test_times_labels_and_directions():
    graph = nx.Graph([(1, 2, {"time": 3, "weight": 9}), (2, "x", {"weight": 4}), ("x", "x")])
    graph.nodes[1]["labels"] = "dock"
    graph.nodes[2]["labels"] = {"dock", "wet"}
    system = from_networkx(graph)
    assert labels_of(system) == {"dock": {"1", "2"}, "wet": {"2"}}
    one_way = {("1", "2"): 3, ("2", "x"): 4, ("x", "x"): 1}
    assert moves_of(system) == one_way | {("2", "1"): 3, ("x", "2"): 4}


def test_the_quickest_parallel_edge_counts():
    graph = nx.MultiDiGraph([("a", "b", {"time": 5}), ("a", "b", {"time": 2})])
    assert moves_of(from_networkx(graph)) == {("a", "b"): 2}


def test_a_graph_without_edges():
    assert moves_of(from_networkx(nx.empty_graph(2))) == {}


def test_round_trip():
    graph = nx.DiGraph([("a", "b", {"time": 2.5})])
    graph.nodes["b"]["labels"] = ["dock"]
    returned = to_networkx(from_networkx(graph))
    assert dict(returned.nodes(data="labels")) == {"a": set(), "b": {"dock"}}
    assert list(returned.edges(data="time")) == [("a", "b", 2.5)]


@pytest.mark.parametrize("time", [0, -1, math.inf, math.nan, "soon", None])
def test_bad_times_are_refused(time):
    with pytest.raises(InputError, match="from 'a' to 'b' must take a finite time"):
        from_networkx(nx.Graph([("a", "b", {"time": time})]))


@pytest.mark.parametrize(
    ("nodes", "message"),
    [
        ([], "no nodes"),
        ([1, "1"], "would both be the region '1'"),
        ([("a", {"labels": 5})], "must be a string or an iterable"),
        ([("a", {"labels": "b"}), "b"], "both the name of a region and a label"),
    ],
)
def test_bad_nodes_are_refused(nodes, message):
    graph = nx.Graph()
    graph.add_nodes_from(nodes)
    with pytest.raises(InputError, match=message):
        from_networkx(graph)
