//! The pattern of the codes in force, its figures, and the pattern of a horn.

use super::{Controller, Memory, Parts};
use crate::Board;
use crate::protocol::{
    Cut, Fault, Fields, Figures, Heading, HornQuery, MAX_ELEMENTS, POINTS_PER_MESSAGE, Radiator,
    Reply,
};
use beamwright_core::array::{self, Element};
use beamwright_core::control::{Cosines, Pattern, Term, Turn};
use beamwright_core::horn::{Horn, Method};
use beamwright_core::{Angle, Complex32, Frequency, Length};
use core::ops::DerefMut;

/// A [`Radiator`] at one frequency.
enum Source {
    Simple(Element),
    Horn(Horn<f32>),
}

impl Source {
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
    Ok(cut
        .headings()
        .map(|heading| field(heading.cosines()))
        .map(|field| [field.re, field.im])
        .collect())
}

pub(super) fn horn(query: &HornQuery) -> Result<Reply, Fault> {
    let horn =
        Horn::new(query.size, query.wavelength, query.method).map_err(|_| Fault::Radiator)?;
    let (directivity, source) = (horn.directivity(), Source::Horn(horn));
    Ok(Reply::Horn(directivity, sample(query.cut, &mut |direction| source.field(direction))?))
}

impl<B: Board, M: DerefMut<Target = Memory>> Controller<B, M> {
    /// Where the beam points; the boresight for codes that were set directly.
    fn aim(&self) -> Heading {
        self.beam.beam().map(|beam| beam.heading).unwrap_or_default()
    }

    /// Lends `work` the field that the codes in force radiate.
    #[inline(never)]
    fn with_field<T>(
        &mut self,
        work: impl FnOnce(&mut dyn FnMut(Cosines) -> Complex32) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        self.codes()?;
        let aim = self.aim().cosines();
        let Parts { array, live, mut bank, .. } = self.parts()?;
        let source = Source::new(array.loaded.header.radiator, array.loaded.frequency)?;
        let terms = &mut [Term::default(); MAX_ELEMENTS][..array.count()];
        let weight = |n| array.radiated(n, live.of(n));
        // An element that is weak where the beam points lifts the side lobes, and their rounding
        // errors, towards the peak.
        let arrange =
            if source.field(aim).norm_sqr() < 0.04 { Pattern::precise } else { Pattern::new };
        let pattern = arrange(array.loaded.tuning, array.sites(), terms, &weight)
            .map_err(|_| Fault::OutOfRange)?;
        work(&mut |direction| {
            bank.keep_alive();
            pattern.field(direction) * source.field(direction)
        })
    }

    pub(super) fn pattern(&mut self, cut: Cut) -> Result<Fields, Fault> {
        self.with_field(|field| sample(cut, field))
    }

    pub(super) fn figures(&mut self, phi: i32) -> Result<Figures, Fault> {
        let array = self.parts()?.array;
        let across =
            Length::from_metres(array.bounds().size().norm()).wavelengths(array.loaded.frequency);
        // Twelve samples to the narrowest lobe of a uniform array leave room for a deep taper.
        let step = Angle::from_radians(1.0 / (12.0 * across.max(10.0)));
        let cut = array::Cut::new(Angle::from_degrees(-90.0), Angle::from_degrees(90.0), step);

        // Of equal lobes, the peak is the one nearest to the beam as seen in this plane.
        let phi = Turn::from_microdegrees(phi);
        let aim = self.aim().direction().vector();
        let (sin, cos) = phi.angle().sin_cos();
        let aim = Angle::from_radians(libm::asin((aim.x * cos + aim.y * sin).clamp(-1.0, 1.0)));

        let found = self.with_field(|field| {
            let power = |theta| field(Cosines::new(Turn::from_angle(theta), phi)).norm_sqr().into();
            cut.and_then(|cut| cut.figures(aim, power)).map_err(|_| Fault::NoField)
        })?;
        Ok(Figures {
            peak_theta_deg: found.peak.degrees() as f32,
            peak_field: libm::sqrt(found.peak_power) as f32,
            hpbw_deg: found.beamwidth.map(|width| width.degrees() as f32),
            sidelobe_db: found.sidelobe_db.map(|level| level as f32),
        })
    }
}
