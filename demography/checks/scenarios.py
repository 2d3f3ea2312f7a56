"""Scenarios that part too soon, or not at all."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from demography.checks.assumptions import KEYS, WORDS, as_assumed
from demography.checks.finding import Finding, doubt
from demography.checks.keys import Keys
from demography.messages import Name, msg
from demography.studies.projection.result import (
    CENTRAL,
    ProjectionResult,
    main_scenario,
    outcomes_of,
)

# The most that scenarios differ in the base year. The United Nations' variants part by a quarter
# of a child in their first period.
_APART = {"tfr": 0.3, "e0_male": 2, "e0_female": 2, "urban_share": 0.02}
_RANKS = ("low", "bas", "basse", "faible"), CENTRAL, ("high", "haut", "haute", "fort", "forte")


def scenario_doubts(result: ProjectionResult, keys: Keys) -> Iterator[Finding]:
    """Each scenario against the main one in the base year, and against the others at the end."""
    yield from _at_the_start(result, keys)
    yield from _alike(result, keys)
    yield from _out_of_order(result, keys)


def _at_the_start(result: ProjectionResult, keys: Keys) -> Iterator[Finding]:
    outcomes, year = outcomes_of(result), result.years[0]
    main = main_scenario(result)
    for name, outcome in outcomes.items():
        rows = [outcomes[main].areas.index(area) for area in outcome.areas]
        for indicator, most in _APART.items():
            own = as_assumed(outcome, indicator)[:, 0]
            other = as_assumed(outcomes[main], indicator)[rows, 0]
            if not (apart := np.flatnonzero(np.abs(own - other) > most + 1e-9)).size:
                continue
            row = apart[-1]  # the total, if it is among them
            area = outcome.areas[row]
            text = msg(
                "Already in {year}, {quantity}{where} is {value:.3g} in the scenario {name} and "
                "{other:.3g} in {main}. A scenario's schedule replaces the whole of the study's: "
                "give it the base year's value too.",
                year,
                WORDS[indicator],
                "" if area == "total" else msg(" in {area}", Name(area)),
                own[row],
                Name(name),
                other[row],
                Name(main),
            )
            found = doubt("scenario_start", text, own[row], other[row])
            stated = [keys.find(each, area, *KEYS[indicator]) for each in (name, main)]
            key = next((key for key in stated if key[0] == "scenarios"), ("scenarios", name))
            yield keys.place(found._replace(area=area, year=year, other=main), key)


def _out_of_order(result: ProjectionResult, keys: Keys) -> Iterator[Finding]:
    """Scenarios that are named low, medium or high, and do not end in that order."""
    ranked = [name for names in _RANKS for name in result.scenarios if name.lower() in names]
    ends = {name: result.population(scenario=name).iloc[-1] for name in ranked}
    for lower, higher in pairwise(ranked):
        if ends[lower] > 1.001 * ends[higher] and not any(
            {lower.lower(), higher.lower()} <= {*n} for n in _RANKS
        ):
            text = msg(
                "The scenario {lower} ends with more people than {higher}: {more:,.0f} against "
                "{fewer:,.0f}. Check their values and their names.",
                Name(lower),
                Name(higher),
                ends[lower],
                ends[higher],
            )
            found = doubt("scenario_order", text, ends[lower], ends[higher])
            yield keys.place(found._replace(other=higher), ("scenarios", lower))


def _alike(result: ProjectionResult, keys: Keys) -> Iterator[Finding]:
    seen: dict[tuple[object, ...], str] = {}
    for name, outcome in outcomes_of(result).items():
        towns = None if outcome.urban is None else outcome.urban.sum(axis=(2, 3)).round(3).tobytes()
        people = outcome.indicators["population"].round(3).tobytes()
        ends = people, towns, outcome.population[:, -1].round(3).tobytes()
        first = seen.setdefault((*ends, result.study.scenarios[name].uncertainty), name)
        if first != name:
            text = msg(
                "The scenario {name} gives the same result as {first}. Give it what it changes, "
                "or remove it.",
                Name(name),
                Name(first),
            )
            found = Finding("doubt", "scenarios_alike", text, other=first)
            yield keys.place(found, ("scenarios", name))
