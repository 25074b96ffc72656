//! What the ports reflect while a beam is formed.

use super::network::Network;
use crate::quantity::decibels;
use beamwright_core::Complex64;
use serde::Serialize;

/// The match of an array for one set of incident waves.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Ports {
    /// The accepted power over the incident power, in decibels. It is negative.
    pub mismatch_db: f64,
    /// Each port, in the order of the elements.
    pub ports: Vec<Port>,
}

/// One port while all of them are driven.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Port {
    /// The size of the active reflection coefficient, unless the port is not driven. Power from
    /// other ports can take it above 1.
    pub reflection: Option<f64>,
    /// The phase of the active reflection coefficient.
    pub reflection_deg: Option<f64>,
    /// The active VSWR, if the reflection is below 1.
    pub vswr: Option<f64>,
    /// The power that leaves the port, as a fraction of that incident on all ports together.
    pub returned_fraction: f64,
}

impl Ports {
    /// Says so if the array is nearly blind for the waves `incident` that gave these reflections.
    pub(crate) fn warning(&self, incident: &[Complex64]) -> Option<String> {
        let largest = incident.iter().map(|wave| wave.norm()).fold(0.0, f64::max);
        // A weakly driven port gets back more from its neighbours than it sends, at any angle.
        let strong =
            self.ports.iter().enumerate().filter(|&(n, _)| incident[n].norm() >= 0.5 * largest);
        let reflections = strong.filter_map(|(n, port)| Some((n, port.reflection?)));
        let (worst, reflection) = reflections.max_by(|a, b| a.1.total_cmp(&b.1))?;
        (self.mismatch_db < -3.0 || reflection > 0.9).then(|| {
            format!(
                "this beam is near scan blindness, or the array is badly matched: mismatch costs \
                 {:.1} dB, and port {worst} has an active reflection of {reflection:.2}",
                -self.mismatch_db
            )
        })
    }
}

impl Network {
    /// The reflections for these `incident` waves, one to a port, from sources that have the
    /// reference impedances.
    pub(crate) fn driven(&self, incident: &[Complex64]) -> Ports {
        let power: f64 = incident.iter().map(Complex64::norm_sqr).sum();
        let port = |(n, wave): (usize, &Complex64)| {
            let returned: Complex64 = self.s.row(n).iter().zip(incident).map(|(s, a)| s * a).sum();
            let active = (wave.norm_sqr() > 1e-20 * power).then(|| returned / wave);
            let reflection = active.map(Complex64::norm);
            Port {
                reflection,
                reflection_deg: active.map(|active| active.arg().to_degrees()),
                vswr: reflection.filter(|&size| size < 1.0).map(|size| (1.0 + size) / (1.0 - size)),
                returned_fraction: returned.norm_sqr() / power,
            }
        };
        let ports: Vec<_> = incident.iter().enumerate().map(port).collect();
        let returned: f64 = ports.iter().map(|port| port.returned_fraction).sum();
        Ports { mismatch_db: decibels((1.0 - returned).max(0.0)), ports }
    }
}
