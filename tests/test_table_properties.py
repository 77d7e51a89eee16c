"""Any table gives the right record or an ECGError. The examples are the same on every run."""

import contextlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ecgqlib as eq
from ecgqlib.datasets import simulate

pytestmark = pytest.mark.filterwarnings("error", "default::ResourceWarning")
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=80)

ECGS = {fs: simulate(duration_s=2, fs=fs) for fs in (128, 250, 360)}
TIMES = {
    "Time (s)": lambda s: f"{s:.3f}",
    "time": lambda s: f"{s + 100:.6f}",
    "t [ms]": lambda s: f"{s * 1000:.1f}",
    "Clock": lambda s: f"09:15:{s:06.3f}",
}


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("tables") / "ecg.csv"


@st.composite
def saved_tables(draw):
    """The bytes of a table, the arguments that it needs, and the record that it holds."""

    def one_of(*options):
        return draw(st.sampled_from(options))

    fs = one_of(*ECGS)
    leads = draw(st.lists(st.sampled_from(["I", "II", "aVR", "V2"]), min_size=1, unique=True))
    signal = ECGS[fs].pick(leads).signal.round(4)
    unit, scale, decimals = one_of(("mV", 1, 4), ("µV", 1000, 1), ("V", 0.001, 7))
    has_header, time, as_rows = one_of(True, False), one_of(None, *TIMES), one_of(False, True)
    columns = [
        [f"{lead} ({unit})", *(f"{value * scale:.{decimals}f}" for value in samples)]
        for lead, samples in zip(leads, signal, strict=True)
    ]
    count = signal.shape[1]
    if time:
        columns.insert(one_of(0, len(leads)), [time, *(TIMES[time](n / fs) for n in range(count))])
    if one_of(False, True):
        columns.insert(0, [one_of("", "Sample", "#"), *map(str, range(count))])
    rows = [list(row) for row in zip(*columns, strict=True)]
    if time and one_of(False, True):
        first, lost = draw(st.integers(20, 200)), draw(st.integers(1, 20))
        del rows[1 + first : 1 + first + lost]
        signal[:, first : first + lost] = np.nan
    rows = rows if has_header else rows[1:]
    rows = list(zip(*rows, strict=True)) if as_rows else rows

    separator, mark = one_of(",", ";", "\t", ", ", " ", "|"), one_of(".", ",")
    needs_quotes = (mark == "," and "," in separator) or (separator == " " and has_header)
    cell = '"{}"' if needs_quotes or one_of(False, True) else "{}"
    end = one_of("", separator)
    lines = [separator.join(cell.format(c.replace(".", mark)) for c in row) + end for row in rows]
    if one_of(False, True):
        lines.insert(draw(st.integers(0, len(lines))), "")
    titles = one_of([], ["Jane Doe"], ["Exported 2024-03-01 09:15", "Age: 44", ""])
    newline = one_of("\n", "\r\n", "\r")
    text = newline.join(titles + lines) + one_of(newline, "")
    text = one_of(str, str.lower, str.upper)(text) if unit != "µV" else text
    arguments = ({} if time else {"fs": fs}) | (
        {} if has_header else {"unit": unit, "leads": leads}
    )
    content = text.encode(one_of("utf-8", "utf-8-sig", "utf-16", "cp1252"))
    return content, arguments, eq.Record(signal, fs, leads)


@seeded
@given(saved_tables())
def test_any_dialect_gives_the_record_that_was_saved(path, table):
    content, arguments, saved = table
    path.write_bytes(content)
    record = eq.read(path, **arguments)
    assert (record.fs, record.leads) == (saved.fs, saved.leads)
    np.testing.assert_allclose(record.signal, saved.signal, atol=1e-9)
    assert "jane" not in str(record.notes).lower()


def read_or_refuse(path, content):
    path.write_bytes(content)
    with contextlib.suppress(eq.ECGError):
        record = eq.read(path, fs=500, unit="mV")
        assert record.signal.size
        assert not np.isinf(record.signal).any()


STARTS = [b"", b"\xff\xfe", b"\xef\xbb\xbf", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"time,II\n0,1\n"]
STARTS += [b"# OpenSignals Text File Format\n# {", b'a,b\nc,d\nDevice,"Watch5,1"\n']
ODD_CELLS = ["", "time", "time (ms)", "II (uV)", "mV", "index", "fs", "NaN", "-", '"', "#", "True"]
ODD_CELLS += ["1e308", "-1e308", "1e999", "1e-320", "9" * 400, "1,5", "1.234,5", "1 000", "٣", "0"]
ODD_CELLS += ["23:59:59.9", "0:00", "2024-03-01 09:15:00", "9999-99-99T99:99:99", "Sample rate 0"]
cells = st.one_of(
    st.sampled_from(ODD_CELLS),
    st.integers(-3, 9).map(str),
    st.floats().map(str),
    st.text(max_size=4),
)


@seeded
@given(st.sampled_from(STARTS), st.binary() | st.text('0123456789.,;:-e"# \t\n').map(str.encode))
def test_any_bytes_give_a_record_or_an_ecg_error(path, start, rest):
    read_or_refuse(path, start + rest)


@seeded
@given(st.lists(st.lists(cells, max_size=4), max_size=12), st.sampled_from(",;\t "))
def test_any_cells_give_a_record_or_an_ecg_error(path, rows, separator):
    read_or_refuse(path, "\n".join(map(separator.join, rows)).encode())


@seeded
@given(
    st.sampled_from(list(TIMES)),
    st.lists(st.tuples(st.integers(0, 40), st.integers(0, 2), cells), min_size=1, max_size=6),
)
def test_any_damage_to_a_good_table_gives_a_record_or_an_ecg_error(path, time, damage):
    rows = [[time, "I", "II"], *([TIMES[time](n / 250), f"0.{n % 7}", "1"] for n in range(40))]
    for row, column, cell in damage:
        rows[row][column] = cell
    read_or_refuse(path, "\n".join(map(",".join, rows)).encode())
