from cutclust.clustering.static import community, cut_clustering
from cutclust.graph import Graph
from cutclust.io.read import read_events, read_graph
__version__ = "0.1.0"
