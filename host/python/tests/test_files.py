"""Pattern files and calibration."""

from pathlib import Path

import beamwright as bw
import numpy as np
import pytest

EXAMPLES = Path(__file__).parents[3] / "examples"


def dipole(**keywords):
    theta, phi = np.arange(0, 181, 5), np.arange(0, 361, 30)
    e_theta = np.outer(np.sin(np.radians(theta)), np.ones(phi.size)) * np.exp(0.3j)
    return bw.FarField(theta, phi, e_theta, np.zeros_like(e_theta), **keywords)


def test_a_short_dipole_has_its_textbook_figures():
    figures = dipole().figures()
    assert figures.directivity_dbi == pytest.approx(1.7609, abs=1e-3)
    assert figures.hpbw_deg == pytest.approx(90, abs=1e-3)
    assert figures.polarisation == "linear"


def test_a_written_field_is_read_back_and_interpolated(tmp_path):
    dipole(frequency=3e9).write(tmp_path / "a.ffe")
    field = bw.FarField.read(tmp_path / "a.ffe")
    assert (field.frequency, field.e_theta.shape, field.phi[-1]) == (3e9, (37, 12), 330)
    e_theta, e_phi = field.field([[31.0], [122.0]], [7.0, 200.0, 300.0])
    expected = np.sin(np.radians([[31.0], [122.0]])) * np.exp(0.3j) * np.ones(3)
    np.testing.assert_allclose(e_theta, expected, atol=1e-8)
    assert not e_phi.any()
    assert field.plot().svg().startswith("<svg")


def test_a_file_warns_of_its_other_sets_and_of_losses(tmp_path):
    file = bw.PatternFile(EXAMPLES / "patch.ffd")
    assert file.frequencies == [10e9, 10.5e9]
    with pytest.warns(bw.BeamwrightWarning, match="first set"):
        assert file.inspect(at=[(0, 0)]).at[0].level_db == pytest.approx(0, abs=1e-3)
    with pytest.warns(bw.BeamwrightWarning, match="phase and polarisation are lost"):
        conversion = file.convert(tmp_path / "a.msi", frequency=10.5e9)
    assert conversion.set == 2
    assert file.far_field(set=2).frequency == 10.5e9


def test_bad_arguments_are_named():
    with pytest.raises(ValueError, match="e_phi: its shape must be"):
        bw.FarField([0, 90], [0], [[1], [1]], [1, 1])
    with pytest.raises(ValueError, match="theta"):
        dipole().field(np.nan, 0)
    with pytest.raises(ValueError, match="components"):
        dipole().write("a.cut", components="odd")
    with pytest.raises(ValueError, match="probe"):
        bw.calibrate([1, 1j], probe=(0, 0, 1))


def test_a_calibration_undoes_the_responses(tmp_path):
    responses = np.array([[1, 1.2j, -1.1], [1j, -1.3, 0.3 - 1j]])
    calibration = bw.calibrate(responses, frequencies=[9e9, 10e9])
    corrected = responses * calibration.factors
    np.testing.assert_allclose(corrected, responses[:, :1] * np.ones(3), atol=1e-12)
    assert calibration.report.corrections[1].phase_deg == pytest.approx(-90)
    calibration.write(tmp_path / "c.csv")
    assert (tmp_path / "c.csv").read_text().startswith("# Corrections")


def test_powers_and_responses_give_one_calibration():
    measured = bw.calibrate(EXAMPLES / "measured.csv", band=(10.25e9, 10.25e9))
    powers = bw.calibrate(powers=EXAMPLES / "powers.csv")
    np.testing.assert_allclose(powers.factors, measured.factors, atol=5e-3)


def test_the_simulated_array_gives_up_its_hidden_errors():
    report = bw.simulate_calibration(bw.Array.load(EXAMPLES / "cn0566.toml"), seed=7).report
    assert report.passed
    assert report.before_db < -3 < -0.1 < report.after_db


def test_a_shifted_cut_shows_as_a_pointing_error():
    beam = bw.Array.load(EXAMPLES / "cn0566.toml").steer(theta=20, ideal=True)
    theta = np.arange(-80.0, 81.0)
    levels = 20 * np.log10(np.abs(beam.field(theta - 1.5, 0))) - 40
    comparison = bw.compare(beam, levels, theta=theta)
    assert comparison.report.pointing_error_deg == pytest.approx(1.5, abs=0.02)
    assert "Measured" in comparison.plot().svg()
    with pytest.warns(bw.BeamwrightWarning, match="mirrored"):
        assert bw.compare(beam, levels[::-1], theta=theta).report.is_mirrored
