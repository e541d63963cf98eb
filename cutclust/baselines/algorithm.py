"""What the update algorithms share, and the two that simply start again.

Where this departs from the papers:

A change of weight counts as an addition or a deletion. Equal degrees go by the age of the
vertex. The published methods take a batch edit by edit; `recompute` and `flake` run once for it.
Every method starts afresh, as `flake` does, after a batch of more than about an eighth of the
graph's size, after Ctrl-C, and when the weights move to a new grid. `set_alpha` and `add_level`
compute their level statically.
"""

from typing import TypeAlias

import numpy as np

from cutclust._utils.arrays import Int32Array
from cutclust.baselines._cuts import Level, Workspace
from cutclust.saving import State, array, items, require

# (u, v, former weight, weight). With u == v the vertex comes, (0, 1), or goes, (1, 0); it has no
# edges then.
Edit: TypeAlias = tuple[int, int, int, int]

LOOSE = -1  # the owner of a vertex that is in no cluster


class Algorithm:
    """Keeps `levels`, finest first, up to date while it carries out edits on `graph`."""

    def __init__(self, graph: Workspace, levels: list[Level]) -> None:
        self.graph, self.levels = graph, levels

    def start(self) -> None:
        """Cluster the graph, whatever the levels hold."""
        for index, level in enumerate(self.levels):
            level.clear()
            self.fill(level, index)

    def fill(self, level: Level, index: int) -> None:
        """Cluster a level that comes after `index` others, as Flake et al. do."""
        vertices = self.graph.vertices()
        finer = self.levels[index - 1].owners(vertices) if index else None
        level.assign(vertices, level.cluster(vertices, finer)[0])

    def update(self, edits: list[Edit]) -> None:
        for u, v, former, weight in edits:
            if u != v:
                self.graph.set_weight(u, v, weight)
                self.edge_changed(u, v, weight - former)
            elif weight:
                self.add_vertex(v)
            else:
                self.remove_vertex(v)

    def edge_changed(self, b: int, d: int, change: int) -> None:
        """The graph has just had this change of weight."""
        raise NotImplementedError

    def add_vertex(self, v: int) -> None:
        self.graph.add_vertex(v)
        for level in self.levels:
            level.settle(v, [])

    def remove_vertex(self, v: int) -> None:
        self.graph.remove_vertex(v)
        for level in self.levels:
            level.dissolve(v)

    def state(self, order: Int32Array) -> State:
        """What the graph does not determine. `order` lists the vertices as they are saved."""
        return {}

    def restore(self, state: State) -> None:
        self.start()


class WithHistory(Algorithm):
    """An algorithm whose result depends on the edits that led to the graph."""

    def state(self, order: Int32Array) -> State:
        positions = np.empty(order.max(initial=-1) + 1, dtype=np.int32)
        positions[order] = np.arange(len(order))
        return {"levels": [{"owners": positions[level.owners(order)]} for level in self.levels]}

    def restore(self, state: State) -> None:
        vertices = finer = self.graph.vertices()
        saved = items(state, "levels", dict, len(self.levels))
        for level, entry in zip(self.levels, saved, strict=True):
            owners = array(entry, "owners", np.int32, len(vertices), 0, len(vertices))
            require((owners[owners] == owners).all() and (owners[finer] == owners).all(), "owners")
            level.assign(vertices, owners)
            finer = owners


class Flake(Algorithm):
    """The textbook static method after each change to the edges.

    A vertex without edges is a cluster of its own, which takes no run to see.
    """

    def update(self, edits: list[Edit]) -> None:
        if all(u == v for u, v, _, _ in edits):
            super().update(edits)
            return
        for u, v, _, weight in edits:
            if u != v:
                self.graph.set_weight(u, v, weight)
            elif weight:
                self.graph.add_vertex(v)
            else:
                self.graph.remove_vertex(v)
        self.start()


class Recompute(Flake):
    """The same with the static method of `cut_clustering`, level by level."""

    def fill(self, level: Level, index: int) -> None:
        vertices = self.graph.vertices()
        level.assign(vertices, level.recompute(vertices))


def as_array(vertices: list[int]) -> Int32Array:
    return np.array(vertices, dtype=np.int32)
