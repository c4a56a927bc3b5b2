"""The paper line by line, on networkx and exact fractions. It is slow, and shares no code."""

from math import inf

import networkx as nx


def product_of(graph, automaton, letter_of):
    """Definition 4. `graph` has integer regions and a `time` on each edge."""
    product = nx.DiGraph()
    product.add_nodes_from((q, s) for q in graph for s in range(len(automaton)))
    for q, q_next, time in graph.edges(data="time"):
        for s in range(len(automaton)):
            for s_next in automaton.after([s], letter_of[q]):
                product.add_edge((q, s), (q_next, s_next), time=time)
    return product


class Algorithm1:
    def __init__(self, product, accepting, surveyed):
        lengths = dict(nx.all_pairs_dijkstra_path_length(product, weight="time"))

        def distance(p, other):
            return lengths[p].get(other, inf)

        def reaches(p, targets):
            return any(distance(n, target) < inf for n in product[p] for target in targets)

        self.accepting, self.surveyed = set(accepting), set(surveyed)
        before = None
        while before != (self.accepting, self.surveyed):
            before = (self.accepting, self.surveyed)
            self.accepting = {p for p in self.accepting if reaches(p, self.surveyed)}
            self.surveyed = {p for p in self.surveyed if reaches(p, self.accepting)}

        self.to_survey = {
            p: min((distance(p, s) for s in self.surveyed), default=inf) for p in product
        }
        self.to_mission = {}
        for p in product:
            ways = ((distance(p, f) + self.to_survey[f], distance(p, f)) for f in self.accepting)
            total, first = min(ways, default=(inf, inf))
            self.to_mission[p] = (first, total)
        self.product = product.subgraph(
            p for p in product if self.to_survey[p] < inf and self.to_mission[p] != (inf, inf)
        )

    def shortens_survey(self, p, p_next):
        return self.to_survey[p] > self.to_survey[p_next]

    def shortens_mission(self, p, p_next):
        (u1, v1), (u2, v2) = self.to_mission[p], self.to_mission[p_next]
        return u1 > u2 and v1 > v2


def visible(graph, q, visibility):
    near = nx.single_source_dijkstra_path_length(graph, q, cutoff=visibility, weight="time")
    return set(near) | set(graph[q])


def local_runs(product, p_now, p_first, seen, horizon):
    """P_fin, each run as (region, time from now) pairs."""

    def extend(p, run):
        yield run
        for p_next, edge in product[p].items():
            time = run[-1][1] + edge["time"]
            if p_next[0] in seen and time <= horizon:
                yield from extend(p_next, [*run, (p_next[0], time)])

    return extend(p_first, [(p_first[0], product[p_now][p_first]["time"])])


def run_value(pot, run, q_now, rewards, values):
    """Table I, Example 1, and the design's discounted sum."""
    gains, visited = [], set()
    for q, time in run:
        reward = 0 if q in visited else rewards.get(q, 0)
        if pot == "static_sum":
            gains.append(reward)
        elif pot == "discounted_sum":
            gains.append(reward * 0.5 ** (time / values.half_life))
        else:
            left = reward - values.decay_rate * (time - run[0][1])
            otherwise = values.fallback_reward if pot == "decaying_sum" else 0
            gains.append(left if left > 1e-9 and q != q_now and q not in visited else otherwise)
        visited.add(q)
    return max(gains) if pot == "decaying_max" else sum(gains)
