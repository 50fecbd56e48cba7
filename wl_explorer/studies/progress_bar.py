"""Progress on stderr."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from tqdm import tqdm

from wl_explorer.methods.common.run import Progress

Show = Callable[[Progress], Any]


@contextmanager
def showing(progress: Show | bool) -> Iterator[Show | None]:
    """The function to report progress to: the one given, or a bar's for True, or none."""
    if progress is not True:
        yield progress or None
        return
    layout = "{percentage:3.0f}% |{bar:20}| {elapsed} {desc}"
    watched = sys.stderr.isatty() or "ipykernel" in sys.modules
    pause = 0.2 if watched else 5.0  # a log file wants few lines
    first = "Preparing (a first run compiles)"
    with tqdm(total=1, desc=first, bar_format=layout, mininterval=pause, miniters=0) as bar:

        def show(progress: Progress) -> None:
            bar.set_description_str(progress.message, refresh=False)
            bar.n = progress.fraction
            bar.update(0)

        yield show
