"""Child mortality from a survey's proportions of children surviving."""

from itertools import takewhile

import pandas as pd

from demography.errors import InputError
from demography.messages import msg, term
from demography.mortality.children import child_survival
from demography.studies.notes import Notes
from demography.studies.survey.fertility import parities_from_15
from demography.studies.survey.inputs import Survey
from demography.studies.survey.settings import SurveySettings


def child_mortality(survey: Survey, settings: SurveySettings, notes: Notes) -> list[pd.DataFrame]:
    """For each sex given, the proportions as reported and the estimates that they allow.

    Only five-year groups of mothers from 15-19 to 45-49 have multipliers. Parities are those of
    both sexes together: only their ratios count.
    """
    frames, parities = [], parities_from_15(survey)
    date = survey.details.date or settings.reference_date
    for sex, rows in survey.surviving.items():
        frame = rows[["surviving"]]
        with notes.step(survey.name, msg("Brass's child survival method"), optional=True):
            if parities is None or list(parities.index[:4]) != [15, 20, 25, 30]:
                raise InputError(msg("It needs mean parities at 15-19, 20-24 and 25-29."))
            widths = rows["age_end"] - rows.index + 1
            if (widths == 1).all():
                widths = -rows.index.to_series().diff(-1).ffill()
            known = set(rows.index[widths == 5]) & set(parities.index[:-1])
            ages = list(takewhile(known.__contains__, range(15, 50, 5)))
            if len(ages) < 3:
                raise InputError(
                    msg("One of the groups 15-19, 20-24 and 25-29 is missing ({sex}).", term(sex))
                )
            estimates = child_survival(
                parities[ages],
                1 - rows.loc[ages, "surviving"],
                family=settings.mortality.model,
                sex=sex,
                survey_year=date.year + (date.timetuple().tm_yday - 1) / 365.25,
            )
            frame = frame.join(estimates[["x", "qx", "year", "q5", "e0"]])
        frames.append(frame.reset_index().assign(area=survey.name, sex=sex))
    return frames
