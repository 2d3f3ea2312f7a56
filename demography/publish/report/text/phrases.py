"""The words between a placeholder's braces: how names are matched, and which words are ages."""

import re
import unicodedata
from math import inf

from demography.reading.ages import parse_age
from demography.reading.gazetteer import plain

Words = tuple[str, ...]

# A dash before an age is kept, so that "-15 ans" does not pass for "15 ans".
_TOKEN = re.compile(
    r"\d+-\d+|\d+\+|(?<!\w)-(?= ?(?:de )?\d+ ?(?:an|y))|[^\W_ʼ]+|[^\s_,.():='’‘ʼ\"“”«»-]"
)
# What a table's label may mean, but a sentence leaves in doubt: a bare number, a list, an area.
_NO_AGE = re.compile(r"((years?|annees?) )?\d+|-.*|\d+ (et|and) \d.*|.*\b(total|ensemble)\b.*")


def tokens(text: str) -> Words:
    """Words without case or accents. A sign is a word too, so that no sum passes for a name."""
    text = unicodedata.normalize("NFKD", re.sub("[‐-―]", "-", text)).casefold()
    return tuple(_TOKEN.findall(re.sub("[\u0300-\u036f]", "", text)))


def spelling(words: Words) -> str:
    """What two ways to write one name have in common: what a map matches, and any signs."""
    signs = (word[-1] for word in words if unicodedata.category(word[-1])[0] in "PS")
    return plain(" ".join(words)) + "".join(signs)


def ages(words: Words) -> str:
    """The label of the ages that these words certainly mean, if any.

    >>> [ages(tokens(each)) for each in ("moins de 15 ans", "65 and over", "6 ans", "over 65", "6")]
    ['0-14', '65+', '6', '', '']
    """
    text = re.sub(r"\bd ", "d'", " ".join(words))
    read = None if _NO_AGE.fullmatch(text) else parse_age(text)
    if not read or read.form != "plain" or read.age.first < 0:
        return ""
    return f"{read.age.first}+" if read.age.last == inf else str(read.age)
