//! The pattern of the codes in force, its figures, and the pattern of a horn.

use super::array::{Array, Scratch};
use crate::chips::Codes;
use crate::protocol::{
    Cut, Fault, Fields, Figures, Heading, HornQuery, POINTS_PER_MESSAGE, Radiator, Reply,
};
use beamwright_core::array::Element;
use beamwright_core::control::{Cosines, Pattern, Turn};
use beamwright_core::horn::{Horn, Method};
use beamwright_core::{Angle, Complex32, Frequency, cut};

/// The weight of a tile's neighbour.
const OFF: (f32, Turn) = (0.0, Turn::ZERO);
/// A lobe below this fraction of the sum of the amplitudes (−60 dB) is sought again in the
/// precise pattern, since the fast one's rounding could move it by 0.01 dB.
const FAINT: f32 = 1e-3;

/// A [`Radiator`] at one frequency.
enum ElementPattern {
    Simple(Element),
    Horn(Horn<f32>),
}

impl ElementPattern {
    fn new(radiator: Radiator, frequency: Frequency) -> Result<Self, Fault> {
        let wavelength = frequency.wavelength().metres() as f32;
        match radiator {
            Radiator::Simple(element) => element.checked().map(Self::Simple),
            Radiator::Horn(size) => Horn::new(size, wavelength, Method::Exact).map(Self::Horn),
        }
        .map_err(|_| Fault::Radiator)
    }

    fn field(&self, direction: Cosines) -> Complex32 {
        let [u, v, w] = direction.to_f32();
        match self {
            Self::Simple(element) => element.field([u, v, w]).into(),
            Self::Horn(horn) => horn.pattern(u, v, w),
        }
    }
}

fn sample(cut: Cut, field: &mut dyn FnMut(Cosines) -> Complex32) -> Result<Fields, Fault> {
    Fault::OutOfRange.unless(usize::from(cut.count) <= POINTS_PER_MESSAGE)?;
    let towards = Cosines::at_phi(Turn::from_microdegrees(cut.start.phi));
    let at = |heading: Heading| field(towards(Turn::from_microdegrees(heading.theta)));
    Ok(cut.headings().map(at).map(|field| [field.re, field.im]).collect())
}

pub(super) fn horn(query: &HornQuery) -> Result<Reply, Fault> {
    let horn =
        Horn::new(query.size, query.wavelength, query.method).map_err(|_| Fault::Radiator)?;
    let (directivity, element) = (horn.directivity(), ElementPattern::Horn(horn));
    Ok(Reply::Horn(directivity, sample(query.cut, &mut |direction| element.field(direction))?))
}

/// The field that a set of codes radiates.
struct Radiation<'a> {
    array: Array<'a>,
    codes: Codes<'a>,
    element: ElementPattern,
    /// An element that is weak where the beam points lifts the side lobes, and their rounding
    /// errors, towards the peak.
    is_weak: bool,
}

impl<'a> Radiation<'a> {
    fn new(array: Array<'a>, codes: Codes<'a>, aim: Heading) -> Result<Self, Fault> {
        let element = ElementPattern::new(array.loaded.header.radiator, array.loaded.frequency)?;
        let is_weak = element.field(aim.cosines()).norm_sqr() < 0.04;
        Ok(Self { array, codes, element, is_weak })
    }

    /// Lends `work` the field as a function of direction.
    #[inline(never)]
    fn with_field<S: Scratch, T>(
        &self,
        is_precise: bool,
        keep_alive: &mut dyn FnMut(),
        work: impl FnOnce(&mut dyn FnMut(Cosines) -> Complex32) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let (array, radiated) = (self.array, self.array.radiated());
        let weight = |n| if n < array.count() { radiated(n, self.codes.of(n)) } else { OFF };
        S::lend(array.sites().len(), |terms| {
            let arrange = if is_precise { Pattern::precise } else { Pattern::new };
            let pattern = arrange(array.loaded.tuning, array.sites(), terms, &weight)
                .map_err(|_| Fault::OutOfRange)?;
            work(&mut |direction| {
                keep_alive();
                match self.element.field(direction) {
                    Complex32::ZERO => Complex32::ZERO,
                    element => pattern.field(direction) * element,
                }
            })
        })
    }
}

/// The field of `codes` along a cut, for a beam that points at `aim`.
pub(super) fn pattern<S: Scratch>(
    array: Array,
    codes: Codes,
    aim: Heading,
    cut: Cut,
    keep_alive: &mut dyn FnMut(),
) -> Result<Fields, Fault> {
    let radiation = Radiation::new(array, codes, aim)?;
    radiation.with_field::<S, _>(radiation.is_weak, keep_alive, |field| sample(cut, field))
}

/// The figures of the cut at `phi`, in millionths of a degree.
pub(super) fn figures<S: Scratch>(
    array: Array,
    codes: Codes,
    aim: Heading,
    phi: i32,
    keep_alive: &mut dyn FnMut(),
) -> Result<Figures, Fault> {
    let radiation = Radiation::new(array, codes, aim)?;
    let phi = Turn::from_microdegrees(phi);
    // Twelve samples to the narrowest lobe of a uniform array leave room for a deep taper.
    let across = array.loaded.tuning.extent_in_plane(phi);
    let step = Angle::from_radians(1.0 / (12.0 * across.max(10.0)));
    let cut = cut::Cut::new(Angle::from_degrees(-90.0), Angle::from_degrees(90.0), step)
        .map_err(|_| Fault::NoField)?;

    // Of equal lobes, the peak is the one nearest to the beam as seen in this plane.
    let (aim, (sin, cos)) = (aim.direction().vector(), phi.angle().sin_cos());
    let aim = Angle::from_radians(libm::asin((aim.x * cos + aim.y * sin).clamp(-1.0, 1.0)));
    let towards = Cosines::at_phi(phi);
    let mut search = |is_precise| {
        radiation.with_field::<S, _>(is_precise, keep_alive, |field| {
            let power = |theta| field(towards(Turn::from_angle(theta))).norm_sqr().into();
            cut.figures(aim, power).map_err(|_| Fault::NoField)
        })
    };

    let mut found = search(false)?;
    let lowest = found.peak_power * libm::exp10(found.sidelobe_db.unwrap_or(0.0) / 10.0);
    let radiated = array.radiated();
    let whole: f32 = (0..array.count()).map(|n| radiated(n, codes.of(n)).0).sum();
    if lowest < f64::from(FAINT * whole * FAINT * whole) {
        found = search(true)?;
    }
    Ok(Figures {
        peak_theta_deg: found.peak.degrees() as f32,
        peak_field: libm::sqrt(found.peak_power) as f32,
        hpbw_deg: found.beamwidth.map(|width| width.degrees() as f32),
        sidelobe_db: found.sidelobe_db.map(|level| level as f32),
    })
}
