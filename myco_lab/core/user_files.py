"""Imports a user's Python file by its path."""

import codecs
import hashlib
import sys
import traceback
from pathlib import Path
from types import ModuleType

from myco_lab.core.errors import UsageError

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
    module = ModuleType(f"myco_user_{hashlib.sha256(bytes(file)).hexdigest()[:8]}_{file.stem}")
    module.__file__ = str(file)
    sys.modules[module.__name__] = module
    if str(file.parent) not in sys.path:
        sys.path.append(str(file.parent))  # It may import its neighbours.
    try:
        exec(compile(_decoded(source), file, "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        del sys.modules[module.__name__]
        raise UsageError(_explain(error, path, file)) from error
    _imported[file] = source, module
    return module


def _decoded(source: bytes) -> str | bytes:
    """Python reads every encoding that a file can declare but UTF-16, which PowerShell writes."""
    is_utf16 = source.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return source.decode("utf-16") if is_utf16 else source


def _explain(error: BaseException, shown: str | Path, file: Path) -> str:
    frames = traceback.extract_tb(error.__traceback__)
    line = next((f.lineno for f in reversed(frames) if f.filename == str(file)), None)
    cause = str(error) if isinstance(error, UsageError) else f"{type(error).__name__}: {error}"
    if isinstance(error, SyntaxError) and line is None:
        line, cause = error.lineno, f"SyntaxError: {error.msg}"
    place = f"{shown}, line {line}" if line else str(shown)
    return f"{place}: {' '.join(cause.split())}"
