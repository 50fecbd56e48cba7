"""What ``panel serve wl_explorer/app`` runs for each visitor."""

from wl_explorer.app.page import build_page

build_page().servable()
