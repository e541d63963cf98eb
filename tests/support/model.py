"""A plain graph that takes the same random edits as a dynamic object."""

from oracle import random_pair

import cutclust as cc


class Model:
    def __init__(self, rng, n, density=1.5, max_weight=3):
        self.rng, self.n, self.density, self.max_weight = rng, n, density, max_weight
        self.vertices, self.edges = set(), {}

    def edge_row(self):
        if self.rng.random() < len(self.edges) / (2 * self.density * self.n):
            pair = self.rng.choice(list(self.edges))
            change = -self.rng.choice([self.edges[pair], self.rng.randint(1, self.edges[pair])])
        else:
            pair, change = random_pair(self.rng, self.n), self.rng.randint(1, self.max_weight)
        self.vertices.update(pair)
        self.edges[pair] = self.edges.get(pair, 0) + change
        if not self.edges[pair]:
            del self.edges[pair]
        return *pair, change, "edge"

    def vertex_row(self):
        v = self.rng.randrange(self.n)
        self.vertices ^= {v}
        self.edges = {pair: weight for pair, weight in self.edges.items() if v not in pair}
        return v, v, 0, "add_vertex" if v in self.vertices else "remove_vertex"

    def row(self):
        return self.vertex_row() if self.rng.random() < 0.5 / self.n else self.edge_row()

    def edit(self, live):
        """Make one random call, and return its Change."""
        draw = self.rng.random()
        if draw < 0.2:
            rows = [self.row() for _ in range(self.rng.choice([2, 5, 14, 14, 60]))]
            sources, targets, weights, kinds = zip(*rows, strict=True)
            events = cc.Events(sources, targets, weights=weights, kinds=kinds)
            return live.apply(events, batch=draw > 0.04)
        if draw < 0.25:
            v = self.rng.randrange(self.n)
            others = {
                u: self.rng.randint(1, 2) for u in self.rng.sample(range(self.n), 2) if u != v
            }
            self.vertices.update([v, *others])
            for u, weight in others.items():
                pair = min(u, v), max(u, v)
                self.edges[pair] = self.edges.get(pair, 0) + weight
            return live.add_vertex(v, others)
        u, v, change, kind = self.row()
        if kind != "edge":
            return getattr(live, kind)(u)
        if draw < 0.4:
            return live.set_weight(v, u, self.edges.get((u, v), 0))
        if change > 0:
            return live.add_edge(u, v, change)
        return live.remove_edge(v, u, -change if (u, v) in self.edges else None)

    def graph(self):
        rows = [(u, v, weight) for (u, v), weight in self.edges.items()]
        return cc.Graph.from_edges(rows, vertices=sorted(self.vertices))
