"""What the last `make pdf` wrote besides the pages: the numbers, the downloads and the print."""

import re
import unicodedata
import zipfile
from pathlib import Path

import nbformat
import pytest

from seismobook.publishing import copies, inline

ROOT = Path(__file__).parents[2]
BUILD = ROOT / "_build"
SOURCES = copies.sources(ROOT)
NOTEBOOKS = {k: nbformat.reads(v.decode(), 4) for k, v in SOURCES.items() if k.endswith(".ipynb")}


def built(path, command):
    if not (BUILD / path).exists():
        pytest.skip(f"run `make {command}` first")
    return BUILD / path


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_the_stored_numbers_of_the_prose_are_those_of_the_build(name):
    fresh = nbformat.read(built(f"executed/book/{name}", "book"), 4)
    stored, found = ([inline.values(c) for c in each.cells] for each in (NOTEBOOKS[name], fresh))
    assert stored == found, "run `make refresh` and `make book`"


@pytest.mark.parametrize("edition", ["notebooks", "notebooks/student"])
def test_an_archive_holds_every_notebook(edition):
    folder = built(f"html/{edition}", "book")
    with zipfile.ZipFile(folder / "seismobook-notebooks.zip") as archive:
        assert archive.namelist() == list(SOURCES)
        assert archive.read("primer.ipynb") == (folder / "primer.ipynb").read_bytes()
        assert (b"Solution to" in archive.read("primer.ipynb")) == (edition == "notebooks")


@pytest.fixture(scope="module")
def pdf():
    pypdf = pytest.importorskip("pypdf", reason="`make pdf` adds pypdf")
    return pypdf.PdfReader(built("seismobook.pdf", "pdf"))


def squeezed(text):
    """Keep what survives typesetting, with its ligatures, quotation marks and broken lines."""
    return re.sub(r"\W", "", unicodedata.normalize("NFKC", text))


@pytest.fixture(scope="module")
def texts(pdf):
    return [page.extract_text() for page in pdf.pages]


@pytest.fixture(scope="module")
def pages(texts):
    return list(map(squeezed, texts))


def bookmarks(outline, depth=0):
    for item in outline:
        yield from bookmarks(item, depth + 1) if isinstance(item, list) else [(depth, item)]


def test_the_print_has_a_title_and_numbered_pages(pdf, texts, pages):
    assert pdf.metadata.title == "Earthquake statistics, recomputed"
    assert pages[0].startswith(squeezed(pdf.metadata.title)) and "Contents" in pages[1]
    for number, text in enumerate(texts[1:], start=2):  # the margins are printed first
        assert str(number) in text.splitlines()[:2] and len(text) > 60, number


def test_bookmarks_and_contents_give_the_page_of_every_chapter(pdf, pages):
    places = [(d, m.title, pdf.get_destination_page_number(m)) for d, m in bookmarks(pdf.outline)]
    assert [index for *_, index in places] == sorted(index for *_, index in places)
    contents = "".join(pages[1 : places[1][2]])
    for depth, title, index in places:
        assert depth == 0 or squeezed(title) in pages[index], title
    for name, notebook in NOTEBOOKS.items():
        title = next(c.source for c in notebook.cells if c.source.startswith("# ")).split("\n")[0]
        if name != "index.ipynb":
            index = next(i for _, text, i in places if squeezed(text) == squeezed(title))
            assert f"{squeezed(title)}{index + 1}" in contents


def test_every_link_of_the_print_leads_to_a_page_or_to_the_web(pdf):
    links = [link.get_object() for page in pdf.pages for link in page.get("/Annots", [])]
    inside = {link["/Dest"] for link in links if "/Dest" in link}
    outside = {link["/A"]["/URI"] for link in links if "/Dest" not in link}
    assert inside and inside <= set(pdf.named_destinations)
    assert outside and all(address.startswith("https://") for address in outside)


def test_every_slider_caption_and_solution_is_printed(pages):
    text, sources = "".join(pages), b"".join(SOURCES[name] for name in NOTEBOOKS).decode()
    assert text.count("thisfigurehasaslider") == sources.count('"Slider with') > 0
    assert text.count("SolutiontoExercise") == sources.count("{solution}") > 0
    for caption in re.findall(r"\*\*((?:Figure|Table) \w+\.\*\* [A-Za-z ,]*)", sources):
        assert squeezed(caption) in text


def test_an_exercise_gives_the_page_of_its_solution_and_that_leads_back(pages):
    forward = [
        (here, int(there) - 1)
        for here, text in enumerate(pages)
        for there in re.findall(r"Solutionp(\d+)", text)
    ]
    assert len(forward) == "".join(pages).count("SolutiontoExercise")
    for here, there in forward:
        assert re.search(rf"SolutiontoExercise\w{{,80}}?p{here + 1}", pages[there])
