"""The command's output and exit status."""

import json
import socket
from pathlib import Path

import numpy as np
import pytest
from enumeration import energy

import wl_explorer as wl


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


@pytest.mark.parametrize("method", ["mcmc-mle", "pseudo-likelihood", "younes", "exact"])
def test_a_point_estimator_reports_an_estimate_and_its_standard_error(run, method):
    status, out, _ = run(f"fit network --terms edges --method {method} --preset tuned --json")
    edges = strict(out)["parameters"]["edges"]
    assert status == 0
    assert abs(edges["estimate"] - np.log(15 / 105)) < 4 * edges["mcse"] + 1e-6
    assert edges["se"] == pytest.approx(np.sqrt(1 / 15 + 1 / 105), rel=0.06)


def test_a_single_shot_with_no_maximum_exits_3_with_no_estimate(run):
    status, out, _ = run("fit ising --method mcmc-mle --single-shot --theta0 0.3 --json")
    report = strict(out)
    assert (status, report["converged"]) == (3, False)
    assert "no maximum" in report["warnings"][0]
    assert set(report["parameters"]["theta"].values()) == {None}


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


@pytest.mark.parametrize(("rows", "nodes"), [(["0,1"], 2), (["0,1", "1,2"], 3)])
def test_the_shortest_edge_lists_are_described_but_too_small_for_the_default_terms(
    run, rows, nodes
):
    Path("ties.csv").write_text("\n".join(["source,target", *rows]))
    counts = {"edges": len(rows), "kstar2": len(rows) - 1, "kstar3": 0, "triangle": 0}
    data = strict(run("describe network ties.csv --json")[1])["data"]
    assert data == {"nodes": nodes, "statistics": counts}
    assert f"nodes, not {nodes}" in run("fit network ties.csv")[2]


def test_a_file_with_several_relations_asks_which(run):
    Path("two.dl").write_text(
        "DL N=3 NM=2 LEVEL LABELS: A B DATA: 0 1 0 1 0 0 0 0 0 0 1 1 1 0 1 1 1 0"
    )
    status, _, err = run("describe network two.dl --terms edges")
    assert (status, "--relation" in err) == (2, True)
    assert "edges: 3" in run("describe network two.dl --terms edges --relation b")[1]


def test_the_samples_are_fitted(run):
    samples = Path(__file__).parents[2] / "assets" / "samples"
    for sample in samples.iterdir():
        Path(sample.name).write_bytes(sample.read_bytes())
    birds = "birds_edges.csv --nodes birds_nodes.csv --terms edges,gwesp:0.5,nodematch:habitat"
    for line, name, truth in [
        ("ising lattice.csv", "theta", 0.35),
        ("image moon_noisy.png", "sigma", 0.6),
        ("image moon_clean.png --add-noise 0.3", "sigma", 0.3),
        (f"network {birds} --prior normal:0,5 --method younes", "nodematch:habitat", 1.5),
    ]:
        status, out, _ = run(f"fit {line} --json")
        centre, spread, *_ = strict(out)["parameters"][name].values()
        assert status == 0
        assert abs(centre - truth) < 4 * spread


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
        ("fit clock", "invalid choice"),
        ("fit ising missing.csv", "Cannot read missing.csv"),
        ("fit ising .", "Cannot read ."),
        ("fit ising --seed -1", "--seed"),
        ("fit ising --method magic", "wang-landau"),
        ("fit ising --terms edges", "network model only"),
        ("fit network --terms edges,stars", "Unknown term 'stars'"),
        ("fit network --nodes nodes.csv", "needs an edge list"),
        ("fit ising --relation 1", "network model only"),
        ("fit network --prior flat", "normal:MEAN,SD"),
        ("fit image --add-noise 1", "needs a picture"),
        ("fit image a.png --add-noise nan", "--add-noise must be"),
        ("fit network --method exchange", "Use double-metropolis"),
        ("fit image --method mcmc-mle", "noisy image hides"),
        ("fit ising --method exact --preset paper", "--preset applies only to wang-landau"),
        ("fit ising --tolerance 1", "--tolerance applies only to abc"),
        ("fit ising --method abc --tolerance -1", "tolerance"),
        ("fit ising --method abc --tolerance nan", "tolerance"),
        ("fit ising --method mcmc-mle --theta0 nan", "theta0 must lie from 0 to 1"),
        ("fit network --method younes --theta0 -4,1", "one value for each"),
        ("fit ising --method mcmc-mle --samples 500", "--single-shot"),
        ("fit ising --method younes --chains 2", "no chain"),
        ("fit ising --chains 0", "chains must be"),
        ("fit ising --workers 2", "several chains"),
        ("study ising --methods exact,magic", "Unknown method 'magic'"),
        ("study ising --repeats 0", "repeats must be"),
        ("study ising --rows 1", "rows"),
        ("study ising --workers 0", "workers must be"),
        ("study ising --sigma 1", "--sigma applies to the image"),
        ("study ising --csv missing/runs.csv", "folder that exists"),
        ("study ising --csv out --html out", "named twice"),
        ("study network --vary prior", "empty and complete graphs"),
        ("study network --terms edges,triangle", "give true_theta"),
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
