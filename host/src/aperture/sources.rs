//! An aperture as a regular grid of point sources.
//!
//! Each quadrature node is shared among its neighbours on the grid with the weights that would
//! interpolate back to it. Any kernel that is smooth on the grid's scale then sums to the same
//! integral, however jagged the outline or the field is.

use crate::Result;
use beamwright_core::aperture::{Aperture, Detail, Model, Paraxial, lagrange_weights};
use beamwright_core::{Complex64, Length, Vec3};

/// How many neighbours share a node along each axis.
pub(super) const ORDER: usize = 12;

/// Evenly spaced positions along one axis, with room to interpolate over a span.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ruler {
    pub(super) origin: f64,
    pub(super) pitch: f64,
    pub(super) count: usize,
}

impl Ruler {
    /// A span without width takes one position.
    pub(super) fn over(low: f64, high: f64, pitch: f64) -> Self {
        if high == low {
            return Self { origin: low, pitch, count: 1 };
        }
        let count = ((high - low) / pitch).min(1e9) as usize + ORDER + 1;
        Self { origin: low - (ORDER as f64 - 1.0) / 2.0 * pitch, pitch, count }
    }

    pub(super) fn at(&self, index: usize) -> f64 {
        self.origin + index as f64 * self.pitch
    }

    /// The first of the positions around `place`, and their weights.
    pub(super) fn stencil(&self, place: f64) -> (usize, [f64; ORDER]) {
        if self.count == 1 {
            return (0, std::array::from_fn(|n| f64::from(n == 0)));
        }
        let (first, weights) = lagrange_weights((place - self.origin) / self.pitch);
        (first as usize, weights)
    }

    /// The factor of `kernel` along this axis at each position.
    pub(super) fn factors(
        &self,
        axis: usize,
        kernel: Paraxial,
        wavelength: Length,
    ) -> Vec<Complex64> {
        (0..self.count).map(|n| kernel.factor(axis, self.at(n), wavelength)).collect()
    }
}

/// The grid that suits kernels of some detail, before it is filled.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    pub(super) rulers: [Ruler; 2],
    pub(super) detail: Detail,
}

impl Layout {
    /// Eight positions to a cycle, and to the height of the nearest point, keep the
    /// interpolation within 1e-5.
    pub(super) fn new(aperture: &Aperture, detail: Detail) -> Self {
        let (outline, wavelength) = (aperture.outline(), aperture.wavelength().metres());
        let height = detail.near.map_or(f64::INFINITY, |point| point.z);
        let pitch = detail
            .spread
            .map(|spread| (wavelength / spread).min(height).min(outline.reach()) / 8.0);
        let rulers = [0, 1].map(|axis| {
            let (centre, half) = (outline.centre()[axis], outline.half_sides()[axis]);
            Ruler::over(centre - half, centre + half, pitch[axis])
        });
        let spread = pitch.map(|pitch| wavelength / (8.0 * pitch));
        Self { rulers, detail: Detail { ray: detail.ray, spread, near: None } }
    }

    pub(super) fn cells(&self) -> f64 {
        self.rulers.iter().map(|ruler| ruler.count as f64).product()
    }

    /// The plane wave that is taken out of a kernel to make it smooth.
    pub(super) fn carrier(&self) -> Paraxial {
        Paraxial { ray: self.detail.ray, curvature: 0.0 }
    }
}

/// The sources, row after row along x.
pub(super) struct SourceGrid {
    pub(super) layout: Layout,
    pub(super) sources: Vec<Complex64>,
    pub(super) wavelength: Length,
}

impl SourceGrid {
    pub(super) fn new(aperture: &Aperture, layout: Layout) -> Result<Self> {
        let ([x, y], carrier, wavelength) =
            (layout.rulers, layout.carrier(), aperture.wavelength());
        let mut sources = vec![Complex64::ZERO; x.count * y.count];
        aperture.visit_nodes(layout.detail, |node, field| {
            let field = field
                * carrier.factor(0, node[0], wavelength)
                * carrier.factor(1, node[1], wavelength);
            let ((column, across), (row, up)) = (x.stencil(node[0]), y.stencil(node[1]));
            let parts = across.map(|weight| field * weight);
            for (line, weight) in sources[row * x.count..].chunks_exact_mut(x.count).zip(up) {
                line[column..]
                    .iter_mut()
                    .zip(&parts)
                    .for_each(|(cell, part)| *cell += part * weight);
            }
        })?;
        let across = x.factors(0, carrier, wavelength);
        for (line, up) in sources.chunks_exact_mut(x.count).zip(y.factors(1, carrier, wavelength)) {
            line.iter_mut().zip(&across).for_each(|(cell, across)| *cell *= (across * up).conj());
        }
        Ok(Self { layout, sources, wavelength })
    }

    pub(super) fn rows(&self) -> std::slice::ChunksExact<'_, Complex64> {
        self.sources.chunks_exact(self.layout.rulers[0].count)
    }

    /// The grid summed across the other axis, to a line of sources along `axis`.
    pub(super) fn collapse(&self, axis: usize, kernel: Paraxial) -> Vec<Complex64> {
        let factors = self.layout.rulers[1 - axis].factors(1 - axis, kernel, self.wavelength);
        if axis == 1 {
            return self.rows().map(|row| inner(row, &factors)).collect();
        }
        let mut line = vec![Complex64::ZERO; self.layout.rulers[0].count];
        for (row, factor) in self.rows().zip(factors) {
            line.iter_mut().zip(row).for_each(|(sum, source)| *sum += source * factor);
        }
        line
    }

    /// The sum of a collapsed line against the kernel's other factor.
    pub(super) fn finish(&self, axis: usize, line: &[Complex64], kernel: Paraxial) -> Complex64 {
        inner(line, &self.layout.rulers[axis].factors(axis, kernel, self.wavelength))
    }

    /// The same as [`Aperture::integral`].
    pub(super) fn integral(&self, kernel: Paraxial) -> Complex64 {
        self.finish(0, &self.collapse(0, kernel), kernel)
    }

    /// The same as [`Aperture::field`].
    pub(super) fn field(&self, aperture: &Aperture, model: Model, point: Vec3) -> Complex64 {
        if let Some((kernel, spreading)) = aperture.paraxial(model, point) {
            return self.integral(kernel) * spreading;
        }
        let [x, y] = self.layout.rulers;
        let term = |(index, source): (usize, &Complex64)| {
            let place = Vec3::new(x.at(index % x.count), y.at(index / x.count), 0.0);
            source * aperture.kernel(model, point - place)
        };
        self.sources.iter().enumerate().filter(|cell| *cell.1 != Complex64::ZERO).map(term).sum()
    }
}

fn inner(a: &[Complex64], b: &[Complex64]) -> Complex64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
