"""Cluster a graph at one value of alpha."""

import argparse

import numpy as np

from cutclust import cut_clustering, metrics
from cutclust._exact.alpha import is_auto
from cutclust._utils.wording import counted, size_of
from cutclust.cli import arguments, inputs, messages, picture
from cutclust.io.write import write_clustering

_SHOWN = 5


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
        alpha += f" (chosen by modularity; the same clusters up to {clustering.alpha_range[1]})"
    representatives = clustering.representatives
    largest = [c for c in np.argsort(-sizes, kind="stable")[:_SHOWN] if sizes[c] > 1]
    summary = {
        "graph": size_of(graph.n_vertices, graph.n_edges),
        "alpha": alpha,
        "clusters": f"{len(sizes):,} ({counted(int((sizes == 1).sum()), 'singleton')})",
        "largest": ", ".join(f"{sizes[c]:,} around {representatives[c]!r}" for c in largest) or "-",
        "modularity": f"{metrics.modularity(graph, clustering):.4f}",
    }
    for heading, text in summary.items():
        print(f"{heading:<12}{text}")
    if not is_auto(options.alpha):  # where that finds only trivial levels, it has said so
        messages.note_if_trivial(graph, clustering)
    picture.save(
        options.plot,
        lambda plot, ax: plot.clustering(graph, clustering, ax=ax),
        size=picture.SQUARE,
    )
    return 0
