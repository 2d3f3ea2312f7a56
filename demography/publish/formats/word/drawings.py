"""What other programs make for Word: Typst draws the charts, and pandoc sets the formulas."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from zipfile import ZipFile

import pypandoc
import typst
from docx.image.image import Image

from demography.cleanup import run_program, scratch
from demography.errors import InputError
from demography.messages import msg
from demography.projection.blocks import MOST_THREADS, crew
from demography.publish.formats.fonts import lettered
from demography.publish.formats.word.markup import legal, quoted
from demography.publish.formats.word.package import Document

_DOTS = 300  # to the inch. Word would draw an SVG's labels in a font that they were not laid out in
_DOT = 0.9 * 1440 / _DOTS  # in twips: a chart's labels are then as large as a table's
_EMU = 635  # to the twip
_SHEET = b"""#set page(width: auto, height: auto, margin: 0pt)
#let source = if sys.inputs.svg == "" { sys.inputs.name } else { bytes(sys.inputs.svg) }
#context {
  let size = measure(image(source))
  image(source, width: size.width * calc.min(1, 10in / calc.max(size.width, size.height)))
}"""

# Pandoc's equations break the schema in the first way. Without the other mends LibreOffice drops
# a formula that has (1 + r)^t, shows a box before a left subscript, and an accent for a bar.
_MENDS = {
    "(?<=<m:nor />)(<m:(scr|sty) [^>]*>)+": "",
    r"<m:r>(?:<m:rPr><m:sty [^>]*></m:rPr>)?(?=<m:t>[][(){}|\u2000-\u200b]+<)": (
        '<m:r><m:rPr><m:lit/><m:sty m:val="p"/></m:rPr>'
    ),
    '(?<=<m:accPr><m:chr m:val=")\u203e': "\u0305",
}


class Pictures:
    """The pictures of a document. The `fonts` and `families` are those of `fonts_for`."""

    def __init__(self, document: Document, fonts: Path, families: Mapping[str, str]) -> None:
        self._document, self._families, self._count = document, families, 0
        self._fonts = typst.Fonts(include_system_fonts=False, font_paths=[str(fonts)])
        self._drawn: dict[Path, tuple[bytes, str, float, float]] = {}

    def draw(self, files: Sequence[Path]) -> None:
        """Make these ready on all the cores."""
        with crew(MOST_THREADS) as share:
            self._drawn |= zip(files, share(partial(self._read, f) for f in files), strict=True)

    def _read(self, file: Path) -> tuple[bytes, str, float, float]:
        """A picture as PNG or JPEG, and its size in twips."""
        with suppress(Exception):  # Typst reads more kinds, and says what is wrong with the rest
            image = Image.from_blob(file.read_bytes())
            if (kind := image.content_type.removeprefix("image/")) in ("png", "jpeg"):
                return image.blob, kind, image.width.twips, image.height.twips
        foreign = self._families and file.suffix == ".svg"
        svg = lettered(file.read_text("utf-8", "replace"), self._families) if foreign else ""
        try:
            png = typst.compile(  # type: ignore[call-overload]  # its stubs want one type of path
                _SHEET,
                root=str(file.parent),
                font_paths=self._fonts,
                format="png",
                ppi=_DOTS,
                sys_inputs={"name": f"/{file.name}", "svg": svg},
            )
        except typst.TypstError as error:
            problem = msg("The picture cannot be drawn: {reason}", error.message)
            raise InputError(problem, msg("Save it as PNG or JPEG."), file=file) from None
        assert isinstance(png, bytes)
        image = Image.from_blob(png)
        return png, "png", image.px_width * _DOT, image.px_height * _DOT

    def run(self, file: Path, alt: str, room: tuple[float, float]) -> tuple[str, float]:
        """A picture in the line, no larger than `room`, and its height."""
        content, extension, width, height = self._drawn.get(file) or self._read(file)
        scale = min(1, room[0] / max(width, 1), room[1] / max(height, 1))
        size = f'cx="{width * scale * _EMU:.0f}" cy="{height * scale * _EMU:.0f}"'
        self._count += 1
        # The ids stay clear of those in an office's headers.
        about = f'id="{70000 + self._count}" name="Image {self._count}" descr="{quoted(alt)}"'
        return (
            f"<w:r><w:drawing><wp:inline><wp:extent {size}/><wp:docPr {about}/>"
            '<wp:cNvGraphicFramePr><a:graphicFrameLocks noChangeAspect="1"/></wp:cNvGraphicFramePr>'
            '<a:graphic><a:graphicData uri="http://schemas.openxmlformats.org/drawingml/2006/picture">'
            f"<pic:pic><pic:nvPicPr><pic:cNvPr {about}/><pic:cNvPicPr/></pic:nvPicPr><pic:blipFill>"
            f'<a:blip r:embed="{self._document.add_image(content, extension)}"/>'
            "<a:stretch><a:fillRect/></a:stretch></pic:blipFill><pic:spPr>"
            f'<a:xfrm><a:off x="0" y="0"/><a:ext {size}/></a:xfrm><a:prstGeom prst="rect"/>'
            "</pic:spPr></pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r>"
        ), height * scale


def equations(scripts: Iterable[str]) -> dict[str, str]:
    """Word's own equation for each of the scripts that hold a formula in `printable`."""
    if not (distinct := list(dict.fromkeys(scripts))):
        return {}
    with scratch() as folder:
        command = [pypandoc.get_pandoc_path(), "--from=html", "--fail-if-warnings"]
        text = legal("".join(f"<h1>Next</h1><p>{script}</p>" for script in distinct))
        done = run_program([*command, "--output", str(folder / "formulas.docx")], text)
        if done.returncode:
            problem = msg("The pages could not be converted for print:\n{log}", done.stderr)
            raise InputError(problem)
        with ZipFile(folder / "formulas.docx") as file:
            xml = file.read("word/document.xml").decode()
    for fault, mend in _MENDS.items():
        xml = re.sub(fault, mend, xml)
    pieces = xml.split('<w:pStyle w:val="Heading1"')[1:]
    found = ("".join(re.findall("(?s)<m:oMath>.*</m:oMath>", each)) for each in pieces)
    return dict(zip(distinct, found, strict=True))
