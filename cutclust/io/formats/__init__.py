"""A module for each file format, with its reader and its writer. `recognise` picks one.

- Graphs: `edge_list`, `metis`, `matrix_market`, `pajek`, `gml`, `graphml`, `dimacs` and `npz`.
- Streams: `graphj`, and `event_stream` with its kernel `_step_lines`. `saved_object` may be either.
- Readers of graphs give `arcs`, some by way of `elements`. Writers share `edge_lines`.
"""
