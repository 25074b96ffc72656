//! An aperture, its errors, and the point at which it is observed.

use crate::quantity::Distance;
use crate::tolerance::{ErrorSweep, Limits, PhaseErrorSpec, Sampling};
use beamwright_core::statistics::Shape;
use beamwright_core::taper::Taper;
use beamwright_core::{Angle, Frequency};

/// The question that an [`ApertureBudget`](super::ApertureBudget) answers.
///
/// The point and the focus are given by `zeta`, `psi` and `chi0`, or, with a `diameter` and a
/// `frequency`, by `distance`, `theta` and `focus`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ApertureTolerance {
    /// The shape.
    pub shape: Shape,
    /// The taper: along a line, along both sides of a square, or along the radius of a disc.
    pub taper: Taper,
    /// The phase errors.
    pub phase: PhaseErrorSpec,
    /// The rms amplitude error in dB, which has the correlation of the phase errors.
    pub gain_rms: f64,
    /// Other phase errors for which to give the main figures.
    pub sweep: ErrorSweep,
    /// The diameter, side or length.
    pub diameter: Option<Distance>,
    /// The frequency.
    pub frequency: Option<Frequency>,
    /// The defocus ζ of the point; negative towards the aperture.
    pub zeta: Option<f64>,
    /// ψ = kR sin θ of the point.
    pub psi: Option<f64>,
    /// The focal distance χ₀, in units of 2D²/λ.
    pub chi0: Option<f64>,
    /// The distance of the point. The default is that of the focus.
    pub distance: Option<Distance>,
    /// The angle of the point from the axis.
    pub theta: Option<Angle>,
    /// The focal distance. The default is infinity.
    pub focus: Option<Distance>,
    /// Limits on the mean pattern, for which the largest phase variance is then found.
    pub limits: Limits,
    /// Trials that check the mean intensity.
    pub sampling: Sampling,
}

impl ApertureTolerance {
    /// A uniform aperture of this shape, observed on its axis in the far field.
    pub fn new(shape: Shape) -> Self {
        Self {
            shape,
            taper: Taper::UNIFORM,
            phase: PhaseErrorSpec::default(),
            gain_rms: 0.0,
            sweep: ErrorSweep::default(),
            diameter: None,
            frequency: None,
            zeta: None,
            psi: None,
            chi0: None,
            distance: None,
            theta: None,
            focus: None,
            limits: Limits::default(),
            sampling: Sampling::default(),
        }
    }
}
