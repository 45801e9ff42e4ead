"""The `myco-lab` command. It parses the arguments, and only then imports the command's module."""

import gc
import os
import signal
import sys
import threading
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from types import ModuleType

from myco_lab.cli.parsers import parsers
from myco_lab.config.given import command
from myco_lab.core.errors import ComponentError, UsageError, unknown
from myco_lab.core.version import __version__
from myco_lab.execution.threads import use_one_thread

# These make runs, or fork to draw on all cores. NumPy reads its thread limit as it loads.
_ON_ONE_THREAD = ("run", "ablate", "audit", "tune", "reproduce", "report")

RUNS_FAILED = 1
BAD_INPUT = 2
INTERRUPTED = 130
_BROKEN_PIPE = 141


class RunsFailedError(Exception):
    """Ends a job whose failed runs have been listed."""


def main(argv: list[str] | None = None) -> int:
    if argv is None and sys.getfilesystemencoding() == "ascii" and os.getenv("PYTHONUTF8") != "1":
        # In an ASCII locale Python can neither read a name such as κ nor make a path of it.
        os.environ["PYTHONUTF8"] = "1"
        os.execv(sys.executable, [sys.executable, *sys.orig_argv[1:]])
    words = sys.argv[1:] if argv is None else argv
    usual_format = warnings.formatwarning
    warnings.formatwarning = _format_warning
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # A label may not fit the terminal's encoding.
            stream.reconfigure(errors="backslashreplace")
    try:
        with _interrupted_by_sigterm(), command(words):
            code = _dispatch(words)
        sys.stdout.flush()
    except (UsageError, ComponentError, RunsFailedError) as error:
        is_bad_input = not isinstance(error, RunsFailedError)
        if is_bad_input and os.environ.get("HYDRA_FULL_ERROR") == "1":
            traceback.print_exc()
        print("myco-lab:", " ".join(str(error).splitlines()), file=sys.stderr)
        return BAD_INPUT if is_bad_input else RUNS_FAILED
    except KeyboardInterrupt as interrupt:
        kept = [note for note in getattr(interrupt, "__notes__", ()) if " kept in " in note]
        advice = f". {kept[0]}; the same command goes on from there." if kept else ""
        print(f"myco-lab: interrupted{advice}", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # For Python's last flush.
        return _BROKEN_PIPE
    finally:
        warnings.formatwarning = usual_format
    return code


def _format_warning(
    message: Warning | str,
    category: type[Warning],
    filename: str,
    lineno: int,
    line: str | None = None,
) -> str:
    """Our own warnings explain themselves. One from NumPy means nothing without its place."""
    is_explained = category is UserWarning
    place = "" if is_explained else f" ({filename}, line {lineno})"
    return f"myco-lab: warning: {message}{place}\n"


@contextmanager
def _interrupted_by_sigterm() -> Iterator[None]:
    """A batch system's request to stop is treated as Ctrl-C."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    usual = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, usual)


def _dispatch(words: list[str]) -> int:
    if not words or words[0] in ("-h", "--help", "help"):
        print(_usage())
        return 0
    if words[0] == "--version":
        print("myco-lab", __version__)
        return 0
    if words[0] in ("-sc", "--shell-completion"):  # Hydra's scripts call it with no subcommand.
        words = ["run", *words]
    name, known = words[0], parsers()
    if name not in known:
        if "=" in name or name == "-m":
            raise UsageError(f"settings follow a command, as in: myco-lab run {' '.join(words)}")
        raise unknown("command", name, known)
    arguments = known[name].parse(words[1:])
    code: int = _module_of(name).main(arguments)
    return code


def _module_of(name: str) -> ModuleType:
    if name in _ON_ONE_THREAD:
        use_one_thread()
    path = "myco_lab.cli.import_results" if name == "import" else f"myco_lab.cli.{name}"
    if name != "report":
        return import_module(path)
    # Searching the libraries' many objects for garbage, now and at exit, takes a fifth of its time.
    gc.disable()
    try:
        module = import_module(path)
        gc.freeze()
    finally:
        gc.enable()
    return module


def _usage() -> str:
    commands = "\n".join(f"  {name:11}{parser.summary}" for name, parser in parsers().items())
    return (
        "usage: myco-lab COMMAND [ARGUMENTS]\n\n"
        "An ablation lab for the optimiser Mycelial Search.\n\n"
        f"commands:\n{commands}\n\n"
        "Each command has its own --help."
    )
