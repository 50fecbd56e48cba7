"""Lists of ties: their ends, their headers, their missing names and which rows count."""

import io
from itertools import combinations, permutations

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import wl_explorer as wl
from wl_explorer.cli import main
from wl_explorer.readers.graphs.layout import WhichColumns
from wl_explorer.readers.graphs.network import SeveralRelations, read_network
from wl_explorer.readers.source import Upload

PEOPLE = "Al Bo Cy Di Ed Flo Gus Hal Ivy Jo Kim Lu".split()  # noqa: SIM905


def read(source, nodes=None, **choices):
    files = (Upload("data.csv", x.encode()) if isinstance(x, str) else x for x in (source, nodes))
    return read_network(*files, **choices)


def drawn(graph):
    """Each tie as a-b, and then each node that has none."""
    names, ties = graph.labels, np.argwhere(np.triu(graph.adjacency))
    alone = [name for name, row in zip(names, graph.adjacency, strict=True) if not row.any()]
    return " ".join(sorted("-".join(sorted((names[i], names[j]))) for i, j in ties) + sorted(alone))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        # A missing end is no node.
        *(
            (f"from,to\nAl,Bo\nCy,{m}\nDi,{m}\n", "Al-Bo Cy Di")
            for m in ("NA", "nan", "", "-", "None")
        ),
        ("from,to\nAl,Bo\nCy,#N/A\n#N/A,Di\n#N/A,#N/A\n", "Al-Bo Cy Di"),
        ("from,to\n1,2.0\n3,NA\nNA,4\n", "1-2 3 4"),
        ("Al,Bo\nBo,NA\n,Cy\n", "Al-Bo Cy"),
        ("Al Bo\nBo Cy\nDi\n", "Al-Bo Bo-Cy Di"),
        ("from,to,weight\nAl,Bo,2\nCy,NA,NA\n", "Al-Bo Cy"),
        ("from,to\nAl,Bo\nCy\nSource: our own survey\n", "Al-Bo Cy"),
        # But NA can be a name.
        ('"from","to"\n"ZA","NA"\n"BW",NA\n', "NA-ZA BW"),
        ("from,to\nZA,NA\nNA,BW\n", "BW-NA NA-ZA"),
        ("from,to\nNan,Na\nNa,Al\n", "Al-Na Na-Nan"),
        # One number has several spellings, but a zero in front makes a name.
        ("from,to\n2e+05,7.0\n200000,8\n7,8.00\n", "200000-7 200000-8 7-8"),
        ("from;to\n1;2,0\n2;3,0\n", "1-2 2-3"),
        ("from,to\n007,7\n7.0,8\n", "007-7 7-8"),
        ("from,to\n1.1,1.10\n", "1.1-1.10"),
        # Every pair is listed.
        ("i,j,lends\n1,2,1\n1,3,0\n2,3,1\n", "1-2 2-3"),
        ("p,q,met\nAl,Bo,yes\nAl,Cy,No\nBo,Cy,yes\n", "Al-Bo Bo-Cy"),
        ("from,to,met\nAl,Bo,1\nAl,Cy,\nBo,Cy,1\n", "Al-Bo Bo-Cy"),
        ("from,to,km,allied\nAl,Bo,30,TRUE\nAl,Cy,9.5,FALSE\nBo,Cy,0,TRUE\n", "Al-Bo Bo-Cy"),
        ("from,to,letters\nAl,Bo,4\nAl,Cy,0\nBo,Cy,2\n", "Al-Bo Bo-Cy"),
        ("from,to,k\na,b,1\na,c,0\nb,c,0\nx,y,0\nx,z,0\ny,z,1\n", "a-b y-z c x"),
        ("from,to,k\na,a,NA\na,b,1\na,c,0\nb,c,1\n", "a-b b-c"),
        # A person, and then whom they named.
        (
            "who,pal1,pal2\nAl,Bo,Cy\nBo,Al,Di\nCy,Al,Bo\nDi,Bo,Al\n",
            "Al-Bo Al-Cy Al-Di Bo-Cy Bo-Di",
        ),
        ("who,best,next\nAl,Bo,Cy\nBo,Al,\nCy,NA,NA\nDi,Bo,Ed\n", "Al-Bo Al-Cy Bo-Di Di-Ed"),
        ("id,age,f1,f2,f3\n1,2,2,3,0\n2,3,1,0,0\n3,2,99,0,0\n4,3,-9,0,0\n", "1-2 1-3 4"),
        ("id,pick 1,pick 2\n1,2.0,3.0\n2,3.0,1.0\n3,1.0,2.0\n4,1.0,3.0\n", "1-2 1-3 1-4 2-3 3-4"),
        ("Al,Bo,Cy\nBo,Al,Cy\nCy,Al,Di\nDi,Al,Cy\n", "Al-Bo Al-Cy Al-Di Bo-Cy Cy-Di"),
        ("Class 4\nPupil,Friends,More\nwho,f1,f2\nAl,Bo,Cy\nBo,Al,\nCy,Bo,\n", "Al-Bo Al-Cy Bo-Cy"),
        ("id,f1,f2\n1,2,3\n2,3,\n3,,\n4,1,\nTotal,6,3\n", "1-2 1-3 1-4 2-3"),
        ("Ed\nAl Bo Cy Di\nBo Cy\n", "Al-Bo Al-Cy Al-Di Bo-Cy Ed"),
        ("0 1 2 3\n1 2\n2\n3\n", "0-1 0-2 0-3 1-2"),
        ("Al: Bo, Cy\nBo: Cy\nDi:\n", "Al-Bo Al-Cy Bo-Cy Di"),
        ('name,friends\nAl,"Bo, Cy"\nBo,Cy;Di\nCy,\nDi,Bo\n', "Al-Bo Al-Cy Bo-Cy Bo-Di"),
        ('from,to\nAl,"Li, Bo"\n"Li, Bo",Cy\n', "Al-Li, Bo Cy-Li, Bo"),
        # The ends are wherever the names are.
        ("id,node1,node2\n1,1,2\n2,2,3\n3,3,4\n4,4,1\n", "1-2 1-4 2-3 3-4"),
        (
            "day,who,whom,place\nMon,Al,Bo,park\nMon,Bo,Cy,hall\nTue,Cy,Al,park\n",
            "Al-Bo Al-Cy Bo-Cy",
        ),
        ("sex1,sex2,who1,who2\nf,m,Al,Bo\nm,f,Bo,Cy\nf,m,Cy,Ed\n", "Al-Bo Bo-Cy Cy-Ed"),
        ("Al likes Bo\nBo likes Cy\nCy hates Di\nDi likes Bo\n", "Al-Bo Bo-Cy Bo-Di Cy-Di"),
        ("0.5 1 2\n0.7 2 3\n0.9 3 4\n1.5 1 2\n", "1-2 2-3 3-4"),
        ("% sym\n1 2 1 1700\n2 3 1 1800\n3 4 1 1900\n3 5 1 1950\n1 2 1 1990\n", "1-2 2-3 3-4 3-5"),
        # Headers, comments, and names that look like either.
        ("mentor,pupil\nAl,Bo\nAl,Cy\n", "Al-Bo Al-Cy"),
        ("Mentor,Pupil\n1,2\n1,3\n", "1-2 1-3"),
        ("u10,u11\nu1,u2\nu2,u3\n", "u1-u2 u10-u11 u2-u3"),
        ("#a #b\n#b c\nc #d\n", "#a-#b #b-c #d-c"),
        ("#written by a script\nAl Bo\n#end\nBo Cy\n", "Al-Bo Bo-Cy"),
        ("#FromNodeId ToNodeId\n1 2\n2 3\n", "1-2 2-3"),
    ],
)
def test_a_list_is_read_by_its_shape(text, expected):
    assert drawn(read(text)) == expected


def test_what_was_assumed_of_na_is_said():
    text = "from,to\nZA,NA\nZA,BW\n"
    assert "'NA' was read as no node" in read(text).notices[0]
    assert drawn(read(text, "name,size\nZA,NA\nBW,2\n")) == "BW-ZA"
    listed = read(text, "name,size\nZA,1\nNA,2\nBW,2\n")
    assert drawn(listed) == "BW-ZA NA-ZA"
    assert "the table of nodes lists it" in listed.notices[0]
    frame = pd.DataFrame({"from": ["ZA", "BW"], "to": ["NA", None]})
    assert drawn(read(frame)) == "NA-ZA BW"


@pytest.mark.parametrize(
    ("text", "readings"),
    [
        (
            "Mentor,Pupil\nAl,Bo\nAl,Cy\n",
            {"Mentor,Pupil": "Al-Bo Al-Cy", "1,2": "Al-Bo Al-Cy Mentor-Pupil"},
        ),
        (
            "by,for,cc\nAl,Bo,Cy\nBo,Cy,Al\nAl,Cy,Bo\nCy,Al,Bo\nCy,Bo,Al\n",
            {"by,for": "Al-Bo Al-Cy Bo-Cy", "for,cc": "Al-Bo Al-Cy Bo-Cy"},
        ),
        (
            "no,firm1,firm2\n1,2,3\n2,4,1\n3,4,2\n4,1,3\n",
            {"firm1,firm2": "1-3 1-4 2-3 2-4", "no,firm1,firm2": "1-2 1-3 1-4 2-3 2-4 3-4"},
        ),
        ("900 1 2\n920 2 3\n940 3 1\n960 1 4\n", {"2,3": "1-2 1-3 1-4 2-3"}),
    ],
)
def test_a_doubt_names_the_readings_and_each_can_be_chosen(text, readings):
    with pytest.raises(WhichColumns, match="--columns") as caught:
        read(text)
    for columns, expected in readings.items():
        assert repr(columns) in str(caught.value)
        assert drawn(read(text, columns=columns)) == expected


def test_columns_are_chosen_by_name_or_number():
    text = 'Our survey\n\nfrom,to,"seen, by"\nAl,Bo,Cy\nBo,Di,Cy\n'
    for columns in 'FROM, "seen, by"', ["from", "seen, by"], "1,3", (1, 3):
        assert drawn(read(text, columns=columns)) == "Al-Cy Bo-Cy"
    assert drawn(read(text, columns="1,2,3")) == "Al-Bo Al-Cy Bo-Cy Bo-Di"
    assert drawn(read(pd.DataFrame([[9, 1, 2], [8, 2, 3]]), columns=[1, 2])) == "1-2 2-3"
    for columns, cause in (
        ("from,whom", "Choose from its first row"),
        ("to", "two or more"),
        ("0,1", "from 1 to 3"),
    ):
        with pytest.raises(wl.InputError, match=cause):
            read(text, columns=columns)
    with pytest.raises(wl.InputError, match="no columns to choose"):
        read(nx.path_graph(3), columns="a,b")


def test_the_command_line_and_the_repeating_script_take_columns(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "t.csv").write_text("Mentor,Pupil\nAl,Bo\nAl,Cy\nCy,Di\n")
    assert main(["describe", "network", "t.csv", "--columns", "Mentor,Pupil"]) == 0
    assert "nodes: 4" in capsys.readouterr().out
    model = wl.Network(data="t.csv", columns=["Mentor", "Pupil"], terms="edges")
    [script] = wl.export(wl.fit(model, "pseudo-likelihood"), "out", "repeat_run.py")
    assert 'columns="Mentor,Pupil"' in script.read_text()


@pytest.mark.parametrize(
    ("text", "networks"),
    [
        ("i,j,work,play\n1,2,1,0\n1,3,0,1\n2,3,1,0\n", {"work": "1-2 2-3", "play": "1-3 2"}),
        ("from,to,old\na,b,1\nb,c,0\n", {"old": "a-b c", "every row": "a-b b-c"}),
        (
            "who,like1,like2,fear1,fear2\nAl,Bo,,Cy,\nBo,Al,Cy,,\nCy,,,Al,Bo\n",
            {"like": "Al-Bo Bo-Cy", "fear": "Al-Cy Bo-Cy"},
        ),
    ],
)
def test_several_columns_of_ties_are_relations(text, networks):
    with pytest.raises(SeveralRelations) as caught:
        read(text)
    assert caught.value.relations[: len(networks)] == list(networks)
    assert {name: drawn(read(text, relation=name)) for name in networks} == networks


def test_a_relation_may_be_any_column_or_kind():
    text = "from,to,old,type\na,b,1,kin\nb,c,0,work\nc,d,0,kin\nd,e,1,kin\n"
    assert drawn(read(text)) == "a-b b-c c-d d-e"
    assert "If 'old' says which rows are ties" in read(text).notices[0]
    assert drawn(read(text, relation="old")) == "a-b d-e c"
    assert (
        drawn(read(text, relation="work")) == drawn(read(text, relation="type=work")) == "b-c a d e"
    )


def test_a_surveys_other_columns_describe_the_people():
    text = "sex,who,pal1,pal2\nf,Al,Bo,Cy\nm,Bo,Al,\nf,Cy,,\n"
    assert read(text).attributes == {"sex": ("f", "m", "f")}
    joined = read(text, "name,age\nDi,1\nCy,2\nBo,3\nAl,4\n")
    assert joined.attributes == {"sex": (None, "f", "m", "f"), "age": (1, 2, 3, 4)}


@given(st.integers(0, 10**6), st.booleans())
def test_a_class_comes_back_from_each_form(seed, numbered):
    graph = nx.gnm_random_graph(12, 22, seed)
    graph = nx.relabel_nodes(graph, lambda k: str(k + 1) if numbered else PEOPLE[k])
    order = np.random.default_rng(seed).permutation
    picks = pd.DataFrame(
        [dict(enumerate(order([*graph[who]]).tolist())) for who in graph], graph
    ).add_prefix("pick")
    forms = [picks.rename_axis("pupil").to_csv()]
    for pairs in combinations(graph, 2), permutations(graph, 2):
        rows = [(2020, i, j, int(graph.has_edge(i, j))) for i, j in pairs]
        forms.append(pd.DataFrame(rows, columns=["year", "asked", "about", "helps"]).to_csv())
    nx.write_adjlist(graph, stream := io.BytesIO())
    for text in *forms, stream.getvalue().decode():
        assert drawn(read(text)) == drawn(read(graph))


@pytest.mark.parametrize(
    ("network", "nodes"),
    [
        ("p5,p7,p9\n0,1,0\n1,0,1\n0,1,0\n", "id,age\n9,3\n5,1\n7,2\n"),
        (",X5,X7,X9\n5,0,1,0\n7,1,0,1\n9,0,1,0\n", "id,age\ns5,1\ns7,2\ns9,3\n"),
        ("from,to\n5,7\n7,9\n", "id,age\n5.0,1\n7.0,2\n9.0,3\n"),
        ("Al.Li,Bo.Wu,Cy\n0,1,0\n1,0,1\n0,1,0\n", "name,age\nCy,3\nAl Li,1\nBo Wu,2\n"),
    ],
)
def test_names_match_across_spellings(network, nodes):
    assert read(network, nodes).attributes == {"age": (1, 2, 3)}


@pytest.mark.parametrize(
    ("sides", "said"),
    [
        ("East|east!|West|West", True),
        ("green|green|gren|red", True),
        ("male|male|female|A+", False),
    ],
)
def test_categories_that_nearly_match_are_named(sides, said):
    nodes = pd.DataFrame({"name": [*"abcd"], "side": sides.split("|")})
    assert ("nearly match" in " ".join(read("from,to\na,b\n", nodes).notices)) == said


def test_a_visible_sheet_is_preferred():
    book = openpyxl.Workbook()
    old, new = book.active, book.create_sheet("new")
    for sheet, tie in (old, "ab"), (new, "xy"):
        sheet.append(["from", "to"])
        sheet.append([*tie])
    old.sheet_state, book.active = "hidden", 1
    book.save(stream := io.BytesIO())
    file = Upload("book.xlsx", stream.getvalue())
    assert (drawn(read(file)), drawn(read(file, relation=old.title))) == ("x-y", "a-b")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (",golf,judo\nAl,1,0\nBo,1,1\nCy,0,1\n", "two-mode"),
        ("who,golf,judo,polo\nAl,3,0,1\nBo,1,2,0\nCy,0,1,3\nDi,2,3,1\n", "two-mode"),
        (",golf,judo,polo\nAl,1,0,1\nBo,1,1,0\nCy,0,1,0\n", "two-mode"),
        ("name,golf,judo\nAl,x,\nBo,x,x\nCy,,x\n", "two-mode"),
        ("1 0 1\n0 1 1\n1 1 0\n0 0 1\n", "two-mode"),
        ("% bip positive\n1 1 3\n2 1 5\n", "two-mode"),
        ('// drawn\nstrict digraph "G" {\na -> b [w=1];\n}\n', "DOT"),
        ("graph {\ngraph [rankdir=LR]\na -- b\n}\n", "DOT"),
        ("nodedef> name\na\nb\nedgedef> node1,node2\na,b\n", "GDF"),
        ("1 Al\n2 Bo\n3 Cy\n#\n1 2\n2 3 likes\n", "TGF"),
        ("c a graph\np edge 3 2\ne 1 2\ne 2 3\n", "DIMACS"),
        ("a 2\nb {}\nc {}\nb 0\nc 0\n", "multiline"),
        ("Al\nBo\nCy\n", "neither"),
    ],
)
def test_what_is_refused_is_told_why(text, cause):
    with pytest.raises(wl.InputError, match=cause):
        read(text)
