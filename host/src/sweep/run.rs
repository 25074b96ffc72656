//! Steers every beam of a list, and sums up.

use super::beam::{SweptBeam, radiate};
use super::coverage::{Coverage, Envelope};
use super::limits::SweepLimits;
use super::list::{BeamList, MAX_BEAMS, too_many};
use super::warnings::{BeamWarnings, place};
use super::worst::{BeamPlace, Merit, Worst};
use crate::array::{Array, Beam};
use crate::{Error, Result, progress};
use beamwright_core::Frequency;
use rayon::prelude::*;
use serde::Serialize;
use std::collections::HashSet;

/// The most beams times elements: some minutes of work.
const MAX_WORK: usize = 100_000_000;
/// The beams that are steered at once, unless they have more than so many elements in all.
const BATCH: usize = 32;
const BATCH_ELEMENTS: usize = 1 << 17;

/// How a sweep is run and judged.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SweepOptions {
    /// Every beam is steered and observed at each of these. If there are none, the array's own
    /// frequency serves.
    pub frequencies: Vec<Frequency>,
    /// Whether the weights are exact, and not those that the chips give.
    pub ideal: bool,
    /// What every beam must meet.
    pub limits: SweepLimits,
}

/// What [`sweep`] finds.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Sweep {
    /// Every beam at the first frequency, then every beam at the next.
    pub beams: Vec<SweptBeam>,
    /// The worst of each figure.
    pub worst: Worst<f64>,
    /// The first beam that has it.
    pub worst_at: Worst<BeamPlace>,
    /// What the beams give together, unless they all point one way.
    pub coverage: Option<Coverage>,
    /// Whether every limit is met.
    pub passed: bool,
    /// A sentence for each limit that is not.
    pub failures: Vec<String>,
    /// What the user should know before trusting these figures.
    pub warnings: Vec<String>,
    #[serde(skip)]
    array: Array,
    #[serde(skip)]
    list: BeamList,
    #[serde(skip)]
    options: SweepOptions,
}

impl Sweep {
    /// The array that was swept.
    pub fn array(&self) -> &Array {
        &self.array
    }

    /// The beams that were asked for.
    pub fn list(&self) -> &BeamList {
        &self.list
    }

    /// How they were run and judged.
    pub fn options(&self) -> &SweepOptions {
        &self.options
    }
}

/// Refuses too many beams, and otherwise gives their number over all frequencies.
pub(super) fn check_size(array: &Array, beams: usize, frequencies: &[Frequency]) -> Result<usize> {
    let (count, elements) =
        (beams.saturating_mul(frequencies.len().max(1)), array.positions().len());
    if count > MAX_BEAMS {
        return Err(too_many(count as f64));
    }
    if count.saturating_mul(elements) > MAX_WORK {
        return Err(Error::input(format!(
            "{count} beams of {elements} elements are past the limit of {} for an array of that size",
            MAX_WORK / elements
        )));
    }
    Ok(count)
}

/// The array at each of `frequencies`, or at its own.
pub(super) fn tuned<'a>(
    array: &'a Array,
    frequencies: &'a [Frequency],
) -> impl Iterator<Item = Result<Array>> + 'a {
    let retuned = |&frequency| array.clone().retuned(frequency).map_err(|e| e.about("frequency"));
    frequencies
        .is_empty()
        .then(|| Ok(array.clone()))
        .into_iter()
        .chain(frequencies.iter().map(retuned))
}

/// The array at the highest of `frequencies`, or at its own.
pub(super) fn at_highest(array: &Array, frequencies: &[Frequency]) -> Result<Array> {
    let highest = frequencies.iter().copied().max_by(|a, b| a.hz().total_cmp(&b.hz()));
    tuned(array, highest.as_slice()).next().unwrap_or_else(|| Ok(array.clone()))
}

/// Steers `array` to each beam of `list`, and finds its figures and the coverage of all.
pub fn sweep(array: &Array, list: &BeamList, options: &SweepOptions) -> Result<Sweep> {
    let count = check_size(array, list.beams().len(), &options.frequencies)?;
    // Every frequency is sampled in the same directions, which the narrowest beams set.
    let blank = Envelope::new(&at_highest(array, &options.frequencies)?, list);
    options.limits.check(blank.is_some())?;
    let bar = progress::bar("Beams", count);
    let batch = (BATCH_ELEMENTS / array.positions().len()).clamp(1, BATCH);
    let (mut beams, mut of_beams) = (Vec::with_capacity(count), BeamWarnings::default());
    let (mut coverage, mut warnings) = (None::<Coverage>, list.warnings.clone());
    for array in tuned(array, &options.frequencies) {
        let (array, first, mut envelope) = (array?, beams.len(), blank.clone());
        warnings.extend(array.warnings().iter().cloned());
        for part in list.beams().chunks(batch) {
            let numbers = beams.len() - first..beams.len() - first + part.len();
            let one = |(number, beam)| Measured::new(&array, number, beam, options, blank.as_ref());
            let measured: Vec<_> = numbers.into_par_iter().zip(part).map(one).collect();
            for one in measured {
                let one = one?;
                one.warnings.into_iter().for_each(|warning| of_beams.add(beams.len(), warning));
                envelope.iter_mut().for_each(|envelope| envelope.add(one.figures.beam, &one.gains));
                beams.push(one.figures);
            }
            bar.inc(part.len() as u64);
            if options.limits.vswr.is_some() && beams[0].reflection.is_none() {
                let cause = "the array has no scattering matrix, so its VSWR is not known";
                return Err(Error::argument("vswr_limit", cause));
            }
        }
        if let Some(envelope) = envelope {
            let own = envelope.finish(&array, list, &beams[first..], options.ideal)?;
            coverage = Some(match coverage {
                Some(others) => others.worse_of(own),
                None => own,
            });
        }
    }
    warnings.extend(of_beams.into_sentences(&beams).chain(grating_warning(&beams)));
    let mut seen = HashSet::new();
    warnings.retain(|warning| seen.insert(warning.clone()));
    let failures = options.limits.failures(&beams, coverage.as_ref());
    Ok(Sweep {
        worst: Worst::of(&beams, |value, _| value),
        worst_at: Worst::of(&beams, |_, beam| BeamPlace::of(beam)),
        beams,
        coverage,
        passed: failures.is_empty(),
        failures,
        warnings,
        array: array.clone(),
        list: list.clone(),
        options: options.clone(),
    })
}

/// All that a sweep needs of one beam.
struct Measured {
    figures: SweptBeam,
    /// The gain in each direction of the envelope, as a ratio.
    gains: Vec<f32>,
    warnings: Vec<String>,
}

impl Measured {
    fn new(
        array: &Array,
        number: usize,
        beam: &Beam,
        options: &SweepOptions,
        envelope: Option<&Envelope>,
    ) -> Result<Self> {
        let measure = || {
            let (steered, pattern) = radiate(array, beam, options.ideal)?;
            let figures = SweptBeam::measure(number, &pattern)?;
            let mut warnings =
                if options.ideal { steered.ideal_warnings().to_vec() } else { steered.warnings() };
            warnings.extend(pattern.lobes()?.split.map(|split| split.to_string()));
            warnings.extend(pattern.ports().and_then(|ports| ports.warning(pattern.weights())));
            let gains = envelope.map(|envelope| envelope.gains(&pattern, &figures)).transpose()?;
            Ok(Self { figures, gains: gains.unwrap_or_default(), warnings })
        };
        let [theta, phi] = beam.degrees();
        measure().map_err(|error: Error| error.at(format!("the beam at θ {theta}°, φ {phi}°")))
    }
}

fn grating_warning(beams: &[SweptBeam]) -> Option<String> {
    let (level, worst) = Merit::GRATING_LOBE.worst(beams)?;
    Some(format!(
        "grating lobes appear in {} of {} beams, and reach {:.2} dB in the beam at {}",
        beams.iter().filter(|beam| beam.grating_lobe_count > 0).count(),
        beams.len(),
        (level * 100.0).round() / 100.0 + 0.0,
        place(worst, beams)
    ))
}
