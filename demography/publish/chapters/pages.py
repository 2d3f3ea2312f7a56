"""Turn an executed notebook into a page for Jupyter Book, with its cells in files beside it."""

import json
import re
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

from demography.errors import InputError
from demography.messages import msg
from demography.publish.exhibits.exhibit import MIME


def _output(output: NotebookNode) -> dict[str, Any]:
    if output.output_type == "stream":
        return {"kind": output.name, "body": output.text}
    if output.output_type == "error":
        return {"kind": "stderr", "body": f"{output.ename}: {output.evalue}"}
    data = output.data
    if MIME in data:
        return {**data[MIME], "body": ""} if data[MIME]["kind"] == "figure" else data[MIME]
    plain = data.get("text/plain", "")
    if any(key.startswith("image/") for key in data) or re.match(r"\[?<(Axes|matplotlib)", plain):
        raise InputError(
            msg("A chart has no caption or alt text."), msg("Pass it to publish.figure().")
        )
    for key, kind in (("text/html", "html"), ("text/markdown", "myst"), ("text/latex", "myst")):
        if key in data:
            return {"kind": kind, "body": data[key]}
    return {"kind": "stdout", "body": plain}


def _outputs(cell: NotebookNode) -> list[dict[str, Any]]:
    outputs: list[dict[str, Any]] = []
    for output in map(_output, cell.outputs):
        if outputs and outputs[-1]["kind"] == output["kind"] and output["kind"].startswith("std"):
            outputs[-1]["body"] = outputs[-1]["body"].removesuffix("\n") + "\n" + output["body"]
        else:
            outputs.append(output)
    return outputs


def _sections(outputs: list[dict[str, Any]]) -> list[tuple[str, list[dict[str, Any]]]]:
    """The outputs under each computed heading, which could not open a section within a cell."""
    runs: list[tuple[str, list[dict[str, Any]]]] = [("", [])]
    for output in outputs:
        if output["kind"] == "myst" and re.match("##+ ", output["body"]):
            runs.append((output["body"], []))
        else:
            runs[-1][1].append(output)
    return runs


def _cell(path: Path, source: str, code: str, outputs: list[dict[str, Any]], screen: bool) -> str:
    content = {"source": source, "code": code, "outputs": outputs, "screen": screen}
    path.write_text(json.dumps(content), encoding="utf-8")
    return f"```{{executed-cell}}\n{json.dumps(str(path))}\n```"


def page_text(notebook: NotebookNode, name: str, folder: Path, folded: bool = True) -> str:
    """The MyST of the page `name`. Its code cells and their outputs are written in `folder`.

    Code is shown in the methods part and the manual and folded elsewhere, unless the cell's
    tags (``show-input``, ``hide-input``, ``remove-input``) say otherwise. Folded code that shows
    nothing joins the next fold, so that a chapter opens with its finding. Without `folded`, only
    code that is tagged to be shown is on the page.
    """
    folder.mkdir(parents=True, exist_ok=True)
    default = "show" if {"methods", "manual"} & set(name.split("/")[:-1]) else "hide"
    default = default if folded else "remove"
    blocks, silent = [], []
    for place, cell in enumerate(notebook.cells):
        tags = cell.metadata.get("tags", ())
        if "remove-cell" in tags:
            continue
        if cell.cell_type != "code":
            blocks.append(cell.source)
            continue
        try:
            outputs = [] if "remove-output" in tags else _outputs(cell)
        except InputError as error:
            raise InputError(error.problem, error.mend, file=name, place=cell.source) from None
        code = next((way for way in ("remove", "hide", "show") if f"{way}-input" in tags), default)
        code = "remove" if code == "hide" and not folded else code
        if code == default == "hide":
            silent.append(cell.source)
            if not outputs:
                continue
        source = cell.source
        if code == "hide" and silent:
            source, silent = "\n\n".join(silent), []
        runs = _sections(outputs)
        for turn, (heading, run) in enumerate(runs):
            way = code if turn == (0 if code == "show" else len(runs) - 1) else "remove"
            file = folder / f"{place}-{turn}.json"
            blocks += [heading, _cell(file, source, way, run, "screen-only" in tags)][not heading :]
    if silent:
        blocks.append(_cell(folder / "last.json", "\n\n".join(silent), "hide", [], True))
    return "\n\n".join(blocks) + "\n"
