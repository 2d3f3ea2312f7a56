"""Studies: folders of plain inputs, and what they give."""

from demography.studies.projection.result import ProjectionResult
from demography.studies.running import load_study, run_study
from demography.studies.study import Study
from demography.studies.survey import SurveyResult

__all__ = ["ProjectionResult", "Study", "SurveyResult", "load_study", "run_study"]
