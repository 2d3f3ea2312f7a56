"""What the report of an edited copy says of itself, in the current language."""

import re
from collections.abc import Mapping

from demography.messages import t
from demography.publish.exhibits.sentences import as_text
from demography.publish.language import listing
from demography.publish.report.copies import bundled_chapters
from demography.publish.report.edits import changed_print, differences, original
from demography.studies.running import AnyStudy

_MOST_NAMED = 8


def _years(study: AnyStudy) -> list[int]:
    settings = study.settings
    if settings.kind == "survey":
        return [settings.reference_date.year]
    return [settings.base_year, settings.end_year]


class Edits:
    """How a study differs from the book's. It is false, and says nothing, unless it is edited."""

    def __init__(self, study: AnyStudy) -> None:
        self._study, self._book = study, original(study) or study
        is_copy = self._book is not study
        self._inputs = differences(study, self._book) if is_copy else []
        self._names = self._inputs + changed_print(study, self._book) if is_copy else []

    def __bool__(self) -> bool:
        return bool(self._names)

    def title(self, given: str) -> str:
        """The study's title as `given`, with the study's own years in place of the book's."""
        if not self:
            return given
        books, own = _years(self._book), _years(self._study)
        dates = r"(?<!\d)" + r"\D{1,7}".join(map(str, books)) + r"(?!\d)"
        if len(books) == len(own):
            swap = dict(zip(map(str, books), map(str, own), strict=True))
            given = re.sub(dates, lambda m: re.sub(r"\d+", lambda y: swap[y[0]], m[0]), given)
        kept = self._study.title == self._book.title
        return t("{title} (edited copy)", title=given) if kept else given

    @property
    def brief(self) -> str:
        """One line, for a title page or the head of a sheet."""
        line = t("Edited copy: these figures are neither the original report’s nor the book’s.")
        other = t("Edited copy: its printed tables are not those of the original report.")
        return line if self._inputs else other if self else ""

    @property
    def sentence(self) -> str:
        """What differs, and what follows from that."""
        names, more = self._names[:_MOST_NAMED], len(self._names[_MOST_NAMED:])
        if not names:
            return ""
        named = listing(names + [t("{n} more", n=more)] * bool(more))
        values = {"name": self._book.folder.name, "names": named}
        if not self._inputs:
            return t(
                "This study is an edited copy of “{name}”, from the book Demographic Analysis. It "
                "differs from the book’s in {names}, so what it says of the original report may "
                "not hold.",
                **values,
            )
        return t(
            "This study is an edited copy of “{name}”, from the book Demographic Analysis. Its "
            "inputs differ from the book’s in {names}. The figures computed here are therefore "
            "neither the original report’s nor the book’s.",
            **values,
        )

    def notices(self, own: Mapping[str, str]) -> dict[str, str]:
        """A box in Markdown for the first page and for each of the study's `own` chapters."""
        if not self:
            return {}
        # This release's chapters adapt their claims to an edit. Others cannot be known to.
        current = bundled_chapters(self._book.folder.name).values()
        caution = t(
            "This chapter’s text may have been written for the book’s inputs. Where it or a "
            "heading calls an assumption or a result the report’s, or draws a conclusion, it may "
            "not hold here."
        )
        texts = {"index": self.sentence} | {
            file.removesuffix(".md"): self.sentence + f" {caution}" * (text not in current)
            for file, text in own.items()
        }
        return {
            page: f"```{{admonition}} {t('Edited copy')}\n:class: warning\n\n{as_text(text)}\n```"
            for page, text in texts.items()
        }
