"""A plain model of a generated stream, which reads its text form and asserts every rule."""

import itertools


class Planted:
    """`p_ins` are those of the initial clusters; new ones get the mean of their parents'."""

    def __init__(self, p_ins, p_out, theta=0.25):
        self.p_in, self.p_out, self.theta = dict(enumerate(p_ins)), p_out, theta
        self.neighbours, self.cluster, self.reference = {}, {}, {}
        self.running = set()  # of (kind, three labels)
        self.finishing = set()
        self.n_names = 0

    def probability(self, u, v):
        return self.p_in[self.cluster[u]] if self.cluster[u] == self.cluster[v] else self.p_out

    def edges(self):
        return {(u, v) for u, others in self.neighbours.items() for v in others if u < v}

    def steps(self, path):
        """Yields each step with its lines, before they are played. The caller plays them."""
        rows = [line.split() for line in path.read_text().splitlines()[1:]]
        by_step = {
            int(step): [(word, *map(int, rest)) for _, word, *rest in lines]
            for step, lines in itertools.groupby(rows[:-1], lambda row: row[0])
        }
        for step in range(int(rows[-1][0]) + 1):
            yield step, by_step.get(step, [])

    def play(self, lines):
        for word, *arguments in lines:
            getattr(self, word)(*arguments)

    def end_step(self, lines):
        """Play a step, and test each running operation where the generator has to."""
        self.play(line for line in lines if line[0] != "set_reference")
        assert self.finishing == set(filter(self.is_complete, self.running))
        self.running -= self.finishing
        self.finishing = set()
        self.play(line for line in lines if line[0] == "set_reference")
        references = {label: {label} for label in self.p_in}
        for kind, a, b, c in self.running:
            references |= {c: {a, b}} if kind == "merge" else {b: {a}, c: {a}}
        assert all(self.reference[v] in references[c] for v, c in self.cluster.items())

    def is_complete(self, operation):
        kind, a, b, c = operation
        labels, parts, whole = (self.reference, (a, b), c)
        if kind == "split":
            labels, parts, whole = (self.cluster, (b, c), a)
        one, other = ({v for v in labels if labels[v] == part} for part in parts)
        between = sum(len(self.neighbours[v] & other) for v in one)
        apart, joint = (len(one) * len(other) * p for p in (self.p_out, self.p_in[whole]))
        if kind == "merge":
            return between >= self.theta * joint + (1 - self.theta) * apart
        return between <= self.theta * apart + (1 - self.theta) * joint

    def add_vertex(self, v, cluster, reference):
        assert v == self.n_names
        self.n_names += 1
        self.neighbours[v], self.cluster[v], self.reference[v] = set(), cluster, reference

    def remove_vertex(self, v):
        assert not self.neighbours.pop(v)
        del self.cluster[v], self.reference[v]

    def add_edge(self, u, v):
        assert u != v
        assert v not in self.neighbours[u]
        assert self.probability(u, v) > 0
        self.neighbours[u].add(v)
        self.neighbours[v].add(u)

    def remove_edge(self, u, v):
        self.neighbours[u].remove(v)
        self.neighbours[v].remove(u)

    def set_cluster(self, v, cluster):
        assert self.cluster[v] != cluster
        self.cluster[v] = cluster

    def set_reference(self, v, reference):
        assert self.reference[v] != reference == self.cluster[v]
        self.reference[v] = reference

    def merge(self, a, b, whole):
        self.start(("merge", a, b, whole), [a, b], [whole])

    def split(self, whole, a, b):
        assert list(self.cluster.values()).count(whole) > 1
        self.start(("split", whole, a, b), [whole], [a, b])

    def start(self, operation, old, new):
        assert len({*old, *new}) == 3
        assert not set(old) & {label for other in self.running for label in other[1:]}
        assert not set(new) & set(self.p_in)
        self.p_in |= dict.fromkeys(new, sum(self.p_in[label] for label in old) / len(old))
        self.running.add(operation)

    def merge_done(self, *labels):
        self.finishing.add(("merge", *labels))

    def split_done(self, *labels):
        self.finishing.add(("split", *labels))
