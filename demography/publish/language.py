"""The language of a chapter, and numbers and lists as its sentences write them."""

import math
from collections.abc import Iterable

from babel.lists import format_list

from demography.errors import InputError, check_choice
from demography.messages import LOCALES, get_language, localise, msg, use_language


def set_language(language: str) -> None:
    """Write later numbers, figures and tables in English (``"en"``) or French (``"fr"``).

    Examples
    --------
    >>> set_language("fr")
    >>> number(2.5, 1)
    '2,5'
    >>> set_language("en")
    """
    check_choice(msg("language"), language, LOCALES)
    use_language(language)


def _finite(value: float) -> float:
    if not math.isfinite(value):
        raise InputError(
            msg("A sentence would quote {value}.", value), msg("Check how the number is computed.")
        )
    return value


def number(value: float, digits: int = 0, *, sign: bool = False) -> str:
    """A number for a sentence, with its thousands grouped.

    Parameters
    ----------
    value
        A finite number.
    digits
        Decimals to keep; -3 rounds to the nearest thousand.
    sign
        Whether a positive number carries its sign.

    Examples
    --------
    >>> number(575660.4), number(575660.4, -3), number(2.56, 1, sign=True)
    ('575,660', '576,000', '+2.6')
    """
    spec = f"{'+' if sign else ''},.{max(digits, 0)}f"
    return localise(round(_finite(value), digits) if digits < 0 else _finite(value), spec)


def percent(proportion: float, digits: int = 1, *, sign: bool = False) -> str:
    """A proportion as a percentage for a sentence.

    Examples
    --------
    >>> percent(0.279), percent(0.0031, 2, sign=True)
    ('27.9%', '+0.31%')
    """
    return localise(_finite(proportion), f"{'+' if sign else ''},.{digits}%")


def listing(items: Iterable[object]) -> str:
    """Several things joined for a sentence.

    Examples
    --------
    >>> listing(["North", "East", "West"])
    'North, East and West'
    """
    return format_list([str(item) for item in items], locale=LOCALES[get_language()])
