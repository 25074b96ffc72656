//! Warnings about frequencies that the parts or their measurements do not cover.

use beamwright_core::Frequency;
use beamwright_firmware::protocol::Family;

/// Says so if `frequency` is outside the band that the part is made for.
pub(crate) fn band_warning(family: Family, frequency: Frequency) -> Option<String> {
    let (part, low, high) = match family {
        Family::Adar1000 => ("ADAR1000", 8.0, 16.0),
        Family::Pe44820(_) => ("PE44820", 1.7, 2.2),
        _ => return None,
    };
    (!(low..=high).contains(&(frequency.hz() / 1e9))).then(|| {
        format!(
            "{frequency} is outside the {part}'s band of {low} to {high} GHz; the codes hold only \
             if it works at an intermediate frequency within that band"
        )
    })
}

/// Says so if `frequency` is outside those of `what`, which rise and are 0 if it names none.
pub(super) fn outside(what: &str, hz: &[f64], frequency: Frequency) -> Option<String> {
    let [low, high] = [hz.first()?, hz.last()?].map(|&hz| Frequency::from_hz(hz).ok());
    let (low, high) = (low?, high?);
    let band = if low == high { low.to_string() } else { format!("{low} to {high}") };
    (frequency < low || frequency > high)
        .then(|| format!("{frequency} is outside {what} ({band}); its nearest frequency is used"))
}
