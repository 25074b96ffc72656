//! The queue between a UART's interrupt and the controller.

use beamwright_firmware::{Input, InputQueue};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// The lines that a controller would run, with `None` for each loss.
fn lines(inputs: impl IntoIterator<Item = Input>) -> Vec<Option<Vec<u8>>> {
    let (mut found, mut line) = (Vec::new(), Vec::new());
    for input in inputs {
        match input {
            Input::Byte(b'\n') => found.push(Some(std::mem::take(&mut line))),
            Input::Byte(byte) => line.push(byte),
            _ => {
                line.clear();
                found.push(None);
            }
        }
    }
    found
}

#[test]
fn the_tail_of_a_line_from_before_the_start_is_a_loss_and_that_of_a_frame_is_not() {
    for (stream, expected) in
        [(&b"z;OUTP ON\n*IDN?\n"[..], &[None, Some(b"*IDN?".to_vec())][..]), (b"\x07\x01\0", &[])]
    {
        let queue = InputQueue::<256>::new();
        queue.join_midway();
        stream.iter().for_each(|&byte| queue.push(byte));
        assert_eq!(lines(std::iter::from_fn(|| queue.pop())), expected);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    /// Each byte comes with the number of inputs that the reader then takes, and with a chance
    /// that the UART loses it.
    #[test]
    fn lines_arrive_whole_and_in_order_and_every_gap_is_marked(
        padding in 0..60usize,
        pace in 0.0..1.2f64,
        chances in prop::collection::vec((0.0..1.0f64, 0..400), 9000),
    ) {
        let line = |n: usize| [format!("<{n}>").as_bytes(), &vec![0xFF; padding * n % 61]].concat();
        let stream = (0..100).flat_map(|n| [line(n), vec![b'\n']].concat());
        let (queue, mut inputs) = (InputQueue::<256>::new(), Vec::new());
        for (byte, (chance, dice)) in stream.zip(chances) {
            if dice == 0 { queue.lose() } else { queue.push(byte) }
            inputs.extend((0..(pace + chance) as usize).filter_map(|_| queue.pop()));
        }
        inputs.extend(std::iter::from_fn(|| queue.pop()));

        let (mut next, mut is_marked) = (0, false);
        for found in lines(inputs) {
            if let Some(found) = &found {
                let number = (next..100).find(|&n| line(n) == *found);
                prop_assert!(number.is_some_and(|n| n == next || is_marked), "{found:?} for {next}");
                next = number.unwrap() + 1;
            }
            is_marked = found.is_none();
        }
        prop_assert!(next == 100 || is_marked);
    }
}
