"""The check of the layers passes what points down, and names everything else."""

import subprocess
import sys

import pytest
from conftest import ROOT


@pytest.mark.parametrize(
    "source, include, complaint",
    [
        ("csrc/sim/a.c", '"base/b.h"', None),
        ("csrc/firmware/read/a.c", '"firmware/write/b.h"', None),
        ("csrc/base/a.c", '"sim/b.h"', "csrc/base/a.c:1"),
        ("csrc/base/a.c", "<sim/b.h>", "csrc/base/a.c:1"),
        ("csrc/base/a.c", '"../sim/b.h"', "csrc/base/a.c:1"),
        ("csrc/device/tiers/a.c", '"device/array/b.h"', "may not include csrc/device/array/b.h"),
        ("csrc/new/a.c", '"base/b.h"', "in no layer"),
    ],
)
def test_an_include(tmp_path, source, include, complaint):
    for folder in ("base", "sim", "firmware/write", "device/array"):
        (tmp_path / "csrc" / folder).mkdir(parents=True)
        (tmp_path / "csrc" / folder / "b.h").touch()
    (tmp_path / source).parent.mkdir(exist_ok=True)
    (tmp_path / source).write_text(f"#include {include}\n")
    command = [sys.executable, ROOT / "scripts/layers.py", tmp_path]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == (1 if complaint else 0)
    assert (complaint or "") in done.stderr
