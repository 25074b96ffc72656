"""Solves the convex jobs of the synthesis benchmark and tests with CVXPY, as a user would.

Usage: cvxpy_masks.py JOB. Prints the level reached, checked on a finer grid, and the seconds taken.
Each job minimises t subject to F(beam) = 1 and |F| <= t * bound, over complex weights.
"""

import json
import sys
import time

import cvxpy as cp
import numpy as np

# Directions, and the bound in each.
Grid = tuple[np.ndarray, np.ndarray]
# Places in wavelengths, the beam, the grid to optimise, the one to check, and the most |w|.
Job = tuple[np.ndarray, np.ndarray, Grid, Grid, float | None]


def line(
    count: int,
    beam: float,
    half_width: float,
    dead: tuple[int, ...] = (),
    deep: tuple[float, float] | None = None,
    density: int = 8,
) -> Job:
    """A half-wave line. `deep` is a sector, in degrees, whose bound is 20 dB lower."""
    places = np.delete(0.5 * np.arange(count), list(dead))[:, None]

    def grid(density: int) -> Grid:
        edges = [beam - half_width, beam + half_width, *(deep or ())]
        even = np.degrees(np.arcsin(np.linspace(-1, 1, density * count + 1)))
        theta = np.append(even[np.abs(even - beam) >= half_width], edges)
        is_deep = (theta >= deep[0]) & (theta <= deep[1]) if deep else np.zeros(theta.size, bool)
        return np.sin(np.radians(theta))[:, None], np.where(is_deep, 0.1, 1.0)

    return places, np.sin(np.radians([beam])), grid(density), grid(128), None


def panel(side: int, half_width: float, loss_db: float, dead: tuple[int, ...] = (), density: int = 4) -> Job:
    """A half-wave square at broadside, which may lose `loss_db` against uniform weights."""
    places = np.array([(0.5 * x, 0.5 * y) for y in range(side) for x in range(side)])
    places = np.delete(places, list(dead), axis=0)

    def grid(density: int) -> Grid:
        rings = []
        inner = np.sin(np.radians(half_width))
        for radius in np.linspace(inner, 1, int((1 - inner) * density * side / 2) + 2):
            phi = np.linspace(0, 2 * np.pi, int(np.pi * radius * density * side) + 1, endpoint=False)
            rings.append(radius * np.column_stack([np.cos(phi), np.sin(phi)]))
        directions = np.vstack(rings)
        return directions, np.ones(len(directions))

    most = np.sqrt(10 ** (loss_db / 10) / len(places))
    return places, np.zeros(2), grid(density), grid(24), most


JOBS = {
    "dead-32": lambda: line(32, 0, 5, dead=(7, 20), density=32),
    "steered-32": lambda: line(32, 25, 6, dead=(3, 16), density=32),
    "panel-6": lambda: panel(6, 28, 3, dead=(8,), density=14),
    "line-64": lambda: line(64, 0, 3, deep=(20, 30)),
    "panel-16": lambda: panel(16, 12, 3, density=3),
}


def main() -> None:
    places, beam, (directions, bounds), (fine, fine_bounds), most = JOBS[sys.argv[1]]()
    places = places - places.mean(axis=0)

    def phasors(directions: np.ndarray) -> np.ndarray:
        return np.exp(2j * np.pi * directions @ places.T)

    start = time.process_time()
    weights, level = cp.Variable(len(places), complex=True), cp.Variable()
    constraints = [
        phasors(beam) @ weights == 1,
        cp.abs((phasors(directions) / bounds[:, None]) @ weights) <= level,
    ]
    if most is not None:
        constraints.append(cp.norm(weights) <= most)
    cp.Problem(cp.Minimize(level), constraints).solve(solver=cp.CLARABEL)
    seconds = time.process_time() - start
    worst = np.max(np.abs(phasors(fine) @ weights.value) / fine_bounds)
    levels = {"level_db": 20 * np.log10(worst), "own_level_db": 20 * np.log10(level.value)}
    print(json.dumps({**levels, "seconds": seconds}))


if __name__ == "__main__":
    main()
