"""Copy the book out of the package: as notebooks to work in, or as rendered pages."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path

from seismobook._util import atomic, bundle
from seismobook.publishing import plain as plain_notebooks
from seismobook.publishing import repository

BOOK = bundle.ROOT / "book"
_SOLUTION = re.compile(r"(?ms)^(`{3,}|:{3,})\{solution\}.*?(^\1 *$|\Z)")


def _contents(root: Path) -> set[str]:
    """Return the pages that _toc.yml names, without the build's YAML reader."""
    entry = r"""(?m)^[ -]*(root|file|glob): *["']?(.+?)["']?(?: +#.*| *)$"""
    pages = set()
    for kind, name in re.findall(entry, (root / "_toc.yml").read_text("utf-8")):
        for path in root.glob(name) if kind == "glob" else [root / name]:
            pages.add(re.sub(r"\.(ipynb|md)$", "", path.relative_to(root).as_posix()))
    return pages


def sources(root: Path, pages: Iterable[str] | None = None) -> dict[str, bytes]:
    """Return the files of these pages, by their paths within the folder of the book.

    By default they are the pages of the table of contents, so that no draft is handed out.
    """
    files = {
        f"{page.removeprefix('book/')}{suffix}": path.read_bytes()
        for page in sorted(_contents(root) if pages is None else pages)
        for suffix in (".ipynb", ".md")
        if page.startswith("book/") and (path := root / f"{page}{suffix}").exists()
    }
    # The data page is only a pointer to this file, which JupyterLab would not follow.
    if "reference/data.md" in files:
        files["reference/data.md"] = (root / "data" / "README.md").read_bytes()
    return files


def without_solutions(files: dict[str, bytes]) -> dict[str, bytes]:
    """Return the files with an empty cell in place of each solution."""
    return {k: _for_students(v) if k.endswith(".ipynb") else v for k, v in files.items()}


def _for_students(content: bytes) -> bytes:
    notebook, cells = json.loads(content), []
    for cell in notebook["cells"]:
        if "solution" not in cell["metadata"].get("tags", []):
            text = "".join(cell["source"])
            if cell["cell_type"] == "markdown" and _SOLUTION.search(text):  # it lacks its tag
                cell["source"] = _SOLUTION.sub("", text)
            cells.append(cell)
        elif cell["cell_type"] == "markdown":  # a solution opens with one
            cells.append(plain_notebooks.code_cell(cell["id"]))
    return json.dumps(notebook | {"cells": cells}, indent=1, ensure_ascii=False).encode()


def copy_notebooks(
    folder: Path, *, student: bool, force: bool, plain: bool = False
) -> tuple[int, list[Path]]:
    """Write the chapters and the pages that they link to. Return how many, and those left alone."""
    if folder.resolve() == BOOK:
        raise ValueError("That is the book's own folder. Choose another.")
    files, changed = sources(bundle.ROOT), []
    if student:
        files = without_solutions(files)
    if plain:
        files = plain_notebooks.convert(files, repository.configured(bundle.ROOT))
    for name, content in files.items():
        target = folder / name
        if target.exists() and not force and target.read_bytes() != content:
            changed.append(target)
            continue
        target.parent.mkdir(parents=True, exist_ok=True)
        with atomic.replacing(target) as partial:
            partial.write_bytes(content)
    return len(files) - len(changed), changed


def build_pages(folder: Path, *, force: bool, pdf: bool = False) -> None:
    """Run every chapter and render the book into `folder`, which changes only on success."""
    if (folder / "index.html").exists() and not (folder / ".buildinfo").exists() and not force:
        raise ValueError(f"{str(folder)!r} holds another site's index.html. --force replaces it.")
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch)
        shutil.copytree(BOOK, source / "book")
        (source / "data").mkdir()
        for name in ("_config.yml", "_toc.yml", "data/README.md"):
            shutil.copyfile(bundle.ROOT / name, source / name)
        builder = "from jupyter_book.cli.main import main; main()"
        command = [sys.executable, "-c", builder, "build", ".", "--all", "-W", "--keep-going"]
        settings = os.environ | {"SEISMOBOOK_PDF": "1" * pdf, "PYTHONUTF8": "1"}
        result = subprocess.run(command, cwd=source, env=settings, capture_output=True, check=False)
        if result.returncode:
            log = folder / "build.log"
            log.write_bytes(result.stdout + result.stderr)
            cause = re.search(r"(WARNING|Error):.*", result.stderr.decode(errors="replace"))
            raise ValueError(f"The build failed; see {str(log)!r}. {cause[0] if cause else ''}")
        if pdf:
            from seismobook.publishing.pdf.printing import print_book

            print_book(source / "_build" / "html")
        shutil.copytree(source / "_build" / "html", folder, dirs_exist_ok=True)
