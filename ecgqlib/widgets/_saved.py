"""Show a widget so that a saved notebook has a still picture in its place, and no error.

A widget lives in its kernel. When a saved notebook is opened with a new kernel, JupyterLab prints
"model not found" for it, even if the same output also holds a picture. So each widget is followed
by a second, hidden output with the picture. If the widget cannot be drawn, a style sheet hides the
error and shows the picture. This needs no setting in JupyterLab, and other programs ignore it.
"""

import os
from base64 import b64encode
from html import escape
from typing import Any

from IPython.display import display

WIDGET_TYPE = "application/vnd.jupyter.widget-view+json"
# If this is set, `show` leaves out the hidden picture. `ecgq reproduce` and the tests set it,
# because the committed notebooks hold no widgets.
NO_STAND_IN_VARIABLE = "_ECGQ_NO_STAND_IN"

_EMPTY_WIDGET = ".jp-OutputArea-child:has(> .lm-Panel):not(:has(> .lm-Panel > *))"
_STAND_IN = ".jp-OutputArea-child:has(.ecgq-saved)"
_STYLE = f"""<style>
{_STAND_IN} {{ display: none }}
{_EMPTY_WIDGET}:has(+ .jp-OutputArea-child .ecgq-saved) {{ display: none }}
{_EMPTY_WIDGET} + {_STAND_IN} {{ display: flex }}
{_EMPTY_WIDGET} + {_STAND_IN} .ecgq-saved {{ display: block !important }}
</style>"""


def forms_of(widget: Any, text: str, still_png: bytes = b"") -> dict[str, Any]:
    """Give one output in several forms. JupyterLab prefers the widget, and GitHub the picture."""
    view = {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}
    forms = {WIDGET_TYPE: view, "text/plain": text}
    if still_png:
        forms["image/png"] = b64encode(still_png).decode()
    return forms


def show(forms: dict[str, Any], note: str) -> None:
    """Display the `forms` of a widget, and then its stand-in: any picture, above the `note`."""
    display(forms, raw=True)
    if os.environ.get(NO_STAND_IN_VARIABLE):
        return
    picture = ""
    if "image/png" in forms:
        source = f"data:image/png;base64,{forms['image/png']}"
        picture = f'<img alt="{escape(forms["text/plain"])}" src="{source}">'
    # Its own style hides it, because a notebook that is not trusted loses the style sheet.
    content = f"{picture}<p><i>{escape(note)}</i></p>"
    html = f'{_STYLE}<div class="ecgq-saved" style="display: none">{content}</div>'
    display({"text/html": html}, raw=True)
