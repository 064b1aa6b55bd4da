"""platter latency, and the RTL's parameters."""

import json
import os
import shutil
import subprocess

import pytest
from conftest import ROOT


@pytest.fixture(scope="module")
def latency(platter):
    return platter.json("latency", "--trials", 2)


def test_a_hit_is_within_its_cycle_budget(latency):
    assert latency["lookup_cycles"]["min"] == 4
    assert latency["lookup_cycles"]["mean"] == pytest.approx(4.5, abs=0.2)
    assert latency["cycles_per_lookup"] == pytest.approx(1.125, abs=0.05)
    assert latency["hit_cycles"]["mean"] == pytest.approx(8.5, abs=0.2)


def test_depth_and_size_cost_what_the_specification_says(latency):
    assert latency["by_depth"] == [
        {"depth": d, "lookup_cycles": 4 * d, "hit_cycles": 4 * d + 4} for d in (1, 2, 4, 8, 16)
    ]
    assert latency["by_size"][-1] == {
        "bytes": 1 << 20,
        "first_descriptor": 8,
        "last_descriptor": 8 + 7 * 63,
    }


def test_only_the_mixing_hash_survives_strides(latency):
    worst = {"mix": 0, "low": 0}
    for row in latency["by_stride"]:
        worst[row["hash"]] = max(worst[row["hash"]], row["lookup_max"])
    assert worst == {"mix": 4, "low": 4 * 512}


def test_colliding_tags_meet_the_bound(latency):
    assert latency["worst_case"] == {
        "chain_limit": 8,
        "colliding_tags": 512,
        "depth": 8,
        "lookup_cycles": 32,
        "hit_cycles": 36,
    }


@pytest.mark.parametrize(
    ("settings", "limit"),
    [
        ("pages=4096", 8),
        ("hash_bits=10", 10),
        ("hash_bits=9", 0),
        ("hash=low", 0),
        ("chain_limit=off", 0),
        ("chain_limit=0", 0),
        ("chain_limit=255", 255),
        ("hash_bits=2 chain_limit=2", 2),
    ],
)
def test_the_limit_follows_the_settings(platter, settings, limit):
    flags = [word for setting in settings.split() for word in ("-s", f"cache.{setting}")]
    result = platter.json("latency", "--trials", 1, "--engine", "model", *flags)
    assert result["worst_case"]["chain_limit"] == limit
    assert result["worst_case"]["lookup_cycles"] == 4 * (limit or 512)
    assert result["by_depth"][-1]["lookup_cycles"] == 64


@pytest.mark.parametrize("limit", ["1", "256", "258", "-8", "2.5", "many", ""])
def test_an_impossible_limit_is_refused(platter, limit):
    assert "use auto, off, or 2 to 255" in platter.error(
        "latency", "-s", f"cache.chain_limit={limit}"
    )


def test_the_model_gives_the_same_figures(platter, latency):
    assert platter.json("latency", "--trials", 2, "--engine", "model") == latency | {
        "engine": "model"
    }


def test_the_link_sets_saturation_and_latency_grows_with_load(latency):
    assert latency["saturation"]["hits_per_s"] == pytest.approx(600e6 / 4096, rel=0.001)
    means = [row["first_byte_mean"] for row in latency["by_offered_load"]]
    assert means[:4] == sorted(means[:4]) and means[-1] > 100 * means[0]
    assert [row["commands"] for row in latency["back_to_back"]] == [1, 2, 4, 8, 16, 32]


def test_a_fill_takes_its_turns_at_the_table_and_at_a_shared_memory(platter, tmp_path):
    words = "latency --engine model --trials 1 --hits 100 -s core.data_path=on -s link.rate=0"
    done = platter(*words.split(), "--vary", "memory.ports=1,2", "--json")
    shared, apart = [point["parts_beside"] for point in json.loads(done.stdout)["detail"]["points"]]
    assert shared[0] == apart[0] and shared[0]["firmware"] == 0
    for beside in 1, 2:
        assert shared[beside]["memory"] > 400 and apart[beside]["memory"] <= 2
    assert any(row["firmware"] > 0 for row in shared + apart)

    (tmp_path / "ports.json").write_text(done.stdout)
    page = platter("report", tmp_path / "ports.json", "-o", "-").stdout
    assert page.count("<svg") == 6 and "memory.ports=2" in page


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--vary replay=closed", "replays no trace"),
        ("--vary memory.data_bits=64,48 --brief", "power of two"),
        ("--vary core.clock", "has no values"),
        ("--size 32KiB", "--size"),
    ],
)
def test_a_bad_option_is_refused(platter, words, message):
    assert message in platter.error("latency", "--engine", "model", *words.split())


def test_edited_rtl_is_not_ignored(platter, tmp_path):
    for folder in "rtl", "model", "csrc":
        shutil.copytree(ROOT / folder, tmp_path / folder)
    (tmp_path / "build").symlink_to(ROOT / "build")
    words, home = ("latency", "--brief"), os.environ | {"PLATTER_HOME": str(tmp_path)}
    platter(*words, env=home)
    with open(tmp_path / "rtl/core/platter_hash.v", "a") as source:
        source.write("// an edit\n")
    assert "stale" in platter.error(*words, env=home)
    assert "stale" in platter.error(*words, "-s", "cache.pages=77", env=home)


def test_an_old_verilator_is_named(platter, tmp_path):
    (tmp_path / "verilator").write_text("#!/bin/sh\necho Verilator 4.038 2020-07-11\n")
    (tmp_path / "verilator").chmod(0o755)
    path = os.environ | {"PATH": f"{tmp_path}:{os.environ['PATH']}"}
    assert "4.038 is too old" in platter.error("latency", "-s", "cache.pages=77", env=path)


def test_a_new_geometry_is_built_on_demand(platter):
    args = ["latency", "--brief", "-s", "cache.pages=100", "-s", "cache.page_size=2KiB"]
    result = platter.json(*args)
    assert result["pages"] == 100
    assert result["hit_cycles"] == platter.json(*args, "--engine", "model")["hit_cycles"]


@pytest.mark.parametrize(
    ("parameter", "message"),
    [
        ("PAGES=65537", "PAGES_must_be"),
        ("INDEX_BITS=6", "INDEX_BITS_must_be"),
        ("HASH_BITS=19", "HASH_BITS_must_be"),
        ("CHAIN_LIMIT=1", "CHAIN_LIMIT_must_be"),
        ("CHAIN_LIMIT=256", "CHAIN_LIMIT_must_be"),
        ("FREE_BITS=7", "TRANSFER_BITS_must_be"),
    ],
)
def test_an_impossible_geometry_stops_elaboration(parameter, message):
    done = subprocess.run(
        ["verilator", "--lint-only", "-y", ROOT / "rtl/core", "platter_core.v", f"-G{parameter}"],
        capture_output=True,
        text=True,
    )
    assert done.returncode != 0
    assert message in done.stderr
