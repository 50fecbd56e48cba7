"""What ``wl-explorer serve`` adds to ``panel serve``."""
