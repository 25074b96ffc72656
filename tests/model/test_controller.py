"""The controller where time matters: during an erase, at line rate, on the trigger and at its start."""

import functools
import os
import socket
import struct
import subprocess
from pathlib import Path

import frames
import pytest
from feather import BYTE_TIME, ROOT

NO_ERROR = '0,"No error"'
LED = "PC1"
TRIGGER = b"\x02"
MALFORMED = b"\x01\x01"


@functools.cache
def requests_that_load(path):
    """What the tool sends to load an array file, as heard by a stand-in for the first firmware."""
    requests, stream = {}, bytearray()
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.settimeout(60)
        target = f"tcp://127.0.0.1:{listener.getsockname()[1]}"
        command = [Path(os.environ["BEAMWRIGHT_TOOL"]).resolve(), "device", "load", path, "--target", target]
        with subprocess.Popen(command, cwd=ROOT, stderr=subprocess.DEVNULL), listener.accept()[0] as client:
            while bytes([frames.COMMIT]) not in requests.values():
                stream += (received := client.recv(4096))
                assert received, f"the tool did not load {path}"
                for sequence, message in frames.take(stream):
                    reply = MALFORMED
                    if message[0] == frames.HELLO:
                        reply = b"\x02" + frames.varint(max(requests, default=-1) + 1)
                    elif frames.BEGIN <= message[0] <= frames.RESTART:
                        requests[sequence], reply = message, frames.DONE
                    client.sendall(frames.encode(sequence, reply))
    return [message for message in requests.values() if message[0] <= frames.COMMIT]


def load(board, path):
    """Loads an array in virtual time alone, so that nothing depends on how fast the model runs."""
    board.fit(path)
    for message in requests_that_load(path):
        assert board.request(message[0], message[1:]) == frames.DONE


def array_file(folder, elements, hardware=""):
    path = folder / "array.toml"
    geometry = f'kind = "linear"\nnx = {elements}\ndx = "0.5 lambda"'
    path.write_text(
        f'frequency = "10 GHz"\n[geometry]\n{geometry}\n[hardware]\nchip = "adar1000"\n{hardware}\n'
    )
    return path


def panel_without_chips(folder):
    """The panel's arithmetic without its bytes, which take the model far longer."""
    path = folder / "panel.toml"
    path.write_text((ROOT / "examples/panel.toml").read_text().split("[hardware]")[0])
    return path


@pytest.fixture
def transmitter(make_board, tmp_path):
    board = make_board(erase="slowest", lsi_hz=47e3)
    board.settle()
    load(board, array_file(tmp_path, 8, 'direction = "transmit"'))
    assert board.ask("OUTP ON;*OPC?") == "1"
    assert board.chips.is_transmitting()
    return board


def phases(board):
    return ",".join(str(phase) for phase, _ in board.chips.codes())


def scan_on_trigger(board, beams):
    for position in range(beams):
        assert board.ask(f"BEAM:DIR {5 * position},0;STOR {position};*OPC?") == "1"
    assert board.request(frames.SCAN, bytes([1, 0, beams - 1]) + TRIGGER) == frames.DONE
    board.chips.latches.clear()


def test_off_sent_during_a_save_gets_through(transmitter):
    transmitter.send("SYST:SAVE\nOUTP OFF\n")
    assert transmitter.ask("*OPC?") == "1"
    assert not transmitter.chips.is_transmitting()
    assert transmitter.ask("SYST:ERR?") == NO_ERROR
    assert transmitter.uart.overruns == 0
    assert transmitter.watchdog.longest_wait < 0.5


def test_off_gets_through_even_if_its_line_finds_no_room(transmitter):
    transmitter.send("SYST:SAVE\n" + ("*WAI" + " " * 95 + "\n") * 42 + "OUTP OFF\n")
    transmitter.run(2.5)
    assert not transmitter.chips.is_transmitting()
    assert transmitter.ask("SYST:ERR?").startswith("-363,")


def test_a_whole_table_can_be_streamed_at_line_rate_while_the_controller_reads_nothing(board):
    load(board, "examples/cn0566.toml")
    board.send("SYST:SAVE\n")
    angles = [round(-60 + 1.003 * n, 3) for n in range(121)]
    board.send("".join(f"BEAM:DIR {theta},0;STOR {n}\n" for n, theta in enumerate(angles)))
    assert board.ask("SYST:ERR?") == NO_ERROR
    found = [
        board.ask("BEAM:" + ";".join(f"REC {n};DIR?" for n in range(k, k + 11))) for k in range(0, 121, 11)
    ]
    assert ";".join(found) == ";".join(f"{theta:g},0" for theta in angles)


def test_past_the_buffer_only_whole_lines_are_dropped(board):
    load(board, "examples/cn0566.toml")
    # The erase ends a second later, when the buffer is full and lines are still coming.
    board.send("SYST:SAVE\n")
    board.run(0.57)
    board.send("".join(f"BEAM:DIR {n}.125,0;{' ' * 250}STOR {n}\n" for n in range(22)))
    board.settle()
    errors = list(iter(lambda: board.ask("SYST:ERR?"), NO_ERROR))
    assert errors
    assert all(error.startswith("-363,") for error in errors)

    stored = []
    for n in range(22):
        board.send(f"BEAM:REC {n}\n")
        position, direction = board.ask("BEAM:REC?;DIR?").split(";")
        stored.append(position == str(n))
        assert direction == f"{position}.125,0"
    assert all(stored[:14] + stored[-2:])
    assert not all(stored)


def test_a_line_that_a_restart_cuts_in_two_is_not_run(transmitter):
    assert transmitter.ask("SYST:SAVE;*OPC?") == "1"
    transmitter.send("FREQ 9 GHz;" + " " * 600 + "OUTP ON\n")
    transmitter.run(5 * BYTE_TIME)
    transmitter.press_reset()
    transmitter.run(0.1)
    assert not transmitter.chips.is_transmitting()
    assert transmitter.ask("*ESR?;SYST:ERR?") == '136;-363,"Input buffer overrun"'


def test_every_edge_steps_the_scan_while_the_status_is_read(board):
    load(board, "examples/cn0566.toml")
    scan_on_trigger(board, 7)
    for edge in range(100):
        board.pulse_trigger(at=board.now + 1e-3 * (edge + 1))
    board.run(0.02)
    board.request(frames.STATUS)
    board.run(0.1)
    assert len(board.chips.latches) == 100
    assert board.ask("BEAM:REC?;MISS?;:SYST:ERR?") == f"{100 % 7};0;{NO_ERROR}"


def test_edges_during_an_erase_are_counted_and_reported(board):
    load(board, "examples/cn0566.toml")
    scan_on_trigger(board, 7)
    board.send("SYST:SAVE\n")
    for edge in range(100):
        board.pulse_trigger(at=board.now + 0.01 + 1e-3 * edge)
    board.run(1.2)
    position, missed, codes = board.ask("BEAM:REC?;MISS?;CODE?").split(";")
    assert (position, missed, codes) == (str(100 % 7), "99", phases(board))
    assert board.ask("STAT:QUES:COND?;:SYST:ERR?").startswith("1024;-211,")


def test_chips_that_are_powered_late_are_started_by_a_preset(board):
    load(board, "examples/cn0566.toml")
    assert board.ask("SYST:SAVE;*TST?") == "0"
    board.chips.power(False)
    board.power_cycle()
    board.settle()
    assert board.ask("*TST?;SYST:ERR?") == '2;-330,"Self-test failed;chip 0 does not answer"'
    board.chips.power(True)
    assert board.ask("*RST;*TST?;BEAM:CODE?") == f"0;{phases(board)}"


def test_a_slow_query_that_is_sent_again_runs_once(board, tmp_path):
    load(board, panel_without_chips(tmp_path))

    def time_for(copies, sequence):
        start = board.now
        board.send(frames.encode(sequence, bytes([frames.FIGURES, 0])) * copies)
        board.settle()
        assert len(frames.take(board.received)) == copies
        return board.now - start

    assert time_for(3, 1) < 1.2 * time_for(1, 2)


def test_it_answers_at_once_after_a_start_with_a_table_of_focused_beams(board, tmp_path):
    load(board, panel_without_chips(tmp_path))
    for position in range(121):
        assert (
            board.request(frames.STORE, bytes([position]) + frames.beam(position - 60, focus=3.0))
            == frames.DONE
        )
    assert board.request(frames.RECALL, b"\x78") == frames.DONE
    last = board.request(frames.CODES, b"\x00")
    assert board.request(frames.SAVE) == frames.DONE

    board.power_cycle()
    start = board.now
    board.run_until(lambda: board.pin(LED))
    board.run(1e-3)
    board.request(frames.HELLO, timeout=1)
    print(f"answered {1e3 * (board.now - start):.0f} ms after power-on")
    assert board.now - start < 0.1
    assert board.request(frames.RECALL, b"\x78") == frames.DONE
    assert board.request(frames.CODES, b"\x00") == last


def test_a_retune_with_a_full_table_does_not_hold_up_the_next_command(board, tmp_path):
    load(board, array_file(tmp_path, 16, 'spi_clock = "200 kHz"'))
    for position in range(20):
        assert board.request(frames.STORE, bytes([position]) + frames.beam(position)) == frames.DONE
    start = board.now
    assert board.request(frames.TUNE, struct.pack("<d", 11e9)) == frames.DONE
    assert board.request(frames.TRANSMIT, b"\x00") == frames.DONE
    answered = board.now - start
    board.settle()
    assert answered < 0.02 < 0.06 < board.now - start
    assert board.ask("BEAM:DIR 9,0;CODE?;DIR 0,0;REC 9") == phases(board)


def wire_time(board, action):
    """The time that the bytes which `action` causes take on the SPI bus."""
    before = board.spi.bytes_sent
    action()
    board.settle()
    return (board.spi.bytes_sent - before) * 8 / board.spi.hz


def test_a_plain_change_of_the_panel_takes_little_more_than_its_bytes(board):
    load(board, "examples/panel.toml")
    board.settle()
    end = board.send(frames.encode(1 << 20, bytes([frames.STEER]) + frames.beam(23, 41)))
    on_wire = wire_time(board, lambda: None)
    taken = board.chips.latches[-1] - end
    print(f"panel: latched after {taken * 1e6:.0f} µs, {taken / on_wire:.2f} times its bytes' time")
    assert board.spi.hz == 21e6
    assert 1 < taken / on_wire <= 1.3


def test_a_trigger_latches_the_cn0566_within_20_us_of_its_bytes(board):
    load(board, "examples/cn0566.toml")
    scan_on_trigger(board, 3)
    delays = []
    for _ in range(20):
        edge = board.now + 1.37e-3
        board.pulse_trigger(at=edge)
        on_wire = wire_time(board, lambda: board.run(2e-3))
        delays.append(board.chips.latches[-1] - edge - on_wire)
    print(f"CN0566: latched {max(delays) * 1e6:.1f} µs after its bytes' {on_wire * 1e6:.1f} µs")
    assert 0 < max(delays) <= 20e-6


@pytest.mark.parametrize("crystal", [True, False])
def test_usb_attaches_only_with_the_crystal_and_the_uart_works_either_way(make_board, crystal):
    board = make_board(crystal=crystal)
    board.settle()
    assert board.chip.usb.is_attached == crystal
    assert board.ask("STAT:QUES:COND?") == ("0" if crystal else "4")


def test_the_watchdog_stops_while_a_debugger_halts_the_processor(board):
    resets = len(board.resets)
    board.chip.halt(5.0)
    assert board.ask("*OPC?") == "1"
    assert len(board.resets) == resets


def flashes(board):
    """The flashes of the LED in one of its periods."""
    board.run(0.5)
    board.edges(LED).clear()
    board.run(2**21 * 1e-6)
    return sum(level for _, level in board.edges(LED))


def test_the_led_shows_life_and_faults(board, make_board):
    assert flashes(board) == 1
    assert flashes(make_board(crystal=False)) == 2
    load(board, "examples/cn0566.toml")
    board.chips.power(False)
    board.ask("*TST?")
    assert flashes(board) == 3
    board.request(frames.RESTART, b"\x01")
    assert flashes(board) == 4
