"""Sums up what `make coverage` measured in the given folder, and fails below the targets."""

import json
import re
import subprocess
import sys
from pathlib import Path

Points = dict[str, bool]  # whether each place was reached


def rtl_points(path: Path, kinds: tuple[str, ...]) -> Points:
    """Reads Verilator's data. A module's instances count as one."""
    points: Points = {}
    for text, count in re.findall(r"^C '(.*)' (\d+)$", path.read_text(), re.MULTILINE):
        keys = dict(field.split("\x02") for field in text.split("\x01")[1:])
        if "rtl/core/" in keys["f"] and keys["page"].startswith(kinds):
            place = f"{keys['f']}:{keys['l']}:{keys.get('n', 0)} {keys['o']}"
            points[place] = points.get(place, False) or count != "0"
    return points


def c_points(folder: Path, sources: str) -> Points:
    points: Points = {}
    for notes in sorted((folder / "obj" / sources).rglob("*.gcno")):
        command = ["gcov", "--json-format", "--stdout", str(notes)]
        report = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
        for file in report["files"]:
            for line in file["lines"] if file["file"].startswith(sources) else []:
                place = f"{file['file']}:{line['line_number']}"
                points[place] = points.get(place, False) or line["count"] > 0
    if not points:
        sys.exit(f"coverage: nothing was measured in {sources}")
    return points


def main() -> None:
    folder = Path(sys.argv[1])
    measures = [
        ("rtl/core lines", 95, rtl_points(folder / "rtl.dat", ("v_line", "v_branch"))),
        ("rtl/core toggles", 90, rtl_points(folder / "rtl.dat", ("v_toggle",))),
        ("firmware lines", 90, c_points(folder, "csrc/firmware") | c_points(folder, "csrc/lib")),
        ("model lines", 90, c_points(folder, "model")),
    ]
    missed = [place for _, _, points in measures for place in points if not points[place]]
    (folder / "missed.txt").write_text("\n".join(missed) + "\n")

    enough = True
    for name, target, points in measures:
        reached = sum(points.values())
        percent = 100 * reached / max(len(points), 1)
        enough &= percent >= target
        print(f"{name:18}{percent:6.1f}%  ({reached} of {len(points)}; target {target}%)")
    print(f"{folder}/missed.txt lists the rest")
    sys.exit(0 if enough else "coverage: below target")


if __name__ == "__main__":
    main()
