//! What random errors do to a beam: the figures of an aperture, the error budget of an array,
//! the reverse problems, and Monte Carlo checks.
//!
//! ```
//! use beamwright::core::statistics::Shape;
//! use beamwright::tolerance::{
//!     ApertureBudget, ApertureTolerance, CorrelationRadius, PhaseErrorSize,
//! };
//!
//! let mut dish = ApertureTolerance::new(Shape::Disc);
//! dish.phase.size = Some(PhaseErrorSize::Variance(1.0));
//! dish.phase.correlation = Some(CorrelationRadius::HalfWidths(0.5));
//! assert!((ApertureBudget::new(&dish)?.directivity_loss_db - 3.391).abs() < 1e-3);
//! # Ok::<(), beamwright::Error>(())
//! ```

mod aperture;
mod array;
mod estimate;
mod fit;
mod largest;
mod measured;
mod monte_carlo;
mod random;
mod request;
mod summary;
mod sweep;

pub use aperture::{
    ApertureBudget, ApertureTolerance, BeamWander, Extremum, FieldFluctuation, FocalSpot,
    IntensitySample,
};
pub(crate) use aperture::{Setting, spot_boundary};
#[doc(hidden)]
#[deprecated(note = "use `BeamPlane`")]
pub use array::BeamPlane as Cut;
pub use array::{
    ArrayBudget, ArrayErrors, ArrayTolerance, BeamPlane, ErrorKind, ErrorSource, Experiment,
    MeanLevel, SidelobeOdds, Simulation,
};
pub use estimate::Estimate;
pub use largest::LargestError;
pub use measured::MeanPattern;
pub use monte_carlo::MonteCarlo;
pub use request::{CorrelationRadius, Limits, PhaseErrorSize, PhaseErrorSpec, Sampling};
pub use summary::{CheckedEstimate, CorrelatedErrors, FitQuality, TrialSummary};
pub use sweep::{ErrorSweep, ErrorSweepPoint};
