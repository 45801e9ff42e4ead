"""Finds and fingerprints the users' code that a result depends on.

Code in a file is known by the file's contents. Live code, which a notebook or a script has
defined and no other process can import, is known by its instructions and the values that it reads.
"""

import os
import sys
from collections.abc import Iterable
from dataclasses import dataclass, field
from operator import attrgetter
from pathlib import Path
from typing import Any, NamedTuple

from myco_lab.components.stacks import components_in
from myco_lab.core.errors import UsageError
from myco_lab.core.slots.registry import is_built_in, options, register
from myco_lab.problems.custom import CustomSuite
from myco_lab.store.records import digest
from myco_lab.user_code.hashing import Hasher
from myco_lab.user_code.imports import Fingerprints, fingerprints, warn_of_unfollowed
from myco_lab.user_code.loading import at_home, file_of_module, import_again, is_live
from myco_lab.user_code.ownership import file_of
from myco_lab.user_code.tracebacks import explain

# Registered classes that the caller made in a function, so that no import would bring them back.
made_by_caller: set[type] = set()


class Origin(NamedTuple):
    """Where a user's class or function is found. `name` is "" unless it is registered."""

    kind: str
    name: str
    module: str
    qualname: str
    file: str = ""

    @classmethod
    def of(cls, kind: str, name: str, made: type) -> "Origin":
        return cls(
            kind, name, made.__module__, made.__qualname__, file_of_module(made.__module__) or ""
        )

    def get(self) -> Any:
        if self.name:
            return options(self.kind)[self.name]
        return attrgetter(self.qualname)(sys.modules[self.module])

    def load(self, stale: type | None) -> None:
        """Imports the class, and registers it in place of `stale` if the import has not."""
        module = import_again(self.module, self.file)
        if self.name and options(self.kind).get(self.name) is stale:
            found = attrgetter(self.qualname)(module) if "<" not in self.qualname else stale
            if found not in (None, stale):
                register(self.kind, self.name)(found)


@dataclass(frozen=True)
class Code:
    """The users' code behind a variant or a suite. `live` holds each live object's hash.

    `declared` has the paths that `source_files()` gave, which may lead through links.
    """

    files: Fingerprints = field(default_factory=dict)
    imports: list[Origin] = field(default_factory=list)
    live: dict[Origin, str] = field(default_factory=dict)
    declared: list[Path] = field(default_factory=list)

    @property
    def digest(self) -> str:
        """One hash, wherever the files are kept; "" for no code."""
        hashes = sorted([*self.files.values(), *self.live.values()])
        return digest(hashes) if hashes else ""


def code_of(options_in_use: Iterable[tuple[str, Any]]) -> Code:
    """For instances of options, each with its kind."""
    files: list[Path] = []
    declared: list[Path] = []
    imports, live = [], []
    for kind, instance in options_in_use:
        for member in components_in(instance):
            declared += declared_files(member)
            if isinstance(member, CustomSuite):
                module = member.module()
                if is_live(module.__name__):
                    live += [Origin(kind, "", module.__name__, name) for name in member.names()]
                else:
                    imports.append(Origin(kind, "", module.__name__, "", file_of(module) or ""))
            cls = type(member)
            if is_built_in(cls):
                continue
            name = next((name for name, known in options(kind).items() if known is cls), "")
            origin = Origin.of(kind, name, cls)
            if cls in made_by_caller or is_live(cls.__module__):
                live.append(origin._replace(file=""))
            elif origin.file:
                imports.append(origin)
                files.append(Path(origin.file))
    hashes = {}
    for origin in live:
        hasher = Hasher()
        hashes[origin] = hasher.digest(origin.get()).hex()
        files += hasher.files
    found = fingerprints([*declared, *files])
    warn_of_unfollowed(found)
    return Code(found, imports, hashes, declared)


def declared_files(instance: Any) -> list[Path]:
    """What an option's `source_files()` lists."""
    if not hasattr(instance, "source_files"):
        return []
    try:
        with at_home(type(instance)):
            listed = instance.source_files()
            paths = [listed] if isinstance(listed, str | os.PathLike) else listed
            return [Path(path).expanduser().absolute() for path in paths]
    except UsageError:
        raise
    except Exception as error:
        raise UsageError(
            f"{type(instance).__name__}.source_files() must return paths: {explain(error)}"
        ) from error
