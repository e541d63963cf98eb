from cutclust.baselines.algorithm import Algorithm
from cutclust.clustering.dynamic._method import Method
from cutclust.saving import State

class Bridge(Method):
    def __init__(self, algorithm: type[Algorithm], saved: State | None) -> None: ...
