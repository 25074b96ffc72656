"""Sweeps and codebooks, against single beams and plain NumPy."""

from pathlib import Path

import beamwright as bw
import numpy as np
import pytest

EXAMPLES = Path(__file__).resolve().parents[3] / "examples"
FREQUENCY = 299_792_458.0


def panel():
    positions = np.mgrid[:6, :4, :1].reshape(3, -1).T * 0.5
    return bw.Array(positions, FREQUENCY, element="cosine")


def test_chosen_beams_keep_their_crossover_on_a_fine_grid_of_the_sector():
    array = panel()
    result = bw.sweep(array, az=(-30, 10), el=(0, 25), crossover=2, ideal=True)
    az, el = np.radians(np.meshgrid(np.linspace(-30, 10, 201), np.linspace(0, 25, 201)))
    at = np.stack([np.cos(el) * np.sin(az), np.sin(el), np.cos(el) * np.cos(az)], axis=-1)
    gains, tops = [], []
    for beam in result.beams:
        steered = array.steer(beam.theta_deg, beam.phi_deg, ideal=True)
        field = np.exp(2j * np.pi * at @ array.positions.T) @ steered.weights * at[..., 2]
        aimed = abs(steered.field(beam.theta_deg, beam.phi_deg))
        gains.append(beam.gain_dbi + 20 * np.log10(abs(field) / aimed))
        tops.append(beam.directivity_dbi)
    best = np.max(gains, axis=0)
    loss = np.array(tops)[np.argmax(gains, axis=0)] - best
    assert result.passed and 1.3 < loss.max() <= result.coverage.crossover_db + 1e-3 <= 2.001
    assert result.coverage.crossover_db == pytest.approx(loss.max(), abs=0.05)
    assert result.coverage.least_gain_dbi == pytest.approx(best.min(), abs=0.05)
    assert result.coverage.median_gain_dbi == pytest.approx(np.median(best), abs=0.05)
    rows, columns, gain = result.coverage_map()
    assert (rows[-1], columns[0]) == (25, -30) and gain[-1, 0] == pytest.approx(best[-1, 0], abs=1e-3)


def test_the_codebook_holds_the_codes_of_each_beam_at_each_frequency(tmp_path):
    array = bw.Array.load(EXAMPLES / "cn0566.toml")
    result = bw.sweep(array, [-20, 35], frequency=[10.4e9, 10.6e9], sidelobe_limit=40)
    book = result.codebook()
    assert len(result) == len(book) == 4 and book.register_bytes.shape == (4, 8, 3)
    for row, beam in enumerate(result.beams):
        steered = array.steer(beam.theta_deg, frequency=beam.frequency_hz)
        assert (book.phase_codes[row] == steered.phase_codes).all()
        assert (book.gain_codes[row] == steered.gain_codes).all()
        assert (book.channels == steered.channels).all()
    assert not result.passed and "side lobe" in result.failures[0]
    assert result.worst.sidelobe_db == max(beam.sidelobe_db for beam in result.beams)
    assert result.worst_at.hpbw_deg.theta_deg == 35
    book.save(tmp_path / "book.json")
    assert [b.theta_deg for b in bw.sweep(array, beams=tmp_path / "book.json").beams] == [-20, 35]
    assert "Coverage" in result.plot().svg()


@pytest.mark.parametrize(
    ("name", "keywords"),
    [
        ("theta", {}),
        ("theta", {"theta": [0, np.nan]}),
        ("theta", {"theta": []}),
        ("el", {"el": 95}),
        ("phi", {"phi": [[0, 1], [2, 3]]}),
        ("beams", {"beams": [[1, 2, 3]]}),
        ("crossover", {"az": (0, 30), "crossover": 0}),
        ("frequency", {"theta": 0, "frequency": -1}),
        ("vswr_limit", {"theta": 0, "vswr_limit": 2}),
        ("gain_limit", {"theta": 0, "gain_limit": np.nan}),
    ],
)
def test_bad_arguments_are_named(name, keywords):
    with pytest.raises(ValueError, match=f"^{name}"):
        bw.sweep(panel(), **keywords)
