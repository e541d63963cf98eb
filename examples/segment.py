"""Segment a picture, add a stroke, and resume: ``python examples/segment.py [PICTURE [OUTPUT]]``.

Needs the extra ``plot``. Without a picture it takes a photograph that comes with Matplotlib.
"""

import sys
import time

import matplotlib.cbook
import matplotlib.image
import numpy as np
from matplotlib.figure import Figure

import cutclust as cc


def main(picture: str | None = None, output: str = "segmented.png") -> None:
    path = picture or matplotlib.cbook.get_sample_data("grace_hopper.jpg", asfileobj=False)
    pixels = np.atleast_3d(matplotlib.image.imread(path))[..., :3]
    shade = pixels.mean(axis=2) * 255 / pixels.max()

    # A pixel pays for its distance from the shade of its side. Parting two neighbours is cheap
    # only across a contrast.
    dark, light = np.percentile(shade, [20, 80])
    steps = [np.diff(shade, axis=axis) ** 2 for axis in (0, 1)]
    ties = [np.ceil(400 * np.exp(-step / (2 * step.mean()))) for step in steps]
    start = time.perf_counter()
    cut = cc.GridCut(np.abs(shade - dark).round(), np.abs(shade - light).round(), ties)
    before = cut.source_mask
    print(f"{cut} in {time.perf_counter() - start:.3f} s")

    height, width = cut.shape
    stroke = np.s_[height // 10 : height // 10 + 3, width // 3 : 2 * width // 3]
    start = time.perf_counter()
    cut.set_terminals(stroke, source=np.inf)  # these pixels must be on the light side
    after = cut.source_mask
    print(
        f"a stroke moved {(before != after).sum():,} pixels in {time.perf_counter() - start:.3f} s"
    )

    figure = Figure(figsize=(9, 4), layout="constrained")
    panels = {"picture": shade, "cut": before, "after a stroke": after}
    for axes, (title, values) in zip(figure.subplots(1, 3), panels.items(), strict=True):
        axes.imshow(values, cmap="gray")
        axes.set(title=title, xticks=[], yticks=[])
    figure.savefig(output)


if __name__ == "__main__":
    main(*sys.argv[1:])
