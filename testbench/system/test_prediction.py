"""`platter predict` on simulated devices, and `platter probe` on files made here."""

import hashlib
import os
from pathlib import Path

import pytest
from conftest import set_options

EXAMPLE = Path(__file__).resolve().parents[2] / "docs" / "examples" / "prediction.ini"
TEXTBOOK = ("--preset", "textbook", "--engine", "model")
KIB, MIB = 1 << 10, 1 << 20


def predict(platter, *settings, trace=(), base=("-c", EXAMPLE)):
    return platter.json("predict", *trace, *TEXTBOOK, *base, *set_options(*settings))


def test_the_monitor_finds_37_us_and_40_kib(platter):
    found = predict(platter)
    assert [round(found[key]) for key in ("fast_us", "slow_us", "threshold_us")] == [28, 46, 37]
    assert found["window_bytes"] == 40 * KIB
    assert found["cache_bytes"] == pytest.approx(8 * MIB, rel=0.25)
    assert [size["read_bytes"] for size in found["sizes"]] == [4 * KIB << n for n in range(8)]


@pytest.mark.parametrize("noise", ["0", "2us", "4us"])
@pytest.mark.parametrize(("window_kib", "pages"), [(16, 100), (40, 300), (132, 2048), (260, 700)])
def test_it_finds_other_windows_and_sizes(platter, window_kib, pages, noise):
    found = predict(
        platter, f"prefetch.lookahead={window_kib - 4}KiB", f"cache.pages={pages}",
        f"host.noise={noise}",
    )  # fmt: skip
    assert found["threshold_us"] == pytest.approx(37, abs=2)
    assert found["window_bytes"] == window_kib * KIB
    assert found["cache_bytes"] == pytest.approx(pages * 16 * KIB, rel=0.25)


def test_it_profiles_a_disk(platter):
    found = predict(platter, base=())
    assert found["window_bytes"] == 132 * KIB
    assert not found["follows_hits"]
    assert found["cache_bytes"] == pytest.approx(8 * MIB, rel=0.25)


def test_it_finds_the_window_of_a_device_that_prefetches_on_hits(platter):
    found = predict(platter, "prefetch.on_hit=on")
    assert found["follows_hits"]
    assert found["window_bytes"] == 40 * KIB


def test_it_says_when_there_is_no_pattern(platter):
    done = platter("predict", *TEXTBOOK, "-c", EXAMPLE, "-s", "cache.enabled=off")
    assert "no pattern" in done.stderr


def test_polling_on_predicted_hits_lies_between_the_two_habits(platter):
    result = predict(platter, trace=["synthetic:desktop,requests=3000"])
    ways = {row["strategy"]: row for row in result["waiting"]}
    poll, sleep, ours = ways["always_poll"], ways["always_sleep"], ways["predicted"]
    assert sleep["latency_us"] == pytest.approx(poll["latency_us"] + 6)
    assert poll["latency_us"] < ours["latency_us"] < sleep["latency_us"]
    assert sleep["cpu_us"] == 10 < ours["cpu_us"] < poll["cpu_us"]

    truth = result["detail"]["run"]
    for outcome, key in [
        ("hit", "read_hits"),
        ("partial", "read_partial"),
        ("miss", "read_misses"),
    ]:
        assert sum(row[outcome] for row in result["confusion"]) == truth[key]
    hit, *others = result["confusion"]
    right = hit["hit"] + sum(row["partial"] + row["miss"] for row in others)
    assert result["accuracy"] == pytest.approx(right / truth["reads"], abs=1e-5)


@pytest.mark.parametrize("trace", ["pcmark.trace", "cloudphysics.csv"])
def test_it_predicts_real_traces(platter, data, trace):
    result = predict(platter, trace=[data(f"traces/{trace}")], base=())
    assert result["accuracy"] >= 0.85
    assert result["accuracy"] > result["majority_accuracy"]


def test_a_trace_needs_reads(platter):
    assert "no reads" in platter.error("predict", "synthetic:random,requests=5,reads=0", *TEXTBOOK)


def test_probe_only_reads(platter, tmp_path):
    path = tmp_path / "device"
    path.write_bytes(os.urandom(MIB) * 64)
    try:
        os.close(os.open(path, os.O_RDONLY | os.O_DIRECT))
    except OSError:
        assert "no O_DIRECT" in platter.error("probe", path)
        pytest.skip("the temporary folder has no O_DIRECT")
    before = hashlib.sha1(path.read_bytes()).digest(), path.stat().st_mtime_ns
    done = platter("probe", path, "--pause", "100us", "--limit", "4MiB")
    assert "524288" in done.stdout
    assert "no pattern" in done.stderr or "cache_bytes" in done.stdout
    assert (hashlib.sha1(path.read_bytes()).digest(), path.stat().st_mtime_ns) == before


def test_probe_refuses_what_it_cannot_measure(platter, tmp_path):
    assert "No such file" in platter.error("probe", tmp_path / "gone")
    assert "neither a block device" in platter.error("probe", tmp_path)
    for size, cause in [(MIB, "too small"), (64 * MIB, "has holes")]:
        with (tmp_path / "sparse").open("wb") as file:
            file.truncate(size)
        message = platter.error("probe", tmp_path / "sparse")
        assert cause in message or "no O_DIRECT" in message
