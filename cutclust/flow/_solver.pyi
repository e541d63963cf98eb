from cutclust.flow._mend import Mender

class MaxFlow(Mender):
    patience: int
