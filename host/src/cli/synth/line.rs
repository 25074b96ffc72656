//! `synth` for a continuous line source.

use super::{Args, Table, charts, findings, write_trade_off};
use crate::cli::Report;
use crate::output::write_csv;
use crate::quantity::Distance;
use crate::synthesis::{Flatness, LineDesign, LineSource, Method, Realisability, Target};
use crate::{Error, Result};
use std::path::Path;

impl Args {
    pub(super) fn run_line(
        &self,
        target: &Target,
        length: Distance,
        report: &mut Report,
    ) -> Result<()> {
        self.out.check(&["csv", "png", "svg"])?;
        let wavelengths = match (length, self.frequency) {
            (Distance::Wavelengths(count), _) => count,
            (_, Some(frequency)) => length.at(frequency).wavelengths(frequency),
            (_, None) => {
                return Err(Error::input("--length needs --frequency, or the unit lambda"));
            }
        };
        let source = LineSource::new(target, wavelengths).map_err(|e| e.at("--length"))?;
        let method = self.method.resolve(wavelengths)?;
        let design = source.design(method)?;

        report.number("length_lambda", "Length", wavelengths, 3, "λ");
        findings::realisability(report, Realisability::of(target), Some(wavelengths));
        report.number(
            "spectrum_share",
            "Share of its spectrum that fits",
            source.realisable_share(),
            6,
            "",
        );
        findings::method(report, target, method, design.choice);
        findings::figures(report, &design.figures);
        let cut = |thetas: &[f64]| {
            thetas.iter().map(|theta| design.pattern(source.z0() * theta.sin())).collect()
        };
        findings::flatness(report, Flatness::of(target, wavelengths, cut));
        report.number(
            "peak_distribution",
            "Largest aperture field",
            design.peak_distribution(),
            4,
            "",
        );
        if let Method::Regularised(_) = method {
            report.data("prolate_eigenvalues", source.eigenvalues());
        }
        self.out.write(report, |path, extension, _| match (extension, self.table) {
            ("csv", Some(Table::Pattern)) => write_pattern(path, target, &design, source.z0()),
            ("csv", Some(Table::TradeOff)) => write_trade_off(path, &source.trade_off()),
            ("csv", _) => write_distribution(path, &design, wavelengths),
            _ => charts::line(target, &source, &design).save(path),
        })
    }
}

fn write_distribution(path: &Path, design: &LineDesign, wavelengths: f64) -> Result<()> {
    let rows = design
        .sampled_distribution()
        .into_iter()
        .map(|(y, field)| [y, 0.5 * y * wavelengths, field.norm(), field.arg().to_degrees()]);
    write_csv(path, &["y", "x_lambda", "amplitude", "phase_deg"], rows)
}

fn write_pattern(path: &Path, target: &Target, design: &LineDesign, z0: f64) -> Result<()> {
    let rows = charts::degrees(z0 / std::f64::consts::PI).into_iter().map(|degrees| {
        let theta = degrees.to_radians();
        let field = design.pattern(z0 * theta.sin());
        [degrees, field.norm(), field.arg().to_degrees(), target.at(theta).field.norm()]
    });
    write_csv(path, &["theta_deg", "amplitude", "phase_deg", "wanted"], rows)
}
