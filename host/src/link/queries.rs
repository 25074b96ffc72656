//! What a controller can be asked.

use super::line::unexpected;
use super::session::Link;
use crate::Result;
use beamwright_core::{Complex64, Frequency};
use beamwright_firmware::protocol::{
    Code, Cut, Details, Fault, Fields, Heading, POINTS_PER_MESSAGE, Reply, Request, Status,
};

impl Link {
    /// The controller's state, as it sends it. [`Link::state`] gives more, in words.
    pub fn status(&mut self) -> Result<Status> {
        let Reply::Status(status) = self.ask(&Request::Status)? else { return Err(unexpected()) };
        Ok(status)
    }

    /// The rest of the controller's state, unless it runs the first firmware.
    pub(crate) fn details(&mut self) -> Result<Option<Details>> {
        if self.features().is_none() {
            return Ok(None);
        }
        let Reply::Details(details) = self.ask(&Request::Details)? else {
            return Err(unexpected());
        };
        Ok(Some(details))
    }

    /// The frequency of the array in force.
    pub fn frequency(&mut self) -> Result<Frequency> {
        Frequency::from_hz(self.status()?.frequency_hz).map_err(|_| self.refusal(Fault::NoArray))
    }

    /// The codes in force for the first `elements` elements.
    pub fn codes(&mut self, elements: usize) -> Result<Vec<Code>> {
        let mut codes = Vec::with_capacity(elements);
        while codes.len() < elements {
            match self.ask(&Request::Codes(codes.len() as u16))? {
                Reply::Codes(more) if !more.is_empty() => codes.extend(more),
                _ => return Err(unexpected()),
            }
        }
        codes.truncate(elements);
        Ok(codes)
    }

    /// The controller's own pattern in `count` directions, `step` millionths of a degree apart.
    pub(crate) fn fields(
        &mut self,
        start: Heading,
        step: i32,
        count: usize,
    ) -> Result<Vec<(Heading, Complex64)>> {
        let mut points = Vec::with_capacity(count);
        while points.len() < count {
            let start = Heading { theta: start.theta + step * points.len() as i32, ..start };
            let cut =
                Cut { start, step, count: (count - points.len()).min(POINTS_PER_MESSAGE) as u8 };
            match self.ask(&Request::Pattern(cut))? {
                Reply::Pattern(fields) if fields.len() == usize::from(cut.count) => {
                    points.extend(cut.headings().zip(complex_fields(&fields)));
                }
                _ => return Err(unexpected()),
            }
        }
        Ok(points)
    }
}

pub(crate) fn complex_fields(fields: &Fields) -> impl Iterator<Item = Complex64> {
    fields.iter().map(|&[re, im]| Complex64::new(re.into(), im.into()))
}
