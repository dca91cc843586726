import os
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


@pytest.fixture(scope="session")
def real_files():
    """The folder of agencies' own files, which are not ours to redistribute."""
    folder = Path(os.environ.get("SEISMOBOOK_REAL_FILES", ROOT.parent / "shared" / "data"))
    if not (folder / "catalogs").is_dir():
        pytest.skip("the agencies' files are absent; SEISMOBOOK_REAL_FILES names their folder")
    return folder


@pytest.fixture(scope="session")
def peer():
    """SeismoStats' analysis module."""
    return pytest.importorskip(
        "seismostats.analysis", reason="SeismoStats is absent; `make install-ci` adds it"
    )


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api", reason="`make install-ci` adds Playwright")
    from seismobook.publishing.pdf.printing import QUIET, find_browser

    try:
        program = find_browser()
    except ValueError as error:
        pytest.skip(str(error))
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)
