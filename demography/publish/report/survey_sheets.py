"""The tables of a survey study's workbook."""

from collections.abc import Callable, Iterator

import pandas as pd

from demography.messages import t
from demography.publish.formats.workbook import Sheet
from demography.publish.report.labels import labelled, sexes
from demography.publish.report.schedules import (
    child_table,
    column_digits,
    fertility_table,
    life_table,
)
from demography.publish.report.sheets import indicator_sheet, stacked
from demography.publish.report.surveyed import Surveyed


def survey_sheets(view: Surveyed) -> Iterator[Sheet]:
    """The tables, made one at a time."""
    zone, stage = t("Area"), t("Estimate")

    def everywhere(make: Callable[[str], pd.DataFrame]) -> pd.DataFrame:
        made = {view.name(area): make(area) for area in view.places}
        return stacked({name: frame for name, frame in made.items() if len(frame)}, zone)

    def twice(make: Callable[[str], pd.DataFrame]) -> pd.DataFrame:
        return stacked({name: make(key) for key, name in view.stages.items()}, stage)

    def measures(area: str) -> pd.DataFrame:
        frame = labelled(view.result.indicators(area=area).T).T.rename(columns=view.stages)
        return frame.rename_axis(t("Indicator"))

    keys = view.tables["indicators"]["indicator"].unique()
    title = t("Indicators at {d}", d=view.date)
    yield indicator_sheet(t("Indicators"), title, everywhere(measures), keys, "")
    title = t("Population by sex and age at {d}", d=view.date)
    frame = everywhere(lambda area: twice(lambda key: view.age_table(area)[view.stages[key]]))
    yield Sheet("Population", title, frame)
    if "fertility" in view.tables:
        frame = everywhere(lambda area: twice(lambda key: fertility_table(view, key, area)))
        title = t("Fertility by age of mother")
        yield Sheet(t("Fertility"), title, frame, digits=column_digits())
    if "life_tables" in view.tables:

        def tables(area: str, key: str) -> pd.DataFrame:
            parts = {name: life_table(view, key, sex, area) for sex, name in sexes().items()}
            return stacked(parts, t("Sex"))

        frame = everywhere(lambda area: twice(lambda key: tables(area, key)))
        title = t("Life tables")
        yield Sheet(title, title, frame, digits=column_digits())
    if len(frame := child_table(view)):
        title = t("Child mortality from children surviving")
        yield Sheet(t("Child survival"), title, frame, digits=column_digits())
