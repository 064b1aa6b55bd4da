"""`platter misses`, and policies of the user's own."""

import bz2
import csv
import random
import shlex
import subprocess
from collections import OrderedDict
from pathlib import Path

import pytest
from conftest import EXPECTED

ROOT = Path(__file__).resolve().parents[2]
EXAMPLE = ROOT / "docs" / "examples" / "second_chance.c"
TOLERANCE = {"arc": 0.01, "s3fifo": 0.01}
HEADER = "time_s,op,offset_bytes,size_bytes\n"


@pytest.mark.parametrize(
    "trace",
    [
        "cloudphysics.csv",
        "win11-boot.csv.bz2",
        "financial1.trace",
        "pcmark.trace",
        "websearch-ns.trace",
        "msr-hm0.csv",
    ],
)
def test_counts_match_libcachesim(platter, data, trace, tmp_path):
    table = csv.DictReader((EXPECTED / "misses.tsv").read_text().splitlines(), delimiter="\t")
    rows = [row for row in table if row["file"] == trace]
    path = data(f"traces/{trace}")
    if path.suffix == ".bz2":  # once, rather than for every row
        plain = tmp_path / path.stem
        plain.write_bytes(bz2.decompress(path.read_bytes()))
        path = plain
    assert rows
    for row in rows:
        options = [f"--{name}={row[name]}" for name in ("device", "pages", "policy")]
        result = platter.json("misses", path, *options)
        assert result["references"] == int(row["references"]), row
        allowed = int(row["misses"]) * TOLERANCE.get(row["policy"], 0)
        assert abs(result["misses"] - int(row["misses"])) <= allowed, row


def test_a_request_touches_every_page_that_it_overlaps(platter):
    trace = HEADER + "0,R,15872,1024\n1,W,16384,16384\n2,R,0,49152\n"
    result = platter.json("misses", "-", input=trace)
    assert (result["references"], result["misses"]) == (6, 3)
    assert platter.json("misses", "-", "--page-size", "4KiB", input=trace)["references"] == 18


def test_devices_do_not_share_pages(platter):
    trace = "0.0 0 64 8 1\n1.0 1 64 8 1\n2.0 0 64 8 1\n"
    assert platter.json("misses", "-", input=trace)["misses"] == 2


@pytest.mark.parametrize(
    ("option", "hint"),
    [
        ("--policy=lur", "fifo, lru, lru-seq"),
        ("--policy=./absent.so", "absent.so"),
        ("--pages=0", "--pages"),
        ("--pages=65537", "65536"),
        ("--page-size=12KiB", "power of two"),
    ],
)
def test_bad_options_are_explained(platter, option, hint):
    assert hint in platter.error("misses", "synthetic:random", option)


def build_policy(tmp_path, old="", new=""):
    source, library = tmp_path / "mine.c", tmp_path / "mine.so"
    source.write_text(EXAMPLE.read_text().replace(old, new))
    query = ["pkg-config", "--cflags", "--libs", ROOT / "build" / "platter.pc"]
    flags = shlex.split(subprocess.check_output(query, text=True))
    subprocess.run(["cc", "-shared", "-fPIC", source, *flags, "-o", library], check=True)
    return library


def second_chance_misses(pages, capacity):
    queue, misses = OrderedDict(), 0
    for page in pages:
        if page in queue:
            queue[page] = True
            continue
        while len(queue) == capacity:
            oldest, hit = queue.popitem(last=False)
            if hit:
                queue[oldest] = False
        queue[page] = False
        misses += 1
    return misses


def test_the_example_policy_plugs_in(platter, tmp_path):
    rng = random.Random(1)
    pages = [int(2 ** rng.uniform(0, 8)) for _ in range(3000)]
    trace = HEADER + "".join(f"{i},R,{page * 16384},4096\n" for i, page in enumerate(pages))
    library = build_policy(tmp_path)
    result = platter.json("misses", "-", "--pages=32", "--policy", library, input=trace)
    assert result["policy"] == "second-chance"
    assert result["misses"] == second_chance_misses(pages, 32)

    run = ["run", "-", "--engine=model", "--preset=textbook", "-s", "prefetch.enabled=off"]
    run += ["-s", "cache.pages=32", "-s"]
    own = platter.json(*run, f"cache.policy={library}", input=trace)
    assert own["read_hits"] > platter.json(*run, "cache.policy=fifo", input=trace)["read_hits"]


@pytest.mark.parametrize(
    ("old", "new", "status", "hint"),
    [
        ("platter_policy =", "other_name =", 2, "platter_policy"),
        ("= PLATTER_POLICY_INTERFACE", "= 99", 2, "interface is 99"),
        (".victim = victim,", "", 2, "incomplete"),
        ("return page;", "return 70000;", 1, "victim"),
    ],
)
def test_a_faulty_policy_is_named(platter, tmp_path, old, new, status, hint):
    library = build_policy(tmp_path, old, new)
    assert hint in platter("misses", "synthetic:random", "--policy", library, status=status).stderr
