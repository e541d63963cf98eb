"""Find the groups in a graph.

It needs no parameter, and prints a summary. Each community grows from one or more cores, which are
cut out with a proven bound on their quality.

Example: cutclust communities examples/teams.txt -o groups.csv
"""

import argparse

import numpy as np

from cutclust import Graph, metrics
from cutclust._exact.alpha import is_auto, to_alpha
from cutclust._utils.threads import thread_count
from cutclust._utils.wording import size_of
from cutclust.cli import arguments, inputs, messages, picture
from cutclust.communities.result import Communities, Settings
from cutclust.communities.search import Search
from cutclust.communities.static import RESOLUTIONS, note_on
from cutclust.io.write import write_clustering

_SHOWN = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--alpha",
        type=arguments.alpha_value,
        default="auto",
        metavar="A",
        help="such as 1/1024; lower gives larger cores (default: auto)",
    )
    add_settings(parser)
    parser.add_argument(
        "--levels", action="store_true", help="also list the results at other resolutions"
    )
    arguments.add_output_option(parser, "each vertex's community, and whether it is in a core")
    arguments.add_jobs_option(parser)
    picture.add_option(parser, "the graph coloured by community, or its matrix if it is large")
    inputs.add_graph_arguments(parser, vertex_weights=False)


def add_settings(parser: argparse.ArgumentParser) -> None:
    """Those that ``replay`` has too."""
    parser.add_argument(
        "--resolution", metavar="R", help="above 1 gives finer communities, below 1 coarser"
    )
    parser.add_argument(
        "--min-core",
        type=arguments.positive_count,
        metavar="N",
        help="the least number of vertices of a core (default: 4)",
    )


def settings_of(options: argparse.Namespace) -> Settings:
    resolution = 1 if options.resolution is None else options.resolution
    return Settings.checked(options.min_core or 4, resolution)


def run(options: argparse.Namespace) -> int:
    arguments.check_outputs(options.file, options.output, options.plot)
    settings = settings_of(options)
    graph = inputs.load_graph(options)
    search = Search(graph, thread_count(options.jobs, graph.n_edges))
    is_chosen = is_auto(options.alpha)
    found = search.best(settings) if is_chosen else search.at(to_alpha(options.alpha), settings)
    if options.output:
        write_clustering(found, options.output, graph=graph)

    sizes = -np.sort(-found.sizes)
    largest = [f"{size:,}" for size in sizes[:_SHOWN]] + ["..."] * (len(sizes) > _SHOWN)
    n_cores = int((found.cores.sizes >= found.min_core).sum())
    messages.print_summary(
        {
            "graph": size_of(graph.n_vertices, graph.n_edges),
            "alpha": f"{found.alpha}{' (chosen)' * is_chosen}",
            "communities": f"{len(sizes):,}",
            "sizes": " ".join(largest) or "-",
            "cores": f"{n_cores:,}, with {int(found.is_core.sum()):,} of the vertices",
            "modularity": f"{metrics.modularity(graph, found):.4f}",
        }
    )
    if options.levels:
        levels = (search.best(Settings.checked(settings.min_core, each)) for each in RESOLUTIONS)
        print()
        _print_row("resolution", "alpha", "communities", "largest", "modularity")
        for level in levels:
            _print_level(graph, level)
    if note := note_on(found, search.has_triangle):
        messages.say(f"note: {note}")
    picture.save(
        options.plot, lambda plot, ax: plot.clustering(graph, found, ax=ax), size=picture.SQUARE
    )
    return 0


def _print_level(graph: Graph, level: Communities) -> None:
    counts = f"{level.n_clusters:,}", f"{level.sizes.max(initial=0):,}"
    _print_row(level.resolution, level.alpha, *counts, f"{metrics.modularity(graph, level):.4f}")


def _print_row(*cells: object) -> None:
    print("  ".join(f"{cell!s:>12}" for cell in cells))
