//! Steering: from a direction to phase codes.

use super::tuning::project;
use super::{Cosines, PhaseSteps, Site, Tuning, Turn};
use crate::Result;

/// Elements in one pass of the unrolled loop.
const BLOCK: usize = 16;

impl Tuning {
    /// Fills `codes` with the quantised phases −k rₙ·û plus each element's offset.
    ///
    /// `offsets` hold the excitation's phase and the calibration, as the chip sees them: pass
    /// them through [`PhaseSteps::orient`] once, when they change.
    pub fn steer(
        &self,
        sites: &[Site],
        offsets: &[Turn],
        direction: Cosines,
        steps: PhaseSteps,
        codes: &mut [u16],
    ) -> Result<()> {
        self.check_count("sites", sites.len())?;
        self.check_count("offsets", offsets.len())?;
        self.check_count("codes", codes.len())?;
        let multiplier = steps.orient(-Turn(self.multiplier)).0;
        // Starting each sum at half a step turns the final shift into rounding. The extra unit
        // makes up for the products, which are cut downwards.
        let half_step = steps.orient(-steps.half_step()).0 as i32 >> self.whole_bits;
        let kernel = Kernel {
            wave: self.wave(direction),
            start: half_step + 1,
            multiplier,
            spare_bits: steps.spare_bits,
        };
        match self.planar {
            true => kernel.run::<true>(sites, offsets, codes),
            false => kernel.run::<false>(sites, offsets, codes),
        }
        Ok(())
    }
}

#[derive(Clone, Copy)]
struct Kernel {
    wave: [i32; 3],
    start: i32,
    multiplier: u32,
    spare_bits: u32,
}

impl Kernel {
    #[inline(never)]
    fn run<const PLANAR: bool>(self, sites: &[Site], offsets: &[Turn], codes: &mut [u16]) {
        let (site_blocks, sites) = sites.as_chunks::<BLOCK>();
        let (offset_blocks, offsets) = offsets.as_chunks::<BLOCK>();
        let (code_blocks, codes) = codes.as_chunks_mut::<BLOCK>();
        for ((sites, offsets), codes) in site_blocks.iter().zip(offset_blocks).zip(code_blocks) {
            self.fill::<PLANAR>(sites, offsets, codes);
        }
        self.fill::<PLANAR>(sites, offsets, codes);
    }

    #[inline(always)]
    fn fill<const PLANAR: bool>(self, sites: &[Site], offsets: &[Turn], codes: &mut [u16]) {
        for ((site, offset), code) in sites.iter().zip(offsets).zip(codes) {
            let sum = project::<PLANAR>(site, self.wave, self.start);
            *code = (sum.wrapping_mul(self.multiplier).wrapping_add(offset.0) >> self.spare_bits)
                as u16;
        }
    }
}
