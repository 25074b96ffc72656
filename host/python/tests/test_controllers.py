import socket
import threading
from pathlib import Path

import beamwright as bw
import numpy as np
import pytest

EXAMPLES = Path(__file__).parents[3] / "examples"


@pytest.fixture
def array():
    return bw.Array.load(EXAMPLES / "cn0566.toml")


@pytest.fixture
def controller(array):
    with bw.Controller("sim") as controller:
        controller.load(array)
        yield controller


@pytest.mark.parametrize(
    "beam",
    [
        {"theta": 30},
        {"az": -20, "focus": 0.4},
        {"theta": 10, "monopulse": "x"},
        {"theta": 5, "nulls": [(40, 0)]},
    ],
)
def test_the_controller_gives_the_desktops_codes(array, controller, beam):
    formed, steered = controller.steer(**beam), array.steer(**beam)
    assert formed.phase_codes.tolist() == steered.phase_codes.tolist()
    assert formed.gain_codes.tolist() == steered.gain_codes.tolist()


def test_its_cut_peaks_where_it_was_steered(controller, tmp_path):
    controller.steer(theta=-23)
    cut = controller.pattern(points=181)
    assert cut.theta_deg[np.argmax(cut.level_db)] == pytest.approx(-23, abs=1)
    assert cut.peak_theta_deg == pytest.approx(-23, abs=1) and cut.field.shape == (181,)
    assert "<svg" in cut.plot().svg()
    cut.write_csv(tmp_path / "cut.csv")
    assert len((tmp_path / "cut.csv").read_text().splitlines()) == 182


def test_a_saved_table_is_scanned_after_a_reset(controller, tmp_path):
    controller.set_table(range(-45, 50, 5))
    assert controller.status().table_beams == 19
    (tmp_path / "beams.csv").write_text("theta_deg\n-10\n0\n25\n")
    controller.load_table(tmp_path / "beams.csv")
    controller.store(3, az=40)
    controller.save()
    controller.reset()
    controller.scan(first=2)
    assert controller.beam().theta_deg == 25
    controller.step()
    status = controller.status()
    assert (status.position, status.table_beams, status.scan.last, status.stored) == (3, 4, 3, "current")
    controller.tune(10.1e9)
    assert controller.status().frequency_hz == 10.1e9 and controller.test_chips().passed
    with pytest.warns(bw.BeamwrightWarning, match="offset"):
        assert controller.temperatures().chips[1].celsius == 25


def test_beams_that_the_controller_cannot_compute_go_as_codes(array, controller):
    own = array.steer(theta=12, weights=np.hanning(10)[1:-1])
    controller.send_codes(own)
    assert (
        controller.beam().beam == "coded" and controller.beam().gain_codes.tolist() == own.gain_codes.tolist()
    )
    with pytest.raises(ValueError, match="tune before"):
        controller.tune(10e9)

    with pytest.warns(bw.BeamwrightWarning, match="made the codes"):
        controller.store(5, theta=-8, nulls=[(40, 0)])
    controller.save()
    controller.reset()
    controller.recall(5)
    assert (
        controller.beam().phase_codes.tolist() == array.steer(theta=-8, nulls=[(40, 0)]).phase_codes.tolist()
    )


def test_tiles_together_give_the_whole_arrays_codes():
    line = bw.Array.load(EXAMPLES / "line32.toml")
    codes = []
    with bw.Controller() as controller:
        for tile in (range(0, 11), range(11, 32)):
            controller.load(line, elements=tile)
            codes += controller.steer(21).phase_codes.tolist()
    assert codes == line.steer(theta=21).phase_codes.tolist()


def test_verify_passes_on_a_target_and_on_an_open_controller(array, controller):
    found = bw.verify(array, target="sim", beams=5)
    assert found.passed and found.chip_check == "models" and found.beam_kinds["focused"] == 8
    assert bw.verify(array, controller, beams=1).codes == found.codes - 4 * 8


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda controller: controller.steer(float("nan")), "theta"),
        (lambda controller: controller.steer(nulls=[1, 2, 3]), "nulls"),
        (lambda controller: controller.steer(focus=-1), "focus"),
        (lambda controller: controller.tune(-1e9), "frequency"),
        (lambda controller: controller.recall(121), "position"),
        (lambda controller: controller.set_table([0, 1], [0, 1, 2]), "theta"),
        (lambda controller: controller.scan(every=0), "every"),
        (lambda controller: controller.pattern(points=-1), "points"),
        (lambda _: bw.Controller("emulator"), "target"),
        (lambda _: bw.Controller(timeout=-1), "timeout"),
    ],
)
def test_a_bad_argument_is_named(controller, call, name):
    with pytest.raises(ValueError, match=f"^{name}"):
        call(controller)


def test_a_closed_controller_says_so(controller):
    controller.close()
    with pytest.raises(bw.ControllerError, match="closed"):
        controller.status()


def test_other_threads_run_while_a_silent_controller_is_awaited():
    heard = []
    with socket.create_server(("127.0.0.1", 0)) as listener:

        def listen():
            with listener.accept()[0] as client:
                heard.append(client.recv(64))

        # If the wait held the interpreter, this thread could not hang up, and it would time out.
        thread = threading.Thread(target=listen)
        thread.start()
        with pytest.raises(bw.ControllerError, match="lost the controller"):
            bw.Controller(f"tcp://127.0.0.1:{listener.getsockname()[1]}", timeout=20)
        thread.join()
    assert heard[0].startswith(b"\0")
