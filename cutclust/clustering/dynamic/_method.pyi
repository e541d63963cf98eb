from cutclust._utils.arrays import Int32Array
from cutclust.editing._watcher import Watcher
from cutclust.saving import State

class Method(Watcher):
    def state(self, order: Int32Array) -> State: ...
