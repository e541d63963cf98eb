"""Measure every update method, and fill in docs/update-methods.md."""

import os
import random
import warnings
from pathlib import Path

from pages import parser_for, publish, table
from timing import duration, measure_other

import cutclust as cc
from cutclust.events import as_events
from cutclust.experiments import Row, compare

# Edits measured per stream. The methods that are missing take all of them.
SAMPLE = {
    "recompute": 3000,
    "flake": 1000,
    "hartmann": 15_000,
    "doll-basic": 2000,
    "doll-advanced": 15_000,
}
LEVELS_SAMPLE = {"recompute": 200, "flake": 200, "hartmann": 2000, "doll-basic": 4000}
GENERATED = {"n": 1000, "k": 50, "p_in": 0.5, "p_out": 0.0002, "p_chi": 0.99, "p_omega": 0.002}
WALSHAW = "data 3elt uk add32 whitaker3 crack fe_4elt2 memplus bcsstk29"
WALSHAW_ALPHA = "1/4"
PAPER_SPEED_UP = {"data": "6", "memplus": "60"}


def number(value):
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def scaled(sample, quick):
    return {name: count // 100 if quick else count for name, count in sample.items()}


def totals(result):
    rows = [result.row(method) for method in result.methods]
    baseline = result.row("flake").flows
    columns = {
        "method": lambda row: f"`{row.method}`",
        "time per edit": lambda row: duration(row.seconds),
        "flows per edit": lambda row: number(row.flows),
        "flows saved": lambda row: f"{1 - row.flows / baseline:.2%}",
        "exact": lambda row: f"{row.exact:.0%}",
    }
    return table(list(columns), [[show(row) for show in columns.values()] for row in rows])


def inserted(events, method):
    """A row for all insertions in one call, and the number of clusters that they leave."""
    live = cc.DynamicClustering(None, WALSHAW_ALPHA, method=method)
    seconds, _ = measure_other(lambda: live.apply(events, batch=False), rounds=1)
    n = len(events)
    row = Row(method=method, measured=n, seconds=seconds / n, flows=live.stats.flows / n)
    return row, live.n_clusters


def insertions(path, quick):
    """Saha and Mitra's experiment: all edges of a graph, one by one in random order."""
    edges = list(cc.read_graph(path).edges())
    random.Random(0).shuffle(edges)
    edges = edges[: 500 if quick else None]
    graph, events = cc.Graph.from_edges(edges), as_events(edges)
    limits = {"sample": 1000, "budget": 0.01 if quick else 0.3, "stretches": 5, "checks": 0}
    sampled = compare(None, events, WALSHAW_ALPHA, methods=list(SAMPLE), **limits)
    default, n_exact = inserted(events, "certificates")
    heuristic, n_found = inserted(events, "saha-mitra")
    static, exact = measure_other(lambda: cc.cut_clustering(graph, WALSHAW_ALPHA))
    assert exact.n_clusters == n_exact
    flake, _ = measure_other(
        lambda: cc.DynamicClustering(graph, WALSHAW_ALPHA, method="flake"), budget=0.5
    )
    totals = [row.seconds * len(edges) for row in (heuristic, default)]
    return [default, *map(sampled.row, SAMPLE), heuristic], [
        f"{len(edges):,}",
        *map(duration, [flake, static, *totals]),
        number(flake / totals[0]),
        PAPER_SPEED_UP.get(path.stem, ""),
        f"{n_exact:,}",
        f"{n_found:,}",
    ]


def walshaw(folder, quick):
    names = WALSHAW.split()[: 2 if quick else None]
    runs = {name: insertions(folder / f"{name}.graph", quick) for name in names}

    def per_edit(what, show):
        rows = [[name, *map(show, run)] for name, (run, _) in runs.items()]
        return table([what, *(f"`{row.method}`" for row in runs[names[0]][0])], rows)

    headings = ["graph", "edges", "one `flake` run", "one `cut_clustering`"]
    headings += ["all insertions, `saha-mitra`", "all insertions, `certificates`"]
    headings += ["`flake` run / `saha-mitra`", "as published", "clusters", "by `saha-mitra`"]
    return {
        "insertions": "\n\n".join(
            [
                per_edit("flows per insertion", lambda row: number(row.flows)),
                per_edit("time per insertion", lambda row: duration(row.seconds)),
                per_edit("insertions measured", lambda row: f"{row.measured:,}"),
            ]
        ),
        "whole graphs": table(headings, [[name, *row] for name, (_, row) in runs.items()]),
    }


def main():
    parser = parser_for("update-methods.md", __doc__)
    parser.add_argument("--data", type=Path, default=os.environ.get("CUTCLUST_DATA"))
    parser.add_argument(
        "--insertions", action="store_true", help="print Saha and Mitra's experiment"
    )
    options = parser.parse_args()
    if options.data is None or not (options.data / "walshaw").is_dir():
        parser.error(
            "the public data sets are absent; name their folder in --data or CUTCLUST_DATA"
        )
    warnings.filterwarnings("ignore", "this method is a heuristic")

    quick = options.quick
    if options.insertions:
        print(*walshaw(options.data / "walshaw", quick).values(), sep="\n\n")
        return
    messages = cc.read_events(options.data / "temporal/CollegeMsg.txt.gz", window="72h")
    messages, sample = messages[: 2000 if quick else None], scaled(SAMPLE, quick)
    college = compare(None, messages, "1/2", sample=sample, stretches=100)
    stream = cc.generate(**GENERATED, t_max=200 if quick else 10_000, seed=0)
    levels = compare(
        stream.initial_graph,
        stream.events,
        ["1/2", "1/4", "1/8", "1/16"],
        sample=scaled(LEVELS_SAMPLE, quick),
        stretches=20,
    )
    publish(options, {"college": totals(college), "levels": totals(levels)})


if __name__ == "__main__":
    main()
