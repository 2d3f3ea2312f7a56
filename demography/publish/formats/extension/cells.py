"""Executed cells, with their figures and tables."""

import json
import re
from html import escape
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from demography.messages import msg, shown

_PHONE = "screen and (max-width: 540px)"  # as in book.css


class captioned_table(nodes.figure):
    """A table that is already HTML, numbered among the tables."""


def _html(text: str) -> nodes.raw:
    return nodes.raw("", text, format="html")


def _size(svg: str) -> list[str]:
    """A figure's size in pixels. It is given, so that the page does not jump as figures arrive."""
    size = re.search(r'width="([\d.]+)pt" height="([\d.]+)pt"', svg)
    assert size is not None
    return [f"{float(points) * 1.5:.0f}" for points in size.groups()]


def _box(table: str, label: str) -> nodes.raw:
    box = f'class="table-box" tabindex="0" role="group" aria-label="{escape(label)}"'
    return _html(f"<div {box}>{table}</div><!--end-->")


class ExecutedCell(SphinxDirective):
    """A code cell and its outputs, from the file that `pages.page_text` wrote."""

    has_content = True

    def run(self) -> list[nodes.Node]:
        path = Path(json.loads(self.content[0]))
        cell = json.loads(path.read_text(encoding="utf-8"))
        code = nodes.literal_block(cell["source"], cell["source"], language="ipython3")
        result: list[nodes.Node] = []
        if cell["code"] == "show":
            result.append(nodes.container("", code, classes=["cell_input"]))
        for output in cell["outputs"]:
            kind, body = output["kind"], output["body"]
            if kind in ("figure", "table"):
                result.append(self.exhibit(output, path.parent))
            elif kind == "myst":
                result += self.myst(body)
            elif kind == "html":
                box = _box(body, shown(msg("Table"), self.config.language))
                box = box if "<table" in body and "<script" not in body else _html(body)
                result.append(nodes.container("", box, classes=["cell_output"]))
            else:
                text = nodes.literal_block(body.rstrip(), body.rstrip(), language="none")
                result.append(nodes.container("", text, classes=["cell_output", kind]))
        if cell["code"] == "hide":
            summary = f"<summary>{shown(msg('Show the code'), self.config.language)}</summary>"
            result += [_html(f'<details class="code">{summary}'), code, _html("</details>")]
        return [nodes.container("", *result, classes=["screen-only"])] if cell["screen"] else result

    def myst(self, text: str) -> list[nodes.Node]:
        holder = nodes.container()
        self.state.nested_parse(text.splitlines(), 0, holder)
        return list(holder.children)

    def picture(self, image: nodes.image, parts: dict[str, str]) -> list[nodes.Node]:
        """The image, and a narrow one that a phone fetches in its stead."""
        if not parts["narrow"]:
            return [image]
        name = f"_images/{parts['name']}.narrow.svg"
        file = Path(self.env.app.outdir, name)
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(parts["narrow"], encoding="utf-8")
        address = "../" * self.env.docname.count("/") + name
        width, height = _size(parts["narrow"])
        source = f'media="{_PHONE}" srcset="{address}" width="{width}" height="{height}"'
        return [_html(f"<picture><source {source}>"), image, _html("</picture>")]

    def exhibit(self, parts: dict[str, str], folder: Path) -> nodes.Node:
        is_figure = parts["kind"] == "figure"
        file = folder / f"{parts['name']}.{'svg' if is_figure else 'csv'}"
        # The byte-order mark tells a spreadsheet that the CSV is UTF-8.
        file.write_text(parts["file"], encoding="utf-8" if is_figure else "utf-8-sig")
        address = "/" + file.relative_to(self.env.srcdir).as_posix()
        caption = nodes.caption("", parts["caption"])
        legend = nodes.legend()
        if parts["note"]:
            legend += nodes.paragraph("", parts["note"], classes=["exhibit-note"])
        node: nodes.figure
        if is_figure:
            image = nodes.image(uri=address, alt=parts["alt"], loading="lazy")
            image["width"], image["height"] = _size(parts["file"])
            node = nodes.figure("", *self.picture(image, parts), caption)
            node.extend([legend] if parts["note"] else [])
        else:
            text = nodes.inline("", shown(msg("Download as CSV"), self.config.language))
            link = addnodes.download_reference("", "", text, reftarget=address)
            legend += (links := nodes.paragraph("", "", link, classes=["screen-only"]))
            if parts["fuller"]:
                file.with_suffix(".full.csv").write_text(parts["fuller"], encoding="utf-8-sig")
                text = nodes.inline("", shown(msg("Full download (CSV)"), self.config.language))
                address = address.removesuffix(".csv") + ".full.csv"
                links += addnodes.download_reference("", "", text, reftarget=address)
            below = nodes.container("", *legend.children, classes=["legend"])
            node = captioned_table("", caption, _box(parts["body"], parts["caption"]), below)
        node["classes"] += ["exhibit", f"exhibit-{parts['kind']}"]
        node["names"].append(f"{'fig' if is_figure else 'tab'}-{parts['name']}")
        self.set_source_info(node)
        self.state.document.note_explicit_target(node, node)
        return node


def _visit_table(writer: Any, node: nodes.Element) -> None:
    writer.body.append(writer.starttag(node, "figure"))


def _depart_table(writer: Any, node: nodes.Element) -> None:
    writer.body.append("</figure>\n")


def setup(app: Sphinx) -> None:
    """Register the directive, and number its tables."""
    app.add_enumerable_node(captioned_table, "table", html=(_visit_table, _depart_table))
    app.add_directive("executed-cell", ExecutedCell)
