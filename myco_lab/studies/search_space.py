"""The settings that tuning may vary, and how Optuna draws them."""

from collections.abc import Mapping, Sequence
from typing import Any

from myco_lab.config.overrides import Interval
from myco_lab.config.recipes import settings_of
from myco_lab.config.settings import Job, Setting, head_of, is_of_variant, parameter_key
from myco_lab.config.variants import Variant
from myco_lab.core.errors import UsageError, unknown
from myco_lab.core.slots.parameters import Parameter, convert, parameters_of
from myco_lab.core.slots.registry import lookup, option_name, resolve_parameters

Values = Interval | Sequence[Any]


def is_searchable(key: str) -> bool:
    return is_of_variant(key) and key != "algorithm"


def is_part_key(key: str) -> bool:
    """Whether it is a parameter of a stack's part, as kick.levy.scale is."""
    return key.count(".") > 1


class SearchSpace:
    """Ranges of settings around a starting variant, which gives all the other settings."""

    def __init__(self, ranges: Mapping[str, Values], start: Variant) -> None:
        self._start, self._slots = settings_of(start), start.slots
        algorithm = start.algorithm.name
        self._own = {
            parameter_key("algorithm", algorithm, name): parameter
            for name, parameter in parameters_of(lookup("algorithm", algorithm)).items()
        }
        for key in ranges:
            if key not in self._own and head_of(key) not in self._slots:
                raise unknown(f"setting of {algorithm}", key, [*self._slots, *self._own])
        self._start |= {key: self._start_of_part(key) for key in ranges if is_part_key(key)}
        self._ranges: dict[str, Values] = {}
        self._whole: set[str] = set()
        # Options first: they decide which parameters there are.
        for key in sorted(ranges, key=lambda key: (key not in self._slots, key)):
            self._ranges[key] = self._checked(key, ranges[key])

    def draw(self, trial: Any) -> dict[str, Any]:
        """One trial's settings. A parameter is drawn only if the trial's option has it."""
        drawn: dict[str, Any] = {}
        for key, values in self._ranges.items():
            slot, dot, name = key.partition(".")
            name = "parts" if is_part_key(key) else name
            if dot and name not in parameters_of(lookup(slot, (self._start | drawn)[slot])):
                continue
            if not isinstance(values, Interval):
                if _are_numbers(values):
                    index = trial.suggest_int(key, 0, len(values) - 1)
                else:
                    index = trial.suggest_categorical(key, range(len(values)))
                drawn[key] = values[index]
            elif key in self._whole:
                drawn[key] = trial.suggest_int(key, values.low, values.high, log=values.log)
            else:
                number = trial.suggest_float(key, values.low, values.high, log=values.log)
                # More digits would mean nothing, and a preset should be readable.
                digits = 3 if values.high - values.low > abs(number) / 10 else 12
                rounded = float(f"{number:.{digits}g}")
                drawn[key] = min(max(rounded, values.low), values.high)
        return drawn

    def settings(self, drawn: Mapping[str, object]) -> dict[str, Any]:
        """What was drawn, with the parameters of a stack's parts put into its list."""
        settings: dict[str, Any] = {k: v for k, v in drawn.items() if not is_part_key(k)}
        for key in filter(is_part_key, drawn):
            slot, option, name = _split(key)
            settings[f"{slot}.parts"] = [
                part | {name: drawn[key]} if part["name"] == option else part
                for part in _parts(self._start | settings, slot)
            ]
        return settings

    def start_point(self) -> dict[str, Any]:
        """The starting variant as Optuna's parameters, as far as it lies in the ranges."""
        point: dict[str, Any] = {}
        for key, values in self._ranges.items():
            value = self._start.get(key)
            if not isinstance(values, Interval):
                point |= {key: values.index(value)} if value in values else {}
            elif isinstance(value, int | float) and values.low <= value <= values.high:
                point[key] = value
        return point

    def widest(self, job: Job) -> list[Job]:
        """The job with each option in play, so that a fixed parameter of any is accepted."""
        return [
            job | {slot: Setting(option)}
            for slot, options in self._ranges.items()
            if slot in self._slots and not isinstance(options, Interval)
            for option in options
        ]

    def _start_of_part(self, key: str) -> Any:
        slot, option, name = _split(key)
        parts = {part["name"]: part for part in _parts(self._start, slot)}
        if option not in parts:
            raise unknown(f"part of the start's {slot}", option, parts)
        return (resolve_parameters(slot, option, {}) | parts[option]).get(name)

    def _checked(self, key: str, values: Values) -> Values:
        if key in self._slots:
            if isinstance(values, Interval):
                raise UsageError(f"{key} takes options, as in {key}=a,b, and not an interval")
            return list(dict.fromkeys(option_name(key, value) for value in values))
        given = (values.low, values.high) if isinstance(values, Interval) else values
        for parameter in self._parameters(key):
            converted = [convert(key, value, parameter.annotation) for value in given]
        if not isinstance(values, Interval):
            return sorted(set(converted)) if _are_numbers(converted) else converted
        low, high = converted
        if not _are_numbers(converted) or low >= high or (values.log and low <= 0):
            raise UsageError(
                f"{key} needs an interval from a lower number to a higher one, above 0 if it is log"
            )
        if isinstance(low, int) and isinstance(high, int):
            self._whole.add(key)
        return Interval(low, high, values.log)

    def _parameters(self, key: str) -> list[Parameter]:
        """The parameter as each of the options in play declares it."""
        if key in self._own:
            return [self._own[key]]
        slot, _, name = key.partition(".")
        names: Any = self._ranges.get(slot, [self._start[slot]])
        if is_part_key(key):
            _, *names, name = _split(key)
        declared = [parameters_of(lookup(slot, option)) for option in names]
        if not any(name in parameters for parameters in declared):
            valid = dict.fromkeys(known for parameters in declared for known in parameters)
            what = f"{slot}={','.join(names)} parameter"
            raise unknown(what, name, valid, see=f"myco-lab list {slot}")
        return [parameters[name] for parameters in declared if name in parameters]


def _split(key: str) -> tuple[str, str, str]:
    slot, *option, name = key.split(".")
    return slot, ".".join(option), name


def _parts(settings: Mapping[str, Any], slot: str) -> list[dict[str, Any]]:
    listed = settings.get(f"{slot}.parts", [])
    return [{"name": part} if isinstance(part, str) else dict(part) for part in listed]


def _are_numbers(values: Sequence[Any]) -> bool:
    return all(type(value) in (int, float) for value in values)
