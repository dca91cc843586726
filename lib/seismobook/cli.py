"""The ``seismobook`` command."""

import argparse
import importlib.metadata
import importlib.util
import io
import math
import re
import sys
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any, NoReturn

from seismobook._util import atomic
from seismobook.catalogs.region_files import read_regions
from seismobook.publishing import copies
from seismobook.space.regions import Box, Circle, Region

# The arguments of read_catalog, each with its spelling on the command line.
_READING = {
    "columns": "--column FIELD=NAME",
    "names": "--names",
    "day_first": "--day-first or --month-first",
    "time_format": "--time-format",
    "timezone": "--timezone",
    "depth_unit": "--depth-unit",
    "encoding": "--encoding",
    "sheet": "--sheet",
    "all_types": "--all-types",
    "unreadable": "--unreadable missing",
}
_CUTS = ("depth", "magnitude_types")
_ANALYSIS = ("start", "end", "mc", "delta_m", "window", "radii_km", "circle", "large", "seed")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"seismobook: {_one_line(message)} (see {self.prog} --help)\n")


def _one_line(text: str) -> str:
    return "".join(c if c.isprintable() else " " for c in text).strip()


def number(text: str) -> float:
    """Read a finite number. argparse shows this function's name when it fails."""
    if not math.isfinite(value := float(text)):
        raise ValueError(text)
    return value


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="seismobook", description="Executable papers on earthquake statistics.")
    version = importlib.metadata.version("seismobook")
    parser.add_argument("--version", action="version", version=f"seismobook {version}")
    commands = parser.add_subparsers(dest="command", required=True)

    build = commands.add_parser("build", help="render the book to DIR/index.html")
    build.add_argument("folder", metavar="DIR", type=Path)
    build.add_argument("--force", action="store_true", help="replace another site in DIR")
    build.add_argument("--pdf", action="store_true", help="also print DIR/seismobook.pdf")
    build.set_defaults(run=_build)

    notebooks = commands.add_parser("notebooks", help="copy the chapters into DIR")
    notebooks.add_argument("folder", metavar="DIR", type=Path)
    notebooks.add_argument("--student", action="store_true", help="leave out the solutions")
    notebooks.add_argument("--plain", action="store_true", help="write them for Colab and VS Code")
    notebooks.add_argument("--force", action="store_true", help="overwrite files that differ")
    notebooks.set_defaults(run=_notebooks)

    analyze = commands.add_parser(
        "analyze", help="run every method on a catalog", allow_abbrev=False
    )
    analyze.add_argument(
        "files", metavar="FILE", type=Path, nargs="+", help="a catalog or its parts"
    )
    analyze.add_argument(
        "-o",
        "--output",
        type=Path,
        default="report.html",
        help="the page to write (default: report.html)",
    )
    analyze.add_argument("--json", type=Path, metavar="FILE", help="also save the results as JSON")
    analyze.set_defaults(run=_analyze)
    cuts = analyze.add_argument_group("which events (all by default)")
    add, place = cuts.add_argument, cuts.add_mutually_exclusive_group().add_argument
    add("--start", help="first date to analyse, as in 2010-01-01")
    add("--end", help="date at which to stop")
    place("--box", type=number, nargs=4, metavar=("W", "E", "S", "N"), help="a box, in degrees")
    place("--within", type=number, nargs=3, metavar=("LON", "LAT", "KM"), help="a circle")
    place("--region", type=Path, metavar="FILE", help="the one region of a GeoJSON file")
    add("--depth", type=number, nargs=2, metavar=("MIN", "MAX"), help="depths in km")
    add(
        "--magnitude-type",
        dest="magnitude_types",
        action="append",
        metavar="TYPE",
        help="a scale to keep, such as ML; repeat it for several",
    )
    add = analyze.add_argument_group("analysis (found from the data by default)").add_argument
    add("--mc", type=number, help="centre of the lowest complete bin")
    add("--delta-m", type=number, help="bin width")
    add("--window", type=int, help="events in each window of b through time")
    add("--radii-km", type=number, nargs=2, metavar=("MIN", "MAX"), help="range for D1 and D2")
    add("--circle", type=number, nargs=3, metavar=("LON", "LAT", "KM"), help="region to nowcast")
    add("--large", type=number, help="magnitude that ends a cycle of the nowcast")
    add("--seed", type=int, help="seed of the simulations")
    add = analyze.add_argument_group("reading (needed only if an error asks)").add_argument
    add(
        "--column",
        dest="columns",
        action="append",
        metavar="FIELD=NAME",
        help="as in magnitude=ML; repeat it for a list, and give no name to leave a field out",
    )
    add("--names", help="names of all the columns, as in 'date time lat lon mag'")
    add("--day-first", action="store_const", const=True, help="01/02/2024 is in February")
    add(
        "--month-first",
        dest="day_first",
        action="store_const",
        const=False,
        help="it is in January",
    )
    add(
        "--time-format",
        help="a strptime format, excel, matlab, year, or as in 'days since 2020-01-31'",
    )
    add("--timezone", help="zone of times that carry none, as in Europe/Rome")
    add("--depth-unit", choices=["km", "m"], help="unit of the depths, whatever the header says")
    add("--encoding", help="text encoding")
    add("--sheet", help="sheet of a workbook")
    add("--all-types", action="store_const", const=True, help="keep blasts and the like")
    add("--unreadable", choices=["error", "missing"], help="what to do with a bad value")
    return parser


def _need_extra(extra: str, *modules: str) -> None:
    if not all(map(importlib.util.find_spec, modules)):
        raise ValueError(
            f"""This command needs the '{extra}' extra. In a checkout: pip install ".[{extra}]\""""
        )


def _build(arguments: argparse.Namespace) -> None:
    _need_extra("book", "jupyter_book", "ipykernel", "sphinx_exercise")
    if arguments.pdf:
        _need_extra("pdf", "playwright", "pypdf")
        from seismobook.publishing.pdf.printing import find_browser

        find_browser()  # before the work, not after
    print("Running every chapter, which takes a few minutes.", flush=True)
    copies.build_pages(arguments.folder, force=arguments.force, pdf=arguments.pdf)
    print(f"Wrote {str(arguments.folder / 'index.html')!r}.")


def _notebooks(arguments: argparse.Namespace) -> None:
    count, changed = copies.copy_notebooks(
        arguments.folder, student=arguments.student, force=arguments.force, plain=arguments.plain
    )
    if changed:
        names = ", ".join(repr(str(path)) for path in changed)
        raise ValueError(
            f"Left alone, as they differ from the book's: {names}. "
            f"The other {count} files are in place. --force overwrites."
        )
    print(f"Wrote {count} files to {str(arguments.folder)!r}.")


def _columns(pairs: list[str]) -> dict[str, list[str]]:
    columns: dict[str, list[str]] = {}
    for pair in pairs:
        field, sign, name = pair.partition("=")
        if not sign:
            raise ValueError(f"--column takes FIELD=NAME, as in magnitude=ML, not {pair!r}.")
        columns.setdefault(field, []).extend([name] if name else [])
    return columns


def _region(arguments: argparse.Namespace) -> Region | None:
    if arguments.region is not None:
        if len(regions := read_regions(arguments.region)) != 1:
            raise ValueError(f"--region needs a file with one region, and this has {len(regions)}.")
        return next(iter(regions.values()))
    if arguments.within is not None:
        return Circle(*arguments.within)
    return None if arguments.box is None else Box(*arguments.box)


def _with_flags(message: str) -> str:
    """Add the command's spelling of each of the reader's arguments that a message names."""
    flags = [flag for name, flag in _READING.items() if re.search(rf"\b{name}=", message)]
    return f"{message} (Here: {'; '.join(flags)}.)" if flags else message


def _analyze(arguments: argparse.Namespace) -> None:
    from seismobook.publishing.report import page_and_json

    outputs = {"-o": arguments.output} | ({"--json": arguments.json} if arguments.json else {})
    taken = [*arguments.files, *filter(None, [arguments.region])]
    for flag, output in outputs.items():
        for file in taken:
            if (
                output.samefile(file)
                if output.exists() and file.exists()
                else output.resolve() == file.resolve()
            ):
                what = "catalog" if file in arguments.files else "file"
                raise ValueError(
                    f"This would replace the {what} {str(file)!r}. Give another {flag}."
                )
        taken.append(output)
    given: dict[str, Any] = {k: v for k, v in vars(arguments).items() if v is not None}
    if "columns" in given:
        given["columns"] = _columns(given["columns"])
    settings = {name: given[name] for name in _CUTS + _ANALYSIS if given.get(name, "") != ""}
    settings["region"] = _region(arguments)
    reading = {name: given[name] for name in _READING if name in given}
    with ExitStack() as stack:  # a folder that is not there is noticed before the work, not after
        partials = [stack.enter_context(atomic.replacing(path)) for path in outputs.values()]
        try:
            texts = page_and_json(arguments.files, reading, settings, _with_flags)
        except ValueError as error:
            raise ValueError(_with_flags(str(error))) from None
        for partial, text in zip(partials, texts, strict=False):
            partial.write_text(text, encoding="utf-8", errors="replace")
    print(f"Wrote {' and '.join(repr(str(path)) for path in outputs.values())}.")


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # a file's name may not fit a pipe's encoding
        sys.stdout.reconfigure(errors="backslashreplace")
    arguments = _parser().parse_args(argv)
    try:
        arguments.run(arguments)
    except (ValueError, OSError) as error:
        print(f"seismobook: {_one_line(str(error))}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("seismobook: Interrupted.", file=sys.stderr)
        return 130
    return 0
