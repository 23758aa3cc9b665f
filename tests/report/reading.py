"""Opening reports as a reader does."""

import shutil
from contextlib import closing, contextmanager
from itertools import combinations

import numpy as np
import pypdf
import pypdfium2
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text

MARKUP = "</script><script>alert(1)</script> <b>$x$ & Côte d'Ivoire 日本"
LEVELS = ["=1+1", "<b>$x$", "日本"]
PHONE = {"width": 360, "height": 700}


@contextmanager
def chromium():
    program = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if not program:
        pytest.skip("needs a browser: install chromium")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@contextmanager
def opened(browser, path, **options):
    """The page, which may raise no error, open no dialog and make no request."""
    page, problems = browser.new_page(**options), []
    page.set_default_timeout(20_000)
    page.on("console", lambda message: message.type == "error" and problems.append(message.text))
    page.on("pageerror", problems.append)
    page.on("dialog", problems.append)
    page.on("request", lambda sent: sent.url.startswith(("file:", "data:", "blob:")) or problems.append(sent))
    page.goto(path.as_uri())
    page.wait_for_selector("#country section")
    yield page
    page.close()
    assert not problems


def words_of(figure):
    return " ".join(" ".join(text.get_text() for text in figure.findobj(Text)).split())


def assert_nothing_is_hidden(figure):
    """Panels, keys, titles and labels lie inside the figure, and clear of each other."""
    FigureCanvasAgg(figure).draw()
    parts = [*figure.texts, *figure.legends, *figure.axes]
    for axes in figure.axes:
        parts += [axes.get_legend(), axes.xaxis.label, axes.yaxis.label]
        parts += [*axes.get_xticklabels(), *axes.get_yticklabels()]
        parts += [child for child in axes.get_children() if isinstance(child, Text)]
    shown = [part for part in parts if part is not None and (not isinstance(part, Text) or part.get_text())]
    boxes = {part: part.get_window_extent().padded(-0.5) for part in shown}
    for part, box in boxes.items():
        assert figure.bbox.count_contains(box.corners()) == 4, part
    for pair in combinations(boxes, 2):
        assert not boxes[pair[0]].overlaps(boxes[pair[1]]), pair


def page_texts(pdf):
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(pdf).pages]


def linked_pages(pdf, number=0):
    """The page, from 0, that each link on a page leads to."""
    reader = pypdf.PdfReader(pdf)
    links = [link.get_object() for link in reader.pages[number].get("/Annots", [])]
    return [reader.get_page_number(link["/Dest"][0].get_object()) for link in links]


def filled_shares(pdf):
    """How far down each page's text area the ink reaches."""
    with closing(pypdfium2.PdfDocument(pdf)) as document:
        areas = [page.render(scale=0.5, grayscale=True).to_numpy()[24:397] for page in document]
        return [
            np.flatnonzero(area.reshape(len(area), -1).min(axis=1) < 200).max() / len(area) for area in areas
        ]
