"""The notebook runs from top to bottom."""

from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

NOTEBOOK = Path(__file__).parents[1] / "notebooks" / "three_examples.ipynb"


@pytest.mark.slow
def test_the_three_examples_converge_and_the_papers_network_recipe_does_not():
    notebook = NotebookClient(nbformat.read(NOTEBOOK, 4), timeout=240).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    texts = [output.get("data", {}).get("text/plain", "") for output in outputs]
    assert [text.split(" (")[0] for text in texts if "wang-landau:" in text] == [
        "ising, wang-landau: converged",
        "image, wang-landau: converged",
        "network, wang-landau: converged",
        "network, wang-landau: not converged",
    ]
    assert not [output.text for output in outputs if output.get("name") == "stderr"]
