"""The general rules on tables of population by area, sex and age, as a user gives them."""

import re
import unicodedata
from collections.abc import Collection, Iterator
from functools import cached_property
from itertools import pairwise

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from demography.ages.schedules import SEXES, Array
from demography.checks.finding import OPEN, Finding, Span, doubt, label, span
from demography.checks.plausible import SMALL, accuracy, age_doubts, heaping, sex_doubts, very_old
from demography.messages import joined, msg
from demography.reading.finding import Table

APART = 0.001  # the least gap between the areas and the nation that is remarked on
COHORT_GROWTH = 0.02  # and the least growth of a cohort in a closed population


def regrouped(ages: Array, counts: Array, bounds: ArrayLike) -> dict[Span, Array]:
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

    def locate(self, found: Finding, area: str) -> Finding:
        """A finding, placed at the first of an area's cells that it concerns."""
        rows, sex = self._rows.get(area, np.array([], int)), found.sex
        fits = (self._age[rows] >= span(found.ages)[0]) & ((self._sex[rows] == sex) | (sex is None))
        first = self.table.frame.index[rows[fits]]
        place = self.table.place(first[0], "population") if len(first) else ""
        return found._replace(file=str(self.table.path), place=place, area=area, year=self.year)


def structure(people: Population) -> Iterator[Finding]:
    """Implausible age structures and sex ratios, area by area."""
    for area, (ages, counts) in people.areas.items():
        groups = regrouped(ages, counts, np.append(np.arange(0, 125, 5), ages[-1]))
        groups[0, OPEN] = counts.sum(axis=1)
        male, female = ({group: float(n[sex]) for group, n in groups.items()} for sex in (0, 1))
        doubts = [*age_doubts({group: male[group] + female[group] for group in groups})]
        doubts += sex_doubts(male, female) if people.both_sexes else []
        widths = np.diff(ages, append=OPEN)
        doubts += heaping(dict(zip(ages[widths == 1], counts.sum(0)[widths == 1], strict=True)))
        doubts += very_old(ages, counts.sum(axis=0))
        yield from (people.locate(found, area) for found in doubts)
    if len(people.areas) > 1:  # what chance hides in each area may show in their sum
        ages, counts = people.whole
        yield from (people.locate(found, "total") for found in very_old(ages, counts.sum(axis=0)))
    whole = [("total", found) for found in accuracy(*people.whole)]
    parts = [(area, found) for area, each in people.areas.items() for found in accuracy(*each)]
    for area, found in whole if whole and not 0 < len(parts) <= len(people.areas) / 2 else parts:
        yield people.locate(found, area)._replace(place="")


def names(people: Population) -> Iterator[Finding]:
    """Areas whose names differ only in case, accents, spaces or punctuation."""
    seen: dict[str, str] = {}
    for area in people.areas:
        letters = unicodedata.normalize("NFKD", area.casefold())
        plain = re.sub(r"[\u0300-\u036f]|(?<![0-9])[-\s'’_.]|[-\s'’_.](?![0-9])", "", letters)
        if (first := seen.setdefault(plain, area)) != area:
            text = msg(
                "{area!r} and {first!r} are taken as two areas. If they are one, spell them alike.",
                area,
                first,
            )
            yield people.locate(Finding("doubt", "area_names", text, other=first), area)


def wholes(people: Population) -> Iterator[Finding]:
    """What the reader suspects, such as an area that may be the total of the others."""
    for error in people.table.suspicions:
        text = joined(" ", [error.problem, error.mend])
        yield Finding("doubt", "misread", text, file=str(error.file), place=error.place or "")
    for area, text in people.table.doubted.items():
        yield people.locate(Finding("doubt", "area_total", text), area)


def dated(people: Population, years: Collection[int]) -> Iterator[Finding]:
    """A table that says that it is of none of the years for which the study uses it."""
    if (year := people.table.year) and year not in years:
        wanted = people.year or min(years, key=lambda each: abs(each - year))
        text = msg(
            "The table is dated {year}, and the study takes it for {wanted}. Check the study's "
            "year, and that this is the table that you meant.",
            year,
            wanted,
        )
        found = Finding("doubt", "table_year", text, year, wanted, 1, area="total")
        yield found._replace(file=str(people.table.path))


def against_nation(areas: Population, nation: Population) -> Iterator[Finding]:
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
        yield areas.locate(
            doubt("areas_total", text, found, wanted)._replace(level="conflict"), "total"
        )
    elif misplaced > max(APART, rounding):
        text = msg(
            "Age by age and sex by sex, the areas differ from {name} by {misplaced:.1%}.",
            name,
            misplaced,
        )
        yield areas.locate(
            Finding("conflict", "areas_ages", text, misplaced, 0, misplaced), "total"
        )


def cohorts(first: Population, later: Population) -> Iterator[Finding]:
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
        for group, then in regrouped(young + years, before, shared).items():
            was, has = float(then.sum()), float(now[group].sum())
            if was >= SMALL and has > was * (1 + COHORT_GROWTH):
                earlier = label((group[0] - years, OPEN if group[1] == OPEN else group[1] - years))
                text = msg(
                    "The {was:,.0f} aged {earlier} in {year} become {has:,.0f} aged {ages} in "
                    "{later}, and the calibration allows no migration.",
                    was,
                    earlier or "0+",
                    first.year,
                    has,
                    label(group),
                    later.year,
                )
                yield later.locate(doubt("cohort", text, has, was, group), area)
