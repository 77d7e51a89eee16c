"""`make site`: the executed notebooks and the docs as linked static pages, by nbconvert."""

import re
import shutil
import sys
from pathlib import Path

import nbformat
from nbconvert import HTMLExporter

ROOT = Path(__file__).resolve().parent.parent
STYLE = """<style>
body.jp-Notebook { max-width: 1000px; margin: auto !important }
nav { padding: 12px; font: 14px/1.9 sans-serif; border-bottom: 1px solid #ddd }
nav a { color: #0072B2; margin-right: 1em; white-space: nowrap }
nav a[aria-current] { font-weight: bold }
.jp-OutputArea .highlight pre { font: 13px/1.35 monospace; padding: 6px }
.jp-RenderedHTMLCommon table { margin-left: 0 }
.jp-RenderedMarkdown td, .jp-RenderedMarkdown th { text-align: left }
</style>"""


def page_name(path: str) -> str:
    return re.sub(r"\.(md|ipynb)$", ".html", re.sub(r"README\.md$", "index.md", path))


def as_notebook(path: Path) -> nbformat.NotebookNode:
    if path.suffix == ".md":
        cell = nbformat.v4.new_markdown_cell(path.read_text(encoding="utf-8"))
        return nbformat.v4.new_notebook(cells=[cell])
    return nbformat.read(path, as_version=4)


def relink(match: re.Match[str]) -> str:
    return f'href="{page_name(match[1])}{match[2]}"'


def build(site: Path) -> None:
    notebooks = sorted(ROOT.glob("notebooks/[0-9][0-9]_*.ipynb"))
    sources = [ROOT / "README.md", *notebooks, *sorted(ROOT.glob("docs/*.md"))]
    titles = {source: re.sub("[-_]", " ", source.stem) for source in sources}
    pages = {source: page_name(source.relative_to(ROOT).as_posix()) for source in sources}
    exporter = HTMLExporter(exclude_input_prompt=True, exclude_output_prompt=True)
    for source, page in pages.items():
        html, _ = exporter.from_notebook_node(
            as_notebook(source), {"metadata": {"name": titles[source]}}
        )
        links = " ".join(
            f'<a href="{"../" * page.count("/")}{target}"{" aria-current" * (target == page)}>'
            f"{titles[other]}</a>"
            for other, target in pages.items()
        )
        html = re.sub(r'href="([^":#]+)(#?[^":]*)"', relink, html)
        html = re.sub(r'(<h\d id=")([^"]+)', lambda m: m[1] + m[2].lower(), html)  # as GitHub's
        html = re.sub(r'href="#[^"]+"', lambda m: m[0].lower(), html)
        html = html.replace("<main>", f"{STYLE}<nav>{links}</nav><main>", 1)
        (site / page).parent.mkdir(parents=True, exist_ok=True)
        (site / page).write_text(html, encoding="utf-8")
    shutil.copytree(ROOT / "figures", site / "figures", dirs_exist_ok=True)
    for code in ("notebooks/solutions", "notebooks/support"):
        skip = shutil.ignore_patterns("__pycache__", ".*")
        shutil.copytree(ROOT / code, site / code, ignore=skip, dirs_exist_ok=True)
    shutil.copy(ROOT / "LICENSE", site)
    print(f"Open {site / 'index.html'}")


if __name__ == "__main__":
    build(Path(sys.argv[1]))
