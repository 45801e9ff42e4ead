"""Imports a user's Python file by its path."""

import codecs
import hashlib
import sys
import traceback
from pathlib import Path
from types import ModuleType

from myco_lab.core.errors import UsageError

_PREFIX = "myco_user_"

_imported: dict[Path, tuple[bytes, ModuleType]] = {}


def import_file(path: str | Path) -> ModuleType:
    """The file as a module. It is executed again only when its contents have changed.

    Bytecode caches are bypassed: they miss an edit that keeps a file's size and second.
    """
    file = Path(path).expanduser().resolve()
    try:
        source = file.read_bytes()
    except OSError as error:
        raise UsageError(f"cannot read {path}: {error.strerror}") from None
    if file in _imported and _imported[file][0] == source:
        return _imported[file][1]

    # Named by path, so that two files of one name, or one named like a library, do not clash.
    module = ModuleType(f"{_PREFIX}{hashlib.sha256(bytes(file)).hexdigest()[:8]}_{file.stem}")
    module.__file__ = str(file)
    sys.modules[module.__name__] = module
    if str(file.parent) not in sys.path:
        sys.path.append(str(file.parent))  # It may import its neighbours.
    try:
        exec(compile(_decoded(source), file, "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        del sys.modules[module.__name__]
        cause = explain(error)
        raise UsageError(cause if file.name in cause else f"{file.name}: {cause}") from error
    _imported[file] = source, module
    return module


def _decoded(source: bytes) -> str | bytes:
    """Python reads every encoding that a file can declare but UTF-16, which PowerShell writes."""
    is_utf16 = source.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return source.decode("utf-16") if is_utf16 else source


def explain(error: BaseException) -> str:
    """An exception in one line, with the last place in a user's file that it passed."""
    cause = str(error) if isinstance(error, UsageError) else f"{type(error).__name__}: {error}"
    places = [
        (frame.f_code.co_filename, line)
        for frame, line in traceback.walk_tb(error.__traceback__)
        if str(frame.f_globals.get("__name__")).startswith(_PREFIX)
    ]
    if isinstance(error, SyntaxError) and error.filename:
        places.append((error.filename, error.lineno or 1))
        cause = f"SyntaxError: {error.msg}"
    place = f"{Path(places[-1][0]).name}, line {places[-1][1]}: " if places else ""
    return place + " ".join(cause.split())
