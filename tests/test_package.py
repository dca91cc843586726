"""The shape of the library: what it exports, what it loads, and which way its imports point."""

import ast
import inspect
import re
import subprocess
import sys
from pathlib import Path

import pytest

import seismobook as sb
from seismobook import show

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "lib" / "seismobook"
SUBJECTS = {"aftershocks", "magnitudes", "entropy", "scans", "space", "automaton", "nowcasting"}
MAY_IMPORT = {
    "_util": {"_util"},
    **dict.fromkeys(SUBJECTS, SUBJECTS | {"_util"}),
    "catalogs": SUBJECTS | {"_util", "catalogs"},
    "analysis": SUBJECTS | {"_util", "catalogs", "analysis"},
    "show": SUBJECTS | {"_util", "analysis", "show"},
    "publishing": {"_util", "catalogs", "analysis", "show", "publishing"},
    "cli": {"_util", "space", "catalogs", "publishing"},
    "__init__": SUBJECTS | {"_util", "catalogs", "analysis"},
    "__main__": {"cli"},
}
PUBLIC = {f"{m.__name__}.{name}": getattr(m, name) for m in (sb, show) for name in m.__all__}


def test_imports_point_one_way():
    for path in PACKAGE.rglob("*.py"):
        layer = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("seismobook"):
                targets = {f"{node.module}.{alias.name}".split(".")[1] for alias in node.names}
                assert targets <= MAY_IMPORT[layer], path


@pytest.mark.parametrize("subject", sorted(SUBJECTS | {"analysis"}))
def test_a_subject_never_reads_prints_or_plots_and_has_its_own_tests(subject):
    for path in (PACKAGE / subject).glob("*.py"):
        code = re.sub(r'(?s)""".*?"""', "", path.read_text("utf-8"))
        assert not re.search(r"\b(print\(|open\(|bundle|atomic|matplotlib)", code), path
    assert any((ROOT / "tests" / subject).glob("test_*.py"))


def test_importing_the_library_loads_nothing_heavy():
    command = [sys.executable, "-c", "import sys, seismobook; print(*sys.modules)"]
    loaded = set(subprocess.check_output(command, text=True).split())
    assert "pandas" in loaded
    assert not loaded & {"matplotlib", "sphinx", "numba", "scipy", "obspy", "seismostats"}


def test_the_command_and_the_figures_load_nothing_from_an_extra():
    code = "import sys, seismobook.cli, seismobook.publishing.report; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "seismobook.show" in loaded
    assert not loaded & {"nbformat", "IPython", "sphinx", "yaml", "bs4", "playwright", "obspy"}


def test_the_api_page_lists_exactly_the_public_names():
    page = (ROOT / "book" / "reference" / "api.md").read_text("utf-8")
    documented = {name for name, value in PUBLIC.items() if callable(value)}
    assert set(re.findall(r"auto\w+:: ([\w.]+)", page)) == documented


@pytest.mark.parametrize("name", [name for name in PUBLIC if inspect.isfunction(PUBLIC[name])])
def test_a_public_function_explains_each_argument_and_has_an_example(name):
    text = inspect.getdoc(PUBLIC[name])
    assert ">>>" in text
    for argument in inspect.signature(PUBLIC[name]).parameters:
        assert re.search(rf"(?m)^(\w+, )*\**{argument}\b", text), argument
