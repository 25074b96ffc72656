//! An antenna as spherical waves, from whatever is known of it.

use super::continuation::Continuation;
use super::surface::{SurfaceDefaults, check_range};
use super::tables::write_far_field;
use super::{Currents, Expansion, MAX_VECTOR_POINTS, NearField, PointFields, Surface, SurfaceSpec};
use crate::field::far::Coverage;
use crate::field::{FarField, Grid};
use crate::quantity::{Distance, decibels};
use crate::{Error, Result};
use beamwright_core::waves::Hand;
use beamwright_core::waves::spherical::SIGNIFICANT;
use beamwright_core::{Angle, Frequency, Length, Vec3};
use serde::Serialize;
use std::borrow::Cow;
use std::f64::consts::PI;
use std::path::Path;

/// How a field is expanded.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct WaveOptions {
    /// The field is the tangential E on a sphere of this radius, not a far field.
    pub radius: Option<Distance>,
    /// Keeps only this hand.
    pub hand: Option<Hand>,
    /// Stops the series at this degree.
    pub degree: Option<usize>,
    /// Stops it once the degrees carry less than this fraction of the power. By default it stops
    /// at the noise of the data.
    pub threshold: Option<f64>,
    /// The radius about the origin that holds all sources. By default it is the significant
    /// degree over k.
    pub min_radius: Option<Distance>,
}

impl WaveOptions {
    fn check(&self) -> Result<()> {
        match (self.degree, self.threshold) {
            (Some(_), Some(_)) => {
                Err(Error::argument("threshold", "give it or `degree`, not both"))
            }
            (Some(0), _) => Err(Error::argument("degree", "it must be at least 1")),
            (_, Some(fraction)) if !(0.0..1.0).contains(&fraction) => {
                Err(Error::argument("threshold", "it must be from 0 to below 1"))
            }
            _ => Ok(()),
        }
    }

    fn cuts_series(&self) -> bool {
        self.degree.is_some() || self.threshold.is_some()
    }
}

/// The figures of a series of spherical waves.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SeriesFigures {
    /// The frequency, if it is known.
    pub frequency_hz: Option<f64>,
    /// The last degree that carries more than 1e-5 of the power.
    pub significant_degree: usize,
    /// The radius of the smallest sphere about the origin that holds the sources.
    pub min_radius_m: Option<f64>,
    /// The fraction of the power that is in the right hand.
    pub right_hand_share: Option<f64>,
    /// The power in each degree from n = 1.
    pub degree_powers_w: Vec<f64>,
    /// What was assumed, and reasons to doubt the series.
    pub warnings: Vec<String>,
}

/// An antenna as a series of spherical waves, which gives its field at any distance.
#[derive(Clone, Debug)]
pub struct WaveSource {
    /// Every mode that the input resolves.
    whole: Expansion,
    kept: Expansion,
    frequency: Option<Frequency>,
    currents: Option<Currents>,
    options: WaveOptions,
    pub(crate) warnings: Vec<String>,
}

impl WaveSource {
    /// A series that is already known. It is cut only if `options` say so.
    pub fn from_series(
        series: Expansion,
        frequency: Option<Frequency>,
        options: &WaveOptions,
    ) -> Result<Self> {
        if options.radius.is_some() {
            return Err(Error::argument("radius", "spherical waves have no radius"));
        }
        Self::new(series, frequency, options, Expansion::clone)
    }

    /// The series of a far field, or of a near field if `options` give its radius.
    pub fn from_field(field: &FarField, options: &WaveOptions) -> Result<Self> {
        options.check()?;
        let ((phis, samples), mut warnings) = (field.sphere_samples()?, Vec::new());
        if let Coverage::Cap(end) = field.coverage() {
            warnings.push(format!("the field ends at θ = {end:.1}° and is taken as zero beyond"));
        }
        if !field.has_phase() {
            if options.radius.is_some() {
                return Err(Error::input("a near field needs its phase, and this has only levels"));
            }
            warnings.push(
                "the pattern has levels without phase, so it is given one phase and polarised along \
                 x; its near field is not that of the real antenna"
                    .into(),
            );
        }
        let series = if let Some(radius) = options.radius {
            let frequency = known(field.frequency(), "a near field")?;
            Expansion::from_sphere(frequency, radius.at(frequency), phis, &samples)?
        } else {
            warnings.extend(field.warnings());
            let hands = options.hand.map_or(Hand::BOTH.to_vec(), |hand| vec![hand]);
            Expansion::from_hands(phis, &samples, &hands)?
        };
        warnings.extend(undersampling(&series).map(String::from));
        let mut source = Self::new(series, field.frequency(), options, Expansion::without_noise)?;
        source.warnings.splice(0..0, warnings);
        Ok(source)
    }

    /// The series of point currents, by source matching.
    pub fn from_currents(
        currents: Currents,
        frequency: Frequency,
        options: &WaveOptions,
    ) -> Result<Self> {
        options.check()?;
        for (name, given) in [("radius", options.radius), ("min_radius", options.min_radius)] {
            if given.is_some() {
                return Err(Error::argument(name, "currents have their own positions"));
            }
        }
        let currents = options.hand.into_iter().fold(currents, Currents::only);
        let series = Expansion::from_currents(frequency, currents.hands(), None)?;
        let source = Self::new(series, Some(frequency), options, Expansion::without_noise)?;
        Ok(Self { currents: Some(currents), ..source })
    }

    fn new(
        series: Expansion,
        frequency: Option<Frequency>,
        options: &WaveOptions,
        by_default: fn(&Expansion) -> Expansion,
    ) -> Result<Self> {
        options.check()?;
        let mut whole = options.hand.into_iter().fold(series, Expansion::only);
        if !whole.power().is_normal() {
            return Err(Error::input("the field is zero, or has nothing of the hand asked for"));
        }
        if let Some(radius) = options.min_radius {
            let frequency = known(frequency, "a minimum radius")?;
            if !(0.0..=1e9).contains(&radius.at(frequency).wavelengths(frequency)) {
                return Err(Error::argument("min_radius", "it must be from 0 to 1e9 wavelengths"));
            }
            whole = whole.with_minimum_radius(frequency, radius.at(frequency));
        }
        let kept = match (options.degree, options.threshold) {
            (Some(degree), _) => whole.limited(degree, degree),
            (_, Some(fraction)) => whole.truncated(fraction),
            _ => by_default(&whole),
        };
        let (lost, mut warnings) = (100.0 * (1.0 - kept.power() / whole.power()), Vec::new());
        if lost > 0.1 {
            warnings.push(format!("the modes that are left out carry {lost:.2} % of the power"));
        }
        if options.degree.is_some_and(|degree| degree > whole.degree()) {
            warnings.push(format!("the input has no degree above {}", whole.degree()));
        }
        Ok(Self { whole, kept, frequency, currents: None, options: *options, warnings })
    }

    /// The series, as far as it is kept.
    pub fn series(&self) -> &Expansion {
        &self.kept
    }

    /// The series with every mode that the input resolves.
    pub fn whole_series(&self) -> &Expansion {
        &self.whole
    }

    /// The frequency, if it is known.
    pub fn frequency(&self) -> Option<Frequency> {
        self.frequency
    }

    /// The figures of the series.
    pub fn figures(&self) -> SeriesFigures {
        let (series, watts) = (&self.kept, self.kept.power());
        let right: f64 = series.hand_powers(Hand::Right).iter().sum();
        SeriesFigures {
            frequency_hz: self.frequency.map(Frequency::hz),
            significant_degree: series.significant_degree(),
            min_radius_m: self.frequency.map(|frequency| series.minimum_radius(frequency).metres()),
            right_hand_share: watts.is_normal().then_some(right / watts),
            degree_powers_w: series.powers().to_vec(),
            warnings: self.warnings.clone(),
        }
    }

    /// A grid in steps of 1°, or as much finer as the series needs.
    pub fn fitting_grid(&self, theta_max: Angle) -> Result<Grid> {
        let columns = (2 * self.kept.order()).max(1).next_multiple_of(360);
        Grid::new(self.kept.degree().next_multiple_of(180) + 1, columns + 1, theta_max)
    }

    /// The far field on a grid.
    pub fn far_field(&self, grid: &Grid) -> Result<FarField> {
        let field = FarField::from_expansion(&self.kept, grid.shape(), grid.theta_max())?;
        Ok(self.frequency.into_iter().fold(field, FarField::with_frequency))
    }

    /// Writes r·E in volts and the directivity as a table.
    pub fn write_csv(&self, grid: &Grid, path: &Path) -> Result<()> {
        let field = self.kept.far_field(&grid.polarised()?.thetas(), &grid.phis())?;
        let watts = self.kept.power();
        write_far_field(path, grid, &field, ["directivity_dbi"], |value, _| {
            [decibels(4.0 * PI * value.intensity() / watts)]
        })
    }

    /// The surface that `spec` asks for, by default three times as wide as the sources.
    pub fn surface(&self, spec: &SurfaceSpec) -> Result<Surface> {
        let frequency = known(self.frequency, "a near field")?;
        let radius = self.whole.minimum_radius(frequency).metres();
        let width = &|_| 6.0 * radius.max(frequency.wavelength().metres());
        spec.resolve(frequency, &SurfaceDefaults { middle: 0.0, width, phis: 361, is_strip: false })
    }

    /// E and H on a surface.
    pub fn near_field(&self, surface: &Surface) -> Result<NearField> {
        surface.check_size(MAX_VECTOR_POINTS)?;
        let (fields, warnings) =
            self.continued(surface.points(), |series| series.on_surface(surface))?;
        Ok(NearField { surface: *surface, fields, warnings })
    }

    /// E and H at points, in metres.
    pub fn fields_at(&self, points: &[Vec3]) -> Result<PointFields> {
        let (fields, warnings) =
            self.continued(points.iter().copied(), |series| series.at_points(points))?;
        Ok(PointFields::new(points, &fields, warnings))
    }

    /// Runs `sum` on the series that suits `points`. Unless it was cut on request all of it is
    /// offered, since faint degrees grow towards the sources; each radius takes what it can use.
    fn continued<T>(
        &self,
        points: impl Iterator<Item = Vec3>,
        sum: impl FnOnce(&Continuation) -> Result<T>,
    ) -> Result<T> {
        let frequency = known(self.frequency, "a near field")?;
        let (least, mut nearest) = (self.whole.minimum_radius(frequency).metres(), f64::INFINITY);
        for radius in points.map(Vec3::norm) {
            check_range("at_point", radius, frequency)?;
            nearest = if radius > least { nearest.min(radius) } else { nearest };
        }
        let is_cut = self.options.cuts_series();
        let currents = self.currents.as_ref().filter(|_| !is_cut).map(Currents::hands);
        let series = match currents {
            Some(currents) if nearest.is_finite() => {
                let nearest = Some(Length::from_metres(nearest));
                Cow::Owned(Expansion::from_currents(frequency, currents, nearest)?)
            }
            _ => Cow::Borrowed(if is_cut { &self.kept } else { &self.whole }),
        };
        sum(&Continuation { frequency, series: &series, currents })
    }
}

/// The frequency, or an error that names what needs it.
pub(crate) fn known(frequency: Option<Frequency>, need: &str) -> Result<Frequency> {
    let cause = || format!("{need} needs the frequency, which the input does not give");
    frequency.ok_or_else(|| Error::argument("frequency", cause()))
}

/// Says so if the last degrees or the last order still carry power.
fn undersampling(series: &Expansion) -> Option<&'static str> {
    let (degree, order) = (series.significant_degree(), series.truncated(SIGNIFICANT).order());
    if degree + 2 > series.degree() {
        return Some(
            "the last degrees still carry power: the steps in θ are too coarse, or the field is \
             noisy or cut off",
        );
    }
    (order == series.order() && order != 1 && order < degree)
        .then_some("the last order still carries power: the steps in φ may be too coarse")
}
