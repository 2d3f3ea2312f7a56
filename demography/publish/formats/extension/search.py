"""Let a search for a word of the glossary, in either language, find the chapter on it."""

import re
import unicodedata
from collections import defaultdict
from html import escape

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment

GLOSSARY = "book/glossary"


def _spellings(text: str) -> set[str]:
    """The names and abbreviations in a cell, with and without their accents."""
    bare = re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFD", text))
    names = {name.strip() for name in re.split(r"[,;()]", f"{text},{bare}")} - {""}
    return names | {name.replace("’", "'") for name in names}


def _read_glossary(app: Sphinx, env: BuildEnvironment) -> None:
    """A row's first two cells, its English and French names, go to the pages that it links to."""
    words: dict[str, set[str]] = defaultdict(set)
    labels = env.domaindata["std"]["anonlabels"]
    for row in env.get_doctree(GLOSSARY).findall(nodes.row) if GLOSSARY in env.all_docs else ():
        names = _spellings(",".join(cell.astext() for cell in row.children[:2]))
        for link in row.findall(addnodes.pending_xref):
            if target := labels.get(link["reftarget"].lstrip("#")):
                words[target[0]] |= names

    def add(app: Sphinx, tree: nodes.document, page: str) -> None:
        if names := sorted(words.get(page, ())):
            # An index entry puts the page first for a whole name; a keyword finds it by a part.
            entries = [("single", name, "", "main", None) for name in names]
            keywords = ", ".join(sorted(set(re.findall(r"\w+", " ".join(names)))))
            tree.insert(0, addnodes.index(entries=entries))
            tree.insert(0, nodes.meta(name="keywords", content=keywords))

    app.connect("doctree-resolved", add)


def _escape_headings(app: Sphinx) -> list[tuple]:
    """The search page prints the headings in its index as HTML."""
    for headings in app.builder.indexer._all_titles.values():  # type: ignore[attr-defined]
        headings[:] = [(escape(text, quote=False), anchor) for text, anchor in headings]
    return []


def setup(app: Sphinx) -> None:
    """Register the changes to the search index."""
    app.connect("env-updated", _read_glossary)
    app.connect("html-collect-pages", _escape_headings)
