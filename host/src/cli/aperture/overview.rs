//! What `aperture` says and draws about the aperture as a whole.

use super::far::level_db;
use crate::aperture::{Axis, Figures, Plane, fields};
use crate::cli::{Report, report::measure};
use crate::output::write_csv;
use crate::plot::{Chart, Colours, Figure, HeatMap};
use crate::{Error, Result};
use beamwright_core::aperture::{Aperture, Model, Zones};
use beamwright_core::{Angle, Frequency, Length, Vec3};
use std::f64::consts::{PI, TAU};
use std::path::Path;

/// An aperture with its zones and figures.
pub(super) struct Study<'a> {
    pub(super) aperture: &'a Aperture<'a>,
    pub(super) frequency: Frequency,
    pub(super) phase_limit: Angle,
    pub(super) zones: Zones,
    pub(super) figures: Option<Figures>,
}

const TOO_WIDE: &str = "the far-field beam is too many lobes wide to search, so it has no figures";

impl Study<'_> {
    pub(super) fn figures(&self) -> Result<&Figures> {
        self.figures.as_ref().ok_or_else(|| Error::input(TOO_WIDE))
    }

    pub(super) fn report(&self, report: &mut Report) {
        let (outline, zones) = (self.aperture.outline(), &self.zones);
        report.data("frequency_hz", self.frequency.hz());
        for (key, label, length) in [
            ("wavelength_m", "Wavelength", self.frequency.wavelength()),
            ("extent_m", "Largest dimension", outline.extent()),
            ("reactive_to_m", "Reactive zone to (1 % rule)", zones.reactive_to),
            ("reactive_cautious_to_m", "Reactive zone to (8λ rule)", zones.reactive_cautious_to),
            ("fresnel_from_m", "Fresnel zone from", zones.fresnel_from),
            ("far_field_from_m", "Far zone from", zones.far_field_from),
        ] {
            report.number(key, label, length.metres(), 4, "m");
        }
        match &self.figures {
            Some(figures) => self.report_figures(figures, report),
            None => report.warn(TOO_WIDE),
        }
    }

    fn report_figures(&self, figures: &Figures, report: &mut Report) {
        let (outline, wavelength) = (self.aperture.outline(), self.frequency.wavelength().metres());
        report.number(
            "directivity_dbi",
            "Directivity",
            10.0 * figures.directivity.log10(),
            2,
            "dBi",
        );
        report.number("efficiency", "Aperture efficiency", figures.efficiency, 4, "");
        report.number(
            "effective_area_m2",
            "Effective area",
            figures.directivity * wavelength.powi(2) / (4.0 * PI),
            4,
            "m²",
        );
        report.number("peak_theta_deg", "Peak θ", figures.peak.theta().degrees(), 3, "°");
        report.number("peak_phi_deg", "Peak φ", figures.peak.phi().degrees(), 3, "°");
        for (cut, axis) in figures.cuts.iter().zip(["x", "y"]) {
            let label = format!("Half-power width along {axis}");
            report.number(
                &format!("hpbw_{axis}_deg"),
                &label,
                cut.width.map(Angle::degrees),
                4,
                "°",
            );
        }
        let sidelobe = figures.cuts.iter().filter_map(|cut| cut.sidelobe).reduce(f64::max);
        report.number(
            "sidelobe_db",
            "Highest side lobe",
            sidelobe.map(|power| 10.0 * power.log10()),
            2,
            "dB",
        );
        let is_small = outline.half_sides().iter().any(|&half| 2.0 * half < wavelength);
        if !outline.is_line() && (is_small || figures.cuts.iter().any(|cut| cut.width.is_none())) {
            report.warn("the aperture is under a wavelength wide or its beam reaches the horizon, so its directivity is only a rough figure");
        }
    }

    pub(super) fn zone(&self, range: Length) -> &'static str {
        match range {
            _ if range < self.zones.reactive_to => "reactive",
            _ if range >= self.zones.far_field_from => "far",
            _ if range >= self.zones.fresnel_from => "Fresnel",
            _ => "near",
        }
    }

    /// Warns if an approximate model is used where it does not hold.
    pub(super) fn check_range(
        &self,
        model: Model,
        points: impl Iterator<Item = Vec3>,
        report: &mut Report,
    ) {
        let (name, from) = match model {
            Model::Fraunhofer => ("Fraunhofer", self.zones.far_field_from),
            Model::Fresnel => ("Fresnel", self.zones.fresnel_from),
            _ => return,
        };
        let (outline, wavelength) = (self.aperture.outline(), self.frequency.wavelength().metres());
        // The models expand about the origin, which may be far from a polygon or a table.
        let ([x, y], half) = (outline.centre(), outline.extent().metres() / 2.0);
        let reach = half + x.hypot(y);
        let from = from.metres().max(self.zones.reactive_to.metres());
        let is_poor = |point: Vec3| {
            let sine_squared = 1.0 - (point.z / point.norm()).powi(2);
            let left_out = if model == Model::Fresnel { sine_squared } else { 1.0 };
            let error = TAU / wavelength * left_out * reach * reach / (2.0 * point.norm());
            (point.norm() < from * (1.0 - 1e-9), error > self.phase_limit.radians() * (1.0 + 1e-9))
        };
        match points.map(is_poor).max() {
            Some((true, _)) => report.warn(format!(
                "the {name} model holds only from {}; use --model exact",
                measure(from, 3, "m")
            )),
            Some((_, true)) => report.warn(format!(
                "this far off the axis the {name} model exceeds the phase limit; use --model exact"
            )),
            _ => {}
        }
    }

    pub(super) fn write_cuts(&self, path: &Path) -> Result<()> {
        let rows = self.figures()?.cuts.iter().zip([0.0, 90.0]).flat_map(|(cut, plane)| {
            cut.trace.iter().map(move |&(angle, f)| {
                [plane, angle, level_db(f), f.arg().to_degrees(), f.re, f.im]
            })
        });
        write_csv(path, &["plane_deg", "angle_deg", "level_db", "phase_deg", "re", "im"], rows)
    }

    /// The pattern, the field along the beam, the zone chart and the field on the aperture.
    pub(super) fn plot(&self, model: Model) -> Result<Figure> {
        let mut figure = Figure::default();
        if let Some(figures) = &self.figures {
            let lowest = figures.cuts.iter().filter_map(|cut| cut.sidelobe).fold(1e-3, f64::min);
            let mut chart = Chart::new("Far field through the peak", "Angle (°)", "Level (dB)")
                .floor(10.0 * lowest.log10().floor() - 30.0);
            for (cut, label) in figures.cuts.iter().zip(["along x", "along y"]) {
                let points = cut.trace.iter().map(|&(angle, field)| (angle, level_db(field)));
                chart = if label == "along x" {
                    chart.line(label, points)
                } else {
                    chart.dashed(label, points)
                };
            }
            figure = figure.with(chart);
        }
        let figure = figure.with(self.axis_chart(model)?).with(self.zone_chart());
        let ([x, y], [half_x, half_y]) =
            (self.aperture.outline().centre(), self.aperture.outline().half_sides());
        let across = Axis { from: x - half_x, to: x + half_x, count: 200 };
        if self.aperture.outline().is_line() {
            let inside = Axis { from: x - 0.998 * half_x, to: x + 0.998 * half_x, count: 801 };
            let points = inside.values().map(|x| (x, self.aperture.value([x, 0.0]).norm()));
            return Ok(figure
                .with(Chart::new("Amplitude on the line", "x (m)", "Amplitude").line("", points)));
        }
        let up = Axis { from: y - half_y, to: y + half_y, count: 200 };
        let amplitude = |p: Vec3| {
            if self.aperture.outline().contains([p.x, p.y]) {
                self.aperture.value([p.x, p.y]).norm()
            } else {
                f64::NAN
            }
        };
        let values: Vec<_> = Plane { x: across, y: up, z: 0.0 }.points().map(amplitude).collect();
        let colours =
            Colours::between("Amplitude", 0.0, values.iter().copied().fold(0.0, f64::max));
        let (x, y) = (("x (m)", (across.from, across.to)), ("y (m)", (up.from, up.to)));
        Ok(figure.with(HeatMap::new(
            "Amplitude on the aperture",
            x,
            y,
            across.count,
            values,
            colours,
        )))
    }

    /// The field on the z axis, from where it has a dozen ripples left to beyond the far zone.
    fn axis_chart(&self, model: Model) -> Result<Chart> {
        let (far, wavelength) =
            (self.zones.far_field_from.metres(), self.frequency.wavelength().metres());
        let nearest = self.aperture.outline().extent().metres().powi(2) / (100.0 * wavelength);
        let (from, to) = (
            nearest.max(0.3 * wavelength),
            (2.0 * far).max(400.0 * nearest).max(10.0 * wavelength),
        );
        let distances = Axis { from: from.ln(), to: to.min(9e11 * wavelength).ln(), count: 800 }
            .values()
            .map(f64::exp);
        let axis = Axis::single(0.0);
        let planes: Vec<_> = distances.clone().map(|z| Plane { x: axis, y: axis, z }).collect();
        let sizes = fields(self.aperture, model, &planes)?.into_iter().map(|field| field.norm());
        let chart = Chart::new("Field on the axis", "z (m)", "Field over the aperture's").log_x();
        Ok(self.with_zones(chart.line("", distances.zip(sizes))))
    }

    pub(super) fn with_zones(&self, chart: Chart) -> Chart {
        chart
            .vertical("Fresnel zone", self.zones.fresnel_from.metres())
            .vertical("far zone", self.zones.far_field_from.metres())
    }

    fn zone_chart(&self) -> Chart {
        let size = self.aperture.outline().extent().wavelengths(self.frequency);
        let sizes = [(size / 10.0).min(1.0), (size * 10.0).max(100.0)];
        let boundary = |size: f64, pick: fn(Zones) -> Length| {
            let extent = Length::from_metres(size * self.frequency.wavelength().metres());
            let zones = Zones::new(extent, self.frequency, self.phase_limit);
            (size, zones.map_or(f64::NAN, |zones| pick(zones).wavelengths(self.frequency)))
        };
        let curve = |pick| sizes.map(|size| boundary(size, pick));
        Chart::new("Zone chart", "Largest dimension (λ)", "Distance (λ)")
            .line("far zone from", curve(|zones| zones.far_field_from))
            .line("Fresnel zone from", curve(|zones| zones.fresnel_from))
            .dashed("reactive to, 8λ", curve(|zones| zones.reactive_cautious_to))
            .dashed("reactive to, 1 %", curve(|zones| zones.reactive_to))
            .vertical("this aperture", size)
            .log_x()
            .log_y()
    }
}
