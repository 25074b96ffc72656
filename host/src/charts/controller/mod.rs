//! Charts of the pattern that a controller computes.

use crate::link::ControllerCut;
use crate::plot::{Chart, Figure};

/// The level along a controller's cut, with its peak and its highest side lobe marked.
pub fn cut(cut: &ControllerCut) -> Figure {
    let title = format!("{}: the controller's cut at φ = {}°", cut.name, cut.peak_phi_deg);
    let peak = format!("{:.2}°", cut.peak_theta_deg);
    let mut chart = Chart::new(&title, "θ (°)", "Level (dB)")
        .line("", cut.points.iter().map(|point| (point.theta_deg, point.level_db)))
        .note(&peak, (cut.peak_theta_deg, 0.0))
        .x_range(-90.0, 90.0)
        .floor((cut.sidelobe_db.unwrap_or(0.0) - 30.0).min(-40.0));
    if let Some(level) = cut.sidelobe_db {
        chart = chart.horizontal(&format!("Highest side lobe, {level:.1} dB"), level);
    }
    Figure::of(chart)
}
