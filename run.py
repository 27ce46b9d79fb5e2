"""Sets up .venv with the pinned dependencies, then runs daugia or its tests. Needs only Python 3.11 or later.

python run.py serve --demo    any daugia command
python run.py test            the tests; further arguments go to pytest
python run.py benchmark       the benchmarks; docs/speed.md explains them
python run.py setup           only install what the tests and linters need
"""

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = str(VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
SHELL = "chromium-headless-shell"  # Chromium without its windows, in which the tests take a third less work


def has_pip() -> bool:
    """A first run that failed or was interrupted leaves a .venv without it."""
    try:
        return (
            subprocess.run([PYTHON, "-m", "pip", "--version"], capture_output=True, check=False).returncode
            == 0
        )
    except OSError:
        return False


def make_venv() -> None:
    try:
        import venv
        from ensurepip import version  # noqa: F401 (removing its package can leave an empty folder)
    except ImportError:
        command = f"sudo apt update && sudo apt install python3.{sys.version_info.minor}-venv"
        sys.exit(
            "Bản Python này thiếu ensurepip. Trên Debian hoặc Ubuntu, hãy cài gói sau rồi chạy lại lệnh.\n"
            "This Python has no ensurepip. On Debian or Ubuntu, install it, then run this again:\n"
            f"\n    {command}\n"
        )
    try:
        venv.create(VENV, clear=True, with_pip=True, symlinks=os.name != "nt")
    except (OSError, ValueError) as error:
        sys.exit(f"Cannot make {VENV} ({error}). Remove it, or run this as the folder's owner.")


def install(requirements: str) -> None:
    lock = ROOT / "requirements" / f"{requirements}.txt"
    stamp = VENV / f"installed-{requirements}"
    wanted = hashlib.sha256(
        lock.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)
    ).hexdigest()
    if stamp.exists() and stamp.read_text() == wanted and Path(PYTHON).exists():
        return
    if not has_pip():
        make_venv()
    print("Installing into .venv (first run only)...", file=sys.stderr, flush=True)
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*pip, "--require-hashes", "-r", str(lock)], check=True, stdout=sys.stderr)
    subprocess.run([*pip, "--no-deps", "--editable", str(ROOT)], check=True, stdout=sys.stderr)
    subprocess.run([PYTHON, "-m", "compileall", "-q", str(ROOT / "api")], check=True, stdout=sys.stderr)
    stamp.write_text(wanted)


def system_chromium() -> str | None:
    names = (os.environ.get("DAUGIA_CHROMIUM", ""), SHELL, "chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


def install_browser() -> None:
    if system_chromium():
        return
    if shutil.which("apt-get") and os.geteuid() == 0 and Path("/etc/debian_version").exists():
        subprocess.run(["apt-get", "update", "-qq"], check=False)
        apt = ["apt-get", "install", "-qq", "-y", "--no-install-recommends"]
        if subprocess.run([*apt, SHELL], check=False).returncode:
            subprocess.run([*apt, "chromium"], check=False)
    if not system_chromium():
        subprocess.run([PYTHON, "-m", "playwright", "install", "chromium"], check=True)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("daugia needs Python 3.11 or later.")
    if arguments[:1] in (["test"], ["setup"]):
        install("dev")
        install_browser()
        if arguments[0] == "setup":
            return 0
        os.chdir(ROOT)
        # xdist would start with the files that have most tests, and leave the long journeys to the end.
        sharing = ["-n", "auto", "--maxprocesses", "4", "--dist", "loadfile", "--no-loadscope-reorder"]
        command = [PYTHON, "-m", "pytest", *sharing, *arguments[1:]]
    elif arguments[:1] == ["benchmark"]:
        install("dev")
        os.chdir(ROOT)
        command = [PYTHON, "-m", "tests.benchmarks", *arguments[1:]]
    else:
        install("run")
        command = [PYTHON, "-m", "daugia", *arguments]
    if os.name == "posix":
        os.execv(PYTHON, command)  # so that signals reach the server itself
    return subprocess.run(command, check=False).returncode


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except subprocess.CalledProcessError as error:
        sys.exit(f"Set-up failed at: {' '.join(map(str, error.cmd))}\nPut that right, then run it again.")
