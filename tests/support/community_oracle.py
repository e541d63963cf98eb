"""The steps of `cut_communities` written plainly, in fractions, for graphs with whole-number names.

Only the cut clustering comes from the package; its own tests compare it with brute force.
"""

import functools
import math
from collections import defaultdict
from fractions import Fraction

import networkx as nx

import cutclust as cc

WORD = 2**64


def scramble(bits):
    bits = (bits + 0x9E3779B97F4A7C15) % WORD
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9 % WORD
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EB % WORD
    return bits ^ bits >> 31


@functools.cache
def log_floor(x, per_octave):
    """floor(per_octave * log2(x))"""
    power = Fraction(x) ** per_octave
    k = power.numerator.bit_length() - power.denominator.bit_length()
    return k if power >= Fraction(2) ** k else k - 1


def step(volume):
    return (log_floor(volume, 8) + 1) // 2


def rows_of(vertices, edges):
    rows = {v: {} for v in vertices}
    for (u, v), weight in edges.items():
        rows[u][v] = rows[v][u] = weight
    return rows


def sharpen(vertices, edges):
    rows, sharp = rows_of(vertices, edges), {}
    for (u, v), w in edges.items():
        c = 2 * w + sum(min(rows[u][x], rows[v][x]) for x in rows[u].keys() & rows[v].keys())
        a, b = (sum(rows[end].values()) + w for end in (u, v))
        exponent = 4 * log_floor(c, 2) - 2 * log_floor(a, 2) - 2 * log_floor(b, 2)
        sharp[u, v] = Fraction(2) ** max(-30, min(exponent, 0))
    return sharp


class Steps:
    """Each step takes a label per vertex, and gives new ones."""

    def __init__(self, vertices, edges, core, resolution):
        self.rows, self.core, self.resolution = rows_of(vertices, edges), core, Fraction(resolution)
        self.degree = {v: sum(row.values()) for v, row in self.rows.items()}
        self.total = sum(self.degree.values())

    def share(self, volume):
        power = self.resolution**4 * Fraction(2) ** (208 + step(volume) - step(self.total))
        return Fraction(math.isqrt(math.isqrt(math.floor(power))), 2**52)

    def volumes(self, labels):
        volumes = defaultdict(int)
        for v, label in labels.items():
            volumes[label] += self.degree[v]
        return volumes

    def bonds(self, members, labels):
        """Per label, the weight and the key of the edges from these vertices."""
        bonds = defaultdict(lambda: (0, 0))
        for v in members:
            for u, w in self.rows[v].items():
                weight, key = bonds[labels[u]]
                bonds[labels[u]] = weight + w, (key + scramble(scramble(u) + scramble(v))) % WORD
        return bonds

    def ballot(self, labels, number):
        volumes, chosen = self.volumes(labels), dict(labels)
        for v, own in labels.items():
            if v in self.core or scramble(v) >> 63 != number % 2 or not self.rows[v]:
                continue
            bonds, degree = self.bonds([v], labels), self.degree[v]
            stay = bonds.pop(own, (0, 0))[0] - degree * (
                self.share(volumes[own]) - self.share(degree)
            )
            offers = [
                (w - degree * self.share(volumes[to]), key, to) for to, (w, key) in bonds.items()
            ]
            if offers and max(offers)[0] > stay:
                chosen[v] = max(offers)[2]
        return chosen

    def joined(self, labels, pairs):
        graph = nx.Graph(pairs)
        graph.add_nodes_from(labels.values())
        part_of = {x: min(part) for part in nx.connected_components(graph) for x in part}
        return {v: part_of[label] for v, label in labels.items()}

    def parts(self, labels):
        inside = [(u, v) for u in labels for v in self.rows[u] if labels[u] == labels[v]]
        return self.joined({v: v for v in labels}, inside)

    def merge(self, labels):
        volumes, pairs = self.volumes(labels), []
        for own, members in groups(labels).items():
            bonds = self.bonds(members, labels)
            inner = bonds.pop(own, (0, 0))[0]
            offers = [
                (w, key, to)
                for to, (w, key) in bonds.items()
                if w >= volumes[own] * self.share(volumes[to])
                and w >= inner * Fraction(self.share(self.total) * 2**52 // 4, 2**52)
            ]
            if offers and step(volumes[max(offers)[2]]) >= step(volumes[own]):
                pairs.append((own, max(offers)[2]))
        return self.joined(labels, pairs)

    def adopt(self, labels):
        """Groups that touch no group with a core first become one with their like."""
        cored = {labels[v] for v in self.core}
        bonds = {own: self.bonds(members, labels) for own, members in groups(labels).items()}
        far = {own for own in bonds if own not in cored and not cored & bonds[own].keys()}
        pairs = [(own, to) for own in far for to in far & bonds[own].keys()]
        for own in bonds.keys() - cored - far:
            pairs.append((own, max(cored & bonds[own].keys(), key=bonds[own].get)))
        return self.joined(labels, pairs)


def groups(labels):
    members = defaultdict(set)
    for v, label in labels.items():
        members[label].add(v)
    return members


def communities(vertices, edges, alpha, min_core=4, resolution=1):
    """The communities as sets, and the vertices in cores. `edges` maps pairs to weights."""
    rows = [(u, v, int(weight * 2**30)) for (u, v), weight in sharpen(vertices, edges).items()]
    cut = cc.cut_clustering(cc.Graph.from_edges(rows, vertices=vertices), Fraction(alpha) * 2**30)
    core = {v for cluster in cut.clusters() if len(cluster) >= min_core for v in cluster}
    steps = Steps(vertices, edges, core, resolution)
    labels = dict(zip(cut.names, cut.labels.tolist(), strict=True))
    for n_ballots, join, n_rounds in ((8, steps.merge, 3), (4, steps.adopt, 2)):
        for number in range(n_ballots):
            labels = steps.ballot(labels, number)
        labels = steps.parts(labels)
        for _ in range(n_rounds):
            labels = join(labels)
    return set(map(frozenset, groups(labels).values())), core


def as_found(result):
    """The same pair from a result of the package."""
    core = {v for v, is_core in zip(result.names, result.is_core, strict=True) if is_core}
    return set(map(frozenset, result.clusters())), core
