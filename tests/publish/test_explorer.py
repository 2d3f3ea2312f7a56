"""Drive the explorer by keyboard, and check what it shows against runs made here."""

import re
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

import numpy as np
import pytest

import demography as dg
from demography.publish.exhibits.exploring.grid import _assumed, _shifted

PAGE = "notebooks/synthesis/03-explorer.html"


@pytest.fixture
def explorer(page, site):
    page.set_viewport_size({"width": 360, "height": 740})
    page.goto((site / PAGE).as_uri())
    page.wait_for_selector(".explorer[aria-busy=false] select")
    return page


def press(page, control, *keys):
    page.focus(f".explorer [name={control}]")
    for key in keys:
        page.keyboard.press(key)
    page.wait_for_selector(".explorer[aria-busy=false]")


def numbers(page, selector):
    texts = page.locator(f".explorer {selector}").all_text_contents()
    return [int(text.replace(",", "")) for text in texts]


def assert_shows(page, result, year, **where):
    stated = re.search(r"nearest ([\d,]+)", page.text_content("[data-part=remark]"))
    rounding = int(stated[1].replace(",", "")) / 2
    total = result.population(**where)[year]
    assert rounding < total / 1000
    assert page.text_content("[data-part=year]") == str(year)
    assert numbers(page, "[data-part=total]") == pytest.approx([total], abs=rounding)
    groups = result.target_groups(**where).loc[year].to_list()
    assert numbers(page, "[data-part=groups] td:nth-child(2)") == pytest.approx(
        groups, abs=rounding
    )
    ages = result.by_age(year, **where)
    assert numbers(page, "[data-part=ages] td") == pytest.approx(ages.values.ravel(), abs=rounding)
    widths = page.locator(".explorer .female").evaluate_all("b => b.map(e => e.getBBox().width)")
    assert np.divide(widths, widths[0]) == pytest.approx(ages.female / ages.female[0], abs=0.01)


@pytest.mark.parametrize("name", ["Chad", "Comoros", "South Sudan"])
def test_with_the_sliders_at_rest_it_shows_the_study_itself(explorer, name):
    result = dg.run_study(name.lower().replace(" ", "-"))
    explorer.select_option("[name=study]", label=name)
    for scenario in result.scenarios:
        explorer.select_option("[name=scenario]", label=scenario)
        press(explorer, "area", "Home")
        press(explorer, "year", "End")
        assert_shows(explorer, result, result.years[-1], scenario=scenario)
        press(explorer, "area", "End")
        press(explorer, "year", "Home", "ArrowRight", "ArrowRight")
        assert_shows(explorer, result, result.years[2], scenario=scenario, area=result.areas[-2])


def test_the_sliders_give_the_packages_projection_of_the_bent_paths(explorer):
    paths = dg.run_study("chad").indicators(scenario="low")
    ramp = (paths.index - 2009) / 41
    tfr = (paths.tfr - ramp).to_dict()
    e0 = {sex: (paths[f"e0_{sex}"] + 3 * ramp).to_dict() for sex in ("male", "female")}
    bent = dg.load_study("chad", overrides={"fertility": {"tfr": tfr}, "mortality": {"e0": e0}})
    explorer.select_option("[name=scenario]", label="low")
    explorer.select_option("[name=area]", label="Guéra")
    press(explorer, "tfr", "Home")
    press(explorer, "e0", "ArrowRight")
    press(explorer, "year", "ArrowLeft")
    assert_shows(explorer, dg.run_study(bent), 2049, scenario="low", area="Guéra")
    assert explorer.text_content("[data-part=tfr]") == f"{tfr[2050]:.2f} children"
    assert explorer.text_content("[data-part=e0]").startswith(f"men {e0['male'][2050]:.1f}")
    assert explorer.evaluate("document.documentElement.scrollWidth") <= 360


def test_the_page_and_all_that_it_loads_stay_under_two_megabytes(page, site):
    loaded = set()
    page.on("request", lambda request: loaded.add(request.url))
    page.goto((site / PAGE).as_uri(), wait_until="networkidle")
    files = {Path(url2pathname(urlparse(url).path)) for url in loaded if url.startswith("file:")}
    assert site / PAGE in files
    assert sum(file.stat().st_size for file in files) < 2_000_000


def test_sliders_at_rest_give_the_study_whose_areas_are_held_to_the_nation():
    study = Path(__file__).parents[1] / "checks" / "cases" / "regional-fertility"
    result = dg.run_study(study)
    again = dg.run_study(dg.load_study(study, overrides=_shifted(_assumed(result, "base"), 0, 0)))
    np.testing.assert_allclose(again.by_area(), result.by_area(), rtol=1e-6)
