//! Charts of an array's pattern and layout, and the report that gathers them.
//!
//! ```
//! use beamwright::Angle;
//! use beamwright::array::{Array, Beam};
//! use beamwright::charts::array::{PatternPlot, View};
//!
//! let text = "frequency = '10 GHz'\ngeometry = { kind = 'linear', nx = 8, dx = '15 mm' }";
//! let array = Array::parse(text, "line.toml".as_ref())?;
//! let pattern = array.steer(&Beam::new(Angle::from_degrees(30.0), Angle::ZERO))?.pattern()?;
//! let figure = PatternPlot::new(&pattern).figure(&[View::Cut, View::Polar])?;
//! assert!(figure.titled("Steered to 30°").svg().contains("Side lobe"));
//! # Ok::<(), beamwright::Error>(())
//! ```

mod cuts;
mod elements;
mod plot;
mod sphere;
mod squint;
mod views;

pub use elements::layout;
pub use plot::PatternPlot;
pub use views::View;
