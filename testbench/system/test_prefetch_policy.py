"""A user's prefetch policy, loaded from a shared object."""

import shlex
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
EXAMPLE = ROOT / "docs" / "examples" / "doubling.c"
STREAM = ("run", "synthetic:sequential,requests=300,reads=100%", "--engine=model")


def build(tmp_path, old="", new=""):
    source, library = tmp_path / "mine.c", tmp_path / "mine.so"
    assert old in EXAMPLE.read_text()
    source.write_text(EXAMPLE.read_text().replace(old, new))
    query = ["pkg-config", "--cflags", "--libs", ROOT / "build" / "platter.pc"]
    flags = shlex.split(subprocess.check_output(query, text=True))
    subprocess.run(["cc", "-shared", "-fPIC", source, *flags, "-o", library], check=True)
    return f"prefetch.policy={library}"


def test_the_example_reads_ahead_of_a_stream(platter, tmp_path):
    result = platter.json(*STREAM, "-s", build(tmp_path))
    assert result["prefetch"]["used_sectors"] > 0
    assert result["read_misses"] < 10


def test_a_policy_that_advises_nothing_prefetches_nothing(platter, tmp_path):
    result = platter.json(*STREAM, "-s", build(tmp_path, "stream_reads > 1", "sectors == 0"))
    assert result["prefetch"]["lookahead_sectors"] == 0


def test_boundless_advice_is_cut_to_the_cache(platter, tmp_path):
    boundless = "advice->ahead = advice->behind = advice->minimum = -1;\n    else if (0)"
    setting = build(tmp_path, "advice->ahead =", boundless + " advice->ahead =")
    result = platter.json(*STREAM, "-s", setting)
    assert 0 < result["prefetch"]["lookahead_sectors"] < 100_000


def test_no_output_replaces_the_policy(platter, tmp_path):
    arguments = [*STREAM, "-s", build(tmp_path), "--requests", tmp_path / "mine.so"]
    assert "would overwrite" in platter.error(*arguments)


def test_a_sweep_runs_a_rebuilt_policy_again(platter, tmp_path):
    (tmp_path / "mine.ini").write_text(build(tmp_path))
    sweep = ["sweep", *STREAM[1:], "--vary", "config=mine.ini"]
    assert [platter.json(*sweep, cwd=tmp_path)["ran"] for _ in range(2)] == [1, 0]
    build(tmp_path, "stream_reads > 1", "sectors == 0")
    assert platter.json(*sweep, cwd=tmp_path)["ran"] == 1


@pytest.mark.parametrize(
    "old, new, hint",
    [
        ("platter_prefetch = {", "other = {", "no prefetch policy in it"),
        ("= PLATTER_PREFETCH_INTERFACE", "= 99", "its prefetch interface is 99"),
        (".advise = advise,", "", "it needs name, create and advise"),
        ("arena, 1,", "arena, 1 << 28,", "more memory"),
    ],
)
def test_an_unusable_policy_is_explained(platter, tmp_path, old, new, hint):
    message = platter.error(*STREAM, "-s", build(tmp_path, old, new))
    assert hint in message and "prefetch.policy" in message
