# The debug build's check of an `EditableGraph`.

from cutclust._native.debug cimport require
from cutclust._native.table cimport look_up
from cutclust._native.types cimport NONE, arc_t, vertex_t, weight_t
from cutclust.editing._graph cimport EditableGraph


cdef inline int check_graph(EditableGraph graph) except -1 nogil:
    cdef Py_ssize_t n_vertices = 0, n_arcs = 0
    cdef weight_t degree, total = 0
    cdef vertex_t v
    cdef arc_t arc, mate
    for v in range(graph.n_slots):
        require(graph.first[v] <= graph.last[v] <= graph.limit[v] <= graph.end, "a row has space")
        require(graph.birth[v] != NONE or graph.degree[v] == 0, "an empty slot has no edges")
        degree = 0
        for arc in range(graph.first[v], graph.last[v]):
            mate = graph.mate[arc]
            require(graph.mate[mate] == arc and graph.head[mate] == v, "arcs come in pairs")
            require(graph.weight[mate] == graph.weight[arc] > 0, "a pair has one weight")
            require(graph.edge[mate] == graph.edge[arc] < graph.n_edge_numbers, "and one number")
            if graph.positions[v].size:
                require(
                    look_up(&graph.positions[v], graph.head[arc]) == arc - graph.first[v],
                    "the table of a row is complete",
                )
            degree += graph.weight[arc]
        require(degree == graph.degree[v], "a degree is the sum of its weights")
        n_vertices += graph.birth[v] != NONE
        n_arcs += graph.last[v] - graph.first[v]
        total += degree
    require(n_vertices == graph.n_vertices and n_arcs == 2 * graph.n_edges, "the counts hold")
    return require(total == 2 * graph.total, "the total is the sum of all weights")
