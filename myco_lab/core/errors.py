"""The errors that users see."""

from collections.abc import Iterable
from difflib import get_close_matches


class UsageError(ValueError):
    """Raised for bad input. It is a `ValueError`, whose message is one line that names the cause.

    Examples:
        >>> import myco_lab
        >>> try:
        ...     myco_lab.configure("kappa", "linaer")
        ... except myco_lab.UsageError as error:
        ...     print(error)
        unknown kappa "linaer". Did you mean "linear"? ...
    """


class ComponentError(RuntimeError):
    """Raised when a component breaks its slot's contract, as by returning the wrong shape or NaN.

    It is a `RuntimeError`, whose message names the component.

    Examples:
        >>> import myco_lab
        >>> def one_row(colony, rng):
        ...     return colony.velocities[0]
        >>> try:
        ...     myco_lab.minimize(lambda x: x @ x, [(-5, 5)] * 2, kick=one_row)
        ... except myco_lab.ComponentError as error:
        ...     print(error)
        kick "one_row" returned velocities of shape (2,); expected shape (30, 2)
    """


class BreachError(ComponentError):
    """Completes the sentence 'the component ...', for the guard to put the name before it."""


def unknown(what: str, name: object, choices: Iterable[str], see: str = "") -> UsageError:
    """The error for a name that is not among the choices."""
    valid = list(choices)
    message = f'unknown {what} "{name}".'
    if closest := get_close_matches(str(name), valid, n=1):
        message += f' Did you mean "{closest[0]}"?'
    message += f" Choices: {', '.join(valid)}." if valid else " There are none."
    return UsageError(f"{message} See: {see}" if see else message)
