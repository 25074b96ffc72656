//! The field along the axis, on a plane or on a sphere.

use super::far::{counts, level_db};
use super::overview::Study;
use crate::aperture::{Axis, Plane, fields, on_sphere};
use crate::cli::{Report, report::measure};
use crate::output::{write_csv, write_npy};
use crate::plot::{Chart, Colours, Figure, HeatMap};
use crate::quantity::{Distance, distance_pair};
use crate::{Error, Result};
use beamwright_core::aperture::Model;
use beamwright_core::{Complex64, Length, Vec3};
use std::path::Path;

const MAX_ROWS: usize = 100_000;
/// How far below their peak the maps go.
const RANGE_DB: f64 = 50.0;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "The near field")]
#[command(group(clap::ArgGroup::new("scan").args(["axis", "plane", "section", "sphere"])))]
pub(super) struct ScanArgs {
    /// The field along the z axis between two distances
    #[arg(long, value_name = "FROM,TO", value_parser = distance_pair)]
    axis: Option<[Distance; 2]>,
    /// The field on a plane parallel to the aperture, at this distance
    #[arg(long, value_name = "Z")]
    plane: Option<Distance>,
    /// The field in the xz plane between two distances
    #[arg(long, value_name = "FROM,TO", value_parser = distance_pair)]
    section: Option<[Distance; 2]>,
    /// The vector field and the power flow on a sphere of this radius
    #[arg(long, value_name = "RADIUS")]
    sphere: Option<Distance>,
    /// The width of a plane or a section, centred on the axis [default: enough for the beam]
    #[arg(long, value_name = "LEN", requires = "scan", conflicts_with_all = ["axis", "sphere"])]
    span: Option<Distance>,
    /// How many points: N, or NXxNY, NXxNZ or NTxNP [default: 1001 on a line, 201x201, 181x73]
    #[arg(long, value_name = "N", value_parser = counts, requires = "scan")]
    samples: Option<[usize; 2]>,
}

/// The result of a scan, in each form that can be written.
pub(super) struct Scan {
    shape: (usize, usize),
    field: Vec<Complex64>,
    /// The columns of the table before and after the field's own, and their values row by row.
    columns: [&'static [&'static str]; 2],
    others: Vec<f64>,
    figure: Figure,
}

impl ScanArgs {
    pub(super) fn is_wanted(&self) -> bool {
        self.axis.is_some() || self.plane.is_some() || self.section.is_some() || self.is_sphere()
    }

    pub(super) fn is_sphere(&self) -> bool {
        self.sphere.is_some()
    }

    pub(super) fn run(
        &self,
        study: &Study,
        model: Model,
        report: &mut Report,
    ) -> Result<Option<Scan>> {
        let (flag, scan) = match (self.axis, self.plane, self.section, self.sphere) {
            (Some(range), ..) => ("--axis", self.along_axis(study, model, range, report)),
            (_, Some(z), ..) => {
                ("--plane", self.on_plane(study, model, z.at(study.frequency).metres(), report))
            }
            (_, _, Some(range), _) => ("--section", self.in_section(study, model, range, report)),
            (.., Some(radius)) => {
                ("--sphere", self.on_sphere(study, radius.at(study.frequency), report))
            }
            _ => return Ok(None),
        };
        scan.map(Some).map_err(|error| error.at(flag))
    }

    fn along_axis(
        &self,
        study: &Study,
        model: Model,
        range: [Distance; 2],
        report: &mut Report,
    ) -> Result<Scan> {
        let z = distances(study, range, self.single_count()?)?;
        let mut scan =
            Scan::of_planes(study, model, &stack(Axis::single(0.0), z), (1, z.count), report)?;
        let [size, level] = scan.charts("Field on the axis", "z (m)", z);
        scan.figure = Figure::default().with(study.with_zones(size)).with(level);
        Ok(scan)
    }

    fn on_plane(&self, study: &Study, model: Model, z: f64, report: &mut Report) -> Result<Scan> {
        study.aperture.check_point(Vec3::new(0.0, 0.0, z))?;
        let (half, title) =
            (self.half_span(study, z)?, format!("Field at z = {}", measure(z, 3, "m")));
        let side = |count| Axis { from: -half, to: half, count };
        if study.aperture.outline().is_line() {
            let x = side(self.single_count()?);
            let mut scan = Scan::of_planes(
                study,
                model,
                &[Plane { x, y: Axis::single(0.0), z }],
                (1, x.count),
                report,
            )?;
            let [size, level] = scan.charts(&title, "x (m)", x);
            scan.figure = Figure::default().with(size).with(level);
            return Ok(scan);
        }
        let [x, y] = self.samples.unwrap_or([201; 2]).map(side);
        let mut scan =
            Scan::of_planes(study, model, &[Plane { x, y, z }], (y.count, x.count), report)?;
        let phases = scan.field.iter().map(|field| field.arg().to_degrees()).collect();
        let axes = [("x (m)", x), ("y (m)", y)];
        scan.figure = Figure::default().with(scan.level_map(&title, axes)).with(map(
            "Phase",
            axes,
            phases,
            Colours::phase("Phase (°)"),
        ));
        Ok(scan)
    }

    fn in_section(
        &self,
        study: &Study,
        model: Model,
        range: [Distance; 2],
        report: &mut Report,
    ) -> Result<Scan> {
        let [columns, rows] = self.samples.unwrap_or([201; 2]);
        let z = distances(study, range, rows)?;
        let half = self.half_span(study, z.to)?;
        let x = Axis { from: -half, to: half, count: columns };
        let mut scan = Scan::of_planes(study, model, &stack(x, z), (rows, columns), report)?;
        scan.figure = Figure::default()
            .with(scan.level_map("Field in the xz plane", [("x (m)", x), ("z (m)", z)]));
        Ok(scan)
    }

    fn on_sphere(&self, study: &Study, radius: Length, report: &mut Report) -> Result<Scan> {
        let [rows, columns] = self.samples.unwrap_or([181, 73]);
        if rows * columns > 1 << 22 {
            return Err(Error::input("a sphere may have at most 4 194 304 points"));
        }
        let (theta, phi) = (
            Axis { from: 0.0, to: 180.0, count: rows },
            Axis { from: 0.0, to: 360.0, count: columns },
        );
        let points = on_sphere(study.aperture, radius, theta, phi)?;
        let angles = theta.values().flat_map(|theta| phi.values().map(move |phi| (theta, phi)));
        let others = angles
            .zip(&points)
            .flat_map(|((theta, phi), p)| [theta, phi, p.left, p.radial, p.flux]);
        let mut scan = Scan {
            shape: (rows, columns),
            field: points.iter().map(|point| point.right).collect(),
            columns: [&["theta_deg", "phi_deg"], &["left", "radial", "flux"]],
            others: others.collect(),
            figure: Figure::default(),
        };
        let strongest = scan.report_strongest(report);
        let cut = || theta.values().zip(points[strongest % columns..].iter().step_by(columns));
        let title = format!(
            "Sphere of radius {}, φ = {:.0}°",
            measure(radius.metres(), 3, "m"),
            phi.at(strongest % columns)
        );
        let chart = Chart::new(&title, "θ (°)", "Level (dB)")
            .line("right-hand", cut().map(|(theta, p)| (theta, level_db(p.right))))
            .line("left-hand", cut().map(|(theta, p)| (theta, level_db(p.left.into()))))
            .line("radial", cut().map(|(theta, p)| (theta, level_db(p.radial.into()))))
            .dashed("outward power", cut().map(|(theta, p)| (theta, 10.0 * p.flux.log10())))
            .floor(level_db(scan.field[strongest]) - 80.0);
        scan.figure = Figure::default()
            .with(chart)
            .with(scan.level_map("Right-hand component", [("φ (°)", phi), ("θ (°)", theta)]));
        Ok(scan)
    }

    fn single_count(&self) -> Result<usize> {
        match self.samples.unwrap_or([1001; 2]) {
            [first, second] if first == second => Ok(first),
            _ => Err(Error::input("--samples takes one count here")),
        }
    }

    /// Half of the span given, or of one that holds the aperture, its beam and a few side lobes.
    fn half_span(&self, study: &Study, z: f64) -> Result<f64> {
        let (outline, wavelength) =
            (study.aperture.outline(), study.frequency.wavelength().metres());
        let ([u, v], [x, y]) = (study.aperture.central_ray(), outline.centre());
        let tangent = (u.hypot(v) / (1.0 - u * u - v * v).max(0.0).sqrt()).min(3.0);
        let narrowest =
            outline.half_sides().into_iter().filter(|&half| half > 0.0).fold(f64::MAX, f64::min);
        let beam = (1.5 * outline.reach()).max(z * (2.0 * wavelength / narrowest).min(1.5));
        match self.span.map(|span| span.at(study.frequency).metres()) {
            Some(span) if span > 0.0 => Ok(span / 2.0),
            Some(_) => Err(Error::input("--span must be above zero")),
            None => Ok(beam + x.abs().max(y.abs()) + z * tangent),
        }
    }
}

fn distances(study: &Study, range: [Distance; 2], count: usize) -> Result<Axis> {
    let [from, to] = range.map(|distance| distance.at(study.frequency).metres());
    if from >= to {
        return Err(Error::input("the second distance must be beyond the first"));
    }
    if count > MAX_ROWS {
        return Err(Error::input(format!("there may be at most {MAX_ROWS} distances")));
    }
    Ok(Axis { from, to, count })
}

/// The row `x` at each distance.
fn stack(x: Axis, z: Axis) -> Vec<Plane> {
    z.values().map(|z| Plane { x, y: Axis::single(0.0), z }).collect()
}

fn map(title: &str, [x, y]: [(&str, Axis); 2], values: Vec<f64>, colours: Colours) -> HeatMap {
    HeatMap::new(
        title,
        (x.0, (x.1.from, x.1.to)),
        (y.0, (y.1.from, y.1.to)),
        x.1.count,
        values,
        colours,
    )
}

impl Scan {
    fn of_planes(
        study: &Study,
        model: Model,
        planes: &[Plane],
        shape: (usize, usize),
        report: &mut Report,
    ) -> Result<Self> {
        let field = fields(study.aperture, model, planes)?;
        let points = planes.iter().flat_map(|plane| plane.points());
        study.check_range(model, points.clone(), report);
        let others = points.flat_map(|point| [point.x, point.y, point.z]).collect();
        let scan = Self {
            shape,
            field,
            columns: [&["x_m", "y_m", "z_m"], &[]],
            others,
            figure: Figure::default(),
        };
        scan.report_strongest(report);
        Ok(scan)
    }

    fn rows(&self) -> impl Iterator<Item = (&[f64], &[f64])> {
        let [before, after] = self.columns.map(<[_]>::len);
        self.others.chunks(before + after).map(move |row| row.split_at(before))
    }

    /// Reports the strongest sample, and returns its index.
    fn report_strongest(&self, report: &mut Report) -> usize {
        let size = |index: usize| self.field[index].norm_sqr();
        let index = (0..self.field.len())
            .fold(0, |best, n| if size(n) > size(best) * (1.0 + 1e-9) { n } else { best });
        report.number("max_field", "Strongest sample", self.field[index].norm(), 6, "");
        for (column, &value) in
            self.columns[0].iter().zip(self.rows().nth(index).unwrap_or_default().0)
        {
            let (name, unit) = column.split_once('_').unwrap_or_default();
            report.number(
                &format!("max_{column}"),
                &format!("  at {}", name.replace("theta", "θ").replace("phi", "φ")),
                value,
                4,
                if unit == "m" { unit } else { "°" },
            );
        }
        index
    }

    fn charts(&self, title: &str, label: &str, axis: Axis) -> [Chart; 2] {
        let points = |part: fn(Complex64) -> f64| {
            axis.values().zip(self.field.iter().map(move |&field| part(field)))
        };
        let fall = self.field.iter().map(|field| field.norm());
        let intensity = Chart::new("Level", label, "Level (dB)")
            .floor(level_db(fall.fold(0.0, f64::max).into()) - RANGE_DB);
        [
            Chart::new(title, label, "Field over the aperture's").line("", points(Complex64::norm)),
            intensity.line("", points(level_db)),
        ]
    }

    fn level_map(&self, title: &str, axes: [(&str, Axis); 2]) -> HeatMap {
        let levels: Vec<_> = self.field.iter().map(|&field| level_db(field)).collect();
        let top = levels.iter().copied().fold(f64::MIN, f64::max);
        map(title, axes, levels, Colours::between("Level (dB)", top - RANGE_DB, top))
    }

    pub(super) fn write(&self, path: &Path, extension: &str) -> Result<()> {
        match extension {
            "npy" => write_npy(path, self.shape, &self.field),
            "csv" => {
                let columns =
                    [self.columns[0], &["re", "im", "level_db", "phase_deg"], self.columns[1]]
                        .concat();
                let rows = self.rows().zip(&self.field).map(|((before, after), &field)| {
                    [
                        before,
                        &[field.re, field.im, level_db(field), field.arg().to_degrees()],
                        after,
                    ]
                    .concat()
                });
                write_csv(path, &columns, rows)
            }
            _ => self.figure.save(path),
        }
    }
}
