"""How pages are changed for paper, and where Chromium breaks them, on small made-up pages."""

import io
from pathlib import Path

import pytest

import seismobook as sb
from seismobook import show
from seismobook.publishing.pdf import paper

STYLE = Path(paper.__file__).with_name("print.css").read_text("utf-8")
PROSE = "<p>" + "Words that fill several lines of the column. " * 14 + "</p>"


def flattened(html):
    paper.flatten(article := paper.fragment(f"<article>{html}</article>"))
    return article


def cell(output, code=""):
    return f'<div class="cell">{code}<div class="cell_output">{output}</div></div>'


def figure(name, millimetres):
    picture = f'<div style="height:{millimetres}mm"></div>'
    return cell(f"<figure>{picture}<figcaption><p>{name}</p></figcaption></figure>")


def table(rows):
    body = "".join(f"<tr><td>Row{number}.</td></tr>" for number in range(rows))
    return f'<div class="output"><div class="sb-table"><table>{body}</table></div></div>'


def code(*lines):
    return '<div class="highlight"><pre>' + "\n".join(lines) + "</pre></div>"


@pytest.fixture
def page(browser):
    with browser.new_page() as page:
        yield page


@pytest.fixture
def printed(page):
    """Print HTML with so many millimetres left on the first page, and give each page's text."""
    pypdf = pytest.importorskip("pypdf", reason="`make install-ci` adds pypdf")

    def texts(html, room):
        article = flattened(f'<div style="height:{252 - room}mm">Earlier</div>{html}')
        page.set_content(f"<!doctype html><style>{STYLE}</style>{article}")
        pdf = pypdf.PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True)))
        return [" ".join(each.extract_text().split()) for each in pdf.pages]

    return texts


@pytest.mark.parametrize(
    ("count", "start", "shown"),
    [(5, 1, [0, 1, 4]), (5, 0, [0, 2, 4]), (5, 4, [0, 2, 4]), (2, 0, [0, 1]), (1, 0, [0])],
)
def test_a_slider_becomes_labelled_stills_of_its_ends_and_its_opening(count, start, shown):
    slider = show.slider(lambda _: show.figure()[0], range(count), "<i>{}", alt="A", start=start)
    article = flattened(slider.html)
    labels = [f"<i>{number}" for number in shown]
    assert [still["data-label"] for still in article.select("img:not([style])")] == labels
    assert [still.previous_sibling.string for still in article.select("img")] == labels
    assert f"{len(shown)} of its {count}" in article.text and not article.select("input")


def test_text_fills_the_room_that_is_too_small_for_a_figure(printed):
    first, second = printed(figure("Caption", 100) + "<p>Afterwards</p>", room=80)
    assert "Afterwards" in first and "Caption" in second


def test_a_heading_after_a_figure_stands_below_it_at_full_width(printed, page):
    printed(figure("Caption", 50) + "<h2>Heading</h2>" + code("x = 1"), room=200)
    above, *below = (page.locator(tag).bounding_box() for tag in ("figure", "h2", "pre"))
    for box in below:
        assert box["y"] >= above["y"] + above["height"] and box["width"] == above["width"]


def test_a_long_table_starts_at_once_and_keeps_its_caption(printed):
    long = cell(f"<figure><figcaption><p>Caption</p>{table(40)}</figcaption></figure>")
    first, second = printed(long, room=80)
    assert "Caption Row0." in first and "Row39." in second


FOLDED = '<details class="hide"><summary>Show</summary><div class="cell_input">x</div></details>'
RESULT = f'<div class="output stream">{code("Last")}</div>'
TOGETHER = {
    "a heading and its table": "<h2>First</h2>" + cell(table(9).replace("Row0", "Last"), FOLDED),
    "a paragraph and its table": PROSE.replace("<p>", "<p>First ")
    + table(9).replace("Row0", "Last"),
    "a sentence and its list": "<p>First</p><ol><li><p>Last</p></li></ol>",
    "the lines of an example": code("First", *"abcdefghij", "Last"),
    "the lines of a signature": f"<dl><dt>First{'<br>a' * 4}<br>Last</dt></dl>",
    "code and its result": cell(RESULT, f'<div class="cell_input">{code("First")}</div>'),
}


@pytest.mark.parametrize("name", TOGETHER)
def test_no_page_ends_between(printed, name):
    for room in range(6, 48, 6):
        (text,) = (text for text in printed(TOGETHER[name], room) if "First" in text)
        assert "Last" in text, room


def test_a_number_keeps_its_unit_in_a_crowded_table(printed, page):
    printed(f"<table><tr><td>{PROSE}</td><td><p>9.71 ms</p></td><td><p>1</p></td></tr></table>", 99)
    time, digit = (page.locator("td p").nth(n).bounding_box()["height"] for n in (1, 2))
    assert time == digit


def test_a_name_keeps_its_number_and_code_keeps_its_spaces():
    article = flattened("<p>Figure 12 has p = 0.1. Table salt, <code>x = 1</code>.</p>")
    assert article.text.replace("\xa0", "~") == "Figure~12 has p~=~0.1. Table salt, x = 1."


def test_the_explorer_is_a_still_in_the_type_of_the_book():
    article = flattened(show.explorer(sb.load_catalog("new-zealand"), 4.0, name="Events").html)
    assert article.select("img") and not article.select("script, style")
    assert "On the website" in article.text and "allow scripts" not in article.text
