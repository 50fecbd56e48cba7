"""Run the notebooks, and save them with small, static outputs.

python notebooks/refresh.py [NOTEBOOK ...]
"""

import base64
import io
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from PIL import Image

HERE = Path(__file__).resolve().parent
STAND_IN = "▶ The live view appears here when you run this cell in JupyterLab."
METADATA = {
    "kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"},
    "language_info": {"name": "python"},
}


def refresh(path):
    """Run every cell but those tagged "live", whose output would be 3 MB of scripts."""
    notebook = nbformat.read(path, 4)
    options = {"skip_cells_with_tag": "live", "record_timing": False, "coalesce_streams": True}
    NotebookClient(notebook, resources={"metadata": {"path": HERE}}, **options).execute()
    notebook.metadata = nbformat.from_dict(METADATA)
    for cell in notebook.cells:
        if "live" in cell.metadata.get("tags", []):
            cell.execution_count = None
            cell.outputs = [nbformat.v4.new_output("display_data", {"text/plain": STAND_IN})]
        for output in cell.get("outputs", []):
            if output.get("name") == "stderr":
                sys.exit(f"{path.name} wrote to stderr:\n{output.text}")
            if "image/png" in output.get("data", {}):
                output.data["image/png"] = with_a_palette(output.data["image/png"])
    nbformat.write(notebook, path)


def with_a_palette(encoded):
    """The same PNG in 256 colours, at about a third of the size."""
    picture, file = Image.open(io.BytesIO(base64.b64decode(encoded))), io.BytesIO()
    picture.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE).save(
        file, "PNG", optimize=True
    )
    return base64.b64encode(file.getvalue()).decode()


if __name__ == "__main__":
    for name in sys.argv[1:] or sorted(HERE.glob("*.ipynb")):
        refresh(Path(name))
        print("Refreshed", Path(name).name)
