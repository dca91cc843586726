"""What the site offers besides its pages: plain notebooks, Colab, and the printed book."""

import functools
import os
import shutil
import zipfile
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

from seismobook._util import bundle
from seismobook.publishing import copies, plain, repository, running

EDITIONS = {"notebooks": False, "notebooks/student": True}  # whether solutions are left out
ARCHIVE = "seismobook-notebooks.zip"


@functools.cache  # it may have to ask git
def _addresses(app: Sphinx) -> repository.Addresses:
    options = app.config.html_theme_options
    url, branch = options.get("repository_url", ""), options.get("repository_branch", "")
    return repository.addresses(bundle.ROOT, url, branch, app.config.html_baseurl)


def write_notebooks(app: Sphinx, error: Exception | None) -> None:
    """Put the plain notebooks into the site, singly and zipped, with this build's numbers."""
    if error or app.builder.format != "html":
        return
    files = copies.sources(Path(app.srcdir), app.env.found_docs)
    for name in files:
        if (fresh := running.executed(app) / "book" / name).exists():
            files[name] = fresh.read_bytes()
    shutil.rmtree(Path(app.outdir, "notebooks"), ignore_errors=True)
    for edition, student in EDITIONS.items():
        (folder := Path(app.outdir, edition)).mkdir(parents=True)
        chosen = copies.without_solutions(files) if student else files
        with zipfile.ZipFile(folder / ARCHIVE, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in plain.convert(chosen, _addresses(app)).items():
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                (folder / name).write_bytes(content)
                archive.write(folder / name, name)


def _link(text: str, url: str, icon: str) -> dict[str, str]:
    return {"type": "link", "text": text, "url": url, "icon": icon}


def add_buttons(app: Sphinx, page: str, _template: str, context: dict[str, Any], _: Any) -> None:
    """Add the downloads to the theme's menu, and Colab to its rocket."""
    menus = {b.get("label"): b["buttons"] for b in context["header_buttons"] if "buttons" in b}
    offers = []
    if context.get("page_source_suffix") == ".ipynb" and page.startswith("book/"):
        name = f"{page.removeprefix('book/')}.ipynb"
        offers += [
            ("Notebook for Colab or VS Code", f"notebooks/{name}", "code"),
            ("Notebook without solutions", f"notebooks/student/{name}", "code"),
        ]
        if colab := _addresses(app).colab(f"notebooks/{name}"):
            logo = "_static/images/logo_colab.png"
            menus.get("launch-buttons", []).append(_link("Colab", colab, logo))
    offers += [
        ("All notebooks", f"notebooks/{ARCHIVE}", "zipper"),
        ("All, without solutions", f"notebooks/student/{ARCHIVE}", "zipper"),
    ]
    if os.environ.get("SEISMOBOOK_PDF"):  # it will be printed from these pages
        offers.append(("The whole book as a PDF", "seismobook.pdf", "pdf"))
    menu = menus.get("download-buttons", [])
    for button in menu:
        button["text"] = "Print this page" if button["text"] == ".pdf" else "This page's source"
    menu[:0] = [
        _link(text, context["pathto"](path, 1), f"fas fa-file-{icon}")
        for text, path, icon in offers
    ]
