"""`array_factor` against NumPy's direct sum."""

import multiprocessing

import beamwright as bw
import numpy as np
import pytest

ORIGIN, UP = [[0, 0, 0]], [[0, 0, 1]]


def unit_vectors(random, count):
    vectors = random.normal(size=(count, 3))
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def direct(positions, weights, directions):
    return np.exp(2j * np.pi * directions @ positions.T) @ weights


@pytest.mark.parametrize("tolerance", [1e-3, 1e-6, 1e-12])
@pytest.mark.parametrize("layout", ["lattice", "plane", "volume"])
def test_the_error_is_within_the_tolerance(layout, tolerance):
    random = np.random.default_rng(1)
    positions = {
        "lattice": np.mgrid[:16, :12, :1].reshape(3, -1).T * [0.5, 0.7, 0] + [1, -2, 3],
        "plane": random.uniform(-4, 4, (192, 3)) * [1, 1, 0],
        "volume": random.uniform(-1, 1, (192, 3)),
    }[layout]
    weights = random.normal(size=192) + 1j * random.normal(size=192)
    directions = unit_vectors(random, 6000)
    field = bw.array_factor(positions, weights, directions, tolerance=tolerance)
    error = abs(field - direct(positions, weights, directions)).max()
    assert error <= tolerance * abs(weights).sum()


def test_an_element_towards_the_observer_leads():
    assert bw.array_factor([[0, 0.25, 0]], [2], [0, 1, 0]) == pytest.approx(2j)


def test_any_layout_in_memory_and_any_threads_give_the_same_field():
    random = np.random.default_rng(2)
    positions, weights = random.uniform(-2, 2, (9, 3)), random.normal(size=9)
    directions = unit_vectors(random, 3000)
    field = bw.array_factor(positions, weights, directions)
    strided = np.asfortranarray(directions)[::-1]
    assert (bw.array_factor(positions, weights, strided, threads=3)[::-1] == field).all()
    grid = bw.array_factor(positions, weights, directions.reshape(50, 60, 3), threads=None)
    assert grid.shape == (50, 60) and (grid.ravel() == field).all()
    single = bw.array_factor(positions, weights, directions.astype(np.float32))
    assert single == pytest.approx(field, abs=1e-4)
    assert bw.array_factor(positions, weights, np.empty((0, 3))).shape == (0,)


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("positions", ([[0, 0]], [1], UP)),
        ("positions", ([[np.nan, 0, 0]], [1], UP)),
        ("positions", (np.empty((0, 3)), [], UP)),
        ("weights", (ORIGIN, [1, 1], UP)),
        ("weights", (ORIGIN, [np.inf], UP)),
        ("directions", (ORIGIN, [1], [[30, 0]])),
        ("directions", (ORIGIN, [1], [[0, np.nan, 1]])),
        ("directions", (ORIGIN, [1], [[0, 0, 2]])),
        ("tolerance", (ORIGIN, [1], UP, 0)),
        ("threads", (ORIGIN, [1], UP, 1e-6, -1)),
    ],
)
def test_bad_arguments_are_named(name, arguments):
    with pytest.raises(ValueError, match=f"^{name}"):
        bw.array_factor(*arguments)


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_forked_process_starts_its_own_threads():
    bw.array_factor(ORIGIN, [1], UP)
    child = multiprocessing.get_context("fork").Process(
        target=bw.array_factor, args=(ORIGIN, [1], UP), daemon=True
    )
    child.start()
    child.join(20)
    assert child.exitcode == 0
