"""Away from the checkout, the program does its main jobs: from the package, and from a clone."""

import json
import os
import shutil
import subprocess
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
WORKLOAD = "synthetic:desktop,requests=500"


def call(*command, **options):
    # Nothing of the calling make, or of a developer's set-up, may help.
    unwanted = ("MAKE", "MFLAGS", "PLATTER_HOME", "XDG_CACHE_HOME")
    env = {key: value for key, value in os.environ.items() if not key.startswith(unwanted)}
    env |= {key: str(value) for key, value in options.pop("env", {}).items()}
    done = subprocess.run(
        list(map(str, command)), capture_output=True, text=True, env=env, **options
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def files_under(folder):
    return sorted(path.relative_to(folder) for path in folder.rglob("*") if not path.is_dir())


@pytest.fixture(scope="module")
def package():
    return max((ROOT / "build").glob("platter_*.deb"), key=lambda path: path.stat().st_mtime)


@pytest.fixture(scope="module")
def unpacked(package, tmp_path_factory):
    folder = tmp_path_factory.mktemp("package")
    call("dpkg-deb", "--extract", package, folder)
    return folder / "usr"


@pytest.fixture(scope="module")
def from_clone(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clone")
    clone, prefix = folder / "clone", folder / "my prefix"
    call("git", "clone", "--quiet", "--depth=1", ROOT.as_uri(), clone)
    # Cores are filed under the digest of their sources, so a stale one cannot be used.
    shutil.copytree(ROOT / "build" / "cores", clone / "build" / "cores")
    call("make", "install", f"PREFIX={prefix}", "CFLAGS=-O0", cwd=clone)
    shutil.rmtree(clone)
    return prefix


@pytest.fixture(params=["unpacked", "from_clone"])
def prefix(request):
    return request.getfixturevalue(request.param)


def run(prefix, folder, *arguments):
    output = call(prefix / "bin/platter", *arguments, "--json", cwd=folder, env={"HOME": folder})
    return json.loads(output)


def test_it_replays_on_the_rtl_as_the_checkout_does(prefix, platter, tmp_path):
    arguments = ["run", WORKLOAD, "--drive", "laptop-5400"]
    result = run(prefix, tmp_path, *arguments, "--wave", "run.fst")
    assert (result["engine"], result["requests"]) == ("rtl", 500)
    assert result["response_ms"] == platter.json(*arguments)["response_ms"]
    assert (tmp_path / "run.fst").stat().st_size > 1000
    assert not (tmp_path / ".cache").exists(), "the default core should come ready built"


def test_it_shows_a_scenario_from_any_folder(prefix, tmp_path):
    call(prefix / "bin/platter", "wave", "miss", "--no-open", cwd=tmp_path, env={"HOME": tmp_path})
    assert sorted(os.listdir(tmp_path)) == ["platter-wave.fst", "platter-wave.gtkw"]
    assert "end of seek" in (tmp_path / "platter-wave.gtkw").read_text()


def test_it_builds_a_core_of_another_size(unpacked, tmp_path):
    before = files_under(unpacked)
    result = run(unpacked, tmp_path, "run", WORKLOAD, "--engine=check", "-s", "cache.pages=96")
    assert result["requests"] == 500
    assert list(tmp_path.glob(".cache/platter/*/core-96-*.so"))
    assert files_under(unpacked) == before


def test_it_serves_a_block_device(prefix, tmp_path):
    data = os.urandom(1 << 18)
    (tmp_path / "data").write_bytes(data)
    (tmp_path / "image").write_bytes(bytes(len(data)))
    command = [prefix / "bin/platter", "serve", "image", "--socket", "socket"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.DEVNULL) as server:
        try:
            while not (tmp_path / "socket").exists():
                assert server.poll() is None
                time.sleep(0.05)
            call("nbdcopy", "--flush", "data", "nbd+unix:///?socket=socket", cwd=tmp_path)
        finally:
            server.terminate()
    assert (tmp_path / "image").read_bytes() == data


def test_the_library_runs_the_shipped_example(from_clone, tmp_path):
    shutil.copytree(from_clone / "share/doc/platter/docs/examples", tmp_path, dirs_exist_ok=True)
    flags = call(
        "pkg-config",
        "--cflags",
        "--libs",
        "platter",
        env={"PKG_CONFIG_PATH": from_clone / "lib/pkgconfig"},
    ).strip()
    call("sh", "-c", f"cc -shared -fPIC second_chance.c {flags} -o own.so", cwd=tmp_path)
    call("sh", "-c", f"cc compare_policies.c second_chance.c {flags} -o compare", cwd=tmp_path)
    choices = ["--preset=textbook", "--replay=paced", "-s", "cache.policy=./own.so"]
    hits = run(from_clone, tmp_path, "run", WORKLOAD, *choices)["read_hits"]
    assert call("./compare", WORKLOAD, cwd=tmp_path).splitlines()[1].split()[:2] == [
        "second-chance",
        str(hits),
    ]


def test_the_rtl_and_the_views_are_whole(prefix):
    shipped = prefix / "share/platter"
    call(
        "verilator",
        "--lint-only",
        "-y",
        "rtl/core",
        "-y",
        "rtl/bus",
        "platter_controller.v",
        cwd=shipped,
    )
    assert files_under(shipped / "waves") == files_under(ROOT / "waves")


def test_completion_is_where_bash_looks_for_it(prefix):
    installed = prefix / "share/bash-completion/completions/platter"
    assert installed.read_text() == (ROOT / "scripts/completion.sh").read_text()


def test_the_notices_of_the_code_compiled_in_go_with_it(prefix):
    notices = (prefix / "share/doc/platter/copyright").read_text()
    for holder in ("Tony Bybell", "Ariya Hidayat", "Yann Collet", "Wilson Snyder", "Spinal HDL"):
        assert holder in notices
    assert "Redistributions in binary form" in notices and "#include" not in notices


def test_the_man_page_covers_every_command(prefix, platter):
    (page,) = (prefix / "share/man/man1").iterdir()
    shown = subprocess.run(["man", "--warnings", "-l", page], capture_output=True, text=True)
    assert (shown.returncode, shown.stderr) == (0, "")
    for command in (ROOT / "csrc/cli").glob("cmd_*.c"):
        assert f"platter {command.stem.removeprefix('cmd_')}" in shown.stdout


def test_the_package_names_what_it_needs(package):
    depends = call("dpkg-deb", "--field", package, "Depends")
    assert all(name in depends for name in ("libarchive", "libcjson", "verilator"))
    assert all(" root/root " in line for line in call("dpkg-deb", "-c", package).splitlines())


def test_uninstall_removes_all_of_it_and_nothing_else(tmp_path):
    other = tmp_path / "opt/x/bin/other"
    other.parent.mkdir(parents=True)
    other.touch()
    where = [f"DESTDIR={tmp_path}", "PREFIX=/opt/x"]
    call("make", "-o", "all", "install", *where, cwd=ROOT)
    assert "libdir=/opt/x/lib\n" in (tmp_path / "opt/x/lib/pkgconfig/platter.pc").read_text()
    call("make", "uninstall", *where, cwd=ROOT)
    assert files_under(tmp_path) == [other.relative_to(tmp_path)]
