"""Synthesis and tolerances from Python."""

import beamwright as bw
import numpy as np
import pytest

FREQUENCY = 299_792_458.0


def line(count):
    positions = np.zeros((count, 3))
    positions[:, 0] = 0.5 * np.arange(count)
    return bw.Array(positions, FREQUENCY)


def levels(weights, theta):
    phases = np.pi * np.outer(np.sin(np.radians(theta)), np.arange(len(weights)))
    return 20 * np.log10(np.abs(np.exp(1j * phases) @ weights))


def test_a_line_source_has_the_reference_figures_and_warns_when_superdirective():
    fit = bw.LineFit(bw.WantedPattern.cosine(), wavelengths=5, mu=1e-2)
    assert fit.figures().q_factor == pytest.approx(1.00646, abs=1e-5)
    y = np.linspace(-1, 1, 2001)
    direct = 0.5 * np.trapezoid(fit.distribution(y) * np.exp(2.5j * np.pi * y), y)
    assert fit.field(30) == pytest.approx(direct, abs=1e-4)
    assert fit.plot().svg().count("Residual") > 0
    with pytest.warns(bw.BeamwrightWarning, match="superdirective"):
        bw.LineFit(bw.WantedPattern.cosine(), length=5, frequency=FREQUENCY, mu=1e-6)


def test_a_fitted_sector_is_on_the_side_that_was_asked_for(tmp_path):
    fit = bw.ArrayFit(line(16), bw.WantedPattern([10, 40], [1, 1], transition=8))
    inside, outside = levels(fit.weights, [25, -25])
    assert inside - outside > 25
    np.testing.assert_allclose(fit.array.base_weights, fit.weights)
    fit.save(tmp_path / "w.csv")
    assert len((tmp_path / "w.csv").read_text().splitlines()) == 17


def test_a_pencil_beam_reaches_dolphs_level():
    dolph = -20 * np.log10(np.cosh(15 * np.arccosh(1 / np.cos(np.pi / 2 * np.sin(np.radians(10))))))
    assert bw.MaskDesign(line(16), pencil=10).figures().sidelobe_db == pytest.approx(dolph, abs=0.02)


def test_a_mask_reports_its_shortfall_without_raising():
    design = bw.MaskDesign(line(8), bw.Mask([-90, -9, 0, 9, 90], upper=[-40, -40, np.nan, -40, -40]))
    figures = design.figures()
    highest = levels(design.weights, np.linspace(9, 90, 999)).max() - levels(design.weights, [0])[0]
    assert not figures.is_met
    assert figures.shortfall_db == pytest.approx(highest + 40, abs=0.02)
    assert "mask" in design.plot().svg()


def test_an_apertures_budget_has_the_reference_value_and_a_sweep():
    budget = bw.ApertureBudget("disc", variance=0.3, correlation=0.2, zeta=1.5, psi=4)
    assert budget.figures().mean_intensity == pytest.approx(0.057542360, abs=1e-9)
    psi, _, mean = budget.across_axis()
    assert np.interp(4, psi, mean) == pytest.approx(0.057542360, abs=1e-9)
    ruze = bw.ApertureBudget("line", taper="cosine", correlation=1e-4, sweep_variance=[0.1, 0.2])
    assert ruze.figures().sweep[1].mean_intensity == pytest.approx(np.exp(-0.2), abs=1e-4)


def test_an_arrays_budget_has_the_textbook_loss():
    beam = line(16).steer(theta=30, ideal=True)
    figures = bw.ArrayBudget(beam, phase_rms=10, trials=500).figures()
    coherent = np.exp(-(np.radians(10) ** 2))
    assert figures.mean_intensity == pytest.approx(coherent + (1 - coherent) / 16)
    assert figures.monte_carlo.mean_intensity.agrees


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: bw.WantedPattern([0, np.nan], [1, 1]), "theta"),
        (lambda: bw.WantedPattern([0, 10], [1, 1, 1]), "field"),
        (lambda: bw.Mask([0, 10], upper=[[0, 0]]), "upper"),
        (lambda: bw.MaskDesign(line(4)), "mask"),
        (lambda: bw.MaskDesign(line(4), pencil=-1), "pencil"),
        (lambda: bw.LineFit(bw.WantedPattern.cosine(), length=1), "frequency"),
        (lambda: bw.ApertureBudget("disc", variance=1), "correlation"),
        (lambda: bw.ArrayBudget(line(4).steer(), phase_rms=float("nan")), "phase_rms"),
    ],
)
def test_bad_arguments_are_named(call, name):
    with pytest.raises(ValueError, match=name):
        call()
