"""Counts the instructions that the board image spends on whole requests, in QEMU.

usage: whole_requests.py IMAGE.elf BEAMWRIGHT

With `-icount shift=0`, QEMU's `query-replay` gives the instructions executed so far, and sleep
does not count. So a count runs from a request's first byte in to its reply's last byte out. Each
line of output is a key, a count, a target, "-" and a description, separated by tabs.
"""

import json
import socket
import struct
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

ROOT = Path(__file__).parents[2]
sys.path.insert(0, str(ROOT / "tests" / "model"))
import frames  # noqa: E402

Request = tuple[int, bytes]
Row = tuple[str, float, int | None, str]

NULLS = [(71, 0), (-62, 4), (61, 8), (-50, 12), (51, 16), (-38, 20), (41, 24), (-26, 28)]
CROWDED_NULLS = [(40 + 0.5 * n, 0) for n in range(8)]
TABLE_SIZE, DIRECTIONS = 121, 64
REFUSED = 1
# More instructions than this between two looks, 20 ms apart, are work and not the clock's tick.
IDLE = 20_000


class Emulator:
    """The image in QEMU, with its UART on a port of this machine."""

    def __init__(self, image: str, folder: str) -> None:
        monitor = f"{folder}/monitor"
        with socket.socket(socket.AF_UNIX) as listener:
            listener.bind(monitor)
            listener.listen()
            listener.settimeout(30)
            options = "-M netduinoplus2 -icount shift=0 -display none -serial null -serial null"
            uart = "-serial tcp:127.0.0.1:0,server=on,wait=off,nodelay=on"
            command = ["qemu-system-arm", *options.split(), *uart.split()]
            self.process = subprocess.Popen([*command, "-qmp", f"unix:{monitor}", "-kernel", image])
            self.monitor = listener.accept()[0].makefile("rw")
        self.ask("qmp_capabilities")
        names = (device["filename"] for device in self.ask("query-chardev"))
        self.port = int(next(name for name in names if "tcp:" in name).split(",")[0].rsplit(":")[-1])
        self.uart = socket.socket()
        self.sequence = 0

    def close(self) -> None:
        self.uart.close()
        self.process.kill()
        self.process.wait()

    def ask(self, command: str) -> dict | list:
        print(json.dumps({"execute": command}), file=self.monitor, flush=True)
        return next(reply["return"] for reply in map(json.loads, self.monitor) if "return" in reply)

    def instructions(self) -> int:
        return self.ask("query-replay")["icount"]

    def rest(self) -> int:
        """Waits for the image to sleep, and returns the instructions so far."""
        before, quiet = self.instructions(), 0
        while quiet < 2:
            time.sleep(0.02)
            now = self.instructions()
            before, quiet = now, quiet + 1 if now - before < IDLE else 0
        return self.instructions()

    def load(self, tool: str, array: str) -> None:
        self.uart.close()
        target = f"tcp://127.0.0.1:{self.port}"
        done = subprocess.run(
            [tool, "device", "load", ROOT / array, "--target", target], capture_output=True, text=True
        )
        if done.returncode:
            sys.exit(done.stderr)
        self.uart = socket.create_connection(("127.0.0.1", self.port), timeout=120)
        self.sequence = frames.varints(self.request((frames.HELLO, b"")))[1]

    def request(self, request: Request) -> bytes:
        self.uart.sendall(frames.encode(self.sequence, bytes([request[0]]) + request[1]))
        stream, replies = bytearray(), {}
        while self.sequence not in replies:
            stream += self.uart.recv(4096) or sys.exit("error: QEMU stopped")
            replies.update(frames.take(stream))
        reply = replies[self.sequence]
        if reply[0] == REFUSED:
            sys.exit(f"error: request {request[0]} was refused with fault {reply[1]}")
        self.sequence += 1
        return reply

    def cost(self, *requests: Request, after: Request | None = None) -> int:
        """The least count of these requests, since the clock's ticks can only add to one."""
        counts = []
        for request in requests:
            if after:
                self.request(after)
            start = self.rest()
            self.request(request)
            counts.append(self.instructions() - start)
        return min(counts)


def steer(theta: float, **shape: object) -> Request:
    return frames.STEER, frames.beam(theta, 57.3, **shape)


def beams(**shape: object) -> list[Request]:
    return [steer(theta, **shape) for theta in (13.7, -21.4, 8.9)]


def pattern(phi: float) -> Request:
    return frames.PATTERN, frames.angle(-88) + frames.angle(phi) + frames.angle(2.8) + bytes([DIRECTIONS])


def panel(board: Emulator) -> Iterator[Row]:
    def change(key: str, target: int | None, what: str, requests: list[Request]) -> Row:
        return key, board.cost(*requests, after=steer(0)) / 1024, target, f"panel, per element: {what}"

    yield change("request_plain", 60, "plain beam", beams())
    yield change("request_difference", 120, "difference beam", beams(difference=0))
    yield change("request_focused", 200, "focused beam", beams(focus=1.3))
    yield change("request_null", 600, "one null", beams(nulls=NULLS[:1]))
    yield change("request_nulls", 2000, "eight nulls", beams(nulls=NULLS))
    yield change("request_crowded", None, "eight nulls 0.5° apart", beams(nulls=CROWDED_NULLS)[:1])

    board.request(steer(13.7))
    count = board.cost(pattern(57.3), pattern(57.4)) / 1024 / DIRECTIONS
    yield "request_pattern", count, None, "panel, per element and direction: pattern"
    count = board.cost((frames.FIGURES, frames.angle(57.3))) / 1024
    yield "request_figures", count, None, "panel, per element: figures of a cut"
    yield from table(board, "", "panel, per element", 1024)


def cn0566(board: Emulator) -> Iterator[Row]:
    count = board.cost(*beams() * 8, after=steer(0))
    yield "request_small", count, 6000, "CN0566, in all: plain beam"
    count = board.cost(pattern(0), pattern(1)) / 8 / DIRECTIONS
    yield "request_small_pattern", count, None, "CN0566, per element and direction: pattern"
    count = board.cost((frames.FIGURES, frames.angle(0)))
    yield "request_small_figures", count, None, "CN0566, in all: figures of a cut"
    yield from table(board, "small_", "CN0566, in all", 1)


def table(board: Emulator, key: str, what: str, units: int) -> Iterator[Row]:
    for position in range(TABLE_SIZE):
        board.request((frames.STORE, bytes([position]) + frames.beam(position - 60, 57.3)))
    count = board.cost(*((frames.RECALL, bytes([position])) for position in (3, 77, 120)))
    yield f"request_{key}recall", count / units, None, f"{what}: recall"

    start = board.rest()
    board.request((frames.TUNE, struct.pack("<d", 10.2e9)))
    count = (board.rest() - start) / units
    yield f"request_{key}retune", count, None, f"{what}: retuning, until a full table is rewritten"


def main(image: str, tool: str) -> None:
    with tempfile.TemporaryDirectory() as folder, closing(Emulator(image, folder)) as board:
        for array, rows in (("examples/panel.toml", panel), ("examples/cn0566.toml", cn0566)):
            board.load(tool, array)
            for key, count, target, what in rows(board):
                print(f"{key}\t{count:.1f}\t{target or '-'}\t-\t{what}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
