"""Run the Python blocks of the ``pages_to_run``, and show each one's value as a notebook would.

The Markdown stays plain, so it reads well in the clone too. An error fails the build.
"""

import ast
import json
import re
from contextlib import chdir
from html import escape
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import holoviews as hv
from bokeh.embed import json_item
from sphinx.application import Sphinx

from wl_explorer.plots.chart import bokeh_script

_BLOCK = re.compile(r"^```python\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def _value_of(code: str, names: dict[str, Any], page: str) -> Any:
    """Run the code. If it ends in an expression, return its value."""
    module = ast.parse(code)
    last: Any = module.body.pop() if isinstance(module.body[-1], ast.Expr) else None
    exec(compile(module, page, "exec"), names)
    return last and eval(compile(ast.Expression(last.value), page, "eval"), names)


def _figure_page(figure: Any) -> str:
    """With Bokeh's script alone. Bokeh's own page would add Panel's, which fetch more files."""
    bokeh = bokeh_script()
    item = json.dumps(json_item(hv.render(figure, "bokeh"), "figure")).replace("<", "\\u003c")
    return (
        '<!DOCTYPE html><meta charset="utf-8"><title>Figure</title><div id="figure"></div>'
        f"<script>{bokeh}</script><script>Bokeh.embed.embed_item({item})</script>"
    )


def _as_html(value: Any, figure_file: Path, address: str) -> str:
    if isinstance(value, hv.Layout | hv.Overlay):
        figure_file.parent.mkdir(parents=True, exist_ok=True)
        figure_file.write_text(_figure_page(value), "utf-8")
        rows = value.shape[0] if isinstance(value, hv.Layout) else 1
        return f'<iframe src="{address}" title="Figure" height="{272 * rows + 56}"></iframe>'
    if hasattr(value, "_repr_html_"):
        return value._repr_html_()
    return f"<pre>{escape(str(value))}</pre>"


def _add_outputs(app: Sphinx, page: str, source: list[str]) -> None:
    names: dict[str, Any] = {}

    def with_output(block: re.Match[str]) -> str:
        if (value := _value_of(block[1], names, page)) is None:
            return block[0]
        file = Path(app.outdir, f"{page}-figure-{block.start()}.html")
        html = _as_html(value, file, file.name)
        return f'{block[0]}\n\n```{{raw}} html\n<div class="value">{html}</div>\n```'

    if page in app.config.pages_to_run:
        with TemporaryDirectory() as folder, chdir(folder):
            source[0] = _BLOCK.sub(with_output, source[0])


def setup(app: Sphinx) -> None:
    app.add_config_value("pages_to_run", [], "env")
    app.connect("source-read", _add_outputs)
