//! Consistent overhead byte stuffing, in place. Each run of up to 254 bytes that are not zero is
//! led by its length plus one, and a zero follows every run that is shorter.
//!
//! The `cobs` crate needs a second buffer to encode, and with that it took a tenth of a small
//! array's beam change. It checks these functions in the tests.

const LONGEST_RUN: usize = 254;

/// The most that stuffing adds to `length` bytes.
pub(super) const fn overhead(length: usize) -> usize {
    1 + length / LONGEST_RUN
}

/// Stuffs `bytes[start..]` into the front of `bytes`, and returns the length. `start` must be at
/// least their [`overhead`].
pub(super) fn stuff(bytes: &mut [u8], start: usize) -> usize {
    let (mut lead, mut end) = (0, 1);
    for place in start..bytes.len() {
        let byte = bytes[place];
        bytes[end] = byte;
        end += usize::from(byte != 0);
        if byte == 0 || (end - lead > LONGEST_RUN && place + 1 < bytes.len()) {
            bytes[lead] = (end - lead) as u8;
            (lead, end) = (end, end + 1);
        }
    }
    bytes[lead] = (end - lead) as u8;
    end
}

/// Undoes [`stuff`], or gives `None` if a run passes the end. Each lead turns into the zero that
/// it stands for, so only a lead that stands for none makes bytes move.
pub(super) fn unstuff(bytes: &mut [u8]) -> Option<&[u8]> {
    let (mut lead, mut end) = (0, bytes.len());
    let mut run = usize::from(*bytes.first()?);
    while run > 0 && lead + run < end {
        lead += run;
        let was_longest = run > LONGEST_RUN;
        run = core::mem::take(&mut bytes[lead]).into();
        if was_longest {
            bytes.copy_within(lead + 1..end, lead);
            (lead, end) = (lead - 1, end - 1);
        }
    }
    (lead + run == end).then(|| &bytes[1..end])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_of_every_length_are_stuffed_as_the_cobs_crate_does_it() {
        for (length, spacing) in
            (1..=640).flat_map(|n| [1, 2, 7, 254, 255, 256, 999].map(|s| (n, s)))
        {
            let plain: Vec<u8> =
                (1..=length).map(|n| if n % spacing == 0 { 0 } else { n as u8 | 1 }).collect();
            let mut theirs = vec![0; 2 * length + 2];
            let size = ::cobs::encode(&plain, &mut theirs);

            let mut ours = [vec![0; overhead(length)], plain.clone()].concat();
            assert_eq!(stuff(&mut ours, overhead(length)), size, "{length}, {spacing}");
            assert_eq!(ours[..size], theirs[..size]);
            assert_eq!(unstuff(&mut theirs[..size]), Some(&plain[..]));
        }
    }

    #[test]
    fn a_run_that_passes_the_end_is_refused() {
        assert_eq!(unstuff(&mut [2, 9, 3, 9]), None);
    }
}
