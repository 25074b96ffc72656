//! Parallel thin wires, solved with five sinusoidal modes on each.

use super::matrix::{Matrix, delta};
use super::network::Network;
use crate::{Error, Result};
use beamwright_core::array::Axis;
use beamwright_core::waves::IMPEDANCE;
use beamwright_core::wire::Dipole;
use beamwright_core::{Complex64, Frequency, Length, Vec3};
use rayon::prelude::*;
use std::collections::HashMap;
use std::f64::consts::PI;

/// The most wires in an array. Their matrix takes 420 MB.
pub const MAX_WIRES: usize = 1024;
/// The overlapping short dipoles that cover a wire. The middle one holds the feed.
const MODES: usize = 5;

/// A thin dipole, fed in the middle.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Wire {
    /// From end to end: 0.05 to 1.5 wavelengths.
    pub length: Length,
    /// At most a fiftieth of the length.
    pub radius: Length,
    /// The element's own axis along which it lies.
    pub axis: Axis,
    /// The height of its middle above a perfect ground plane, if there is one. The element's
    /// position is then the point of the plane under it.
    pub ground: Option<Length>,
}

/// Where wires are, in wavelengths, in the axes of the first element.
pub(crate) struct Placement {
    pub(crate) positions: Vec<Vec3>,
    /// −1 for a wire that is fed the other way round, and otherwise 1.
    pub(crate) senses: Vec<f64>,
}

/// What wires do when they are driven.
pub(crate) struct Solution {
    pub(crate) network: Network,
    /// The short dipole of one mode.
    pub(crate) mode: Dipole,
    /// Where the modes are, as the wires' positions were given. Those of horizontal wires lie on
    /// the ground, and those of vertical ones come with their images.
    pub(crate) sources: Vec<Vec3>,
    /// Takes incident waves to the sources' fields at right angles to them, in free space. The
    /// squared field over the sum of the squared waves is the realised gain.
    pub(crate) transfer: Matrix,
}

impl Wire {
    /// A wire in free space.
    pub fn new(length: Length, radius: Length, axis: Axis) -> Self {
        Self { length, radius, axis, ground: None }
    }

    /// Solves the wires at `placement`, each with a source of `ohms`.
    pub(crate) fn solve(
        &self,
        placement: &Placement,
        frequency: Frequency,
        ohms: f64,
    ) -> Result<Solution> {
        let mesh = Mesh::new(self, &placement.positions, frequency)?;
        let (count, senses) = (placement.positions.len(), &placement.senses);
        let feed = |port: usize| port * MODES + MODES / 2;
        let mut impedances = mesh.impedances();
        (0..count).for_each(|port| impedances[feed(port) * (count * MODES + 1)] += ohms);
        // A wave of 1 is an EMF of 2√Z₀ behind the source's impedance.
        let emfs = Matrix::from_fn(count * MODES, count, |mode, port| {
            delta(mode, feed(port)) * 2.0 * ohms.sqrt() * senses[port]
        });
        let currents = Matrix::new(count * MODES, impedances).solve(emfs)?;

        let s = Matrix::from_fn(count, count, |row, column| {
            delta(row, column) - currents.row(feed(row))[column] * ohms.sqrt() * senses[row]
        });
        let (modes, sources): (Vec<_>, Vec<_>) = mesh.sources().unzip();
        let field = mesh.mode.broadside_field() * (4.0 * PI / IMPEDANCE).sqrt();
        Ok(Solution {
            network: Network::new(count, s.into_values(), vec![ohms; count])?,
            mode: mesh.mode,
            transfer: Matrix::from_fn(modes.len(), count, |source, port| {
                currents.row(modes[source])[port] * field
            }),
            sources,
        })
    }
}

/// The modes on every wire. Lengths are in wavelengths.
struct Mesh<'a> {
    positions: &'a [Vec3],
    axis: Axis,
    height: Option<f64>,
    mode: Dipole,
    /// From the middle of one mode to that of the next.
    pitch: f64,
}

impl<'a> Mesh<'a> {
    fn new(wire: &Wire, positions: &'a [Vec3], frequency: Frequency) -> Result<Self> {
        let [length, radius] = [wire.length, wire.radius].map(|size| size.wavelengths(frequency));
        let height = wire.ground.map(|height| height.wavelengths(frequency));
        let lowest = if wire.axis == Axis::Z { length / 2.0 + radius } else { 2.0 * radius };
        if positions.len() > MAX_WIRES {
            return Err(Error::input(format!(
                "at most {MAX_WIRES} wires are solved, not {}",
                positions.len()
            )));
        } else if !(0.05..=1.5).contains(&length) {
            let cause = format!(
                "it must be from 0.05 to 1.5 wavelengths, but is {length:.3} at {frequency}"
            );
            return Err(Error::argument("length", cause));
        } else if !(radius > 1e-12 && radius <= length / 50.0) {
            return Err(Error::argument(
                "radius",
                "a thin wire's radius must be above zero and at most a fiftieth of its length",
            ));
        } else if !height.is_none_or(|height| height > lowest && height < 1e3) {
            return Err(Error::argument(
                "ground",
                "the wire must be clear of the ground, and within 1000 wavelengths of it",
            ));
        }
        let pitch = length / (MODES + 1) as f64;
        let mesh = Self {
            positions,
            axis: wire.axis,
            height,
            mode: Dipole::new(2.0 * pitch, radius)?,
            pitch,
        };
        mesh.check_clearance(length, radius).map(|()| mesh)
    }

    fn check_clearance(&self, length: f64, radius: f64) -> Result<()> {
        for (n, &position) in self.positions.iter().enumerate() {
            let touches = |&other: &Vec3| {
                let [across, along] = self.parts(position - other);
                across < 2.0 * radius && along.abs() < length + 1e-9
            };
            if let Some(other) = self.positions[..n].iter().position(touches) {
                return Err(Error::input(format!(
                    "wires {other} and {n} touch; shorten them or move them apart"
                )));
            }
            if self.height.is_some() && (position.z - self.positions[0].z).abs() > 1e-6 {
                return Err(Error::argument(
                    "ground",
                    format!("elements 0 and {n} are not on one ground plane"),
                ));
            }
        }
        Ok(())
    }

    /// The parts of `offset` across the wires and along them.
    fn parts(&self, offset: Vec3) -> [f64; 2] {
        let along = self.axis.of(offset);
        [(offset - self.axis.unit() * along).norm(), along]
    }

    /// The impedance between every two modes, row by row.
    fn impedances(&self) -> Vec<Complex64> {
        let count = self.positions.len();
        // A lattice has few distinct offsets, and each is worked out once.
        let key = |first: usize, second: usize| {
            self.parts(self.positions[first] - self.positions[second])
                .map(|part| (part * 1e11).round() as i64)
        };
        let pairs = (0..count).flat_map(|first| (0..=first).map(move |second| (first, second)));
        let offsets: HashMap<_, _> = pairs
            .map(|(first, second)| {
                (key(first, second), self.parts(self.positions[first] - self.positions[second]))
            })
            .collect();
        let blocks: HashMap<_, _> =
            offsets.into_par_iter().map(|(key, parts)| (key, self.block(parts))).collect();

        let mut impedances = vec![Complex64::ZERO; (count * MODES).pow(2)];
        impedances.par_chunks_mut(count * MODES * MODES).enumerate().for_each(|(first, rows)| {
            for second in 0..count {
                let block = &blocks[&key(first.max(second), first.min(second))];
                for (a, b) in (0..MODES).flat_map(|a| (0..MODES).map(move |b| (a, b))) {
                    rows[(a * count + second) * MODES + b] =
                        if first >= second { block[a][b] } else { block[b][a] };
                }
            }
        });
        impedances
    }

    /// The impedances between the modes of a wire and of one that it is so far from.
    fn block(&self, [across, along]: [f64; 2]) -> [[Complex64; MODES]; MODES] {
        let run = |across: f64, along: f64| -> [Complex64; 2 * MODES - 1] {
            std::array::from_fn(|n| {
                self.mode
                    .mutual_impedance(across, along + (n as f64 - (MODES - 1) as f64) * self.pitch)
            })
        };
        let direct = run(across, along);
        // A vertical wire's image has the same current, upside down, and a horizontal one's the
        // opposite current.
        let image = self.height.map(|height| match self.axis {
            Axis::Z => run(across, 2.0 * height),
            _ => run(across.hypot(2.0 * height), along),
        });
        let entry = |a: usize, b: usize| {
            let apart = a + MODES - 1 - b;
            direct[apart]
                + image.map_or(Complex64::ZERO, |image| {
                    if self.axis == Axis::Z { image[a + b] } else { -image[apart] }
                })
        };
        std::array::from_fn(|a| std::array::from_fn(|b| entry(a, b)))
    }

    /// Each radiating point with the number of its mode.
    fn sources(&self) -> impl Iterator<Item = (usize, Vec3)> {
        let lift = self.height.filter(|_| self.axis == Axis::Z);
        (0..self.positions.len() * MODES).flat_map(move |mode| {
            let along =
                ((mode % MODES) as f64 - (MODES / 2) as f64) * self.pitch + lift.unwrap_or(0.0);
            let at =
                move |along: f64| (mode, self.positions[mode / MODES] + self.axis.unit() * along);
            [at(along)].into_iter().chain(lift.map(|_| at(-along)))
        })
    }
}
