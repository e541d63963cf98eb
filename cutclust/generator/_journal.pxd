# The codes of a journal's records, which are also GraphJ's.

cpdef enum Code:        # first    second
    ADD_VERTEX = 1      # cluster  reference cluster; the vertex gets the next name
    REMOVE_VERTEX = 2   # vertex   the same vertex
    ADD_EDGE = 3        # vertex   vertex
    REMOVE_EDGE = 4     # vertex   vertex
    SET_CLUSTER = 5     # vertex   cluster
    SET_REFERENCE = 6   # vertex   reference cluster

cpdef enum ClusterCode:
    MERGE = 1           # two clusters become the third
    SPLIT = 2           # the first becomes the other two
    MERGE_DONE = 3
    SPLIT_DONE = 4
