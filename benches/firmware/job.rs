//! The benchmark's input, which has no symmetry and no zeros, and its answers in `f64`.

use beamwright_core::control::{Cosines, PhaseSteps, Site, Tuning, Turn};
use beamwright_core::math::cis;
use beamwright_core::{Angle, Complex32, Complex64, Direction, Frequency, Length, Vec3};
use core::f64::consts::TAU;

pub const SIDE: usize = 32;
pub const ELEMENTS: usize = SIDE * SIDE;
/// As many as one request holds.
pub const DIRECTIONS: usize = 64;
/// The lattice's spacing along x and y, in wavelengths.
pub const SPACING: [f32; 2] = [0.5, 0.5625];

#[derive(Clone, Copy, PartialEq)]
pub enum Layout {
    Lattice,
    Scattered,
    Solid,
}

/// One array, in the form that each method likes best. The wavelength is 1 m.
pub struct Job {
    pub sites: [Site; ELEMENTS],
    step: Length,
    pub amplitudes: [f32; ELEMENTS],
    pub phases: [Turn; ELEMENTS],
    /// x, y and the weight's phase, in turns.
    pub floats: [[f32; 3]; ELEMENTS],
    pub weights: [Complex32; ELEMENTS],
}

fn microdegrees(index: usize) -> [i32; 2] {
    [23_400_000 - 1_370_000 * index as i32, 57_300_000]
}

pub fn cosines(index: usize) -> Cosines {
    let [theta, phi] = microdegrees(index).map(Turn::from_microdegrees);
    Cosines::new(theta, phi)
}

impl Job {
    pub const EMPTY: Self = Self {
        sites: [Site::ORIGIN; ELEMENTS],
        step: Length::from_metres(0.0),
        amplitudes: [0.0; ELEMENTS],
        phases: [Turn::ZERO; ELEMENTS],
        floats: [[0.0; 3]; ELEMENTS],
        weights: [Complex32::ZERO; ELEMENTS],
    };

    pub fn fill(&mut self, layout: Layout) -> Tuning {
        let mut state = 1u32;
        let mut random = || {
            state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            f64::from(state) / f64::from(u32::MAX)
        };
        self.step = Site::step_for(&[Vec3::new(9.0, 0.0, 0.0)]);
        for n in 0..ELEMENTS {
            let place =
                |index: usize, axis: usize| (index as f64 - 15.5) * f64::from(SPACING[axis]);
            let scattered = Vec3::new(random() - 0.5, random() - 0.5, random() - 0.5) * 17.0;
            let position = match layout {
                Layout::Lattice => Vec3::new(place(n % SIDE, 0), place(n / SIDE, 1), 0.0),
                Layout::Scattered => Vec3 { z: 0.0, ..scattered },
                Layout::Solid => scattered,
            };
            let (amplitude, turns) = ((0.2 + 0.8 * random()) as f32, random());
            self.sites[n] = Site::nearest(position, self.step);
            self.amplitudes[n] = amplitude;
            self.phases[n] = Turn::from_angle(Angle::from_radians(TAU * turns));
            self.floats[n] = [position.x as f32, position.y as f32, turns as f32];
            self.weights[n] = self.phases[n].phasor() * amplitude;
        }
        let frequency = Frequency::from_hz(beamwright_core::SPEED_OF_LIGHT).unwrap();
        Tuning::new(&self.sites, self.step, frequency).unwrap()
    }

    /// k r·û of each element.
    fn path_phases(&self, index: usize) -> impl Iterator<Item = f64> {
        let [theta, phi] = microdegrees(index).map(|a| Angle::from_degrees(f64::from(a) / 1e6));
        let wave = Direction::from_theta_phi(theta, phi).vector() * TAU;
        self.sites.iter().map(move |site| site.position(self.step).dot(wave))
    }

    /// The number of 7-bit codes that differ from the `f64` ones for the first direction.
    pub fn wrong_codes(&self, codes: &[u16]) -> f64 {
        let steps = PhaseSteps::new(7).unwrap();
        let wrong = self.path_phases(0).enumerate().filter(|&(n, path)| {
            let phase = Angle::from_radians(self.phases[n].angle().radians() - path);
            steps.reference_code(phase).0 != codes[n]
        });
        wrong.count() as f64
    }

    /// The largest error in a sample of the directions, relative to Σ|w|.
    pub fn field_error(&self, fields: &[Complex32]) -> f64 {
        let error = |(index, field): (usize, &Complex32)| {
            let term = |(n, path): (usize, f64)| {
                cis(path + self.phases[n].angle().radians()) * f64::from(self.amplitudes[n])
            };
            let exact: Complex64 = self.path_phases(index).enumerate().map(term).sum();
            (exact - Complex64::new(field.re.into(), field.im.into())).norm()
        };
        let largest = fields.iter().enumerate().step_by(4).map(error).fold(0.0, f64::max);
        largest / f64::from(self.amplitudes.iter().sum::<f32>())
    }
}
