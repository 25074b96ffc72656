//! Fields on a sphere and currents in space, read from CSV tables.

use crate::Result;
use crate::formats::{FarField, volts};
use crate::input::{Field as Heading, Table};
use crate::quantity::Distance;
use beamwright_core::waves::optics::Current;
use beamwright_core::waves::{ComplexVec3, Field, Hand};
use beamwright_core::{Complex64, Frequency, Vec3};
use std::path::Path;

/// The headings of a phasor's real and imaginary parts.
type Parts = [Heading; 2];

const THETA: Heading = &["theta_deg"];
const PHI: Heading = &["phi_deg"];
const RADIUS: Heading = &["radius_m"];
const E_THETA: Parts = [&["e_theta_re"], &["e_theta_im"]];
const E_PHI: Parts = [&["e_phi_re"], &["e_phi_im"]];
const POSITION: [Heading; 3] = [&["x"], &["y"], &["z"]];
const ELECTRIC: [Parts; 3] =
    [[&["j_x_re"], &["j_x_im"]], [&["j_y_re"], &["j_y_im"]], [&["j_z_re"], &["j_z_im"]]];
const MAGNETIC: [Parts; 3] =
    [[&["m_x_re"], &["m_x_im"]], [&["m_y_re"], &["m_y_im"]], [&["m_z_re"], &["m_z_im"]]];

/// Eθ and Eφ on a grid, and the sphere's radius if the table has that column. Other columns are
/// passed over in silence, since the tables that Beamwright writes have many.
pub(crate) fn read_sphere(path: &Path) -> Result<(FarField, Option<Distance>)> {
    let table = Table::read(path, &[THETA, PHI, E_THETA[0], E_THETA[1], E_PHI[0], E_PHI[1]])?;
    let angles = table.require(THETA)?.angles()?.into_iter().zip(table.require(PHI)?.angles()?);
    let values = phasors(&table, E_THETA)?.into_iter().zip(phasors(&table, E_PHI)?);
    let rows = angles.zip(values).map(|((theta, phi), (e_theta, e_phi))| {
        (theta.degrees(), phi.degrees(), [e_theta / volts(), e_phi / volts()])
    });
    let field = FarField::from_rows(&rows.collect::<Vec<_>>()).map_err(|e| e.at(path.display()))?;
    let Some(column) = table.column(RADIUS)? else { return Ok((field, None)) };
    let radii = column.distances(None)?;
    match radii.iter().position(|radius| *radius != radii[0]) {
        Some(row) => Err(column.error(row, "the radius must be the same in every row")),
        None => Ok((field, Some(radii[0]))),
    }
}

/// The sources of each hand, from electric moments in A·m and magnetic ones in V·m; and a warning
/// if some columns were not used.
pub(crate) fn read_currents(
    path: &Path,
    frequency: Frequency,
) -> Result<([Vec<Current>; 2], Option<String>)> {
    let table = Table::read(path, &POSITION)?;
    let [x, y, z] = POSITION.map(|heading| table.require(heading)?.distances(None));
    let (x, y, z) = (x?, y?, z?);
    // Claiming every column first keeps one from being taken for a slip for another.
    for &heading in [ELECTRIC, MAGNETIC].as_flattened().as_flattened() {
        drop(table.column(heading));
    }
    let (electric, magnetic) = (vectors(&table, ELECTRIC)?, vectors(&table, MAGNETIC)?);
    let mut hands = [Vec::new(), Vec::new()];
    for row in 0..table.len() {
        let [x, y, z] = [x[row], y[row], z[row]].map(|length| length.at(frequency).metres());
        let source = Field::from_currents(electric[row], magnetic[row]);
        for hand in Hand::BOTH {
            let moment = source.hand(hand);
            if !(moment.norm() < 1e100 && Vec3::new(x, y, z).norm().is_finite()) {
                return Err(table.error(row, "the current or its position is too large"));
            }
            if moment.norm() > 1e-14 * source.hand(hand.opposite()).norm() {
                hands[hand as usize].push(Current { position: Vec3::new(x, y, z), moment });
            }
        }
    }
    if hands.iter().all(Vec::is_empty) {
        return Err(
            table.header_error("there is no current; give columns such as j_z_re or m_x_im")
        );
    }
    Ok((hands, table.ignored()))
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
