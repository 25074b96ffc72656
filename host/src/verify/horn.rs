//! Comparing the controller's single-precision horns with the desktop's.

use super::pattern::largest_error;
use super::verification::{Check, PATTERN_LIMIT, Verification};
use crate::link::{Link, complex_fields, single_precision};
use crate::{Error, Result};
use beamwright_core::horn::{Dimensions, Horn, Method};
use beamwright_firmware::protocol::{Cut, Heading, HornQuery, POINTS_PER_MESSAGE, Reply, Request};

/// In wavelengths: a standard-gain horn, a short one, the two sectoral horns and an open guide.
const HORNS: [[f64; 4]; 5] = [
    [3.83, 2.77, 10.3, 9.35],
    [5.5, 2.75, 6.0, 6.0],
    [4.2, 0.34, 7.0, f64::INFINITY],
    [0.76, 3.1, f64::INFINITY, 5.0],
    [0.76, 0.34, f64::INFINITY, f64::INFINITY],
];

pub(super) fn compare(link: &mut Link, found: &mut Verification) -> Result<()> {
    for ([a, b, lh, le], phi) in
        HORNS.into_iter().flat_map(|horn| [0, 37, 90].map(|phi| (horn, phi)))
    {
        let start = Heading { theta: -61_000_000, phi: phi * 1_000_000 };
        let cut = Cut { start, step: 2_500_000, count: POINTS_PER_MESSAGE as u8 };
        for method in [Method::Exact, Method::Fast] {
            let size = Dimensions { a, b, lh, le };
            let query = HornQuery { size: single_precision(size), wavelength: 1.0, method, cut };
            let (directivity, fields) = match link.exchange(&Request::Horn(query))? {
                Reply::Horn(directivity, fields) if fields.is_full() => (directivity, fields),
                other => {
                    return Err(Error::failed(format!("a horn query was answered with {other:?}")));
                }
            };
            let horn = Horn::new(size, 1.0, method)?;
            let exact = cut.headings().map(|heading| horn.field(heading.direction()));
            let exact: Vec<_> = exact.chain([1.0.into()]).collect();
            let ratio = f64::from(directivity) / horn.directivity();
            let error = largest_error(complex_fields(&fields).chain([ratio.into()]), &exact);
            found.max_horn_error = found.max_horn_error.max(error);
            if error > PATTERN_LIMIT {
                found.fail(Check::Horn, || format!("a horn of {a} by {b} wavelengths is off by {error:.1e}; the limit is {PATTERN_LIMIT:e}"));
            }
        }
    }
    Ok(())
}
