"""Runs the cocotb benches of this folder under Icarus, at several widths and geometries."""

import subprocess
from pathlib import Path

import pytest
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner

RTL = Path(__file__).resolve().parents[3] / "rtl"
SOURCES = sorted([*RTL.glob("core/*.v"), *RTL.glob("bus/*.v")])


def simulate(name, sources, parameters, folder):
    runner = get_runner("icarus")
    runner.build(
        sources=sources,
        includes=[RTL / "core"],
        hdl_toplevel=f"platter_{name}",
        parameters=parameters,
        build_dir=folder,
        timescale=("1ns", "1ns"),
    )
    results = runner.test(test_module=f"{name}_bench", hdl_toplevel=f"platter_{name}", seed=1)
    tests, failed = get_results(results)
    assert tests and not failed


def label(parameters):
    return ",".join(f"{name}={value}" for name, value in parameters.items()) or "defaults"


@pytest.mark.parametrize(
    "parameters",
    [
        {},
        {"DATA_BITS": 8, "INDEX_BITS": 1, "ADDRESS_BITS": 12},
        {"DATA_BITS": 128, "INDEX_BITS": 3, "MAX_BURST_BEATS": 2, "BASE_ADDRESS": 0xE00},
        {"DATA_BITS": 1024, "ADDRESS_BITS": 40, "BASE_ADDRESS": 0xFFFFFE00},
    ],
    ids=label,
)
def test_mover(parameters, tmp_path):
    simulate("mover", [RTL / "bus" / "platter_mover.v"], parameters, tmp_path)


@pytest.mark.parametrize(
    "parameters",
    [{"INDEX_BITS": 1}, {"DATA_BITS": 1024, "MAX_BURST_BEATS": 2, "BASE_ADDRESS": 0xE00}],
    ids=label,
)
def test_medium_channel(parameters, tmp_path):
    simulate("medium_channel", SOURCES, parameters, tmp_path)


def test_disk_controller(tmp_path):
    simulate("disk_controller", SOURCES, {"DATA_BITS": 256, "PAGES": 8, "INDEX_BITS": 2}, tmp_path)


@pytest.mark.parametrize(
    "parameters",
    [{"DATA_BITS": 256}, {"DATA_BITS": 128, "PAGES": 5, "INDEX_BITS": 1, "HASH_BITS": 2}],
    ids=label,
)
def test_controller(parameters, tmp_path):
    simulate("controller", SOURCES, parameters, tmp_path)


@pytest.mark.parametrize(
    ("parameter", "message"),
    [
        ("DATA_BITS=24", "DATA_BITS_must_be"),
        ("DATA_BITS=2048", "DATA_BITS_must_be"),
        ("MAX_BURST_BEATS=3", "MAX_BURST_BEATS_must_be"),
        ("ADDRESS_BITS=65", "ADDRESS_BITS_must_be"),
        ("BASE_ADDRESS=256", "BASE_ADDRESS_must_be"),
        ("ADDRESS_BITS=22", "the_cache_must_fit"),
        ("BASE_ADDRESS=4290772992", "the_cache_must_fit"),
    ],
)
def test_an_illegal_parameter_stops_elaboration(parameter, message):
    top = "platter_controller"
    command = ["iverilog", "-tnull", f"-I{RTL}/core", f"-s{top}", f"-P{top}.{parameter}", *SOURCES]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode and message in done.stderr
