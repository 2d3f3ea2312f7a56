"""A small, consistent report to plant faults in."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from demography.ages.schedules import age_labels, age_range

AGES = age_labels(range(0, 85, 5))
YEARS = range(2000, 2011)


class World:
    """Two stable populations, their printed tables, and a result that gives their true values."""

    years = YEARS

    def __init__(self, folder, seed=0):
        self.folder = folder
        self.study = SimpleNamespace(folder=folder, path=folder / "study.toml")
        rng = np.random.default_rng(seed)
        ages = np.arange(100)
        self.people = {}
        for area in ("North", "South"):
            size, rate = rng.uniform(5e3, 5e4), rng.uniform(0.01, 0.03)
            for sex, births, span in (("male", 1.04, 72), ("female", 1, 76)):
                shape = size * births * np.exp(-rate * ages - 0.002 * ages - (ages / span) ** 6)
                for year in YEARS:
                    self.people[area, sex, year] = shape * np.exp(rate * (year - 2000))
        self.cells = pd.DataFrame(self._cells()).set_index(["table", "row", "column"]).sort_index()

    def value(
        self,
        quantity,
        *,
        scenario=None,
        area="total",
        residence=None,
        year=None,
        sex=None,
        age=None,
    ):
        if quantity != "population" or year not in YEARS:
            raise KeyError(quantity)
        first, last = age_range(age or "0+")
        return sum(
            counts[first : None if last is None else last + 1].sum()
            for (a, s, y), counts in self.people.items()
            if y == year and area in (a, "total") and sex in (s, None)
        )

    def _cell(self, table, row, column, **keys):
        printed = str(round(self.value("population", **keys)))
        return dict(
            table=table, row=row, column=column, printed=printed, quantity="population", **keys
        )

    def _cells(self):
        for year in YEARS:
            for area in ("North", "South", "total"):
                yield self._cell("summary", area, str(year), area=area, year=year)
                for age in [*AGES, None] if year % 5 == 0 else []:
                    for sex in ("male", "female", None):
                        column = f"{area} {year} {sex or 'both'}"
                        yield self._cell(
                            "ages", age or "all", column, area=area, year=year, sex=sex, age=age
                        )
            for age in ("0-14", "6-11", "15-49"):
                yield self._cell("targets", age, str(year), year=year, age=age)
            ratio = self.value("population", year=year, sex="male") / self.value(
                "population", year=year, sex="female"
            )
            yield {
                "table": "ratios",
                "row": "men",
                "column": str(year),
                "printed": f"{100 * ratio:.1f}",
                "quantity": "sex_ratio",
                "year": year,
            }

    def printed(self, *place):
        return float(self.cells.printed[self.cells.index == place].item())

    def plant(self, *place, times=1.0, to=None):
        to = round(self.printed(*place) * times) if to is None else to
        self.cells.loc[self.cells.index == place, "printed"] = f"{to:.10g}"

    def write(self, top="", entries=""):
        (self.folder / "printed").mkdir(exist_ok=True)
        titles = ""
        for name, table in self.cells.groupby("table"):
            table.droplevel(0).to_csv(self.folder / "printed" / f"{name}.csv", encoding="utf-8")
            titles += f'{name} = "{name}"\n'
        text = f'citation = "A report"\n{top}\n[tables]\n{titles}\n{entries}'
        (self.folder / "printed" / "report.toml").write_text(text, encoding="utf-8")
        return self


@pytest.fixture
def world(tmp_path, request):
    return World(tmp_path, getattr(request, "param", 0))
