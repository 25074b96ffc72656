//! Writing patterns in a format, and saying what that format loses.

use super::format::{EXTENSIONS, Format};
use super::{Components, Coverage, Planes, StoredPattern, Up, cut, ffd, ffe, ffs, msi, sph, table};
use crate::field::FarField;
use crate::field::far::Powers;
use crate::input::MAX_BYTES;
use crate::output::write_atomically;
use crate::quantity::decibels;
use crate::waves::Expansion;
use crate::{Error, Result};
use beamwright_core::Direction;
use std::borrow::Cow;
use std::f64::consts::PI;
use std::path::Path;

/// The most by which a level in a table or an MSI file may differ from an isotropic antenna's.
const MAX_GAIN_DB: f64 = 900.0;

/// Choices that only some formats have.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    /// The components of a `.cut` file; Eθ and Eφ by default.
    pub components: Option<Components>,
    /// The axis that points up in an MSI file. By default it suits the pattern.
    pub up: Option<Up>,
    broadside: Option<Direction>,
}

impl WriteOptions {
    /// The same options for an antenna that faces this way, wherever its beam is steered. That
    /// settles which way is up in an MSI file, and other formats ignore it.
    #[must_use]
    pub fn facing(self, broadside: Direction) -> Self {
        Self { broadside: Some(broadside), ..self }
    }

    #[cfg(feature = "cli")]
    pub(crate) fn new(components: Option<Components>, up: Option<Up>) -> Self {
        Self { components, up, broadside: None }
    }
}

impl FarField {
    /// Writes the format that the extension names, `csv` or one of [`EXTENSIONS`], and returns a sentence
    /// for each thing that the file cannot hold. In an MSI file +z is forward and +y is up, unless
    /// the beam lies within 15° of the xy plane or goes all round the z axis.
    pub fn write(&self, path: &Path) -> Result<Vec<String>> {
        StoredPattern::Field(self.clone()).write(path)
    }

    /// As [`FarField::write`], with the choices that some formats have.
    pub fn write_with(&self, path: &Path, options: &WriteOptions) -> Result<Vec<String>> {
        export(path, &[StoredPattern::Field(self.clone())], *options)
    }
}

impl StoredPattern {
    /// As [`FarField::write`].
    pub fn write(&self, path: &Path) -> Result<Vec<String>> {
        let mut options = WriteOptions::default();
        if Format::named(path) == Some(Format::Msi) && !matches!(self, Self::Planes(_)) {
            let is_level = self.field()?.peak().0.vector().z.abs() < 15f64.to_radians().sin();
            options.broadside = (!is_level).then_some(Direction::BORESIGHT);
        }
        export(path, std::slice::from_ref(self), options)
    }
}

/// The format that `path` names, if it can be written from the `first` pattern with these `options`.
pub(super) fn format_to_write(
    path: &Path,
    first: &StoredPattern,
    options: WriteOptions,
) -> Result<Format> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let format = Format::named(path)
        .filter(|_| extension == "csv" || EXTENSIONS.contains(&extension.as_str()));
    let is_from_planes = matches!(first, StoredPattern::Planes(_));
    let cause = match format {
        _ if options.components.is_some() && format != Some(Format::Cut) => {
            "only a .cut file has a choice of components".into()
        }
        _ if options.up.is_some() && format != Some(Format::Msi) && !is_from_planes => {
            "only an MSI file has a choice of which way is up".into()
        }
        Some(format) => return Ok(format),
        None => format!("the name must end in .{}, .csv", EXTENSIONS.join(", .")),
    };
    Err(refusal(path, cause))
}

fn refusal(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::input(format!("cannot write {}: {cause}", path.display()))
}

/// Writes at least one pattern, and returns a sentence for each thing that the file cannot hold.
pub(crate) fn export(
    path: &Path,
    patterns: &[StoredPattern],
    options: WriteOptions,
) -> Result<Vec<String>> {
    let mut export = Export { path, options, losses: Vec::new() };
    match format_to_write(path, &patterns[0], options)? {
        Format::Sph => export.waves(patterns),
        Format::Msi => export.planes(patterns),
        format => export.samples(patterns, format),
    }?;
    if path.metadata().is_ok_and(|file| file.len() > MAX_BYTES) {
        export.lose(format!(
            "it is over {} MiB, more than Beamwright reads; use a coarser grid",
            MAX_BYTES >> 20
        ));
    }
    Ok(export.losses)
}

struct Export<'a> {
    path: &'a Path,
    options: WriteOptions,
    losses: Vec<String>,
}

impl Export<'_> {
    fn refuse(&self, cause: impl std::fmt::Display) -> Error {
        refusal(self.path, cause)
    }

    /// Refuses a level that no reader would take for a gain.
    fn check_gain(&self, dbi: f64) -> Result<()> {
        if dbi.abs() < MAX_GAIN_DB {
            return Ok(());
        }
        Err(self.refuse(format!("the peak would be {dbi:.0} dBi; check the power that is stated")))
    }

    fn lose(&mut self, loss: impl std::fmt::Display) {
        let loss = format!("{}: {loss}", self.path.display());
        if !self.losses.contains(&loss) {
            self.losses.push(loss);
        }
    }

    fn samples(&mut self, patterns: &[StoredPattern], format: Format) -> Result<()> {
        let mut fields = Vec::new();
        for pattern in patterns {
            let mut field = match pattern {
                StoredPattern::Planes(_) => self.all_round(pattern)?,
                StoredPattern::Field(_) if format == Format::Ffs => self.all_round(pattern)?,
                _ => pattern.samples().map_err(|cause| self.refuse(cause))?,
            };
            if let StoredPattern::Waves(..) = pattern {
                self.lose("the spherical waves are replaced by samples of their far field");
            }
            if format == Format::Ffs {
                self.note_padding(&field);
                field =
                    Cow::Owned(field.on_whole_sphere().map_err(|e| self.refuse(e))?.into_owned());
            }
            self.check_grid(&field, fields.first().map(Cow::as_ref), format)?;
            if format == Format::Table {
                let Powers { accepted, stimulated, .. } = field.powers;
                let peak = 4.0 * PI * field.strongest_sample().intensity;
                let mut powers =
                    [field.radiated_power(), accepted, stimulated].into_iter().flatten();
                powers.try_for_each(|watts| self.check_gain(decibels(peak / watts)))?;
            } else {
                self.note_powers(&field, format);
                self.note_frequency(&field, format, patterns.len());
            }
            fields.push(field);
        }
        let fields: Vec<&FarField> = fields.iter().map(Cow::as_ref).collect();
        if format == Format::Table {
            return table::write(self.path, &fields);
        }
        write_atomically(self.path, |to| match format {
            Format::Cut => cut::write(to, &fields, self.options.components.unwrap_or_default()),
            Format::Ffe => ffe::write(to, &fields),
            Format::Ffd => ffd::write(to, &fields),
            _ => ffs::write(to, &fields),
        })
    }

    /// The field in every direction round the z axis, with a note of what that assumed.
    fn all_round<'p>(&mut self, pattern: &'p StoredPattern) -> Result<Cow<'p, FarField>> {
        let (field, assumed) = match (pattern, self.options.up) {
            (StoredPattern::Planes(planes), Some(up)) => {
                (Cow::Owned(planes.field(up)?), Some(up.assumption()))
            }
            _ => pattern.all_round().map_err(|cause| self.refuse(cause))?,
        };
        assumed.into_iter().for_each(|assumed| self.lose(assumed));
        Ok(field)
    }

    fn check_grid(&self, field: &FarField, first: Option<&FarField>, format: Format) -> Result<()> {
        let (theta, phi) = (field.theta.is_regular(), field.phi.is_regular());
        if (format == Format::Ffd && !(theta && phi)) || (format == Format::Cut && !theta && !phi) {
            return Err(self.refuse("the format needs equal steps in angle; .ffe does not"));
        }
        let differs =
            |first: &FarField| !first.theta.is_like(&field.theta) || !first.phi.is_like(&field.phi);
        if format == Format::Ffd && first.is_some_and(differs) {
            return Err(self.refuse("the sets have different grids; choose one, or resample them"));
        }
        Ok(())
    }

    fn note_padding(&mut self, field: &FarField) {
        if let Coverage::Cap(end) = field.coverage() {
            self.lose(format!(
                "the format needs the whole sphere; beyond θ = {end:.1}° the field is made zero"
            ));
        }
    }

    fn note_powers(&mut self, field: &FarField, format: Format) {
        if !field.has_phase() {
            self.lose(
                "only levels are known, so they are written with one phase, polarised along x",
            );
        }
        let Powers { radiated, accepted, stimulated } = field.powers;
        let differs = |a: Option<f64>, b: Option<f64>| {
            a.is_some_and(|a| b.is_none_or(|b| (a / b - 1.0).abs() > 1e-3))
        };
        // A pattern for 4π W going in is its own gain, as TICRA's formats intend.
        let implied = matches!(format, Format::Cut | Format::Sph).then_some(4.0 * PI);
        let is_lossy = differs(accepted, field.radiated_power());
        if !matches!(format, Format::Ffe | Format::Ffs) && is_lossy && differs(accepted, implied) {
            self.lose("the accepted power is lost, and with it the gain and the efficiency");
        }
        if format != Format::Ffs && differs(stimulated, accepted) {
            self.lose("the stimulated power is lost, and with it the realised gain");
        }
        let is_implied = |watts: f64| {
            field.coverage() != Coverage::Cuts && (field.integral() / watts - 1.0).abs() < 1e-3
        };
        if matches!(format, Format::Ffd | Format::Sph) && !radiated.is_none_or(is_implied) {
            self.lose("the stated radiated power is lost, and the directivity that refers to it");
        }
        let watts = accepted.or_else(|| field.radiated_power()).filter(|_| format == Format::Cut);
        if let Some(offset) =
            watts.map(|w| 10.0 * (w / (4.0 * PI)).log10()).filter(|db| db.abs() > 0.2)
        {
            self.lose(format!(
                "the field keeps its level in √W, so a tool that takes it as dBi is {offset:+.2} dB \
                 off; normalising it on conversion scales it to directivity"
            ));
        }
    }

    fn note_frequency(&mut self, field: &FarField, format: Format, sets: usize) {
        match (format, field.frequency) {
            (Format::Cut, Some(_)) => self
                .lose("the frequency is kept only in the cuts' titles, which other tools ignore"),
            (Format::Cut, None) | (_, Some(_)) => {}
            (Format::Ffd, None) if sets == 1 => {}
            _ => self.lose("the frequency is not known and is written as 0; give the pattern one"),
        }
    }

    fn waves(&mut self, patterns: &[StoredPattern]) -> Result<()> {
        let mut blocks = Vec::new();
        for pattern in patterns {
            let series = match pattern {
                StoredPattern::Waves(series, _) => Ok(Cow::Borrowed(series)),
                _ => {
                    let field = self.all_round(pattern)?;
                    self.fit(&field).map(Cow::Owned)
                }
            };
            let series = series.map_err(|cause| self.refuse(cause))?;
            if !sph::holds(&series.to_ticra()) {
                return Err(self.refuse("the field is too large for the format; normalise it"));
            }
            blocks.push((series, pattern.frequency()));
        }
        write_atomically(self.path, |to| {
            blocks.iter().try_for_each(|(series, frequency)| sph::write(to, series, *frequency))
        })
    }

    fn fit(&mut self, field: &FarField) -> Result<Expansion> {
        let series = field.expansion()?;
        self.note_padding(field);
        self.note_powers(field, Format::Sph);
        let sphere = field.on_whole_sphere()?;
        let (rings, columns) = sphere.shape();
        let fitted = FarField::from_expansion(&series, (rings, columns + 1), sphere.theta_max())?;
        let misfit = sphere.misfit(&fitted);
        if misfit > 1e-5 {
            self.lose(format!(
                "the spherical waves miss the samples by up to {:.0} dB of the peak; the grid is \
                 too coarse, or the field is rounded, noisy or not smooth",
                20.0 * misfit.log10()
            ));
        }
        Ok(series)
    }

    fn planes(&mut self, patterns: &[StoredPattern]) -> Result<()> {
        if patterns.len() > 1 {
            self.lose(format!(
                "only the first of {} sets is kept; choose one by its frequency or its number",
                patterns.len()
            ));
        }
        let planes = match &patterns[0] {
            StoredPattern::Planes(planes) => planes.clone(),
            pattern => {
                let field = self.all_round(pattern)?;
                let up = self.options.up.unwrap_or_else(|| Up::of(&field, self.options.broadside));
                let planes = Planes::of(&field, up).map_err(|e| self.refuse(e))?;
                self.note_padding(&field);
                self.lose(format!(
                    "phase and polarisation are lost, and all directions but two cuts through \
                     the peak, taken with {}",
                    planes.up().describe()
                ));
                planes
            }
        };
        planes.gain_dbi.into_iter().try_for_each(|dbi| self.check_gain(dbi))?;
        let name = self.path.file_stem().unwrap_or_default().to_string_lossy();
        write_atomically(self.path, |to| msi::write(to, &planes, &name))
    }
}
