"""The measures and tables of a survey, or of several pooled."""

import numpy as np
import pandas as pd

from demography.messages import msg
from demography.mortality.conversions import split_probabilities
from demography.studies.notes import Notes
from demography.studies.survey import indicators
from demography.studies.survey.mortality import (
    Mortality,
    survivors,
)
from demography.studies.survey.profiles import Profile, pool
from demography.studies.survey.settings import SurveySettings
from demography.studies.survey.values import Estimates


class Estimator:
    """Works on the surveys of one scenario. Areas with the same surveys share the work."""

    def __init__(
        self, profiles: dict[str, Profile], settings: SurveySettings, notes: Notes
    ) -> None:
        self._profiles, self._settings, self._notes = profiles, settings, notes
        self._pooled: dict[tuple[str, ...], Profile] = {}
        self._found: dict[tuple[str, tuple[str, ...]], Estimates] = {}

    def estimates(self, area: str, names: list[str]) -> Estimates:
        """Everything about one area. Each measure pools the surveys that have its inputs."""
        parts = {name: self._profiles[name] for name in names}
        mortal = {name: part for name, part in parts.items() if part.mortality}
        growing = [name for name, part in mortal.items() if part.fertility]
        subjects = {
            "structure": names,
            "births and fertility": [name for name, part in parts.items() if part.fertility],
            "deaths and mortality": list(mortal),
            "growth and net reproduction": growing
            or [name for name, part in mortal.items() if part.growth_rate is not None],
        }
        size = sum(part.size for part in parts.values())
        found = [(what, self._of(area, what, tuple(own))) for what, own in subjects.items() if own]
        whole = Estimates(found[0][1].population, {})
        for what, part in found:
            if len(chosen := subjects[what]) < len(names):
                share = sum(parts[name].size for name in chosen) / size
                self._notes.add(
                    area,
                    msg(
                        "Pooled {what} are those of {count} of the {all} surveys, which hold "
                        "{share:.0%} of the population.",
                        what,
                        len(chosen),
                        len(parts),
                        share,
                    ),
                )
            whole.indicators |= part.indicators
            whole.life_tables |= part.life_tables
            whole.five_year_tables |= part.five_year_tables
            whole.fertility = whole.fertility if part.fertility is None else part.fertility
        return whole

    def _of(self, area: str, what: str, names: tuple[str, ...]) -> Estimates:
        if (what, names) in self._found:
            return self._found[what, names]
        settings, notes = self._settings, self._notes
        if names not in self._pooled:
            with notes.step(area, msg("Pooling the surveys")):
                self._pooled[names] = pool([self._profiles[name] for name in names], settings)
        pooled = self._pooled[names]
        found = self._found[what, names] = Estimates(pooled.population, {})
        if what == "structure":
            found.indicators = indicators.of_structure(area, pooled, notes)
        elif what == "births and fertility":
            found.indicators = indicators.of_fertility(area, pooled, settings, notes)
            found.fertility = _fertility_table(area, pooled, settings, notes)
        elif what == "deaths and mortality":
            assert pooled.mortality
            found.indicators = indicators.of_mortality(area, pooled, settings, notes)
            _add_life_tables(found, area, pooled.mortality, notes)
        else:
            found.indicators = indicators.of_growth(area, pooled, settings, notes)
        return found


def _fertility_table(
    area: str, fertile: Profile, settings: SurveySettings, notes: Notes
) -> pd.DataFrame:
    fertility = fertile.fertility
    assert fertility
    rates = fertility.rates
    widths = -rates.index.to_series().diff(-1)
    table = pd.DataFrame({"width": widths, "women": fertility.women, "births": fertility.births})
    table = table.assign(asfr=rates, cumulated_fertility=(rates * widths).cumsum()).iloc[:-1]
    if (parities := fertility.parities) is not None:
        alike = -parities.index.to_series().diff(-1).reindex(table.index) == table["width"]
        table["parity"] = parities.reindex(table.index).where(alike)
        name = (
            msg("The P/F adjustment")
            if fertility.age_shift
            else msg("The P/F ratio of the final rates")
        )
        with notes.step(area, name, optional=True):
            if brass := fertility.brass(settings):
                table[["parity_equivalent", "pf_ratio"]] = brass.table[["F", "ratio"]]
    return table.astype({"width": int})


def _add_life_tables(found: Estimates, area: str, mortality: Mortality, notes: Notes) -> None:
    deaths, exposure = (
        f.assign(both=f.sum(axis=1)) for f in (mortality.deaths, mortality.exposure)
    )
    for sex, table in mortality.tables.items():
        living, dying = exposure[sex].to_numpy(), deaths[sex].to_numpy()
        columns = {"exposure": living, "deaths": dying, "mx": dying / living}
        columns |= {
            name: getattr(table, name).to_numpy() for name in ("qx", "lx", "dx", "Lx", "ex")
        }
        found.life_tables[sex] = pd.DataFrame(columns, table.lx.index)
        if 10 in np.diff(table.lx.index):
            with notes.step(area, msg("Henry's split into five-year probabilities"), optional=True):
                qx = split_probabilities(table.qx)
                lx = survivors(qx)
                found.five_year_tables[sex] = pd.DataFrame({"qx": qx, "lx": lx, "dx": qx * lx})
