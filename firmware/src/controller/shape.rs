//! Beams that are more than a direction: focused, difference and with nulls.

use super::array::Array;
use crate::chips::Codes;
use crate::protocol::{Beam, Fault};

impl Array<'_> {
    pub(super) fn shape(self, _beam: &Beam, _codes: &mut Codes) -> Result<(), Fault> {
        Err(Fault::Malformed)
    }
}
