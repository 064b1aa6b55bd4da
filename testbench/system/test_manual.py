"""What the manual names exists: its links, make targets, flags and settings."""

import os
import re
import subprocess
import tomllib

import pytest
from conftest import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def found(pattern):
    """Each match in the manual, with its page. A continued line counts as one."""
    matches = [
        (page, match)
        for page in PAGES
        for match in re.findall(pattern, page.read_text().replace("\\\n", " "), re.MULTILINE)
    ]
    assert matches
    return matches


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_links_lead_somewhere():
    for page, (path, anchor) in found(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)"):
        target = page.parent / path if path else page
        assert target.exists(), f"{page.name}: {path}"
        assert not anchor or anchor in anchors(target), f"{page.name}: {path}#{anchor}"


def test_the_index_lists_every_page():
    index = ROOT / "docs" / "README.md"
    listed = {index.parent / path for path in re.findall(r"\]\(([^)#]+)", index.read_text())}
    assert not set(ROOT.glob("docs/**/*.md")) - listed - {index}


def test_the_architecture_names_and_draws_every_layer():
    layers = tomllib.loads((ROOT / "scripts" / "layers.toml").read_text())["layers"]
    page = (ROOT / "docs" / "architecture.md").read_text()
    drawing = (ROOT / "docs" / "diagrams" / "layers.svg").read_text()
    for folder in (folder for layer in layers for folder in layer):
        assert re.search(rf"[|,] {folder}(,| \|)", page), f"architecture.md lacks {folder}"
        assert f">{folder}<" in drawing, f"layers.svg lacks {folder}: run `make diagrams`"


def test_make_targets_exist():
    command = ["make", "--question", "--print-data-base", "help"]
    environment = {"PATH": os.environ["PATH"]}  # without the flags of the make that runs this test
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    rules = done.stdout
    targets = re.findall(r"^([a-z][a-z0-9%-]*):", rules, re.MULTILINE)
    pattern = "|".join(target.replace("%", ".+") for target in targets)
    for page, target in found(r"(?:^|`)make ([a-z][a-z0-9-]*)(?=[ `]|$)"):
        assert re.fullmatch(pattern, target), f"{page.name}: make {target}"


def test_commands_take_the_flags_shown(platter):
    for page, (command, rest) in found(r"(?:^ *|`|\$ |\| |build/)platter ([a-z]+) ([^`|#\n]*)"):
        known = re.findall(r"--[a-z-]+", platter(command, "--help").stdout)
        for flag in re.findall(r"(?<!\S)--[a-z-]+", rest):
            assert flag in known, f"{page.name}: platter {command} {flag}"


@pytest.mark.parametrize("pattern", [r"(?:-s|--vary) ([a-z]+\.\w+)=", r"`([a-z]+\.\w+) ?= ?[^`]+`"])
def test_the_settings_that_are_set_exist(platter, pattern):
    keys = [*platter.json("config")["config"], "section.key"]
    for page, key in found(pattern):
        assert key in keys, f"{page.name}: {key}"
