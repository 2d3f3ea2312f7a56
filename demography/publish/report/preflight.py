"""Refuse a report before its study is run, or say how long it will take."""

from collections.abc import Mapping
from os import PathLike
from typing import Any

from demography.errors import InputError
from demography.messages import msg
from demography.output import check_folder
from demography.publish.chapters.contents import CELL_SECONDS, MOST_KERNELS
from demography.publish.report.copies import CHAPTERS
from demography.publish.report.editable import WORD, styles_file
from demography.publish.report.projected import check_options
from demography.publish.report.view import MOST_PRINTED, check_names
from demography.studies.projection.size import Size
from demography.studies.projection.uncertain import MEMORY, check_draws
from demography.studies.running import AnyStudy
from demography.studies.study import input_files
from demography.workload import announce

WORKBOOK = "results.xlsx"
_FILES = ("html/index.html", "report.pdf", WORD, WORKBOOK)
_KERNEL_BYTES = 4e8  # beside the results
MOST_PROFILES = 800  # Typst holds every page until it has set the last


def preflight(
    study: AnyStudy, own: Mapping[str, str], out: str | PathLike[str], draws: int, seed: int
) -> dict[str, Any]:
    """Check all that needs no results, and give the settings of a `Book` that suit the study.

    `own` are the study's own chapters, by file name, if they are to be run.
    """
    check_draws(draws, seed)
    if "index.md" in own:
        problem = msg("This name is kept for the report's first page.")
        raise InputError(problem, msg("Rename it."), file=study.folder / CHAPTERS / "index.md")
    inputs = [*input_files(study, "printed", CHAPTERS), *filter(None, [styles_file(study)])]
    check_folder(out, "report", _FILES, inputs)
    if study.kind != "projection":
        return {"inputs": inputs}

    check_options(study, study.scenarios)
    size = Size.of(study, draws)
    check_names(study, [*size.names, "total"], study.scenarios)
    size.check_work(len(study.scenarios))  # the workbook has every area's intervals
    if size.study.settings.report.profiles and not own and len(size.names) > MOST_PROFILES:
        raise InputError(
            msg(
                "A PDF with {count:,} profiles would need too much memory: {most:,} is the most.",
                len(size.names),
                MOST_PROFILES,
            ),
            msg("Leave out this key. The workbook has the figures of every area."),
            file=study.path,
            place="report.profiles",
        )
    announce(out, seconds := size.report_seconds(MOST_PRINTED))
    # The workbook takes one kernel's place. A kernel draws the areas too if the total is their sum.
    holding, drawing = (
        _KERNEL_BYTES + 1.5 * size.memory(),
        2000 * len(size.names) * min(draws, 2500),
    )
    kernels = 1 + int((MEMORY - holding - drawing) // (holding + drawing * bool(size.summed)))
    return {
        "inputs": inputs,
        "kernels": min(max(kernels, 1), MOST_KERNELS),
        "seconds": CELL_SECONDS + int(10 * seconds),
    }
