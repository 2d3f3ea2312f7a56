"""The manual's keys of study.toml against the settings: none missing, none unknown, and each with
its true choices and default."""

import re
import tomllib
from typing import Literal, get_args, get_origin

import pytest

from demography import resources
from demography.studies.fields import Section
from demography.studies.projection.doubt import PARTS
from demography.studies.projection.settings import ProjectionSettings, Uncertainty
from demography.studies.survey import SurveySettings

# Each kind's pages, with the table that a key belongs to if neither it nor its heading says.
PAGES = {
    ProjectionSettings: {"study": [], "uncertainty": ["uncertainty"], "report": ["report"]},
    SurveySettings: {"survey": ["surveys", "NAME"], "report": ["report"]},
}


def inner(kind):
    """The section in a type, and whether it stands under names that the user chooses."""
    for each in (kind, *get_args(kind)):
        if isinstance(each, type) and issubclass(each, Section):
            return each, get_origin(kind) is dict
    return None, False


def identity(model, name):
    """A key is the same wherever its section is used."""
    return [base for base in model.__mro__ if name in getattr(base, "model_fields", ())][-1], name


def every_key(model):
    for name, field in model.model_fields.items():
        yield identity(model, name)
        if section := inner(field.annotation)[0]:
            yield from every_key(section)


def follow(model, path):
    """The keys along a path, or None if it leads nowhere."""
    if not path or not model:
        return []
    if path[0] not in model.model_fields:
        return None
    section, named = inner(model.model_fields[path[0]].annotation)
    rest = follow(section, path[1 + named :])
    return None if rest is None else [identity(model, path[0]), *rest]


def leaves(table, path=()):
    for key, value in table.items():
        yield [*path, key]
        yield from leaves(value, (*path, key)) if isinstance(value, dict) else ()


def documented(model):
    """The keys along each path that the manual gives, with its row if it is in a table."""
    # The page on the report serves both kinds, and a projection's has every key of a survey's.
    shared = {(*path,) for path, keys, _ in on_pages(ProjectionSettings) if keys}
    shared -= {(*path,) for path, _, _ in on_pages(model, but="report")}
    for path, keys, row in on_pages(model):
        if keys or model is ProjectionSettings or (*path,) not in shared:
            yield path, keys, row


def on_pages(model, but=""):
    for page, home in (each for each in PAGES[model].items() if each[0] != but):
        text = (resources.ROOT / "book" / "manual" / f"{page}.md").read_text("utf-8")
        for block in re.findall(r"```toml\n(.*?)```", text, re.S):
            for path in leaves(tomllib.loads(block)):
                if page != "report" or path[0] == "report":
                    yield path, follow(model, path), ""
        for part in re.split(r"^(?=## )", text, flags=re.M):
            table = re.match(r"## `\[([\w.]+)\]`", part)
            rows = "".join(re.findall(r"^\| Key \|.*\n.*\n((?:\|.*\n)+)", part, re.M))
            for row in rows.splitlines():
                for key in re.findall(r"`([\w.]+)`", row.split("|")[1]):
                    path = [*table[1].split("."), *key.split(".")] if table else key.split(".")
                    yield path, follow(model, [*home, *path]) or follow(model, path), row


@pytest.mark.parametrize("model", PAGES)
def test_the_manual_gives_every_key_and_no_other(model):
    found = list(documented(model))
    assert [path for path, keys, _ in found if not keys] == []
    missing = {*every_key(model)} - {key for _, keys, _ in found for key in keys}
    assert sorted(f"{owner.__name__}.{name}" for owner, name in missing) == []


@pytest.mark.parametrize("model", PAGES)
def test_a_row_gives_the_true_choices_and_default(model):
    for path, keys, row in (each for each in documented(model) if each[2]):
        if keys[-1][0] is Uncertainty and keys[-1][1] in PARTS:
            continue  # its default is measured
        field = keys[-1][0].model_fields[keys[-1][1]]
        choices = get_args(field.annotation) if get_origin(field.annotation) is Literal else ()
        assert [choice for choice in choices if f'`"{choice}"`' not in row] == [], path
        if isinstance(default := field.default, str | int | float) and default not in (0, ""):
            word = f'`"{default}"`' if isinstance(default, str) else str(default).lower()
            word = f"`?{re.escape(word)}`?"
            assert re.search(rf"^\|[^|]*\| {word} \||{word} \(default\)|default {word}\)", row), (
                path
            )
