//! Beams that are more than a direction: focused, difference and with nulls.

use super::array::Array;
use crate::chips::Codes;
use crate::protocol::{Beam, Fault, Heading, MAX_ELEMENTS, MAX_NULLS};
use beamwright_core::array::{Bounds, Nulls, difference_sign, focusing};
use beamwright_core::control::Turn;
use beamwright_core::{Angle, Complex64, Vec3};
use heapless::Vec;

fn turn_of(weight: Complex64) -> Turn {
    Turn::from_angle(Angle::from_radians(weight.arg()))
}

impl Array<'_> {
    /// The box around the whole array, of which this may be a tile.
    pub(super) fn bounds(self) -> Bounds {
        let corners = self.loaded.header.whole_array.as_ref();
        let sites = corners.map_or(self.sites(), |corners| corners);
        Bounds::of(sites.iter().map(|site| site.position(self.step())))
    }

    fn position(self, n: usize) -> Vec3 {
        self.sites()[n].position(self.step())
    }

    /// The amplitude that is to get full gain once the elements that are not `kept` are off, or
    /// `None` if nothing is left. Tiles cannot see each other, so they all keep their scale.
    fn largest_gain(self, kept: impl Fn(usize) -> bool) -> Option<f32> {
        let amplitudes =
            (0..self.count()).filter(|&n| kept(n)).map(|n| self.tables.excitations[n].polar().0);
        let is_tile = self.loaded.header.whole_array.is_some();
        Some(if is_tile { 1.0 } else { amplitudes.fold(0.0, f32::max) })
            .filter(|&largest| largest > 0.0)
    }

    /// Fills `codes` with those of `beam`. Software `f64` makes this slow, so it calls
    /// `keep_alive` for each element.
    #[inline(never)]
    pub(super) fn shape(
        self,
        beam: &Beam,
        codes: &mut Codes,
        keep_alive: &mut dyn FnMut(),
    ) -> Result<(), Fault> {
        Fault::Focus.unless(beam.focus_m.is_none_or(|metres| metres > 0.0 && metres <= 1e30))?;
        let difference = beam.difference.map(|axis| (axis, self.bounds()));
        Fault::Difference
            .unless(difference.is_none_or(|(axis, bounds)| axis.of(bounds.size()) > 0.0))?;
        let focus = beam.focus_m.map(|metres| beam.heading.direction().vector() * metres);
        let cosines = beam.heading.cosines();

        let sign = |n: usize| {
            difference.map_or(1, |(axis, bounds)| difference_sign(self.position(n), &bounds, axis))
        };
        let largest = self.largest_gain(|n| sign(n) != 0).ok_or(Fault::Difference)?;

        let mut weight = |n: usize| {
            keep_alive();
            let (amplitude, phase) = self.tables.excitations[n].polar();
            let pointing = match focus {
                Some(point) => turn_of(focusing(self.position(n), self.loaded.frequency, point)),
                None => -self.loaded.tuning.phase(self.sites()[n], cosines),
            };
            match sign(n) {
                _ if amplitude == 0.0 => (0.0, pointing),
                0 => (0.0, pointing),
                1 => (amplitude / largest, pointing + phase),
                _ => (amplitude / largest, pointing + phase + Turn::HALF),
            }
        };
        if !beam.nulls.is_empty() {
            return self.null(&beam.nulls, &mut weight, codes);
        }
        (0..self.count()).for_each(|n| codes.set(n, self.code(n, weight(n))));
        Ok(())
    }

    /// Projects nulls out of the weights, and scales the largest to full gain.
    #[inline(never)]
    fn null(
        self,
        nulls: &[Heading],
        weight: &mut dyn FnMut(usize) -> (f32, Turn),
        codes: &mut Codes,
    ) -> Result<(), Fault> {
        Fault::NullsInTile.unless(self.loaded.header.whole_array.is_none())?;
        let complex = |(size, phase): (f32, Turn)| {
            Complex64::from_polar(size.into(), phase.angle().radians())
        };
        let directions: Vec<_, MAX_NULLS> = nulls.iter().map(|null| null.direction()).collect();
        let elements = (0..self.count()).map(|n| (self.position(n), complex(weight(n))));
        let solution =
            Nulls::solve(&directions, self.loaded.frequency, elements).map_err(|_| Fault::Nulls)?;

        let sizes = &mut [0.0; MAX_ELEMENTS][..self.count()];
        for (n, size) in sizes.iter_mut().enumerate() {
            let old = weight(n);
            let new = solution.apply(self.position(n), complex(old));
            *size = new.norm() as f32;
            codes.phases[n] =
                self.code(n, (0.0, if *size > 0.0 { turn_of(new) } else { old.1 })).phase;
        }
        let largest = sizes.iter().copied().fold(0.0, f32::max);
        for (n, size) in sizes.iter().enumerate() {
            codes.gains[n] = self.code(n, (size / largest, Turn::ZERO)).gain;
        }
        Ok(())
    }
}
