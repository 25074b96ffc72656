use super::*;

fn parse(name: &str, text: &str) -> Result<Touchstone> {
    Touchstone::parse(Path::new(name), text)
}

fn at_ghz(name: &str, text: &str, ghz: f64) -> Result<(Network, Vec<String>)> {
    parse(name, text)?.at(Frequency::from_hz(ghz * 1e9)?)
}

#[test]
fn every_form_of_a_two_port_gives_the_same_transmissions() {
    let version_2 = "[Version] 2.0\n# MHz S RI R 50\n[Number of Ports] 2\n[Two-Port Data Order] 12_21\n\
        [Number of Frequencies] 1\n[Reference]\n50\n50\n[Network Data]\n2000 9 9 0.5 0\n0 -0.1 9 9\n[End]";
    for text in [
        "! A remark\n#\n2 9 9 0.1 -90 0.5 0 9 9 ! another\n",
        "# hz s db r 50\n2e9 9 9 -20 270 -6.020599913 0 9 9\n! noise\n1e9 1 2 3 4\n",
        "# R 50.0 RI kHz S\n2000000\t9\t9\t0\t-0,1\t0,5\t0\t9\t9\n",
        version_2,
    ] {
        for name in ["a.s2p", "a.txt"] {
            let network = at_ghz(name, text, 2.0).unwrap().0;
            let error =
                (network.s(1, 0) + 0.1 * Complex64::I).norm() + (network.s(0, 1) - 0.5).norm();
            assert!(error < 1e-9, "{text}");
        }
    }
    for length in 0..version_2.len() - 8 {
        assert!(parse("a.s2p", &version_2[..length]).is_err(), "{length}");
    }
}

#[test]
fn five_ports_run_along_rows_and_wrap_after_four_pairs() {
    let row = |r: usize| format!("0.{r}1 0 0.{r}2 0 0.{r}3 0 0.{r}4 0\n0.{r}5 0\n");
    let text = format!("# GHz S RI R 75\n1 {}", (1..=5).map(row).collect::<String>());
    for name in ["a.S5P", "a.txt"] {
        let network = at_ghz(name, &text, 1.0).unwrap().0;
        assert_eq!((network.s(1, 4).re, network.s(4, 1).re), (0.25, 0.52));
        assert_eq!(network.reference_ohms(), [75.0; 5]);
    }
    assert!(parse("a.s4p", &text).is_err());
}

#[test]
fn a_triangle_is_mirrored_and_each_port_has_its_impedance() {
    for (half, data) in [
        ("Lower", ".11 0\n.12 0 .22 0\n.13 0 .23 0 .33 0"),
        ("Upper", ".11 0 .12 0 .13 0\n.22 0 .23 0\n.33 0"),
    ] {
        let text = format!(
            "[Version] 2.1\n# GHz S RI\n[Number of Ports] 3\n[Reference] 50 75\n100\n\
             [Matrix Format] {half}\n[Network Data]\n1 {data}\n[End]\n"
        );
        let network = at_ghz("a.ts", &text, 1.0).unwrap().0;
        let found = [(0, 2), (2, 0), (1, 1), (2, 1)].map(|(row, column)| network.s(row, column).re);
        assert_eq!(
            (found, network.reference_ohms()),
            ([0.13, 0.13, 0.22, 0.23], &[50.0, 75.0, 100.0][..])
        );
    }
}

#[test]
fn a_load_of_150_ohms_reflects_a_half_however_it_is_given() {
    for text in [
        "# GHz Z RI R 50\n1 3 0\n",
        "# GHz Y RI R 50\n1 0.33333333333 0\n",
        "[Version] 2.0\n# GHz Z RI R 50\n[Number of Ports] 1\n1 150 0\n",
        "[Version] 2.0\n# GHz Y RI R 1\n[Number of Ports] 1\n[Reference] 50\n1 0.0066666666667 0\n",
    ] {
        assert!((at_ghz("a.s1p", text, 1.0).unwrap().0.s(0, 0) - 0.5).norm() < 1e-9, "{text}");
    }
}

#[test]
fn the_port_impedances_of_hfss_replace_those_of_the_option_line() {
    let text = "# GHz S MA\n1 0 0 1 0 1 0 0 0\n! Gamma ! 0 1 0 1\n! Port Impedance30 0\n! 40 9\n";
    let (network, warnings) = at_ghz("a.s2p", text, 1.0).unwrap();
    assert_eq!(network.reference_ohms(), [30.0, 40.0]);
    assert!(warnings[0].contains("complex"));
}

#[test]
fn frequencies_are_interpolated_but_never_extrapolated() {
    let text = "# GHz S RI\n1 0.1 0\n2 0.2 0.04\n3 -0.5 0\n";
    let (network, warnings) = at_ghz("a.s1p", text, 1.25).unwrap();
    assert!((network.s(0, 0) - Complex64::new(0.125, 0.01)).norm() < 1e-12 && warnings.is_empty());
    assert!(at_ghz("a.s1p", text, 2.5).unwrap().1[0].contains("finer steps"));
    let message = at_ghz("a.s1p", text, 3.1).unwrap_err().to_string();
    assert!(message.contains("a.s1p") && message.contains("1 GHz to 3 GHz"), "{message}");
}

#[test]
fn doubtful_files_are_refused_at_their_line() {
    for (text, expected) in [
        ("1 0 0 1 0 1 0 0 0\n", "line 1: expected an option line"),
        ("# GHz H MA\n", "line 1: the file must hold S"),
        ("#\n1 0.5 10\n2 0.5 10\n3 0.5 10\n", "line 2: expected a frequency and the 8"),
        ("#\n1 0 0 -3 0 1 0 0 0\n", "line 2: a magnitude is negative"),
        ("#\n2 0 0 1 0 1 0 0 0\n1 0 0 1 0 1 0 0 0\n", "line 3: the frequencies must rise"),
        ("#\n1 0 0 1 0 1 0 0 0\n2 0 0 1 0\n", "line 3: expected a frequency and the 8"),
        ("# db\n1 0 0 9e9 0 1 0 0 0\n", "line 2: a value is out of range"),
        ("# r 0\n1 0 0 1 0 1 0 0 0\n", "line 2: a reference impedance"),
        ("#\n[Number of Ports] 1e9\n", "line 2: the number of ports must be"),
        ("#\n[Mixed-Mode Order] D1,2\n", "line 2: the data are mixed-mode"),
    ] {
        let message = parse("a.s2p", text).unwrap_err().to_string();
        assert!(message.contains(expected), "{text}: {message}");
    }
}
