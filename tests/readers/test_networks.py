"""Networks from tables and objects, and tables of nodes."""

import io
import zipfile
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from wl_explorer import InputError
from wl_explorer.readers.graphs.network import SeveralRelations, read_network
from wl_explorer.readers.source import Upload

SAMPLES = Path(__file__).parents[2] / "assets" / "samples"
PATH = [[0, 1, 0], [1, 0, 1], [0, 1, 0]]
EDGES = "source,target\nAl,Bo\nBo,Zoë\n"
MATRIX = ",Al,Bo,Zoë\nAl,0,1,0\nBo,1,0,1\nZoë,0,1,0\n"
NAMES = ["Al", "Bo", "Zoë"]


def upload(content):
    content = content.encode() if isinstance(content, str) else content
    return Upload("data.csv", content) if isinstance(content, bytes) else content


def read(source, nodes=None, relation=None):
    return read_network(upload(source), upload(nodes), relation)


def workbook(**sheets):
    with pd.ExcelWriter(stream := io.BytesIO()) as book:
        for name, text in sheets.items():
            rows = pd.DataFrame(dict(enumerate(line.split(","))) for line in text.splitlines())
            rows.to_excel(book, sheet_name=name, header=False, index=False)
    return stream.getvalue()


@pytest.mark.parametrize(
    "source",
    [
        EDGES,
        EDGES.encode("cp1252"),
        EDGES.encode("utf-16-le"),
        "Our class, 2024\n\n TO ; From \nAl;Bo\n;\nBo;Zoe\u0308\n",
        "Node 1\tNode 2\nAl\tBo\nBo\tZoë\n",
        "Al,Bo\nBo,Zoë\n",
        "Pupil A,Pupil B\nAl,Bo\nBo,Zoë\n",
        "x,y\nAl,Bo\nBo,Zoë\n",
        "B,A\nAl,Bo\nBo,Zoë\n",
        "p1,p2\nAl,Bo\nBo,Zoë\n",
        "Parent;Child\nAl;Bo\nBo;Zoë\n",
        "actor1,actor2,start,end\nAl,Bo,2001,2005\nBo,Zoë,2003,2009\n",
        "% sym\nAl Bo 2\nBo Zoë 1.5\n",
        "Al Bo {'weight': 2, 'a': 1}\nBo Zoë {}\nAl Zoë {'weight': 0}\n",
        '"","V1","V2"\n"1","Al","Bo"\n"2","Bo","Zoë"\n',
        '"from" "to"\n"1" "Al" "Bo"\n"2" "Bo" "Zoë"\n',
        ",0,1\n0,Al,Bo\n1,Bo,Zoë\n",
        "boss,worker,weight\nAl,Bo,1\nBo,Zoë,1\n",
        MATRIX,
        "Friends\n" + MATRIX,
        "Al,Bo,Zoë\n0,1,0\n1,0,1\n0,1,0\n",
        "Al,0,1,0\nBo,1,0,1\nZoë,0,1,0\n",
        "Al Bo Zoë\nAl 0 1 0\nBo 1 0 1\nZoë 0 1 0\n",
        "who,Zoë,Al,Bo\nAl,0,-,1\nBo,1,1,NA\nZoë,,0,1\n",
        ",Al,Bo,Zoë\nAl\nBo,1\nZoë,,1\n",
        ",V1,V2,V3\nAl,0,1,0\nBo,1,0,1\nZoë,0,1,0\n",
        MATRIX + "Sum,1,2,1\n",
        "Al,Bo,Zoë,Total\n0,1,0,1\n1,0,1,2\n0,1,0,1\n1,2,1,4\n",
        ",Al,Bo,Zoë,Degree\nAl,0,1,0,1\nBo,1,0,1,2\nZoë,0,1,0,1\n",
        ",Al,Bo,Zoë,Total\nAl,0,1,0,1\nBo,1,0,1,2\nZoë,0,1,0,1\nTotal,1,2,1\n",
        "Row Labels,Al,Bo,Zoë,Grand Total\nAl,,1,,1\nBo,1,,1,2\nZoë,,1,,1\nGrand Total,1,2,1,4\n",
        pd.crosstab(
            pd.Series(["Al", "Bo", "Bo", "Zoë"]), [["Bo", "Al", "Zoë", "Bo"]], margins=True
        ),
        workbook(notes="Collected in May", ties=MATRIX),
        [("Al", "Bo"), ("Bo", "Zoë")],
        pd.DataFrame({"a": ["Al", "Bo"], "b": ["Bo", "Zoë"]}),
        pd.DataFrame({"source": ["Al", "Bo"], "target": ["Bo", "Zoë"]}).set_index("source"),
        pd.DataFrame(PATH, NAMES, NAMES),
        pd.DataFrame(PATH, columns=NAMES),
        pd.read_csv(io.StringIO(MATRIX)),
        nx.path_graph(NAMES, nx.MultiDiGraph),
    ],
)
def test_one_network_in_many_forms(source):
    graph = read(source)
    assert list(graph.labels) == NAMES
    assert graph.adjacency.tolist() == PATH
    assert (graph.adjacency.dtype, graph.adjacency.flags.writeable) == (bool, False)
    assert read(graph) is graph


@pytest.mark.parametrize(
    "source",
    [
        "1,2\n2,3\n",
        "1 2 1\n2 3 1\n",
        "a,b\n1,2\n2,3\n",
        "0,1,0\n1,0,1\n0,1,0\n",
        "0,1,2\n0,1,0\n1,0,1\n0,1,0\n",
        '"",X1,X2,X3\n1,0,1,0\n2,1,0,1\n3,0,1,0\n',
        "V1,V2\nV2,V3\n",
        "x,y\ny,z\n",
        "P1 P2\nP2 P3\n",
        ",BP,Eni,Total\nBP,0,1,0\nEni,1,0,1\nTotal,0,1,0\n",
        "node1,node2\nnode2,node3\n",
        ",source,pump,target\nsource,0,1,0\npump,1,0,1\ntarget,0,1,0\n",
        PATH,
        np.array(PATH, bool),
        np.array(PATH) + 5 * np.eye(3),
        np.array([[0, 1], [1, 2]]),
        np.array([[np.nan, 5, 7, 9], [5, 0, 1, 0], [7, 1, 0, 1], [9, 0, 1, 0]]),
        pd.DataFrame(PATH),
        pd.DataFrame([[0, 1], [1, 2]]),
        pd.DataFrame({"to": [2, 3]}, pd.Index([1, 2], name="from")),
        sparse.csr_array(PATH),
        sparse.coo_matrix(PATH),
    ],
)
def test_matrices_and_lists_are_told_apart(source):
    assert read(source).adjacency.tolist() == PATH


def test_an_edge_list_is_reduced_to_a_simple_graph_with_notices():
    graph = read("source,target,Weight,year\n007,NA,1\nNA,007,2\nc,c,1\nc,NA,0\nc,007,-1\nc,d,\n")
    assert graph.labels == ("007", "NA", "c", "d")
    assert np.argwhere(np.triu(graph.adjacency)).tolist() == [[0, 1], [2, 3]]
    said = " ".join(graph.notices)
    for part in "--nodes", "itself were dropped: 1", "once: 1", "'year'", "negative", "zero":
        assert part in said


def test_doubts_are_voiced():
    assert read("a,b\nc,d\n").labels == ("a", "b", "c", "d")
    assert read("i,j\n10,Al\n11,Al\n").labels == ("10", "11", "Al")
    assert "row holds sums" in read(MATRIX + "Sum,1,2,1\n").notices[0]
    assert "One-way ties: 1 of 2" in read([[0, 1, 0], [1, 0, 1], [0, 0, 0]]).notices[0]
    assert "different nodes: 'Al', 'al.'" in read(EDGES + "al.,Bo\n").notices[-1]
    assert "Windows-1252" in read(EDGES.encode("cp1252")).notices[0]


@pytest.mark.parametrize(
    "nodes",
    [
        "name,Wealth,side\nZoë,1200,x\nCy,NA,\nBo,2.5,y\nAl,3,x\n",
        "Families\n\nNAME;Wealth;side\nZoë;1.200;x\nCy;;NA\nBo;2,5;y\nAl;3;x\nTotal;1205,5\n",
        "Wealth,family,side\n1200,Zoë,x\nNaN,Cy\n2.5,Bo,y\n3,Al,x\n",
        "Wealth side\nZoë 1200 x\nCy NA NA\nBo 2.5 y\nAl 3 x\n",
        workbook(a=EDGES, b="name,Wealth,side\nZoë,1200,x\nCy,,\nBo,2.5,y\nAl,3,x"),
        pd.DataFrame(
            {"Wealth": [1200, None, 2.5, 3], "side": ["x", None, "y", "x"]},
            ["Zoë", "Cy", "Bo", "Al"],
        ),
    ],
)
def test_a_table_of_nodes_gives_order_isolates_and_attributes(nodes):
    graph = read(EDGES, nodes)
    assert graph.labels == ("Zoë", "Cy", "Bo", "Al")
    assert graph.adjacency.sum(axis=0).tolist() == [1, 0, 2, 1]
    assert graph.attributes == {"Wealth": (1200, None, 2.5, 3), "side": ("x", None, "y", "x")}
    matched = read(MATRIX, nodes)
    assert matched.attributes == {"Wealth": (3, 2.5, 1200), "side": ("x", "y", "x")}
    assert "left out: 'Cy'" in matched.notices[-1]


@pytest.mark.parametrize(
    ("source", "nodes", "labels", "ages"),
    [
        (PATH, "name,age\nAl,3\nBo,1\nZoë,2\n", NAMES, (3, 1, 2)),
        (PATH, "age\n3\n1\n2\n", ["1", "2", "3"], (3, 1, 2)),
        (PATH, pd.DataFrame({"age": [3, 1, 2]}), ["1", "2", "3"], (3, 1, 2)),
        (PATH, "id,age\n3,30\n1,10\n2,20\n", ["1", "2", "3"], (10, 20, 30)),
        (PATH, "id,age\n2,30\n0,10\n1,20\n", ["1", "2", "3"], (10, 20, 30)),
        ("0,1\n1,2\n", pd.DataFrame({"age": [7, 8, 9]}), ["0", "1", "2"], (7, 8, 9)),
        ("1,2\n", pd.DataFrame({"pupil": [1, 2, 3], "age": [7, 8, 9]}), ["1", "2", "3"], (7, 8, 9)),
        ("1,2\n", "name,id,age\nAl,2,7\nBo,1,8\n", ["2", "1"], (7, 8)),
        (f"{1:.18e} {2:.18e}\n", "id,age\n2,7\n1,8\n", ["2", "1"], (7, 8)),
        ("Al Li,Bo\n", "name\nBo\nAl Li\nCy Wu\n", ["Bo", "Al Li", "Cy Wu"], None),
        ("Al,Bo\n", "Bo\nAl\nCy\n", ["Bo", "Al", "Cy"], None),
        (
            nx.path_graph(["TREECREEP", "JAY"]),
            "name,age\nJay,1\nTreecreeper,2\n",
            ["TREECREEP", "JAY"],
            (2, 1),
        ),
        (workbook(Edges=EDGES, Nodes="id,age\nAl,1\nBo,2\nZoë,3"), None, NAMES, (1, 2, 3)),
    ],
)
def test_rows_find_their_nodes(source, nodes, labels, ages):
    graph = read(source, nodes)
    assert (list(graph.labels), graph.attributes.get("age")) == (labels, ages)


@pytest.mark.parametrize(
    "source",
    [
        "source,target,relation\nAl,Bo,Work\nBo,Zoë,Play\nAl,Zoë,play\n",
        workbook(Work="from,to\nAl,Bo", Play="from,to\nBo,Zoë\nAl,Zoë"),
    ],
)
def test_one_of_several_relations_must_be_chosen(source):
    with pytest.raises(SeveralRelations, match=r"'Work', 'Play'.*--relation") as caught:
        read(source)
    assert caught.value.relations == ["Work", "Play"]
    assert [read(source, relation=r).adjacency.sum() // 2 for r in ("WORK", "2")] == [1, 2]
    with pytest.raises(InputError, match="Choose from 'Work', 'Play'"):
        read(source, relation="3")
    with pytest.raises(InputError, match="no relations to choose from"):
        read(EDGES, relation="1")


@pytest.mark.parametrize(
    ("source", "nodes", "cause"),
    [
        ("source,target\n", None, "has 0 nodes"),
        ("source,target\na,b,c\n", None, "line 2: more values"),
        ("source,weight\na,1\nb,2\n", None, "does not name both ends"),
        ("name,age\nAl,3\nBo,4\n", None, "header of a table of nodes"),
        ("1,2,5\n2,3,1\n1,3,2\n", None, "adjacency matrix or a list of weighted ties"),
        ("0,1,0\n1,0,1\n0,1,0\n1,1,0\n", None, "is square"),
        ("a b c\nb c\n", None, "neither"),
        (MATRIX.replace("Al,0,1", "Al,0,?"), None, "line 2, column 3: .* not a finite number"),
        (MATRIX.replace("\nBo", "\nCy"), None, "'Bo' has no row"),
        (np.zeros((5001, 5001), bool), None, "5001 nodes"),
        (sparse.coo_array((10**6, 10**6)), None, "1000000 nodes"),
        (workbook(a=EDGES, b="source,target\nAl,Bo,Cy"), None, "sheet 'b', row 2"),
        (EDGES, "name\nAl\nBo\nZOË\n", "line 3: 'Zoë' is not a node.*Is it 'ZOË'"),
        (EDGES, "name\nAl\nBo\nZoë\nAl\n", "line 5: the node 'Al' is listed 2 times"),
        (EDGES, "Al,1\nBo,2\nZoë,3\n", "starts with a header"),
        (MATRIX, "name,age\nAl,1\nBo,2\nCy,3\n", "'Zoë' is not a node"),
        (PATH, "age\n1\n2\n", "2 rows for 3 nodes"),
    ],
)
def test_bad_networks_name_their_cause(source, nodes, cause):
    with pytest.raises(InputError, match=cause):
        read(source, nodes)


def test_a_workbook_that_unpacks_past_the_limit_is_refused():
    with zipfile.ZipFile(
        stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1
    ) as book:
        book.writestr("xl/workbook.xml", bytes(51 * 2**20))
    with pytest.raises(InputError, match="limit of 50 MB"):
        read(stream.getvalue())


def test_the_sample_is_read():
    graph = read_network(SAMPLES / "birds_edges.csv", SAMPLES / "birds_nodes.csv")
    assert (len(graph.labels), graph.adjacency.sum() // 2) == (24, 44)
    assert list(graph.attributes) == ["habitat", "wingspan"]
    assert graph.notices == ("Nodes with no tie: 'Dunlin'.",)
