"""The whole chip: its memory map, its time, and its resets."""

import heapq
import itertools
import math
import random

from .flash import Flash
from .gpio import Exti, Port, Syscfg
from .nvic import HARD_FAULT, Nvic
from .peripheral import Plain
from .processor import FLASH, MEMORIES, SRAM, Processor
from .rcc import Rcc
from .spi import Spi
from .systick import CycleCounter, SysTick
from .usart import Usart
from .usb import OtgFs
from .watchdog import Watchdog

PERIPHERALS = 0x4000_0000
BIT_BAND = 0x4200_0000
WINDOWS = {PERIPHERALS: 0x8_0000, BIT_BAND: 0x100_0000, 0x5000_0000: 0x4_0000, 0xE000_0000: 0x10_0000}
# Stacking, the vector's fetch and unstacking.
EXCEPTION_CYCLES = 24


class Stm32f405:
    """The chip, with `code` at the start of its flash. It starts when the power is turned on."""

    def __init__(self, code, *, crystal_hz, cycles_per_instruction, lsi_hz, erase):
        self.cycles_per_instruction = cycles_per_instruction
        self.now = 0.0
        self.complaints = []
        # The time and the cause of each reset.
        self.resets = []
        self._events, self._order = [], itertools.count()
        self._origin, self._instruction_time, self._deadline = 0.0, 1.0, 0.0
        self._is_asleep, self._reset_cause = False, None

        self.rcc = Rcc(self, crystal_hz)
        self.flash = Flash(self, code, erase)
        self.nvic, self.systick = Nvic(self), SysTick(self)
        self.watchdog = Watchdog(self, lsi_hz)
        self.ports = {letter: Port(self, letter) for letter in "ABCD"}
        self.syscfg, self.exti = Syscfg(self), Exti(self)
        self.usart3, self.spi2, self.usb = Usart(self), Spi(self), OtgFs(self)
        self.dbgmcu = Plain(
            self,
            "DBGMCU",
            0xE004_2000,
            None,
            IDCODE=(0, 0x1007_6413),
            CR=(4, 0),
            APB1_FZ=(8, 0),
            APB2_FZ=(12, 0),
        )
        self.peripherals = [
            self.nvic,
            self.rcc,
            self.flash,
            self.systick,
            CycleCounter(self),
            self.watchdog,
            *self.ports.values(),
            self.syscfg,
            self.exti,
            self.usart3,
            self.spi2,
            self.usb,
            self.dbgmcu,
            Plain(self, "PWR", 0x4000_7000, ("APB1", 28), CR=(0, 0x4000), CSR=(4, 0x4000)),
        ]
        self._registers = dict(entry for unit in self.peripherals for entry in unit.registers())

        code = bytes(self.flash.cells[: self.flash.code_size])
        windows = WINDOWS | {FLASH + len(code): len(self.flash.cells) - len(code)}
        self.processor = Processor(code, windows, self._catch_up, self._read, self._write)
        self._shared = self.processor.shared

    @property
    def instructions(self):
        """The instructions executed so far."""
        return self._shared.executed

    def complain(self, words):
        if words not in self.complaints:
            self.complaints.append(words)

    def schedule(self, time, action):
        heapq.heappush(self._events, (time, next(self._order), action))

    def power_on(self):
        """RAM starts with noise in it."""
        noise = random.Random(len(self.resets))
        for base, size in MEMORIES.items():
            self.processor.uc.mem_write(base, noise.randbytes(size))
        self._reset("power")

    def request_reset(self, cause):
        """Resets before the next instruction: by "pin", "software" or "watchdog"."""
        self._reset_cause = cause

    def stop(self):
        """Ends the present `run` before the next instruction."""
        self._deadline = self.now

    def _reset(self, cause):
        self.resets.append((self.now, cause))
        self._is_asleep, self._reset_cause = False, None
        for peripheral in self.peripherals:
            if peripheral is not self.dbgmcu or cause == "power":
                peripheral.reset()
        self.rcc.note_reset(cause)
        self.processor.reset()

    def run(self, seconds):
        self._deadline = self.now + seconds
        while self.now < self._deadline:
            if self._reset_cause:
                self._reset(self._reset_cause)
            elif self._is_stalled():
                self._pass_time(min(self._events[0][0], self._deadline) if self._events else self._deadline)
            elif self.nvic.waiting is not None and not self.processor.is_masked:
                self._enter(self.nvic.waiting)
            else:
                self._execute()

    def halt(self, seconds):
        """Time passes with the processor stopped by a debugger."""
        with self.watchdog.under_debugger():
            self._pass_time(self.now + seconds)

    @property
    def is_asleep(self):
        return self._is_asleep and self.nvic.waiting is None

    def _is_stalled(self):
        """While flash is written, nothing can be fetched from it: neither code nor a vector."""
        if self.is_asleep:
            return True
        if not self.flash.is_busy:
            return False
        is_interrupted = self.nvic.waiting is not None and not self.processor.is_masked
        return (self.nvic.VTOR if is_interrupted else self.processor.pc) < SRAM

    def _enter(self, exception):
        self._is_asleep = False
        self.nvic.activate(exception)
        self.processor.enter(self.processor.word((self.nvic.VTOR or FLASH) + 4 * exception))
        self._pass_time(self.now + EXCEPTION_CYCLES / self.rcc.hclk)

    def _execute(self):
        self._is_asleep = False
        self.retime()
        self._arm()
        outcome = self.processor.run()
        self._follow_processor()
        if outcome == "returned":
            self.nvic.deactivate()
        elif outcome == "asleep":
            self._is_asleep = True
        elif outcome == "faulted":
            assert HARD_FAULT not in self.nvic.active, f"locked up at {self.processor.pc:#x}"
            self._enter(HARD_FAULT)

    def retime(self):
        """Counts instructions from now, at the clock now in force."""
        self._instruction_time = self.cycles_per_instruction / self.rcc.hclk
        self._origin = self.now - self._shared.executed * self._instruction_time

    def _pass_time(self, until):
        events = self._events
        while events and events[0][0] <= until:
            self.now, _, action = heapq.heappop(events)
            action()
            self._shared.remembered = 0
        self.now = until

    def _follow_processor(self):
        self._pass_time(self._origin + self._shared.executed * self._instruction_time)

    def _arm(self):
        """Tells the hooks when Python is next needed."""
        shared, events = self._shared, self._events
        due = min(events[0][0], self._deadline) if events else self._deadline
        shared.due = math.floor((due - self._origin) / self._instruction_time) + 1
        shared.must_stop = self._reset_cause is not None or self.now >= self._deadline
        shared.interrupt_waiting = self.nvic.waiting is not None

    def _catch_up(self):
        self._follow_processor()
        self._arm()

    def _read(self, address, size):
        if address < PERIPHERALS:
            self._shared.is_steady = False
            return self.flash.read(address - FLASH, size)
        self._follow_processor()
        value = self._read_register(address, size)
        self._arm()
        return value

    def _write(self, address, size, value):
        self._follow_processor()
        if address < PERIPHERALS:
            self.flash.program(address - FLASH, size, value)
        else:
            self._write_register(address, size, value)
        self._arm()

    def _register(self, address):
        entry = self._registers.get(address & ~3)
        if entry is None:
            return self.complain(f"the register at {address:#010x} is not modelled")
        peripheral = entry[0]
        if peripheral.gate and peripheral.gate not in self.rcc.enabled:
            return peripheral.complain(f"{entry[1]} was used with the peripheral's clock off")
        return entry

    def _read_register(self, address, size):
        if address >> 24 == BIT_BAND >> 24:
            byte, number = _bit_band(address)
            return self._read_register(byte, 1) >> number & 1
        entry = self._register(address)
        if entry is None:
            return 0
        self._shared.is_steady = entry[4]
        return entry[2]() >> 8 * (address & 3) & (1 << 8 * size) - 1

    def _write_register(self, address, size, value):
        if address >> 24 == BIT_BAND >> 24:
            byte, number = _bit_band(address)
            word, number = byte & ~3, number + 8 * (byte & 3)
            return self._write_register(
                word, 4, self._read_register(word, 4) & ~(1 << number) | (value & 1) << number
            )
        entry = self._register(address)
        if entry is None:
            return None
        if size < 4:
            shift = 8 * (address & 3)
            value = getattr(entry[0], entry[1]) & ~((1 << 8 * size) - 1 << shift) | value << shift
        return entry[3](value)


def _bit_band(address):
    offset = address - BIT_BAND
    return PERIPHERALS + (offset >> 5), offset >> 2 & 7
