"""Times the Python package on one thread, beside FINUFFT and phased-array-modeling.

Every time is what a caller waits for, from bare NumPy arrays to the result.
"""

# ruff: noqa: E402

import os

# The thread pools read these when they are imported.
for pool in ("RAYON", "OMP", "OPENBLAS"):
    os.environ[f"{pool}_NUM_THREADS"] = "1"

import time
from collections.abc import Callable

import beamwright as bw
import numpy as np
import phased_array as pa
from finufft_times import Job, best_run, fastest, settings

ERROR = 1e-6
# At this frequency, metres are wavelengths.
FREQUENCY = 299_792_458.0
SMALL, LARGE = (181, 361), (721, 1441)
# The settings of FINUFFT that are raced again on the large grid.
FINALISTS = 4


def best_seconds(job: Callable[[], object], runs: int = 3) -> float:
    """The shortest time of at least that many runs and half a second."""
    times: list[float] = []
    while len(times) < runs or sum(times) < 0.5:
        start = time.perf_counter()
        job()
        times.append(time.perf_counter() - start)
    return min(times)


def heading(title: str, *columns: str) -> None:
    print(f"\n### {title}\n\n| {' | '.join(columns)} |\n|{'---|' * len(columns)}")


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def milliseconds(seconds: float) -> str:
    return f"{1e3 * seconds:.{2 if seconds < 0.1 else 0}f} ms"


def verdict(target: str, is_met: bool) -> str:
    return target if is_met else f"{target} (missed)"


def lattice(side: int) -> np.ndarray:
    y, x = (np.mgrid[:side, :side].reshape(2, -1) - (side - 1) / 2) / 2
    return np.column_stack([x, y, np.zeros_like(x)])


def scattered(count: int) -> np.ndarray:
    """In a square as densely filled as a half-wave lattice."""
    return np.random.default_rng(2).uniform(-0.25, 0.25, (count, 3)) * count**0.5 * [1, 1, 0]


def hemisphere(rows: int, columns: int) -> tuple[np.ndarray, np.ndarray]:
    thetas, phis = np.linspace(0, np.pi / 2, rows), np.linspace(0, 2 * np.pi, columns)
    theta, phi = np.meshgrid(thetas, phis, indexing="ij")
    return theta, phi


def unit_vectors(theta: np.ndarray, phi: np.ndarray) -> np.ndarray:
    parts = [np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)]
    return np.stack(parts, axis=-1).reshape(-1, 3)


def make_job(positions: np.ndarray, pitch: float | None, directions: np.ndarray) -> Job:
    weights = np.random.default_rng(1).uniform(-1, 1, (len(positions), 2)) @ [1, 1j]
    probes = np.arange(0, len(directions), len(directions) // 1000)
    exact = np.exp(2j * np.pi * directions[probes] @ positions.T) @ weights
    return Job(*positions.T[:2], weights, *directions.T[:2], probes, exact, pitch)


def compare_list(name: str, positions: np.ndarray, pitch: float | None) -> None:
    finalists: list[str] = []
    for shape in (SMALL, LARGE):
        directions = unit_vectors(*hemisphere(*shape))
        job = make_job(positions, pitch, directions)
        rivals = [r for r in settings(job, ERROR) if not finalists or r[0] in finalists]
        if not finalists:
            rivals.sort(key=lambda rival: best_run(rival[1], 0.02, nthreads=1, **rival[2]))
            finalists = [rival[0] for rival in rivals[:FINALISTS]]
        theirs = fastest(rivals[: 2 * FINALISTS], ERROR, 1)

        def ours(job: Job = job, directions: np.ndarray = directions) -> np.ndarray:
            return bw.array_factor(positions, job.weights, directions, ERROR, threads=1)

        seconds = best_seconds(ours)
        error = abs(ours()[job.probes] - job.exact).max() / abs(job.weights).sum()
        ratio = theirs["seconds"] / seconds
        row(
            name,
            len(directions),
            f"{milliseconds(seconds)} ({error:.0e})",
            f"{milliseconds(theirs['seconds'])} ({theirs['error']:.0e})",
            f"{ratio:.1f}",
            verdict("2", ratio >= 2 and error <= ERROR),
            theirs["setting"],
        )


def rival_figures(positions: np.ndarray) -> tuple[float, float]:
    """Directivity and beamwidth from a 181 x 361 grid. The package has no side-lobe search."""
    x, y, k = positions[:, 0], positions[:, 1], 2 * np.pi
    weights = pa.steering_vector(k, x, y, 30, 0)
    theta, phi = hemisphere(*SMALL)
    field = pa.total_pattern(theta, phi, x, y, weights, k, pa.element_pattern, cos_exp_theta=2)
    level_db = 20 * np.log10(abs(field[:, 0]) / abs(field).max() + 1e-15)
    width = pa.compute_half_power_beamwidth(np.degrees(theta[:, 0]), level_db)
    return 10 * np.log10(pa.compute_directivity(theta, phi, field)), width


def compare_figures() -> None:
    positions = lattice(32)
    array = bw.Array(positions, FREQUENCY, element="cosine")
    figures = array.steer(theta=30).figures()
    seconds = best_seconds(lambda: array.steer(theta=30).figures())
    job = make_job(positions, 0.5, unit_vectors(*hemisphere(400, 500)))
    limit = fastest(list(settings(job, ERROR)), ERROR, 1)["seconds"]
    start = time.perf_counter()
    directivity, width = rival_figures(positions)
    rival = time.perf_counter() - start

    found = f"{figures.directivity_dbi:.3f} dBi", f"{figures.hpbw_deg:.3f}°"
    target = verdict("FINUFFT's time", seconds <= limit)
    row("Beamwright: codes and all figures", milliseconds(seconds), *found, target)
    row("FINUFFT: the array factor alone, 200,000 directions", milliseconds(limit), "", "", "")
    found = f"{directivity:.3f} dBi", f"{width:.3f}°"
    row("phased-array-modeling: directivity and one width", milliseconds(rival), *found, "")


def main() -> None:
    heading(
        "`array_factor` on a plain list, within 1e-6",
        *("Array", "Directions", "Beamwright (error)", "FINUFFT (error)", "Ratio", "Target"),
        "FINUFFT's fastest setting",
    )
    compare_list("32 x 32 lattice", lattice(32), 0.5)
    compare_list("1024 random in 16λ", scattered(1024), None)
    compare_list("4096 random in 32λ", scattered(4096), None)
    heading(
        "A 32 x 32 panel of cosine elements, steered to 30°",
        *("Job", "Time", "Directivity", "Beamwidth", "Target"),
    )
    compare_figures()


if __name__ == "__main__":
    main()
