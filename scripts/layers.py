"""Fails if an include in the given tree breaks the layers of scripts/layers.toml."""

import os
import re
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path

TABLE = tomllib.loads(Path(__file__).with_suffix(".toml").read_text())["layers"]
LAYER_OF = {Path(folder): layer for layer, folders in enumerate(TABLE) for folder in folders}
INCLUDE = re.compile(r'\s*#\s*include\s*["<]([^">]+)')


def folder_of(path: Path) -> Path | None:
    return next((folder for folder in path.parents if folder in LAYER_OF), None)


def faults_in(source: Path) -> Iterator[str]:
    own = folder_of(source)
    if own is None:
        yield f"{source}: its folder is in no layer; add it to scripts/layers.toml"
        return
    for number, line in enumerate(source.read_text().splitlines(), 1):
        if not (match := INCLUDE.match(line)):
            continue
        places = (Path(os.path.normpath(Path(at, match[1]))) for at in (source.parent, "csrc", "."))
        header = next((place for place in places if place.is_file()), None)
        if header is None:
            continue  # a library's header, or a generated one
        other = folder_of(header)
        if other != own and (other is None or LAYER_OF[other] >= LAYER_OF[own]):
            yield f"{source}:{number}: {own} may not include {header}, which is in no lower layer"


def main() -> None:
    os.chdir(sys.argv[1])
    sources = [
        path
        for top in ("csrc", "model")
        for path in sorted(Path(top).rglob("*"))
        if path.suffix in (".c", ".h", ".cpp", ".S")
    ]
    faults = [fault for source in sources for fault in faults_in(source)]
    sys.exit("\n".join(faults) if faults else 0 if sources else "layers: no sources here")


if __name__ == "__main__":
    main()
