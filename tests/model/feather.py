"""The Feather STM32F405 on a bench: its serial line, its pins, and the chips on them."""

import collections
import json
import select
import shlex
import socket
import struct
import subprocess
import tempfile
from pathlib import Path

import frames
import tomllib
from adar1000 import Chips
from stm32f405 import Stm32f405

ROOT = Path(__file__).parents[2]
BAUD = 115_200
BYTE_TIME = 10 / BAUD


def flashable(elf):
    """The bytes that flashing this ELF file writes, from the start of flash."""
    data, image = Path(elf).read_bytes(), bytearray()
    (table,), (entry_size, count) = struct.unpack_from("<I", data, 28), struct.unpack_from("<HH", data, 42)
    for entry in range(count):
        kind, offset, _, address, size = struct.unpack_from("<5I", data, table + entry * entry_size)
        if kind == 1 and size:
            start = address - 0x0800_0000
            image = image.ljust(start + size, b"\xff")
            image[start : start + size] = data[offset : offset + size]
    return bytes(image)


class Board:
    """A board that has just been powered, with `image` flashed. Times are virtual, in seconds.

    `erase` is "typical" or "slowest", and the watchdog's `lsi_hz` may be from 17 to 47 kHz. `flash`
    gives the cells of another board, as `board.flash.cells` holds them.
    """

    def __init__(
        self,
        image,
        tool,
        *,
        crystal=True,
        cycles_per_instruction=1.5,
        lsi_hz=32e3,
        erase="typical",
        flash=None,
    ):
        self.chip = Stm32f405(
            flashable(image),
            crystal_hz=12e6 if crystal else 0,
            cycles_per_instruction=cycles_per_instruction,
            lsi_hz=lsi_hz,
            erase=erase,
        )
        self.flash, self.spi, self.uart = self.chip.flash, self.chip.spi2, self.chip.usart3
        self.watchdog, self.complaints, self.resets = (
            self.chip.watchdog,
            self.chip.complaints,
            self.chip.resets,
        )
        self.chips = Chips(self)
        # What the board has sent and nobody has read.
        self.received = bytearray()
        self._tool, self._sequence, self._line_free, self._awaited = tool, None, 0.0, None
        self._edges = collections.defaultdict(list)

        self.uart.on_byte = self._on_byte
        self.spi.exchange = lambda byte: self.chips.exchange(byte)
        for port in self.chip.ports.values():
            port.on_change = self._on_change
        self.flash.cells[:] = flash or self.flash.cells
        self.chip.power_on()

    @property
    def now(self):
        return self.chip.now

    def run(self, seconds):
        self.chip.run(seconds)

    def run_until(self, condition, timeout=10.0, step=1e-3):
        deadline = self.now + timeout
        while not condition():
            assert self.now < deadline, (
                f"nothing in {timeout} s; the processor is at {self.chip.processor.pc:#x}"
            )
            self.run(step)

    def settle(self, timeout=60.0):
        """Runs until the line is quiet and the processor sleeps."""
        self.run_until(self._is_quiet, timeout)

    def _is_quiet(self):
        return self.chip.is_asleep and self.now > self._line_free + 2 * BYTE_TIME and not self.uart.is_sending

    def press_reset(self):
        self.chip.request_reset("pin")
        self.run(1e-6)

    def power_cycle(self):
        """The chips have a supply of their own."""
        self.chip.power_on()

    def pin(self, name):
        """The level of an output such as "PC6", or None if it floats."""
        return self.chip.ports[name[1]].level(int(name[2:]))

    def edges(self, name):
        """The time and the new level of every change of an output."""
        return self._edges[name]

    def _on_change(self, port, changed):
        while changed:
            number = changed.bit_length() - 1
            changed ^= 1 << number
            name = f"P{port.letter}{number}"
            self._edges[name].append((self.now, port.level(number)))
            self.chips.on_pin(name)

    def pulse_trigger(self, at=None, width=1e-6):
        start = self.now if at is None else at
        for time, is_high in ((start, True), (start + width, False)):
            self.chip.schedule(time, lambda is_high=is_high: self.chip.ports["C"].apply(7, is_high))

    def send(self, data):
        """Puts bytes or text on the line, behind any that wait. Returns when the last stop bit will end."""
        self._line_free = max(self._line_free, self.now)
        for byte in data.encode() if isinstance(data, str) else data:
            self._line_free += BYTE_TIME
            self.chip.schedule(self._line_free, lambda byte=byte: self.uart.receive(byte, BAUD))
        return self._line_free

    def _on_byte(self, byte, baud):
        if abs(baud / BAUD - 1) > 0.025:
            self.uart.complain(f"it sends at {baud:.0f} baud")
        self.received.append(byte)
        if byte == self._awaited:
            self.chip.stop()

    def _await(self, byte, condition, timeout):
        self._awaited = byte
        self.run_until(condition, timeout, step=0.05)
        self._awaited = None

    def read_line(self, timeout=30.0):
        self._await(ord("\n"), lambda: b"\n" in self.received, timeout)
        line, _, self.received[:] = self.received.partition(b"\n")
        return line.decode()

    def ask(self, line, timeout=30.0):
        """The answer to a line of SCPI."""
        self.send(line + "\n")
        return self.read_line(timeout)

    def request(self, kind, payload=b"", timeout=60.0):
        """Sends a frame once, and returns the message of its reply."""
        if self._sequence is None:
            self._sequence = 0
            self._sequence = frames.varints(self.request(frames.HELLO))[1]
        sequence, replies = self._sequence, {}
        self._sequence += 1
        self.send(frames.encode(sequence, bytes([kind]) + payload))
        self._await(0, lambda: replies.update(frames.take(self.received)) or sequence in replies, timeout)
        return replies[sequence]

    def fit(self, path):
        """Puts the ADAR1000s of an array file on the pins, unless they are there."""
        hardware = tomllib.loads((ROOT / path).read_text()).get("hardware", {})
        steered = subprocess.run(
            [self._tool, "steer", path, "--json"], cwd=ROOT, capture_output=True, check=True
        )
        channels = range(
            json.loads(steered.stdout)["element_count"] if hardware.get("chip") == "adar1000" else 0
        )
        places = (place.split(":CH") for place in hardware.get("wiring", ()))
        channels = [4 * int(chip) + int(channel) - 1 for chip, channel in places] or channels
        per_select = hardware.get("chips_per_select", 4)
        decoder = hardware.get("chip_select") == "decoder" or max(channels, default=0) >= 32 * per_select
        chips = Chips(
            self,
            channels,
            per_select=per_select,
            decoder=decoder,
            transmit=hardware.get("direction") == "transmit",
        )
        if chips.fitting != self.chips.fitting:
            self.chips = chips

    def load(self, path):
        """Fits the chips of an array file, and loads it with the tool."""
        self.fit(path)
        done = self.tool(f"device load {path}")
        assert done.returncode == 0, done.stderr

    def tool(self, arguments, on_reply=lambda request, reply: None, program=None):
        """Runs the `beamwright` command with this board as its target.

        `on_reply` sees each request and its reply, as the board has just sent it.
        """
        with (
            socket.create_server(("127.0.0.1", 0)) as listener,
            tempfile.TemporaryFile("w+") as out,
            tempfile.TemporaryFile("w+") as err,
        ):
            target = f"tcp://127.0.0.1:{listener.getsockname()[1]}"
            command = [program or self._tool, *shlex.split(arguments), "--target", target]
            with subprocess.Popen(command, cwd=ROOT, stdout=out, stderr=err) as process:
                while process.poll() is None:
                    if select.select([listener], [], [], 0.02)[0]:
                        with listener.accept()[0] as client:
                            self._serve(client, on_reply)
            self._sequence = None
            out.seek(0)
            err.seek(0)
            return subprocess.CompletedProcess(command, process.returncode, out.read(), err.read())

    def _serve(self, client, on_reply):
        client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        sent, answered, requests = bytearray(), bytearray(), {}
        self._awaited = 0
        try:
            while True:
                if select.select([client], [], [], 0.01 if self._is_quiet() else 0)[0]:
                    if not (data := client.recv(4096)):
                        break
                    self.send(data)
                    sent += data
                    requests.update(frames.take(sent))
                self.run(0.01)
                answered += self.received
                for sequence, reply in frames.take(answered):
                    on_reply(requests.get(sequence), reply)
                client.sendall(self.received)
                self.received.clear()
        except ConnectionError:
            pass
        self._awaited = None
        # A tool that was kept waiting leaves enquiries behind, whose replies are for nobody.
        self.run(max(self._line_free - self.now, 0) + 5e-3)
        self.run_until(lambda: not self.uart.is_sending)
        self.received.clear()
