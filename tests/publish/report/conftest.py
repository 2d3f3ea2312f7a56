import json
import re
import warnings
from dataclasses import dataclass, field

import IPython.display
import numpy as np
import pytest
import yaml
from bs4 import BeautifulSoup

from demography import run_study
from demography.publish import set_language
from demography.publish.chapters.passages import passages
from demography.publish.exhibits.exhibit import Exhibit
from demography.publish.exhibits.sentences import quotable, split
from demography.publish.report.chapters import general_chapters, page
from demography.publish.report.opening import view_of
from demography.studies.starting import example, write_study


@pytest.fixture(autouse=True)
def english_afterwards():
    yield
    set_language("en")


def population_table(areas=("total",), size=1e5, slope=0.03, open_age=80, width=5):
    rows = ["area,sex,age,population"]
    for place, area in enumerate(areas):
        quoted = '"' + area.replace('"', '""') + '"'
        for sex in ("male", "female"):
            for age in range(0, open_age + 1, width):
                label = f"{age}+" if age == open_age else f"{age}-{age + width - 1}"
                count = size * (1 + place / 7) * np.exp(-(slope + place % 5 / 500) * age)
                rows.append(f"{quoted},{sex},{label},{count * (1 + (sex == 'male') / 40):.0f}")
    return "\n".join(rows)


@pytest.fixture(scope="session")
def make_study(tmp_path_factory):
    """Write a projection: settings in TOML, and the arguments of `population_table`."""

    def make(more="", tfr=5, end=2050, title="Test", **table):
        folder = tmp_path_factory.mktemp("study")
        (folder / "population.csv").write_text(population_table(**table), encoding="utf-8")
        (folder / "study.toml").write_text(
            f'format = 1\nkind = "projection"\ntitle = {json.dumps(title, ensure_ascii=False)}\n'
            f'base_year = 2020\nend_year = {end}\npopulation = "population.csv"\n'
            f'fertility.tfr = {tfr}\nmortality.model = "north"\n'
            f"mortality.e0 = {{ male = 60, female = 63 }}\n{more}",
            encoding="utf-8",
        )
        return folder

    return make


@pytest.fixture
def starter(tmp_path):
    def make(kind, language="en", without=()):
        folder = tmp_path / f"{kind}-{language}"
        write_study(folder, example(kind, language))
        lines = (folder / "study.toml").read_text("utf-8").splitlines()
        kept = [line for line in lines if not any(f'"{name}.csv"' in line for name in without)]
        (folder / "study.toml").write_text("\n".join(kept), "utf-8")
        return folder

    return make


@dataclass
class Report:
    """What the general chapters say and show, by page."""

    prose: dict = field(default_factory=dict)
    exhibits: dict = field(default_factory=dict)

    @property
    def text(self):
        shown = [
            " | ".join([e.caption, e.note, e.alt, *words_in(e.file if e.alt else e.body)])
            for e in self.exhibits.values()
        ]
        return "\n".join([*self.prose.values(), *shown])

    def page(self, name):
        return next(text for key, text in self.prose.items() if key.endswith(name))


def words_in(markup):
    with warnings.catch_warnings(action="ignore"):
        soup = BeautifulSoup(markup, "html.parser")
    return [cell.get_text() for cell in soup.select("th, td, text")]


@pytest.fixture
def read_report(monkeypatch):
    """Run the general chapters in this process, which is much quicker than a build."""

    def read(study, language="en", only=None, **parameters):
        report, shown = Report(), []
        monkeypatch.setattr(IPython.display, "display", shown.append)
        set_language(language)
        pages = {"index": page("index", language)}
        pages |= general_chapters(view_of(run_study(study)), language)
        for name, text in pages.items():
            if only and not name.endswith(only):
                continue
            names, said, wanted = {}, [], True
            for place, piece in enumerate(passages(text)):
                if place % 2 == 0:
                    texts, codes = split(piece if wanted else "")
                    values = [quotable(eval(code, names)) for code in codes]
                    said += [a + b for a, b in zip(texts, [*values, ""], strict=True)]
                elif piece.startswith("+++"):
                    wanted = eval(json.loads(piece[3:].strip() or "{}").get("if", "True"), names)
                elif piece.startswith("```"):
                    condition, wanted = re.search("^:if: (.*)", piece, re.M), True
                    if not condition or eval(yaml.safe_load(condition[1]), names):
                        with warnings.catch_warnings(action="error"):
                            exec(re.sub("^(```|:).*", "", piece, flags=re.M), names)
                    if "parameters" in piece.partition("\n\n")[0]:
                        names |= {"study": str(study), "language": language} | parameters
                    said += [repr(each) for each in shown if not isinstance(each, Exhibit)]
                    for each in (each for each in shown if isinstance(each, Exhibit)):
                        assert f"{each.kind[:3]}-{each.name}" not in report.exhibits
                        report.exhibits[f"{each.kind[:3]}-{each.name}"] = each
                    shown.clear()
            report.prose[name] = re.sub(r"[ \n]+", " ", "".join(said))
        cited = re.findall(r"\{numref\}`(?:[^`]*<)?([\w-]+)>?`", "".join(report.prose.values()))
        assert {*cited} <= {*report.exhibits}
        assert re.findall(r".{0,80}\b(?:nan|NaN|inf|None)\b|∞", report.text) == []
        return report

    return read
