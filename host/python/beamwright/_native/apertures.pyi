from typing import Literal, TypeAlias, final

from numpy.typing import ArrayLike

from .._apertures import (
    ApertureFigures,
    Exposure,
    FeedFigures,
    HornFigures,
    HornSweep,
    PotterFigures,
    ReflectorFigures,
    SeriesFigures,
    StepResponse,
)
from .._types import Complexes, FilePath, Reals
from .figure import Figure
from .files import FarField

_Counts: TypeAlias = tuple[int, int]
_Hand: TypeAlias = Literal["right", "left"]
_Model: TypeAlias = Literal["fraunhofer", "fresnel", "exact", "vector"]

@final
class Horn:
    def __new__(
        cls,
        frequency: float,
        *,
        a: float | None = None,
        b: float | None = None,
        lh: float | None = None,
        le: float | None = None,
        flare: float | None = None,
        guide: str | None = None,
        gain: float | None = None,
        method: Literal["exact", "fast"] = "exact",
    ) -> Horn: ...
    def figures(self) -> HornFigures: ...
    def field(self, theta: ArrayLike, phi: ArrayLike) -> Complexes: ...
    def far_field(self, *, grid: _Counts | None = None, theta_max: float = 180.0) -> FarField: ...
    def exposure(
        self, *, power: float = 1.0, limit: float | None = None, at_point: ArrayLike | None = None
    ) -> Exposure: ...
    def sweep(self, start: float, stop: float, count: int = 21) -> HornSweep: ...
    def plot(self) -> Figure: ...
    def plot_exposure(
        self, *, power: float = 1.0, limit: float | None = None, at_point: ArrayLike | None = None
    ) -> Figure: ...
    def plot_sweep(self, start: float, stop: float, count: int = 21) -> Figure: ...

@final
class PotterHorn:
    def __new__(
        cls,
        frequency: float,
        *,
        radius: float | None = None,
        gain: float | None = None,
        edge_taper: float | None = None,
        taper_angle: float | None = None,
    ) -> PotterHorn: ...
    def figures(self) -> PotterFigures: ...
    def field(self, theta: ArrayLike, phi: ArrayLike) -> Complexes: ...
    def far_field(self, *, grid: _Counts | None = None, theta_max: float = 180.0) -> FarField: ...
    def plot(self) -> Figure: ...

@final
class Aperture:
    def __new__(
        cls,
        frequency: float,
        *,
        diameter: float | None = None,
        width: float | None = None,
        height: float | None = None,
        length: float | None = None,
        vertices: ArrayLike | None = None,
        distribution: FilePath | None = None,
        unit: str | None = None,
        values: ArrayLike | None = None,
        x: ArrayLike | None = None,
        y: ArrayLike | None = None,
        radius: ArrayLike | None = None,
        taper: str | None = None,
        exponent: float | None = None,
        edge_taper: float | None = None,
        sidelobe_db: float | None = None,
        nbar: int | None = None,
        theta: float | None = None,
        phi: float | None = None,
        quadratic_phase: float | None = None,
        focus: float | None = None,
        phase_limit: float | None = None,
    ) -> Aperture: ...
    def figures(self) -> ApertureFigures: ...
    def field(self, theta: ArrayLike, phi: ArrayLike) -> Complexes: ...
    def far_field(self, *, grid: _Counts | None = None, theta_max: float = 180.0) -> FarField: ...
    def near_field(self, points: ArrayLike, *, model: _Model = "exact") -> Complexes: ...
    def scan(
        self,
        *,
        model: _Model | None = None,
        axis: ArrayLike | None = None,
        plane: float | None = None,
        section: ArrayLike | None = None,
        sphere: float | None = None,
        span: float | None = None,
        samples: int | _Counts | None = None,
    ) -> ApertureScan: ...
    def plot(self, *, model: _Model = "exact") -> Figure: ...

@final
class ApertureScan:
    @property
    def points(self) -> Reals: ...
    @property
    def field(self) -> Complexes: ...
    def write_csv(self, path: FilePath) -> None: ...
    def plot(self) -> Figure: ...

@final
class PulsedAperture:
    def __new__(
        cls,
        at_point: ArrayLike,
        *,
        radiator: Literal["isotropic", "cosine", "huygens", "dipole"] = "dipole",
        diameter: float | None = None,
        width: float | None = None,
        height: float | None = None,
        vertices: ArrayLike | None = None,
        taper: str | None = None,
        exponent: float | None = None,
        edge_taper: float | None = None,
        sidelobe_db: float | None = None,
        nbar: int | None = None,
        band_edge: float | None = None,
        signal: FilePath | None = None,
        times: ArrayLike | None = None,
        values: ArrayLike | None = None,
    ) -> PulsedAperture: ...
    def response(self, ct: float | None = None) -> StepResponse: ...
    def step_response(self, ct: ArrayLike) -> Reals: ...
    def waveform(self, samples: int | None = None) -> tuple[Reals, Reals]: ...
    def frequency_response(self, frequency: ArrayLike) -> Complexes: ...
    def spectrum(self, frequency: ArrayLike) -> Complexes: ...
    def plot(self) -> Figure: ...

@final
class NearField:
    @property
    def points(self) -> Reals: ...
    @property
    def e(self) -> Complexes: ...
    @property
    def h(self) -> Complexes: ...
    @property
    def power_flow(self) -> Reals: ...
    def write_csv(self, path: FilePath) -> None: ...
    def plot(self) -> Figure: ...

@final
class SphericalWaves:
    def __new__(
        cls,
        field: FarField,
        *,
        radius: float | None = None,
        min_radius: float | None = None,
        hand: _Hand | None = None,
        degree: int | None = None,
        threshold: float | None = None,
    ) -> SphericalWaves: ...
    @staticmethod
    def read(
        path: FilePath,
        *,
        frequency: float | None = None,
        set: int | None = None,
        radius: float | None = None,
        min_radius: float | None = None,
        hand: _Hand | None = None,
        degree: int | None = None,
        threshold: float | None = None,
    ) -> SphericalWaves: ...
    @staticmethod
    def from_currents(
        positions: ArrayLike,
        frequency: float,
        *,
        electric: ArrayLike | None = None,
        magnetic: ArrayLike | None = None,
        hand: _Hand | None = None,
        degree: int | None = None,
        threshold: float | None = None,
    ) -> SphericalWaves: ...
    def figures(self) -> SeriesFigures: ...
    def far_field(self, *, grid: _Counts | None = None, theta_max: float = 180.0) -> FarField: ...
    def near_field(self, points: ArrayLike) -> NearField: ...
    def scan(
        self,
        *,
        axis: ArrayLike | None = None,
        plane: float | None = None,
        section: ArrayLike | None = None,
        sphere: float | None = None,
        span: float | None = None,
        samples: int | _Counts | None = None,
    ) -> NearField: ...
    def write(self, path: FilePath) -> None: ...
    def plot(self) -> Figure: ...

@final
class Reflector:
    def __new__(
        cls,
        frequency: float,
        diameter: float,
        focal_length: float,
        *,
        offset: float = 0.0,
        method: Literal["po", "source-matching"] = "po",
        feed: FilePath | Horn | FarField = "cosine",
        polarisation: Literal["x", "y", "right", "left"] | None = None,
        edge_taper: float | None = None,
        taper_angle: float | None = None,
        exponent: float | None = None,
        feed_radius: float | None = None,
        feed_tilt: float | None = None,
        phase_centre: float | None = None,
    ) -> Reflector: ...
    @property
    def feed(self) -> FeedFigures: ...
    def figures(self) -> ReflectorFigures: ...
    def field(self, theta: ArrayLike, phi: ArrayLike, *, cross: bool = False) -> Complexes: ...
    def far_field(self, *, grid: _Counts | None = None, theta_max: float = 180.0) -> FarField: ...
    def near_field(self, points: ArrayLike, *, hand: _Hand | None = None) -> NearField: ...
    def scan(
        self,
        *,
        hand: _Hand | None = None,
        axis: ArrayLike | None = None,
        plane: float | None = None,
        section: ArrayLike | None = None,
        sphere: float | None = None,
        span: float | None = None,
        samples: int | _Counts | None = None,
    ) -> NearField: ...
    def currents(self, samples: int = 201) -> tuple[Reals, Complexes]: ...
    def plot(self) -> Figure: ...
    def plot_currents(self) -> Figure: ...
