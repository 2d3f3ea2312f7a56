"""The tables of what is assumed of every region and area."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from demography.messages import t
from demography.publish.exhibits.tables import table
from demography.publish.report.labels import indicator
from demography.publish.report.levels import Level
from demography.publish.report.paging import slices
from demography.publish.report.projected import Projected
from demography.publish.report.regional import Regional
from demography.publish.report.view import MOST_SHOWN

_STATED = ("tfr", "e0_male", "e0_female", "urban_share")
_MIGRANTS = ("net_internal_migration", "net_international_migration")
_IF_ANY = ("unmet_emigration", "adjustment")


class Assumed(Regional):
    """Shows the areas' assumptions in the main scenario.

    Attributes
    ----------
    moving
        The level between whose areas the study has flows, if it is printed.
    scaled, adjusted
        Whether some assumption is not the one in effect; whether scaling adds or removes people.
    """

    def __init__(self, view: Projected) -> None:
        super().__init__(view)
        self.moving = next((level for level in self.levels if level.kind == view.flows), None)
        self._found = {level: dict(self._indicators(level)) for level in self.levels}
        found = self._found.values()
        self.scaled = any(len(blocks) > 1 for each in found for blocks in each.values())
        self.adjusted = any("adjustment" in each for each in found)

    def _indicators(self, level: Level) -> Iterator[tuple[str, dict[str, pd.DataFrame]]]:
        """Each indicator that the areas have: as assumed too, if that would print otherwise."""
        found, view = self._main.indicators, self._view
        later = [year for year in view.years if year > view.first] or [view.first + 1]
        for key in (key for key in (*_STATED, *_MIGRANTS, *_IF_ANY) if key in found):
            each = indicator(key)
            used = each.scale * self._frame(level, found[key], None if key in _STATED else later)
            printed = used.round(each.digits)
            if used.iloc[:-1].isna().all(axis=None):
                continue
            if key in _IF_ANY and not printed.any(axis=None):
                continue
            stated = found.get(f"{key}_assumed")
            stated = used if stated is None else each.scale * self._frame(level, stated)
            if ((stated.round(each.digits) - printed).abs() > 0).any(axis=None):
                assumed = t("{rate}, as assumed", rate=each.label)
                yield key, {assumed: stated, t("{rate}, in effect", rate=each.label): used}
            else:
                yield key, {each.label: used}

    def show(self) -> None:
        """A table of each assumption. Those that are the same everywhere share one."""
        view = self._view
        for level, found in self._found.items():
            if view.assumed.areas.method == "ratio":
                people = self._people(level, view.scenario)
                shares = {t("Share of the total (%)"): 100 * people / people.iloc[-1]}
                self._show(level, "shares", shares, 2)
            common: dict[str, pd.Series] = {}
            formats: dict[str, int] = {}
            for key, blocks in found.items():
                each, own = indicator(key), {}
                for label, frame in blocks.items():
                    printed = frame.round(each.digits).to_numpy()
                    if (printed == printed[-1]).all():
                        common[label], formats[label] = frame.iloc[-1], each.digits
                    else:
                        own[label] = frame
                if own:
                    gaps = any(frame.iloc[:-1].isna().any(axis=None) for frame in own.values())
                    note = t("A dash means that no value is stated, or that none can be computed.")
                    name = key.replace("_", "-")
                    self._show(level, name, own, each.digits, note * gaps, together=each.name)
            if common:
                frame = pd.DataFrame(common).sort_index().T.rename_axis(t("Indicator"))
                caption = t("Values that are the same in every {a:one}", a=level.noun)
                for place, part in enumerate(slices(frame, 2), 1):
                    name = f"{level.kind}-common-{place}"
                    table(part, name, caption + self._when(list(part)), formats=formats)

    def flows(self) -> None:
        """A year's migrants at the base: by origin and destination, or in all if there are many."""
        view, areas, level = self._view, self._main.plan.areas, self.moving
        assert areas and areas.flows and level
        people = np.zeros((areas.flows.rates.shape[-1], 2))
        np.add.at(people, areas.flows.zones, areas.base.sum(axis=-1))
        zones = [region.name for region in areas.regions] if level.kind == "region" else areas.names
        order, names = pd.Index(zones).get_indexer(level.areas), level.people.index
        moves = np.einsum("sod,os->od", areas.flows.rates, people)[np.ix_(order, order)]
        leaving, arriving = (np.append(moves.sum(axis=axis), moves.sum()) for axis in (1, 0))
        if len(order) > MOST_SHOWN:
            frame = pd.DataFrame({t("Leaving"): leaving, t("Arriving"): arriving}, names)
            caption = t("Migrants a year, by {a:one}", a=level.noun) + self._when([view.first])
            table(level.nested(frame), "flows-1", caption, formats=0)
            return
        np.fill_diagonal(moves, np.nan)
        square = np.column_stack([np.vstack([moves, arriving[:-1]]), leaving])
        parts = slices(pd.DataFrame(square, names.rename(t("Origin")), list(names)))
        caption = t("Migrants a year, by origin and destination") + self._when([view.first])
        for place, part in enumerate(parts, 1):
            which = f" ({place}/{len(parts)})" * (len(parts) > 1)
            part = pd.concat({t("Destination"): part}, axis=1)
            table(part, f"flows-{place}", caption + which, formats=0)
