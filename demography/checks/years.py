"""Years that look mistyped. A schedule is flat outside its years, so such a slip still runs."""

from collections.abc import Iterator, Sequence
from itertools import permutations
from math import nan

from demography.checks.finding import Finding
from demography.checks.keys import Key, Keys
from demography.messages import msg

FAR = 75  # years beyond both the projection and the schedule's other years; 2100 is not far
LATE = 10  # years from the base to the first value of fertility or mortality


def _meant(year: int, span: range, known: Sequence[int]) -> int | None:
    """The year in `span` that is nearest as typed; one that the study uses elsewhere, if any."""
    digits = str(year)
    swapped = sorted({int("".join(each)) for each in permutations(digits)} & {*span})
    near = [y for y in known if sum(a != b for a, b in zip(str(y), digits, strict=True)) == 1]
    return next(iter([y for y in swapped if y in known] + near + swapped), None)


def stray_years(
    years: Sequence[int], base: int, end: int, known: Sequence[int] = (), *, goes_on: bool = False
) -> Iterator[Finding]:
    """A year of a schedule, in the order typed, that lies far outside the projection or before it.

    A schedule `goes_on` if a rule carries it beyond its last year.

    >>> [(found.value, found.expected) for found in stray_years([2025, 2505], 2025, 2055)]
    [(2505, 2055)]
    """
    ordered, turned = sorted(years), sorted(years) != list(years) != sorted(years)[::-1]
    for at, year in enumerate(years):
        before = max([end, *(y for y in ordered if y < year)])
        after = min([base, *(y for y in ordered if y > year)])
        if year - before > FAR or after - year > FAR:
            text = msg(
                "The year {year} is far outside the projection, {base}–{end}.", year, base, end
            )
        elif year < base and at and turned and year < years[at - 1]:
            text = msg("The year {year} is out of order, and before the base year.", year)
        elif year == ordered[0] and len(years) > 1 and ordered[-1] <= base and not goes_on:
            text = msg(
                "The year {year} is before the base year and none is after it, so the value never "
                "changes.",
                year,
            )
        else:
            continue
        others = [y for y in (end, base, *known) if y not in years and base <= y <= end]
        meant = _meant(year, range(base, end + 1), others)
        text += msg(" Did you mean {year}?", meant) if meant else ""
        yield Finding("doubt", "year", text, year, meant or nan, 1)


def late_start(year: int, base: int) -> Iterator[Finding]:
    """A doubt if a schedule's first year is long after the base year."""
    if year - base >= LATE:
        text = msg(
            "The first year is {year}, so its value holds from {base} on. Give that of {base} too.",
            year,
            base,
        )
        yield Finding("doubt", "late_start", text, year, base, 1)


def _sets_rates(key: Key) -> bool:
    return key[-1] == "tfr" or key[-2:-1] == ("e0",)


def year_doubts(keys: Keys) -> Iterator[Finding]:
    """Stray years in each schedule, and assumptions that begin long after the base year."""
    settings = keys.study.settings
    base, end = settings.base_year, settings.end_year
    schedules = {
        key: list(value)
        for key, value in keys.values.items()
        if isinstance(value, dict) and key[-1] not in ("gains", "past_sex_ratios")
    }
    known = sorted({year for years in schedules.values() for year in years})
    gains = any(key[-1] == "gains" for key in keys.values)
    for key, years in schedules.items():
        typed = [int(year) for year in each] if isinstance(each := keys.typed(key), dict) else []
        years = typed if sorted(typed) == years else years
        for found in stray_years(years, base, end, known, goes_on=gains and "e0" in key):
            yield keys.place(found, key)

    start = settings.calibration.year if settings.calibration else base
    starts = {key: years[0] for key, years in schedules.items() if _sets_rates(key)}
    late = {key: year for key, year in starts.items() if year - start >= LATE}
    if len(late) > 1 and known[0] - start >= LATE:
        text = msg(
            "The base year is {base}, and no assumption begins before {first}. Check the base "
            "year, or give the values of {base}.",
            base,
            known[0],
        )
        yield keys.place(Finding("doubt", "late_start", text, known[0], base, 1), ("base_year",))
        return
    for key, year in late.items():
        yield from (keys.place(found, key) for found in late_start(year, base))
