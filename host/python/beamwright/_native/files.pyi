from collections.abc import Sequence
from typing import Literal, TypeAlias

from numpy.typing import ArrayLike

from .._files import CalibrationReport, ComparisonReport, Conversion, FarFieldFigures, Inspection
from .._types import Complexes, FilePath, Reals
from .arrays import Array, SteeredBeam
from .figure import Figure

_Components: TypeAlias = Literal["theta-phi", "circular", "linear"]
_Up: TypeAlias = Literal["y", "z"]

class FarField:
    def __init__(
        self,
        theta: ArrayLike,
        phi: ArrayLike,
        e_theta: ArrayLike,
        e_phi: ArrayLike,
        *,
        frequency: float | None = None,
    ) -> None: ...
    @staticmethod
    def read(path: FilePath, *, frequency: float | None = None) -> FarField: ...
    def write(
        self, path: FilePath, *, components: _Components | None = None, up: _Up | None = None
    ) -> None: ...
    @property
    def frequency(self) -> float | None: ...
    @property
    def has_phase(self) -> bool: ...
    @property
    def theta(self) -> Reals: ...
    @property
    def phi(self) -> Reals: ...
    @property
    def e_theta(self) -> Complexes: ...
    @property
    def e_phi(self) -> Complexes: ...
    def field(self, theta: ArrayLike, phi: ArrayLike) -> tuple[Complexes, Complexes]: ...
    def figures(self) -> FarFieldFigures: ...
    def plot(self) -> Figure: ...

class PatternFile:
    def __init__(self, path: FilePath) -> None: ...
    def __len__(self) -> int: ...
    @property
    def frequencies(self) -> list[float | None]: ...
    def inspect(
        self, *, frequency: float | None = None, set: int | None = None, at: ArrayLike | None = None
    ) -> Inspection: ...
    def far_field(self, *, frequency: float | None = None, set: int | None = None) -> FarField: ...
    def convert(
        self,
        path: FilePath,
        *,
        frequency: float | None = None,
        set: int | None = None,
        grid: tuple[int, int] | None = None,
        theta_max: float | None = None,
        normalise: bool = False,
        components: _Components | None = None,
        up: _Up | None = None,
    ) -> Conversion: ...
    def plot(self, *, frequency: float | None = None, set: int | None = None) -> Figure: ...

class Calibration:
    @property
    def report(self) -> CalibrationReport: ...
    @property
    def frequencies(self) -> Reals: ...
    @property
    def factors(self) -> Complexes: ...
    def write(self, path: FilePath) -> None: ...
    def plot(self) -> Figure: ...

class Comparison:
    @property
    def report(self) -> ComparisonReport: ...
    def plot(self) -> Figure: ...

def compare(
    beam: SteeredBeam,
    measured: FilePath | FarField | ArrayLike,
    *,
    theta: ArrayLike | None = None,
    phi: float | None = None,
    floor: float | None = None,
) -> Comparison: ...
def calibrate(
    measurements: FilePath | Sequence[FilePath] | ArrayLike | None = None,
    *,
    powers: FilePath | None = None,
    frequencies: ArrayLike | None = None,
    parameter: Literal["s21", "s12"] | None = None,
    probe_port: int | None = None,
    band: tuple[float, float] | None = None,
    reference: int | None = None,
    phase_only: bool = False,
    array: Array | None = None,
    probe: tuple[float, float, float] | None = None,
    applied: bool = False,
) -> Calibration: ...
def simulate_calibration(
    array: Array,
    *,
    phase_error: float = 180.0,
    gain_error: float = 2.0,
    snr: float = 50.0,
    seed: int = 1,
    reference: int | None = None,
) -> Calibration: ...
