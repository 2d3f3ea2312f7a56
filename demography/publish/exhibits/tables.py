"""Numbered, captioned tables, each with its CSV."""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from html import escape
from itertools import groupby
from numbers import Real
from typing import Any

import pandas as pd

from demography.errors import InputError, suggest
from demography.messages import localise, msg
from demography.publish.exhibits.exhibit import Exhibit, as_frame
from demography.publish.exhibits.records import as_csv, holds

Format = int | str | Callable[[Any], str]


@dataclass(frozen=True, repr=False)
class _Table(Exhibit):
    fuller: str = ""  # the text of a second CSV


def _levels(label: Hashable) -> tuple[Any, ...]:
    return label if isinstance(label, tuple) else (label,)


def _pick(options: Mapping[Any, Any], label: Hashable) -> Any:
    """The option given for a label, or else for one of its levels, innermost first."""
    return next((options[key] for key in (label, *_levels(label)[::-1]) if key in options), None)


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def _default_format(label: Hashable, column: pd.Series) -> Format:
    """Decimals that suit the size of a column's numbers."""
    if str(_levels(label)[-1]).lower() in ("year", "année"):
        return ".0f"
    sizes = [abs(value) for value in column if _is_number(value) and math.isfinite(value)]
    if all(size == round(size) for size in sizes):
        return 0
    digits = max(2 - math.floor(math.log10(max(sizes))), 0 if max(sizes) >= 1000 else 1)
    # The least number is not shown as zero, unless it is a ten-thousandth of the greatest.
    least = min(size for size in sizes if size > max(sizes) / 1e4)
    return min(max(digits, -math.floor(math.log10(least))), 6)


def _text(value: Any, form: Format) -> str:
    if pd.isna(value):
        return "\N{EN DASH}"
    if callable(form):
        return form(value)
    if not _is_number(value):
        return str(value)
    if math.isinf(value):
        return "∞" if value > 0 else "\N{MINUS SIGN}∞"
    if isinstance(form, int):
        return localise(round(value, form) if form < 0 else value, f",.{max(form, 0)}f")
    return localise(value, form)


def _label(value: Any) -> str:
    return escape(localise(value, ".10g") if isinstance(value, float) else str(value))


def _text_kind(values: Iterable[Any]) -> str:
    """The classes of a column of words, by which short ones stay on a line and long ones wrap."""
    longest = max(len(str(value)) for value in values)
    return "text short" if longest <= 16 else "text long"


def _head(headings: list[tuple[Any, ...]], stub: list[Any], kinds: list[str]) -> str:
    rows, depth = [], len(headings[0])
    for level in range(depth - 1):
        cells = [f'<td colspan="{len(stub)}"></td>'] if stub else []
        for above, group in groupby(heading[: level + 1] for heading in headings):
            span = len(list(group))
            cells.append(f'<th class="group" colspan="{span}">{_label(above[-1])}</th>')
        rows.append(cells)
    rows.append(
        [f'<th class="text" scope="col">{_label(name or "")}</th>' for name in stub]
        + [
            f'<th class="{kind.split()[0]}" scope="col">{_label(heading[-1])}</th>'
            for heading, kind in zip(headings, kinds, strict=True)
        ]
    )
    return "".join(f"<tr>{''.join(cells)}</tr>" for cells in rows)


def _stub(frame: pd.DataFrame) -> list[Any]:
    """The names of the row labels; none where the index merely counts the rows."""
    counts = frame.index.name is None and pd.api.types.is_integer_dtype(frame.index)
    hidden = counts and list(frame.index) == list(range(len(frame)))
    return [] if hidden else list(frame.index.names)


def _headings(frame: pd.DataFrame, units: Mapping[Any, str]) -> list[tuple[Any, ...]]:
    headings = []
    for label in frame.columns:
        *above, last = _levels(label)
        while above and last == "":
            *above, last = "", *above
            if not any(above):
                break
        unit = _pick(units, label)
        headings.append((*above, f"{last} ({unit})" if unit else last))
    return headings


def _html(frame: pd.DataFrame, formats: Format | Mapping[Any, Format], units: Mapping) -> str:
    given = formats if isinstance(formats, Mapping) else dict.fromkeys(frame.columns, formats)
    forms, kinds = [], []
    for label, column in frame.items():
        form = _pick(given, label)
        forms.append(_default_format(label, column) if form is None else form)
        kinds.append("number" if any(map(_is_number, column.dropna())) else _text_kind(column))
    stub, rows = _stub(frame), []
    stub_kinds = [_text_kind(frame.index.get_level_values(n)) for n in range(len(stub))]
    previous: tuple[Any, ...] = ()
    for label, values in zip(frame.index, frame.itertuples(index=False, name=None), strict=True):
        levels, cells = _levels(label), []
        for level in range(len(stub)):
            repeat = level < len(stub) - 1 and levels[: level + 1] == previous[: level + 1]
            kind = stub_kinds[level] + (" repeat" if repeat else "")
            cells.append(f'<th class="{kind}" scope="row">{_label(levels[level])}</th>')
        by_row = _pick(formats, label) if isinstance(formats, Mapping) and stub else None
        for value, form, kind, heading in zip(values, forms, kinds, frame.columns, strict=True):
            own = form if by_row is None or _pick(given, heading) is not None else by_row
            cells.append(f'<td class="{kind}">{escape(_text(value, own))}</td>')
        opens = len(stub) > 1 and previous and levels[0] != previous[0]
        rows.append(("<tr class='opens'>" if opens else "<tr>") + "".join(cells) + "</tr>")
        previous = levels
    head = _head(_headings(frame, units), stub, kinds)
    return f"<table><thead>{head}</thead><tbody>{''.join(rows)}</tbody></table>"


def _records(frame: pd.DataFrame, units: Mapping[Any, str]) -> list[list[Any]]:
    """One row of headings, then each row's labels and unrounded values."""
    stub = _stub(frame)
    names = [" / ".join(str(p) for p in parts if p != "") for parts in _headings(frame, units)]
    rows = zip(frame.index, frame.itertuples(index=False, name=None), strict=True)
    return [stub + names, *([*_levels(label)[: len(stub)], *values] for label, values in rows)]


def _files(
    frame: pd.DataFrame, units: Mapping[Any, str], caption: str, download: pd.DataFrame | None
) -> tuple[str, str]:
    """The table's CSV, and a second where `download` could not stand for it without loss."""
    records = _records(frame, units)
    if download is None:
        return as_csv(records, caption), ""
    download = as_frame(download)
    if holds(whole := _records(download, units), records):
        return as_csv(whole, caption), ""
    return as_csv(records, caption), as_csv(_records(download, {}))  # whose units may be others


def table(
    data: pd.DataFrame | pd.Series,
    name: str,
    caption: str,
    *,
    formats: Format | Mapping[Any, Format] | None = None,
    units: Mapping[Any, str] | None = None,
    note: str = "",
    download: pd.DataFrame | None = None,
) -> None:
    """Show a table, which the book numbers and offers as CSV.

    Parameters
    ----------
    data
        The values, labelled as the reader should see them. Rows and columns may have several
        levels. An unnamed index 0, 1, 2, ... is left out.
    name
        A name that is unique in the book; the table's label is ``tab-`` and this name.
    caption
        Plain text: what is shown, where and when, and the unit if all cells share it.
    formats
        A number of decimals, a Python format such as ``"+.1%"``, or a function that returns
        text: one for all cells, or a mapping from column or row labels (of any level).
    units
        Units by column label, added to the headings.
    note
        Plain text set under the table, such as the source.
    download
        A fuller table, where `data` is an extract. It is the table's CSV if it has every label
        and value of `data`; otherwise it is offered as a second file.

    Examples
    --------
    >>> growth = pd.DataFrame({"Growth": {"North": 0.021, "South": 0.033}})
    >>> table(growth, "growth", "Annual growth by region", formats=".1%")
    Table: Annual growth by region
    """
    frame, units = as_frame(data), units or {}
    formats = {} if formats is None else formats
    if frame.empty:
        raise InputError(
            msg("The table {name!r} is empty.", name), msg("Leave it out, or give it rows.")
        )
    known = {key for label in (*frame.columns, *frame.index) for key in (label, *_levels(label))}
    for key in (*units, *(formats if isinstance(formats, Mapping) else ())):
        if key not in known:
            mend = suggest(str(key), sorted(map(str, known)))
            raise InputError(
                msg("The table {name!r} has no column or row {key!r}.", name, key), mend
            )
    text, fuller = _files(frame, units, caption, download)
    _Table("table", name, caption, note, text, _html(frame, formats, units), fuller=fuller).show()
