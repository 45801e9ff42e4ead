"""Presets: named sets of settings, kept as YAML files."""

from functools import cache
from pathlib import Path
from typing import Any

import yaml

from myco_lab.core.errors import unknown

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries conf/ inside the package; a checkout has it at the top.
CONF = _PACKAGE / "conf" if (_PACKAGE / "conf").is_dir() else _PACKAGE.parent / "conf"

DEFAULT_PRESET = "paper"


def preset_names() -> list[str]:
    return sorted(path.stem for path in (CONF / "preset").glob("*.yaml"))


@cache
def read_preset(name: str) -> dict[str, Any]:
    """A preset's settings, keyed as on the command line."""
    if name not in preset_names():
        raise unknown("preset", name, preset_names(), see="myco-lab list preset")
    return yaml.safe_load((CONF / "preset" / f"{name}.yaml").read_text("utf-8")) or {}
