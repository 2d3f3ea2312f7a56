"""Labels of age and numbers, by example and by seeded fuzzing."""

import re
from datetime import date
from math import inf, isfinite
from random import Random

import pytest

from demography.reading.ages import parse_age
from demography.reading.headings import dimension, parse_heading, parse_sex
from demography.reading.numbers import parse_number

AGES = {
    "0": ["0", "0 an", "<1", "< 1 an", "Moins d'un an", "moins de 1 an", "-1 an", "Under 1"]
    + ["less than one year", "0-11 mois", "<12 months", "00", "0.0", "Y_LT1", "Moins d’1 an"],
    "1-4": ["1- 4", "1–4", "01-04", "1 à 4 ans", "1 to 4", "12-59 months", "[1,5)", "[1;5["]
    + ["'1-4", '="1-4"', "Y1-4", "1_4", "4-Jan", "01-avr", "janv-04", "2024-04-01", "1/4/2024"],
    "5-9": ["05-sept", "9-May", "Sep-05", "May-09", "09-mai", "05/09/2024", "9/5/24", "45540"]
    + ["2023-05-09 00:00:00", "5 to under 10", "de 5 à 9 ans", "5 - 9 ans (1)", "05. Sep"]
    + ["05.09.2024", "2009-05-01", "Aged 5-9 years"],
    "10-14": ["Oct-14", "14-Oct", "oct.-14", "2014-10-01", "14/10/2024", "01/10/2014", "10-14*"],
    "80+": ["80+", "80 et +", "80 ans et plus", "80 ou plus", "80 & over", "80Plus", ">=80", "≥ 80"]
    + ["80 years and above", "80 or more", "80+¹", "80 +", "Plus de 80 ans", "80-999", "80 ans +"],
    "100+": ["100 ou plus", "100 ET PLUS"],
    "all ages": ["Total", "ENSEMBLE", "Tous âges", "All ages", "Total général", "Sous-total"],
    "unknown age": ["Non déclaré", "ND", "N.D.", "Not stated", "Unknown", "Âge inconnu", "NS"],
}
NOT_AGES = "|-1|9-5|1.5|5,9|5/9|200|2009|5-9-14|6-59 months|1 2|five|Total Nord|May|5-|5%|1e1|٥"


@pytest.mark.parametrize("label, age", [(x, age) for age, xs in AGES.items() for x in xs])
def test_age(label, age):
    assert str(parse_age(label).age) == age


@pytest.mark.parametrize("label", NOT_AGES.split("|"))
def test_not_an_age(label):
    assert parse_age(label) is None


@pytest.mark.parametrize(
    "sex, labels",
    [
        ("male", "Hommes|MASCULIN|H|male|Masc.|Men|Sexe masculin|Garçons"),
        ("female", "Femmes|féminin|F|FEMALES|Fém.|Women"),
        ("both", "Ensemble|Total|Both sexes|Les deux sexes|H+F|M+F|T|Male and female|2 sexes"),
        ("m", "M|m"),
        ("", "X|1|2|Malé Atoll|H/F|M'Baïki|Males per female|Femmes 15-49"),
    ],
)
def test_sex(sex, labels):
    assert {label: parse_sex(label) for label in labels.split("|")} == dict.fromkeys(
        labels.split("|"), sex
    )


def test_fuzzed_spellings_of_ages_keep_their_meaning():
    random = Random(1)
    for _ in range(5000):
        first = random.randrange(100)
        last = random.choice([first, first + random.randrange(1, 25), inf])
        zero, space = random.choice(["", "02"]), lambda: random.choice(["", " ", "  ", "\xa0"])
        unit = random.choice(["", " ans", "ans", " years", " yrs"])
        if last == inf:
            label = f"{first}{unit} {random.choice(['+', 'et plus', 'and over', 'ou +', 'plus'])}"
        elif last > first:
            dash = random.choice(["-", "–", "—", "−", "à", "to", "--"])
            label = f"{first:{zero}}{space()}{dash}{space()}{last:{zero}}{unit}"
        else:
            label = f"{first:{zero}}{unit}"
        label = random.choice([str.upper, str.title, str])(space() + label + space())
        assert parse_age(label).age == (first, last), label


@pytest.mark.parametrize("form", ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d-%b", "%b-%d", "%d-%b-%y"])
def test_groups_turned_into_dates_in_any_year(form):
    typed = {(1, 4): [(1, 4), (4, 1)], (5, 9): [(5, 9), (9, 5)], (10, 14): [(10, 14)]}
    for year in range(1995, 2041):
        for age, days in typed.items():
            for month, day in days:
                assert parse_age(date(year, month, day).strftime(form)).age == age, year


def test_fuzzed_noise_gives_no_age_that_is_not_written():
    random, found = Random(2), 0
    pieces = [*"0159-+<>/.,_ ([)²é\0", "10", "80", "ans", "et", "plus", "mai", "to", "F", "mois"]
    for _ in range(20_000):
        label = "".join(random.choices(pieces, k=random.randint(1, 6)))
        parse_heading(label), dimension(label), parse_sex(label)
        if (reading := parse_age(label)) and reading.form != "date" and "mois" not in label:
            first, last = reading.age
            written = [int(digits) for digits in re.findall("([0-9]+)(?:[.,]0+)?", label)]
            assert 0 <= first <= last and len(written) <= 2, label
            assert first in (0, written[0]) and last in (inf, written[-1], written[-1] - 1), label
            found += 1
    assert found > 1000


def test_fuzzed_numbers_survive_every_convention():
    random = Random(3)
    for _ in range(10_000):
        places = random.choice([0, 0, 1, 2, 3, 6])
        value = round(random.choice([1, -1]) * 10 ** random.uniform(-2, 10), places)
        decimal, other = random.choice([".,", ",."])
        mark = random.choice(["", " ", "\xa0", "\u202f", "'", "’", other])
        text = f"{value:,.{places}f}".translate({44: mark, 46: decimal})
        assert parse_number(text, decimal) == value, text
        # The wrong convention may give another value only for the form that is refused as unclear.
        if parse_number(text, other) not in (None, value):
            assert re.fullmatch(r"-?[1-9][0-9]{0,2}[.,][0-9]{3}", text), text


def test_fuzzed_noise_gives_no_number_with_other_digits():
    random, found = Random(4), 0
    pieces = [*"0123456789.,- '+²٣x%_", "000", "nan", "inf"]
    for _ in range(20_000):
        text = "".join(random.choices(pieces, k=random.randint(1, 6)))
        if value := parse_number(text, "."):
            assert isfinite(value) and not re.search("[²٣x%_a-z]", text), text
            assert value == float(re.sub("[ ,']", "", text)), text
            found += 1
    assert found > 1000


@pytest.mark.parametrize("text", ["12 34", "1,23", "1 234,567", "1.2.3", "12-5", "(5)", "1e999"])
def test_not_a_number(text):
    assert parse_number(text, ".") is None
