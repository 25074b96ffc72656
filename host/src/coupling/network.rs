//! The scattering matrix of an array's ports.

use super::matrix::Matrix;
use crate::{Error, Result};
use beamwright_core::Complex64;

/// The most ports of a network. Its matrix then takes 270 MB.
pub const MAX_PORTS: usize = 4096;

/// A scattering matrix at one frequency, with a real reference impedance for each port.
#[derive(Clone, Debug, PartialEq)]
pub struct Network {
    pub(super) s: Matrix,
    pub(super) reference_ohms: Vec<f64>,
}

impl Network {
    /// Takes the scattering parameters row by row, and one reference impedance for each port.
    pub fn new(ports: usize, s: Vec<Complex64>, reference_ohms: Vec<f64>) -> Result<Self> {
        Ok(Self { s: checked(ports, s, &reference_ohms)?, reference_ohms })
    }

    /// Takes the impedance matrix in ohms, row by row.
    pub fn from_impedance(
        ports: usize,
        z: Vec<Complex64>,
        reference_ohms: Vec<f64>,
    ) -> Result<Self> {
        let z = checked(ports, z, &reference_ohms)?;
        let scale =
            |row: usize, column: usize| (reference_ohms[row] * reference_ohms[column]).sqrt();
        let s = cayley(&z.map(|row, column, value| value / scale(row, column)))?;
        Ok(Self { s, reference_ohms })
    }

    /// Takes the admittance matrix in siemens, row by row.
    pub fn from_admittance(
        ports: usize,
        y: Vec<Complex64>,
        reference_ohms: Vec<f64>,
    ) -> Result<Self> {
        let y = checked(ports, y, &reference_ohms)?;
        let scale =
            |row: usize, column: usize| (reference_ohms[row] * reference_ohms[column]).sqrt();
        let negated = cayley(&y.map(|row, column, value| value * scale(row, column)))?;
        Ok(Self { s: negated.map(|_, _, value| -value), reference_ohms })
    }

    /// The number of ports.
    pub fn ports(&self) -> usize {
        self.reference_ohms.len()
    }

    /// The wave that leaves port `row` for a wave of 1 into port `column`, both counted from 0.
    pub fn s(&self, row: usize, column: usize) -> Complex64 {
        self.s.row(row)[column]
    }

    /// Each port's reference impedance in ohms.
    pub fn reference_ohms(&self) -> &[f64] {
        &self.reference_ohms
    }
}

fn checked(ports: usize, values: Vec<Complex64>, reference_ohms: &[f64]) -> Result<Matrix> {
    let cause = if !(1..=MAX_PORTS).contains(&ports) {
        format!("a network must have from 1 to {MAX_PORTS} ports, not {ports}")
    } else if values.len() != ports * ports {
        format!("{ports} ports need {} parameters, not {}", ports * ports, values.len())
    } else if reference_ohms.len() != ports {
        format!("{ports} ports need as many reference impedances, not {}", reference_ohms.len())
    } else if !reference_ohms.iter().all(|ohms| (1e-6..=1e9).contains(ohms)) {
        "a reference impedance must be from 1e-6 to 1e9 ohms".into()
    } else if !values.iter().all(|value| value.l1_norm() < 1e100) {
        "a parameter is too large, or not a number".into()
    } else {
        return Ok(Matrix::new(ports, values));
    };
    Err(Error::input(cause))
}

/// (M + 1)⁻¹(M − 1).
fn cayley(matrix: &Matrix) -> Result<Matrix> {
    let shifted =
        |by: f64| matrix.map(|row, column, value| value + if row == column { by } else { 0.0 });
    shifted(1.0).solve(shifted(-1.0))
}
