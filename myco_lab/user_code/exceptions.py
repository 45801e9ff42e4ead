"""Brings an exception back from a worker, with its type, words and attributes."""

import io
import pickle
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from myco_lab.user_code.handles import is_handle
from myco_lab.user_code.pickling import Pickler


class Courier(Exception):  # noqa: N818
    """Arrives as the exception that it carries, which pickle alone would break or reword."""

    def __reduce__(self) -> Any:
        (error,) = self.args
        words = f"{type(error).__name__}: {error}"
        for form in (error, _WithoutInit(error)):
            if pickled := _faithful_pickle(form, error, _dumps):
                return _arrive, (pickled, words)
        return RuntimeError, (words,)


def pickles_as_it_is(error: Exception) -> bool:
    return _faithful_pickle(error, error, pickle.dumps) is not None


def _arrive(pickled: bytes, words: str) -> Any:
    try:
        return pickle.loads(pickled)
    except Exception:  # Its class may be in a file that has been edited since the caller read it.
        return RuntimeError(words)


def _faithful_pickle(form: object, error: Exception, dumps: Callable[[Any], bytes]) -> bytes | None:
    with suppress(Exception):
        pickled = dumps(form)
        arrived = pickle.loads(pickled)
        arrived.__cause__ = None  # A pool puts the traceback there.
        if str(arrived) == str(error):
            return pickled
    return None


def _dumps(value: object) -> bytes:
    with io.BytesIO() as file:
        Pickler(file).dump(value)
        return file.getvalue()


def _can_pickle(value: object) -> bool:
    with suppress(Exception):
        return not is_handle(value) and bool(_dumps(value))
    return False


@dataclass
class _WithoutInit:
    error: Exception

    def __reduce__(self) -> Any:
        error = self.error
        attributes = {name: value for name, value in vars(error).items() if _can_pickle(value)}
        words = error.args if _can_pickle(error.args) else (str(error),)
        return _revive, (type(error), words, attributes)


def _revive(kind: type[Exception], words: tuple[Any, ...], attributes: dict[str, Any]) -> Exception:
    error = kind.__new__(kind)
    error.args = words
    vars(error).update(attributes)
    return error
