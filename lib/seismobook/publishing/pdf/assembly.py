"""Join the rendered pages into one document, with a title page, contents and solutions."""

import importlib.metadata
import re
from collections import defaultdict
from dataclasses import dataclass
from html import escape
from pathlib import Path
from urllib.parse import unquote, urljoin, urlsplit

from bs4 import BeautifulSoup, Tag

from seismobook.publishing.pdf.paper import flatten, fragment, take_solutions

FRONT = "book/index.html"
_DOCUMENT = """<!doctype html>
<html lang="en" data-theme="light"><head><meta charset="utf-8"><title>{title}</title>
<link rel="stylesheet" href="_static/pygments.css"><style>{style}</style>
<script>MathJax = {{options: {{processHtmlClass: "math", enableMenu: false}}}}</script>
<script defer src="_static/mathjax/tex-chtml.js"></script></head>
<body class="tex2jax_ignore mathjax_ignore">
<header><h1>{title}</h1><p>Five research papers, taught, recomputed and put to the test</p>
{picture}<p>{author}</p><p class="small">Version {version}</p>
<p class="small">This book is printed from a website whose chapters are notebooks. Here each slider
is a series of still pictures, and the code that the website folds away is left out.
The solutions to the exercises follow the last chapter.</p></header>
<nav><h1 id="contents">Contents</h1>{contents}</nav>
{body}
</body></html>"""


@dataclass(frozen=True)
class Entry:
    """A bookmark. Its depth is 0 for a part, 1 for a chapter, and 2 or 3 for a section."""

    depth: int
    title: str
    target: str
    listed: bool = True  # whether the printed contents show it too


@dataclass(frozen=True)
class Document:
    """The whole book as one page of HTML, with what the PDF should say of it."""

    html: str
    title: str
    author: str
    outline: list[Entry]


@dataclass(frozen=True)
class _Chapter:
    part: str  # empty for a chapter that stands outside the parts
    title: str
    article: Tag
    sections: list[Entry]


class _Names:
    """Gives each place in the book, by page and anchor, one short name for the whole document."""

    def __init__(self) -> None:
        self._names: defaultdict[tuple[str, str], str] = defaultdict(
            lambda: f"at-{len(self._names)}"
        )

    def __call__(self, page: str, anchor: str = "") -> str:
        return self._names[page, anchor]


def _read(site: Path, page: str) -> BeautifulSoup:
    return BeautifulSoup((site / unquote(page)).read_text("utf-8"), "html.parser")


def _words(heading: Tag) -> str:
    return " ".join(re.sub(r"\\[()]", "", heading.get_text()).split())


def _parts(front: BeautifulSoup) -> dict[str, list[str]]:
    """Read the pages of each part from the sidebar. The front page stands before any part."""
    parts, part = {"": [FRONT]}, ""
    for item in front.select(
        "nav.bd-links :is(p.caption, ul:not(.bd-sidenav__home-link) > li > a)"
    ):
        if item.name == "p":
            part = _words(item)
        elif not urlsplit(str(item["href"])).scheme:
            parts.setdefault(part, []).append(urljoin(FRONT, str(item["href"])))
    return parts


def _cover(front: BeautifulSoup) -> str:
    """Return the front page's first figure, if it has one, for the title page."""
    for figure in front.select("article figure:has(img)", limit=1):
        source = escape(urljoin(FRONT, str(figure.select("img")[0]["src"])))
        caption = escape(_words(figure).removesuffix("#"))
        return f'<figure><img src="{source}" alt=""><figcaption>{caption}</figcaption></figure>'
    return ""


def _rename(element: Tag, page: str, name: _Names) -> None:
    """Make a page's anchors, links and pictures right for the one document."""
    for target in [element, *element.select("[id]")]:
        if target.has_attr("id"):
            target["id"] = name(page, str(target["id"]))
    for image in element.select("img"):
        image["src"] = urljoin(page, str(image["src"]))
    for link in element.select("a[href]"):
        address = urlsplit(urljoin(page, str(link["href"])))
        if not address.scheme:
            link["href"] = f"#{name(address.path, unquote(address.fragment))}"
            if address.path != page or "/reference/" not in page:
                link.append(fragment(f'<span class="page" data-of="{link["href"][1:]}"></span>'))


def _sections(article: Tag, listed: bool, name: _Names, page: str) -> list[Entry]:
    entries = []
    for number, heading in enumerate(article.select("h2, h3")):
        heading["id"] = target = str(heading.get("id") or name(page, f"heading {number}"))
        depth = int(heading.name[1])
        entries.append(Entry(depth, _words(heading), target, listed and depth == 2))
    return entries


def _drop_dead_links(articles: list[Tag]) -> None:
    """Keep only the words of links to files, or to pages that this edition leaves out."""
    places = {f"#{tag['id']}" for each in articles for tag in [each, *each.select("[id]")]}
    for link in (link for each in articles for link in each.select("a[href^='#']")):
        if link["href"] not in places:
            for page in link.select(".page"):
                page.extract()
            link.unwrap()


def _contents(outline: list[Entry]) -> str:
    """List the entries. Those that are hidden are there so that Chromium records their places."""
    return "".join(
        f'<a class="depth-{entry.depth}" href="#{entry.target}"{"" if entry.listed else " hidden"}>'
        f'<span>{escape(entry.title)}</span><span data-of="{entry.target}"></span></a>'
        for entry in outline
    )


def _running_head(number: int, title: str) -> str:
    text = re.sub(r"[^\w ]", lambda sign: f"\\{ord(sign[0]):06x} ", title)
    return f'@page chapter{number} {{ @top-right {{ content: "{text}"; }} }}'


def _read_chapters(site: Path, front: BeautifulSoup) -> list[_Chapter]:
    """Return the pages in order, ready for paper, with the solutions after the last lesson."""
    chapters, name = [], _Names()
    answers, lessons = fragment('<article id="solutions"><h1>Solutions</h1></article>'), 0
    for part, pages in _parts(front).items():
        for page in pages:
            article = _read(site, page).select("article")[0]
            flatten(article)
            if page == FRONT:
                article.select("h1")[0].string = "Introduction"
            title, solutions = _words(article.select("h1")[0]), take_solutions(article)
            for element in (article, *solutions):
                _rename(element, page, name)
            article["id"] = name(page)
            is_lesson = "/reference/" not in page
            sections = _sections(article, is_lesson, name, page)
            chapters.append(_Chapter(part, title, article, sections))
            if solutions:
                answers.extend([fragment(f"<h2>{escape(title)}</h2>"), *solutions])
            if is_lesson:
                lessons = len(chapters)
    if answers.select("h2"):
        sections = _sections(answers, False, name, "")
        chapters.insert(lessons, _Chapter("", "Solutions", answers, sections))
    _drop_dead_links([chapter.article for chapter in chapters])
    return chapters


def _outline(chapters: list[_Chapter]) -> list[Entry]:
    outline, part = [], ""
    for chapter in chapters:
        target = str(chapter.article["id"])
        if chapter.part and chapter.part != part:
            outline.append(Entry(0, part := chapter.part, target))
        outline += [Entry(1 if chapter.part else 0, chapter.title, target), *chapter.sections]
    return outline


def _lay_out(front: BeautifulSoup, chapters: list[_Chapter]) -> Document:
    """Put a title page and the contents before the chapters, and give each its running head."""
    title = _words(front.select(".bd-sidenav__home-link a")[0])
    author = _words(front.select(".component-author")[0]).removeprefix("By ")
    outline, style = _outline(chapters), [Path(__file__).with_name("print.css").read_text("utf-8")]
    for number, chapter in enumerate(chapters):
        chapter.article["style"] = f"page: chapter{number}"
        style.append(_running_head(number, chapter.title))
    html = _DOCUMENT.format(
        title=escape(title),
        author=escape(author),
        version=importlib.metadata.version("seismobook"),
        picture=_cover(front),
        style="\n".join(style),
        contents=_contents(outline),
        body="\n".join(str(chapter.article) for chapter in chapters),
    )
    return Document(html, title, author, outline)


def assemble(site: Path) -> Document:
    """Read a built site, and return the document to print from its folder."""
    if not (site / FRONT).is_file():
        raise ValueError(f"{str(site)!r} holds no rendered book. Build it first.")
    front = _read(site, FRONT)
    return _lay_out(front, _read_chapters(site, front))
