"""A `Graph` as the peers take it, and igraph's ways to find communities."""

import scipy.sparse


def to_networkit(networkit, graph):
    matrix = scipy.sparse.triu(graph.to_scipy()).tocoo()
    assert (matrix.data == 1).all()
    peer = networkit.Graph(graph.n_vertices)
    for u, v in zip(matrix.row.tolist(), matrix.col.tolist(), strict=True):
        peer.addEdge(u, v)
    return peer


def to_igraph(graph):
    import igraph

    matrix = scipy.sparse.triu(graph.to_scipy()).tocoo()
    edges = list(zip(matrix.row.tolist(), matrix.col.tolist(), strict=True))
    return igraph.Graph(graph.n_vertices, edges, edge_attrs={"weight": matrix.data.tolist()})


def leiden(network, n_iterations=2, **options):
    return network.community_leiden(
        "modularity", "weight", n_iterations=n_iterations, **options
    ).membership


def infomap(network):
    return network.community_infomap("weight").membership


def label_propagation(network):
    return network.community_label_propagation("weight").membership
