"""Horns, apertures, pulses, spherical waves and reflectors. The wavelength is mostly 1 m."""

import beamwright as bw
import numpy as np
import pytest

C = 299_792_458.0


def test_the_textbook_horn_has_its_figures_and_its_pattern():
    horn = bw.Horn(C, a=5.5, b=2.75, lh=6, le=6)
    figures = horn.figures()
    assert figures.directivity_dbi == pytest.approx(18.82783, abs=1e-5)
    halves = horn.field([figures.hpbw_h_deg / 2, figures.hpbw_e_deg / 2], [0, 90])
    assert abs(halves) ** 2 == pytest.approx(0.5)
    assert horn.exposure(at_point=[1.3, 0.7, 12]).flux_w_m2 == pytest.approx(0.0202624868)
    assert horn.sweep(C, 1.1 * C, 3).sweep[0].efficiency == pytest.approx(figures.efficiency)
    assert "H plane" in horn.plot().svg()


def test_a_split_beam_warns_and_sets_the_safe_distance_off_the_axis():
    horn = bw.Horn(C, a=6, b=13, lh=50, le=50)
    assert horn.exposure(limit=0.0022).safe_distance_m == pytest.approx(87, abs=1)
    assert "Safe distance" in horn.plot_exposure(limit=0.0022).svg()
    with pytest.warns(bw.BeamwrightWarning, match="split"):
        bw.Horn(C, a=5.5, b=4.5, lh=6, le=4).figures()


def test_a_potter_horn_is_designed_for_its_taper():
    horn = bw.PotterHorn(C, edge_taper=11, taper_angle=34.708)
    assert horn.figures().radius_m == pytest.approx(1.0011, abs=1e-3)
    assert 20 * np.log10(abs(horn.field(34.708, 45))) == pytest.approx(-11)


def test_a_sampled_field_steers_as_its_phase_says():
    x, y = np.linspace(0, 8, 41), np.linspace(0, 4, 21)
    values = np.exp(-2j * np.pi * (0.1 * x - 0.2 * y[:, None]))
    figures = bw.Aperture(C, x=x, y=y, values=values).figures()
    assert figures.peak_phi_deg == pytest.approx(296.565, abs=0.05)


def test_a_discs_axis_has_its_closed_form_by_points_and_by_scan():
    disc = bw.Aperture(C, diameter=6)
    scan = disc.scan(axis=(1, 9), samples=5)
    z = scan.points[..., 2]
    rim = np.hypot(z, 3)
    exact = np.exp(-2j * np.pi * z) - z / rim * np.exp(-2j * np.pi * rim)
    assert scan.field == pytest.approx(exact, abs=1e-5)
    assert disc.near_field(scan.points) == pytest.approx(exact, abs=1e-9)
    assert "Far zone" in disc.plot().svg()


def test_a_pulses_spectrum_is_the_transform_of_its_waveform():
    probe = bw.PulsedAperture([0.05, 0.02, 0.1], width=0.3, height=0.2, taper="cosine")
    times, field = probe.waveform()
    frequencies = np.array([1e9, 3.3e9, 8e9])
    transform = np.exp(-2j * np.pi * frequencies[:, None] * times) @ field * (times[1] - times[0])
    assert probe.spectrum(frequencies) / transform == pytest.approx(1, abs=1e-4)
    assert probe.step_response([0.09, 10.0]) == pytest.approx(0)


def test_a_dipoles_waves_give_its_near_field(tmp_path):
    waves = bw.SphericalWaves.from_currents([[0, 0, 0]], C, electric=[[0, 0, 1]])
    waves.write(tmp_path / "dipole.sph")
    t = 1 / (2j * np.pi * 0.7)
    expected = -376.730313 / 1.4 * 1j * np.exp(-2j * np.pi * 0.7) * (1 + t + t * t)
    sampled = bw.SphericalWaves(waves.far_field(grid=(19, 13)))
    for series in waves, sampled, bw.SphericalWaves.read(tmp_path / "dipole.sph"):
        assert series.near_field([0.7, 0, 0]).e[2] == pytest.approx(expected, rel=1e-6)
    assert waves.scan(sphere=2, samples=(5, 9)).power_flow.shape == (5, 9, 3)


def test_a_reflectors_two_hands_add_up_to_its_near_field():
    dish = bw.Reflector(C, 20, 16, edge_taper=11, polarisation="right")
    assert dish.figures().gain_dbi == pytest.approx(35.0658, abs=1e-4)
    assert 20 * np.log10(abs(dish.field(0, 0))) == pytest.approx(35.0658, abs=1e-3)
    right, left, both = (dish.near_field([2, 1, 30], hand=h).e for h in ("right", "left", None))
    assert right + left == pytest.approx(both)
    assert np.linalg.norm(right) > 30 * np.linalg.norm(left)


def test_a_horn_feeds_a_dish_as_its_far_field_does():
    horn = bw.Horn(C, a=2, b=1.5)
    feeds = [{"feed": horn, "polarisation": "y"}, {"feed": horn.far_field(grid=(61, 61))}]
    own, sampled = (bw.Reflector(C, 10, 8, **feed).figures().gain_dbi for feed in feeds)
    assert own == pytest.approx(sampled, abs=1e-3)


@pytest.mark.parametrize(
    ("call", "word"),
    [
        (lambda: bw.Horn(C, a=float("nan"), b=1), "a: "),
        (lambda: bw.Horn(C, a=2, b=2, flare=3), "`guide`"),
        (lambda: bw.Aperture(C, diameter=2, width=1), "one shape"),
        (lambda: bw.Aperture(C, vertices=[[0, 0, 0]]), "vertices: "),
        (lambda: bw.Aperture(C, x=[0, 1], y=[0, 1, 2], values=np.ones((2, 3))), "values: "),
        (lambda: bw.Aperture(C, diameter=2, taper="taylor"), "sidelobe_db"),
        (lambda: bw.Aperture(C, diameter=2).near_field([0, 1]), "points: "),
        (lambda: bw.Aperture(C, diameter=2).scan(plane=1, sphere=4), "exactly one"),
        (lambda: bw.PulsedAperture([0, 0, 1], diameter=1, radiator="loop"), "radiator: "),
        (lambda: bw.Reflector(C, 20, 16), "edge_taper"),
        (lambda: bw.Reflector(C, 20, 16, feed="poter"), "feed: "),
    ],
)
def test_bad_input_names_its_argument(call, word):
    with pytest.raises(ValueError, match=word):
        call()


def test_a_misspelt_keyword_is_refused():
    with pytest.raises(TypeError, match="diametre"):
        bw.Aperture(C, diametre=2)
