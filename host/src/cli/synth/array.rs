//! `synth` for an array file.

use super::{Args, Table, charts, findings, write_trade_off};
use crate::Result;
use crate::array::pattern::Pattern;
use crate::array::{Array, Beam};
use crate::cli::Report;
use crate::engine::{Engine, Grid};
use crate::formats::EXTENSIONS;
use crate::output::write_csv;
use crate::synthesis::{
    ArrayDesign, ArraySource, Flatness, Layout, Realisability, Target, write_array_file,
    write_weights,
};
use beamwright_core::{Angle, Complex64, Vec3};
use serde_json::{Value, json};
use std::path::Path;

impl Args {
    pub(super) fn run_array(
        &self,
        target: &Target,
        path: &Path,
        report: &mut Report,
    ) -> Result<()> {
        self.out.check(&[&["toml", "csv", "png", "svg"][..], &EXTENSIONS].concat())?;
        let array = Array::load(path)?;
        array.warnings().iter().for_each(|warning| report.warn(warning));
        let source = ArraySource::new(&array, target, self.phi, self.across)?;
        let (layout, length) = (source.layout(), source.layout().wavelengths());
        let method = self.method.resolve(length)?;
        let design = source.design(method)?;
        let largest = design.largest_weight();
        let weights: Vec<Complex64> =
            layout.shared(&design.weights).iter().map(|w| w / largest).collect();
        let shaped = array.clone().with_weights(weights.clone())?;
        let realised = shaped.drive(&Beam::default())?.realised;
        realised.warnings.iter().for_each(|warning| report.warn(warning));
        let built = source.as_built(&design, &realised.radiated);

        report.row("Elements", array.positions().len());
        report.number("phi_deg", "Plane φ", layout.phi.degrees(), 2, "°");
        report.number("length_lambda", "Length in that plane", length, 3, "λ");
        findings::realisability(report, Realisability::of(target), Some(length));
        findings::method(report, target, method, design.choice);
        findings::figures(report, &design.figures);
        let shown = source.in_plane();
        let flatness = |design: &ArrayDesign| {
            Flatness::of(&shown, length, |thetas| layout.cut(&design.weights, thetas))
        };
        findings::flatness(report, flatness(&design));
        quantised(report, &built, flatness(&built));
        report.data("elements", elements(&shaped, &realised.phase_codes));

        self.out.write(report, |out, extension, report| match (extension, self.table) {
            ("toml", _) => write_array_file(out, path, &array, &weights)
                .map(|table| report.row("Wrote", table.display())),
            ("csv", Some(Table::Pattern)) => write_pattern(out, &shown, layout, [&design, &built]),
            ("csv", Some(Table::TradeOff)) => write_trade_off(out, &source.trade_off()),
            ("csv", _) => write_weights(out, &array, &weights),
            ("png" | "svg", _) => charts::array(&shown, &source, &design, &built).save(out),
            _ => write_far_field(out, &shaped, &realised.radiated, report),
        })
    }
}

fn quantised(report: &mut Report, built: &ArrayDesign, flatness: Flatness) {
    let figures = built.figures;
    report.line("\nAfter quantisation");
    report.number("quantised_residual", "Residual J", figures.residual, 6, "");
    report.number(
        "quantised_chebyshev_residual",
        "Chebyshev residual",
        figures.chebyshev_residual,
        4,
        "",
    );
    report.number("quantised_ripple_db", "Ripple, peak to peak", flatness.ripple_db, 2, "dB");
    report.number("quantised_sidelobe_db", "Highest side lobe", flatness.sidelobe_db, 2, "dB");
}

fn elements(shaped: &Array, phase_codes: &[u16]) -> Value {
    let elements = shaped.positions().iter().zip(shaped.base_weights()).zip(phase_codes);
    let entry = |((p, weight), code): ((&Vec3, &Complex64), &u16)| {
        json!({
            "x_m": p.x, "y_m": p.y, "z_m": p.z,
            "amplitude": weight.norm(), "phase_deg": weight.arg().to_degrees(), "phase_code": code,
        })
    };
    elements.map(entry).collect()
}

fn write_pattern(
    path: &Path,
    target: &Target,
    layout: &Layout,
    designs: [&ArrayDesign; 2],
) -> Result<()> {
    let degrees = charts::degrees(layout.wavelengths());
    let thetas: Vec<f64> = degrees.iter().map(|theta| theta.to_radians()).collect();
    let [ideal, built] = designs.map(|design| layout.cut(&design.weights, &thetas));
    let rows = (0..thetas.len()).map(|i| {
        [
            degrees[i],
            ideal[i].norm(),
            ideal[i].arg().to_degrees(),
            target.at(thetas[i]).field.norm(),
            built[i].norm(),
        ]
    });
    write_csv(path, &["theta_deg", "amplitude", "phase_deg", "wanted", "quantised"], rows)
}

/// Writes the whole sphere, in steps of a degree or of half a lobe if that is less.
fn write_far_field(
    path: &Path,
    array: &Array,
    weights: &[Complex64],
    report: &mut Report,
) -> Result<()> {
    let steps = 180 * (2.0 / array.lobe_width().to_degrees()).ceil() as usize;
    let grid = Grid::new(steps + 1, 2 * steps + 1, Angle::from_degrees(180.0))?;
    let engine = Engine::default().with_progress();
    let field = Pattern::new(&engine, array, &Beam::default(), weights)?.far_field(&grid)?;
    field.write(path)?.into_iter().for_each(|loss| report.warn(loss));
    Ok(())
}
