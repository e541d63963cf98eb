"""What NetworkX reads about the backend whenever it is imported. So this imports nothing."""

_TIES = "Of several right answers, it may give another than NetworkX does."
_NOTES = {
    "edge_connectivity": "",
    "gomory_hu_tree": "",
    "k_edge_components": "The sets may come in another order.",
    "k_edge_subgraphs": "The sets may come in another order.",
    "local_edge_connectivity": "",
    "maximum_flow": _TIES,
    "maximum_flow_value": "",
    "minimum_cut": "",
    "minimum_cut_value": "",
    "minimum_edge_cut": _TIES,
    "minimum_st_edge_cut": "",
    "stoer_wagner": _TIES,
}


def get_info() -> dict[str, object]:
    return {
        "backend_name": "cutclust",
        "project": "cutclust",
        "package": "cutclust",
        "short_summary": "Exact minimum cuts, flows and cut trees with a Cython core.",
        "functions": {name: {"additional_docs": note} for name, note in _NOTES.items()},
    }
