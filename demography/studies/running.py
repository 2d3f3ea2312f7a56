"""Load a study of either kind, and run it."""

from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any, cast

from demography.errors import InputError, check_choice, located, suggest
from demography.messages import msg
from demography.studies.document import locate, read_document
from demography.studies.fields import overlaid, validated
from demography.studies.projection.result import ProjectionResult
from demography.studies.projection.run import run_projection
from demography.studies.projection.settings import ProjectionSettings, Scenario
from demography.studies.projection.uncertain import check_draws
from demography.studies.study import Study
from demography.studies.survey import SurveyResult, SurveySettings, run_survey

FORMAT = 1
Result = ProjectionResult | SurveyResult
AnyStudy = Study[ProjectionSettings | SurveySettings]
_KINDS: dict[str, type[ProjectionSettings | SurveySettings]] = {
    "projection": ProjectionSettings,
    "survey": SurveySettings,
}


def _model(document: Mapping[str, Any]) -> type[ProjectionSettings | SurveySettings]:
    version, kind = document.get("format"), document.get("kind")
    if type(version) is int and version > FORMAT:
        raise InputError(
            msg(
                "This study has format {version}, and this version of demography reads {format}.",
                version,
                FORMAT,
            ),
            msg("Install a newer version."),
            place="format",
        )
    if kind is None:
        mend = msg('Add kind = "projection" or kind = "survey" at the top of the file.')
        raise InputError(msg("This key is missing."), mend, place="kind")
    if str(kind) not in _KINDS:
        raise InputError(
            msg("{kind!r} is not allowed.", kind), suggest(str(kind), _KINDS), place="kind"
        )
    return _KINDS[kind]


def load_study(
    study: str | PathLike[str], *, overrides: Mapping[str, Any] | None = None
) -> AnyStudy:
    """Read a study.toml and check its settings.

    Parameters
    ----------
    study
        A study.toml, its folder, or the name of a bundled study.
    overrides
        Settings, nested as in the file, that replace the file's in every scenario. A value of
        None removes a key.

    Examples
    --------
    >>> study = load_study("comoros", overrides={"fertility": {"tfr": {2003: 5.3, 2025: 3}}})
    >>> study.scenarios["base"].fertility.tfr
    {2003: 5.3, 2025: 3.0}
    """
    path, over = locate(study), dict(overrides or {})
    document = read_document(path)
    with located(path):
        model = _model(document)
        whole = overlaid(model, document, over)
        settings = validated(model, whole)
        scenarios = {}
        if model is ProjectionSettings:
            last = {key: value for key, value in over.items() if key in Scenario.model_fields}
            shared = {key: value for key, value in whole.items() if key != "scenarios"}
            for name, own in (whole.get("scenarios") or {"base": {}}).items():
                merged = overlaid(model, overlaid(model, shared, own), last)
                scenarios[name] = validated(ProjectionSettings, merged)
    return Study(path, settings, scenarios)


def run_study(
    study: AnyStudy | str | PathLike[str],
    *,
    scenarios: Sequence[str] | None = None,
    draws: int = 0,
    seed: int = 0,
) -> Result:
    """Compute a study's results from its tables. Nothing is written.

    Parameters
    ----------
    study
        What `load_study` returns, or what it takes.
    scenarios
        The scenarios of a projection to run, if not all.
    draws, seed
        How many random futures a projection's intervals rest on (1,000 is usual), and the seed
        that makes them repeatable. They are drawn when an interval is first asked for.

    Returns
    -------
    ProjectionResult or SurveyResult
        According to the study's kind. A type checker cannot know which, until it is told:
        ``assert isinstance(result, dg.ProjectionResult)``.

    Examples
    --------
    >>> int(run_study("comoros").population().loc[2003].round())
    575660
    """
    check_draws(draws, seed)
    study = study if isinstance(study, Study) else load_study(study)
    names = [scenarios] if isinstance(scenarios, str) else list(scenarios or study.scenarios)
    if study.kind == "survey":
        if names:
            raise InputError(
                msg("A survey study has no scenarios to choose from."), msg("Run it whole.")
            )
        if draws:
            raise InputError(
                msg("A survey study has nothing to draw."), msg("Run it without draws.")
            )
        return run_survey(cast(Study[SurveySettings], study))
    for name in names:
        check_choice(msg("scenario"), name, study.scenarios)
    return run_projection(cast(Study[ProjectionSettings], study), names, draws, seed)
