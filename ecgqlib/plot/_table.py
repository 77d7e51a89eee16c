"""A table for people to read."""

import re

import pandas as pd


def table_html(table: pd.DataFrame, *, index: bool = True) -> str:
    """In full and flush left. Its text is escaped."""
    html = table.to_html(index=index, border=0, justify="left", na_rep="")
    return re.sub("<(t[dh])>", r'<\1 style="text-align:left">', html)
