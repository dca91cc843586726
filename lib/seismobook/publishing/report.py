"""Analyse catalog files, and write the report as one self-contained page."""

import dataclasses
import hashlib
from collections.abc import Callable, Mapping
from html import escape
from pathlib import Path
from typing import Any

import matplotlib

from seismobook._util.progress import bar, interactive
from seismobook.analysis import export
from seismobook.analysis.analyze import analyze
from seismobook.analysis.findings import heard
from seismobook.catalogs.read import read_catalog
from seismobook.show.exploring.widget import script_hash
from seismobook.show.reporting.page import SECTIONS, report

_PAGE = """<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src {script}">
<title>{title}</title><style>
:root {{ --text: #222; --muted: #555; --ground: #fff; --stripe: #f3f4f5; --link: #0173b2; }}
@media screen and (prefers-color-scheme: dark) {{ :root {{ color-scheme: dark;
  --text: #e6e9ed; --muted: #a3acb7; --ground: #14181e; --stripe: #20262e; --link: #5cb8f5; }} }}
body {{ font: 16px/1.55 system-ui, sans-serif; color: var(--text); background: var(--ground);
  max-width: 50rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word; }}
h1 {{ font-size: 1.7rem; line-height: 1.25; }} h2 {{ margin-top: 2.2rem; break-after: avoid; }}
a {{ color: var(--link); }} img {{ max-width: 100%; }} li {{ margin: 0.4rem 0; }}
figure {{ margin: 1rem 0; break-inside: avoid; }} figcaption p {{ margin: 0.3rem 0; }}
figcaption, nav, footer {{ color: var(--muted); font-size: 0.9rem; }}
table {{ border-collapse: collapse; font-size: 0.9rem; margin: 0.7rem 0; }}
th, td {{ padding: 0.25em 0.7em; vertical-align: top; }} th {{ border-bottom: 1px solid #777; }}
tbody tr:nth-child(odd) {{ background: var(--stripe); }}
.sb-note {{ border-left: 3px solid var(--link); padding-left: 0.7rem; }}
</style></head><body>
<h1>{title}</h1><nav>{contents}</nav>
{body}
<footer><p>{origin}</p></footer>
</body></html>
"""


def page_and_json(
    files: list[Path],
    reading: Mapping[str, Any],
    settings: Mapping[str, Any],
    reword: Callable[[str], str] = str,
) -> tuple[str, str]:
    """Return the report on some files, and its results as JSON.

    Each of the reader's warnings and notes is passed through `reword`.
    """
    matplotlib.use("Agg")  # no window is wanted
    name = files[0].name + f" and {len(files) - 1} more" * (len(files) > 1)
    with bar(interactive(), desc="Step 1 of 3: reading", bar_format="{desc}") as steps:
        with heard():  # the reader's warnings are in its account, which the report shows
            catalog = read_catalog(files, **reading)
        account = catalog.attrs["reading"]
        account |= {kind: list(map(reword, account[kind])) for kind in ("warnings", "notes")}
        steps.set_description_str("Step 2 of 3: analysing")
        analysis = analyze(catalog, **settings)
        origin = {"files": [_described(file) for file in files], "read_with": dict(reading)}
        analysis = dataclasses.replace(analysis, _input=analysis._input | origin)
        steps.set_description_str("Step 3 of 3: drawing")
        body = report(analysis, name=name).html
    read_with = f", read with {dict(reading)}" if reading else ""
    page = _PAGE.format(
        title=escape(f"Analysis of {name}"),
        script=script_hash(),
        contents=" · ".join(
            f'<a href="#{key}">{title}</a>' for key, (title, _) in SECTIONS.items()
        ),
        body=body,
        origin=escape(
            f"Written by seismobook {export.version()} from "
            f"{', '.join(file.name for file in files)}{read_with}."
        ),
    )
    return page, analysis.to_json()


def _described(file: Path) -> dict[str, str | None]:
    digest = None
    if file.is_file():  # a pipe cannot be read twice
        with file.open("rb") as stream:
            digest = hashlib.file_digest(stream, "sha256").hexdigest()
    return {"name": file.name, "sha256": digest}
