"""The real pyadi-iio package, with a stand-in for the board and for `iio`, its way to the board."""

import collections
import sys
import types
from pathlib import Path

import beamwright as bw
import numpy as np
import pytest

EXAMPLES = Path(__file__).parents[3] / "examples"
URI = "stand-in:"
# An index of the phase, the amplifier's code, and whether the attenuator is bypassed.
Setting = collections.namedtuple("Setting", "phase gain bypass")


class Attribute:
    def __init__(self, value="0", on_write=lambda: None):
        self._value, self._on_write = value, on_write

    @property
    def value(self):
        return self._value

    @value.setter
    def value(self, text):
        self._value = text
        self._on_write()


class Chip:
    """An ADAR1000 as its Linux driver shows it. Settings count once loaded, unless its memory is in use."""

    def __init__(self, label):
        self.latched = {}
        self._channels = collections.defaultdict(lambda: collections.defaultdict(Attribute))
        self.attrs = {
            "label": Attribute(label),
            "beam_mem_enable": Attribute("1"),
            "rx_load_spi": Attribute(on_write=lambda: self._load(False)),
            "tx_load_spi": Attribute(on_write=lambda: self._load(True)),
        }

    def find_channel(self, name, is_output):
        return types.SimpleNamespace(attrs=self._channels[name, is_output])

    def _load(self, is_output):
        for n in range(4) if self.attrs["beam_mem_enable"].value == "0" else ():
            attrs = self._channels[f"voltage{n}", is_output]
            phase = round(float(attrs["phase"].value) / 2.8125) % 128
            self.latched[is_output, n] = Setting(
                phase, int(attrs["hardwaregain"].value), int(attrs["attenuation"].value)
            )


@pytest.fixture(scope="module")
def adi():
    iio = types.ModuleType("iio")
    iio.version = (0, 26, "")
    iio.Context = iio.Device = iio.Channel = object
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(sys.modules, "iio", iio)
        import adi

        yield adi


@pytest.fixture
def connect(adi, monkeypatch):
    def connect(element_map, device_element_map):
        chips = [Chip(f"BEAM{n}") for n in range(len(device_element_map))]
        monkeypatch.setattr(
            sys.modules["iio"], "Context", {URI: types.SimpleNamespace(devices=chips)}.__getitem__
        )
        labels = [chip.attrs["label"].value for chip in chips]
        return adi.adar1000_array(
            URI, labels, [list(device_element_map)], element_map, device_element_map
        ), chips

    return connect


@pytest.fixture
def phaser(connect):
    """The maps are those of pyadi-iio's `CN0566`."""
    return connect([[1, 2, 3, 4, 5, 6, 7, 8]], {1: [7, 8, 5, 6], 2: [3, 4, 1, 2]})


def latched(board, chips, is_output=False):
    """What each element holds, by pyadi-iio's own numbering."""
    elements = board.elements.values()
    return [
        chips[e.adar1000_parent.array_device_number - 1].latched[is_output, e.adar1000_channel]
        for e in elements
    ]


def steps_between(ours, theirs):
    """The largest difference between two sets of phases, but for a common one."""
    apart = np.array([a.phase - b.phase for a, b in zip(ours, theirs, strict=True)])
    return np.abs((apart - apart[0] + 64) % 128 - 64).max()


def array_of(folder, text):
    (folder / "array.toml").write_text(f"frequency = '10 GHz'\n{text}")
    return bw.Array.load(folder / "array.toml")


def test_a_cn0566_gets_the_indices_that_its_own_software_would_write(phaser):
    bw.send_to_pyadi(bw.Array.load(EXAMPLES / "cn0566.toml").steer(theta=30), phaser[0])
    # By Analog Devices' formula, with the example's calibration.
    theirs = [Setting(phase, 0, 0) for phase in (0, 37, 94, 97, 53, 95, 116, 52)]
    assert steps_between(latched(*phaser), theirs) <= 1


def test_an_array_without_hardware_is_steered_as_pyadi_steers(connect, tmp_path):
    # The elements are numbered down the columns, and the chips are wired round in rings.
    board, chips = connect([[1, 3, 5, 7], [2, 4, 6, 8]], {1: [2, 4, 3, 1], 2: [6, 8, 7, 5]})
    array = array_of(tmp_path, "geometry = { kind = 'rectangular', nx = 4, ny = 2, dx = '15 mm' }")
    u, v = np.sin(np.radians([25, -10]))
    beam = array.steer(theta=np.degrees(np.arcsin(np.hypot(u, v))), phi=np.degrees(np.arctan2(v, u)))
    bw.send_to_pyadi(beam, board)
    ours = latched(board, chips)
    board.steer_rx(25, -10)
    assert steps_between(ours, latched(board, chips)) <= 1
    assert {(setting.gain, setting.bypass) for setting in ours} == {(127, 1)}


def test_a_transmitters_deep_taper_uses_the_attenuator_and_a_dead_element_is_muted(phaser, tmp_path):
    array = array_of(
        tmp_path,
        "geometry = { kind = 'linear', nx = 8, dx = '14 mm', dead = [2] }\n"
        "taper = { kind = 'chebyshev', sidelobe_db = 70 }\n"
        "hardware = { chip = 'adar1000', direction = 'transmit', phase_sign = -1 }",
    )
    beam = array.steer(theta=12)
    assert bw.send_to_pyadi(beam, phaser[0]).transmit
    held = latched(*phaser, is_output=True)
    assert [128 * setting.bypass + setting.gain for setting in held] == beam.gain_codes.tolist()
    assert [setting.bypass for setting in held] == [0, 1, 0, 1, 1, 1, 1, 0] and held[2].gain == 0
    assert all(is_output for chip in phaser[1] for is_output, _ in chip.latched)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("geometry = { kind = 'linear', nx = 7, dx = '14 mm' }", "board: it has 8 channels"),
        ("geometry = { kind = 'rectangular', nx = 4, ny = 2, dx = '14 mm' }", "board: .* rows of 8"),
        (
            "geometry = { kind = 'linear', nx = 8, dx = '14 mm' }\nhardware = { phase_bits = 6 }",
            "beam: .*adar1000",
        ),
    ],
)
def test_an_array_that_does_not_fit_is_refused_before_anything_is_written(phaser, tmp_path, text, words):
    with pytest.raises(ValueError, match=words):
        bw.send_to_pyadi(array_of(tmp_path, text).steer(theta=5), phaser[0])
    assert all(chip.attrs["beam_mem_enable"].value == "1" for chip in phaser[1])


def test_the_other_sign_and_another_wiring_are_warned_of(phaser, tmp_path):
    wiring = [f"{chip}:CH{channel}" for chip in (0, 1) for channel in (1, 2, 3, 4)]
    geometry = "geometry = { kind = 'linear', nx = 8, dx = '14 mm' }"
    beam = array_of(tmp_path, f"{geometry}\nhardware = {{ chip = 'adar1000', wiring = {wiring} }}").steer(
        theta=5
    )
    with pytest.warns(bw.BeamwrightWarning) as caught:
        bw.send_to_pyadi(beam, phaser[0])
    assert "mirror" in str(caught[0].message) and "wiring differs" in str(caught[1].message)
    assert phaser[1][0].latched[False, 0].phase == beam.phase_codes[0]
