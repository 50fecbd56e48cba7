"""The command's output and exit status."""

import json
import socket

import numpy as np
import pytest
from enumeration import energy

import wl_explorer as wl
from wl_explorer.cli import main


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(line):
        status = main(line.split())
        return status, *capsys.readouterr()

    return run


def strict(text):
    return json.loads(text, parse_constant=pytest.fail)


def test_fit_prints_one_json_object_and_its_progress_apart(run):
    status, out, err = run("fit ising --seed 3 --json")
    report, model = strict(out), wl.Ising(seed=3)
    assert status == 0
    assert "100%" in err
    head = [report[key] for key in ("model", "method", "seed", "converged", "warnings")]
    assert head == ["ising", "wang-landau", 3, True, []]
    assert report["data"] == {
        "rows": 64,
        "cols": 64,
        "statistics": {"interaction": energy(model.spins)},
    }
    assert report["parameters"] == wl.fit(model, seed=3).summary().to_dict("index")
    assert list(report["parameters"]["theta"]) == ["mean", "sd", "q025", "q975", "ess", "mcse"]
    assert report["seconds"] > 0
    assert report["sweeps"] > 40_000


def test_fit_reads_an_image(run):
    np.savetxt("grey.csv", wl.NoisyImage(rows=12, cols=20).noisy, delimiter=",")
    status, out, _ = run("fit image grey.csv")
    assert status == 0
    assert out.startswith("image, wang-landau: converged")
    assert [line.split()[0] for line in out.splitlines()[-2:]] == ["theta", "sigma"]


def test_describe_reads_a_network(run, tmp_path):
    (tmp_path / "ties.csv").write_text("source,target\na,b\nb,c\na,c\nc,d\n")
    (tmp_path / "nodes.csv").write_text("name\na\nb\nc\nd\ne\n")
    status, out, _ = run("describe network ties.csv --nodes nodes.csv --terms kstar2,edges --json")
    data = {"nodes": 5, "statistics": {"kstar2": 5, "edges": 4}}
    assert (status, strict(out)) == (0, {"model": "network", "data": data})


def test_an_untrustworthy_fit_exits_3_and_still_reports(run, tmp_path):
    cliques = [f"{k}-{i},{k}-{j}" for k in range(8) for i in range(5) for j in range(i)]
    (tmp_path / "ties.csv").write_text("\n".join(["source,target", *cliques]))
    status, out, _ = run("fit network ties.csv --terms edges,triangle --json")
    report = strict(out)
    assert (status, report["converged"]) == (3, False)
    assert "degenerate" in report["warnings"][0]
    assert report["parameters"]["edges"]["mean"] is None


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("fit potts", "invalid choice"),
        ("fit ising missing.csv", "Cannot read missing.csv"),
        ("fit ising .", "Cannot read ."),
        ("fit ising --seed -1", "--seed"),
        ("fit ising --method magic", "wang-landau"),
        ("fit ising --terms edges", "network model only"),
        ("fit network --terms edges,stars", "Unknown term 'stars'"),
        ("fit network --nodes nodes.csv", "needs an edge list"),
        ("describe ising", "FILE"),
        ("serve --port 70000", "--port"),
    ],
)
def test_bad_input_exits_2_with_one_line(run, line, cause):
    status, out, err = run(line)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err


def test_a_port_in_use(run):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        status, _, err = run(f"serve --no-browser --port {taken.getsockname()[1]}")
    assert status == 2
    assert "is in use" in err
