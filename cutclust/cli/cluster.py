"""Cut a graph into clusters, at one value of alpha.

A set of vertices costs the weight of its cut, plus alpha for each vertex. So a lower alpha gives
larger clusters. Only groups that are nearly closed off are found; for others use 'cutclust
communities'.

Example: cutclust cluster examples/teams.txt --alpha 1/2 -o clusters.csv
"""

import argparse

import numpy as np

from cutclust import cut_clustering, metrics
from cutclust._exact.alpha import is_auto
from cutclust._utils.wording import counted, size_of
from cutclust.cli import arguments, inputs, messages, picture
from cutclust.clustering.hierarchy.table import short_alpha
from cutclust.io.write import write_clustering

_SHOWN = 5
_WEAK = 0.25  # in modularity


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--alpha",
        type=arguments.alpha_value,
        default="auto",
        metavar="A",
        help="such as 0.25 or 1/4; lower is coarser (default: auto, the level of best modularity)",
    )
    arguments.add_output_option(parser, "each vertex's cluster")
    arguments.add_jobs_option(parser)
    picture.add_option(parser, "the graph coloured by cluster, or its matrix if it is large")
    inputs.add_graph_arguments(parser)


def run(options: argparse.Namespace) -> int:
    arguments.check_outputs(options.file, options.output, options.plot)
    graph = inputs.load_graph(options)
    clustering = cut_clustering(
        graph, options.alpha, vertex_weights=options.vertex_weights, n_jobs=options.jobs
    )
    if options.output:
        write_clustering(clustering, options.output, graph=graph)

    sizes = clustering.sizes
    alpha = str(clustering.alpha)
    if clustering.alpha_range:
        low, high = (short_alpha(end) for end in clustering.alpha_range)
        alpha += f" (chosen by modularity; the same clusters from {low} to below {high})"
    modularity = metrics.modularity(graph, clustering)
    representatives = clustering.representatives
    largest = [c for c in np.argsort(-sizes, kind="stable")[:_SHOWN] if sizes[c] > 1]
    summary = {
        "graph": size_of(graph.n_vertices, graph.n_edges),
        "alpha": alpha,
        "clusters": f"{len(sizes):,} ({counted(int((sizes == 1).sum()), 'singleton')})",
        "largest": ", ".join(f"{sizes[c]:,} around {representatives[c]!r}" for c in largest) or "-",
        "modularity": f"{modularity:.4f}",
    }
    messages.print_summary(summary)
    if not is_auto(options.alpha):  # where that finds only trivial levels, it has said so
        messages.note_if_trivial(graph, clustering)
    if graph.n_edges and (modularity < _WEAK or 2 * (sizes == 1).sum() > graph.n_vertices):
        messages.say(
            "note: these clusters say little, as few sets in this graph have a light cut; "
            "'cutclust communities' also finds groups that have many edges between them"
        )
    picture.save(
        options.plot,
        lambda plot, ax: plot.clustering(graph, clustering, ax=ax),
        size=picture.SQUARE,
    )
    return 0
