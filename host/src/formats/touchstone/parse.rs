//! The lines of a Touchstone file.

use super::Point;
use super::options::{Matrix, Options};
use crate::Result;
use crate::input::excerpt;
use crate::input::scanner::{Scanner, number};
use beamwright_core::Frequency;

/// A frequency and the four noise parameters of a two-port.
const NOISE_RECORD: usize = 5;

fn without_comment(line: &str) -> &str {
    line.split('!').next().unwrap_or_default().trim()
}

fn numbers(line: &str) -> Option<Vec<f64>> {
    line.split_whitespace().map(number).collect()
}

/// The number of ports that the first record implies. Only its first line has an odd count of
/// numbers, since it begins with the frequency.
pub(super) fn ports_in_data(text: &str) -> Option<usize> {
    let counts = text.lines().filter_map(|line| Some(numbers(without_comment(line))?.len()));
    let mut counts = counts.filter(|&count| count > 0);
    let pairs = (counts.next()? + counts.take_while(|count| count % 2 == 0).sum::<usize>()) / 2;
    Some(pairs.isqrt()).filter(|ports| ports * ports == pairs)
}

/// The number of ports, the kind of parameter, and the data at each frequency.
pub(super) fn read(
    scanner: &mut Scanner,
    ports: Option<usize>,
) -> Result<(usize, Matrix, Vec<Point>)> {
    let mut options = Options::new(ports);
    let mut points: Vec<Point> = Vec::new();
    let mut record = Vec::new();
    while let Some(whole) = scanner.next() {
        let line = without_comment(whole).to_ascii_lowercase();
        if line.is_empty() {
            if let Some(point) = points.last_mut() {
                read_port_impedances(scanner, whole, point)?;
            }
        } else if let Some(words) = line.strip_prefix('#') {
            options.read_option_line(scanner, words)?;
        } else if line.starts_with("[noise data]") || line.starts_with("[end]") {
            break;
        } else if line.starts_with('[') {
            if !(points.is_empty() && record.is_empty()) {
                return Err(scanner.error("a keyword stands among the data"));
            }
            options.read_keyword(scanner, &line)?;
        } else {
            let found = read_numbers(scanner, &options, &line)?;
            let last = points.last().map(|point| point.frequency.hz());
            if record.is_empty() && last.is_some_and(|last| last >= hertz(&options, found[0])) {
                // In version 1 only a step back in frequency shows that the noise data begin.
                if found.len() == NOISE_RECORD && options.ports == Some(2) {
                    break;
                }
                return Err(
                    scanner.error("the frequencies must rise; is the number of ports right?")
                );
            }
            points.extend(extend_record(scanner, &options, &mut record, found)?);
        }
    }
    let is_short = options.frequencies.is_some_and(|count| count > points.len());
    if points.is_empty() || !record.is_empty() || is_short {
        return Err(scanner.cut_off("its data are complete"));
    }
    if options.frequencies.is_some_and(|count| count < points.len()) {
        return Err(scanner.error("there are more frequencies than the header announces"));
    }
    Ok((options.ports(scanner)?, options.matrix, points))
}

/// Solvers begin at 0 Hz, which stands here as 1 Hz.
fn hertz(options: &Options, number: f64) -> f64 {
    if number == 0.0 { 1.0 } else { (number * options.hertz).round() }
}

fn read_numbers(scanner: &Scanner, options: &Options, line: &str) -> Result<Vec<f64>> {
    let refuse =
        |expected| scanner.error(format!("expected {expected}, but found `{}`", excerpt(line)));
    if !options.has_option_line {
        return Err(refuse("an option line such as `# GHz S MA R 50`"));
    }
    numbers(line).ok_or_else(|| refuse("numbers"))
}

/// Adds the numbers of a line to the `record`, and returns its point once it is whole.
fn extend_record(
    scanner: &Scanner,
    options: &Options,
    record: &mut Vec<f64>,
    found: Vec<f64>,
) -> Result<Option<Point>> {
    let ports = options.ports(scanner)?;
    let length = 1 + options.numbers(ports);
    record.extend(found);
    // In version 1 no line ends within a pair, and a two-port takes one line.
    let is_broken = record.len().is_multiple_of(2) || (ports <= 2 && record.len() < length);
    if record.len() > length || (is_broken && !options.is_version_2) {
        return Err(scanner.error(format!(
            "expected a frequency and the {} numbers of a network with {ports} ports",
            length - 1
        )));
    }
    if record.len() < length {
        return Ok(None);
    }
    let frequency = scanner.here(Frequency::from_hz(hertz(options, record[0])))?;
    let reference_ohms = options.references(scanner, ports)?;
    let values = scanner.here(options.values(&record[1..], &reference_ohms))?;
    record.clear();
    Ok(Some(Point { frequency, values, reference_ohms }))
}

/// HFSS gives the impedances that its data refer to in a comment after each frequency. They
/// differ from the option line's if the ports were not renormalised.
fn read_port_impedances(scanner: &mut Scanner, comment: &str, point: &mut Point) -> Result<()> {
    let comment = comment.trim_start_matches(['!', ' ']).to_ascii_lowercase();
    let Some(mut parts) = comment.strip_prefix("port impedance").and_then(numbers) else {
        return Ok(());
    };
    let ports = point.reference_ohms.len();
    while let Some(more) = scanner.peek().and_then(|line| numbers(line.strip_prefix('!')?)) {
        scanner.next();
        parts.extend(more);
    }
    // For terminals it is a whole matrix, whose diagonal is wanted.
    let stride = if parts.len() == 2 * ports * ports { ports + 1 } else { 1 };
    let ohms: Vec<[f64; 2]> = parts.as_chunks().0.iter().copied().step_by(stride).collect();
    if ohms.len() != ports || !ohms.iter().all(|ohms| (1e-6..1e12).contains(&ohms[0])) {
        return Err(
            scanner.error(format!("expected {ports} port impedances with a positive real part"))
        );
    }
    if ohms.iter().any(|[real, imaginary]| imaginary.abs() > 0.01 * real) {
        scanner.warn("the port impedances are complex, and only their real parts are used");
    }
    point.reference_ohms = ohms.iter().map(|ohms| ohms[0]).collect();
    Ok(())
}
