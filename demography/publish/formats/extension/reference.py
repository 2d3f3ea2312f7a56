"""The API reference, made from the package's lists of public names."""

import inspect
import re
from importlib import import_module

from docutils import nodes
from sphinx.application import Sphinx

from demography.publish.formats.extension.cells import ExecutedCell


class PublicNames(ExecutedCell):
    """The reference entry of every name in a subpackage's ``__all__``, after a list of them."""

    has_content = False
    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        module = import_module(self.arguments[0])
        home = module.__name__ if module.__name__ == "demography.publish" else "demography"
        names = sorted(module.__all__, key=str.lower)
        index = ", ".join(f":py:obj:`~{home}.{name}`" for name in names)
        entries = [f".. container:: screen-only\n\n   {index}"]
        for name in names:
            thing = getattr(module, name)
            if inspect.isclass(thing):
                entries.append(f".. autoclass:: {home}.{name}\n   :members:")
            elif callable(thing):
                entries.append(f".. autofunction:: {home}.{name}")
            else:
                entries.append(f".. py:data:: {home}.{name}\n\n   ``{thing!r}``")
        return self.myst("````{eval-rst}\n" + "\n\n".join(entries) + "\n````")


def _dash(app: Sphinx, what: str, name: str, thing: object, options: object, lines: list) -> None:
    lines[:] = [re.sub(r"(\*\*|\)) --( |$)", r"\1 –\2", line) for line in lines]


def setup(app: Sphinx) -> None:
    """Register the directive."""
    app.add_directive("public-names", PublicNames)
    app.connect("autodoc-process-docstring", _dash, priority=900)
