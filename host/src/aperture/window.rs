//! An aperture's Fraunhofer integral within a window of direction cosines.

use super::convolve::quick_length;
use super::plan::between;
use super::sources::{Layout, SourceGrid};
use crate::Result;
use crate::field::Region;
use beamwright_core::Complex64;
use beamwright_core::aperture::{Aperture, Paraxial};
use rayon::prelude::*;
use rustfft::FftPlanner;

const MAX_CELLS: f64 = (1 << 22) as f64;
const MAX_SIDE: usize = 16_384;
/// The samples across the narrowest lobe.
const OVERSAMPLING: usize = 4;

pub(super) fn towards(ray: [f64; 2]) -> Paraxial {
    Paraxial { ray, curvature: 0.0 }
}

/// The sources that give the pattern between two bounds of u and v.
pub(super) struct Window {
    pub(super) sources: SourceGrid,
    /// The ray of the aperture's centre.
    pub(super) central: [f64; 2],
    pub(super) low: [f64; 2],
    pub(super) high: [f64; 2],
}

impl Window {
    /// The window that goes `margin` beyond the aperture's own rays, if its sources fit in memory.
    pub(super) fn new(aperture: &Aperture, margin: [f64; 2]) -> Result<Option<Self>> {
        let central = aperture.central_ray().map(|part| part.clamp(-1.0, 1.0));
        let bound = |sign: f64| {
            let half = |axis: usize| aperture.ray_spread()[axis] + margin[axis];
            [0, 1].map(|axis| (central[axis] + sign * half(axis)).clamp(-1.0, 1.0))
        };
        let (low, high) = (bound(-1.0), bound(1.0));
        let layout = Layout::new(aperture, between(low, high));
        if layout.cells() > MAX_CELLS || layout.rulers.iter().any(|ruler| ruler.count > MAX_SIDE) {
            return Ok(None);
        }
        Ok(Some(Self { sources: SourceGrid::new(aperture, layout)?, central, low, high }))
    }

    /// The power on a grid that resolves every lobe, by transforms along x and then along y.
    pub(super) fn sample(&self) -> Result<(Region, Vec<f64>)> {
        let ((u, along_x), (v, along_y)) = (self.transform(0), self.transform(1));
        let rows: Vec<_> = self.sources.rows().collect();
        let rows: Vec<_> = rows.into_par_iter().map(along_x).collect();
        let column = |index: usize| -> Vec<f64> {
            let line: Vec<_> = rows.iter().map(|row| row[index]).collect();
            along_y(&line).iter().map(Complex64::norm_sqr).collect()
        };
        let columns: Vec<_> = (0..rows[0].len()).into_par_iter().map(column).collect();
        let counts = [columns.len(), columns[0].len()];
        let powers = (0..counts[1]).flat_map(|row| columns.iter().map(move |column| column[row]));
        Ok((Region::window(u, v, counts)?, powers.collect()))
    }

    /// The range of cosines along one axis, and what turns a line of sources into its samples.
    fn transform(&self, axis: usize) -> ([f64; 2], impl Fn(&[Complex64]) -> Vec<Complex64> + Sync) {
        let (ruler, wavelength) = (self.sources.layout.rulers[axis], self.sources.wavelength);
        let length = quick_length(OVERSAMPLING * ruler.count);
        let step = wavelength.metres() / (ruler.pitch * length as f64);
        let bin = |cosine: f64| (cosine - self.central[axis]) / step;
        let [first, last] = match ruler.count {
            1 => [0.0; 2],
            _ => [bin(self.low[axis]).floor(), bin(self.high[axis]).ceil()],
        };
        let range = [first, last].map(|bin| self.central[axis] + bin * step);
        let shifts = ruler.factors(axis, towards([range[0]; 2]), wavelength);
        let fft = FftPlanner::new().plan_fft_inverse(length);
        let transform = move |line: &[Complex64]| {
            let mut cells: Vec<_> = line.iter().zip(&shifts).map(|(a, b)| a * b).collect();
            cells.resize(length, Complex64::ZERO);
            fft.process(&mut cells);
            cells[..=(last - first) as usize].to_vec()
        };
        (range, transform)
    }
}
