"""The default preset's learning, seen from outside."""


def run(platter, workload, *settings):
    options = [f"--set={setting}" for setting in settings]
    return platter.json("run", f"synthetic:{workload},requests=4000", "--engine=model", *options)


def test_random_reads_soon_get_little_prefetch(platter):
    learned = run(platter, "random")["prefetch"]["lookahead_sectors"]
    fixed = run(platter, "random", "prefetch.adaptive=off")["prefetch"]["lookahead_sectors"]
    assert learned < fixed / 4


def test_streams_keep_theirs(platter):
    learned = run(platter, "sequential")["read_hit_ratio"]
    assert learned > 0.5 > run(platter, "sequential", "prefetch.enabled=off")["read_hit_ratio"]
