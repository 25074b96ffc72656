//! The array factor of equal, symmetric rows.
//!
//! Two elements at ±o from their row's centre add up to S cos ψ + D sin ψ, where ψ = k o·û, S is
//! the sum of their weights and D is i times the difference. All rows share the angles ψ, so an
//! element costs two multiplications. Unlike a recurrence along the row, this loses no accuracy
//! near ψ = 0 or π.

use super::pattern::Term;
use super::{Site, Turn};
use crate::Complex32;

const LONGEST: usize = 64;
/// Rows summed in one pass, which then share the loading of each cos ψ and sin ψ.
const GROUP: usize = 4;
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
    const NONE: Self = Self { length: 1, count: 0, centre: Site::ORIGIN };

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

    /// Stores each row as S, D, S, D, … from its ends inwards, then its middle element, if any.
    pub(super) fn fold(&self, terms: &mut [Term], weight: impl Fn(usize) -> Complex32) {
        for (index, row) in terms.chunks_exact_mut(self.length).take(self.count).enumerate() {
            let start = index * self.length;
            let (pairs, middle) = row.as_chunks_mut::<2>();
            for (n, pair) in pairs.iter_mut().enumerate() {
                let (near, far) = (weight(start + n), weight(start + self.length - 1 - n));
                *pair = [near + far, (near - far) * Complex32::I].map(Term::from_complex);
            }
            if let [middle] = middle {
                *middle = Term::from_complex(weight(start + self.length / 2));
            }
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
        let placed = |row: usize, sum: Complex32| {
            sum * (phase(&sites[row * self.length]) + to_centre).phasor()
        };
        let grouped = self.count - self.count % GROUP;
        let mut field = Complex32::ZERO;
        for row in (0..grouped).step_by(GROUP) {
            let sums = self.sum_rows::<GROUP>(&terms[row * self.length..], angles);
            field += (row..).zip(sums).map(|(row, sum)| placed(row, sum)).sum::<Complex32>();
        }
        for row in grouped..self.count {
            field += placed(row, self.sum_rows::<1>(&terms[row * self.length..], angles)[0]);
        }
        field
    }

    /// The fields of the first `N` rows of `terms`, each about its own centre.
    #[inline(always)]
    fn sum_rows<const N: usize>(&self, terms: &[Term], angles: &[Complex32]) -> [Complex32; N] {
        let rows: [_; N] =
            core::array::from_fn(|row| terms[row * self.length..][..self.length].as_chunks::<2>());
        let mut sums =
            rows.map(|(_, middle)| middle.first().map_or(Complex32::ZERO, |term| term.complex()));
        let pairs = rows.map(|(pairs, _)| &pairs[..angles.len()]);
        for (n, angle) in angles.iter().enumerate() {
            for row in 0..N {
                let [sum, difference] = pairs[row][n];
                sums[row] += sum.complex() * angle.re;
sums[row] += difference.complex() * angle.im;
            }
        }
        sums
    }
}

fn same_sum(left: (Site, Site), right: (Site, Site)) -> bool {
    let [a, b, c, d] = [left.0, left.1, right.0, right.1].map(Site::wide);
    (0..3).all(|axis| (a[axis] + b[axis] - c[axis] - d[axis]).abs() <= SLACK)
}
