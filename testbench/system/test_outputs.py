"""Every file that a command writes is whole or absent, and harms nothing that was there."""

import bisect
import os
import resource
import shutil
import signal
import stat
import subprocess
import threading
import time
from pathlib import Path

import pytest
from conftest import ROOT

SHORT = "synthetic:random,requests=60,span=1GiB"
ENDLESS = "synthetic:random,requests=4000000000,span=1GiB"

# Each takes a trace, and is followed by the output's name.
STREAMS = {
    "requests": "run {} --engine model --requests",
    "wave": "run {} --wave-requests 1-10 --wave",
    "trace": "trace {} -o",
}
WRITERS = STREAMS | {"report": "report ../result.json -o"}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """An empty working folder, with TMPDIR beside it; no draft may be left in either."""
    (tmp_path / "result.json").write_text('{"format_version": 1, "response_ms": {}}')
    for name in ("work", "tmp"):
        (tmp_path / name).mkdir()
    monkeypatch.chdir(tmp_path / "work")
    monkeypatch.setenv("TMPDIR", str(tmp_path / "tmp"))
    yield
    assert not list(tmp_path.rglob("*.part*"))


def command(writer, output, trace=SHORT):
    return [*WRITERS[writer].format(trace).split(), output]


def assert_whole(platter, writer, content):
    platter(*command(writer, "../plain"))
    plain = Path("../plain").read_bytes()
    header = 330 if writer == "wave" else 0  # it holds the date
    assert len(plain) > 1000 and content[header:] == plain[header:]


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize("dangling", [False, True])
def test_links_are_followed_and_stay_links(platter, writer, dangling):
    Path("far").mkdir()
    Path("out").symlink_to("far/next")
    Path("far/next").symlink_to("file")
    if not dangling:
        Path("far/file").write_text("old")
        Path("far/file").chmod(0o640)
    platter(*command(writer, "out"))
    assert Path("out").is_symlink() and Path("far/next").is_symlink()
    assert_whole(platter, writer, Path("far/file").read_bytes())
    assert dangling or stat.S_IMODE(os.stat("out").st_mode) == 0o640


@pytest.mark.parametrize("writer", WRITERS)
def test_a_fifo_gets_the_bytes_and_stays(platter, writer):
    os.mkfifo("out")
    got = []
    reader = threading.Thread(target=lambda: got.append(Path("out").read_bytes()), daemon=True)
    reader.start()
    platter(*command(writer, "out"))
    reader.join(60)
    assert Path("out").is_fifo()
    assert_whole(platter, writer, got[0])


def make_device(name, minor):
    """A node of the test's own for the memory device that is null (3) or always full (7)."""
    try:
        os.mknod(name, stat.S_IFCHR | 0o600, os.makedev(1, minor))
        open(name, "wb").close()
    except PermissionError:
        pytest.skip("device nodes cannot be made here")


@pytest.mark.parametrize("writer", WRITERS)
def test_a_device_node_stays(platter, writer):
    make_device("null", 3)
    make_device("full", 7)
    platter(*command(writer, "null"))
    assert "full: cannot write it: No space" in platter.error(*command(writer, "full"))
    assert Path("null").is_char_device() and Path("full").is_char_device()


def test_an_open_descriptor_is_written_and_not_replaced(platter):
    Path("out").symlink_to("/proc/self/fd/1")
    with open("log", "w") as log:
        print("before", file=log, flush=True)
        subprocess.run([platter.path, *command("requests", "out")], stdout=log, check=True)
    lines = Path("log").read_text().splitlines()
    assert [lines[i].split(",")[0].split()[0] for i in (0, 1, 61, 62)] == [
        "before",
        "request",
        "60",
        "trace",
    ]


def limit(size):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


@pytest.mark.parametrize("writer", WRITERS)
def test_the_first_failed_write_ends_the_command_and_spares_the_old_file(platter, writer):
    Path("out").write_text("old")
    trace = SHORT if writer == "wave" else ENDLESS  # a waveform is written when the run ends
    assert "out: cannot write" in platter.error(
        *command(writer, "out", trace), preexec_fn=limit(999)
    )
    assert os.listdir() == ["out"] and Path("out").read_text() == "old"


def test_a_waveform_that_lacks_its_last_byte_is_not_kept(platter):
    platter(*command("wave", "whole"))
    platter.error(*command("wave", "out"), preexec_fn=limit(os.path.getsize("whole") - 1))
    assert os.listdir() == ["whole"]


@pytest.mark.parametrize("full", ["disk", "/tmp"])
def test_a_waveform_on_a_full_disk_is_whole_or_absent(platter, full):
    """Bisects for the least room that works, since a run with just too little is the likeliest to
    pass for a success. The small file system is mounted in a namespace of the test's own."""
    private = ["unshare", "--map-root-user", "--mount", "sh", "-c"]
    Path("disk").mkdir()
    if (
        not shutil.which("unshare")
        or subprocess.run([*private, "mount -t tmpfs x disk"]).returncode
    ):
        pytest.skip("a small file system cannot be mounted here")
    if ROOT.is_relative_to(full):
        pytest.skip(f"the checkout is in {full}")

    def fits(pages):
        shutil.rmtree("left", ignore_errors=True)
        mount = f"mount -t tmpfs -o nr_blocks={pages} small {full}"
        script = (
            f'{mount} && "$@"; status=$?; mkdir left; find disk -mindepth 1 -exec mv -t left {{}} +'
        )
        words = [
            *private,
            f"{script}; exit $status",
            "sh",
            platter.path,
            *command("wave", "disk/out"),
        ]
        done = subprocess.run(words, capture_output=True, text=True)
        if done.returncode == 0:
            assert os.listdir("left") == ["out"]
            assert_whole(platter, "wave", Path("left/out").read_bytes())
        else:
            assert (done.returncode, os.listdir("left")) == (2, [])
            assert "disk/out: cannot write it" in done.stderr
        return done.returncode == 0

    assert not fits(1)
    assert bisect.bisect_left(range(128), True, lo=2, key=fits) < 128


@pytest.mark.parametrize("writer", STREAMS)
@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM])
def test_an_interruption_leaves_only_the_old_file(platter, writer, how):
    Path("out").write_text("old")
    process = subprocess.Popen(
        [platter.path, *command(writer, "out", ENDLESS)],
        preexec_fn=lambda: signal.signal(how, signal.SIG_DFL),
    )
    try:
        deadline = time.monotonic() + 60
        begun = "out.part-*/draft.hier" if writer == "wave" else "out.part-*/draft"
        while not any(Path().glob(begun)):
            assert time.monotonic() < deadline and process.poll() is None
            time.sleep(0.005)
        process.send_signal(how)
        assert process.wait(60) == -how
    finally:
        process.kill()
    assert os.listdir() == ["out"] and Path("out").read_text() == "old"


@pytest.mark.parametrize("writer", STREAMS)
def test_a_bad_trace_leaves_the_old_file(platter, writer):
    Path("out").write_text("old")
    rows = "".join(f"{i} 0 {8 * i} 8 1\n" for i in range(50000))
    Path("../bad.trace").write_text(rows + "what is this\n")
    assert "bad.trace:50001" in platter.error(*command(writer, "out", "../bad.trace"))
    assert Path("out").read_text() == "old"


def test_a_waveform_touches_no_neighbour(platter):
    Path("out.hier").write_text("mine")
    platter(*command("wave", "out"))
    assert Path("out.hier").read_text() == "mine"


def test_an_empty_waveform_is_not_written(platter):
    assert "is not written" in platter(*command("wave", "out"), "--wave-requests=99").stderr
    assert not os.listdir()


def test_two_outputs_cannot_share_a_file_that_is_yet_to_be_made(platter):
    Path("link").symlink_to("new")
    assert "name two files" in platter.error(*command("wave", "link"), "--requests", "./new")


@pytest.mark.parametrize("included", ["small.model", "small.seek"])
@pytest.mark.parametrize(
    "arguments",
    [
        f"run {SHORT} --drive small.diskspecs --requests",
        f"run {SHORT} -s array.disks=2 -s array.drives=flash,small.diskspecs --wave",
        f"sweep {SHORT} --vary drive=flash,small.diskspecs --out",
        f"sweep {SHORT} --vary config=drive.ini --out",
    ],
)
def test_no_output_replaces_a_file_that_a_drive_includes(platter, arguments, included):
    for path in (ROOT / "docs/examples").glob("small.*"):
        shutil.copy(path, ".")
    Path("drive.ini").write_text("drive.name = small.diskspecs\n")
    before = Path(included).read_text()
    assert "would overwrite" in platter.error(*arguments.split(), included)
    assert Path(included).read_text() == before


@pytest.mark.parametrize("arguments", ["trace sda -o", "sweep sda.blktrace.0 --out"])
def test_no_output_replaces_a_cpus_file_through_a_link(platter, arguments):
    shutil.copytree(ROOT / "testbench/system/traces/stem", ".", dirs_exist_ok=True)
    Path("out.csv").symlink_to("sda.blktrace.1")
    assert "would overwrite" in platter.error(*arguments.split(), "out.csv")


def test_a_report_spares_the_plan_of_a_sweep(platter):
    platter("sweep", SHORT, "--engine=model")
    plan = "sweep.csv.points/plan.json"
    assert "would overwrite" in platter.error("report", "sweep.csv", "-o", plan)


def test_a_report_spares_the_results_that_it_reads(platter):
    Path("prefetch.svg").write_text(
        '{"format_version": 1, "response_ms": {}, "prefetch": {"used_sectors": 8}}'
    )
    assert "would overwrite" in platter.error("report", "prefetch.svg", "--svg", ".")
