"""The book, built as `make site` builds it, and read in Chromium on loopback."""

import re
import subprocess
import sys
import threading
from functools import cache, partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

import ecgqlib as eq

ROOT = Path(__file__).parent.parent
NOTEBOOKS = sorted(ROOT.glob("notebooks/*.ipynb"))
PHONE = {"width": 375, "height": 700}
PROSE = """article => {
    const copy = article.cloneNode(true);
    copy.querySelectorAll("pre, code").forEach(node => node.remove());
    return copy.textContent;
}"""
BROKEN = "images => images.filter(image => !image.naturalWidth).map(image => image.src)"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages") / "ecgqlib"  # GitHub serves it below the root too
    subprocess.run([sys.executable, "-m", "book", str(folder)], cwd=ROOT, check=True)
    return folder


@pytest.fixture(scope="module")
def address(site):
    class Quiet(SimpleHTTPRequestHandler):
        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=site.parent)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/{site.name}"
        server.shutdown()


@pytest.fixture
def problems(page, address):
    """What failed in the page. A request to another host is stopped, and counts."""
    found = []

    def stop(route):
        found.append(route.request.url)
        route.abort()

    page.route(re.compile(r"^https?://(?!127\.0\.0\.1:)"), stop)
    page.on("response", lambda response: response.status < 400 or found.append(response.url))
    page.on("pageerror", lambda error: found.append(str(error)))
    return found


@cache
def parsed(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")


def assert_fits_a_phone(page):
    page.set_viewport_size(PHONE)
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebooks_page(page, address, problems, site, path):
    cells = nbformat.read(path, 4).cells
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    shown = [output.get("data", {}) for cell in cells for output in cell.get("outputs", [])]
    page.goto(f"{address}/notebooks/{path.stem}.html")
    article = page.locator("article.bd-article")

    formulas = re.findall(r"\$\$.+?\$\$|\$.+?\$", prose, re.DOTALL)
    expect(article.locator("mjx-container")).to_have_count(len(formulas), timeout=60_000)
    assert article.locator("mjx-merror").count() == 0
    assert not re.findall(r"\$|\\[(\[]|\*\*|```", article.evaluate(PROSE))

    assert article.locator("img").count() == sum("image/png" in data for data in shown) > 0
    assert article.locator("img").evaluate_all(BROKEN) == []
    views = len(re.findall("save:(?:try_|browser)", path.read_text(encoding="utf-8")))
    assert article.get_by_text("A still of").count() == views > 0
    folds = (prose + "".join(data.get("text/html", "") for data in shown)).count("<details")
    assert article.locator("details:not([open])").count() == folds
    assert folds > 0 or "## Exercises" not in prose
    assert article.locator("table:visible tbody tr:nth-child(21)").count() == 0

    download = article.get_by_role("link", name="Download this notebook").get_attribute("href")
    assert (site / "notebooks" / download).read_bytes() == path.read_bytes()
    article.locator("details").evaluate_all("each => each.forEach(fold => fold.open = true)")
    assert_fits_a_phone(page)
    assert problems == []


def test_the_sidebar_and_the_search(page, address, problems):
    page.goto(f"{address}/index.html")
    listed = page.locator(".bd-sidebar-primary a").evaluate_all("each => each.map(a => a.href)")
    for path in (*NOTEBOOKS, *ROOT.glob("docs/*.md")):
        assert f"{address}/{path.parent.name}/{path.stem}.html" in listed
    page.goto(f"{address}/search.html?q=vectorcardiogram")
    results = page.locator("#search-results")
    expect(results).to_contain_text("03 · Maan", timeout=60_000)
    expect(results).to_contain_text("ecgqlib.methods.maan.vectorcardiogram")
    page.goto(f"{address}/index.html")
    assert_fits_a_phone(page)
    page.locator(".primary-toggle:visible").click()
    page.locator(".bd-sidebar-primary:visible").get_by_text("For teachers").click()
    expect(page.locator("article h1")).to_contain_text("For teachers", timeout=60_000)
    assert problems == []


def test_every_link_and_picture_leads_somewhere(site):
    pages = [path for path in site.rglob("*.html") if "_static" not in path.parts]
    assert len(pages) > len(NOTEBOOKS)
    anchors = cache(lambda path: {tag["id"] for tag in parsed(path).select("[id]")})
    for path in pages:
        for tag in parsed(path).select("[href], [src]"):
            link = urlsplit(tag.get("href") or tag.get("src") or "")
            if link.netloc:
                assert tag.name == "a", f"{path.name} loads from {link.netloc}"
                continue
            target = (path.parent / unquote(link.path)).resolve() if link.path else path
            assert target.is_file(), f"{path.name} links to {link.path}"
            if link.fragment:
                assert unquote(link.fragment) in anchors(target), f"in {path.name}"


def test_the_reference_has_every_public_name(site):
    pages = site.glob("reference/*.html")
    listed = {tag["id"] for path in pages for tag in parsed(path).select("dt[id]")}
    methods = [getattr(eq.methods, name) for name in eq.methods.METHODS]
    toolkit = [eq.datasets, eq.dsp, eq.electrodes, eq.notebook, eq.plot, eq.scoring, eq.widgets]
    for module in (eq, *toolkit, eq.scoring.ledger, *methods):
        for name in set(module.__all__) - {"ledger"}:
            home = eq if getattr(eq, name, None) is getattr(module, name) else module
            assert f"{home.__name__}.{name}" in listed
