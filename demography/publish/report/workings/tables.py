"""The tables of a survey's workings: what makes each, and how it is headed."""

from collections.abc import Callable
from typing import NamedTuple

import pandas as pd

from demography.messages import msg, shown
from demography.publish.report.workings import ages, births, deaths
from demography.studies.survey.values import Case


class Worked(NamedTuple):
    """A table that each survey has if the step was taken; `sheet` names it in the workbook."""

    make: Callable[[Case], pd.DataFrame | None]
    sheet: str
    caption: str
    note: str = ""


_SUM = msg(
    "Under “All ages”, the rates are added over the years of age: this is total fertility for "
    "1,000 women."
)
_PER_WOMAN = msg("These rates are per woman, as the formula needs them: 0.2 is 200 per 1,000.")
TABLES = {
    "stable": Worked(ages.stable, msg("Stable population"), msg("The stable population")),
    "first-rate": Worked(
        births.first_rate, msg("Births under 15"), msg("The births of girls under 15")
    ),
    "pf": Worked(
        births.pf, msg("P-F ratios"), msg("From the observed rates to the ratios P/F"), _PER_WOMAN
    ),
    "rates": Worked(
        births.rates, msg("Adjusted fertility rates"), msg("Adjusted fertility rates"), _SUM
    ),
    "gompertz-fit": Worked(
        births.gompertz_fit, msg("Gompertz fit"), msg("The fit of the Gompertz model")
    ),
    "gompertz": Worked(
        births.gompertz,
        msg("Gompertz rates"),
        msg("Adjusted fertility rates from the Gompertz model"),
        _SUM,
    ),
    "deaths": Worked(
        deaths.deaths, msg("Adjusted deaths"), msg("From the observed deaths to the adjusted")
    ),
}

# In order, each column's heading, the factor to its unit, and its decimals.
_COLUMNS = {
    "Lx": (msg("Years lived, L"), 1, 4),
    "weight": (msg("Weight, w"), 1, 4),
    "product": ("L × w", 1, 4),
    "girls": (msg("Girls under 15"), 1, 0),
    "girls_rate": (msg("Girls’ rate (‰)"), 1000, 1),
    "women": (msg("Women"), 1, 0),
    "own_rate": (msg("Rate as given (‰)"), 1000, 1),
    "f": (msg("Observed rate, f"), 1, 4),
    "cumulated": (msg("Cumulated, C"), 1, 4),
    "observed_rate": (msg("Observed rate (‰)"), 1000, 1),
    "shifted_rate": (msg("Shifted rate (‰)"), 1000, 1),
    "fitted_rate": (msg("Model’s rate (‰)"), 1000, 1),
    **{name: (name, 1, 4) for name in "kabcFPYG"},
    "ratio": (msg("P/F"), 1, 3),
    "adjusted_rate": (msg("Adjusted rate (‰)"), 1000, 1),
    "women_after": (msg("Adjusted women"), 1, 0),
    "births_after": (msg("Adjusted births"), 1, 0),
    "people_before": (msg("Observed people"), 1, 0),
    "mx_before": (msg("Observed rate (‰)"), 1000, 2),
    "deaths_before": (msg("Observed deaths"), 1, 0),
    "given_q": (msg("Supplied q (‰)"), 1000, 1),
    "given_m": (msg("Supplied rate (‰)"), 1000, 2),
    "people_after": (msg("Adjusted people"), 1, 0),
    "mx_after": (msg("Adjusted rate (‰)"), 1000, 2),
    "deaths_after": (msg("Adjusted deaths"), 1, 0),
    "deaths_change": (msg("Change in deaths"), 1, 0),
}


def headed(rows: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, int]]:
    """A table in the reader's units and words, and the decimals of its columns."""
    columns, digits = {}, {}
    for key in filter(rows.__contains__, _COLUMNS):
        heading, scale, digits[shown(heading)] = _COLUMNS[key]
        columns[shown(heading)] = rows[key] if scale == 1 else scale * rows[key]
    return pd.DataFrame(columns), digits
