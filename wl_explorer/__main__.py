"""``python -m wl_explorer`` is the ``wl-explorer`` command."""

import sys

from wl_explorer.cli import main

sys.exit(main())
