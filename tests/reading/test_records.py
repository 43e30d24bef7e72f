"""One motion, in the forms that agencies and programs give it."""

import gzip
import struct
from pathlib import Path

import numpy as np
import pytest

from kusabi.mechanics.ground_motion import Record
from kusabi.tools.shaking import newmark

TIME = np.arange(1003) * 0.01
G = 0.4 * np.sin(7 * TIME + 0.6) * np.cos(1.9 * TIME) * np.sin(np.pi * TIME / TIME[-1]) ** 4
G -= G.mean()
GAL = G * 980.665
WEAK, UP = 0.5 * np.roll(GAL, 20), 1.5 * GAL[::-1]
SLIP = 100 * newmark.displacement(Record("", 0.01, G), np.array([0.05]))[0]
STAMPS = [f"2020/01/01 00:00:{20 + t:05.2f}" for t in TIME]
MIDNIGHT = [
    f"2020-01-01T23:59:{55 + t:09.6f}Z" if t < 4.995 else f"2020-01-02T00:00:{abs(t - 5):09.6f}Z"
    for t in TIME
]


def table(header, *columns, between=","):
    cells = [[cell if isinstance(cell, str) else f"{cell:.7g}" for cell in column] for column in columns]
    return header + "\n" * bool(header) + "".join(between.join(row) + "\n" for row in zip(*cells))


def wrapped(values, count, form):
    rows = (values[i : i + count] for i in range(0, len(values), count))
    return "".join("".join(format(value, form) for value in row) + "\n" for row in rows)


def slots(count, blank, **filled):
    return [filled.get(f"at{i + 1}", blank) for i in range(count)]


def cosmos(values, azimuth, kind="acceleration", unit="cm/sec2(04)"):
    return (
        f"Corrected {kind}    (Format v01.20 with 13 text lines)\n"
        + "Text\n" * 12
        + " 100 Integer-header values follow on  10 lines, Format= (10I8)\n"
        + wrapped(slots(100, -999, at54=azimuth), 10, "8d")
        + " 100 Real-header values follow on  17 lines, Format= (6F13.6)\n"
        + wrapped(slots(100, -999, at34=0.01, at42=426212, at62=10), 6, "13.6f")
        + '   1 Comment line(s) follow, each starting with a "|":\n| Sensor: 2 g\n'
        + f"    1003 {kind} pts, approx   10 secs, units={unit},Format=(8F10.5)\n"
        + wrapped(values, 8, "10.5f")
        + f"End-of-data for {kind}\n"
    )


CSMIP = "CORRECTED ACCELEROGRAM   00000-A0000\nSTATION NO. 00000\nCHAN  1: {}\n" + wrapped(
    [1] * 100, 16, "5d"
)


def csmip(
    values, way, line="POINTS OF ACCEL DATA EQUALLY SPACED AT  .010 SEC, IN CM/SEC2. (8F10.6)", form="10.5f"
):
    return (
        CSMIP.format(way)
        + f" 1003 {line}\n{wrapped(values, 8, form)}"
        + f" 1003 POINTS OF VELOC DATA EQUALLY SPACED AT  .010 SEC, IN CM/SEC.\n{wrapped(3 * values, 8, '10.3f')}"
        + "/&  ----------  END OF DATA FOR CHANNEL  1  ----------\n"
    )


def smc(values, rate=100, tilt=90, kind="2 CORRECTED ACCELEROGRAM"):
    return (
        f"{kind}\n"
        + "*\n" * 10
        + wrapped(slots(48, -32768, at13=tilt, at14=133, at16=2, at17=len(values)), 8, "10d")
        + wrapped(slots(50, 1.7e38, at2=rate), 5, "15.7E")
        + "| A comment, 1989\n|\n"
        + wrapped(values, 8, "10.3E")
    )


def nied(network, names, *columns):
    offsets = [25, -400, 12, 7, -30, 900][: len(columns)]
    header = (
        f"#{network} CSV\n#Event\n#OriginTime,Latitude,Longitude,Depth(km),Magnitude\n"
        "#2020/01/01 00:00:00,35.000,138.000,10,6.0\n#Record\n#SamplingFrequency(Hz)\n#100\n#DurationTime(s)\n#10\n"
        f"#Offset\n#{names}\n#{','.join(map(str, offsets))}\n#Time,RelativeTime(s),{names}"
    )
    return table(header, STAMPS, TIME, *(column + offset for column, offset in zip(columns, offsets)))


def knet(direction):
    header = f"Sampling Freq(Hz) 100Hz\nDuration Time(s)  10\nDir.              {direction}\n"
    header = "Lat. 35\n" * 10 + header + "Scale Factor      2000(gal)/8388608\nMax.\nLast\nMemo.\n"
    return header + wrapped(np.rint(GAL * 8388608 / 2000).astype(int) + 999, 8, "9d")


def esm(stream="HNE", unit="cm/s^2", kind="ACCELERATION"):
    header = (
        "EVENT_TIME_HHMMSS: 134126\nVS30_M/S: 400\nSAMPLING_INTERVAL_S: 0.010000\nNDATA: 1003\nDURATION_S: 10.03\n"
        f"STREAM: {stream}\nUNITS: {unit}\nINSTRUMENTAL_FREQUENCY_HZ: 50\nFULL_SCALE_G: 2\nPGA_CM/S^2: 390\n"
        f"BASELINE_CORRECTION: BASELINE REMOVED\nLOW_CUT_FREQUENCY_HZ: 0.200\nDATA_TYPE: {kind}\nUSER5: "
    )
    return table(header, GAL)


def peer(way):
    header = f"PEER NGA\nA Valley, 5/19/1940, Array #9, {way}\nACCELERATION TIME SERIES IN UNITS OF G\n"
    return header + "NPTS=  1003, DT=   .0100 SEC\n" + wrapped(G, 5, "15.7E")


AFAD = (
    "STRONG GROUND MOTION RECORDS OF TURKIYE\nPLACE : MUĞLA\nEARTHQUAKE DATE : 2017.07.20 22:31:09 (GMT)\n"
    "NUMBER OF DATA : 1003\nSAMPLING INTERVAL (sec) : 0.01\nRAW PGA VALUES (gal) : (N-S) 1.5 (E-W) 3.1 (U-D) 4.4\n"
    "Copyright EARTHQUAKE DEPARTMENT\n     N-S         E-W         U-D"
)
CWB = (
    "#SampleRate(Hz): 100\n#AmplitudeUnit:  gal. DCoffset(corr)\n#AmplitudeMAX. U:    2.213~   -2.213\n"
    "#DataSequence: Time U(+); N(+); E(+)\n#Data: 4F10.3 "
)
THREE = table(CWB, TIME, UP, WEAK, GAL, between="   ")
PAIRS = np.column_stack([TIME, GAL]).ravel()
CLEAN = {
    "COSMOS": cosmos(GAL, 90),
    "COSMOS channels": cosmos(UP, 400) + cosmos(3 * GAL, 5, "velocity") + cosmos(WEAK, 5) + cosmos(GAL, 95),
    "CSMIP V2": csmip(WEAK, "360 DEG") + csmip(UP, " UP") + csmip(GAL, " 90 DEG"),
    "CSMIP V1": csmip(
        G, "90 Deg", "Accelerogram points at 100 pts/sec in units of g.  Format: (8f9.6)", "9.6f"
    ),
    "CSMIP raw": csmip(G, "90 DEG", "POINTS OF ACCEL DATA EQUALLY SPACED AT .010 SEC.  (UNITS: G)", "9.6f"),
    "SMC": smc(GAL),
    "SMC with times": smc(np.delete(PAIRS, [6, 7]), 1.7e38, kind="1 UNCORRECTED ACCELEROGRAM"),
    "K-NET CSV": nied("K-NET", "N-S(gal),E-W(gal),U-D(gal)", GAL, WEAK, UP),
    "KiK-net CSV": nied("KiK-net", ",".join(f"{i + 1}(gal)" for i in range(6)), UP, UP, UP, WEAK, GAL, UP),
    "KiK-net": knet(4),
    "PEER": peer("180"),
    "ESM": esm(),
    "AFAD": table(AFAD, WEAK, GAL, UP, between="  "),
    "CWB": THREE,
    "channels": table("dt: 0.01\nUnit: gal\nCh1: Vertical\nCh2: North\nCh3: East", UP, GAL, WEAK),
    "avd": table("units: g\nt,a,v,d", TIME, G, UP, WEAK),
    "0.01 m/s2": table("t,a (1e-2 m/s2)", TIME, GAL),
    "xyz": table("t,acc_z (g),acc_x (g),acc_y (g)", TIME, 2 * G, G, G / 2),
    "LVT": table("dt = 0.01 s, units: cm/s/s\nL V T", WEAK, UP, GAL, between=" "),
    "Japanese": table("時間(s),上下(gal),南北(gal),東西(gal)", TIME, UP, GAL, WEAK),
    "swapped": table("acceleration (gal),time (s)", GAL, TIME),
    "swapped, no titles": table("# in g", G, TIME),
    "index": table("No,Time [s],Acc [m/s²]", np.arange(1003) + 1, TIME, GAL / 100),
    "pandas": table(",time,acc_g", np.arange(1003), TIME, G),
    "velocity too": table("Time[s] Vel[cm/s] Acc[g] Disp[cm]", TIME, UP, G, WEAK, between=" "),
    "row of units": table("Time\tAcc\tVel\nsec\tcm/s2\tcm/s", TIME, GAL, UP, between="\t"),
    "station": table("station,time (ms),acc (g)", ["AB1"] * 1003, TIME * 1000, G),
    "stamps": table("timestamp,acc (g)", MIDNIGHT, G),
    "rate and times": table("Sampling rate = 100 Hz\ntime (s),acc (gal)", TIME, GAL),
    "rate and bare times": table("SAMPLING RATE= 100Hz\nUNIT = gal", TIME, GAL),
    "rate and index": table("fs: 100 Hz\nsample,acc (g)", np.arange(1003), G),
    "coarse times": table("dt=0.01\ntime,acc (g)", np.round(TIME * 50) / 50, G),
    "NPTS and times": table("in units of g\nNPTS= 1003, DT= .01 SEC", TIME, G, between=" "),
    "step in ms": table("Time step: 10 ms\nAcceleration (g)", G),
    "decimal commas": table("Time step (s): 0.01\nUnit: g", G).replace(".", ","),
    "wrapped": "Acceleration in g, dt = 0.01\n" + wrapped(G, 8, "10.3E"),
    "wrapped evenly": "Acceleration in g, dt = 0.01\n" + wrapped(G[:1000], 5, "12.6f"),
    "wrapped pairs": "Units: gal\n" + wrapped(PAIRS, 8, "10.3f"),
    "SLIST": "TIMESERIES XX_STA__HNE_D, 1003 samples, 100 sps, 2020-01-01T00:00:00.000000, SLIST, FLOAT, M/S**2\n"
    + wrapped(GAL / 100, 6, "+18.10e"),
    "stated offset": table("Offset = 25 gal\ntime,acc (gal)", TIME, GAL + 25),
    "offset already off": table("Offset = 25 gal\ntime,acc (gal)", TIME, GAL),
    "g/10": table("Uncorrected record, in units of g/10", TIME, G * 10, between=" "),
    "sec and g/10": table("UNITS OF UNCOR ACCEL ARE SEC AND G/10.", TIME, G * 10, between=" "),
    "0.01 g": table("Unit: 0.01 g", TIME, G * 100),
    "10^-3 g": table("time (s),acc (10^-3 g)", TIME, G * 1000),
    "mg": table("time (s),acc (mg)", TIME, G * 1000),
    "%g": table("time (s),acc (%g)", TIME, G * 100),
    "tenths": table("Acceleration in tenths of g", TIME, G * 10),
    "0.1 gal": table("time (s),acc (0.1 gal)", TIME, GAL * 10),
    "mm": table("time (s),acc (mm/s2)", TIME, GAL * 10),
    "inches": table("time (s),acc (in/sec^2)", TIME, GAL / 2.54),
    "amounts": table("# Kobe (0.1 g), by G. Smith, PGA = 604 gal\ntime,acc (g)", TIME, G),
}


def written(folder, content, name="record.txt"):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return [folder / name]


def shaken(host, folder, text, name="record.txt", **given):
    """The slip and the log."""
    result = host.run("newmark", RECORD=written(folder, text, name), KY=0.05, **given)
    return result.layer().disp_cm[0], result.log


@pytest.mark.parametrize("form", CLEAN)
def test_a_sound_file_gives_the_motion_and_no_warning(host, tmp_path, form):
    slip, log = shaken(host, tmp_path, CLEAN[form])
    assert slip == pytest.approx(SLIP, rel=1e-3)
    assert "Warning" not in log


@pytest.mark.parametrize(
    ("text", "given"),
    [
        (CLEAN["rate and times"], {"COMPONENT": "first"}),
        (CLEAN["velocity too"], {"COMPONENT": "second"}),
        (THREE, {"COMPONENT": "ew"}),
        (CLEAN["KiK-net CSV"], {"COMPONENT": "ew"}),
        (table("time (s),acc (g),acc (cm/s2)", TIME, G / 2, GAL), {"COMPONENT": "second"}),
        (table("", G), {"RECORD_STEP": 0.01, "RECORD_UNIT": "g"}),
        (table("1003", G), {"RECORD_STEP": 0.01, "RECORD_UNIT": "g"}),
        (table("sample,acc (g)", np.arange(1003), G), {"RECORD_STEP": 0.01}),
        (wrapped(G, 5, "12.6f"), {"RECORD_STEP": 0.01, "RECORD_UNIT": "g"}),
        (table("time,acc (g x 10)", TIME, G * 10), {"PGA": np.abs(G).max()}),
    ],
    ids=range(10),
)
def test_options_settle_what_a_file_leaves_open(host, tmp_path, text, given):
    assert shaken(host, tmp_path, text, **given)[0] == pytest.approx(SLIP, rel=1e-3)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (knet(6), "a.txt"),
        (knet(3), "a.txt"),
        (knet("U-D"), "a.txt"),
        (peer("UP"), "a.AT2"),
        (peer("DWN"), "a.AT2"),
        (esm("HNZ"), "a.ASC"),
        (cosmos(GAL, 400), "a.V2c"),
        (smc(GAL, tilt=0), "a.smc"),
        (table("time,UD (g)", TIME, G), "a.csv"),
        (table("# Vertical component\ntime,acc (g)", TIME, G), "a.csv"),
        (table("time,acc (g)", TIME, G), "Valley_1940_ELC-UP.csv"),
        (table("Kobe 1995, Up-Down component\ntime,acc (g)", TIME, G), "a.csv"),
        (table("Componente: Z\ntiempo,acel (g)", TIME, G), "a.csv"),
    ],
    ids=range(13),
)
def test_a_vertical_record_is_warned_of(host, tmp_path, text, name):
    assert "is a vertical component" in shaken(host, tmp_path, text, name)[1]


def test_japanese_titles_tell_accelerations_from_velocities(host, tmp_path):
    text = table("時間,速度,加速度", TIME, WEAK, GAL)
    slip, log = shaken(host, tmp_path, text, RECORD_UNIT="gal")
    assert slip == pytest.approx(SLIP, rel=1e-3) and "Warning" not in log


@pytest.mark.parametrize("title", ["a (0.1 g)", "N-S [10^-1 g]"])
def test_a_scaled_unit_after_a_short_title(host, tmp_path, title):
    slip, log = shaken(host, tmp_path, table(f"t (s),{title}", TIME, G * 10))
    assert slip == pytest.approx(SLIP, rel=1e-3) and "Warning" not in log


def test_so_is_one_that_is_chosen_by_its_place(host, tmp_path):
    assert "is a vertical component" in shaken(host, tmp_path, THREE, COMPONENT="first")[1]


@pytest.mark.parametrize(
    ("text", "given", "words"),
    [
        (table("time,acc (gal)", TIME, GAL + 25), {}, "offset is taken off"),
        (table("time,acc (gal)", TIME, GAL - 4), {}, "offset is taken off"),
        (table("time,NS (gal),EW (gal)", TIME, WEAK + 500, GAL + 9), {}, "offset is taken off"),
        (table("dt = 0.02\ntime,acc (g)", TIME, G), {}, "states a step of 0.02 s"),
        (esm(), {"RECORD_STEP": 0.02}, "RECORD_STEP is not used"),
        (table("Scale factor: 2.5\ntime,acc (g)", TIME, G), {}, "not applied"),
        (table("time,acc (g),filtered", TIME, G, G / 2), {}, "record.txt: filtered"),
        (esm().replace("1003", "2000", 1), {}, "header says 2,000"),
        (table("time,NS (g),EW (g)", TIME, G, ["n/a"] * 1003), {}, "not used: ew (g)"),
    ],
    ids=range(9),
)
def test_what_could_change_the_answer_is_named(host, tmp_path, text, given, words):
    slip, log = shaken(host, tmp_path, text, **given)
    assert slip == pytest.approx(SLIP, rel=2e-3)
    assert words in log and "Warning" in log


def test_a_mean_is_left_in_a_record_that_never_rests(host, tmp_path):
    assert "left in" in shaken(host, tmp_path, table("t,a (g)", TIME, 0.1 + 0.3 * np.sin(20 * TIME)))[1]


@pytest.mark.parametrize(
    "pulse", [0.3 * (TIME < 2), 0.3 + 0 * TIME, 0.3 * np.cos(2 * np.pi * TIME), TIME / 30]
)
def test_a_made_up_pulse_has_no_offset(host, tmp_path, pulse):
    slip, log = shaken(host, tmp_path, table("t,a (g)", TIME, pulse))
    assert slip == pytest.approx(
        100 * newmark.displacement(Record("", 0.01, pulse), np.array([0.05]))[0], 1e-5
    )
    assert "Warning" not in log


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (table("acc (g)", G), "Set RECORD_STEP"),
        (table("time,acc (g x 10)", TIME, G * 10), "true peak as PGA"),
        (cosmos(GAL, 90, unit="counts (50)"), "'counts'"),
        (cosmos(GAL, 90, "velocity"), "not an acceleration"),
        (cosmos(GAL[:900], 90), "header says 1,003"),
        (smc(GAL, kind="3 VELOCITY"), "not an acceleration"),
        (esm(unit="cm/s", kind="VELOCITY"), "not an acceleration"),
        (table("time,a1 (g),a2 (g)", TIME, G, G), "first (a1 (g)), second (a2 (g))"),
        (CSMIP.format("UP") + wrapped(PAIRS, 10, "7.2f"), "early CSMIP"),
        ("Corrected accelerogram 20161113_110259_WTMC_20 GNS Science\n" + wrapped(GAL, 10, "8.1f"), "GeoNet"),
        ("* VOL1DS FILE: 5523/01\n" + wrapped(G, 10, "13.5E"), "BHRC"),
        (b"000001D STA    HNZXX\x07\xe4\0\x01" + bytes(500), "miniSEED"),
        (struct.pack("<70f40i", 0.01, *[-12345] * 75, 6, *[-12345] * 33) + bytes(500), "SAC"),
        (gzip.compress(esm().encode()), "Unpack it"),
    ],
    ids=range(14),
)
def test_a_refusal_names_the_cause_and_the_way_out(host, tmp_path, content, words):
    message = host.refusal("newmark", RECORD=written(tmp_path, content), KY=0.05)
    assert words in message and "Correct it" not in message


@pytest.mark.parametrize(
    "path", sorted(Path(__file__).parent.glob("cases/records/*")), ids=lambda path: path.name
)
def test_the_sample_files(host, path):
    given = {"COMPONENT": "first"} if path.stem == "time-as-component" else {}
    result = host.run("newmark", RECORD=[path], KY=0.05, **given)
    if path.stem == "vertical-record":
        assert "is a vertical component" in result.log
    else:
        assert result.layer().disp_cm[0] == pytest.approx(26.95, abs=0.02)
        assert "peak 0.296 g" in result.log and "Warning" not in result.log
