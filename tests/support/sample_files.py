"""One weighted graph in every format. Vertex 3 has no edge, so the edge lists lack it."""

import inspect
import io

import scipy.io
import scipy.sparse

EDGES = [(1, 2, 5), (2, 4, 7)]


def npz(matrix, **options):
    file = io.BytesIO()
    scipy.sparse.save_npz(file, matrix, **options)
    return file.getvalue()


def read_by_scipy(path):
    """A Matrix Market file as a dense array. SciPy's newer releases want the sparse type named."""
    takes_type = "spmatrix" in inspect.signature(scipy.io.mmread).parameters
    matrix = scipy.io.mmread(path, **({"spmatrix": False} if takes_type else {}))
    return scipy.sparse.coo_array(matrix).toarray()


GRAPHML = """<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="w" for="edge" attr.name="Weight" attr.type="double"><default>5</default></key>
<graph edgedefault="undirected">
<node id="1"/><node id="2"><data key="x"><y><node id="9"/></y></data></node>
<node id="3"/><node id="4"/>
<edge source="1" target="2"/>
<edge source="4" target="2"><data key="w"> 7.0 </data></edge>
</graph></graphml>
"""
GML = """Creator "a [ test"
# a comment
graph [ directed 0
  node [ id 1 graphics [ id 9 x 1.5 ] ] node [ id 2 note "two
  lines" ] node [ id 3 ] node [ id 4 ]
  edge [ source 1 target 2 value 5 ]
  edge [ target 2 source 4 value 7.0 ]
]
"""
MATRIX = "%%MatrixMarket matrix "
GRAPHS = {
    "metis": "% a comment\n4 2 11\n9 2 5\n9 1 5 4 7\n9\n9 2 7\n",
    "mtx": MATRIX + "coordinate integer symmetric\n% a comment\n4 4 2\n2 1 5\n4 2 7\n",
    "mtx general": MATRIX + "coordinate real general\n4 4 4\n2 1 5.\n1 2 .5e1\n4 2 7\n2 4 7\n",
    "mtx dense": MATRIX + "array real symmetric\n4 4\n0\n5\n0\n0\n0\n0\n7\n0\n0\n0\n",
    "pajek": '% a comment\n*Network x\n*Vertices 4\n*Edges :1 "knows"\n1 2 5 c Blue\n4 2 7\n',
    "pajek matrix": "*vertices 4\n*matrix\n0 5 0 0\n5 0 0 7\n0 0 0 0\n0 7 0 0\n",
    "dimacs": "c a comment\np max 4 2\nn 1 s\nn 4 t\na 1 2 5\na 2 4 7\n",
    "dimacs edges": "p edge 4 2\nn 1 3\ne 1 2 5\ne 2 1 5\ne 2 4 7\ne 4 2 7\n",
    "gml": GML,
    "graphml": GRAPHML,
}
EDGE_LISTS = {
    "snap": "# Nodes: 3 Edges: 2\n1\t2\t5\n2\t4\t7\n",
    "konect": "% sym posweighted\n% 2 4 4\n1 2 5 1082008561\n2 4 7 1082008599\n",
    "gephi": 'Source,Target,Type,Note,Weight\n1,2,Undirected,"a,\n""b""",5\n2,4,Undirected,,7\n',
    "excel": "sep=;\nTitle;;\n;;\nFROM;TO;WEIGHT;Date\n1;2;5,0;2024-01-02\n2;4;7,00;2024-01-03\n",
    "networkx": "1 2 {'color': 'red', 'weight': 5}\n2 4 {'weight': np.float64(7.0)}\n",
    "dated": "# u v w t\n1 2 5 2024-01-02 10:00:00Z\n2 4 7 2024-01-02 12:00:00+01:00\n",
}

# Other graphs, in the formats that those above leave out.
FURTHER = {
    "gexf": """<gexf version="1.2"><meta><creator>x</creator></meta><graph mode="dynamic">
<attributes class="edge"><attribute id="0" title="count"><default>2</default></attribute>
</attributes><nodes><node id="1" label="a" start="1"/><node id="2" label="b"/></nodes><edges>
<edge source="1" target="2" end="9"><attvalues><attvalue for="0" value="3" start="2"/></attvalues>
<spells><spell start="1" end="4"/></spells></edge></edges></graph></gexf>
""",
    "json": """{"directed": false, "nodes": [{"id": "a"}, {"id": 2}, {"id": [1, 2]}],
"links": [{"source": "a", "target": 2, "weight": 1.5}, {"source": 2, "target": [1, 2]}]}
""",
    "sif": "ada pp ben cy\nben pd cy\ndee\n",
    "adjlist": "ada: ben cy\nben: cy\ncy:\n",
    "multiline": "#x\n# GMT now\n#\na 2\nb {'weight': 2}\nc {}\nb 0\n",
    "lgl": "# ada\nben 2\ncy\n# ben\ncy 0.5\n",
    "matrix": ",ada,ben,cy\nada,0,1.5,0\nben,1.5,0,2\ncy,0,2,0\n",
    "bare matrix": "0 1 0 2\n1 0 1 0\n0 1 0 1\n2 0 1 0\n",
    "r": '"from" "to" "date" "time"\n"1" "a" "b" "2021-01-02" "09:00"\n',
}
