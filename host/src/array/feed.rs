//! What is said about an array's ports.

use crate::coupling::Network;
use crate::{Error, Result, formats};
use beamwright_core::Frequency;
use std::fmt::Display;
use std::path::PathBuf;
use std::sync::Arc;

/// A matrix that returns more than this multiple of the incident power is noisy, and one that
/// returns more than that is no antenna's.
const NOISY: f64 = 1.01;
const ACTIVE: f64 = 1.1;

/// The scattering matrix, if one is given, and the sources.
#[derive(Clone, Debug)]
pub(super) struct Feed {
    pub(super) network: Option<Arc<Network>>,
    /// The Touchstone file that holds the network.
    pub(super) path: Option<PathBuf>,
    pub(super) source_ohms: f64,
}

impl Default for Feed {
    fn default() -> Self {
        Self { network: None, path: None, source_ohms: 50.0 }
    }
}

impl Feed {
    /// Takes the `network` of `count` elements. Messages call it by `name`.
    pub(super) fn new(
        network: Network,
        count: usize,
        name: impl Display,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        if network.ports() != count {
            return Err(Error::input(format!(
                "{name} has {} ports, but the array has {count} elements",
                network.ports()
            )));
        }
        let ratio = network.largest_power_ratio();
        let fault = format!(
            "{name} is not passive: some drive gets back {:.1} % of its power",
            100.0 * ratio
        );
        if ratio > ACTIVE {
            return Err(Error::input(format!(
                "{fault}; check its format, its units and its calibration"
            )));
        }
        warnings.extend(
            (ratio > NOISY).then(|| format!("{fault}, so large reflections are not to be trusted")),
        );
        Ok(Self { network: Some(Arc::new(network)), ..Self::default() })
    }

    pub(super) fn read(
        path: PathBuf,
        count: usize,
        frequency: Frequency,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let (network, notes) = formats::read_network(&path, frequency)?;
        warnings.extend(notes);
        let feed = Self::new(network, count, path.display(), warnings)?;
        Ok(Self { path: Some(path), ..feed })
    }

    /// The same feed at another frequency.
    pub(super) fn at(self, frequency: Frequency, warnings: &mut Vec<String>) -> Result<Self> {
        match (&self.network, &self.path) {
            (None, _) => Ok(self),
            (Some(network), Some(path)) => {
                let feed = Self::read(path.clone(), network.ports(), frequency, warnings)?;
                Ok(Self { source_ohms: self.source_ohms, ..feed })
            }
            (Some(_), None) => Err(Error::input(
                "the scattering matrix is known at the array's own frequency only",
            )),
        }
    }
}
