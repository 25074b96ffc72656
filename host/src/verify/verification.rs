//! What was compared, and how it came out.

use serde::{Serialize, Serializer};

/// The most by which a pattern may differ from the `f64` one, relative to its peak.
pub const PATTERN_LIMIT: f64 = 2e-5;

/// The outcome of [`verify`](super::verify).
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Verification {
    /// Whether every check that could be made came out right.
    pub passed: bool,
    /// The array's number of elements.
    pub elements: usize,
    /// The number of beams that were formed.
    pub beams: usize,
    /// The number of each kind, such as `steered` or `nulled`.
    #[serde(serialize_with = "as_map")]
    pub beam_kinds: Vec<(&'static str, usize)>,
    /// The number of codes that were compared.
    pub codes: usize,
    /// Those that differ from the desktop's or from the `f64` formula.
    pub code_mismatches: usize,
    /// Those that differ from the formula, but lie at a rounding boundary.
    pub boundary_codes: usize,
    /// How the chips themselves were checked.
    pub chip_check: ChipCheck,
    /// The number of codes that were looked up in the chips.
    pub chip_codes: usize,
    /// Those that the chips did not hold.
    pub chip_mismatches: usize,
    /// The most by which a pattern is off, relative to its peak.
    pub max_pattern_error: f64,
    /// The same for the horns.
    pub max_horn_error: f64,
    /// The cuts whose peak, beamwidth or side lobe is wrong.
    pub figure_mismatches: usize,
    /// The traffic of a change of phases alone, if chip models counted it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub spi_bytes_per_beam: Option<usize>,
    /// The most stack that the controller has used, where it can measure that.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stack_bytes: Option<u32>,
    /// The checks that could not be made on this target, each with the reason.
    pub not_checked: Vec<String>,
    /// The first failure of each check.
    pub failures: Vec<Failure>,
    /// What else needs attention.
    pub warnings: Vec<String>,
}

/// How the chips themselves are checked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ChipCheck {
    /// They are not.
    #[default]
    None,
    /// The simulator's chip models decode the bytes on the bus.
    Models,
    /// The ADAR1000s' gain and phase registers are read back.
    ReadBack,
}

/// A check that came out wrong.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Failure {
    /// Which check.
    pub check: Check,
    /// The first case that failed it.
    pub message: String,
}

/// One of the comparisons.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Check {
    /// The codes against the desktop's, to the bit.
    Codes,
    /// The codes against the `f64` formulas.
    Formula,
    /// The codes against what the chips hold.
    Chips,
    /// Cuts against the direct `f64` sum.
    Pattern,
    /// Their peak, beamwidth and side lobe.
    Figures,
    /// The patterns and directivities of horns.
    Horn,
    /// The controller's state against the commands that it accepted.
    State,
}

impl Verification {
    pub(super) fn fail(&mut self, check: Check, describe: impl FnOnce() -> String) {
        if self.failures.iter().all(|failure| failure.check != check) {
            self.failures.push(Failure { check, message: describe() });
        }
    }

    pub(super) fn count_beam(&mut self, kind: &'static str) {
        self.beams += 1;
        match self.beam_kinds.iter_mut().find(|counted| counted.0 == kind) {
            Some(counted) => counted.1 += 1,
            None => self.beam_kinds.push((kind, 1)),
        }
    }
}

fn as_map<S: Serializer>(pairs: &[(&str, usize)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().copied())
}
