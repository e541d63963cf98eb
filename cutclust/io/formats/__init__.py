"""A module for each file format, with its reader and its writer. `recognise` picks one.

- Tables: `edge_list`, `table`, `workbook` and `adjacency_matrix`.
- Graphs: `metis`, `matrix_market`, `pajek`, `gml`, `graphml`, `gexf`, `node_link`, `dimacs`,
  `neighbour_lists` and `npz`.
- Streams: `graphj`, and `event_stream` with its kernel `_step_lines`. `saved_object` may be either.
- Readers give `arcs`, some by way of `elements`, `xml_files` or `archives`. Writers share
  `edge_lines`.
"""
