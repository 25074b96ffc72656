use super::rotation::{Shares, Sinusoid};
use super::*;
use crate::Result;
use crate::input::scanner::Scanner;
use beamwright_core::math::cis;
use beamwright_core::{Complex64, Frequency};
use std::path::Path;

fn touchstone(text: &str, parameter: Parameter) -> Result<Vec<(Frequency, Complex64)>> {
    touchstone::parse(&mut Scanner::new(Path::new("a.s2p"), text), parameter)
}

#[test]
fn every_form_of_touchstone_gives_the_same_transmission() {
    let version_2 = "[Version] 2.0\n# MHz S RI R 50\n[Number of Ports] 2\n[Two-Port Data Order] 12_21\n\
        [Number of Frequencies] 1\n[Reference]\n50\n50\n[Network Data]\n2000 9 9 0.5 0\n0 -0.1 9 9\n[End]";
    for text in [
        "! A remark\n#\n2 9 9 0.1 -90 0.5 0 9 9 ! another\n",
        "# hz s db r 50\n2e9 9 9 -20 270 -6.020599913 0 9 9\n! noise\n1e9 1 2 3 4\n",
        "# R 50.0 RI kHz S\n2000000\t9\t9\t0\t-0,1\t0,5\t0\t9\t9\n",
        version_2,
    ] {
        for (parameter, expected) in
            [(Parameter::S21, -0.1 * Complex64::I), (Parameter::S12, 0.5.into())]
        {
            let [(frequency, value)] = touchstone(text, parameter).unwrap()[..] else {
                panic!("{text}")
            };
            assert!(frequency.hz() == 2e9 && (value - expected).norm() < 1e-9, "{text}");
        }
    }
    for length in 0..version_2.len() - 8 {
        assert!(touchstone(&version_2[..length], Parameter::S21).is_err(), "{length}");
    }
}

#[test]
fn doubtful_touchstone_files_are_refused_at_their_line() {
    for (text, expected) in [
        ("1 0 0 1 0 1 0 0 0\n", "line 1: expected an option line"),
        ("# GHz Z MA\n", "line 1: the file must hold S"),
        ("#\n1 0.5 10\n2 0.5 10\n3 0.5 10\n", "line 2: expected a frequency and the 8"),
        ("#\n1 0 0 -3 0 1 0 0 0\n", "line 2: a magnitude is negative"),
        ("#\n2 0 0 1 0 1 0 0 0\n1 0 0 1 0 1 0 0 0\n", "line 3: the frequencies must rise"),
        ("#\n1 0 0 1 0 1 0 0 0\n2 0 0 1 0\n", "line 3: the file ends"),
        ("# db\n1 0 0 9e9 0 1 0 0 0\n", "line 2: a value is out of range"),
        ("#\n[Number of Ports] 4\n", "line 2: `[number of ports] 4` is not"),
    ] {
        let message = touchstone(text, Parameter::S21).unwrap_err().to_string();
        assert!(message.contains(expected), "{text}: {message}");
    }
}

#[test]
fn rotation_finds_each_share_even_of_an_element_stronger_than_the_rest() {
    for (first, is_sure) in [(1.0, true), (5.0, false)] {
        let fields = [first * cis(0.3), 0.8 * cis(-0.9), 1.1 * cis(1.0), 0.7 * cis(0.1)];
        let whole: Complex64 = fields.iter().sum();
        let sinusoids = fields.map(|own| {
            let reading = |turn: f64| (turn, (whole - own + own * cis(turn)).norm_sqr());
            Sinusoid::fit(&[0.4, 1.7, 3.0, 5.1].map(reading)).unwrap()
        });
        let shares = Shares::of(&sinusoids).unwrap();
        assert_eq!(shares.is_sure, is_sure);
        assert!(
            shares
                .values
                .iter()
                .zip(fields)
                .all(|(share, own)| (share - own / whole).norm() < 1e-12)
        );
    }
    assert!(
        Sinusoid::fit(&[(0.0, 1.0), (std::f64::consts::PI, 2.0), (std::f64::consts::TAU, 1.0)])
            .is_err()
    );
}
