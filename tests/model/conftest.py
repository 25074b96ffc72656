"""The board image on a register-level model of its chip.

BEAMWRIGHT_FIRMWARE names the image, and BEAMWRIGHT_TOOL the `beamwright` command. The model needs
Python 3.11, the `unicorn` package and a C compiler.
"""

import os
from pathlib import Path

import pytest
from feather import Board


def _named(variable):
    assert variable in os.environ, f"{variable} is not set; tests/run sets it"
    return Path(os.environ[variable]).resolve()


@pytest.fixture
def make_board():
    """Makes boards that have just been powered. The test fails if one breaks the manual's rules."""
    boards = []

    def make(**options):
        boards.append(Board(_named("BEAMWRIGHT_FIRMWARE"), _named("BEAMWRIGHT_TOOL"), **options))
        return boards[-1]

    yield make
    assert [complaint for board in boards for complaint in board.complaints] == []


@pytest.fixture
def board(make_board):
    """A board that has started."""
    board = make_board()
    board.settle()
    return board
