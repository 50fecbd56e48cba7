"""The manual's how-to code runs."""

import re
from pathlib import Path

import pytest


@pytest.mark.slow
def test_the_page_on_evidence_runs_and_its_fits_converge(capsys):
    text = (Path(__file__).parents[2] / "docs/evidence.md").read_text("utf-8")
    names = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", text, re.DOTALL)), names)
    assert all(fit.converged for fit in names["fits"].values())
    assert "converged (asymptotically exact; 0 sweeps" in capsys.readouterr().out
