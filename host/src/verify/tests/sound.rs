//! No false alarms.

use crate::array::Array;
use crate::link::testing::{array, line};
use crate::link::{Link, Target, Tile};
use crate::verify::verify;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use std::path::Path;

fn failures(array: &Array, beams: usize) -> Option<String> {
    match verify(array, &mut Link::open(&Target::Sim).unwrap(), beams) {
        Ok(found) => (!found.passed).then(|| format!("{:?}", found.failures)),
        Err(error) => Some(error.to_string()),
    }
}

#[test]
fn elements_that_fall_steeply_at_the_horizon_pass() {
    for exponent in [0.01, 0.05, 0.1, 0.25, 0.3] {
        let array = line(8, &format!("element = {{ kind = 'cosine', exponent = {exponent} }}"));
        assert_eq!(failures(&array, 20), None, "{exponent}");
    }
}

#[test]
fn beams_that_the_element_and_a_deep_taper_suppress_pass() {
    for (side, element, taper) in [
        (9, HORN, "'hamming'"),
        (20, HORN, "'chebyshev', sidelobe_db = 70"),
        (9, "'cosine', exponent = 12.5", "'hamming'"),
        (16, "'cosine', exponent = 100", "'chebyshev', sidelobe_db = 90"),
        (32, "'cosine', exponent = 4", "'hamming'"),
    ] {
        let array = array(&format!(
            "taper = {{ kind = {taper} }}\nelement = {{ kind = {element} }}\nhardware = {{ phase_bits = 16 }}\n\
             geometry = {{ kind = 'rectangular', nx = {side}, ny = {side}, dx = '15 mm' }}"
        ));
        assert_eq!(failures(&array, 24), None, "{side}, {element}");
    }
}

#[test]
fn a_rescaled_difference_beam_and_crowded_nulls_pass() {
    for text in [
        "geometry = { kind = 'rectangular', nx = 8, ny = 3, dx = '17 mm' }\ntaper = { kind = 'hamming' }",
        "geometry = { kind = 'linear', nx = 5, dx = '0.6695344678618396 lambda' }",
    ] {
        assert_eq!(failures(&array(text), 2), None, "{text}");
    }
}

const HORN: &str = "'horn', a = '109 mm', b = '79 mm', lh = '0.3 m', le = '0.27 m'";

/// Writes random array files, with the tables that they name.
struct Author<'a> {
    random: Pcg64,
    folder: &'a Path,
}

impl Author<'_> {
    fn one_of<const N: usize>(&mut self, choices: [&str; N]) -> String {
        choices[self.random.random_range(0..N)].into()
    }

    fn between(&mut self, low: f64, high: f64) -> f64 {
        self.random.random_range(low..high)
    }

    /// The geometry, and its number of elements.
    fn geometry(&mut self) -> (String, usize) {
        let (nx, ny) = (self.random.random_range(1..10), self.random.random_range(1..6));
        let spacing = match self.random.random_range(0..8) {
            0 | 1 => 0.5,
            2 => self.between(2.0, 6.0),
            _ => self.between(0.2, 1.1),
        };
        let (count, d) = (nx * ny, format!("'{spacing} lambda'"));
        let keys = match self.random.random_range(0..5) {
            0 => format!("'linear', nx = {count}, dx = {d}"),
            1 => format!("'rectangular', nx = {nx}, ny = {ny}, dx = {d}, dy = '17 mm'"),
            2 => format!("'triangular', nx = {nx}, ny = {ny}, dx = {d}, dy = '13 mm'"),
            3 => format!("'ring', n = {count}, radius = {d}"),
            _ => {
                let mut row = |_| {
                    let [x, y, z] = [4.0, 2.0, 1.0].map(|size| spacing * self.between(-size, size));
                    format!(
                        "{x},{y},{z},{},{}\n",
                        self.between(0.05, 1.0),
                        self.between(-40.0, 40.0)
                    )
                };
                let rows: String = (0..count).map(&mut row).collect();
                self.write("places.csv", &format!("x,y,z,amplitude,phase_deg\n{rows}"));
                "'csv', file = 'places.csv', unit = 'lambda'".into()
            }
        };
        (keys + &self.one_of(["", "", "", ", dead = [0]", ", dead = [1, 2]"]), count)
    }

    fn calibration(&mut self, elements: usize) -> &'static str {
        let frequencies = self.random.random_range(-4..4).max(0) as usize;
        let mut row = |k: usize| {
            let (gain, phase) = (self.between(0.6, 1.0), self.between(-180.0, 180.0));
            format!("{},{},{gain},{phase}\n", k % elements, 9.8 + 0.3 * (k / elements) as f64)
        };
        let rows: String = (0..frequencies * elements).map(&mut row).collect();
        self.write(
            "band.csv",
            &format!("# Corrections\nelement,frequency_ghz,gain,phase_deg\n{rows}"),
        );
        if frequencies == 0 { "" } else { ", calibration = 'band.csv'" }
    }

    fn write(&self, name: &str, text: &str) {
        std::fs::write(self.folder.join(name), text).unwrap();
    }

    fn array_file(&mut self) -> String {
        let (geometry, elements) = self.geometry();
        let [chebyshev, taylor, bayliss] =
            [("chebyshev", 90.0), ("taylor", 45.0), ("bayliss", 40.0)].map(|(kind, deepest)| {
                format!("'{kind}', sidelobe_db = {}", self.between(18.0, deepest))
            });
        let taper = self.one_of([
            "'uniform'",
            "'uniform'",
            "'triangular'",
            "'cosine'",
            "'hamming'",
            &chebyshev,
            &taylor,
            &bayliss,
        ]);
        let cosine = format!("'cosine', exponent = {}", 10f64.powf(self.between(-2.0, 2.0)));
        let dipole = format!("'dipole', axis = '{}'", self.one_of(["x", "y", "z"]));
        let element = self.one_of([
            "'isotropic'",
            "'cosine'",
            "'cosine', exponent = 0",
            &cosine,
            &cosine,
            &dipole,
            HORN,
        ]);
        let [coarse, fine] =
            [1..=4, 5..=16].map(|bits| format!("phase_bits = {}", self.random.random_range(bits)));
        let hardware = self.one_of([
            &coarse,
            &fine,
            "chip = 'adar1000'",
            "chip = 'adar1000', direction = 'transmit', chips_per_select = 1",
            "chip = 'pe44820'",
            "chip = 'pe44820', attenuator = 'pe4312'",
            "chip = 'pe44820', attenuator = 'pe43711', chip_select = 'decoder'",
        ]);
        let (sign, calibration) = (self.one_of(["1", "-1"]), self.calibration(elements));
        format!(
            "frequency = '10 GHz'\ngeometry = {{ kind = {geometry} }}\ntaper = {{ kind = {taper} }}\n\
             element = {{ kind = {element} }}\nhardware = {{ {hardware}, phase_sign = {sign}{calibration} }}"
        )
    }
}

#[test]
fn five_hundred_random_array_files_pass() {
    let folder = tempfile::tempdir().unwrap();
    let legal = (0..).filter_map(|seed| {
        let text =
            Author { random: Pcg64::seed_from_u64(seed), folder: folder.path() }.array_file();
        let array = Array::parse(&text, &folder.path().join("any.toml")).ok()?;
        Tile::whole(&array).is_ok().then_some((seed, text, array))
    });
    let alarms = legal.take(500).filter_map(|(seed, text, array)| {
        Some(format!("seed {seed}: {}\n{text}\n", failures(&array, 2)?))
    });
    let alarms: Vec<_> = alarms.collect();
    assert!(alarms.is_empty(), "{} false alarms:\n{}", alarms.len(), alarms.join("\n"));
}
