//! A field in every direction from one that is known in a few planes.

use super::{AngleAxis, Components, Coverage, FarField, POWER_TOLERANCE, Sample, intensity};
use crate::Result;
use beamwright_core::math::{cis, find_root};
use std::borrow::Cow;
use std::f64::consts::PI;

/// The values of φ of a field that is filled in between its planes.
const COLUMNS: usize = 144;
/// Between planes further apart than this, in degrees, the field goes as the square of a cosine.
const WIDE_GAP: f64 = 30.0;
/// A component with less than this fraction of the power on the axis is the cross-polar one.
const WEAK: f64 = 0.1;

/// How the field of a symmetric antenna goes round the z axis.
#[derive(Clone, Copy)]
enum Symmetry {
    /// Eθ and Eφ stay the same, as round a wire along the axis.
    Axial,
    /// Ludwig's components stay the same. In a mirror, the cross-polar one changes its sign.
    Linear { cross: Option<usize> },
    /// Eθ and Eφ go as e^{imφ}, where m is ±1.
    Circular { order: f64 },
}

impl Symmetry {
    fn of(field: &FarField) -> Self {
        let phi = field.phi[0];
        let on_axis = field.get(0.0, phi).unwrap_or_default();
        let weak = |pair: Components| {
            pair.of(on_axis, phi)
                .iter()
                .position(|part| part.norm_sqr() < WEAK * intensity(on_axis))
        };
        match weak(Components::Circular) {
            _ if !field.has_phase => Self::Linear { cross: None },
            _ if intensity(on_axis) < 1e-3 * field.strongest_sample().intensity => Self::Axial,
            Some(hand) => Self::Circular { order: if hand == 1 { -1.0 } else { 1.0 } },
            None => Self::Linear { cross: weak(Components::Linear) },
        }
    }

    /// The field in the components that do not change with φ.
    fn steady(self, field: Sample, phi: f64) -> Sample {
        match self {
            Self::Axial => field,
            Self::Linear { .. } => Components::Linear.of(field, phi),
            Self::Circular { order } => field.map(|part| part * cis(-order * phi.to_radians())),
        }
    }

    /// The inverse of [`steady`](Self::steady), which is a turn by φ.
    fn spherical(self, steady: Sample, phi: f64) -> Sample {
        self.steady(steady, -phi)
    }

    fn mirrored(self, mut steady: Sample) -> Sample {
        if let Self::Linear { cross: Some(cross) } = self {
            steady[cross] = -steady[cross];
        }
        steady
    }
}

/// The field from the axis outwards at one φ, in the steady components.
struct HalfPlane {
    phi: f64,
    values: Vec<Sample>,
}

impl FarField {
    /// The field in every direction round the z axis, and a sentence on what that assumed.
    pub(crate) fn all_round(&self) -> Result<(Cow<'_, Self>, Option<String>)> {
        let (field, note) = match self.coverage() {
            Coverage::Cuts => {
                self.by_symmetry().map(|(field, note)| (Cow::Owned(field), Some(note)))?
            }
            _ => (Cow::Borrowed(self), None),
        };
        let Some(balanced) = field.balanced() else { return Ok((field, note)) };
        let scaled = "between the planes of the data the field is lowered, so that it has the \
                      file's own level in dBi; levels there are a guess";
        Ok((
            Cow::Owned(balanced),
            Some(note.map_or(scaled.into(), |note| format!("{note}; {scaled}"))),
        ))
    }

    fn by_symmetry(&self) -> Result<(Self, String)> {
        let sizes =
            self.theta.iter().map(|theta| (180.0 - (180.0 - theta).rem_euclid(360.0)).abs());
        let rings =
            AngleAxis::through(sizes.map(|theta| (theta * 1e6).round() / 1e6).chain([0.0]))?;
        let symmetry = Symmetry::of(self);
        let mut planes: Vec<HalfPlane> = Vec::new();
        for phi in self.phi.iter().flat_map(|phi| [*phi, phi + 180.0]) {
            let values =
                rings.iter().map(|&theta| Some(symmetry.steady(self.get(theta, phi)?, phi)));
            if let Some(values) = values.collect() {
                insert(&mut planes, phi, values);
            }
        }
        if planes.is_empty() || rings.len() < 2 {
            self.require_all_round()?;
        }
        let mut mirrors = Vec::new();
        for (name, twice) in [("xz", 0.0), ("yz", 180.0)] {
            let count = planes.len();
            // Data with only narrow gaps need no symmetry.
            if widest_gap(&planes) <= WIDE_GAP {
                break;
            }
            for index in 0..count {
                let values = planes[index].values.iter().map(|&v| symmetry.mirrored(v)).collect();
                let phi = twice - planes[index].phi;
                insert(&mut planes, phi, values);
            }
            mirrors.extend((planes.len() > count).then_some(name));
        }
        let field = fill(&mut planes, rings, symmetry)?.described_like(self);
        let assumed = match mirrors[..] {
            _ if planes.len() <= 2 => "taken to be the same all round the z axis".into(),
            [] => "interpolated between them".into(),
            [one] => format!("completed by symmetry about the {one} plane"),
            _ => "completed by symmetry about the xz and yz planes".to_owned(),
        };
        Ok((field, format!("the data have only φ = {}, so the pattern is {assumed}", self.phi)))
    }

    /// If a few planes integrate to more than the stated power: the field with its lobes lowered
    /// between the planes until they do not. The planes themselves are kept.
    fn balanced(&self) -> Option<Self> {
        let stated = self.powers.radiated.or(self.powers.accepted);
        let watts = stated.filter(|_| self.has_few_planes())?;
        if self.integral() < watts * (1.0 + POWER_TOLERANCE) {
            return None;
        }
        let planes = self.phi.len();
        let columns = COLUMNS.next_multiple_of(8 * planes);
        let phi = turn(self.phi[0], columns).ok()?;
        super::check_shape((self.theta.len(), columns)).ok()?;
        let at =
            |&theta: &f64| phi.iter().map(move |&phi| self.get(theta, phi).unwrap_or_default());
        let smooth =
            Self::new(self.theta.clone(), phi.clone(), self.theta.iter().flat_map(at).collect());
        let smooth = smooth.ok()?.described_like(self);
        let peak = self.strongest_sample().intensity;
        let lowered = |depth: f64| {
            let mut field = smooth.clone();
            for ring in field.values.chunks_mut(columns) {
                // The main beam, where even the weakest plane is strong, is left as it is.
                let weakest = ring.iter().copied().map(intensity).fold(peak, f64::min);
                let weight = depth * (1.0 - weakest / peak).powi(8);
                for (column, value) in ring.iter_mut().enumerate() {
                    let between = (PI * (column * planes) as f64 / columns as f64).sin().powi(2);
                    *value = value.map(|part| part * (-weight * between).exp());
                }
            }
            field
        };
        let depth = find_root(0.0, 30.0, 1e-4, |depth| lowered(depth).integral() / watts - 1.0);
        Some(lowered(depth.unwrap_or(30.0)))
    }
}

/// Adds a half-plane, unless there is one at that φ.
fn insert(planes: &mut Vec<HalfPlane>, phi: f64, values: Vec<Sample>) {
    let phi = ((phi * 1e3).round() / 1e3).rem_euclid(360.0);
    if planes.iter().all(|plane| (plane.phi - phi).abs() > 1e-4) {
        planes.push(HalfPlane { phi, values });
    }
}

fn widest_gap(planes: &[HalfPlane]) -> f64 {
    let mut angles: Vec<_> = planes.iter().map(|plane| plane.phi).collect();
    angles.sort_by(f64::total_cmp);
    angles.extend(angles.first().map(|first| first + 360.0));
    angles.windows(2).map(|pair| pair[1] - pair[0]).fold(0.0, f64::max)
}

fn turn(start: f64, count: usize) -> Result<AngleAxis> {
    AngleAxis::regular(start, start + 360.0 - 360.0 / count as f64, count)
}

/// The field all round: on the half-planes if they are evenly spaced, and else between them too.
fn fill(planes: &mut [HalfPlane], rings: AngleAxis, symmetry: Symmetry) -> Result<FarField> {
    planes.sort_by(|a, b| a.phi.total_cmp(&b.phi));
    let count = planes.len();
    let is_even = count >= 4 && widest_gap(planes) < 360.0 / count as f64 + 0.01;
    let phi = if is_even { turn(planes[0].phi, count) } else { turn(0.0, COLUMNS.max(2 * count)) }?;
    super::check_shape((rings.len(), phi.len()))?;
    let between = |ring: usize, phi: f64| {
        let above = planes.partition_point(|plane| plane.phi <= phi) + count;
        let (from, to) = (&planes[(above - 1) % count], &planes[above % count]);
        let gap = 360.0 - (from.phi - to.phi).rem_euclid(360.0);
        let way = (phi - from.phi).rem_euclid(360.0) / gap;
        let weight = if gap > WIDE_GAP { (way * PI / 2.0).sin().powi(2) } else { way };
        let (a, b) = (from.values[ring], to.values[ring]);
        symmetry.spherical([0, 1].map(|part| a[part] + (b[part] - a[part]) * weight), phi)
    };
    let values = (0..rings.len() * phi.len()).map(|n| between(n / phi.len(), phi[n % phi.len()]));
    let values = values.collect();
    FarField::new(rings, phi, values)
}
