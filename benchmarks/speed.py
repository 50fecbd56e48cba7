"""Time the product beside its peers, and print the tables of docs/performance.md.

    python3 run.py bench [SECTION ...]

The sections are kernels, peers, fits, first_fit, networks, growth, page and memory. The last takes
ten minutes, and runs only if it is named.
"""

import argparse
import platform
import sys
from importlib.metadata import version

from fit_speed import first_fit, fits
from growth import growth, memory
from kernel_speed import kernels, peers
from llvmlite.binding import get_host_cpu_name
from measuring import HEADING, duration, m
from network_speed import networks
from page_speed import page

_ALL = kernels, peers, fits, first_fit, networks, growth, page, memory
SECTIONS = {section.__name__: section for section in _ALL}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION")
    chosen = parser.parse_args().sections or list(SECTIONS)[:-1]
    if unknown := set(chosen) - set(SECTIONS):
        parser.error(f"there is no section {', '.join(unknown)}")
    packages = ", ".join(
        f"{p} {version(p)}" for p in ("numba", "panel", "mcising", "peapods", "ergmx")
    )
    print(f"{get_host_cpu_name()}, Python {platform.python_version()}, {packages}")
    for name in chosen:
        print(f"\n{name} (M = {duration(m())})\n\n{HEADING}")
        for row in SECTIONS[name]():
            print(row)
            sys.stdout.flush()


if __name__ == "__main__":
    main()
