"""`verify`, power cuts and the watchdog, on the model."""

import json
import random
import struct

import frames
import pytest
from feather import ROOT

# The fastest that the watchdog's oscillator may run.
FAST_LSI_HZ = 47e3


def write_line(folder, elements, hardware):
    path = folder / f"line{elements}.toml"
    geometry = f"geometry = {{ kind = 'linear', nx = {elements}, dx = '0.5 lambda' }}"
    path.write_text(f"frequency = '10 GHz'\n{geometry}\nhardware = {{ chip = 'adar1000', {hardware} }}")
    return path


def verify(board, array, beams):
    """Runs `verify`, and holds every code that the image reports against what the chips have latched."""
    compared = []

    def compare(request, reply):
        if (codes := frames.codes(reply)) is not None:
            first = frames.varints(request)[1]
            assert board.chips.codes()[first : first + len(codes)] == codes
            compared.extend(codes)

    board.fit(array)
    result = json.loads(board.tool(f"verify {array} --beams {beams} --json", compare).stdout)
    assert result["passed"], result
    assert len(compared) >= result["codes"] > 0
    return result


def test_the_image_passes_verify_and_the_chips_hold_its_codes(board):
    result = verify(board, "examples/cn0566.toml", beams=200)
    assert result["warnings"] == [] and result["chip_check"] == "read-back" and len(board.resets) == 1
    status = json.loads(board.tool("device status --json").stdout)
    assert (status["clock_source"], status["clock_hz"]) == ("crystal", 168_000_000)


def test_a_chip_that_drops_the_writes_to_one_register_fails_verify(board, monkeypatch):
    board.fit("examples/cn0566.toml")
    chip = board.chips.chip(1)
    write = chip.write
    monkeypatch.setattr(
        chip, "write", lambda time, address, value: address == 0x016 or write(time, address, value)
    )
    result = json.loads(board.tool("verify examples/cn0566.toml --beams 1 --json").stdout)
    assert [failure["check"] for failure in result["failures"]] == ["chips"]
    assert "chip 1, CH2" in result["error"]


@pytest.mark.parametrize(
    ("command", "after"),
    [
        ("device table --from -45 --to 45 --step 5", bytes([frames.STORE, 3])),
        ("device load examples/eval-adar1000.toml --save", bytes([frames.COMMIT])),
        ("device transmit on", bytes([frames.HELLO])),
        ("verify examples/cn0566.toml --beams 1", bytes([frames.HORN])),
    ],
)
def test_a_restart_in_the_middle_of_a_command_fails_it(board, tmp_path, command, after):
    board.load(write_line(tmp_path, 8, "direction = 'transmit'"))
    assert board.ask("SYST:SAVE;:FREQ 9 GHz;*OPC?") == "1"

    def reset_once(request, _reply):
        if request.startswith(after) and len(board.resets) == 1:
            board.chip.request_reset("pin")

    done = board.tool(command, reset_once)
    assert done.returncode == 1 and "restarted" in done.stderr, done.stderr
    assert not board.chips.is_transmitting()


def test_so_does_a_transmitter_behind_a_decoder_without_the_crystal(make_board, tmp_path):
    board = make_board(crystal=False)
    verify(board, write_line(tmp_path, 22, "direction = 'transmit', chip_select = 'decoder'"), beams=4)
    assert board.chip.rcc.hclk == 16e6
    assert "16 MHz, from the internal oscillator" in board.tool("device status").stdout
    assert all(level != 1 for _, level in board.edges("PC6"))


def test_a_power_cut_at_200_points_of_a_save_leaves_the_old_set_up_or_the_new(make_board, tmp_path):
    def fill_and_save(array, theta):
        board.load(array)
        for position in range(12):
            assert (
                board.request(frames.STORE, bytes([position]) + frames.beam(theta + position)) == frames.DONE
            )
        assert board.request(frames.SAVE) == frames.DONE

    def set_up_in(cells):
        restarted.flash.cells[:] = cells
        restarted.power_cycle()
        restarted.settle()
        return restarted.ask("FREQ?;:BEAM:REC 11;DIR?;CODE?;:SYST:ERR?")

    # The slot that gets erased holds a third set-up, which must never come back.
    board, restarted = make_board(), make_board()
    fill_and_save(write_line(tmp_path, 4, "latch = 'spi'"), 40)
    fill_and_save(write_line(tmp_path, 6, "latch = 'spi'"), -20)
    old = set_up_in(board.flash.cells)

    chance, in_erase, in_writes = random.Random(1), [], []

    def cut(cuts):
        cuts.append(bytes(board.flash.after_power_cut(chance)[board.flash.code_size :]))

    def plan_cuts(_offset, size, duration):
        moments = [(n + 0.5) / 40 for n in range(40)] if size > 8 else [chance.random(), 1.001]
        for moment in moments:
            board.chip.schedule(
                board.now + moment * duration, lambda: cut(in_erase if size > 8 else in_writes)
            )

    board.flash.on_operation = plan_cuts
    fill_and_save(ROOT / "examples/cn0566.toml", 10)
    new = set_up_in(board.flash.cells)

    # The last writes decide, so none of them is left out.
    cuts = (
        in_erase
        + [in_writes[n] for n in sorted(chance.sample(range(len(in_writes) - 48), 112))]
        + in_writes[-48:]
    )
    image = board.flash.cells[: board.flash.code_size]
    found = [set_up_in(image + cells) for cells in cuts]
    assert len(found) == 200 and old != new and "No error" in old and "No error" in new
    assert set(found) == {old, new}


LONGEST = {
    "eight nulls in a focused difference beam": (
        frames.STEER,
        frames.beam(10, 20, focus=3.0, difference=0, nulls=[(25 + 5 * n, 40 * n) for n in range(8)]),
    ),
    "a cut": (frames.PATTERN, frames.angle(-90) + frames.angle(20) + frames.angle(2.8) + bytes([64])),
    "the figures": (frames.FIGURES, frames.angle(20)),
    "a focused beam in the table": (frames.STORE, b"\x78" + frames.beam(30, 40, focus=1.0)),
    "its recall": (frames.RECALL, b"\x78"),
    "a retune": (frames.TUNE, struct.pack("<d", 10.2e9)),
    "a save": (frames.SAVE, b""),
    "the status": (frames.STATUS, b""),
}


@pytest.mark.parametrize("crystal", [True, False])
def test_no_command_uses_half_of_the_watchdogs_time(make_board, tmp_path, crystal):
    """Everything is at its worst: the largest array, the slowest bus and flash, and the fastest watchdog."""
    panel = tmp_path / "panel.toml"
    lines = [
        line for line in (ROOT / "examples/panel.toml").read_text().splitlines() if "spi_clock" not in line
    ]
    panel.write_text("\n".join([*lines, "spi_clock = '200 kHz'"]))
    board = make_board(crystal=crystal, cycles_per_instruction=2, lsi_hz=FAST_LSI_HZ, erase="slowest")
    board.load(panel)

    for name, request in LONGEST.items():
        assert board.request(*request, timeout=600)[0] != 1, f"{name} was refused"
        assert board.watchdog.longest_wait < 0.5, name
    board.press_reset()
    board.settle()
    assert board.ask("*OPC?") == "1"
    assert board.watchdog.longest_wait < 0.5 and [cause for _, cause in board.resets] == ["power", "pin"]
    print(f"the longest wait was {board.watchdog.longest_wait:.1%} of the watchdog's time-out")
