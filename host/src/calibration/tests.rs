use super::rotation::{Shares, Sinusoid};
use beamwright_core::Complex64;
use beamwright_core::math::cis;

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
