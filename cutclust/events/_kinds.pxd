cpdef enum Kind:
    # The numbers of the first four are part of the saved format.
    EDGE = 0            # add a signed amount to the weight of an edge
    ADD_VERTEX = 1
    REMOVE_VERTEX = 2   # with its edges
    EXPIRE = 3          # as EDGE; then an end that has no edge left leaves the graph
    SET_WEIGHT = 4      # these two come from single calls only, and stand in no `Events`
    REMOVE_EDGE = 5
