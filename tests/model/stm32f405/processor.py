"""The Cortex-M4: Unicorn, with an instruction count and the entry to exceptions that it lacks."""

import ctypes
import functools
import struct
import subprocess
import tempfile
from pathlib import Path

import unicorn
from unicorn import arm_const as arm

FLASH = 0x0800_0000
SRAM = 0x2000_0000
MEMORIES = {SRAM: 128 * 1024, 0x1000_0000: 64 * 1024}
# The system memory, with the unique ID. Handlers return to its first address.
SYSTEM = 0x1FFF_0000

_STACKED = [arm.UC_ARM_REG_R0 + n for n in (0, 1, 2, 3, 12)]
_STACKED += [arm.UC_ARM_REG_LR, arm.UC_ARM_REG_PC, arm.UC_ARM_REG_XPSR]
_FRAME_WITH_FPU = 0x68
_YIELD = b"\x10\xbf"

_CatchUp = ctypes.CFUNCTYPE(None)
_Read = ctypes.CFUNCTYPE(ctypes.c_uint32, ctypes.c_uint32, ctypes.c_uint32)
_Write = ctypes.CFUNCTYPE(None, ctypes.c_uint32, ctypes.c_uint32, ctypes.c_uint32)


class Shared(ctypes.Structure):
    """What Python and hooks.c both see."""

    _fields_ = [
        ("executed", ctypes.c_uint64),
        ("due", ctypes.c_uint64),
        ("must_stop", ctypes.c_uint32),
        ("interrupt_waiting", ctypes.c_uint32),
        ("flash_busy", ctypes.c_uint32),
        ("stopped", ctypes.c_uint32),
        ("is_steady", ctypes.c_uint32),
        ("remembered", ctypes.c_uint32),
        ("catch_up", _CatchUp),
        ("read", _Read),
        ("write", _Write),
    ]


class _Window(ctypes.Structure):
    _fields_ = [("shared", ctypes.POINTER(Shared)), ("base", ctypes.c_uint32)]


@functools.cache
def _hooks():
    package = Path(unicorn.__file__).parent
    [library] = (path for path in (package / "lib").glob("libunicorn*") if path.suffix != ".a")
    with tempfile.TemporaryDirectory() as folder:
        built = Path(folder) / "hooks.so"
        flags = ["-O2", "-Wall", "-shared", "-fPIC", f"-I{package}/include", f"-Wl,-rpath,{library.parent}"]
        subprocess.run(["cc", *flags, Path(__file__).with_name("hooks.c"), library, "-o", built], check=True)
        return ctypes.CDLL(str(built))


class Processor:
    """Runs `code` from the start of flash. Accesses within `windows` go to `read` and `write`."""

    def __init__(self, code, windows, catch_up, read, write):
        self.uc = unicorn.Uc(unicorn.UC_ARCH_ARM, unicorn.UC_MODE_THUMB | unicorn.UC_MODE_MCLASS)
        self.uc.ctl_set_cpu_model(arm.UC_CPU_ARM_CORTEX_M4)
        self.uc.mem_map(FLASH, len(code), unicorn.UC_PROT_READ | unicorn.UC_PROT_EXEC)
        self.uc.mem_write(FLASH, code)
        self.uc.mem_map(SYSTEM, 0x8000, unicorn.UC_PROT_READ | unicorn.UC_PROT_EXEC)
        for base, size in MEMORIES.items():
            self.uc.mem_map(base, size, unicorn.UC_PROT_READ | unicorn.UC_PROT_WRITE)

        self.shared = Shared.from_buffer(bytearray(_hooks().shared_size()))
        self.shared.catch_up = _CatchUp(self._guarded(catch_up))
        self.shared.read, self.shared.write = _Read(self._guarded(read)), _Write(self._guarded(write))
        self._windows = [_Window(ctypes.pointer(self.shared), base) for base in windows]
        assert _hooks().count_instructions(self.uc._uch, ctypes.byref(self.shared)) == 0
        for window in self._windows:
            assert _hooks().map_window(self.uc._uch, ctypes.byref(window), windows[window.base]) == 0
        self._at_reset = self.uc.context_save()
        self._interrupted = []
        self._failure = None

    def _guarded(self, callback):
        """An exception cannot pass through C, so it stops the run and is raised after it."""

        def guarded(*arguments):
            try:
                return callback(*arguments)
            except BaseException as failure:
                self._failure, self.shared.must_stop = failure, True
                return 0

        return guarded

    @property
    def pc(self):
        return self.uc.reg_read(arm.UC_ARM_REG_PC)

    @property
    def is_masked(self):
        return bool(self.uc.reg_read(arm.UC_ARM_REG_PRIMASK))

    def word(self, address):
        return int.from_bytes(self.uc.mem_read(address, 4), "little")

    def reset(self):
        self.uc.context_restore(self._at_reset)
        self._interrupted.clear()
        self.uc.reg_write(arm.UC_ARM_REG_SP, self.word(FLASH))
        self.uc.reg_write(arm.UC_ARM_REG_PC, self.word(FLASH + 4))

    def enter(self, handler):
        """Stacks a frame and jumps to an exception's handler."""
        self._interrupted.append(self.uc.context_save())
        stack = (self.uc.reg_read(arm.UC_ARM_REG_SP) - _FRAME_WITH_FPU) & ~7
        self.uc.mem_write(stack, struct.pack("<8I", *self.uc.reg_read_batch(_STACKED)))
        self.uc.reg_write_batch(
            [
                (arm.UC_ARM_REG_XPSR, 1 << 24),
                (arm.UC_ARM_REG_SP, stack),
                (arm.UC_ARM_REG_LR, SYSTEM | 1),
                (arm.UC_ARM_REG_PC, handler),
            ]
        )

    def run(self):
        """Runs until it has "stopped", has "returned" from a handler, is "asleep" or has "faulted"."""
        self.shared.stopped = self.shared.remembered = 0
        try:
            self.uc.emu_start(self.pc | 1, SYSTEM)
        except unicorn.UcError as error:
            return self._after(error)
        if self._failure:
            failure, self._failure = self._failure, None
            raise failure
        if self.pc == SYSTEM:
            self.uc.context_restore(self._interrupted.pop())
            return "returned"
        return "stopped" if self.shared.stopped else "asleep"

    def _after(self, error):
        if error.errno == unicorn.UC_ERR_FETCH_PROT and 0 <= self.pc - SRAM < MEMORIES[SRAM]:
            # Unicorn is slow to write to executable memory, so a page becomes that only on need.
            # The next goes with it, since an instruction may reach into that.
            self.uc.mem_protect(self.pc & ~0x3FF, 0x800, unicorn.UC_PROT_ALL)
            return "stopped"
        if error.errno == unicorn.UC_ERR_INSN_INVALID and self.uc.mem_read(self.pc - 2, 2) == _YIELD:
            return "stopped"
        return "faulted"
