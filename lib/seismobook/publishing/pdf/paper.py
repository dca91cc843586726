"""Change one rendered page for paper, where nothing can be unfolded or moved."""

import re

from bs4 import BeautifulSoup, Tag

_UNWANTED = """script, .sb-explorer > style, .headerlink, .toctree-wrapper,
    details.hide > :is(summary, .cell_input)"""
_PHRASE = re.compile(r"\b(Figure|Table|Exercise) [A-Z\d]\d?\b| [=±≤≥] ")


def fragment(html: str) -> Tag:
    """Return the element that some HTML describes."""
    return BeautifulSoup(html, "html.parser").select("*")[0]


def flatten(article: Tag) -> None:
    """Leave out folded code, open every other fold, and put stills in place of moving figures."""
    for element in article.select(_UNWANTED):
        element.extract()
    for fold in article.select("details"):
        fold.unwrap()  # even an empty box would let a page end between a heading and its table
    for cell in article.select("div.cell:not(:has(.cell_input, .cell_output))"):
        cell.extract()
    for slider in article.select(".sb-slider"):
        _stills(slider)
    for hint in article.select(".sbx-hint"):
        hint["class"] = "still"
        hint.string = "This is a still. On the website, you can select events by dragging."
    _bind(article)


def _bind(article: Tag) -> None:
    """Let no line end within "Figure 2" or "p = 0.1", or within a cell as short as "9.7 ms"."""
    for paragraph in article.select("p"):
        for text in paragraph.find_all(string=_PHRASE, recursive=False):
            text.replace_with(_PHRASE.sub(lambda found: found[0].replace(" ", "\xa0"), str(text)))
    for cell in article.select("td"):
        if len(cell.get_text()) <= 10:
            cell["class"] = "short"


def _stills(slider: Tag) -> None:
    """Show both ends, and between them the opening frame, or else the middle one."""
    frames = slider.select("img")
    start = next(i for i, frame in enumerate(frames) if "display:block" in frame["style"])
    last = len(frames) - 1
    chosen = sorted({0, start if 0 < start < last else len(frames) // 2, last})
    slider.clear()
    for frame in (frames[i] for i in chosen):
        label = fragment("<b></b>")
        label.string = str(frame["data-label"])
        del frame["style"]
        slider.extend([label, frame])
    note = f"On the website, this figure has a slider. Here are {len(chosen)} of its {len(frames)}"
    slider.append(fragment(f'<p class="still">{note} positions.</p>'))


def take_solutions(article: Tag) -> list[Tag]:
    """Remove the solutions and return them, each linked with its exercise both ways.

    One whose exercise is on another page stays where it is.
    """
    solutions = []
    for solution in article.select("div.solution:has(.admonition-title a[href^='#'])"):
        back = solution.select(".admonition-title a")[0]
        exercise = article.find(id=str(back["href"])[1:])
        assert isinstance(exercise, Tag)
        link = fragment('<p class="to-solution"><a>Solution</a></p>')
        link.select("a")[0]["href"] = f"#{solution['id']}"
        exercise.append(link)
        solutions.append(solution.extract())
    return solutions
