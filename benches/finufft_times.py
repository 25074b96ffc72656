"""Times FINUFFT on one job of the engine's benchmark, in its fastest setting that meets the error.

Usage: finufft_times.py FOLDER ERROR THREADS...

FOLDER holds native float64 files: `elements` (x and y in wavelengths, then the weight's real and
imaginary part), `directions` (u, v), `probes` (a direction's index, then the exact field), and
for a square lattice `pitch`. Prints a JSON list with one result for each rising number of threads.

The clock covers planning, setting the points and the transform. Direction cosines and changes of
type are worked out beforehand and cost FINUFFT nothing.
"""

import itertools
import json
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import finufft
import numpy as np

# Takes FINUFFT's options, and gives the time and the error.
Runner = Callable[..., tuple[float, float]]
Setting = tuple[str, Runner, dict[str, Any]]


@dataclass
class Job:
    """Elements in a plane, direction cosines, and the exact field in the directions `probes`."""

    x: np.ndarray
    y: np.ndarray
    weights: np.ndarray
    u: np.ndarray
    v: np.ndarray
    probes: np.ndarray
    exact: np.ndarray
    pitch: float | None

    @classmethod
    def read(cls, folder: Path) -> "Job":
        x, y, re, im = np.fromfile(folder / "elements").reshape(-1, 4).T
        u, v = np.fromfile(folder / "directions").reshape(-1, 2).T
        index, exact_re, exact_im = np.fromfile(folder / "probes").reshape(-1, 3).T
        pitch = np.fromfile(folder / "pitch")[0] if (folder / "pitch").exists() else None
        return cls(x, y, re + 1j * im, u, v, index.astype(int), exact_re + 1j * exact_im, pitch)

    def runner(self, kind: int, real: type, chosen: np.ndarray | slice) -> Runner:
        """A function from FINUFFT's options to its time and error on the `chosen` directions."""
        dtype = np.result_type(real, np.complex64)
        u, v = 2 * np.pi * self.u[chosen], 2 * np.pi * self.v[chosen]
        weights, phase = self.weights.astype(dtype), 1
        if kind == 2:
            side = round(len(weights) ** 0.5)
            weights, modes = weights.reshape(side, side), (side, side)
            points = dict(x=v * self.pitch, y=u * self.pitch)
            # Type 2 measures phase from one element. Moving that to the origin is not timed.
            zero = side // 2 * (side + 1)
            along = self.x[zero] * self.u[self.probes] + self.y[zero] * self.v[self.probes]
            phase = np.exp(2j * np.pi * along)
        else:
            modes, points = 2, dict(x=self.x, y=self.y, s=u, t=v)
        points = {name: np.ascontiguousarray(values, real) for name, values in points.items()}

        def run(**options: object) -> tuple[float, float]:
            start = time.perf_counter()
            plan = finufft.Plan(kind, modes, isign=1, dtype=dtype, showwarn=0, **options)
            plan.setpts(**points)
            field = plan.execute(weights)
            seconds = time.perf_counter() - start
            probed = field if chosen is self.probes else field[self.probes]
            return seconds, np.abs(probed * phase - self.exact).max() / np.abs(self.weights).sum()

        return run


def loosest(run: Runner, error: float, **options: object) -> float | None:
    """The largest `eps` whose result is within `error`, or None."""
    for eps in error * 10.0 ** np.arange(3, -3.1, -0.5):
        try:
            if run(eps=eps, nthreads=1, **options)[1] <= error:
                return eps
        except RuntimeError:  # This setting cannot reach so small an eps.
            break
    return None


def settings(job: Job, error: float) -> Iterator[Setting]:
    """Each way to meet `error`, as a name, a runner and its options."""
    kinds = [2, 3] if job.pitch else [3]
    for kind, real in itertools.product(kinds, [np.float32, np.float64]):
        trial, run = job.runner(kind, real, job.probes), job.runner(kind, real, slice(None))
        for upsampfac in [1.25, 1.5, 2.0, 3.0]:
            eps = loosest(trial, error, upsampfac=upsampfac)
            for sort in [0, 1] if eps else []:
                name = f"type {kind}, {real.__name__}, upsampfac {upsampfac}, eps {eps:.0e}"
                options = dict(eps=eps, upsampfac=upsampfac, spread_sort=sort)
                yield name + (", sorted" if sort else ""), run, options


def best_run(run: Runner, seconds: float, **options: object) -> tuple[float, float]:
    """The shortest time, with its error, of as many runs as start within `seconds`."""
    start, best = time.perf_counter(), run(**options)
    while time.perf_counter() - start < seconds:
        best = min(best, run(**options))
    return best


def fastest(candidates: list[Setting], error: float, threads: int) -> dict[str, Any]:
    """Races the candidates, dropping the slower half after each round."""
    best = {}
    while True:
        allowance = 0.5 if len(candidates) == 1 else 0.02
        for name, run, options in candidates:
            seconds, achieved = best_run(run, allowance, nthreads=threads, **options)
            if achieved <= error:
                best[name] = min(best.get(name, (np.inf,)), (seconds, achieved))
        if len(candidates) == 1:
            break
        candidates = sorted((c for c in candidates if c[0] in best), key=lambda c: best[c[0]])
        candidates = candidates[: (len(candidates) + 1) // 2]
    name = min(best, key=best.get)
    seconds, achieved = best[name]
    return dict(setting=f"{name}, nthreads {threads}", seconds=seconds, error=achieved)


def main(folder: str, error: str, *threads: str) -> None:
    candidates = list(settings(Job.read(Path(folder)), float(error)))
    results = []
    for count in threads:
        # FINUFFT may leave threads idle where that is faster.
        result = fastest(candidates, float(error), int(count))
        results.append(min(results + [result], key=lambda result: result["seconds"]))
    print(json.dumps([dict(result, version=finufft.__version__) for result in results]))


if __name__ == "__main__":
    main(*sys.argv[1:])
