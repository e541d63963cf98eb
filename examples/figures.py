"""Draw the pictures of the manual into docs/images. Needs Matplotlib and NetworkX.

The office is drawn only if CUTCLUST_DATA names the folder with the public data.
"""

import gzip
import os
from pathlib import Path

import networkx as nx
import numpy as np
from matplotlib.figure import Figure
from PIL import Image

import cutclust as cc

HERE = Path(__file__).resolve().parent
DAY = 86400


def two_levels(groups: int, size: int, chances: tuple[float, float, float]) -> cc.Graph:
    """A random graph of `groups` groups, each of as many blocks of `size` vertices."""
    block = np.arange(groups * groups * size) // size
    same_block, same_group = block[:, None] == block, block[:, None] // groups == block // groups
    chance = np.select([same_block, same_group], chances[:2], chances[2])
    return cc.Graph(np.triu(np.random.default_rng(1).random(chance.shape) < chance, 1))


def paris(figure: Figure) -> None:
    graph = two_levels(4, 12, (0.9, 0.04, 0.002))
    tree = cc.paris(graph)
    fine, _ = tree.best_cuts(2)
    left, right = figure.subplots(1, 2, width_ratios=[2, 3])
    cc.plot.clustering(graph, fine, show_names=False, ax=left)
    cc.plot.dendrogram(tree, fine, max_leaves=graph.n_vertices, ax=right)


def levels(figure: Figure) -> None:
    hierarchy = cc.cut_hierarchy(cc.read_graph(HERE / "teams.txt"))
    cc.plot.hierarchy(hierarchy, ax=figure.add_subplot())


def large(figure: Figure) -> None:
    graph = two_levels(4, 250, (0.1, 0.001, 0.00002))
    tree = cc.paris(graph)
    left, right = figure.subplots(1, 2)
    cc.plot.clustering(graph, tree.best(), ax=left)
    cc.plot.dendrogram(tree, tree.best(), max_leaves=48, ax=right)


def replay(figure: Figure) -> None:
    events = cc.read_events(HERE / "messages.txt", window="7d")
    ax = cc.plot.replay(events, 2, ax=figure.add_subplot())
    days = range(7, 57, 7)
    ax.set_xticks([day * DAY for day in days], list(map(str, days)))
    ax.set_xlabel("day")


def workplace(figure: Figure) -> None:
    stem = Path(os.environ["CUTCLUST_DATA"], "labelled", "sp-workplace2015")
    graph = cc.read_graph(f"{stem}.edges.gz")
    with gzip.open(f"{stem}.labels.gz", "rt") as file:
        departments = {int(vertex): label for vertex, label in map(str.split, file)}
    # Both pictures show the closest contacts of each person, laid out without regard to any group.
    matrix = graph.to_scipy().toarray()
    closest = matrix >= np.sort(matrix, axis=1)[:, [-5]].clip(1)
    shown = cc.Graph((closest | closest.T) * 1, names=graph.names)
    positions = nx.kamada_kawai_layout(nx.Graph([edge[:2] for edge in shown.edges()]))
    panels = {"found by cutclust": cc.cut_communities(graph), "the real departments": departments}
    for ax, (title, groups) in zip(figure.subplots(1, 2), panels.items(), strict=True):
        cc.plot.clustering(
            shown, groups, kind="graph", positions=positions, show_names=False, ax=ax
        )
        ax.set_title(title)


def main() -> None:
    folder = HERE.parent / "docs" / "images"
    folder.mkdir(exist_ok=True)
    for draw in [paris, levels, large, replay] + [workplace] * ("CUTCLUST_DATA" in os.environ):
        figure, path = Figure((10, 4), layout="constrained"), folder / f"{draw.__name__}.png"
        draw(figure)
        figure.savefig(path, dpi=100)
        with Image.open(path) as image:
            small = image.convert("RGB").quantize(256, Image.Quantize.FASTOCTREE)
        small.save(path, optimize=True)


if __name__ == "__main__":
    main()
