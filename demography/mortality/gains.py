"""A path of life expectancy from a rule of gains."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from demography.ages.schedules import number, whole_number
from demography.errors import InputError, check_choice
from demography.messages import msg


def _double_logistic(e0: float) -> float:
    d1, d2, d3, d4, k, z = 15.77, 40.97, 0.21, 19.82, 2.93, 0.40
    rise = k / (1 + 81 ** (-(e0 - d1 - d2 / 2) / d2))
    return rise + (z - k) / (1 + 81 ** (-(e0 - d1 - d2 - d3 - d4 / 2) / d4))


def life_expectancy_path(
    e0: float, *, base_year: int, end_year: int, gains: float | Mapping[float, float] | str
) -> pd.Series:
    """Life expectancy at birth in each year, when its gain depends on the level reached.

    Each year adds a fifth of the five-year gain at the level of the year before.

    Parameters
    ----------
    e0
        Life expectancy in `base_year`.
    base_year, end_year
        The first and last year of the path.
    gains
        Years gained **in five years**. A number holds throughout. ``{level: gain}`` gives the gain
        from each level up to the next, the first also holding below its level. With
        ``"double-logistic"`` the gain is 2.3 years at 50 and 60, 1.2 at 70 and 0.5 at 80.

    References
    ----------
    Raftery, Chunn, Gerland and Ševčíková (2013), *Demography* 50(3), for the double logistic, with
    prior means read from the R package bayesLife. It is not one of the United Nations' own paces.

    Examples
    --------
    >>> life_expectancy_path(59, base_year=2020, end_year=2024, gains={0: 2.5, 60: 1.25}).tolist()
    [59.0, 59.5, 60.0, 60.25, 60.5]
    """
    base_year, end_year = whole_number(base_year, "base_year"), whole_number(end_year, "end_year")
    if not 10 <= (e0 := number(e0, "e0")) <= 100:
        raise InputError(
            msg("A life expectancy of {e0:g} is not credible.", e0), msg("Give it in years.")
        )
    if end_year < base_year:
        raise InputError(
            msg("The path ends before it starts."), msg("Put end_year after base_year.")
        )
    if isinstance(gains, str) and not gains[:1].isdigit():
        check_choice(msg("rule of gains"), gains, ["double-logistic"])
        gain = _double_logistic
    else:
        pairs = gains.items() if isinstance(gains, Mapping | pd.Series) else [(0, gains)]
        steps = sorted((number(at, "gains"), number(step, "gains")) for at, step in pairs)
        if not steps or not all(0 <= level <= 100 and abs(step) <= 10 for level, step in steps):
            raise InputError(
                msg("The rule of gains is not credible."),
                msg(
                    "Give the years gained in five years, at most 10, by level of life expectancy."
                ),
            )

        def gain(e0: float) -> float:
            reached = [step for level, step in steps if e0 >= level - 1e-9]
            return reached[-1] if reached else steps[0][1]

    path = [float(e0)]
    for _ in range(base_year, end_year):
        path.append(path[-1] + gain(path[-1]) / 5)
    return pd.Series(path, pd.Index(np.arange(base_year, end_year + 1), name="year"), name="e0")
