# The rules by which communities are formed, one vertex or one group at a time. The static run and
# the updates share them; ``docs/methods.md`` explains them.
#
# The *volume* of a set is the sum of its degrees. Other sets' volumes and the total enter a rule
# only as their *step*, a quarter of an octave, so that most edits change no rule's input but their
# ends'. Every comparison is exact and linear in the weights, and so the same on any grid. Ties go
# by the sum of the edges' keys, and a rule that still has a tie does nothing.
#
# Saved objects hold ids for the communities that these rules give. Changing a rule or a constant
# takes a migration.

cimport cython
from libc.stdint cimport int16_t, int32_t, int64_t, uint64_t

from cutclust._exact.octaves cimport half_octave, quarter_octave
from cutclust._native.scramble cimport scramble
from cutclust._native.types cimport NONE, arc_t, vertex_t, weight_t
from cutclust._native.wide cimport compare, difference, product, shifted, wide_t

cdef enum:
    SHARP_BITS = 30   # a sharpened weight of 1 is 2**30 units
    N_BALLOTS = 8     # before merging
    N_MERGES = 3
    N_LATE_BALLOTS = 4
    N_ADOPTIONS = 2   # after which every community has a core, or is a whole component
    LOOSENESS = 4     # a group merges over a bond of a quarter of its inner volume
    SHARE_BITS = 52
    ALL = -2          # the tag of a group that joins all of its neighbours with this tag


cdef struct Rows:
    const arc_t* first
    const arc_t* last
    const vertex_t* head
    const weight_t* weight


cdef struct Scale:
    const uint64_t* eighths   # of the graph's grid
    const int64_t* shares     # times the resolution, which scales all that chance would give
    int total_step            # of the volume of the whole graph


cdef struct Bond:
    # The edges between a vertex or a group and another group.
    weight_t weight
    uint64_t key


cdef inline Rows rows_of(
    const arc_t[::1] indptr, const vertex_t[::1] heads, const weight_t[::1] weights
):
    """The caller keeps the arrays alive."""
    with cython.boundscheck(False):
        return Rows(&indptr[0], &indptr[0] + 1, &heads[0], &weights[0])


cdef inline void spread_row(const Rows* rows, vertex_t u, weight_t* spread, bint on) noexcept nogil:
    """Write the weights of the row of `u` into an array per vertex, or wipe them out again."""
    cdef arc_t arc
    for arc in range(rows.first[u], rows.last[u]):
        spread[rows.head[arc]] = rows.weight[arc] if on else 0


cdef inline weight_t overlap_with(
    const Rows* rows, vertex_t v, const weight_t* spread
) noexcept nogil:
    """Over the neighbours that `v` shares with the spread row, the sum of the lighter edges."""
    cdef weight_t overlap = 0
    cdef arc_t arc
    for arc in range(rows.first[v], rows.last[v]):
        overlap += min(rows.weight[arc], spread[rows.head[arc]])
    return overlap


cdef inline int sharp_exponent(
    const uint64_t* eighths, weight_t weight, weight_t overlap, weight_t degree, weight_t other
) noexcept nogil:
    """The sharpened weight of an edge is 2**this units. Its ends have these two degrees."""
    cdef int power = 4 * half_octave(eighths, 2 * weight + overlap)
    power -= 2 * (half_octave(eighths, degree + weight) + half_octave(eighths, other + weight))
    return max(0, min(SHARP_BITS + power, SHARP_BITS))


cdef inline uint64_t edge_key(uint64_t one, uint64_t other) noexcept nogil:
    return scramble(one + other)


cdef inline bint has_turn(uint64_t key, int ballot) noexcept nogil:
    """Half of the vertices vote at a time, or two neighbours would only swap their labels."""
    return <int>(key >> 63) == ballot & 1


cdef inline int64_t share_of(const Scale* scale, int step) noexcept nogil:
    """A volume's share of the total, in units of 2**-SHARE_BITS."""
    return scale.shares[max(scale.total_step - step, 0)]


cdef inline wide_t surplus(weight_t weight, weight_t volume, int64_t share) noexcept nogil:
    """By how much `weight` exceeds what chance would put between `volume` and that share."""
    return difference(product(weight, <int64_t>1 << SHARE_BITS), product(volume, share))


cdef inline bint is_below_chance(weight_t weight, weight_t volume, int64_t share) noexcept nogil:
    return compare(surplus(weight, volume, share), product(0, 0)) < 0


cdef inline int32_t vote(
    const Rows* rows, const Scale* scale, vertex_t v, const int32_t* labels, const int16_t* steps,
    const uint64_t* keys, Bond* bonds,
) noexcept nogil:
    """The label to which `v` has the largest surplus; its own, if that is among the best.

    `steps` and `bonds` are per label. The bonds are zero before and after.
    """
    cdef int32_t label, own = labels[v], best = own
    cdef weight_t degree = 0, inside = 0
    cdef uint64_t best_key = 0
    cdef wide_t score, best_score
    cdef bint stays = True
    cdef int lead
    cdef arc_t arc
    cdef Bond bond
    for arc in range(rows.first[v], rows.last[v]):
        label = labels[rows.head[arc]]
        degree += rows.weight[arc]
        if label == own:
            inside += rows.weight[arc]
        else:
            bonds[label].weight += rows.weight[arc]
            bonds[label].key += edge_key(keys[v], keys[rows.head[arc]])
    if inside == degree:
        return own
    best_score = surplus(
        inside, degree,
        share_of(scale, steps[own]) - share_of(scale, quarter_octave(scale.eighths, degree)),
    )
    for arc in range(rows.first[v], rows.last[v]):
        label = labels[rows.head[arc]]
        bond = bonds[label]
        if bond.weight == 0:
            continue
        bonds[label] = Bond(0, 0)
        score = surplus(bond.weight, degree, share_of(scale, steps[label]))
        lead = compare(score, best_score)
        if lead > 0 or (lead == 0 and not stays and bond.key > best_key):
            best, best_score, best_key, stays = label, score, bond.key, False
        elif lead == 0 and bond.key == best_key:
            best = own
    return best


cdef inline int standing(
    const Scale* scale, bint adopts, weight_t volume, int32_t n_core
) noexcept nogil:
    """All that the neighbours of a group need to know of it for `choose`."""
    return n_core > 0 if adopts else quarter_octave(scale.eighths, volume)


cdef inline int32_t choose(
    const Rows* rows, const Scale* scale, bint adopts, vertex_t group, weight_t volume,
    weight_t cut, const int16_t* standings, const uint64_t* keys, const int32_t* edges,
) noexcept nogil:
    """The tag of a group in a graph of groups: the neighbour that it joins, itself, or ALL.

    In a merge it looks at its heaviest bond among those that are no lighter than chance. It joins
    if that bond is heavy beside its own inner volume, and the neighbour is not smaller. In an
    adoption a group without a core joins the group with one to which it has the heaviest bond.

    `keys` are per edge number, or per arc if `edges` is NULL.
    """
    cdef weight_t least = 1
    cdef int32_t best = ALL if adopts else group
    cdef Bond bond, heaviest = Bond(0, 0)
    cdef vertex_t other
    cdef arc_t arc
    if not adopts:
        # Rounded up, by rounding its negative down.
        least = -shifted(product(cut - volume, scale.shares[0] // LOOSENESS), SHARE_BITS)
    if cut < least or (adopts and standings[group]):
        return group
    for arc in range(rows.first[group], rows.last[group]):
        bond.weight, other = rows.weight[arc], rows.head[arc]
        if bond.weight < least or bond.weight < heaviest.weight:
            continue
        if adopts:
            if not standings[other]:
                continue
        elif is_below_chance(bond.weight, volume, share_of(scale, standings[other])):
            continue
        bond.key = keys[arc if edges == NULL else edges[arc]]
        if bond.weight > heaviest.weight or bond.key > heaviest.key:
            best, heaviest = other, bond
        elif bond.key == heaviest.key:
            best = group
    return best if adopts or standings[best] >= standings[group] else group


cdef inline bint are_joined(
    vertex_t u, int32_t tag, vertex_t v, int32_t other_tag, bint points
) noexcept nogil:
    """Whether an edge lies in a group. Tags are labels or, with `points`, results of `choose`."""
    if tag == NONE or other_tag == NONE:
        return False
    return tag == other_tag or (points and (tag == v or other_tag == u))
