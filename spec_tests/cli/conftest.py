import json
from typing import NamedTuple

import pytest

from uepspec.cli import main


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=pytest.fail)


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Runs a command line, split at its spaces, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    return lambda line: Run(main(line.split()), *capsys.readouterr())
