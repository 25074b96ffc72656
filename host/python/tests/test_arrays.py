"""Arrays and their beams, against plain NumPy."""

from pathlib import Path

import beamwright as bw
import numpy as np
import pytest

EXAMPLES = Path(__file__).resolve().parents[3] / "examples"
FREQUENCY = 299_792_458.0  # A wavelength is one metre.


def line(count, pitch=0.5):
    return np.outer(pitch * (np.arange(count) - (count - 1) / 2), [1, 0, 0])


def unit(theta, phi):
    theta, phi = np.broadcast_arrays(np.radians(theta), np.radians(phi))
    return np.stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)], -1)


def test_the_field_is_the_plain_sum_and_broadcasts():
    positions = np.random.default_rng(1).uniform(-2, 2, (12, 3))
    array = bw.Array(positions, FREQUENCY, element={"kind": "cosine", "exponent": 2})
    beam = array.steer(theta=25, phi=140, ideal=True)
    np.testing.assert_allclose(beam.weights, np.exp(-2j * np.pi * positions @ unit(25, 140)))

    theta, phi = np.linspace(0, 80, 5)[:, None], np.array([10.0, 200.0, 300.0])
    expected = np.exp(2j * np.pi * unit(theta, phi) @ positions.T) @ beam.weights
    expected *= np.cos(np.radians(theta)) ** 2
    np.testing.assert_allclose(beam.field(theta, phi), expected, atol=1e-8)
    np.testing.assert_allclose(array.responses(theta, phi) @ beam.weights, expected, atol=1e-12)
    assert np.ndim(beam.field(25, 140)) == 0


def test_a_chebyshev_line_has_its_side_lobes_and_its_null():
    array = bw.Array(line(16), FREQUENCY, taper={"kind": "chebyshev", "sidelobe_db": 28})
    figures = array.steer(theta=-20, ideal=True).figures()
    assert figures.sidelobe_db == pytest.approx(-28, abs=1e-3)
    assert (figures.peak_theta_deg, figures.peak_phi_deg) == pytest.approx((20, 180))
    null = array.steer(theta=-20, nulls=[(35, 0)]).figures().nulls[0]
    assert null.ideal_db < -200 < null.quantised_db < -40


def test_codes_and_wiring_come_from_the_file():
    beam = bw.Array.load(EXAMPLES / "cn0566.toml").steer(theta=23)
    assert beam.phase_codes.shape == beam.gain_codes.shape == (8,)
    assert sorted(zip(beam.chips, beam.channels, strict=True)) == [
        (c, n) for c in (0, 1) for n in (1, 2, 3, 4)
    ]
    angles, levels = beam.cut()
    assert angles[np.argmax(levels)] == pytest.approx(23, abs=1.5)


def test_generic_chips_round_the_phase():
    beam = bw.Array(line(4), FREQUENCY, hardware={"phase_bits": 6}).steer(theta=30)
    assert list(np.diff(beam.phase_codes) % 64) == [48, 48, 48]
    assert beam.chips is None and beam.delays is None


def test_phases_squint_at_another_frequency_and_steering_there_does_not():
    array = bw.Array(line(16), FREQUENCY)
    stale = array.steer(theta=30, ideal=True, observe=0.9 * FREQUENCY).figures()
    assert np.sin(np.radians(stale.peak_theta_deg)) == pytest.approx(0.5 / 0.9)
    fresh = array.steer(theta=30, ideal=True, frequency=0.9 * FREQUENCY).figures()
    assert fresh.peak_theta_deg == pytest.approx(30)
    edge = array.steer(theta=30).squint(0.9 * FREQUENCY, FREQUENCY).band[0]
    assert edge.phase_squint_deg == pytest.approx(stale.peak_theta_deg - 30, abs=1e-4)


def test_turned_dipoles_make_circular_polarisation():
    array = bw.Array(np.zeros((2, 3)), FREQUENCY, element="dipole", roll=[0, 90], polarisation="left")
    beam = array.steer(ideal=True)
    assert beam.weights[1] / beam.weights[0] == pytest.approx(1j)
    assert beam.at(0).axial_ratio_db == pytest.approx(0, abs=1e-6)
    co, cross = beam.components([0, 0], [0, 90])
    np.testing.assert_allclose(abs(co), np.sqrt(2), rtol=1e-5)
    np.testing.assert_allclose(cross, 0, atol=1e-6)


def test_a_turned_array_points_at_broadside_by_default():
    array = bw.Array(line(4), FREQUENCY, element="cosine", rotate=[90, 0, 0])
    np.testing.assert_allclose(array.normals, [[0, -1, 0]] * 4)
    assert (array.steer().theta, array.steer().phi) == (90, 270)


def test_wires_their_matrix_and_their_embedded_patterns_agree():
    wire = {"kind": "wire", "length": 0.475, "radius": 0.001, "axis": "y"}
    wires = bw.Array(line(3), FREQUENCY, element=wire)
    beam = wires.steer(theta=40, ideal=True)
    figures = beam.figures(power=1)
    active = wires.scattering_matrix @ beam.weights / beam.weights
    np.testing.assert_allclose([port.reflection for port in figures.ports], abs(active))
    assert figures.eirp_dbm == pytest.approx(figures.realised_gain_dbi + 30)

    alone = [wires.steer(weights=row, unsteered=True, ideal=True) for row in np.eye(3)]
    embedded = bw.Array(
        line(3),
        FREQUENCY,
        embedded=[port.far_field(grid=(31, 61)) for port in alone],
        phase_reference="origin",
        coupling=wires.scattering_matrix,
    )
    gain = embedded.steer(theta=40, ideal=True).gain_dbi(40)
    assert gain == pytest.approx(beam.gain_dbi(40), abs=0.01)


def test_a_beam_draws_itself():
    array = bw.Array(line(4), FREQUENCY)
    figure = array.steer(20).plot("cut", others=[array.steer(-20)], dbi=True, title="Two beams")
    assert "Two beams" in figure.svg() and "dBi" in figure.svg()


def test_a_grating_lobe_is_a_warning():
    with pytest.warns(bw.BeamwrightWarning, match="grating lobe"):
        bw.Array(line(8, 0.9), FREQUENCY).steer(theta=40).figures()


@pytest.mark.parametrize(
    ("name", "keywords"),
    [
        ("positions", {"positions": np.zeros((4, 2))}),
        ("positions", {"positions": [[0, np.nan, 0]]}),
        ("positions", {"positions": []}),
        ("frequency", {"frequency": -1}),
        ("weights", {"weights": [1, 1]}),
        ("taper", {"taper": "tailor"}),
        ("element", {"element": {"kind": "cosine", "exponent": np.nan}}),
        ("hardware", {"hardware": {"phase_bits": 40}}),
        ("dead", {"dead": np.arange(4) == 0}),
        ("dead", {"dead": [4]}),
        ("normals", {"normals": np.zeros((4, 3))}),
        ("roll", {"roll": [0, 90]}),
        ("coupling", {"coupling": np.eye(3)}),
        ("coupling", {"coupling": np.ones((4, 4))}),
    ],
)
def test_a_bad_array_names_the_argument(name, keywords):
    with pytest.raises(ValueError, match=f"^{name}: "):
        bw.Array(**({"positions": line(4), "frequency": FREQUENCY} | keywords))


@pytest.mark.parametrize(
    ("name", "value"),
    [("theta", np.nan), ("nulls", [1, 2, 3]), ("focus", -1), ("monopulse", "w"), ("weights", [1])],
)
def test_a_bad_beam_names_the_argument(name, value):
    with pytest.raises(ValueError, match=f"^{name}: "):
        bw.Array(line(4), FREQUENCY).steer(**{name: value})
