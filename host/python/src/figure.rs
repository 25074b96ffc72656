//! Pictures.

use crate::error::OrRaise;
use pyo3::prelude::*;
use std::path::PathBuf;

/// A picture. It shows in Jupyter, and is saved as SVG, PNG or PDF.
#[pyclass(frozen, module = "beamwright")]
pub(crate) struct Figure(pub(crate) beamwright::charts::Figure);

#[pymethods]
impl Figure {
    /// The picture as SVG text.
    fn svg(&self, py: Python<'_>) -> String {
        py.detach(|| self.0.svg())
    }

    /// Writes the picture to a file whose name ends in .svg, .png or .pdf.
    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.0.save(&path)).or_raise()
    }

    fn _repr_svg_(&self, py: Python<'_>) -> String {
        self.svg(py)
    }
}
