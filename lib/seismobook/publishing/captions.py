"""Captions: Markdown cells that JupyterLab shows as they are, and the build joins to their outputs.

A caption opens with a comment that gives its kind, a label to link to, and for a picture the
text for readers who cannot see it. A figure's caption follows its code cell, and a table's comes
before it::

    <!-- figure fig-primer-2: Counts that fall along a straight line -->
    **Figure 2.** The law, with b = {eval}`f"{fit.b:.2f}"`.
"""

import re
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # `seismobook notebooks` must work without the book extra
    from nbformat import NotebookNode

OPENING = re.compile(r"\s*<!--\s*(figure|table)(?: +([\w-]+))?\s*(?::(.*?))?-->", re.DOTALL)


def attach(notebook: "NotebookNode") -> None:
    """Move each caption into the metadata of its code cell, where MyST-NB looks for it."""
    cells, others = notebook.cells, []
    for position, cell in enumerate(cells):
        if not (opening := cell.cell_type == "markdown" and OPENING.match(cell.source)):
            others.append(cell)
            continue
        (kind, label, alt), text = opening.groups(), cell.source[opening.end() :].strip()
        owner = position + 1 if kind == "table" else position - 1
        if not (text and 0 <= owner < len(cells) and cells[owner].cell_type == "code"):
            raise ValueError(
                f"The caption {opening[0].strip()!r} needs a text, and a code cell directly "
                f"{'after' if kind == 'table' else 'before'} it."
            )
        options = dict(cells[owner].metadata.get("mystnb", {}))
        if "figure" in options:
            raise ValueError(f"The cell of the caption {opening[0].strip()!r} has one already.")
        options["figure"] = {"caption": text, "caption_before": kind == "table"}
        if label:
            options["figure"]["name"] = label
        if alt:
            options["image"] = {**options.get("image", {}), "alt": " ".join(alt.split())}
        cells[owner].metadata["mystnb"] = options
    notebook.cells = others
