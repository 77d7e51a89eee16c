"""Vendors' formats, written here from a simulated ECG under a made-up name."""

import base64
import struct
import sys
import tracemalloc
import zlib

import numpy as np
import pytest
from numpy.testing import assert_allclose

import ecgqlib as eq
from ecgqlib._files.read import find_recordings, open_recording
from ecgqlib._leads import CHEST_LEADS, STANDARD_LEADS
from ecgqlib.datasets import simulate

RECORD = simulate()
COUNTS = {lead: np.round(RECORD[lead] * 200).astype("<i2") for lead in STANDARD_LEADS}  # of 5 µV
EIGHT = ("I", "II", *CHEST_LEADS)
WHOLE = [(EIGHT, 0, 5000)]
IN_TURN = [(STANDARD_LEADS[3 * n :][:3], 1250 * n, 1250 * (n + 1)) for n in range(4)]


def each_lead(groups):
    return [(lead, a, COUNTS[lead][a:b]) for leads, a, b in groups for lead in leads]


def text64(content):
    return base64.b64encode(content).decode()


def muse(groups=WHOLE, doctype='<!DOCTYPE RestingECG SYSTEM "restecg.dtd">'):
    leads = "".join(
        f"<LeadData><LeadID>{lead}</LeadID><LeadTimeOffset>{2 * start}</LeadTimeOffset>"
        "<LeadAmplitudeUnitsPerBit>5</LeadAmplitudeUnitsPerBit>"
        "<LeadAmplitudeUnits>MICROVOLTS</LeadAmplitudeUnits>"
        f"<WaveFormData>{text64(counts)}</WaveFormData></LeadData>"
        for lead, start, counts in each_lead(groups)
    )
    return (
        f"{doctype}<RestingECG><PatientDemographics><PatientLastName>Doe</PatientLastName>"
        "<DateofBirth>02-03-1980</DateofBirth></PatientDemographics><Waveform><WaveformType>Rhythm"
        f"</WaveformType><SampleBase>500</SampleBase>{leads}</Waveform></RestingECG>"
    ).encode()


def philips(compression="", content=None, doctype=""):
    pulse = np.repeat(np.array([0, 200, 0], "<i2"), [50, 100, 50])
    content = (
        content or np.hstack([np.r_[COUNTS[lead], pulse] for lead in STANDARD_LEADS]).tobytes()
    )
    return (
        f"{doctype}<restingecgdata><documentinfo><documenttype>PhilipsECG</documenttype>"
        "<documentversion>1.04</documentversion></documentinfo><patient><generalpatientdata><name>"
        "<lastname>Doe</lastname></name></generalpatientdata></patient><waveforms><parsedwaveforms "
        f'dataencoding="Base64" compression="{compression}" leadlabels="{" ".join(STANDARD_LEADS)}"'
        ' durationperchannel="10400" samplespersecond="500" resolution="5">'
        f"{text64(content)}</parsedwaveforms></waveforms></restingecgdata>"
    ).encode("utf-16")


def aecg(groups=WHOLE, doctype=""):
    def sequence(code, value):
        inner = f'<code code="{code}"/><value>{value}</value>'
        return f"<component><sequence>{inner}</sequence></component>"

    sets = ""
    for group in groups:
        time = f'<head value="202403010915{group[1] / 500:06.3f}"/><increment value="2" unit="ms"/>'
        sets += "<component><sequenceSet>" + sequence("TIME_ABSOLUTE", time)
        for lead, _, counts in each_lead([group]):
            scale = '<origin value="0.1" unit="mV"/><scale value="5" unit="uV"/>'
            digits = " ".join(map(str, counts - 20))
            sets += sequence(f"MDC_ECG_LEAD_{lead.upper()}", f"{scale}<digits>{digits}</digits>")
        sets += "</sequenceSet></component>"
    return (
        f'{doctype}<!-- {"<b> " * 2000} --><AnnotatedECG xmlns="urn:hl7-org:v3"><name>Doe</name>'
        f'<component><series><code code="RHYTHM"/>{sets}</series></component></AnnotatedECG>'
    ).encode()


def scp(groups=WHOLE):
    codes = dict(zip((*EIGHT, *STANDARD_LEADS[2:6]), (*range(1, 9), *range(61, 65)), strict=True))
    leads = each_lead(groups)
    bodies = {
        1: b"\0\4\0Doe\0\xff\0\0",
        3: bytes([len(leads), 0])
        + b"".join(struct.pack("<IIB", a + 1, a + len(own), codes[lead]) for lead, a, own in leads),
        6: struct.pack(f"<HHH{len(leads)}H", 5000, 2000, 0, *(own.nbytes for *_, own in leads))
        + b"".join(own.tobytes() for *_, own in leads),
    }
    pointers, at = b"", 7
    for number, body in ({0: bytes(40)} | bodies).items():
        pointers += struct.pack("<HII", number, len(body) + 16, at)
        at += len(body) + 16
    sections = [
        struct.pack("<HHIBB6s", 0, number, len(body) + 16, 20, 20, b"SCPECG") + body
        for number, body in ({0: pointers} | bodies).items()
    ]
    return struct.pack("<HI", 0, at - 1) + b"".join(sections)


def ishne(frames=None):
    header = bytearray(b"ISHNE1.0".ljust(522, b"\0"))
    struct.pack_into("<4i", header, 10, 3, 5000, 522, 525)
    header[68:71] = b"Doe"
    struct.pack_into("<9h", header, 156, 8, 5, 6, *range(11, 17))
    struct.pack_into("<8h", header, 206, *[5000] * 8)
    struct.pack_into("<h", header, 272, 500)
    frames = np.array([COUNTS[lead] for lead in EIGHT]).T if frames is None else frames
    return bytes(header) + b"Doe" + frames.tobytes()


def acq(packed=None):
    """At 1000 Hz a sensor of skin conductance, and at half that rate lead II."""
    header = bytearray(2000)
    struct.pack_into("<Iih4xd", header, 2, 41, 2000, 2, 1.0)
    struct.pack_into("<i", header, 1936, bool(packed))
    for name, unit, count, divider in [
        (b"EDA", b"microsiemens", 10000, 1),
        (b"II", b"mV", 5000, 2),
    ]:
        header += struct.pack("<i2x40s22x20sidd142xh2x", 254, name, unit, count, 0.005, 0, divider)
    header += struct.pack("<6h", 4, 0, 2, 2, 2, 2)
    if not packed:
        return bytes(header) + np.array([[7] * 5000, COUNTS["II"], [7] * 5000], "<i2").T.tobytes()
    header += bytes(8) + struct.pack("<Ii76xIhi3s38x", 0x08081002, 0, 0x11223344, 0, 3, b"Doe")
    for own in map(zlib.compress, (bytes(20000), packed)):
        header += struct.pack("<56xi", len(own)) + own
    return bytes(header)


FILES = {"muse.xml": muse, "philips.xml": philips, "aecg.xml": aecg, "r.scp": scp, "r.ecg": ishne}


@pytest.fixture
def read(tmp_path):
    def read(name, content):
        (tmp_path / name).write_bytes(content)
        assert list(find_recordings(tmp_path)) == [tmp_path / name]
        return eq.read(tmp_path / name)

    return read


@pytest.mark.parametrize("name", FILES)
def test_each_format_gives_twelve_leads_and_no_name(read, name):
    record = read(name, FILES[name]())
    assert record.fs == 500
    assert_allclose(record.pick(STANDARD_LEADS).signal, RECORD.signal, atol=0.011)
    assert ("calibration pulse" if name == "philips.xml" else "Worked out III") in record.notes[-1]
    assert eq.assess(record, "maan").acceptable and not eq.assess(record).findings
    assert "Doe" not in str(vars(record))


@pytest.mark.parametrize("name", ["muse.xml", "aecg.xml", "r.scp"])
def test_leads_recorded_in_turn(read, name):
    record = read(name, FILES[name]([*IN_TURN, (["II"], 0, 5000)]))
    assert record.leads == STANDARD_LEADS and np.isnan(record.signal).sum() == 11 * 3750
    assert_allclose(record["V1"][2500:3750], COUNTS["V1"][2500:3750] / 200, atol=1e-9)
    assert not eq.assess(record).findings


def test_aecg_with_a_series_a_column(read):
    between = b"</sequenceSet></component><component><sequenceSet>"
    series = between.replace(b"t><c", b"t></series></component><component><series><c")
    record = read("r.xml", aecg([*IN_TURN, IN_TURN[0]]).replace(between, series))
    assert record.leads == STANDARD_LEADS
    assert "later recordings of the same leads: 1" in record.notes[0]


def test_ishne_with_padding_before_its_samples(read):
    content = bytearray(ishne())
    content[525:525] = bytes(499)
    struct.pack_into("<i", content, 22, 1024)
    assert_allclose(read("r.ecg", content)["I"], COUNTS["I"] / 200)


@pytest.mark.parametrize("packed", [None, COUNTS["II"].tobytes()], ids=["plain", "compressed"])
def test_acqknowledge(read, capfd, packed):
    record = read("r.acq", acq(packed))
    assert (record.fs, record.notes) == (500, ("Left out as not ECG: EDA.",))
    assert_allclose(record.signal, [COUNTS["II"] / 200])
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("name", ["muse.xml", "philips.xml", "aecg.xml", "r.scp", "r.acq"])
def test_a_truncated_file(read, capfd, name):
    with pytest.raises(eq.ECGError, match="truncated") as error:
        read(name, (FILES | {"r.acq": acq})[name]()[:20_000])
    assert "Doe" not in str(error.value) and capfd.readouterr().err == ""


@pytest.mark.parametrize("name", ["muse.xml", "philips.xml", "aecg.xml"])
@pytest.mark.parametrize("entity", ['"Doe"', 'SYSTEM "Doe.txt"'])
def test_xml_entities_are_refused(read, name, entity):
    with pytest.raises(eq.ECGError, match="entities") as error:
        read(name, FILES[name](doctype=f"<!DOCTYPE x [<!ENTITY a {entity}>]>"))
    assert "Doe" not in str(error.value)


def test_compression_cannot_fill_the_memory(read, tmp_path):
    codes = [0, *range(256, 1022), *[1021] * 9999]  # each stands for a longer run of zeros
    packed = np.packbits([int(bit) for code in codes for bit in f"{code:010b}"]).tobytes()
    with pytest.raises(eq.ECGError, match="unpacks to more"):
        read("r.xml", philips("XLI", struct.pack("<I4x", len(packed)) + packed))
    (tmp_path / "r.xml").unlink()
    with pytest.raises(eq.ECGError, match="unpacks to more"):
        read("r.acq", acq(bytes(2**26)))


def test_a_day_of_ishne_stays_on_disk_and_its_lead_faults_are_gaps(tmp_path):
    with (tmp_path / "day.ecg").open("wb") as file:
        file.write(ishne(np.array([[200] * 7 + [-32768]], "<i2")))
        file.truncate(525 + 16 * 500 * 86_400)
    tracemalloc.start()
    recording = open_recording(tmp_path / "day.ecg")
    first, peak_bytes = recording.read(0, 1)[:8, 0], tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert recording.duration_s == 86_400 and peak_bytes < 100e6
    assert_allclose(first, [1] * 7 + [np.nan])


@pytest.mark.parametrize("name", ["muse.xml", "r.acq"])
def test_without_the_extra(read, monkeypatch, name):
    for module in list(sys.modules):
        if module.startswith(("ecgdatakit", "bioread", "ecgqlib._files.read.vendors.")):
            monkeypatch.delitem(sys.modules, module)
    for library in ("ecgdatakit", "bioread"):
        monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(eq.ECGError, match=r'pip install "\.\[formats\]"'):
        read(name, muse() if name == "muse.xml" else acq())
