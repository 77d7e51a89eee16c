"""Exports of devices and of the Challenge, written here from a simulated signal."""

import json
import re

import numpy as np
import pandas as pd
import pytest

import ecgqlib as eq
from ecgqlib._leads import FILE_COLUMNS
from ecgqlib.datasets import simulate

WATCH_UV = (simulate(duration_s=4, fs=512.414)["I"] * 1000).round(3)
ENGLISH = """Name,Jane Doe
Date of Birth,"Feb 3, 1980"
Recorded Date,2024-03-01 09:15:00 +0100
Classification,Sinus Rhythm
Symptoms,
Software Version,1.90
Device,"Watch5,1"
Sample Rate,512.414 hertz


Lead,Lead I
Unit,µV

"""
GERMAN = """Name,Jane Doe
Geburtstag,"03.02.1980"
Aufzeichnungsdatum,2024-03-01 09:15:00 +0100
Gerät,"Watch5,1"
Messrate,512,414 Hertz

Ableitung,Ableitung I
Einheit,µV

"""
RUSSIAN = """Имя,Jane Doe
Дата рождения,"3 февр. 1980 г."
Устройство,"Watch5,1"
Частота замеров,"512,414 герц"

Отведение,Отведение I
Единица,мкВ

"""


@pytest.fixture
def read(tmp_path):
    def read(text, name="ecg.txt", **options):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return eq.read(tmp_path / name, **options)

    return read


def watch(titles, mark=".", form="{}\n"):
    return titles + "".join(form.format(str(value).replace(".", mark)) for value in WATCH_UV)


@pytest.mark.parametrize(
    "text",
    [
        watch(ENGLISH),
        watch(ENGLISH, form="{},\n"),
        watch(ENGLISH.replace('Device,"Watch5,1"\n', "")),
        watch(GERMAN, ","),
        watch(RUSSIAN, ",", '"{}"\n'),
    ],
    ids=["english", "padded", "no device", "german", "russian"],
)
def test_apple_watch(read, text):
    record = read(text)
    assert (record.fs, record.leads, record.notes) == (512.414, ("I",), ())
    np.testing.assert_allclose(record["I"], WATCH_UV / 1000)


@pytest.mark.parametrize("titles", [ENGLISH, GERMAN, RUSSIAN], ids=["en", "de", "ru"])
def test_a_watch_export_cut_anywhere_gives_away_no_name(read, titles):
    for cut in range(len(titles) + 20):
        try:
            record = read(watch(titles)[:cut], fs=500, unit="uV")
            shown = f"{record.leads} {record.notes}"
        except eq.ECGError as error:
            shown = str(error)
        assert not re.search("Jane|Doe|1980|Feb", shown)


def polar(samples, columns):
    microvolts = (simulate(duration_s=30, fs=130)["II"] * 1000).round()[samples]
    packet = samples // 73
    arrival_s = (packet + 1) * 73 / 130 + np.random.default_rng(0).uniform(0, 0.06, 99)[packet]
    phone = pd.Timestamp("2024-03-01 09:15") + pd.to_timedelta(arrival_s + samples % 73 * 2e-5, "s")
    table = pd.DataFrame(
        {
            "Phone timestamp": phone.strftime("%Y-%m-%dT%H:%M:%S.%f").str[:-3],
            "sensor timestamp [ns]": 599_616_000_000_000_000 + samples * 10**9 // 130,
            "timestamp [ms]": samples / 0.13,
            "ecg [uV]": microvolts.astype(int),
        }
    )
    return table.iloc[:, columns].to_csv(sep=";", index=False), microvolts / 1000


def test_polar_goes_by_the_sensors_clock_and_shows_a_lost_packet(read):
    samples = np.r_[0:730, 803:3900]
    text, millivolts = polar(samples, [0, 1, 2, 3])
    record = read(text)
    assert (record.fs, record.signal.shape) == (130, (1, 3900))
    np.testing.assert_allclose(record.signal[0, samples], millivolts)
    assert np.isnan(record.signal[0, 730:803]).all()


def test_bursts_of_phone_times_alone_are_not_gaps(read):
    text, millivolts = polar(np.arange(3900), [0, 3])
    record = read(text)
    assert record.fs == 130
    np.testing.assert_allclose(record.signal[0], millivolts)


COUNTS = np.round((simulate(duration_s=3, fs=1000)["II"] / 3 + 0.5) * 1024).astype(int)


def opensignals(samples=range(3000), **changes):
    device = {
        "sensor": ["RAW", "ECGBIT"],
        "label": ["A1", "A2"],
        "column": ["nSeq", "I1", "I2", "O1", "O2", "A1", "A2"],
        "resolution": [4, 1, 1, 1, 1, 10, 10],
        "sampling rate": 1000,
    }
    header = json.dumps({"00:00:00:00:00:00": device | changes})
    rows = "".join(f"{n % 16}\t0\t0\t0\t0\t{n % 50}\t{COUNTS[n]}\t\n" for n in samples)
    return f"# OpenSignals Text File Format\n# {header}\n# EndOfHeader\n{rows}"


def test_opensignals_counts_become_millivolts_and_lost_frames_gaps(read):
    record = read(opensignals([*range(100), *range(103, 3000)]))
    expected = (COUNTS / 2**10 - 0.5) * 3.3 / 1100 * 1000
    expected[100:103] = np.nan
    assert (record.fs, record.leads) == (1000, ("ECG",))
    np.testing.assert_allclose(record["ECG"], expected)
    assert "Left out as not ECG: A1 (RAW)." in record.notes


@pytest.mark.parametrize(
    ("sensor", "leads"), [("RAW", None), ("RAW", ["A2"]), ("RAW", ["A2 (RAW)"]), ("EDA", ["A2"])]
)
def test_opensignals_with_the_sensor_left_at_raw_or_set_wrongly(read, sensor, leads):
    record = read(opensignals(sensor=["EMG", sensor]), leads=leads)
    np.testing.assert_allclose(record.signal, [(COUNTS / 2**10 - 0.5) * 3])


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"sensor": ["RAW", "EDA"]}, r"no ECG channel.*A1 \(RAW\), A2 \(EDA\)"),
        ({"sampling rate": None}, "header is damaged"),
        ({"sensor": []}, "header is damaged"),
        ({"column": ["nSeq", "A1", "A2"]}, "describes 3 columns"),
        ({"resolution": [4, 1, 1, 1, 1, 6, 6]}, "not a count of 6 bits"),
    ],
)
def test_opensignals_with_a_wrong_header_is_refused(read, changes, cause):
    with pytest.raises(eq.ECGError, match=cause):
        read(opensignals(**changes))


def numbered(record, leads):
    counts = (record.pick(leads).signal.T * 200).round().astype(int)
    return pd.DataFrame(counts).to_csv(header=False)


@pytest.mark.parametrize("line_end", ["\n", ",\n"])
def test_a_challenge_file_is_known_by_its_content(read, clean, line_end):
    record = read(numbered(clean, FILE_COLUMNS).replace("\n", line_end), "renamed.csv")
    assert record.fs == 500
    assert "Challenge" in record.notes[0]
    np.testing.assert_allclose(record.pick(clean.leads).signal, clean.signal, atol=0.00251)


def test_an_ordinary_table_of_13_columns_is_not_a_challenge_file(read, clean):
    with pytest.raises(eq.ECGError, match="--fs"):
        read(numbered(clean, clean.leads), "1234567.txt")


def test_a_truncated_challenge_file_is_refused(read, clean):
    with pytest.raises(eq.ECGError, match=r"truncated.*5000 rows"):
        read(numbered(clean, FILE_COLUMNS)[:100_000], "1234567.txt")


@pytest.mark.real_data
def test_real_challenge_records_are_recognised_even_when_flat_or_railed(read, set_a):
    for name in set_a.labels.index[~set_a.labels][:12]:
        record = read(numbered(set_a[name], FILE_COLUMNS))
        np.testing.assert_allclose(record.pick(set_a[name].leads).signal, set_a[name].signal)
