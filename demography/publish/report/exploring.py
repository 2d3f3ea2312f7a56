"""The explorer of a report's own study, with as many positions as its size allows."""

from demography.publish.exhibits.exploring.explorer import words
from demography.publish.exhibits.exploring.grid import E0_STEPS, STILL, TFR_STEPS, Steps, study_grid
from demography.publish.exhibits.exploring.page import embed
from demography.publish.report.projected import Projected

__all__ = ["Explorer"]

# Areas × years × scenarios × positions. It bounds the time, and the page at about a megabyte.
MOST_VIEWS = 60_000
_GRIDS: list[Steps] = [(TFR_STEPS, E0_STEPS), (TFR_STEPS[::2], E0_STEPS[::2])]


class Explorer:
    """A study under the sliders. `moves` says if any does, and `whole` if no area is left out."""

    def __init__(self, view: Projected) -> None:
        result, self._view = view.result, view
        size = len(result.areas) * len(result.years) * len(result.scenarios)
        fitting = (each for each in _GRIDS if size * len(each[0]) * len(each[1]) <= MOST_VIEWS)
        self.whole = size <= 2 * MOST_VIEWS
        first = 0 if self.whole else len(view.areas)
        self._grid = study_grid(result, next(fitting, (STILL, STILL)), first)
        self.moves = any(map(any, self._grid["steps"].values()))

    def show(self) -> None:
        """Display it, in the report's own words."""
        view, grid = self._view, self._grid
        given = {each["name"]: each for each in grid["scenarios"]}
        named = {
            "name": view.title,
            "areas": [area if area == "total" else view.name(area) for area in grid["areas"]],
            "groups": [[view.name(name), ages] for name, ages in grid["groups"]],
            "scenarios": [given[name] | {"name": view.name(name)} for name in view.ordered],
            "start": view.name(view.scenario),
        }
        own = {"area": view.any_level, "scenario": view.variant.One, "nation": view.name("total")}
        embed("explorer", [grid | named], words() | own)
