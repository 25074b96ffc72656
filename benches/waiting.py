"""Times how long the command leaves its user without a word: until it refuses a job that is past
a limit, and between two signs of progress on a terminal in a long one.

usage: waiting.py BEAMWRIGHT
"""

import fcntl
import os
import pty
import select
import shutil
import struct
import subprocess
import sys
import tempfile
import termios
import time
from pathlib import Path

REFUSAL_TARGET, SILENCE_TARGET = 0.5, 3.0
# A long job is interrupted after this many seconds.
WATCHED = 6.0
WIRE = "element = { kind = 'wire', length = '0.47 lambda', radius = '0.001 lambda' }"
ARRAYS = {
    "64": (64, "0.5 lambda", ""),
    "300": (300, "0.5 lambda", "element = { kind = 'cosine' }"),
    "1000": (1000, "0.5 lambda", ""),
    "100000": (100_000, "0.5 lambda", ""),
    "sparse": (32, "15 m", ""),
    "wires-30": (30, "0.5 lambda", WIRE),
    "wires-100": (100, "0.5 lambda", WIRE),
}
APERTURE = "aperture --frequency 10GHz --diameter 200lambda"
DISH = "reflector --frequency 10GHz --diameter 400lambda --focal-length 300lambda --edge-taper 11"
HORN = "horn --frequency 10GHz --a 50lambda --b 50lambda --lh 500lambda --le 500lambda"
CURRENTS = "waves examples/dipoles.csv --currents --frequency 300GHz"
REFUSED = [
    "steer 100000.toml",
    "steer wires-100.toml",
    "pattern sparse.toml",
    "pattern 300.toml --grid 7000x7000 --out o.ffd",
    "pattern 300.toml --measured missing.csv",
    "pattern 1000.toml --band 9GHz,11GHz",
    "pattern 1000.toml --plot wiring --out o.png",
    "sweep 1000.toml --theta 0:60:0.1 --phi 0:350:10",
    "sweep 300.toml --az -60:60 --el -60:60 --crossover 1",
    "verify 1000.toml",
    "device load 1000.toml",
    "calibrate --simulate 1000.toml",
    "synth 1000.toml --sector -20,20",
    "synth 64.toml --pencil 3",
    "tolerance 1000.toml --phase-rms 5 --correlation 0.1",
    "tolerance --shape disc --sweep-variance 0:20:0.01 --sweep-correlation 0.01:10:0.01",
    f"{HORN} --grid 7000x7000 --out o.ffd",
    f"{APERTURE} --plane 1m --samples 5000x5000 --out o.csv",
    f"{APERTURE} --section 1lambda,200lambda --at 120,0 --out o.csv",
    "pulse --diameter 10m --at-point 1m,0m,1m --taper cosine --band 1GHz,100GHz,1000000",
    f"{DISH} --offset 250lambda --plane 10m --samples 1000x1000 --out o.csv",
    f"{CURRENTS} --plane 1m --samples 2000x2000 --out o.csv",
    "convert examples/patch.ffd o.ffe --grid 7000x7000",
    "convert examples/patch.ffd nowhere/o.ffe --grid 4000x4000",
]
LONG = [
    "steer wires-30.toml",
    "steer 1000.toml --json",
    "pattern 1000.toml --out o.html",
    "pattern 300.toml --grid 4000x4000 --out o.sph",
    "sweep 64.toml --theta 0:60:1 --phi 0:350:10",
    "verify examples/panel.toml --beams 20000",
    "device table --array examples/panel.toml --from -60 --to 60 --step 1",
    "calibrate --simulate examples/panel.toml",
    "synth examples/taylor.toml --sector -20,20 --phase-only",
    "tolerance --shape disc --variance 1 --correlation 0.1 --trials 1000000",
    f"{HORN} --grid 4000x4000 --out o.sph",
    f"{APERTURE} --sphere 101lambda --samples 2000x4000 --out o.csv",
    "pulse --diameter 1m --at-point 0.1m,0m,1m --taper cosine --band 1GHz,100GHz,10000 --out o.csv",
    f"{DISH} --grid 2000x2000 --out o.sph",
    f"{CURRENTS} --plane 1m --samples 200x200 --out o.csv",
    "convert examples/patch.ffd o.ffe --grid 4000x4000",
]


def refusal(command: list[str]) -> float:
    """The seconds until `command` is refused."""
    start = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode != 2:
        sys.exit(f"error: {' '.join(command[1:])} was not refused: {done.stderr}")
    return time.perf_counter() - start


def silence(command: list[str]) -> float:
    """The most seconds for which `command` writes nothing to its terminal."""
    screen, terminal = pty.openpty()
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, 100, 0, 0))
    environment = {**os.environ, "TERM": "xterm"}
    job = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=terminal, env=environment)
    start = last = time.perf_counter()
    longest = 0.0
    while job.poll() is None and time.perf_counter() - start < WATCHED:
        longest = max(longest, time.perf_counter() - last)
        if select.select([screen], [], [], 0.02)[0] and b"s" in os.read(screen, 1 << 16):
            # Every sign of progress ends in the time so far, such as `2s`.
            last = time.perf_counter()
    if job.poll():
        sys.exit(f"error: {' '.join(command[1:])} failed")
    job.terminate()
    job.wait()
    os.close(screen)
    os.close(terminal)
    return longest


def main() -> None:
    """Prints both tables."""
    tool = str(Path(sys.argv[1]).resolve())
    with tempfile.TemporaryDirectory() as desk:
        shutil.copytree(Path(__file__).resolve().parents[1] / "examples", Path(desk, "examples"))
        os.chdir(desk)
        for name, (side, pitch, rest) in ARRAYS.items():
            geometry = f"geometry = {{ kind = 'rectangular', nx = {side}, ny = {side}, dx = '{pitch}' }}"
            Path(f"{name}.toml").write_text(f"frequency = '10 GHz'\n{geometry}\n{rest}\n")
        for title, measure, jobs, target in [
            ("Until a refusal", refusal, REFUSED, REFUSAL_TARGET),
            ("The longest silence", silence, LONG, SILENCE_TARGET),
        ]:
            print(f"\n{title}; the target is {target} s.")
            for job in jobs:
                seconds = measure([tool, *job.split()])
                print(f"{seconds:6.2f} s  {job}{'  MISSED' if seconds > target else ''}", flush=True)


if __name__ == "__main__":
    main()
