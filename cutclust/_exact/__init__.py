"""A caller's numbers as the integers that the kernels see. Every rounding rule is here, once.

Ties decide clusters, so no kernel compares floats; ``docs/numbers.md`` states the rules.

- `limits` bounds the integers. `scalars` makes one number a fraction, and `alpha` does so for α.
- `units` holds numbers on a grid, and `rounding` puts them there. `weights`, `capacities` and
  `times` check each kind of input and choose its first grid.
- `rates` turns α into a scale and a room, and `rooms` gives a weighted vertex its room.
- `octaves` rounds weights to the steps by which communities compare them.
- `grid` changes the grid of a dynamic object, and `tuning` joins that grid with its rates.
"""
