"""`python -m book [DIR]` builds the book into DIR, or `site`. It executes no notebook."""

import shutil
import sys
import tempfile
from pathlib import Path

from sphinx.cmd.build import build_main

from book import contents

ROOT = Path(__file__).resolve().parent.parent


def build(site: Path) -> int:
    """Build the book, and give Sphinx's exit code. A warning, as for a dead link, is an error."""
    with tempfile.TemporaryDirectory(prefix="ecgqlib-") as scratch:
        source = Path(scratch, "source")
        skipped = shutil.ignore_patterns("__pycache__", ".*", "*.edited-*")
        for folder in ("notebooks", "docs", "figures"):
            shutil.copytree(ROOT / folder, source / folder, ignore=skipped)
        for name in ("LICENSE", "CITATION.cff"):
            shutil.copy(ROOT / name, source)
        contents.write(source, (ROOT / "README.md").read_text(encoding="utf-8"))
        built = Path(scratch, "html")  # MyST-NB leaves a folder of its own beside this one
        options = ["-q", "-W", "-c", str(ROOT / "book"), "-d", str(Path(scratch, "doctrees"))]
        status = build_main([*options, str(source), str(built)])
        if not status:
            shutil.copytree(built, site, dirs_exist_ok=True)
            print(f"Open {site / 'index.html'}")
    return status


if __name__ == "__main__":
    raise SystemExit(build(Path(sys.argv[1] if len(sys.argv) > 1 else "site")))
