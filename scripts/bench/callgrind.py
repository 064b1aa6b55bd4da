"""Counts the instructions of a request with callgrind, which a busy machine does not disturb."""

import re
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path


def instructions(command: list[str], inside: str | None = None) -> int:
    """Those of the whole command, or only those inside one function and its callees."""
    with tempfile.TemporaryDirectory() as folder:
        valgrind = ["valgrind", "--tool=callgrind", f"--callgrind-out-file={folder}/counts"]
        if inside:
            valgrind.append(f"--toggle-collect={inside}")
        log = subprocess.run(valgrind + command, capture_output=True, text=True, check=True).stderr
    return int(re.findall(r"Collected : (\d+)", log)[0])


def per_request(
    command: list[str],
    make_trace: Callable[[int], str | bytes],
    lengths: tuple[int, int],
    inside: str | None = None,
) -> int:
    """The difference between two lengths of trace, so that starting and reporting cancel out.

    The path of the trace becomes the command's last argument.
    """
    counts = []
    with tempfile.TemporaryDirectory() as folder:
        trace = Path(folder, "trace")
        for requests in lengths:
            content = make_trace(requests)
            trace.write_bytes(content.encode() if isinstance(content, str) else content)
            counts.append(instructions([*command, str(trace)], inside))
    return (counts[1] - counts[0]) // (lengths[1] - lengths[0])
