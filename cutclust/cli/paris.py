"""Merge a graph's vertices into a tree of nested clusters, and cut that.

The method is Paris. It gives a full tree for every graph, but no bound on the quality of its
clusters.

Example: cutclust paris examples/teams.txt --clusters 3 -o clusters.csv
"""

import argparse
from pathlib import Path

import numpy as np

from cutclust import Dendrogram, metrics, paris
from cutclust._utils.files import whole_file
from cutclust._utils.wording import size_of
from cutclust.cli import arguments, inputs, messages, picture
from cutclust.io.write import write_clustering
from cutclust.partition import Partition

_HEADINGS = ("clusters", "singletons", "largest", "height from", "below", "modularity")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument(
        "--clusters",
        type=arguments.positive_count,
        metavar="N",
        help="cut into exactly N clusters (default: the cut of highest modularity)",
    )
    choice.add_argument(
        "--best",
        type=arguments.positive_count,
        nargs="?",
        const=1,
        metavar="K",
        help="list the K cuts at the clearest gaps between heights (default: 1); "
        "the one of highest modularity is written and drawn",
    )
    parser.add_argument(
        "--balanced", action="store_true", help="with --clusters: always split the largest cluster"
    )
    parser.add_argument(
        "--vertex-weights",
        choices=["degree", "uniform"],
        default="degree",
        help="what a vertex weighs in the distance between clusters (default: degree)",
    )
    arguments.add_output_option(parser, "each vertex's cluster")
    parser.add_argument("--newick", type=Path, metavar="FILE", help="write the whole tree")
    picture.add_option(parser, "the dendrogram, coloured by cluster")
    inputs.add_graph_arguments(parser, vertex_weights=False)


def run(options: argparse.Namespace) -> int:
    if options.balanced and not options.clusters:
        raise ValueError("--balanced needs --clusters N")
    arguments.check_outputs(options.file, options.output, options.newick, options.plot)
    graph = inputs.load_graph(options)
    tree = paris(graph, vertex_weights=options.vertex_weights)
    how, cuts = _cuts(tree, options)
    scores = [metrics.modularity(graph, cut) for cut in cuts]
    chosen = cuts[int(np.argmax(scores))]
    if options.output:
        write_clustering(chosen, options.output, graph=graph)
    if options.newick:
        with whole_file(options.newick) as file:
            file.write(tree.to_newick() + "\n")

    print(f"{size_of(graph.n_vertices, graph.n_edges)}; {how}")
    print(*(heading.rjust(11) for heading in _HEADINGS))
    bounds = np.concatenate([[0], tree.heights, [np.inf]])
    for cut, score in zip(cuts, scores, strict=True):
        sizes, merges = cut.sizes, tree.n_vertices - cut.n_clusters
        cells = [f"{count:,}" for count in (len(sizes), (sizes == 1).sum(), sizes.max(initial=0))]
        cells += ["-" if options.balanced else f"{x:.4g}" for x in bounds[merges : merges + 2]]
        cells.append(f"{round(score, 4) + 0:.4f}")
        print(*(cell.rjust(11) for cell in cells), *["best"] * (len(cuts) > 1 and cut is chosen))
    if not options.clusters and round(max(scores), 9) <= 0:
        messages.say("note: no cut here has a modularity above zero, so these are no real clusters")
    picture.save(options.plot, lambda plot, ax: plot.dendrogram(tree, chosen, ax=ax))
    return 0


def _cuts(tree: Dendrogram, options: argparse.Namespace) -> tuple[str, list[Partition]]:
    if options.balanced:
        return "the balanced cut", [tree.balanced_cut(options.clusters)]
    if options.clusters:
        return "the straight cut", [tree.cut(options.clusters)]
    if options.best:
        cuts = tree.best_cuts(options.best)
        if len(cuts) < options.best:
            messages.say(f"note: the heights allow only {len(cuts)} of {options.best} cuts")
        if cuts:
            return "cuts at the clearest gaps between heights", cuts
    return "the cut of highest modularity", [tree.best()]
