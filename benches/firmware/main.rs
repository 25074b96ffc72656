//! Counts the instructions of the controller's kernels on an emulated Cortex-M4F.
//!
//! Under QEMU's `-icount shift=0`, TIM2 advances once per instruction. Each line of output is a
//! key, a count, a target, an error against `f64` and a description, separated by tabs.

#![no_std]
#![no_main]

mod baselines;
mod job;

use beamwright_core::control::{Pattern, PhaseSteps, Term, Tuning};
use beamwright_core::horn::{Dimensions, Horn, Method};
use beamwright_core::{Complex32, Complex64};
use core::fmt::{self, Write};
use core::hint::black_box;
use cortex_m::peripheral::SCB;
use defmt_rtt as _;
use job::{DIRECTIONS, ELEMENTS, Job, Layout};
use stm32f4xx_hal::pac::{TIM2, USART3};

struct Port;

impl Write for Port {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        // SAFETY: nothing else uses the port, and the emulator's is always ready.
        let usart = unsafe { USART3::steal() };
        text.bytes().for_each(|byte| _ = usart.dr().write(|w| w.dr().set(byte.into())));
        Ok(())
    }
}

/// The instructions that `work` takes for each of `units`, and its result.
#[inline(never)]
fn count<T>(units: usize, work: impl FnOnce() -> T) -> (f32, T) {
    // SAFETY: the timer is only read.
    let now = || unsafe { TIM2::steal() }.cnt().read().bits();
    let start = black_box(now());
    let result = black_box(black_box(work)());
    (now().wrapping_sub(start) as f32 / units as f32, result)
}

fn row(key: &str, instructions: f32, target: &str, error: f64, what: &str) {
    let _ = writeln!(Port, "{key}\t{instructions:.2}\t{target}\t{error:.1e}\t{what}");
}

fn steering(job: &Job, tuning: &Tuning, key: &str, target: &str, what: &str) {
    let (steps, mut codes) = (PhaseSteps::new(7).unwrap(), [0; ELEMENTS]);
    let (instructions, ()) = count(ELEMENTS, || {
        tuning.steer(&job.sites, &job.phases, job::cosines(0), steps, &mut codes).unwrap()
    });
    row(key, instructions, target, job.wrong_codes(&codes), what);
}

fn fields(job: &Job, key: &str, target: &str, what: &str, field: impl Fn(usize) -> Complex32) {
    let (instructions, fields) =
        count(ELEMENTS * DIRECTIONS, || core::array::from_fn::<_, DIRECTIONS, _>(field));
    row(key, instructions, target, job.field_error(&fields), what);
}

/// The arranging of the weights is counted too, spread over the directions of one request.
fn pattern(job: &Job, tuning: Tuning, key: &str, target: &str, what: &str) {
    let mut terms = [Term::default(); ELEMENTS];
    let (instructions, fields) = count(ELEMENTS * DIRECTIONS, || {
        let weight = |n: usize| (job.amplitudes[n], job.phases[n]);
        let pattern = Pattern::new(tuning, &job.sites, &mut terms, &weight).unwrap();
        core::array::from_fn::<_, DIRECTIONS, _>(|index| pattern.field(job::cosines(index)))
    });
    row(key, instructions, target, job.field_error(&fields), what);
}

fn horn(method: Method, key: &str, target: &str, what: &str) {
    let [a, b, lh, le] = [3.83, 2.77, 10.3, 9.35];
    let exact = Horn::<f64>::new(Dimensions { a, b, lh, le }, 1.0, method).unwrap();
    let [a, b, lh, le] = [a, b, lh, le].map(|length| length as f32);
    let horn = black_box(Horn::new(Dimensions { a, b, lh, le }, 1.0, method).unwrap());
    let units: [_; DIRECTIONS] = core::array::from_fn(|index| job::cosines(index).to_f32());
    let (instructions, fields) = count(DIRECTIONS, || units.map(|[u, v, w]| horn.pattern(u, v, w)));
    let error = |(unit, field): (&[f32; 3], Complex32)| {
        let [u, v, w] = unit.map(f64::from);
        (exact.pattern(u, v, w) - Complex64::new(field.re.into(), field.im.into())).norm()
    };
    row(key, instructions, target, units.iter().zip(fields).map(error).fold(0.0, f64::max), what);
}

#[cortex_m_rt::entry]
fn main() -> ! {
    static mut JOB: Job = Job::EMPTY;
    let job = JOB;
    // SAFETY: nothing else uses these peripherals.
    unsafe {
        USART3::steal().cr1().write(|w| w.ue().set_bit().te().set_bit());
        TIM2::steal().arr().write(|w| w.bits(u32::MAX));
        TIM2::steal().cr1().write(|w| w.cen().set_bit());
    }

    let tuning = job.fill(Layout::Solid);
    steering(job, &tuning, "steer_3d", "10", "steering, arbitrary 3-D positions");
    pattern(job, tuning, "pattern_3d", "30", "pattern, arbitrary 3-D positions");

    let tuning = job.fill(Layout::Scattered);
    steering(job, &tuning, "steer", "10", "steering, arbitrary planar positions");
    let mut codes = [0; ELEMENTS];
    let (instructions, ()) = count(ELEMENTS, || baselines::steer_with_floats(job, &mut codes));
    row("steer_fmodf", instructions, "-", job.wrong_codes(&codes), "  baseline: fmodf and roundf");
    pattern(job, tuning, "pattern_arbitrary", "30", "pattern, arbitrary planar positions");
    for (key, what, field) in baselines::SCATTERED {
        fields(job, key, "-", what, |index| field(job, index));
    }

    let tuning = job.fill(Layout::Lattice);
    pattern(job, tuning, "pattern_lattice", "10", "pattern, 32 x 32 lattice");
    for (key, what, field) in baselines::LATTICE {
        fields(job, key, "-", what, |index| field(job, index));
    }

    horn(Method::Fast, "horn_fast", "1000", "horn pattern point, fast method");
    horn(Method::Exact, "horn_exact", "-", "horn pattern point, exact method");

    let _ = writeln!(Port, "end");
    SCB::sys_reset()
}

#[panic_handler]
fn panic(info: &core::panic::PanicInfo) -> ! {
    let _ = writeln!(Port, "{info}");
    SCB::sys_reset()
}
