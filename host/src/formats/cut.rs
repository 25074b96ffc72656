//! TICRA's `.cut`: a run of polar or conical cuts in √W.

use super::Components;
use super::print::{Real, parts, row};
use crate::Result;
use crate::field::FarField;
use crate::field::far::{Coverage, MAX_SAMPLES, POWER_TOLERANCE, Sample, power};
use crate::input::scanner::{Scanner, hertz_in_text, number_after, parse};
use beamwright_core::Complex64;
use std::collections::HashSet;
use std::f64::consts::PI;
use std::io::{self, Write};

const HEADER: &str = "a cut's header (V_INI V_INC V_NUM C ICOMP ICUT NCOMP)";
const POWER_LABEL: &str = "radiated power";

/// What all cuts of one pattern share.
#[derive(Clone, Copy, PartialEq)]
struct Sweep {
    start: f64,
    step: f64,
    count: usize,
    is_polar: bool,
}

struct Header {
    sweep: Sweep,
    fixed: f64,
    components: Components,
    has_radial: bool,
}

/// The cuts of one pattern so far.
struct Set<'a> {
    title: &'a str,
    sweep: Sweep,
    fixed: HashSet<u64>,
    rows: Vec<(f64, f64, Sample)>,
}

pub(super) fn read(scanner: &mut Scanner) -> Result<Vec<FarField>> {
    let mut fields = Vec::new();
    let mut current: Option<Set> = None;
    while let Some(line) = scanner.peek() {
        let title = if parse(line, &mut [0.0; 7]) { "" } else { scanner.expect("a cut")? };
        let header = read_header(scanner)?;
        let fixed = (header.fixed + 0.0).to_bits();
        // Nothing but a repeated cut, or another sweep, shows that the next frequency has begun.
        if let Some(set) =
            current.take_if(|set| set.sweep != header.sweep || set.fixed.contains(&fixed))
        {
            fields.push(finish(scanner, &set)?);
        }
        let sweep = header.sweep;
        let set =
            current.get_or_insert(Set { title, sweep, fixed: HashSet::new(), rows: Vec::new() });
        set.fixed.insert(fixed);
        scanner.here(crate::field::far::check_shape((set.fixed.len(), sweep.count)))?;
        read_cut(scanner, &header, &mut set.rows)?;
    }
    let last = current.ok_or_else(|| scanner.cut_off("the first cut"))?;
    fields.push(finish(scanner, &last)?);
    if fields.windows(2).any(|pair| pair[0].shape() != pair[1].shape()) {
        scanner.warn("its sets of cuts differ in size; it may have been cut off");
    }
    Ok(fields)
}

fn read_header(scanner: &mut Scanner) -> Result<Header> {
    let [start, step, count, fixed, icomp, icut, ncomp] = scanner.numbers(HEADER)?;
    let count = scanner.count(count, "V_NUM", 1, MAX_SAMPLES)?;
    let components = match icomp {
        1.0 => Components::ThetaPhi,
        2.0 => Components::Circular,
        3.0 => Components::Linear,
        _ => {
            return Err(scanner.error(format!(
                "ICOMP is {icomp}, but only 1, 2 and 3 hold the whole complex field; export the \
                 cuts with theta-phi, circular or linear components"
            )));
        }
    };
    let end = start + step * (count - 1) as f64;
    scanner.here(crate::field::far::AngleAxis::regular(start.min(end), start.max(end), count))?;
    let is_polar = scanner.count(icut, "ICUT", 1, 2)? == 1;
    let has_radial = scanner.count(ncomp, "NCOMP", 2, 3)? == 3;
    Ok(Header { sweep: Sweep { start, step, count, is_polar }, fixed, components, has_radial })
}

fn read_cut(
    scanner: &mut Scanner,
    header: &Header,
    rows: &mut Vec<(f64, f64, Sample)>,
) -> Result<()> {
    let Sweep { start, step, count, is_polar } = header.sweep;
    let (mut radial, mut transverse) = (0.0, 0.0);
    for index in 0..count {
        let mut v = [0.0; 6];
        let width = if header.has_radial { 6 } else { 4 };
        scanner.fill(&mut v[..width], format_args!("point {} of {count} in the cut", index + 1))?;
        let swept = start + step * index as f64;
        let (theta, phi) = if is_polar { (swept, header.fixed) } else { (header.fixed, swept) };
        let pair = [Complex64::new(v[0], v[1]), Complex64::new(v[2], v[3])];
        rows.push((theta, phi, header.components.to_spherical(pair, phi)));
        radial += v[4] * v[4] + v[5] * v[5];
        transverse += crate::field::far::intensity(pair);
    }
    if radial > 1e-6 * transverse {
        scanner.warn("the radial component is dropped; this is a near field, read as a far field");
    }
    Ok(())
}

fn finish(scanner: &mut Scanner, set: &Set) -> Result<FarField> {
    let mut field = scanner.here(FarField::from_rows(&set.rows))?;
    field.frequency = scanner.frequency(hertz_in_text(set.title).unwrap_or(0.0))?;
    field.powers.radiated = number_after(set.title, POWER_LABEL).and_then(|found| power(found.0));
    if field.radiated_power().is_none() && field.coverage() != Coverage::Sphere {
        field.powers.radiated = Some(4.0 * PI);
        scanner.warn(
            "the cuts cover too little to integrate, so their level is taken as dBi, as TICRA \
             scales it; that is a gain if the antenna has losses",
        );
    } else if let Some(estimate) = misleading_estimate(&field) {
        field.powers.radiated = Some(4.0 * PI);
        scanner.warn(format!(
            "the cuts are too few to integrate, which would give {estimate:.2} dBi, so their level \
             is taken as dBi, as TICRA scales it; that is a gain if the antenna has losses"
        ));
    }
    Ok(field)
}

/// The directivity in dBi that the integral of a few cuts gives, if that contradicts their level
/// and the level can be in dBi.
fn misleading_estimate(field: &FarField) -> Option<f64> {
    let is_open = field.powers.radiated.is_none() && field.has_few_planes();
    let (watts, peak) =
        (field.radiated_power().filter(|_| is_open)?, field.strongest_sample().intensity);
    let ratio = watts / (4.0 * PI);
    let may_be_dbi = peak > 1.5 && (0.1..100.0).contains(&ratio);
    (may_be_dbi && (ratio - 1.0).abs() > POWER_TOLERANCE).then(|| 10.0 * (peak / ratio).log10())
}

/// Whether polar cuts, or else conical cuts, can hold the grid.
pub(super) fn is_polar(field: &FarField) -> bool {
    field.theta.is_regular() && (field.theta.len() > 1 || !field.phi.is_regular())
}

pub(super) fn write(
    to: &mut dyn Write,
    fields: &[&FarField],
    components: Components,
) -> io::Result<()> {
    for field in fields {
        // Some readers take any line of seven words for a cut's header; these have 4, 8 or 12.
        let mut title = String::from("Field data in cuts");
        if let Some(frequency) = field.frequency {
            title += &format!(", at frequency {} Hz", frequency.hz());
        }
        let integral = || field.radiated_power().filter(|_| field.has_few_planes());
        if let Some(watts) = field.powers.radiated.or_else(integral) {
            title += &format!(", {POWER_LABEL} {watts:e} W");
        }
        let is_polar = is_polar(field);
        let (swept, fixed) =
            if is_polar { (&field.theta, &field.phi) } else { (&field.phi, &field.theta) };
        let (icomp, icut) = (components as u8, if is_polar { 1 } else { 2 });
        for (cut, &angle) in fixed.iter().enumerate() {
            let (start, step, count) = (Real(swept[0]), Real(swept.step()), swept.len());
            writeln!(to, "{title}\n {start} {step} {count} {} {icomp} {icut} 2", Real(angle))?;
            for point in 0..count {
                let (t, p) = if is_polar { (point, cut) } else { (cut, point) };
                row(to, parts(components.of(field.value(t, p), field.phi[p])))?;
            }
        }
    }
    Ok(())
}
