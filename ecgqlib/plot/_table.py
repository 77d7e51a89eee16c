"""A table for people to read."""

import re

import pandas as pd


def table_html(table: pd.DataFrame, *, index: bool = True) -> str:
    """Write a whole table as HTML, with its text escaped and aligned to the left."""
    html = table.to_html(index=index, border=0, justify="left", na_rep="")
    return re.sub("<(t[dh])>", r'<\1 style="text-align:left">', html)
