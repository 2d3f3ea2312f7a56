"""Decode a text file and split it into cells."""

import codecs
import csv
import io
import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from demography.errors import InputError
from demography.messages import msg
from demography.reading.aligned import aligned_rows
from demography.reading.limits import check_size
from demography.reading.sheet import Sheet, quoted
from demography.reading.source import TableSource, option

INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u202a-\u202e\u2060\xad\x1a]")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = ("cp1252", "cp850", "mac_roman")  # Excel's CSV, CSV (MS-DOS) and CSV (Macintosh)
_LIKELY = re.compile(
    r"[éèêëàâîïôöûùüçñãáíóú](?![A-Z]{2})|(?<![a-z])[ÉÈÂÎÔÇ]|(?<=\d)\xa0(?=\d)|(?<=\w)[’–](?=\w)"
)
_DELIMITERS = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": " "}


def text_sheets(data: bytes, path: Path, source: TableSource) -> Iterator[Sheet]:
    """The file as split by each likely delimiter, the likeliest first."""
    text, guess = decoded(data, path, source.encoding)
    text = unicodedata.normalize("NFC", INVISIBLE.sub("", text)).rstrip("\0")
    if text.count("\0") * 500 < len(text) and not re.search("[\1-\b]", text[:5000]):
        text = text.replace("\0", "")
    if "\0" in text or re.match(r"(?i)\s*(%PDF|<\?xml|<!doctype|<html|<table|\{\\rtf)", text):
        mend = msg("Open it in a spreadsheet, or copy its table into one, and save as xlsx or CSV.")
        raise InputError(msg("This is not a CSV, TSV, xlsx, xls or ods file."), mend, file=path)
    if not text.strip():
        raise InputError(msg("The file is empty."), msg("Save the table in it."), file=path)
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    check_size(text.count("\n"), 0, path)
    given = source.delimiter
    if declared := re.match(r'(?i)"?sep=(.)"?.*', text):
        given, text = given or declared[1], text[declared.end() :]
    if re.match(r"(\w+,)+\w+\\\w+\t", text):  # labels packed in one cell, and flags after numbers
        text = re.sub(r"(?m)(?<=[0-9:]) [a-z]*(?=\t|$)", "", re.sub(r"\\\w+", "", text, count=1))
        text, given = text.replace(",", "\t"), "\t"
    for delimiter in [_DELIMITERS.get(given, given)] if given else _delimiters(text):
        sheet = Sheet(path, source, [], delimiter=delimiter)
        if delimiter == " " and (rows := aligned_rows(text, path)):
            sheet.rows, sheet.delimiter = rows, None
        else:
            _split(text, delimiter, sheet)
        if guess and (word := re.search(r"\w{0,20}(?![\xa0’–—])[^\0-\x7f]\w*", text)):
            sheet.note(
                msg(
                    "The file is not Unicode and was read as {encoding}, which gives {word}. If "
                    "that is wrong, set the option encoding.",
                    guess,
                    quoted(word[0]),
                )
            )
        yield sheet


def decoded(data: bytes, path: Path, given: str | None) -> tuple[str, str | None]:
    """The text, and its code page if that had to be guessed."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), given)
    if not encoding and data[:200].count(0) > len(data[:200]) / 4:
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8"), None
    except LookupError:
        mend = msg("Use a name such as utf-8, utf-16, cp1252 or cp1256.")
        raise InputError(msg("Unknown encoding {encoding!r}.", encoding), mend, file=path) from None
    except UnicodeError as error:
        if encoding:
            line = data[: getattr(error, "start", 0)].count(b"\n") + 1
            mend = msg("Save it as CSV UTF-8, or set {option}.", option("encoding", "cp1252"))
            problem = msg("The text is not all {encoding}.", encoding)
            raise InputError(problem, mend, file=path, place=msg("line {line}", line)) from None
    lenient = data.decode("utf-8", "surrogateescape")
    if len(re.findall("[À-ÿ]", lenient)) >= len(re.findall("[\udc80-\udcff]", lenient)):
        strays = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(256)}
        return lenient.translate(strays), "utf-8 + cp1252"
    guess = _code_page(b"\n".join(re.findall(rb"(?m)^[\0-\x09\x0b-\x7f]*+[^\n].*", data)[:500]))
    return data.decode(guess, "replace"), guess


def _code_page(sample: bytes) -> str:
    """Whole words outside ASCII are another script; lone letters are Western accents."""
    if len(re.findall(rb"[\x80-\xff]{3}", sample)) * 6 > len(re.findall(rb"[\x80-\xff]", sample)):
        from charset_normalizer import from_bytes

        if best := from_bytes(sample, cp_isolation=["cp1256", "cp1251", "cp1253"]).best():
            return best.encoding
    scores = dict.fromkeys(_WESTERN, -1)
    for name in _WESTERN:
        with suppress(UnicodeError):
            scores[name] = len(_LIKELY.findall(sample.decode(name)))
    return max(scores, key=scores.__getitem__)


def _delimiters(text: str) -> list[str]:
    """Those that occur, by the lines they split. Commas count for less: numbers hold them too."""
    lines = re.sub(r'"[^"]*"', "", text[:20_000]).split("\n")
    scores = {mark: sum(mark in line.strip() for line in lines) * 2.0 for mark in "\t;|"}
    scores[","] = sum("," in line for line in lines)
    spaced = [line for line in lines if re.search(r"\S +[0-9][0-9.,]* *$", line)]
    bare = sum(not re.search(r"[\t;|]|,(?![0-9])|[^0-9],", line) for line in spaced)
    # Under a heading such as "area,rate", the space of "Zone 1,0.8" separates nothing.
    scores[" "] = bare * (
        0.5 if re.fullmatch(r"\D+,\D+", lines[0]) and " " not in lines[0] else 1.5
    )
    return sorted(filter(scores.get, scores), key=lambda mark: -scores[mark]) or [","]


def _split(text: str, delimiter: str, sheet: Sheet) -> None:
    if len(delimiter) != 1 or delimiter in '"\r\n':
        problem = msg("{delimiter!r} cannot be a delimiter.", delimiter)
        raise sheet.error(
            None, problem, msg("Give one character, such as ; or the word tab or space.")
        )
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line, width, cells = 1, 0, 0
    try:
        for written in reader:
            if reader.line_num > line and any(_swallows(cell, delimiter) for cell in written):
                raise csv.Error
            row = list(map(str.strip, written))
            while row and not row[-1]:
                row.pop()
            sheet.rows.append(row)
            sheet.lengths.append(len(written))
            sheet.lines.append(line)
            line, width = reader.line_num + 1, max(width, len(row))
            if (cells := width * len(sheet.rows)) > 100_000:
                check_size(0, cells, sheet.path)
    except csv.Error:
        problem = msg("A quotation mark is not closed, or a cell is far too long.")
        mend = msg("Close or remove it.")
        raise InputError(problem, mend, file=sheet.path, place=msg("line {line}", line)) from None
    for row in sheet.rows:
        row.extend([""] * (width - len(row)))


def _swallows(cell: str, delimiter: str) -> bool:
    """Whether a cell of several lines has taken in rows of the table."""
    row = re.compile(rf"{re.escape(delimiter)}\d+(\.\d+)?({re.escape(delimiter)}|$)")
    return any(row.search(line) for line in cell.split("\n")[1:])
