//! Dipole arrays in nec2c, the independent solver that the coupling models are held to.

use beamwright::{Complex64, Vec3};
use beamwright_tests::Desk;
use std::fmt::Write;
use std::process::Command;

/// Eleven segments put S within 0.005 of what 41 give.
const SEGMENTS: usize = 11;
const LENGTH: f64 = 0.475;

/// Wires 0.475 m long and 1 mm in radius, at a wavelength of 1 m.
pub(crate) struct Dipoles {
    pub(crate) centres: Vec<Vec3>,
    pub(crate) along: Vec3,
    pub(crate) has_ground: bool,
}

/// The directions of one pattern: for θ and then for φ, the count, the start and the step.
pub(crate) type Directions = [(usize, f64, f64); 2];

/// What one set of EMFs gives.
pub(crate) struct Run {
    pub(crate) currents: Vec<Complex64>,
    /// (Eθ, Eφ) in volts, with θ running fastest.
    pub(crate) fields: Vec<[Complex64; 2]>,
}

impl Dipoles {
    /// Drives the ports with each set of EMFs in turn, from sources of `ohms`.
    pub(crate) fn run(
        &self,
        desk: &Desk,
        ohms: f64,
        drives: &[(Vec<Complex64>, Directions)],
    ) -> Vec<Run> {
        desk.write("in.nec", self.deck(ohms, drives).unwrap());
        let status = Command::new("nec2c")
            .args(["-i", "in.nec", "-o", "out.txt"])
            .current_dir(desk.path(""))
            .status();
        assert!(status.expect("nec2c is installed").success());
        let runs: Vec<_> = desk
            .read("out.txt")
            .split("ANTENNA INPUT PARAMETERS")
            .skip(1)
            .zip(drives)
            .map(|(text, (emfs, directions))| {
                let (ports, pattern) = text.split_once("RADIATION PATTERNS").unwrap();
                let polar =
                    |size: f64, degrees: f64| Complex64::from_polar(size, degrees.to_radians());
                let field = |row: Vec<f64>| {
                    [4, 2].map(|back| polar(row[row.len() - back], row[row.len() - back + 1]))
                };
                Run {
                    currents: rows(ports)
                        .take(emfs.len())
                        .map(|row| Complex64::new(row[4], row[5]))
                        .collect(),
                    fields: rows(pattern)
                        .take(directions[0].0 * directions[1].0)
                        .map(field)
                        .collect(),
                }
            })
            .collect();
        assert_eq!(runs.len(), drives.len());
        runs
    }

    fn deck(
        &self,
        ohms: f64,
        drives: &[(Vec<Complex64>, Directions)],
    ) -> Result<String, std::fmt::Error> {
        let (mut deck, feed) = (String::from("CE\n"), SEGMENTS / 2 + 1);
        for (tag, &centre) in (1..).zip(&self.centres) {
            let [a, b] = [-0.5, 0.5].map(|side| centre + self.along * (side * LENGTH));
            writeln!(
                deck,
                "GW {tag} {SEGMENTS} {:.6} {:.6} {:.6} {:.6} {:.6} {:.6} 0.001",
                a.x, a.y, a.z, b.x, b.y, b.z
            )?;
        }
        deck += if self.has_ground { "GE 1\nGN 1\n" } else { "GE 0\n" };
        deck += "PT -1\nFR 0 1 0 0 299.8 0\n";
        for tag in 1..=self.centres.len() {
            writeln!(deck, "LD 4 {tag} {feed} {feed} {ohms} 0")?;
        }
        for (emfs, [theta, phi]) in drives {
            for (tag, emf) in (1..).zip(emfs) {
                // nec2c takes an EMF of zero for 1 V, and reports only the ports that have one.
                writeln!(deck, "EX 0 {tag} {feed} 0 {:.9e} {:.9e}", emf.re + 1e-14, emf.im)?;
            }
            writeln!(
                deck,
                "RP 0 {} {} 1000 {} {} {} {}",
                theta.0, phi.0, theta.1, phi.1, theta.2, phi.2
            )?;
        }
        Ok(deck + "EN\n")
    }

    /// Writes `ports.snp` and `p0.ffd`, `p1.ffd`… for 50 Ω and 1 W, and returns the patterns' names.
    pub(crate) fn export(&self, desk: &Desk) -> Vec<String> {
        let count = self.centres.len();
        // The grid is fine along the planes of scan, and coarse across them to spare nec2c's time.
        let (theta_step, phi_step) = if self.along.z == 0.0 { (2, 15) } else { (15, 2) };
        let rows = if self.has_ground { 90 } else { 180 } / theta_step + 1;
        let columns = 360 / phi_step + 1;
        let alone = |port| (0..count).map(|n| Complex64::from(f64::from(n == port))).collect();
        let drives: Vec<_> = (0..count)
            .map(|port| {
                (alone(port), [(rows, 0.0, theta_step as f64), (columns, 0.0, phi_step as f64)])
            })
            .collect();
        let runs = self.run(desk, 50.0, &drives);

        let mut touchstone = String::from("# Hz S RI R 50\n299792458");
        for (row, column) in (0..count).flat_map(|row| (0..count).map(move |column| (row, column)))
        {
            let s = f64::from(row == column) - 100.0 * runs[column].currents[row];
            touchstone += &format!(" {} {}{}", s.re, s.im, if column % 4 == 3 { "\n" } else { "" });
        }
        desk.write(&format!("ports.s{count}p"), touchstone);
        let write = |(port, run): (usize, &Run)| {
            let mut text = format!(
                "0 {} {rows}\n0 360 {columns}\nFrequencies 1\nFrequency 299792458\n",
                theta_step * (rows - 1)
            );
            for n in 0..rows * columns {
                let [theta, phi] =
                    run.fields[n % columns * rows + n / columns].map(|part| part * 400f64.sqrt());
                text +=
                    &format!("{:.6e} {:.6e} {:.6e} {:.6e}\n", theta.re, theta.im, phi.re, phi.im);
            }
            desk.write(&format!("p{port}.ffd"), text);
            format!("p{port}.ffd")
        };
        runs.iter().enumerate().map(write).collect()
    }
}

/// The numbers on each line that begins with one and holds ten or more.
fn rows(text: &str) -> impl Iterator<Item = Vec<f64>> {
    let is_row = |line: &&str| {
        line.split_whitespace().next().is_some_and(|word| word.parse::<f64>().is_ok())
    };
    let numbers =
        |line: &str| line.split_whitespace().filter_map(|word| word.parse().ok()).collect();
    text.lines().filter(is_row).map(numbers).filter(|row: &Vec<f64>| row.len() >= 10)
}
