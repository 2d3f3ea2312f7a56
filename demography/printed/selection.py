"""The ``cells = {...}`` of report.toml: which printed cells an entry speaks of."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

from demography.errors import InputError, check_choice
from demography.messages import msg
from demography.printed.cells import Cell, Key

FIELDS = ("table", "row", "column", *Key._fields)
Pattern = str | int
Selector = dict[str, Pattern | list[Pattern]]


def _fits(label: str, pattern: str) -> bool:
    if years := re.fullmatch(r"(\d+)\.\.(\d+)", pattern):
        return label.isdecimal() and int(years[1]) <= int(label) <= int(years[2])
    return bool(re.fullmatch(re.escape(pattern).replace(r"\*", ".*").replace(r"\?", "."), label))


def matches(label: str, patterns: Pattern | list[Pattern]) -> bool:
    """Whether a label fits one of the patterns and none of those that start with ``!``.

    >>> matches("2005", "2004..2008"), matches("", "?*"), matches("5-9", ["*-*", "!0-4"])
    (True, False, True)
    """
    texts = [str(one) for one in (patterns if isinstance(patterns, list) else [patterns])]
    wanted = [text for text in texts if not text.startswith("!")] or ["*"]
    barred = [text[1:] for text in texts if text.startswith("!")]
    return any(_fits(label, p) for p in wanted) and not any(_fits(label, p) for p in barred)


class Index:
    """The positions of a report's cells under each of their labels."""

    def __init__(self, cells: Sequence[Cell]) -> None:
        self._all = set(range(len(cells)))
        self._by: dict[str, dict[str, set[int]]] = {field: defaultdict(set) for field in FIELDS}
        self._fitted: dict[tuple[str, str], set[int]] = {}
        for position, cell in enumerate(cells):
            for labels, label in zip(self._by.values(), (*cell[:3], *cell.key), strict=True):
                labels["" if label is None else str(label)].add(position)

    def select(
        self, selectors: Selector | list[Selector], same: Mapping[str, Pattern] | None = None
    ) -> set[int]:
        """The cells that fit all the keys of any selector, and bear the very labels of `same`.

        Each selector must fit some.
        """
        found: set[int] = set()
        exact = [self._by[field].get(str(label), set()) for field, label in (same or {}).items()]
        for selector in selectors if isinstance(selectors, list) else [selectors]:
            sets = [self._all, *exact, *(self.fitting(*item) for item in selector.items())]
            if not (fitting := set.intersection(*sorted(sets, key=len))):
                raise InputError(
                    msg("No printed cell fits {selector}.", {**(same or {}), **selector}),
                    msg("Compare it with the tables' labels."),
                )
            found |= fitting
        return found

    def fitting(self, field: str, patterns: Pattern | list[Pattern]) -> set[int]:
        """The cells whose label in one field fits."""
        check_choice(msg("key of `cells`"), field, FIELDS)
        if field == "area":
            listed = patterns if isinstance(patterns, list) else [patterns]
            patterns = [f"{one}total" if one in ("", "!") else one for one in listed]
        if (key := (field, repr(patterns))) not in self._fitted:
            labels = self._by[field].items()
            self._fitted[key] = {
                at for label, ats in labels if matches(label, patterns) for at in ats
            }
        return self._fitted[key]
