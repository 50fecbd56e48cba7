"""Sphinx's settings. ``python3 run.py docs`` builds the site, with the clone as its source."""

import logging
import sys
from pathlib import Path

import wl_explorer

sys.path.insert(0, str(Path(__file__).parent / "extensions"))
logging.getLogger("arviz").setLevel(logging.WARNING)  # it reports its choice of plotting library

project = html_title = "wl_explorer"
author = "the wl_explorer developers"
copyright = f"2026, {author}"
version = release = wl_explorer.__version__

extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx_copybutton",
    # Ours, in extensions/
    "gallery",
    "mathml",
    "offline",
    "outputs",
    "paths",
]

root_doc = "docs/index"
include_patterns = [
    "README.md",
    "CONTRIBUTING.md",
    "docs/*.md",
    "docs/reference/*.md",
    "notebooks/[0-9]*.ipynb",
    "notebooks/solutions/*.md",
]
exclude_patterns = [".*", "build", "wl-notebooks"]

myst_enable_extensions = ["amsmath", "dollarmath"]
myst_heading_anchors = 3
myst_update_mathjax = False
nb_execution_mode = "off"  # the tests run the notebooks, whose outputs are committed
pages_to_run = ["docs/tutorial"]

default_role = "py:obj"
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # the docstrings give the types
napoleon_google_docstring = False
napoleon_use_ivar = True
napoleon_use_rtype = False
add_module_names = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_static_path = ["static"]
html_css_files = ["site.css"]
html_copy_source = False
html_theme_options = {
    "light_css_variables": dict.fromkeys(
        ["color-brand-primary", "color-brand-content", "color-brand-visited"], "#0067A1"
    ),
    "dark_css_variables": dict.fromkeys(
        ["color-brand-primary", "color-brand-content", "color-brand-visited"], "#56B4E9"
    ),
}
copybutton_exclude = ".linenos, .gp, .go"
copybutton_selector = "div:not(.output) > div.highlight pre"
