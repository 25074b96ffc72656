//! The array factor of equal, symmetric rows.
//!
//! Two elements at ±o from their row's centre add up to S cos ψ + D sin ψ, where ψ = k o·û, S is
//! the sum of their weights and D is i times the difference. All rows share the angles ψ, so an
//! element costs two multiplications. Unlike a recurrence along the row, this loses no accuracy
//! near ψ = 0 or π.

use super::{Site, Term, Turn};
use crate::Complex32;

const LONGEST: usize = 64;
/// Rows summed in one pass, which then share the loading of each cos ψ and sin ψ.
const GROUP: usize = 8;
/// Steps by which rounding may have moved a site off its lattice.
const SLACK: i64 = 2;

/// A run of rows at the start of the sites: copies of one another, each symmetric about its
/// centre. Rectangular and triangular lattices and lines all divide into such rows.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rows {
    length: usize,
    count: usize,
    /// The centre of the first row.
    centre: Site,
}

impl Rows {
    pub(super) const NONE: Self = Self { length: 1, count: 0, centre: Site::ORIGIN };

    /// The division into rows that saves the most work.
    pub(super) fn find(sites: &[Site]) -> Self {
        // Roughly the instructions saved by each element, less those spent on rows and angles.
        let saving = |rows: &Self| {
            18 * rows.covered() as i64 - 50 * rows.count as i64 - 14 * rows.length as i64
        };
        let candidates =
            (2..=LONGEST.min(sites.len())).filter_map(|length| Self::of_length(sites, length));
        candidates.filter(|rows| saving(rows) > 0).max_by_key(saving).unwrap_or(Self::NONE)
    }

    fn of_length(sites: &[Site], length: usize) -> Option<Self> {
        let first = &sites[..length];
        let (start, end) = (first[0], first[length - 1]);
        if !first.iter().zip(first.iter().rev()).all(|(&a, &b)| same_sum((a, b), (start, end))) {
            return None;
        }
        let is_copy =
            |row: &&[Site]| row.iter().zip(first).all(|(&a, &b)| same_sum((a, start), (b, row[0])));
        let centre = Site {
            x: start.x.midpoint(end.x),
            y: start.y.midpoint(end.y),
            z: start.z.midpoint(end.z),
        };
        Some(Self { length, count: sites.chunks_exact(length).take_while(is_copy).count(), centre })
    }

    /// The number of sites in the rows.
    pub(super) fn covered(&self) -> usize {
        self.length * self.count
    }

    /// The number of sites in whole groups of rows. The rows after them go one by one.
    fn grouped(&self) -> usize {
        self.length * (self.count - self.count % GROUP)
    }

    /// Stores S and D of each row's outermost pair, group by group, then those of the next pair
    /// inwards, and last the middle elements, if any.
    pub(super) fn fold(&self, terms: &mut [Term], weight: impl Fn(usize) -> Complex32) {
        let mut start = 0;
        while start < self.covered() {
            let rows = if start < self.grouped() { GROUP } else { 1 };
            let group = &mut terms[start..][..rows * self.length];
            let (pairs, middles) = group.split_at_mut(rows * (self.length & !1));
            let row_starts = (start..).step_by(self.length);
            for (n, column) in pairs.as_chunks_mut().0.chunks_exact_mut(rows).enumerate() {
                for (pair, first) in column.iter_mut().zip(row_starts.clone()) {
                    let (near, far) = (weight(first + n), weight(first + self.length - 1 - n));
                    let turned = Complex32::new(far.im - near.im, near.re - far.re);
                    *pair = [near + far, turned].map(Term::from_complex);
                }
            }
            for (middle, first) in middles.iter_mut().zip(row_starts) {
                *middle = Term::from_complex(weight(first + self.length / 2));
            }
            start += rows * self.length;
        }
    }

    /// The rows' share of the array factor, given the `phase` k r·û of a site.
    #[inline(never)]
    pub(super) fn field(
        &self,
        sites: &[Site],
        terms: &[Term],
        phase: impl Fn(&Site) -> Turn,
    ) -> Complex32 {
        let centre = phase(&self.centre);
        let mut angles = [Complex32::ZERO; LONGEST / 2];
        let angles = &mut angles[..self.length / 2];
        for (angle, site) in angles.iter_mut().zip(sites) {
            *angle = (phase(site) - centre).phasor();
        }

        let to_centre = centre - phase(&sites[0]);
        let (mut field, mut start) = (Complex32::ZERO, 0);
        while start < self.covered() {
            let sums: &[Complex32] = match start < self.grouped() {
                true => &sum_rows::<GROUP>(&terms[start..][..GROUP * self.length], angles),
                false => &sum_rows::<1>(&terms[start..][..self.length], angles),
            };
            for sum in sums {
                field += sum * (phase(&sites[start]) + to_centre).phasor();
                start += self.length;
            }
        }
        field
    }
}

/// The fields of a group of `N` rows, each about its own centre.
#[inline(never)]
fn sum_rows<const N: usize>(terms: &[Term], angles: &[Complex32]) -> [Complex32; N] {
    let (pairs, middles) = terms.split_at(2 * N * angles.len());
    let mut sums =
        middles.first_chunk().map_or([Complex32::ZERO; N], |terms| terms.map(Term::complex));
    for (column, angle) in pairs.as_chunks::<2>().0.as_chunks::<N>().0.iter().zip(angles) {
        for (sum, [added, turned]) in sums.iter_mut().zip(column) {
            *sum += added.complex() * angle.re + turned.complex() * angle.im;
        }
    }
    sums
}

fn same_sum(left: (Site, Site), right: (Site, Site)) -> bool {
    let [a, b, c, d] = [left.0, left.1, right.0, right.1].map(Site::wide);
    (0..3).all(|axis| (a[axis] + b[axis] - c[axis] - d[axis]).abs() <= SLACK)
}
