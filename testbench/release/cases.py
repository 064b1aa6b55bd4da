"""The commands whose output is on record, and how an output is reduced to what must not change."""

import re

WORKLOAD = "synthetic:desktop,requests=60"
MODEL = "--engine model"

# Each runs in a copy of stored/inputs, with --json.
JSON_COMMANDS = {
    "run": f"run {WORKLOAD} {MODEL}",
    "run-array": f"run {WORKLOAD} {MODEL} -c array.ini",
    "run-tiers": f"run {WORKLOAD} {MODEL} -c tiers.ini",
    "trace": "trace trace.csv",
    "misses": "misses trace.csv --pages 8 --policy lru",
    "latency": f"latency {MODEL} --trials 1",
    "luns": f"luns {MODEL} -c array.ini",
    "luns-block": f"luns {MODEL} -c array.ini --block 21",
    "predict": f"predict {WORKLOAD} {MODEL} --preset textbook -c prediction.ini -s cache.pages=32",
    "validate": f"validate small.diskspecs measured.trace {MODEL}",
    "sweep": f"sweep trace.csv {MODEL} --out table.csv",
}

# Each writes table.csv.
CSV_COMMANDS = {
    "run": f"run trace.csv {MODEL} --requests table.csv",
    "trace": "trace trace.csv --to csv -o table.csv",
    "validate": f"validate small.diskspecs measured.trace {MODEL} --requests table.csv",
    "sweep": f"sweep trace.csv {MODEL} --vary cache.policy=lru --out table.csv",
}

# Each gives the options of a `platter config` whose values are on record.
CONFIGURATIONS = {
    "settings-file": "-c settings.ini",
    "drive-file": "--drive drive.ini",
    "disksim-file": "--drive small.diskspecs",
}

POLICY_MISSES = "misses synthetic:zipf,requests=2000,span=4MiB --pages 32 --policy ./policy.so"
SWEEP = f"sweep {WORKLOAD} {MODEL} --vary cache.policy=lru,arc --out sweep.csv"


def leaves(value, path=""):
    """Yields (path, value) for each scalar in a JSON value. A list's items share one path."""
    if isinstance(value, dict):
        for key, member in value.items():
            yield from leaves(member, f"{path}/{key}")
    elif isinstance(value, list):
        for item in value:
            yield from leaves(item, f"{path}[]")
    else:
        yield path, value


def key_types(result):
    """The type at each path of a result, without its settings. Null stands for a number."""
    names = {str: "text", bool: "switch"}
    return {
        path: names.get(type(value), "number")
        for path, value in leaves(result)
        if "/config/" not in path
    }


def flags(help_text):
    """Each flag that a command's help lists, and whether it takes a value."""
    rows = re.findall(r"^ +(?:(-\w), )?(--[a-z-]+)( \S)?", help_text, re.MULTILINE)
    return {flag: bool(value) for *names, value in rows for flag in names if flag}
