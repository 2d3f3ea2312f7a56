"""Find the areas that are totals of others, by their names or by their numbers."""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations
from math import isnan

import numpy as np

from demography.ages.schedules import Array
from demography.errors import suggest
from demography.messages import msg
from demography.reading.ages import ALL
from demography.reading.checks import Totals
from demography.reading.counts import Counts
from demography.reading.facts import Area
from demography.reading.sheet import Sheet, quoted, some
from demography.reading.source import option
from demography.reading.wholes import check_dominant, check_outside, ends_as_country
from demography.reading.words import fold, is_whole

Sums = list[tuple[Counts, list[Counts]]]  # totals, each with the areas to check it against


def area_names(areas: Sequence[Area]) -> list[str]:
    """A name for each area. Namesakes are told apart by the larger area or the code."""
    names = [next(filter(None, area), "total") for area in areas]
    if len(names) == 1:
        return ["total" if is_whole(names[0]) else names[0]]
    seen = Counter(names)
    longer = list(names)
    for name in (name for name, count in seen.items() if count > 1):
        same = [i for i, other in enumerate(names) if other == name]
        levels = list(zip(*(areas[i][1:] for i in same), strict=False))
        unique = next((level for level in levels if len(set(level)) == len(same)), None)
        for k, i in enumerate(same):
            detail = unique[k] if unique else ", ".join(filter(None, areas[i][1:]))
            detail = detail if len({areas[j] for j in same}) == len(same) else str(k + 1)
            longer[i] = f"{name} ({detail})" if detail else name
    return longer


def without_totals(sheet: Sheet, areas: list[Counts], totals: Totals) -> list[Counts]:
    """The areas that count each person once. The others are checked against them."""
    if len(areas) == 1:
        return areas
    given = sheet.source.total_area
    marked = _marked(sheet, areas)
    leaves = [counts for counts in areas if id(counts) not in marked]
    if not leaves:
        problem = msg("Every area of the table seems to be a total.")
        mend = msg("Give each area by sex and age.")
        if not given:
            mend += msg(" If none is a total, set {option}.", option("total_area", "none"))
        raise sheet.error(areas[0].entries[0][0].label("area"), problem, mend)
    covered: set[int] = set()
    while given is None and len(leaves) > 2:
        found, lower = _by_levels(leaves, totals)
        if not (found := found or _by_numbers(sheet, leaves, totals)):
            break
        for total, members in found:
            covered.update(map(id, members or lower))
            if members:
                _check(total, members, totals)
        gone = {id(total) for total, _ in found}
        leaves = [counts for counts in leaves if id(counts) not in gone]
    kept = set(map(id, leaves))
    for i, counts in enumerate(areas):
        if id(counts) in marked:
            _check(counts, members := _members(i, areas, leaves, kept), totals)
            covered.update(map(id, members))
    slack = totals.allowance(len(areas)) * totals.step
    outside = [counts for counts in leaves if id(counts) not in covered and _size(counts) > slack]
    if dropped := [counts for counts in areas if id(counts) not in kept]:
        sheet.note(
            msg("Left out as totals of other areas: {areas}.", some(c.name for c in dropped))
        )
        if outside:
            check_outside(sheet, dropped, outside)
    if given is None and outside and len(leaves) > 1:
        check_dominant(sheet, leaves, _matrix(leaves), totals)
        largest = max(leaves, key=_size)
        large = len(leaves) > 4 and _size(largest) > 0.47 * sum(map(_size, leaves))
        if large and not (marked or sheet.doubted):
            _note_possible(sheet, [largest.name])
    return leaves


def _note_possible(sheet: Sheet, names: list[str]) -> None:
    sheet.note(
        msg(
            "Read as areas, though they may be totals of others: {areas}. If they are, set the "
            "option total_area.",
            some(names),
        )
    )


def _marked(sheet: Sheet, areas: list[Counts]) -> set[int]:
    """The areas that the option, their names or their want of ages show to be totals."""
    given = [fold(name) for name in sheet.source.total_area or ()]
    names = [next(filter(None, counts.area), "") for counts in areas]
    for name in set(given) - {"none", *map(fold, names)}:
        problem = msg("total_area names {name!r}, which is not an area of the table.", name)
        raise sheet.error(None, problem, suggest(name, names[:40]))
    parents = {part for counts in areas if counts.area[:1] != ("",) for part in counts.area[1:]}
    marked = set()
    for counts, name in zip(areas, names, strict=True):
        whole = is_whole(name) and given != ["none"]
        heads = counts.area[:1] == ("",) and name in parents
        if whole or heads or not name or fold(name) in given or not counts.series:
            marked.add(id(counts))
    rest = [(_size(c), name, id(c)) for c, name in zip(areas, names, strict=True)]
    rest = [entry for entry in rest if entry[2] not in marked]
    if not given and len(rest) > 2:
        size, name, key = max(rest)
        others = sum(entry[0] for entry in rest) - size
        times = size / others if others else 0
        if 0.95 < times < 1.05 and ends_as_country(name):
            marked.add(key)
    return marked


def _size(counts: Counts, sex: str = "") -> float:
    return sum(s.total(ALL)[0] for each, s in counts.series.items() if sex in ("", "both", each))


def _members(i: int, areas: list[Counts], leaves: list[Counts], kept: set[int]) -> list[Counts]:
    """What a total adds: every area, those of its region, or a run just above or below it."""
    total = areas[i]
    stated = [(f.sex, v) for f, v in total.entries if f.age == ALL and not isnan(v)]
    sex, size = ("", _size(total)) if total.series or not stated else stated[-1]
    names = {part for part in total.area if part and not is_whole(part)}
    choices = [leaves, [leaf for leaf in leaves if names & set(leaf.area[1:])]]
    for side in (areas[:i][::-1], areas[i + 1 :]):
        run: list[Counts] = []
        for counts in side:
            if id(counts) in kept:
                run.append(counts)
            elif run:
                choices.append(list(run))
        choices.append(run)
        sums = np.cumsum([_size(counts, sex) for counts in run])
        if (exact := np.flatnonzero(abs(sums - size) < 0.5)).size:
            choices.append(run[: exact[0] + 1])
    sizes = {id(leaf): _size(leaf, sex) for leaf in leaves}
    return min(filter(None, choices), key=lambda run: abs(sum(sizes[id(c)] for c in run) - size))


def _check(total: Counts, members: list[Counts], totals: Totals) -> None:
    groups = next(iter(total.series.values())).groups if total.series else {}
    for fact, stated in total.entries:
        sums = [counts.total(fact.sex, groups.get(fact.age, fact.age)) for counts in members]
        if not isnan(summed := sum(value for value, _ in sums)):
            totals.check(
                fact, stated, summed, sum(n for _, n in sums), msg("{count} areas", len(members))
            )


def _by_levels(areas: list[Counts], totals: Totals) -> tuple[Sums, list[Counts]]:
    """Areas of one kind, or with codes of one length, that together equal more of another."""
    for k in range(1, min(len(counts.area) for counts in areas)):
        for kind in (str, lambda code: len(code.rstrip("0"))):
            levels: dict[object, list[Counts]] = {}
            for counts in areas:
                levels.setdefault(kind(counts.area[k]), []).append(counts)
            if not 1 < len(levels) < 8:
                continue
            for few, many in combinations(sorted(levels.values(), key=len), 2):
                table = _matrix(few + many)
                upper, lower = table[: len(few)].sum(axis=0), table[len(few) :].sum(axis=0)
                equal = (abs(upper - lower) <= totals.allowance(len(table))).all()
                if len(few) < len(many) and equal and _proves(upper, table[-1], totals):
                    return [(counts, []) for counts in few], many
    return [], []


def _proves(whole: Array, part: Array, totals: Totals) -> bool:
    """Chance can match areas that are tiny, or that all share one age structure."""
    unlike = abs(whole * part.sum() / (whole.sum() or 1) - part) > 2 * totals.unit
    return bool(unlike.sum() >= 3 and np.median(whole) > 50 * totals.unit)


def _by_numbers(sheet: Sheet, areas: list[Counts], totals: Totals) -> Sums:
    """Areas equal, in nearly every age and sex, to all the others or to a run beside them."""
    table = _matrix(areas)
    below = np.vstack([np.zeros(table.shape[1]), table.cumsum(axis=0)])
    sizes, n = below.sum(axis=1), len(areas)
    found, doubtful = [], []

    def matches(a: Array, b: Array, parts: int) -> bool:
        return bool(a.any() and (abs(a - b) <= totals.allowance(parts))[a + b > 0].mean() >= 0.8)

    for i, row in enumerate(table):
        size = sizes[i + 1] - sizes[i]
        end = int(abs(sizes - (sizes[i + 1] + size)).argmin())
        start = int(abs(sizes - (sizes[i] - size)).argmin())
        runs = [[*range(i + 1, end)], [*range(start, i)]]
        if size > 0.4 * sizes[-1]:
            runs.append([k for k in range(n) if k != i])
        if size > 0.3 * sizes[-1]:  # or to all but one, such as a town listed beside its region
            extra = int(abs(np.diff(sizes) - (sizes[-1] - 2 * size)).argmin())
            runs.append([k for k in range(n) if k not in (i, extra)])
        for run in runs:
            if len(run) > 1 and matches(row, table[run].sum(axis=0), len(run)):
                if any(_proves(row, table[k], totals) for k in run):
                    found.append((i, run))
                else:
                    doubtful.append(areas[i].area[0])
                break
    if found:  # then a region of one district repeats it, on the side where totals stand
        step, taken = 1 if found[0][1][0] > found[0][0] else -1, {i for i, _ in found}
        inside = {k for _, run in found if len(run) < n - 1 for k in run}
        for i in set(range(n)) - taken - inside if inside else ():
            if 0 <= i + step < n and (table[i] == table[i + step]).all():
                found.append((i, [i + step]))
    elif doubtful:
        _note_possible(sheet, doubtful)
    half = int(abs(sizes - sizes[-1] / 2).argmin())
    halves = below[half], below[-1] - below[half]
    if (
        not found
        and 1 < half < n - 1
        and matches(*halves, n)
        and _proves(halves[0], table[0], totals)
    ):
        problem = msg(
            "The areas from {area} on add up to those before them.", quoted(areas[half].area[0])
        )
        mend, start = msg("Remove one set."), areas[half].entries[0][0].row
        if not sheet.parts and all(f.row < start for c in areas[:half] for f, _ in c.entries):
            mend += msg(" For the first alone, set {option}.", sheet.range(0, start - 1))
        mend += msg(" If they are other people, set {option}.", option("total_area", "none"))
        raise sheet.error(areas[half].entries[0][0].label("area"), problem, mend)
    return [(areas[i], [areas[k] for k in run]) for i, run in found]


def _matrix(areas: list[Counts]) -> Array:
    """A row for each area, of both sexes in the age groups that all share."""
    series = [s for counts in areas for s in counts.series.values()]
    kinds = {id(s.groups): [age.first for age in s.groups.values()] for s in series}
    shared = sorted(set.intersection(*map(set, kinds.values())))
    cuts = {key: np.searchsorted(starts, shared) for key, starts in kinds.items()}
    rows = [np.add.reduceat(s.values, cuts[id(s.groups)]) for s in series]
    return np.reshape(rows, (len(areas), -1))
