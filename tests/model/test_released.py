"""This release beside the first one, commit f5ee448.

released.txt is a conversation between that release's tool and image. The tests that need those
themselves run if BEAMWRIGHT_RELEASED names a folder with its `beamwright` and `beamwright-f405.elf`.
"""

import json
import os
import struct
from pathlib import Path

import frames
import pytest
from feather import Board

RELEASED = Path(os.environ.get("BEAMWRIGHT_RELEASED", ""))
needs_release = pytest.mark.skipif(
    "BEAMWRIGHT_RELEASED" not in os.environ, reason="BEAMWRIGHT_RELEASED is not set"
)

ARRAY = "examples/eval-adar1000.toml"
COMMANDS = [
    f"load {ARRAY}",
    "steer --theta -17.4",
    "steer --theta 10 --focus 0.3m --monopulse x",
    "steer --theta 5 --null 50,0",
    "tune 10.2GHz",
    "table --from -20 --to 20 --step 20",
    "recall 2",
    "scan",
    "step",
    "save",
    "reset",
    "pattern --theta 12",
    "forget",
]
STATUS, FIGURES = 3, 6


def comparable(reply):
    """A reply without the firmware's version and stack, and with its figures rounded."""
    if reply[0] == STATUS:
        # The stack's three bytes or two follow a byte that says that it is there.
        return reply[2 + reply[1] : -4 if reply[-3] > 127 else -3]
    if reply[0] == FIGURES:
        return [round(figure, 1) for figure in struct.unpack("<ffBfBf", reply[1:])]
    return reply


def test_the_first_tools_requests_get_the_first_images_replies(board):
    board.fit(ARRAY)
    lines = Path(__file__).with_name("released.txt").read_text().splitlines()
    exchanges = [[bytes.fromhex(half) for half in line.split(">")] for line in lines if line[0] != "#"]
    for request, expected in exchanges:
        reply = board.request(request[0], request[1:])
        assert comparable(reply) == comparable(expected), request.hex()
        board.settle()
    assert len(exchanges) > 25


@needs_release
def test_the_first_tool_drives_and_verifies_this_image(board):
    board.fit(ARRAY)
    for command in [*(f"device {command}" for command in COMMANDS), f"verify {ARRAY} --beams 20"]:
        done = board.tool(command, program=RELEASED / "beamwright")
        assert done.returncode == 0, (command, done.stderr)


@needs_release
def test_this_tool_drives_the_first_image_or_says_what_it_lacks():
    board = Board(RELEASED / "beamwright-f405.elf", Path(os.environ["BEAMWRIGHT_TOOL"]).resolve())
    board.fit(ARRAY)
    for command in COMMANDS:
        done = board.tool(f"device {command}")
        assert done.returncode == 0, (command, done.stderr)
    found = json.loads(board.tool(f"verify {ARRAY} --beams 20 --json").stdout)
    assert found["passed"] and len(found["not_checked"]) == 2, found
    for command in [
        "device test",
        "verify tests/cases/two-bit.toml",
        f"device steer --array {ARRAY} --beam 30,0",
    ]:
        done = board.tool(command)
        assert done.returncode == 1 and "firmware lacks" in done.stderr, (command, done.stderr)

    def reset_in_the_middle(request, _reply):
        if request[:2] == bytes([frames.STORE, 3]):
            board.chip.request_reset("pin")

    assert board.tool("device save").returncode == 0
    done = board.tool("device table --from -45 --to 45 --step 5", reset_in_the_middle)
    assert done.returncode == 1 and "restarted" in done.stderr, done.stderr
