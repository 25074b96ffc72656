//! The real numbers that a design is free to choose.

use super::request::{Demand, Spread};
use super::samples::Sample;
use crate::array::Shared;
use crate::synthesis::coverage::Across;
use beamwright_core::{Complex64, Vec3};
use std::collections::{BTreeMap, HashMap};
use std::f64::consts::FRAC_1_SQRT_2;

/// The normals of the planes in which a panel may be its own mirror image.
const MIRRORS: [Vec3; 4] = [
    Vec3::new(1.0, 0.0, 0.0),
    Vec3::new(0.0, 1.0, 0.0),
    Vec3::new(FRAC_1_SQRT_2, -FRAC_1_SQRT_2, 0.0),
    Vec3::new(FRAC_1_SQRT_2, FRAC_1_SQRT_2, 0.0),
];

/// Weights as orthonormal combinations of real unknowns x, so that Σ|w|² = |x|².
///
/// The mean of a solution and its mirror image solves a convex problem too, so a symmetric problem
/// loses nothing by symmetric weights. Likewise with w(−r) = w(r)*, which makes the pattern real.
#[derive(Clone, Debug)]
pub(super) struct Unknowns {
    /// For each unknown, the elements that it feeds and its factor for each. Unless the pattern is
    /// real they come in pairs, the real and the imaginary part of one weight.
    columns: Vec<Vec<(usize, Complex64)>>,
    elements: usize,
    mirrors: Vec<Vec3>,
    pub(super) is_real: bool,
}

impl Unknowns {
    pub(super) fn new(demand: &Demand, phase_only: bool) -> Self {
        let (layout, array) = (&demand.layout, &demand.layout.array);
        let count = layout.positions.len();
        let live: Vec<usize> = (0..count).filter(|&n| !layout.off[n]).collect();
        let shared = array.subarrays().filter(|subarrays| subarrays.shared == Shared::Phase);
        let mut groups: Vec<usize> =
            shared.map_or_else(|| (0..count).collect(), |s| s.numbers.clone());
        let mut amplitudes = vec![1.0; count];
        let is_plain = array.is_separable() && shared.is_none();
        if is_plain
            && demand.spread == Spread::Fan(Across::Pencil)
            && let Some(columns) = columns(demand)
        {
            groups = columns;
            if !phase_only {
                amplitudes = array.base_weights().iter().map(|weight| weight.norm()).collect();
            }
        }

        let places: HashMap<_, _> = live.iter().map(|&n| (key(layout.positions[n]), n)).collect();
        // Each live element's image under `map`, if every one has an image like itself.
        let images = |map: &dyn Fn(Vec3) -> Vec3| -> Option<Vec<(usize, usize)>> {
            let image = |&n: &usize| {
                let image = *places.get(&key(map(layout.positions[n])))?;
                ((amplitudes[image] - amplitudes[n]).abs() < 1e-9).then_some((n, image))
            };
            let may_be_symmetric = is_plain && !phase_only && places.len() == live.len();
            may_be_symmetric.then(|| live.iter().map(image).collect()).flatten()
        };
        let mut mirrors = Vec::new();
        // A line's shaped beam is often best with weights that are not symmetric.
        for normal in MIRRORS.into_iter().filter(|_| demand.is_pencil || !layout.is_line) {
            if let Some(pairs) =
                images(&|p| mirrored(p, normal)).filter(|_| demand.has_mirror(normal))
            {
                for (n, image) in pairs {
                    let (kept, lost) = (groups[n].min(groups[image]), groups[n].max(groups[image]));
                    groups
                        .iter_mut()
                        .filter(|group| **group == lost)
                        .for_each(|group| *group = kept);
                }
                mirrors.push(normal);
            }
        }
        let opposites = images(&|p| -p).filter(|_| demand.is_pencil);
        let partners: Option<HashMap<usize, usize>> = opposites
            .map(|pairs| pairs.iter().map(|&(n, image)| (groups[n], groups[image])).collect());

        let mut members: BTreeMap<usize, Vec<(usize, f64)>> = BTreeMap::new();
        for &n in live.iter().filter(|&&n| amplitudes[n] > 0.0) {
            members.entry(groups[n]).or_default().push((n, amplitudes[n]));
        }
        Self {
            columns: basis(&members, partners.as_ref()),
            elements: count,
            mirrors,
            is_real: partners.is_some(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.columns.len()
    }

    /// Whether a sample is needed: the mirrors repeat these in all other directions.
    pub(super) fn needs(&self, sample: &Sample) -> bool {
        self.mirrors.iter().all(|&normal| sample.direction.dot(normal) > -1e-9)
    }

    /// The fraction of all directions that is needed.
    pub(super) fn needed_fraction(&self) -> f64 {
        (0.5 / self.mirrors.len() as f64).min(1.0)
    }

    pub(super) fn weights(&self, x: &[f64]) -> Vec<Complex64> {
        let mut weights = vec![Complex64::ZERO; self.elements];
        for (column, value) in self.columns.iter().zip(x) {
            column.iter().for_each(|&(n, factor)| weights[n] += factor * value);
        }
        weights
    }

    /// The field of each unknown, given that of each element.
    pub(super) fn fields(&self, response: impl Fn(usize) -> Complex64) -> Vec<Complex64> {
        let field = |column: &Vec<(usize, Complex64)>| {
            column.iter().map(|&(n, factor)| factor * response(n)).sum()
        };
        self.columns.iter().map(field).collect()
    }

    /// For each pair of unknowns, the size that gives its elements an amplitude of 1.
    pub(super) fn unit_sizes(&self) -> Vec<f64> {
        self.columns.iter().step_by(2).map(|column| (column.len() as f64).sqrt()).collect()
    }
}

/// The unknowns of groups of elements, each of which may have the conjugate weight of a partner.
fn basis(
    members: &BTreeMap<usize, Vec<(usize, f64)>>,
    partners: Option<&HashMap<usize, usize>>,
) -> Vec<Vec<(usize, Complex64)>> {
    let mut columns = Vec::new();
    for (group, own) in members {
        let partner = partners.map(|partners| partners[group]);
        let (parts, opposite): (&[Complex64], &[(usize, f64)]) = match partner {
            Some(partner) if partner < *group => continue,
            Some(partner) if partner == *group => (&[Complex64::ONE], &[]),
            Some(partner) => (&[Complex64::ONE, Complex64::I], &members[&partner]),
            None => (&[Complex64::ONE, Complex64::I], &[]),
        };
        let norm = own.iter().chain(opposite).map(|member| member.1 * member.1).sum::<f64>().sqrt();
        for part in parts {
            let own = own.iter().map(|&(n, amplitude)| (n, part * amplitude / norm));
            let opposite =
                opposite.iter().map(|&(n, amplitude)| (n, part.conj() * amplitude / norm));
            columns.push(own.chain(opposite).collect());
        }
    }
    columns
}

/// The column of each element, if the elements stand in columns across the plane.
fn columns(demand: &Demand) -> Option<Vec<usize>> {
    let (positions, mut known) = (&demand.layout.positions, HashMap::new());
    let column = |(n, p): (usize, &Vec3)| *known.entry(key(Vec3::new(p.x, 0.0, p.z))).or_insert(n);
    let columns: Vec<usize> = positions.iter().enumerate().map(column).collect();
    (2 * known.len() <= positions.len()).then_some(columns)
}

fn key(position: Vec3) -> [i64; 3] {
    [position.x, position.y, position.z].map(|part| (part * 1e6).round() as i64)
}

fn mirrored(vector: Vec3, normal: Vec3) -> Vec3 {
    vector - normal * (2.0 * vector.dot(normal))
}

impl Demand {
    /// Whether the bounds and the element's pattern are the same on both sides of a plane.
    fn has_mirror(&self, normal: Vec3) -> bool {
        let bounds_agree = match self.spread {
            Spread::Round => self.beam().dot(normal).abs() < 1e-12,
            Spread::Plane | Spread::Fan(Across::Pencil) if normal.x == 1.0 => {
                self.aim == 0.0 && self.mask.is_symmetric()
            }
            Spread::Fan(Across::Pencil) => normal.y == 1.0,
            _ => false,
        };
        let is_alike = |step: i32| {
            let (theta, phi) = (0.049 * f64::from(step), 2.4 * f64::from(step));
            let direction =
                Vec3::new(theta.sin() * phi.cos(), theta.sin() * phi.sin(), theta.cos());
            (self.layout.gain(direction) - self.layout.gain(mirrored(direction, normal))).abs()
                < 1e-9
        };
        bounds_agree && (1..64).all(is_alike)
    }
}
