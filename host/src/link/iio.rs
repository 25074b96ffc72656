//! A beam for ADAR1000s under Analog Devices' Linux driver, as on the CN0566.

use crate::array::{Array, SteeredBeam};
use crate::hardware::{Channel, Chip, HardwareSpec};
use crate::{Error, Result};
use beamwright_firmware::protocol::{Family, Role};
use serde::Serialize;

/// Set in a gain code while the attenuator is bypassed.
const BYPASS: u16 = 0x80;

/// A beam in the terms of the driver's attributes, which pyadi-iio passes on.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct IioBeam {
    /// Whether it is for the chips' transmit half.
    pub transmit: bool,
    /// One for each element, in the array's order.
    pub channels: Vec<IioChannel>,
    /// What to know before trusting it.
    pub warnings: Vec<String>,
}

/// The attributes of one channel.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct IioChannel {
    /// The chip, counted from 0.
    pub chip: usize,
    /// The channel, from 1 to 4.
    pub channel: usize,
    /// One of the chip's own 128 phases, from 0° up, so that the driver has nothing to round.
    pub phase_deg: f64,
    /// The amplifier's code, from 0 to 127.
    pub gain: u8,
    /// Whether the attenuator is in the path.
    pub attenuator: bool,
}

impl IioBeam {
    /// The attributes that form `beam` on a board whose channels lie in these rows, as pyadi-iio's
    /// `element_map` has them: columns along +x and rows along +y.
    ///
    /// An array's own wiring map comes before the layout. An array without hardware of its own gets
    /// receiving ADAR1000s with the sign that pyadi-iio steers by.
    pub fn new(beam: &SteeredBeam, layout: &[Vec<Channel>]) -> Result<Self> {
        let (array, hardware) = (beam.array(), beam.array().hardware());
        if hardware.is_default() {
            let mut spec = HardwareSpec::of(Chip::Adar1000);
            spec.phase_sign = Some(-1);
            let array = array.clone().with_hardware(spec.build(array.positions().len())?)?;
            return Self::new(&array.steer(beam.beam())?, layout);
        }
        if hardware.chips().family != Family::Adar1000 || beam.beam().true_time_delay {
            let cause = "it must be for ADAR1000s, without delay lines; set chip = \"adar1000\" in the array's hardware";
            return Err(Error::argument("beam", cause));
        }
        let mut warnings = Vec::new();
        if !hardware.chips().reversed {
            warnings.push("with phase_sign = 1, this beam is the mirror image of the one that pyadi-iio's own steering gives for the same angle; Analog Devices' boards use -1".into());
        }
        let steps = f64::from(hardware.phase_steps().count());
        let codes = beam.phase_codes().iter().zip(beam.gain_codes());
        let channels = places(array, layout, &mut warnings)?.into_iter().zip(codes);
        let channels = channels.map(|(place, (&phase, &gain))| IioChannel {
            chip: place.chip,
            channel: place.channel,
            phase_deg: 360.0 * f64::from(phase) / steps,
            gain: (gain & !BYPASS) as u8,
            attenuator: gain & BYPASS == 0,
        });
        let transmit = hardware.chips().role == Role::Transmit;
        Ok(Self { transmit, channels: channels.collect(), warnings })
    }
}

/// The board's channel for each element.
fn places(
    array: &Array,
    layout: &[Vec<Channel>],
    warnings: &mut Vec<String>,
) -> Result<Vec<Channel>> {
    let (count, in_rows) = (array.positions().len(), layout.concat());
    let refuse = |cause: String| Err(Error::argument("board", cause));
    if count != in_rows.len() {
        return refuse(format!(
            "it has {} channels, but the array has {count} elements",
            in_rows.len()
        ));
    }
    let columns = layout[0].len();
    let is_line = |columns| columns == 1 || columns == count;
    let other_shape = array
        .lattice()
        .filter(|lattice| lattice.nx() != columns && !(is_line(columns) && is_line(lattice.nx())));
    if !array.hardware().has_wiring() {
        let Some(lattice) = other_shape else { return Ok(in_rows) };
        return refuse(format!(
            "its element map has rows of {columns}, but the array has rows of {}; give the array a wiring map",
            lattice.nx()
        ));
    }

    let wired: Vec<_> = (0..count).filter_map(|n| array.hardware().channel(n)).collect();
    if let Some(missing) = wired.iter().find(|place| !in_rows.contains(place)) {
        return refuse(format!("it has no chip {}, which the array's wiring names", missing.chip));
    }
    if wired != in_rows && array.lattice().is_some() && other_shape.is_none() {
        warnings.push("the array's wiring differs from the board's element map; the wiring is used, with the chips in the order of the board's chip_ids".into());
    }
    Ok(wired)
}
