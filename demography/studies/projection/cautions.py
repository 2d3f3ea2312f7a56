"""What a reader is told of the intervals: their spreads, their record and their limits."""

from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from demography import resources
from demography.ages.schedules import Array
from demography.messages import Message, joined, msg
from demography.projection.outcome import Outcome
from demography.projection.spreads import SMALLEST, indices, measured, migration_level, shipped
from demography.studies.projection.doubt import PARTS, spread_rows
from demography.studies.projection.settings import Uncertainty

_CONTINENTS = ("Africa", "Asia, Oceania", "Europe, N. America", "Latin America")
_BROAD = ("population_0_14", "population_15_64", "population_65_plus")
_LITTLE_MIGRATION = 0.0002  # a yearly rate


def _in_words(outcome: Outcome, given: Uncertainty) -> Mapping[Message, str]:
    """Each spread as a reader is given it, with its source. A trend is within its drift."""
    rows, found = spread_rows(outcome, given), {}
    for key, (x, source) in rows.items():
        if words := {
            "base_count": msg("base population {x:.1%}", x),
            "base_children": msg("infants in the base {x:.0%}", x),
            "base_old": msg("old people in the base {x:.0%}", x),
            "base_tfr": msg("starting fertility {x:.1%}", x),
            "base_e0": msg("starting life expectancy {x:.1f} years", x),
            "tfr": msg("drift of fertility in ten years {x:.1%}", x),
            "e0": msg("drift of life expectancy in ten years {x:.1f} years", x),
            "migration": msg("yearly net migration {x:.1f} per 1,000", 1000 * x),
            "area_share": msg("drift of an area's share in ten years {x:.1%}", x),
            "urban_share": msg("drift of the odds of living in a town in ten years {x:.1%}", x),
            "area_correlation": msg("correlation between areas {x:.2f}", x),
        }.get(key):
            found[words + msg(" (trend included)") if f"{key}_trend" in rows else words] = source
    return found


def _by_source(spreads: Collection[tuple[str, str]]) -> Iterator[str]:
    for source, say in {
        "stated": msg("Spreads that the study states"),
        "measured": msg("Spreads measured on past forecasts, at this study's levels"),
        "judgement": msg("Spreads that rest on judgement"),
    }.items():
        if named := [words for words, its in spreads if its == source]:
            yield msg("{kind}: {spreads}.", say, joined(", ", named))


def interval_notes(scenarios: Mapping[str, tuple[Outcome, Uncertainty]]) -> dict[str, list[str]]:
    """Each scenario's spreads and record. The spreads that all share are listed apart."""
    spreads = {name: _in_words(*each).items() for name, each in scenarios.items()}
    shared = [x for x in next(iter(spreads.values())) if all(x in its for its in spreads.values())]
    return {
        name: [
            *_by_source(shared),
            *_by_source([x for x in spreads[name] if x not in shared]),
            *_replaced(*each),
            *coverage(*each),
        ]
        for name, each in scenarios.items()
    }


def _replaced(outcome: Outcome, given: Uncertainty) -> Iterator[str]:
    """What the stated spreads have taken away."""
    rows, stated = spread_rows(outcome, given), given.model_fields_set
    if any(getattr(given, key) for key in stated & PARTS.keys()):
        text = msg("A stated spread replaces the measured one and its long tails.")
        if any(getattr(given, key) for key in stated & {"tfr", "e0"}):
            text += msg(" A stated drift has no error of trend, and so widens more slowly.")
        yield text
    if lost := [key for key in PARTS if key not in rows and given.base_count]:
        usual = measured(indices(outcome.indicators), shipped(), given.data_quality)
        yield msg(
            "Stating base_count removes the base's errors by age, which narrows the intervals of "
            "children and the old. To keep them, add a line each to [uncertainty]: {keys}",
            # As they are typed, with a decimal point in any language.
            "; ".join(f"{key} = {getattr(usual, key):.2g}" for key in lost),
        )


@cache
def _figures(series: str) -> pd.DataFrame:
    table = resources.constants("spreads_coverage").query("spreads == 'measured'")
    return table[table.series == series].set_index(["group", "quantity"])


def _record(series: str, group: str = "All") -> dict[Hashable, Any]:
    return dict(_figures(series).to_dict("index")[group, "population"])


def _among_continents(*quantities: str) -> tuple[float, float]:
    held = [_figures("un").in_80[place, name] for place in _CONTINENTS for name in quantities]
    return min(held), max(held)


def track_record(years: int) -> str:
    """How the default intervals have fared, for a projection of so many years."""
    near, far = _record("un"), _record("rule")
    text = msg(
        "With the default spreads, on the United Nations' past forecasts for {countries} countries "
        "and up to {years} years ahead, the 80% interval held the total population in {held:.0%} "
        "of cases and the 95% interval in {wider:.0%}.",
        *(near[key] for key in ("countries", "years", "in_80", "in_95")),
    ) + msg(
        " By continent, the 80% interval held it in {a:.0%} to {b:.0%}, and a broad age group "
        "(0–14, 15–64, 65+) in {c:.0%} to {d:.0%}.",
        *_among_continents("population"),
        *_among_continents(*_BROAD),
    )
    if years > near["years"]:
        text += msg(
            " Further ahead, to {years} years, the only test is on forecasts made by a simple "
            "rule, where the two intervals held the total in {held:.0%} and {wider:.0%}.",
            *(far[key] for key in ("years", "in_80", "in_95")),
        )
    if years > far["years"]:
        text += msg(" Beyond that they are untested.")
    return text + msg(
        " The intervals of other ages, target groups, needs, births and deaths are untested."
    )


def coverage(outcome: Outcome, given: Uncertainty) -> Iterator[str]:
    """What has been measured of a scenario's intervals, and then what has not."""
    own = given.model_fields_set & PARTS.keys() or given.start_year or given.data_quality != "usual"
    people, simple = outcome.indicators["population"][-1], _record("simple", "2005 to 2020")
    yield track_record(len(people) - 1)
    if own:
        yield msg(
            "This study has its own settings of uncertainty, so that record does not "
            "apply to its intervals, whose coverage has not been measured."
        )
    if not own and migration_level(outcome.indicators) < _LITTLE_MIGRATION:
        yield msg(
            "This projection has little or no net migration. With none, and with model life "
            "tables, the past forecasts' 80% interval held the total in only {held:.0%} of cases "
            "after {years} years.",
            simple["in_80"],
            simple["years"],
        )
    if not own and people[0] < SMALLEST:
        yield msg("The test had hardly any population under a million, as this one is.")
    if outcome.plan.areas or outcome.plan.urban:
        yield msg(
            "For parts of the territory, the spreads are judgement and the intervals are untested."
        )


def breakdown(found: Mapping[str, Array], years: Sequence[int]) -> Iterator[str]:
    """Where the total's intervals, by year and quantile, cease to be of use."""
    low, _, middle, _, high = found["population"].T
    if (wide := high > 10 * low).any():
        yield msg(
            "By {year}, the upper end of the total's 95% interval is over ten times the lower, "
            "which is too wide to plan on.",
            years[wide.argmax()],
        )
    if (emptied := low < middle[0] / 20).any():
        yield msg(
            "Some draws all but empty the territory: by {year}, at least one in forty has under a "
            "twentieth of the base population. The interval of a ratio or a rate leaves out the "
            "draws in which it is undefined.",
            years[emptied.argmax()],
        )
    known = np.isfinite([each[:, 0] for each in found.values()])
    if (stops := (known[:, :-1] & ~known[:, 1:]).any(axis=0)).any():
        yield msg(
            "Some ratios or rates have no interval from {year}, wherever they are "
            "undefined in over a twentieth of the draws.",
            years[int(stops.argmax()) + 1],
        )
