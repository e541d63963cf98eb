"""The main ratios of a run, as bars."""

from matplotlib.figure import Figure

GROUPS = {
    "static, times faster than NetworKit": "Clustering, against NetworKit",
    "mean edit, times cheaper than static": "One edit, against cutclust's own static run",
    "cut tree, times faster than igraph": "Cut tree, against igraph",
}


def draw(ratios, path):
    figure = Figure((12, 3.6), layout="constrained")
    axes = figure.subplots(1, len(GROUPS), sharex=True)
    for ax, (group, title) in zip(axes, GROUPS.items(), strict=True):
        parts = ((*what.partition(": "), value) for what, value in ratios.items())
        bars = {case: x for start, _, case, x in parts if start == group and "mean" not in case}
        drawn = ax.barh(list(bars), list(bars.values()), log=True, color="#2a6f97", height=0.6)
        ax.bar_label(drawn, [f"{value:,.0f}×" for value in bars.values()], padding=3)
        ax.set(xlabel="times faster", xlim=(1, 10**5), ylim=(8.6, -0.6))
        ax.set_title(title, loc="left", fontsize="medium")
        ax.spines[["top", "right"]].set_visible(False)
    figure.savefig(path, dpi=110)
