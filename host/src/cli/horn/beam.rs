//! The rows for a horn's widths and side lobes.

use crate::cli::Report;
use crate::horn::BeamWidths;

pub(super) fn describe_beam(beam: &BeamWidths, estimates: [Option<f64>; 2], report: &mut Report) {
    for (plane, width, estimate, sidelobe) in [
        ("H", beam.hpbw_h_deg, estimates[0], beam.sidelobe_h_db),
        ("E", beam.hpbw_e_deg, estimates[1], beam.sidelobe_e_db),
    ] {
        report.figure(&format!("Half-power width, {plane} plane"), width, 2, "°");
        estimate.inspect(|&width| report.figure("  quick estimate", width, 1, "°"));
        report.figure(&format!("Highest side lobe, {plane} plane"), sidelobe, 2, "dB");
    }
}
