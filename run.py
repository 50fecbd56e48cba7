"""Install the project into .venv if need be, and run it. Only Python and a network are needed.

python3 run.py               start the app
python3 run.py test [...]    run the tests; anything more goes to pytest
python3 run.py notebook      open the course in JupyterLab
python3 run.py docs          build the manual, in build/site
python3 run.py bench [...]   time it beside its peers
python3 run.py fit ising     anything else goes to wl-explorer

On Windows, type py in place of python3.
"""

import hashlib
import os
import platform
import shutil
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = str(VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
# The sources are the whole clone, so that links to the notebooks work as they do in the Markdown.
SPHINX = "sphinx --fail-on-warning --fresh-env -c docs -d build/doctrees . build/site"


def succeeds(*command: str, quiet: bool = False) -> bool:
    sink = subprocess.DEVNULL if quiet else sys.stderr  # stdout is for the command's own output
    return subprocess.run(command, stdout=sink, stderr=sink, cwd=ROOT).returncode == 0


def install(extra: str) -> None:
    """Install with uv, which is quick, or else with pip, which knows the machine's own settings."""
    stamp = VENV / f"installed-{extra or 'app'}"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print("Installing into .venv ...", file=sys.stderr)
    if not Path(PYTHON).exists():
        subprocess.run([sys.executable, "-m", "venv", "--without-pip", VENV], check=True)
    # Debian's Python may have pip and no ensurepip, or neither.
    pip = [PYTHON, "-m", "pip"]
    if not succeeds(PYTHON, "-m", "ensurepip", quiet=True):
        pip = [sys.executable, "-m", "pip", "--python", PYTHON]
        if not shutil.which("uv") and not succeeds(*pip, "--version", quiet=True):
            sys.exit("This Python has no pip to install with. On Debian, add python3-venv.")
    uv = ["uv"] if shutil.which("uv") else [PYTHON, "-m", "uv"]
    project = ["--quiet", "--editable", f".[{extra}]" if extra else "."]
    if not (
        (uv == ["uv"] or succeeds(*pip, "install", "--quiet", "uv"))
        and succeeds(*uv, "pip", "install", "--compile-bytecode", "--python", PYTHON, *project)
    ) and not succeeds(*pip, "install", *project):
        machine = f"Python {platform.python_version()} on {platform.system()} {platform.machine()}"
        sys.exit(f"The install failed, with {machine}. The installer's own error is above.")
    stamp.write_text(wanted)


def main(arguments: list[str]) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036  (any Python may be running this file)
        sys.exit("Python 3.11 or later is needed.")
    if sys.version_info >= (3, 14) and (sys.platform, platform.machine()) == ("darwin", "x86_64"):
        sys.exit("On an Intel Mac, numba exists only for Python 3.11 to 3.13. Use one of those.")
    if arguments[:1] == ["test"]:
        extra, command = "test", ["pytest", "-n", "2", "--dist", "loadfile", *arguments[1:]]
        os.chdir(ROOT)
    elif arguments[:1] in (["notebook"], ["notebooks"]):
        extra, command = "notebooks", ["wl_explorer", "notebooks", *arguments[1:]]
    elif arguments[:1] == ["docs"]:
        extra, command = "docs", [*SPHINX.split(), *arguments[1:]]
        os.chdir(ROOT)
    elif arguments[:1] == ["bench"]:
        extra, command = "bench", ["speed", *arguments[1:]]
        os.chdir(ROOT / "benchmarks")
    else:
        extra, command = "", ["wl_explorer", *arguments]
    install(extra)
    script = sys.argv[0] if " " not in sys.argv[0] else f'"{sys.argv[0]}"'
    python = "python3" if os.name != "nt" else "py" if shutil.which("py") else "python"
    os.environ["WL_EXPLORER_COMMAND"] = f"{python} {script}"
    if os.name == "nt":  # Ctrl-C reaches both processes, and the child needs time to answer it
        signal.signal(signal.SIGINT, lambda *_: None)
        sys.exit(subprocess.run([PYTHON, "-m", *command]).returncode)
    os.execv(PYTHON, [PYTHON, "-m", *command])


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
