//! Patterns in tables, and the comparison of measured ones with a prediction.

use beamwright::array::{Array, ArrayPattern, Beam};
use beamwright::comparison::{Measurement, compare};
use beamwright::field::FarField;
use beamwright::formats::{PatternFile, SetChoice};
use beamwright_core::math::{cis, sinc};
use beamwright_core::{Angle, Complex64, Direction, Frequency};
use beamwright_tests::{Desk, assert_near, desk};
use rand::{RngExt, SeedableRng};

fn towards(theta: f64, phi: f64) -> Direction {
    Direction::from_theta_phi(Angle::from_degrees(theta), Angle::from_degrees(phi))
}

/// The level in dB of a beam that has no symmetry in θ or φ.
fn lopsided_db(direction: Direction) -> f64 {
    10.0 * direction.vector().dot(towards(20.0, 60.0).vector())
}

/// A `row` for each of `outer` and, within that, each of `inner`.
fn rows(
    outer: impl Iterator<Item = i32>,
    inner: impl Iterator<Item = i32> + Clone,
    row: impl Fn(f64, f64) -> String,
) -> String {
    let pairs = outer.flat_map(|a| inner.clone().map(move |b| (f64::from(a), f64::from(b))));
    pairs.map(|(a, b)| row(a, b) + "\n").collect()
}

#[test]
fn the_tables_of_solvers_and_chambers_give_a_short_dipole() {
    let desk = desk!().with_cases();
    for name in ["cst-ascii.txt", "hfss-report.csv", "chamber.csv"] {
        let report = desk.json(&format!("inspect {name} --at 90,0"));
        assert_near(&report["directivity_dbi"], 1.76, 0.005);
        assert_near(&report["at"][0]["e_phi_v"], 0.0, 1e-6);
        assert!(!report["warnings"].to_string().contains("not used"), "{name}");
    }
    assert_eq!(desk.json("inspect hfss-report.csv")["frequency_hz"], 3e9);
}

#[test]
fn a_column_of_frequencies_makes_sets() {
    let desk = desk!().with_cases();
    for command in ["inspect", "waves"] {
        let report = desk.json(&format!("{command} two-frequencies.csv --frequency 4GHz"));
        assert_near(&report["directivity_dbi"], 4.77, 0.01);
    }
}

#[test]
fn levels_without_phase_serve_as_an_element() {
    let desk = desk!().with_cases();
    let report = desk.json("inspect hfss-gain.csv");
    assert_near(&report["gain_dbi"], 6.0, 1e-6);
    assert!(
        report["polarisation"].is_null()
            && report["warnings"].to_string().contains("without phase")
    );
    desk.json("pattern line-3.toml --ideal --out cut.csv");
    desk.json("pattern line-3.toml --ideal --grid 37x25 --out grid.csv");
    desk.json("horn --frequency 10GHz --gain 15 --guide WR90 --out horn.csv");
    for name in ["hfss-gain.csv", "cut.csv", "grid.csv", "horn.csv"] {
        let (field, warnings) = FarField::read(&desk.path(name), None).unwrap();
        assert!(!field.has_phase() && warnings.concat().contains("one phase"), "{name}");
        assert!(field.power_at(towards(0.0, 0.0)) > 0.999 * field.peak().1, "{name}");
    }
}

#[test]
fn every_layout_of_levels_gives_one_pattern() {
    let (thetas, phis) = ((0..=180).step_by(10), (0..360).step_by(10));
    let db = |theta, phi| lopsided_db(towards(theta, phi));
    let long = |header: &str, row: &dyn Fn(f64, f64) -> String| {
        format!("{header}\n{}", rows(phis.clone(), thetas.clone(), |p, t| row(t, p)))
    };
    let wide = |first: &str, heading: &dyn Fn(i32) -> String| {
        let row = |t: i32| {
            format!(
                "{t}{}\n",
                phis.clone().map(|p| format!(",{}", db(t.into(), p.into()))).collect::<String>()
            )
        };
        format!(
            "{first}{}\n{}",
            phis.clone().map(|p| format!(",{}", heading(p))).collect::<String>(),
            thetas.clone().map(row).collect::<String>()
        )
    };
    let power = |t, p| 10f64.powf(db(t, p) / 10.0);
    let az_el = |az, el| {
        lopsided_db(Direction::from_az_el(Angle::from_degrees(az), Angle::from_degrees(el)))
    };
    let tables = [
        long("theta_deg,phi_deg,gain_dbi", &|t, p| format!("{t},{p},{}", db(t, p))),
        long("Run 7, gain against theta\nPOWER (dBm);Φ [°];Θ [°]", &|t, p| {
            format!("{};{p};{t}", db(t, p) - 40.0).replace('.', ",")
        }),
        long("Phi\tTheta\tAmplitude\nrad\trad\tV", &|t, p| {
            format!("{}\t{}\t{}", p.to_radians(), t.to_radians(), power(t, p).sqrt())
        }),
        long("Theta [deg],Phi [deg],GainTotal []", &|t, p| format!("{t},{p},{}", power(t, p))),
        long("Theta,Phi,dB(GainTheta),dB(GainPhi)", &|t, p| format!("{t},{p},{0},{0}", db(t, p))),
        long("Elevation,Azimuth,Level (dB)", &|t, p| format!("{t},{p},{}", db(t, p))),
        long("theta,phi,pol,mag_db", &|t, p| format!("{t},{p},V,{0}\n{t},{p},H,{0}", db(t, p))),
        // A pole that is listed once.
        long("theta,phi,level_db", &|t, p| {
            if t % 180.0 == 0.0 && p > 0.0 {
                String::new()
            } else {
                format!("{t},{p},{}", db(t, p))
            }
        }),
        wide("\"Theta [deg]\"", &|p| {
            format!("\"dB(RealizedGainTotal) [] - Freq='3GHz' Phi='{p}deg'\"")
        }),
        wide("Theta\\Phi", &|p| p.to_string()),
        format!(
            "az,el,gain_db\n{}",
            rows((-180..180).step_by(10), (-90..=90).step_by(10), |az, el| format!(
                "{az},{el},{}",
                az_el(az, el)
            ))
        ),
    ];
    let desk = desk!();
    for table in tables {
        desk.write("a.csv", &table);
        let header = &table[..60];
        let (field, _) = FarField::read(&desk.path("a.csv"), None)
            .unwrap_or_else(|error| panic!("{header}: {error}"));
        for direction in [towards(33.0, 77.0), towards(118.0, 301.0)] {
            let level =
                10.0 * (field.power_at(direction) / field.power_at(towards(20.0, 60.0))).log10();
            assert!((level - lopsided_db(direction) + 10.0).abs() < 0.01, "{header}: {level}");
        }
    }
}

#[test]
fn two_cuts_in_any_layout_keep_their_widths() {
    let level = |angle: f64, width: f64| (-3.0103 * (2.0 * angle / width).powi(2)).max(-60.0);
    let cut = |row: &dyn Fn(f64) -> String, step| {
        rows(0..1, (-90..=90).step_by(step), |_, angle| row(angle))
    };
    let desk = desk!();
    for table in [
        format!(
            "Angle,H-plane (dB),E-plane (dB)\n{}",
            cut(&|a| format!("{a},{},{}", level(a, 30.0), level(a, 50.0)), 1)
        ),
        format!(
            "az,el,dB\n{}{}",
            cut(&|a| format!("{a},0,{}", level(a, 30.0)), 1),
            cut(&|a| format!("0,{a},{}", level(a, 50.0)), 1)
        ),
        format!(
            "phi,theta,dB\n{}{}",
            cut(&|a| format!("0,{a},{}", level(a, 30.0)), 1),
            cut(&|a| format!("90,{a},{}", level(a, 50.0)), 2)
        ),
    ] {
        desk.write("a.csv", &table);
        let report = desk.json("inspect a.csv");
        assert_near(&report["hpbw_deg"], 30.0, 0.05);
        assert_near(&report["hpbw_across_deg"], 50.0, 0.05);
    }
    let horizontal = rows(0..1, -180..180, |_, phi| format!("90,{phi},{}", level(phi, 60.0)));
    desk.write(
        "a.csv",
        format!(
            "theta,phi,gain_dbi\n{horizontal}{}",
            cut(&|a| format!("{},0,{}", a + 90.0, level(a, 20.0)), 1)
        ),
    );
    let report = desk.json("inspect a.csv");
    assert_near(&report["hpbw_h_deg"], 60.0, 0.05);
    assert_near(&report["hpbw_v_deg"], 20.0, 0.05);
}

#[test]
fn nothing_is_dropped_or_blamed_on_another_format_in_silence() {
    let desk = desk!();
    desk.write(
        "a.csv",
        "theta,phi,level_db,temperature\n0,0,0,20\n5,0,-1,20\n9,0,-2,20\n5,0,-3,21\n",
    );
    let warnings = desk.json("inspect a.csv")["warnings"].to_string();
    assert!(
        warnings.contains("not used: temperature") && warnings.contains("1 rows repeat"),
        "{warnings}"
    );
    for text in ["a,b,c,d,e,f,g\n1,2,3,4,5,6,7\n1,2,3,4,5,6,7\n", "1 2 3\n4 5 6\n7 8 9\n"] {
        for name in ["a.csv", "a.txt"] {
            desk.write(name, text);
            desk.fails(&format!("inspect {name}"), 2, &["neither the name nor the content"]);
        }
    }
    desk.write("a.csv", "theta,magnitude\n0,0\n5,-3\n");
    desk.fails("inspect a.csv", 2, &["line 3", "add (dB)"]);
}

#[test]
fn whatever_is_written_is_read_back() {
    let (desk, mut rng) = (desk!(), rand_pcg::Pcg64::seed_from_u64(14));
    for trial in 0..12 {
        let shape = (rng.random_range(10..20), rng.random_range(13..30));
        let end = Angle::from_degrees([180.0, 180.0, 90.0, 50.0][trial % 4]);
        let scale = 10f64.powf(rng.random_range(-4.0..4.0));
        let [x, y, z] =
            [(); 3].map(|()| scale * rng.random_range(0.1..1.0) * cis(rng.random_range(0.0..6.0)));
        let dipole = |theta: Angle, phi: Angle| -> [Complex64; 2] {
            let ((st, ct), (sp, cp)) = (theta.sin_cos(), phi.sin_cos());
            [(x * cp + y * sp) * ct - z * st, y * cp - x * sp]
        };
        let frequency = Frequency::from_hz(f64::from(rng.random_range(1..100_000)) * 1e6).unwrap();
        let field = FarField::from_fn(shape, end, dipole).unwrap().with_frequency(frequency);
        for extension in ["csv", "cut", "ffe", "ffd", "ffs", "sph"] {
            // These two fill a cap up to a sphere, and say so.
            if end.degrees() < 180.0 && ["ffs", "sph"].contains(&extension) {
                continue;
            }
            let path = desk.path(&format!("a.{extension}"));
            field.write(&path).unwrap();
            let (theta, phi) = (
                Angle::from_degrees(field.theta_deg()[3]),
                Angle::from_degrees(field.phi_deg()[5]),
            );
            let back =
                PatternFile::read(&path).unwrap().patterns()[0].field().unwrap().into_owned();
            let (found, expected) = (back.at(theta, phi), dipole(theta, phi));
            assert!(
                (found[0] - expected[0]).norm() + (found[1] - expected[1]).norm() < 1e-8 * scale,
                "{trial} {extension}"
            );
            assert!(
                (back.frequency().unwrap().hz() / frequency.hz() - 1.0).abs() < 1e-12,
                "{trial} {extension}"
            );
        }
    }
}

#[test]
fn a_table_keeps_its_sets_and_its_gain_through_csv() {
    let desk = desk!().with_cases();
    for name in ["hfss-gain.csv", "two-frequencies.csv", "cst-ascii.txt", "quadrant.cut"] {
        desk.json(&format!("convert {name} copy.csv"));
        let [before, after] = [name, "copy.csv"].map(|name| {
            PatternFile::read(desk.path(name)).unwrap().inspect(SetChoice::set(1), &[]).unwrap()
        });
        assert_eq!(before.file.frequencies_hz, after.file.frequencies_hz);
        let figures = |of: &beamwright::formats::Inspection| {
            format!(
                "{:.6?}",
                [of.figures.directivity_dbi, of.figures.gain_dbi, of.figures.peak_field_v]
            )
        };
        assert_eq!(figures(&before), figures(&after), "{name}");
    }
}

#[test]
fn a_workbook_is_read_like_its_csv() {
    let desk = desk!().with_cases();
    let (workbook, text) =
        (desk.json("calibrate measured.xlsx"), desk.json("calibrate meas-s21.csv"));
    assert_eq!(workbook["corrections"], text["corrections"]);
    let warnings = workbook["warnings"].to_string();
    assert!(
        warnings.contains("only `Run 2`") && warnings.contains("line 7 is taken for a total"),
        "{warnings}"
    );
    assert_near(&desk.json("inspect measured.xlsx")["hpbw_deg"], 40.0, 0.1);
}

/// The ideal pattern of an array of cosine elements half a wavelength apart.
fn predicted(desk: &Desk, rows: usize, theta: f64, phi: f64) -> ArrayPattern {
    let geometry =
        format!("[geometry]\nkind = 'rectangular'\nnx = 8\nny = {rows}\ndx = '0.5 lambda'");
    desk.write("a.toml", format!("frequency = '10 GHz'\n{geometry}\n[element]\nkind = 'cosine'"));
    let array = Array::load(desk.path("a.toml")).unwrap();
    array.steer(&Beam::towards(towards(theta, phi))).unwrap().ideal_pattern().unwrap()
}

/// The closed form of that pattern in dB, for `columns` by `rows` elements steered to `aim`.
fn closed_form_db(columns: f64, rows: f64, aim: Direction, direction: Direction) -> f64 {
    let offset = (direction.vector() - aim.vector()) * std::f64::consts::FRAC_PI_2;
    let factor = |count: f64, x: f64| sinc(count * x) / sinc(x);
    let field = factor(columns, offset.x) * factor(rows, offset.y) * direction.vector().z.max(0.0);
    20.0 * field.abs().max(1e-6).log10()
}

#[test]
fn a_measured_cut_shows_its_shift_its_width_and_a_mirrored_beam() {
    let desk = desk!();
    let pattern = predicted(&desk, 1, 25.0, 0.0);
    let against = |header: &str, level: &dyn Fn(f64) -> f64| {
        desk.write(
            "m.csv",
            format!("{header}\n{}", rows(0..1, -180..180, |_, t| format!("{t},{}", level(t)))),
        );
        compare(&Measurement::read(desk.path("m.csv"), None).unwrap(), &pattern, None).unwrap()
    };
    let db = |columns, theta| closed_form_db(columns, 1.0, towards(25.0, 0.0), towards(theta, 0.0));
    let same = against("Angle (deg),Power (dBm)", &|t| db(8.0, t) - 47.0);
    assert!(
        same.rms_db < 1e-3 && same.pointing_error_deg.abs() < 1e-3 && !same.is_mirrored,
        "{same:?}"
    );
    let shifted = against("theta,amplitude", &|t| 10f64.powf(db(8.0, t + 1.3) / 20.0));
    assert!((shifted.pointing_error_deg + 1.3).abs() < 0.01 && shifted.rms_db > 0.5);
    assert!(shifted.sidelobe_difference_db.unwrap().abs() < 0.02);
    // Six elements in place of eight widen the beam by a third.
    let short = against("theta,gain_dbi", &|t| db(6.0, t));
    let width = short.cuts[0].predicted_hpbw_deg.unwrap();
    assert!((short.hpbw_difference_deg.unwrap() / width - 0.33).abs() < 0.02 && !short.is_mirrored);
    let mirrored = against("theta,level_db", &|t| db(8.0, -t));
    assert!(mirrored.is_mirrored && mirrored.warnings.concat().contains("phase_sign"));
}

#[test]
fn a_measured_sphere_shows_an_error_across_the_beam_and_reversed_rows() {
    let desk = desk!();
    let pattern = predicted(&desk, 6, 30.0, 40.0);
    let against = |turn: &dyn Fn(f64) -> f64| {
        let level = |t, p| closed_form_db(8.0, 6.0, towards(30.0, 40.0), towards(t, turn(p)));
        desk.write(
            "m.csv",
            format!(
                "theta,phi,dB\n{}",
                rows((0..=87).step_by(3), (0..360).step_by(4), |t, p| format!(
                    "{t},{p},{}",
                    level(t, p)
                ))
            ),
        );
        compare(&Measurement::read(desk.path("m.csv"), None).unwrap(), &pattern, Some(25.0))
            .unwrap()
    };
    // Turning by 4° in φ moves the beam by 4° sin θ, and the element pulls the peak in to 29°.
    let turned = against(&|phi| phi - 4.0);
    assert!(
        (turned.pointing_error_deg.abs() - 1.94).abs() < 0.05,
        "{:?}",
        turned.pointing_error_deg
    );
    assert!(turned.sidelobe_difference_db.unwrap().abs() < 0.1 && !turned.is_mirrored);
    assert!(against(&|phi| -phi).is_mirrored);
}

#[test]
fn a_cut_along_any_line_is_read_back() {
    let desk = desk!().with_cases();
    let beam = "pattern square-8.toml --theta 30 --phi 40";
    desk.json(&format!("{beam} --cut az --out az.csv"));
    // Eight elements at half a wavelength give 12.8°, which the scan widens a little.
    assert_near(&desk.json("inspect az.csv")["hpbw_deg"], 13.7, 0.2);
    assert_near(
        &desk.json(&format!("{beam} --measured az.csv"))["comparison"]["rms_db"],
        0.0,
        1e-3,
    );
}
