"""The differences between ipywidgets 7, which Colab has, and ipywidgets 8."""

from collections.abc import Sequence
from typing import Any


def set_titles(pages: Any, titles: Sequence[str]) -> None:
    """Name the pages of a Tab or an Accordion."""
    for index, title in enumerate(titles):
        pages.set_title(index, title)


def uploaded_files(upload: Any) -> dict[str, bytes]:
    """Give the contents of a FileUpload's files, by name."""
    if isinstance(upload.value, dict):  # version 7
        return {name: file["content"] for name, file in upload.value.items()}
    return {file["name"]: file["content"] for file in upload.value}
