"""Plain notebooks, for Colab and VS Code, which know ordinary Markdown but not the book's MyST."""

import json
import posixpath
import re
from collections.abc import Callable
from typing import Any

from seismobook.publishing import captions, inline
from seismobook.publishing.repository import Addresses

_SETUP = """\
# Install the book's library, but only where it is missing, as it is in Colab.
import importlib.util
import subprocess
import sys
from glob import glob

installed = importlib.util.find_spec("seismobook")
if not (installed and installed.origin):
    address = {address}
    wheels = glob("seismobook-*.whl") + glob("../seismobook-*.whl")  # these come first
    source = max(wheels, default=address)
    if not source:
        raise RuntimeError(
            "seismobook is not installed, and this copy does not know the book's address. Put "
            "the file seismobook-VERSION.whl in this folder (in Colab, upload it) and run again. "
            "In a copy of the book's repository, `pip wheel --no-deps .` makes that file."
        )
    command = [sys.executable, "-m", "pip", "install", "--quiet", source]
    pip = subprocess.run(command, capture_output=True, text=True, errors="replace")
    if pip.returncode:
        raise RuntimeError(f"pip could not install {{source}}:\\n{{pip.stderr}}")
    importlib.invalidate_caches()"""
_NOTE = (
    "*Run all the cells to draw the figures and tables. The numbers in the text are those of the "
    "book's own run, and they will not follow a change that you make to the code.*"
)
_DIRECTIVE = re.compile(
    r"^(?P<fence>`{3,}|:{3,})\{(?P<name>[\w-]+)\} *(?P<title>[^\n]*)\n"
    r"(?P<options>(?::[\w-]+:[^\n]*\n)*)(?P<body>.*?)^(?P=fence)$",
    re.MULTILINE | re.DOTALL,
)
_FENCE = re.compile(r"(^```.*?^```$)", re.MULTILINE | re.DOTALL)
_LINK = re.compile(r"\]\(([\w./-]+\.(?:ipynb|md))?(#[\w-]+)?\)")


def convert(files: dict[str, bytes], addresses: Addresses) -> dict[str, bytes]:
    """Turn the book's notebooks and Markdown pages, given by their paths, into plain ones."""
    notebooks = {name: json.loads(files[name]) for name in files if name.endswith(".ipynb")}
    labels = {name: _simplify(notebook) for name, notebook in notebooks.items()}
    homes = {label: name for name in labels for label in labels[name]}
    plain = {}
    for name, content in files.items():
        if name in notebooks:
            nearest = homes | dict.fromkeys(labels[name], name)
            for cell in _markdown(notebooks[name]):
                cell["source"] = _relink(cell["source"], name, nearest, addresses.site)
            setup = _SETUP.format(address=json.dumps(addresses.package))
            notebooks[name]["cells"].insert(0, code_cell("setup", setup))
            text = json.dumps(notebooks[name], indent=1, ensure_ascii=False)
        else:
            text = _relink(_unfold(content.decode(), {}), name, homes, addresses.site)
        plain[name] = text.encode()
    return plain


def _markdown(notebook: dict[str, Any]) -> list[inline.Cell]:
    return [cell for cell in notebook["cells"] if cell["cell_type"] == "markdown"]


def code_cell(name: str, source: str = "") -> inline.Cell:
    """Return a cell of code that has not been run."""
    empty: dict[str, Any] = {"metadata": {}, "outputs": [], "execution_count": None}
    return {"cell_type": "code", "id": name, "source": source.splitlines(keepends=True), **empty}


def _simplify(notebook: dict[str, Any]) -> list[str]:
    """Rewrite a notebook's MyST and clear its outputs. Return the labels that links can name."""
    notebook["cells"] = cells = [
        cell
        for cell in notebook["cells"]
        if cell["cell_type"] == "code" or "remove-cell" not in cell["metadata"].get("tags", [])
    ]
    exercises: dict[str, int] = {}
    for cell in cells:
        inline.fill(cell)
        if cell["cell_type"] == "markdown":
            text = _unfold(cell["source"], exercises)
            text = _sub(captions.OPENING.pattern, lambda found: _anchor(found[2]), text)
            text = _sub(r"^\(([\w-]+)\)=$", lambda found: _anchor(found[1]), text)
            text = _sub(r"^%[^\n]*|(?<=\$\$) \([\w-]+\)$", lambda _: "", text)  # comments, labels
            cell["source"] = re.sub(r"(?<=</a>)\n+", "\n\n", text).strip()
        elif cell["cell_type"] == "code":
            cell.update(outputs=[], execution_count=None)
            if cell["metadata"].get("jupyter", {}).get("source_hidden"):
                cell["metadata"]["cellView"] = "form"  # Colab's word for it
    everything = "".join(cell["source"] for cell in _markdown(notebook))

    def heading(found: re.Match[str]) -> str:
        label = re.sub(r"\W+", "-", found[2].lower()).strip("-")
        anchor = _anchor(label) if f"](#{label})" in everything else ""
        return anchor + found[0] + (f"\n\n{_NOTE}" if found[1] == "#" else "")

    labels = []
    for cell in _markdown(notebook):
        cell["source"] = _sub(r"^(#+) ([^\n]+)", heading, cell["source"])
        labels += re.findall(r'<a id="([\w-]+)"', cell["source"])
    return labels


def _sub(pattern: str, replace: Callable[[re.Match[str]], str], text: str) -> str:
    """Replace a pattern, except within blocks of code."""
    pieces = _FENCE.split(text)
    pieces[::2] = [re.sub(f"(?ms){pattern}", replace, piece) for piece in pieces[::2]]
    return "".join(pieces)


def _anchor(label: str | None) -> str:
    return f'<a id="{label}" name="{label}"></a>\n\n' if label else ""


def _unfold(text: str, exercises: dict[str, int]) -> str:
    """Make headings of exercises and solutions, and a quotation of any other box."""

    def plain(found: re.Match[str]) -> str:
        name, title, body = found["name"], found["title"], found["body"].strip()
        if name == "math":
            return f"$${title} {body}$$"
        if name in ("code", "code-block"):
            return f"```{title}\n{body}\n```"
        body = _unfold(body, exercises)
        if name in ("figure", "image"):
            return f"![]({title})\n\n{body}"
        if name == "exercise":
            label = "".join(re.findall(r":label: *(\S+)", found["options"]))
            number = exercises[label or title] = len(exercises) + 1
            return f"{_anchor(label)}### Exercise {number}: {title}\n\n{body}"
        if name == "solution":
            return f"#### Solution to Exercise {exercises.get(title, '')}\n\n{body}"
        if name == "eval-rst":  # a list of functions, whose documentation is in their docstrings
            return "\n".join(f"- `help({call})`" for call in re.findall(r":: ([\w.]+)", body))
        if name == "bibliography":
            return "The rendered book lists them on this page."
        # A formula must stand on one line, or the marks of the quotation would become part of it.
        body = re.sub(r"(?s)\$\$.*?\$\$", lambda math: " ".join(math[0].split()), body)
        lines = f"**{title or name.capitalize()}**\n\n{body}".splitlines()
        return "\n".join(f"> {line}".rstrip() for line in lines)

    return _DIRECTIVE.sub(plain, text)


def _relink(text: str, page: str, homes: dict[str, str], site: str) -> str:
    """Point links at the published site, or else at the other files of the copy.

    `homes` gives the page of each label, since a MyST link need not name it.
    """
    folder = posixpath.dirname(page)

    def link(found: re.Match[str]) -> str:
        path, anchor = found[1], found[2] or ""
        if path:
            target = posixpath.normpath(posixpath.join(folder, path))
        else:
            target = homes.get(anchor[1:], page)
        if target == page and not site:  # Colab follows no link within a notebook
            return found[0]
        if site:
            return f"]({site}/book/{posixpath.splitext(target)[0]}.html{anchor})"
        return f"]({posixpath.relpath(f'/{target}', f'/{folder}')}{anchor})"

    return _LINK.sub(link, text)
