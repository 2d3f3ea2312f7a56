"""The general rules on tables of population by area, sex and age, as a user gives them."""

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from demography.ages.schedules import SEXES, Array
from demography.checks.plausible import (
    OPEN,
    SMALL,
    Span,
    age_doubts,
    heaping,
    label,
    sex_doubts,
)
from demography.checks.record import Record
from demography.messages import msg
from demography.reading.finding import Table

APART = 0.001  # the least gap between the areas and the nation that is remarked on
COHORT_GROWTH = 0.02  # and the least growth of a cohort in a closed population


def regrouped(ages: Any, counts: Array, bounds: Any) -> dict[Span, Array]:
    """Counts (age last) between those of `bounds` that are also lower bounds in `ages`."""
    kept = np.intersect1d(ages, bounds).astype(int).tolist()
    sums = np.add.reduceat(counts, np.searchsorted(ages, kept), axis=-1) if kept else counts[:0]
    return dict(zip(pairwise([*kept, OPEN]), np.moveaxis(sums, -1, 0), strict=False))


class Population:
    """A table that has been read, as an array for each area, with the way back to its cells."""

    def __init__(self, table: Table, year: int | None = None) -> None:
        self.table, self.year = table, year
        frame = table.frame
        self._age, self._sex = frame["age"].to_numpy(int), frame["sex"].to_numpy(str)
        self._rows = frame.groupby("area", sort=False).indices
        people = frame["population"].to_numpy(float)
        self.areas: dict[str, tuple[Array, Array]] = {}  # lower bounds; counts by sex and age
        for area in pd.unique(frame["area"]):
            rows = self._rows[area]
            sides = [rows[self._sex[rows] == sex] for sex in SEXES]
            bounds = [self._age[side] for side in sides if len(side)]
            ages = np.intersect1d(bounds[0], bounds[-1])
            groups = [
                np.maximum(np.searchsorted(ages, self._age[s], "right") - 1, 0) for s in sides
            ]
            sums = [
                np.bincount(g, people[s], len(ages)) for g, s in zip(groups, sides, strict=True)
            ]
            self.areas[str(area)] = ages, np.array(sums, dtype=float)
        self.both_sexes = {*SEXES} <= {*self._sex}

    @cached_property
    def whole(self) -> tuple[Array, Array]:
        """All its areas together, in the groups that they share."""
        shared = sorted(set.intersection(*({*ages.tolist()} for ages, _ in self.areas.values())))
        parts = [list(regrouped(*area, shared).values()) for area in self.areas.values()]
        return np.array(shared), np.sum(parts, axis=0).T

    def record(
        self, *what: str, area: str, ages: Span = (0, OPEN), sex: str | None = None, **figures: Any
    ) -> Record:
        """A finding (level, rule, check, message) at the first cell that it concerns."""
        rows = self._rows.get(area, np.array([], int))
        rows = rows[(self._age[rows] >= ages[0]) & ((self._sex[rows] == sex) | (sex is None))]
        place = self.table.place(self.table.frame.index[rows[0]], "population") if len(rows) else ""
        level, rule, check, message = what
        where = str(self.table.path), place, area, self.year, sex, label(ages)
        return Record(level, rule, check, message, *where, **figures)


def structure(people: Population) -> Iterator[Record]:
    """Implausible age structures and sex ratios, area by area."""
    for area, (ages, counts) in people.areas.items():
        groups = regrouped(ages, counts, np.append(np.arange(0, 125, 5), ages[-1]))
        groups[0, OPEN] = counts.sum(axis=1)
        male, female = ({span: float(n[sex]) for span, n in groups.items()} for sex in (0, 1))
        doubts = [*age_doubts({span: male[span] + female[span] for span in groups})]
        doubts += sex_doubts(male, female) if people.both_sexes else []
        widths = np.diff(ages, append=OPEN)
        doubts += heaping(dict(zip(ages[widths == 1], counts.sum(0)[widths == 1], strict=True)))
        for check, span, value, expected, proof in doubts:
            rule = "sexes" if check == "sex_ratio" else "ages"
            figures: dict[str, Any] = {
                "value": value,
                "expected": expected,
                "size": value / expected - 1,
            }
            yield people.record("doubt", rule, check, proof, area=area, ages=span, **figures)


def against_nation(areas: Population, nation: Population) -> Iterator[Record]:
    """Areas that do not add up to the nation, in all or else age by age."""
    shared = np.intersect1d(areas.whole[0], nation.whole[0])
    parts, whole = (np.array([*regrouped(*p.whole, shared).values()]) for p in (areas, nation))
    found, wanted, name = parts.sum(), whole.sum(), nation.table.path.name
    misplaced = np.abs(parts - whole).sum() / wanted
    rounding = len(areas.areas) ** 0.5 * parts.size / wanted
    if abs(found / wanted - 1) > max(APART, rounding):
        text = msg(
            "The areas add up to {found:,.0f}, but {name} has {wanted:,.0f}.", found, name, wanted
        )
        figures = {"value": found, "expected": wanted, "size": found / wanted - 1}
        yield areas.record("conflict", "areas", "areas_total", text, area="total", **figures)
    elif misplaced > max(APART, rounding):
        text = msg(
            "Age by age and sex by sex, the areas differ from {name} by {misplaced:.1%}.",
            name,
            misplaced,
        )
        figures = {"value": misplaced, "expected": 0, "size": misplaced}
        yield areas.record("conflict", "areas", "areas_ages", text, area="total", **figures)


def cohorts(first: Population, later: Population) -> Iterator[Record]:
    """Cohorts that grow between two tables of a population that is taken to be closed."""
    years = (later.year or 0) - (first.year or 0)
    for area, (ages, counts) in later.areas.items():
        if area != "total" and area not in first.areas:
            continue
        young, before = first.whole if area == "total" else first.areas[area]
        shared = np.intersect1d(young + years, ages)
        if len(shared) > 30:
            shared = shared[::5]
        now = regrouped(ages, counts, shared)
        for span, then in regrouped(young + years, before, shared).items():
            was, has = float(then.sum()), float(now[span].sum())
            if was >= SMALL and has > was * (1 + COHORT_GROWTH):
                earlier = label((span[0] - years, OPEN if span[1] == OPEN else span[1] - years))
                text = msg(
                    "The {was:,.0f} aged {earlier} in {year} become {has:,.0f} aged {ages} in "
                    "{later}, and the calibration allows no migration.",
                    was,
                    earlier or "0+",
                    first.year,
                    has,
                    label(span),
                    later.year,
                )
                figures: dict[str, Any] = {"value": has, "expected": was, "size": has / was - 1}
                yield later.record(
                    "doubt", "cohort", "cohort", text, area=area, ages=span, **figures
                )
