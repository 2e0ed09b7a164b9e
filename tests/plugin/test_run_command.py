"""``unitops dwsim run``."""

import json
import os
import signal
import subprocess
import sys

import pytest

from support.dwsim import ABSORBER, RECOVERY, add_probe, mirror
from unitops.cli import main


@pytest.fixture
def file(absorber, tmp_path):
    absorber.save(tmp_path / "scrubber.dwxmz")
    return tmp_path / "scrubber.dwxmz"


@pytest.fixture
def run(home, capsys):
    def run(file, *options):
        status = main(["dwsim", "run", str(file), "--home", str(home.folder), *options])
        return status, capsys.readouterr().out

    return run


def test_settings_reach_units_and_streams_and_the_file_stays_as_it_is(absorber, file, run):
    saved = file.read_bytes()
    settings = [
        "abs.column.height=250 cm",
        "ABS liquid.flow=3.6 t/h",
        "ABS gas.temperature=30 degC",
        "ABS gas.mole_fractions={Air = 0.98, Methanol = 0.02}",
    ]
    status, printed = run(file, "--json", *(f"--set={setting}" for setting in settings))
    answer = json.loads(printed)
    assert (status, answer["converged"], file.read_bytes()) == (0, True, saved)
    assert answer["streams"]["ABS liquid"]["mass_flow"] == pytest.approx(1.0)
    absorber.set("ABS", "column.height", 2.5)
    absorber.set("ABS liquid", "flow", answer["streams"]["ABS liquid"]["flow"])
    absorber.set("ABS gas", "temperature", 303.15)
    absorber.set("ABS gas", "mole_fractions", {"Air": 0.98, "Methanol": 0.02})
    absorber.solve()
    recovery = answer["units"]["ABS"]["products"]["bottom"]["recovery"]["Methanol"]
    assert recovery == pytest.approx(absorber.get("ABS", RECOVERY), rel=1e-9)


def test_the_inspector_is_off_as_in_dwsims_own_automation(flowsheet):
    """With it, DWSIM's own column takes ten times as long."""
    from DWSIM.GlobalSettings import Settings

    assert not Settings.InspectorEnabled


def test_without_json_it_prints_the_streams_and_each_units_report(file, run):
    status, printed = run(file)
    rows = [line.split() for line in printed.splitlines()]
    assert status == 0
    assert next(row for row in rows if row[:2] == ["ABS", "gas"])[2] == "30"
    assert f"{ABSORBER}: ABS" in printed
    assert ["Packed", "height", "4", "m"] in rows


@pytest.mark.parametrize(
    ("setting", "status", "words"),
    [
        ("ABX.column.height=5", 2, "Did you mean 'ABS'"),
        ("ABS.column.heigth=5", 2, "Did you mean 'column.height'"),
        ("ABS.column.height=5 kg", 2, "column.height"),
        ("ABS gas.pressure=5 K", 2, "ABS gas.pressure"),
        ("ABS gas.mole_fractions={Air = 0.5}", 2, "add up to 1"),
        ("ABS.column.diameter=0.2", 3, "flood"),
    ],
)
def test_a_failure_has_its_status_and_one_json_object(file, run, setting, status, words):
    found, printed = run(file, "--json", "--set", setting)
    answer = json.loads(printed)
    assert (found, answer["converged"]) == (status, False)
    assert words in answer["error"]["message"]


@pytest.mark.parametrize("text", [None, "not XML", "<other/>"])
def test_what_is_no_flowsheet_is_refused(run, tmp_path, text):
    if text:
        (tmp_path / "plant.dwxml").write_text(text, encoding="ascii")
    status, printed = run(tmp_path / "plant.dwxml", "--json")
    assert (status, json.loads(printed)["error"]["code"]) == (2, "cannot-read")


def run_apart(file, folder):
    command = [sys.executable, "-m", "unitops", "dwsim", "run", file, "--json", "--home", folder]
    done = subprocess.run(command, capture_output=True, timeout=90)
    return done.returncode, done.stdout and json.loads(done.stdout)


@pytest.mark.skipif(os.name == "nt", reason="Windows sends no signal to one process")
@pytest.mark.parametrize("number", [signal.SIGINT, pytest.param(signal.SIGTERM, marks=pytest.mark.dwsim)])
def test_a_signal_ends_a_long_solve(flowsheet, home, tmp_path, number):
    add_probe(flowsheet, values={"signal_to_host": int(number), "delay": 600})
    flowsheet.save(tmp_path / "endless.dwxmz")
    assert run_apart(tmp_path / "endless.dwxmz", home.folder) == (-number, b"")


def test_in_a_process_of_its_own_it_prints_only_json_and_ends(file, home):
    status, answer = run_apart(file, home.folder)
    assert (status, answer["units"]["ABS"]["column"]["height"]) == (0, 4)


def test_a_host_without_the_shim_is_told_to_install(file, home, tmp_path):
    mirror(home.folder, tmp_path / "bare")
    status, answer = run_apart(file, tmp_path / "bare")
    assert (status, answer["error"]["code"]) == (2, "not-installed")
