//! Steering: from a direction to phase codes.

use super::tuning::project;
use super::{Cosines, PhaseSteps, Site, Tuning, Turn};
use crate::Result;
use core::sync::atomic::{Ordering, compiler_fence};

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
        match self.bounds.is_planar() {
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
    fn run<const PLANAR: bool>(&self, sites: &[Site], offsets: &[Turn], codes: &mut [u16]) {
        let (site_runs, sites) = sites.as_chunks();
        let (offset_runs, offsets) = offsets.as_chunks();
        let (code_runs, codes) = codes.as_chunks_mut();
        for ((sites, offsets), codes) in site_runs.iter().zip(offset_runs).zip(code_runs) {
            self.unrolled::<PLANAR>(sites, offsets, codes);
        }
        for ((site, &offset), code) in sites.iter().zip(offsets).zip(codes) {
            *code = self.code::<PLANAR>(site, offset);
        }
    }

    /// A function of its own, because a Cortex-M4 has no register left for a loop's counters.
    #[inline(never)]
    fn unrolled<const PLANAR: bool>(
        &self,
        sites: &[Site; 64],
        offsets: &[Turn; 64],
        codes: &mut [u16; 64],
    ) {
        let kernel = *self;
        eight_times!(
            run,
            eight_times!(place, {
                let n = 8 * run + place;
                codes[n] = kernel.code::<PLANAR>(&sites[n], offsets[n]);
                // Left free, the compiler starts all the elements at once and spills them to the stack.
                compiler_fence(Ordering::SeqCst);
            })
        );
    }

    #[inline(always)]
    fn code<const PLANAR: bool>(self, site: &Site, offset: Turn) -> u16 {
        let sum = project::<PLANAR>(site, self.wave, self.start);
        (sum.wrapping_mul(self.multiplier).wrapping_add(offset.0) >> self.spare_bits) as u16
    }
}
