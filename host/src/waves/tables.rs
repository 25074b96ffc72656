//! Currents and far fields, as tables.

use crate::field::Grid;
use crate::input::{Field as Heading, Table};
use crate::output::write_csv;
use crate::{Error, Result};
use beamwright_core::waves::optics::Current;
use beamwright_core::waves::{ComplexVec3, Field, Hand, Polarised};
use beamwright_core::{Angle, Complex64, Frequency, Vec3};
use std::path::Path;

/// The headings of a phasor's real and imaginary parts.
type Parts = [Heading; 2];

const POSITION: [Heading; 3] = [&["x"], &["y"], &["z"]];
const ELECTRIC: [Parts; 3] =
    [[&["j_x_re"], &["j_x_im"]], [&["j_y_re"], &["j_y_im"]], [&["j_z_re"], &["j_z_im"]]];
const MAGNETIC: [Parts; 3] =
    [[&["m_x_re"], &["m_x_im"]], [&["m_y_re"], &["m_y_im"]], [&["m_z_re"], &["m_z_im"]]];

/// Point sources, split into their two hands.
#[derive(Clone, Debug, Default)]
pub struct Currents {
    hands: [Vec<Current>; 2],
}

impl Currents {
    /// Adds an `electric` moment in A·m and a `magnetic` one in V·m at `position`, in metres.
    pub fn add(
        &mut self,
        position: Vec3,
        electric: ComplexVec3,
        magnetic: ComplexVec3,
    ) -> Result<()> {
        let source = Field::from_currents(electric, magnetic);
        let sizes = Hand::BOTH.map(|hand| source.hand(hand).norm());
        if !(sizes[0] + sizes[1] < 1e100 && position.norm().is_finite()) {
            return Err(Error::input("the current or its position is too large"));
        }
        for hand in Hand::BOTH {
            if sizes[hand as usize] > 1e-14 * sizes[hand.opposite() as usize] {
                self.hands[hand as usize].push(Current { position, moment: source.hand(hand) });
            }
        }
        Ok(())
    }

    /// Reads a table with the columns `x`, `y` and `z`, and any of `j_x_re` to `j_z_im` and
    /// `m_x_re` to `m_z_im`. The strings are warnings.
    pub fn read(path: &Path, frequency: Frequency) -> Result<(Self, Vec<String>)> {
        let table = Table::read(path, &POSITION)?;
        let [x, y, z] = POSITION.map(|heading| table.require(heading)?.distances(None));
        let (x, y, z) = (x?, y?, z?);
        // Claiming every column first keeps one from being taken for a slip for another.
        for &heading in [ELECTRIC, MAGNETIC].as_flattened().as_flattened() {
            drop(table.column(heading));
        }
        let (electric, magnetic) = (vectors(&table, ELECTRIC)?, vectors(&table, MAGNETIC)?);
        let mut currents = Self::default();
        for row in 0..table.len() {
            let [x, y, z] = [x[row], y[row], z[row]].map(|length| length.at(frequency).metres());
            let added = currents.add(Vec3::new(x, y, z), electric[row], magnetic[row]);
            added.map_err(|cause| table.error(row, cause))?;
        }
        if currents.hands.iter().all(Vec::is_empty) {
            return Err(
                table.header_error("there is no current; give columns such as j_z_re or m_x_im")
            );
        }
        Ok((currents, table.warnings()))
    }

    /// The sources of the right and of the left hand.
    pub fn hands(&self) -> [&[Current]; 2] {
        [&self.hands[0], &self.hands[1]]
    }

    pub(super) fn only(mut self, hand: Hand) -> Self {
        self.hands[hand.opposite() as usize].clear();
        self
    }
}

/// Writes r·E in volts as a table, followed by the columns that `levels` makes of it and φ.
pub(crate) fn write_far_field<const N: usize>(
    path: &Path,
    grid: &Grid,
    field: &[Polarised],
    names: [&str; N],
    levels: impl Fn(Polarised, Angle) -> [f64; N],
) -> Result<()> {
    let own = ["theta_deg", "phi_deg", "e_theta_re", "e_theta_im", "e_phi_re", "e_phi_im"];
    let rows = field.iter().enumerate().map(|(index, &value)| {
        let parts = [value.theta.re, value.theta.im, value.phi.re, value.phi.im];
        [&grid.degrees(index)[..], &parts, &levels(value, grid.angles(index).1)].concat()
    });
    write_csv(path, &[&own[..], &names].concat(), rows)
}

fn vectors(table: &Table, headings: [Parts; 3]) -> Result<Vec<ComplexVec3>> {
    let [x, y, z] = headings.map(|parts| phasors(table, parts));
    Ok(x?.into_iter().zip(y?).zip(z?).map(|((x, y), z)| ComplexVec3::new(x, y, z)).collect())
}

/// A part without a column is zero.
fn phasors(table: &Table, parts: Parts) -> Result<Vec<Complex64>> {
    let [re, im] = parts.map(|heading| {
        table.column(heading)?.map_or_else(|| Ok(vec![0.0; table.len()]), |column| column.numbers())
    });
    Ok(re?.into_iter().zip(im?).map(|(re, im)| Complex64::new(re, im)).collect())
}
