"""What a scenario's draws and variants say, worked out when it is first asked for."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from demography.ages.schedules import Array
from demography.errors import InputError, check_choice
from demography.messages import msg
from demography.projection.deviations import Spreads
from demography.projection.intervals import QUANTILES, Quantiles, drawn_quantiles
from demography.projection.outcome import COMPONENTS, Outcome, components
from demography.studies.projection.export import long_table
from demography.studies.projection.settings import ProjectionSettings

MOST_DRAWS = 1_000_000
_RANKING_DRAWS = 1000

_SOURCES = {
    "fertility": ("base_tfr", "tfr"),
    "mortality": ("base_e0", "e0"),
    "migration": ("migration",),
    "base_count": ("base_count",),
    "shares": ("area_share", "urban_share"),
}
_URBAN = ("urban_share", "population_urban", "population_rural")
_RANKING = ["low", "high", "share"]


def check_draws(draws: int, seed: int) -> None:
    """Refuse a number of draws or a seed that cannot be used."""
    for name, value in {"draws": draws, "seed": seed}.items():
        if isinstance(value, bool) or not isinstance(value, int | np.integer) or value < 0:
            raise InputError(
                msg("{name} is {value!r}.", name, value), msg("Give a whole number, such as 1000.")
            )
    if draws > MOST_DRAWS:
        raise InputError(
            msg("draws is {draws:,}.", draws),
            msg("Keep to {most_draws:,}; 1000 is usually enough.", MOST_DRAWS),
        )


class Uncertain:
    """One scenario's intervals, ranking of assumptions and decomposition.

    The total is drawn without its areas wherever it does not depend on them.
    """

    def __init__(
        self, outcome: Outcome, settings: ProjectionSettings, draws: int, seed: int
    ) -> None:
        self.outcome, self.settings, self.draws, self.seed = outcome, settings, draws, seed
        self.years = list(range(settings.base_year, settings.end_year + 1))
        self._drawn: dict[tuple[bool, str], Quantiles] = {}
        self._components: dict[bool, Array] = {}

    def _needs_areas(self, area: str) -> bool:
        return area != "total" or self.outcome.plan.summed

    def _row(self, area: str) -> int:
        return self.outcome.areas.index(area) - len(self.outcome.areas)

    def _draw(self, areas: bool, only: str) -> Quantiles:
        plan, given = self.outcome.plan, self.settings.uncertainty
        held = {key: 0 for name, keys in _SOURCES.items() for key in keys if only not in ("", name)}
        spreads = Spreads(**{key: getattr(given, key) for key in Spreads._fields} | held)
        start = max(given.start_year or 0, self.years[0])
        found = drawn_quantiles(
            plan if areas else replace(plan, areas=None),
            spreads,
            [year > start for year in self.years],
            {name: (each.ages, each.sex) for name, each in self.settings.target_groups.items()},
            draws=min(self.draws, _RANKING_DRAWS) if only else self.draws,
            seed=self.seed,
        )
        # A target group goes by its own name, unless an indicator has it.
        taken = {*found, *self.outcome.indicators}
        short = {f"group {name}": name for name in self.settings.target_groups if name not in taken}
        return {short.get(name, name): value for name, value in found.items()}

    def _of(self, area: str, only: str) -> Quantiles:
        if not self.draws:
            raise InputError(
                msg("The study was run without draws."), msg("Run it with draws=1000.")
            )
        if (key := (self._needs_areas(area), only)) not in self._drawn:
            self._drawn[key] = self._draw(*key)
        return self._drawn[key]

    def quantiles(self, area: str, only: str = "") -> dict[str, Array]:
        """An area's measures by year and quantile, with all sources of doubt or `only` one."""
        found = {name: value[self._row(area)] for name, value in self._of(area, only).items()}
        return {name: value for name, value in found.items() if np.isfinite(value).any()}

    def interval(self, indicator: str, area: str, only: str = "") -> Array:
        """One measure by year and quantile."""
        check_choice(
            msg("indicator with an interval"), indicator, found := self.quantiles(area, only)
        )
        return found[indicator]

    def _ranked(self, indicator: str, t: int, area: str) -> dict[str, list[float]]:
        """Each source's own 80% interval, and its share of the squared widths; the widest first."""
        by_share = indicator in _URBAN or not self.outcome.rates[self._row(area)]
        sources = [name for name in _SOURCES if name != "shares" or by_share]
        ends = [self._of(area, name)[indicator][self._row(area), t, 1::2] for name in sources]
        low, high = np.transpose(ends)
        squares = np.where(high - low > 1e-9 * np.abs(high), high - low, 0) ** 2
        shares = squares / max(squares.sum(), 1e-300)
        return {
            sources[k]: [low[k], high[k], shares[k]] for k in np.argsort(-shares, kind="stable")
        }

    def ranking(self, indicator: str, t: int, area: str) -> pd.DataFrame:
        """The 80% interval that each source of doubt gives by itself, the widest first."""
        if np.isnan(self.interval(indicator, area, "fertility")[t, 0]):
            raise InputError(
                msg("{indicator} has no value in {year}.", indicator, self.years[t]),
                msg("Choose another year."),
            )
        ranking = pd.DataFrame(self._ranked(indicator, t, area), _RANKING).T
        return ranking.rename_axis("assumption")

    def components(self, area: str) -> Array:
        """An area's change since the base year by component, year, sex and age."""
        if not self.outcome.rates[self._row(area)]:
            raise InputError(
                msg("The ratio method gives an area no rates."), msg("Ask for the total's.")
            )
        if (areas := self._needs_areas(area)) not in self._components:
            self._components[areas] = components(self.outcome, areas=areas)
        return self._components[areas][:, self._row(area)]

    def tables(self, scenario: str) -> dict[str, list[pd.DataFrame]]:
        """The pieces of the scenario's intervals, its total's last ranking, and its components."""
        made: dict[str, list[pd.DataFrame]] = {"intervals": [], "decomposition": []}
        for area, rates in zip(self.outcome.areas, self.outcome.rates, strict=True):
            where: dict[str, Any] = {"scenario": [scenario], "area": [area], "year": self.years}
            found = self.quantiles(area)
            values = np.stack(list(found.values()), axis=1)
            table = long_table(values, "value", **where, indicator=list(found), quantile=QUANTILES)
            made["intervals"].append(table[np.isfinite(values).ravel()])
            if rates:
                change = self.components(area).sum(axis=(-2, -1)).T
                made["decomposition"].append(
                    long_table(change, "value", **where, component=COMPONENTS)
                )
        rows = [
            (scenario, "total", self.years[-1], name, source, *values)
            for name in self.quantiles("total")
            for source, values in self._ranked(name, -1, "total").items()
        ]
        columns = ["scenario", "area", "year", "indicator", "assumption", *_RANKING]
        return made | {"sensitivity": [pd.DataFrame(rows, columns=columns).dropna()]}
