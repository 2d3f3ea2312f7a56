import pytest

import demography as dg
from demography import resources
from demography.messages import Message, msg
from demography.publish.report.labels import indicator
from demography.studies.survey import estimates
from demography.studies.survey.estimators import ESTIMATORS, FERTILITY, Estimator

STUDY = resources.ROOT / "tests" / "studies" / "saved" / "format-1" / "survey"


def peak(profile, settings):
    yield "peak_age", profile.fertility.rates.idxmax()
    raise dg.InputError(msg("No second peak."))


def test_a_new_method_is_a_function_and_a_line(monkeypatch):
    line = Estimator(msg("Peaks"), FERTILITY, peak, "peak_age second_peak")
    monkeypatch.setattr(estimates, "ESTIMATORS", [*ESTIMATORS, line])
    result = dg.run_study(STUDY)
    rates = result.inputs["fertility.rates"].set_index("age")["rate"]
    assert result.value("peak_age") == rates.idxmax()
    assert "Peaks is skipped. No second peak." in result.notes

    monkeypatch.setattr(estimates, "ESTIMATORS", [*ESTIMATORS, line._replace(required=True)])
    with pytest.raises(dg.InputError, match="study.toml, total, peaks: No second peak"):
        dg.run_study(STUDY)


def test_every_indicator_is_given_once_and_has_a_label():
    names = " ".join(estimator.indicators for estimator in ESTIMATORS).split()
    assert len(names) == len({*names})
    assert [name for name in names if not isinstance(indicator(name).title, Message)] == [], (
        "Add them to publish/report/labels.py"
    )
