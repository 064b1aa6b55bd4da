"""Fixtures for the tests that drive the program as its users do."""

import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
EXPECTED = Path(__file__).with_name("expected")  # figures for the published traces and drives


def set_options(*settings):
    """The options that give these settings."""
    return [word for setting in settings for word in ("-s", setting)]


class Platter:
    path = ROOT / "build" / "platter"

    def __call__(self, *args, status=0, **options):
        """Runs the program, checks its exit status and returns the finished process."""
        done = subprocess.run(
            [self.path, *map(str, args)], capture_output=True, text=True, timeout=600, **options
        )
        assert done.returncode == status, done.stderr
        return done

    def json(self, *args, **options):
        return json.loads(self(*args, "--json", **options).stdout)

    def error(self, *args, **options):
        """Expects bad input, and returns the message."""
        return self(*args, status=2, **options).stderr


@pytest.fixture(scope="session")
def platter():
    return Platter()


@pytest.fixture(scope="session")
def data():
    """Finds a published trace or drive file, or skips the test that needs it."""
    folder = Path(os.environ.get("PLATTER_DATA", ROOT.parent / "shared" / "data"))

    def find(name):
        if not (folder / name).exists():
            pytest.skip(f"{name} is not in $PLATTER_DATA")
        return folder / name

    return find
