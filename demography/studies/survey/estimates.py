"""The measures and tables of a survey, or of several pooled."""

from itertools import pairwise

import numpy as np
import pandas as pd

from demography.messages import msg
from demography.mortality.conversions import split_probabilities
from demography.studies.notes import Notes
from demography.studies.survey.estimators import ESTIMATORS, FERTILITY, MORTALITY, Need
from demography.studies.survey.mortality import Mortality, survivors, with_both
from demography.studies.survey.profiles import Profile, pool
from demography.studies.survey.settings import SurveySettings
from demography.studies.survey.structure import side_by_side
from demography.studies.survey.values import Estimates

_LIFE_TABLE = ("exposure", "deaths", "mx", "qx", "lx", "dx", "Lx", "ex")


class Estimation:
    """Works on the surveys of one scenario. Areas with the same surveys share the work."""

    def __init__(
        self, profiles: dict[str, Profile], settings: SurveySettings, notes: Notes
    ) -> None:
        self._profiles, self._settings, self._notes = profiles, settings, notes
        self._pooled: dict[tuple[str, ...], Profile] = {}
        self._found: dict[tuple[Need, tuple[str, ...]], Estimates] = {}

    def estimates(self, area: str, names: list[str]) -> Estimates:
        """Everything about one area. Each measure pools the surveys that have its inputs."""
        parts = {name: self._profiles[name] for name in names}
        size, whole = sum(part.size for part in parts.values()), None
        partly = []
        for need in dict.fromkeys(estimator.needs for estimator in ESTIMATORS):
            passing = ([name for name in names if test(parts[name])] for test in need.tests)
            if not (chosen := next(filter(None, passing), None)):
                continue
            part = self._of(area, need, tuple(chosen))
            if len(chosen) < len(names):
                partly.append(
                    msg(
                        "Pooled {what} are those of {count} of the {all} surveys, which hold "
                        "{share:.0%} of the population.",
                        need.subject,
                        len(chosen),
                        len(parts),
                        sum(parts[name].size for name in chosen) / size,
                    )
                )
            whole = whole or Estimates(part.population, {})
            whole.indicators |= part.indicators
            whole.life_tables |= part.life_tables
            whole.five_year_tables |= part.five_year_tables
            whole.fertility = whole.fertility if part.fertility is None else part.fertility
        for remark in partly:
            self._notes.add(area, remark)
        assert whole
        return whole

    def _of(self, area: str, need: Need, names: tuple[str, ...]) -> Estimates:
        if (need, names) in self._found:
            return self._found[need, names]
        settings, notes = self._settings, self._notes
        if names not in self._pooled:
            with notes.step(area, msg("Pooling the surveys")):
                self._pooled[names] = pool([self._profiles[name] for name in names], settings)
        pooled = self._pooled[names]
        found = self._found[need, names] = Estimates(pooled.population, {})
        for estimator in (each for each in ESTIMATORS if each.needs is need):
            values: dict[str, float] = {}
            with notes.step(area, estimator.name, optional=not estimator.required):
                values.update(estimator.computation(pooled, settings))
            wanted = estimator.indicators.split()
            found.indicators |= {name: float(values[name]) for name in wanted if name in values}
        if need is FERTILITY:
            found.fertility = _fertility_table(area, pooled, settings, notes)
        if need is MORTALITY and pooled.mortality:
            _add_life_tables(found, area, pooled.mortality, notes)
        return found


def _fertility_table(
    area: str, fertile: Profile, settings: SurveySettings, notes: Notes
) -> pd.DataFrame:
    fertility = fertile.fertility
    assert fertility
    ages, rates = fertility.rates.index[:-1], fertility.rates.to_numpy()[:-1]
    widths, women = np.diff(fertility.rates.index.values), fertility.women.to_numpy()[:-1]
    table = {"width": widths, "women": women, "births": rates * women, "asfr": rates}
    table["cumulated_fertility"] = (rates * widths).cumsum()
    if (parities := fertility.parities) is not None:
        known = dict(zip(pairwise(parities.index), parities, strict=False))
        table["parity"] = np.array([known.get(g, np.nan) for g in pairwise(fertility.rates.index)])
        name = (
            msg("The P/F adjustment")
            if fertility.age_shift
            else msg("The P/F ratio of the final rates")
        )
        with notes.step(area, name, optional=True):
            if brass := fertility.brass(settings):
                later = np.full(len(ages) - len(brass.table), np.nan)
                table["parity_equivalent"] = np.append(brass.table["F"].values, later)
                table["pf_ratio"] = np.append(brass.table["ratio"].values, later)
    return pd.DataFrame(table, ages)


def _add_life_tables(found: Estimates, area: str, mortality: Mortality, notes: Notes) -> None:
    deaths, exposure = with_both(mortality.deaths), with_both(mortality.exposure)
    for sex, table in mortality.tables.items():
        living, dying, qx = exposure[sex], deaths[sex], table.qx
        columns = [living, dying, dying / living, qx, table.lx, table.dx, table.Lx, table.ex]
        found.life_tables[sex] = side_by_side(columns, qx.index, _LIFE_TABLE)
        if 10 in np.diff(qx.index.values):
            with notes.step(area, msg("Henry's split into five-year probabilities"), optional=True):
                qx = split_probabilities(qx)
                lx = survivors(qx).values
                columns = [qx, lx, qx.values * lx]
                found.five_year_tables[sex] = side_by_side(columns, qx.index, ("qx", "lx", "dx"))
