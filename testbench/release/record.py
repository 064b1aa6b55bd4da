"""Writes stored/ from a checkout of the release: record.py CHECKOUT.

The checkout needs `make all build/board/icebreaker-sim`. Never run this on a later commit to make a
test pass: the files stand for what users already have.
"""

import configparser
import json
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import cases

HERE = Path(__file__).resolve().parent
STORED = HERE / "stored"
sys.path.insert(0, str(HERE.parent / "system"))

from serial_line import Client, frame, header, unframe  # noqa: E402

EXAMPLES = [
    "array.ini",
    "tiers.ini",
    "prediction.ini",
    "small.diskspecs",
    "small.model",
    "small.seek",
]
DRIVE_FILE = "[drive]\ncapacity = 2TB\nrpm = 10000\nouter_rate = 200MB/s\naverage_seek = 4ms\n"
NAMED_VALUES = {
    "cache.policy": "fifo lru lru-seq lfu arc s3fifo sieve atca fac",
    "drive.name": "desktop-7200 server-15k laptop-5400 flash",
    "cache.chain_limit": "auto off 8",
}

CORE, PORT, SLOTS = 0x2000000, 0x2000100, 0x2002000


def read(address, mask=0xFFFFFFFF):
    """`mask` has the bits that the release defines and that do not count cycles."""
    return [address >> 2], mask


def write(address, word):
    return [1 << 31 | address >> 2, word], 0


# Caches four sectors at LBA 0xfc0 in page 7, probes them, and reads two of them as command 5.
# That tag is 0x7e, which the line must escape.
EXCHANGE = [
    ([], 0),
    write(PORT, 0),
    read(PORT, 0xFFFF),
    read(CORE),
    read(CORE + 0x04, 0x11F7FFFF),
    write(CORE + 0x0C, 3),
    write(CORE + 0x1C, 1000),
    write(CORE + 0x24, 0x7E),
    read(CORE + 0x24),
    write(CORE + 0x30, 1 << 28 | 7),
    read(CORE + 0x34, 0x7FFFF),
    write(CORE + 0x30, 3 << 28 | 4 << 21),
    write(SLOTS, 0xFC0),
    write(SLOTS + 4, 0),
    write(PORT + 0x08, 1 << 16 | 1),
    read(SLOTS),
    read(SLOTS + 4, 0xFFFF),
    write(PORT + 0x10, 0xFC1),
    write(PORT + 0x14, 2 << 16),
    write(PORT + 0x18, 5 << 16),
    read(PORT + 0x04, 0x70F),
    read(SLOTS),
    write(PORT + 0x04, 0),
    read(PORT + 0x08, 0x71F),
    read(CORE + 0x44),
    read(CORE + 0x60),
]


def output(*command, folder, statuses=(0,)):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode in statuses, done.stderr
    return done.stdout


def store(name, value):
    (STORED / name).write_text(json.dumps(value, indent=1) + "\n")


def record_inputs(checkout, platter):
    folder = STORED / "inputs"
    folder.mkdir(parents=True)
    for name in EXAMPLES:
        shutil.copy(checkout / "docs" / "examples" / name, folder)
    changes = "--preset textbook --drive server-15k -s cache.pages=256 -s cache.policy=arc"
    (folder / "settings.ini").write_text(platter(f"config {changes}", folder))
    (folder / "drive.ini").write_text(DRIVE_FILE)
    platter("trace synthetic:zipf,requests=40,span=1MiB -o trace.csv", folder)
    lines = (f"{'RW'[i % 2]} Miss {700 * i} 8 {9000 + 100 * i} 5000\n" for i in range(8))
    (folder / "measured.trace").write_text("".join(lines))


def record_interface(checkout, platter):
    commands = re.findall(r"^  ([a-z]+) ", platter("--help", checkout), re.MULTILINE)
    helps = {name: platter(f"{name} --help", checkout) for name in commands}
    store("flags.json", {name: cases.flags(text) for name, text in helps.items()})
    targets = output("make", "help", folder=checkout).splitlines()
    store("targets.json", [line.split()[0] for line in targets])
    shutil.copy(checkout / "rtl" / "core" / "registers.toml", STORED)

    choices = {key: values.split() for key, values in NAMED_VALUES.items()}
    for section, body in re.findall(r"^\[(\w+)\]([^\[]*)", platter("config", checkout), re.M):
        for values, key in re.findall(r"^# One of: (.*)\n(?:# )?(\w+) =", body, re.MULTILINE):
            choices[f"{section}.{key}"] = values.split(", ")
    store("choices.json", choices)


def record_outputs(platter, folder):
    results = {
        name: json.loads(platter(f"{command} --json", folder))
        for name, command in cases.JSON_COMMANDS.items()
    }
    store("keys.json", {name: cases.key_types(result) for name, result in results.items()})
    store("counts.json", {name: results[name] for name in ("trace", "misses", "luns-block")})
    (STORED / "run.json").write_text(platter(f"{cases.JSON_COMMANDS['run']} --json", folder))

    columns = {}
    for name, command in cases.CSV_COMMANDS.items():
        platter(command, folder)
        columns[name] = (folder / "table.csv").read_text().splitlines()[0]
    store("columns.json", columns)


def record_values(platter, folder):
    """Only what each file decides: a release may correct the defaults and the built-in drives."""
    ini = configparser.ConfigParser(interpolation=None)
    ini.read(folder / "settings.ini")
    written = {f"{section}.{key}" for section in ini for key in ini[section]}
    values = {}
    for name, options in cases.CONFIGURATIONS.items():
        config = json.loads(platter(f"config {options} --json", folder))["config"]
        drive_keys = {key for key in config if key.startswith("drive.")}
        decided = drive_keys if options.startswith("--drive") else written
        values[name] = {key: value for key, value in config.items() if key in decided}
    store("values.json", values)


def record_policy(checkout, platter, folder):
    flags = output("pkg-config", "--cflags", "--libs", "build/platter.pc", folder=checkout)
    source = checkout / "docs" / "examples" / "second_chance.c"
    output("cc", "-shared", "-fPIC", source, *shlex.split(flags), "-o", "policy.so", folder=folder)
    store("policy.json", json.loads(platter(f"{cases.POLICY_MISSES} --json", folder)))


def record_sweep(platter, folder):
    """A sweep of two points, of which only the first has run."""
    platter(f"{cases.SWEEP} --print", folder)
    platter("sweep --out sweep.csv --shard 1/2", folder)
    platter("sweep --out sweep.csv --merge", folder, statuses=(0, 1))
    shutil.copy(folder / "sweep.csv", STORED)
    plan = shutil.copytree(folder / "sweep.csv.points", STORED / "sweep.csv.points") / "plan.json"
    plan.write_text(plan.read_text().replace(str(folder), "FOLDER") + "\n")


def record_serial(checkout):
    program = checkout / "build" / "board" / "icebreaker-sim"
    steps = []
    with subprocess.Popen([program], stdout=subprocess.PIPE, text=True) as board:
        with closing(Client(board.stdout.readline().split()[-1])) as client:
            for sequence, (operations, mask) in enumerate(EXCHANGE):
                request = frame(header("Q", sequence), *operations)
                answer = client.ask(request)
                assert unframe(answer)[0] == header("A", sequence)
                steps.append(f"{request.hex()} {answer.hex()} {mask:08x}\n")
        board.terminate()
    (STORED / "serial.txt").write_text("".join(steps))


def main():
    checkout = Path(sys.argv[1]).resolve()

    def platter(arguments, folder, **options):
        return output(checkout / "build" / "platter", *arguments.split(), folder=folder, **options)

    shutil.rmtree(STORED, ignore_errors=True)
    record_inputs(checkout, platter)
    record_interface(checkout, platter)
    with tempfile.TemporaryDirectory() as scratch:
        folder = shutil.copytree(STORED / "inputs", Path(scratch) / "inputs")
        record_outputs(platter, folder)
        record_values(platter, folder)
        record_policy(checkout, platter, folder)
        record_sweep(platter, folder)
    record_serial(checkout)


if __name__ == "__main__":
    main()
