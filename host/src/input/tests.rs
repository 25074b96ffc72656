use super::*;
use crate::Result;
use crate::quantity::Distance;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::io::Write;

const X: Field = &["x"];
const PHASE: Field = &["phase_deg"];
const AMPLITUDE: Field = &["amplitude"];

/// The rows as (x in mm, phase in degrees).
fn read(bytes: impl AsRef<[u8]>) -> Result<Vec<(f64, f64)>> {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(bytes.as_ref()).unwrap();
    let table = Table::read(file.path(), &[X, PHASE])?;
    table.column(AMPLITUDE)?;
    let millimetres = |distance| match distance {
        Distance::Metres(metres) => (metres * 1e9).round() / 1e6,
        Distance::Wavelengths(_) => panic!("the unit is mm"),
    };
    let x = table.require(X)?.distances(Some("mm"))?.into_iter().map(millimetres);
    let phases = table.require(PHASE)?.angles()?;
    Ok(x.zip(phases.iter().map(|phase| (phase.degrees() * 1e6).round() / 1e6)).collect())
}

const EXPECTED: [(f64, f64); 2] = [(-1.5, 90.0), (1234.5, -0.25)];

#[test]
fn layouts_and_spellings_agree() {
    for text in [
        "x,phase_deg\n-1.5,90\n1234.5,-0.25",
        "x,phase_deg,\r\n-1.5,90,\r\n,,\r\n\r\n1234.5,-.25,\r\n\u{1a}",
        "x,phase_deg\r-1.5,90\r1.2345E+03,-0.25\r",
        "sep=;\nPanel 3, x band;\n;\nX (mm);Phase [°]\n\u{2212}1,5;90\n1.234,5;-0,25\n",
        "PHASE/deg\tX position in mm\n90°\t-1,5\n-0,25°\t1\u{a0}234,5 mm\n",
        "\"x\", \"phase\"\n\"-1.5\", \"90\"\n\"1,234.5\",-0.25\n",
        "# x phase\n-1.5   90\n# a \"remark\n 1234.5  -0.25\n",
        "x;phase_deg\n-;-\n-1,5;90.000\n1234,5;-0,25\n",
        "x (mm)  phase (deg)\n-1.5 90\n1234.5 -0.25\n",
        "x and phase of panel 3\nx,phase\nmm,(deg)\n-1.5,90\n1234.5,-0.25\n",
        "-1.5,90\n1234.5,-0.25\n",
        "# no names\n-1,5;90;\n1234,5;-0,25;\n",
        "-1.5   90\n1234.5\t-0.25\n",
        "x [mm  ]  Phase [deg.]\n--------\n-1.5 90\n1234.5 -0.25\n",
        "name,x,phase\na,-1.5,90\nb,1234.5,-0.25\nTotal:,1233,89.75\n",
        "note,x_mm,phase_rad\n\"two\nlines\",-1.5,1.5707963268\n,1234.5,-0.00436332313\n",
    ] {
        assert_eq!(read(text), Ok(EXPECTED.to_vec()), "{text}");
    }
}

#[test]
fn encodings_agree() {
    let text = "x,Phase (°)\r\n-1.5,90\r\n1234.5,-0.25\r\n";
    let marked = format!("\u{feff}{text}");
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(text.as_bytes()).unwrap();
    for bytes in [
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        text.chars().map(|c| c as u8).collect(),
        packed.finish().unwrap(),
    ] {
        assert_eq!(read(&bytes), Ok(EXPECTED.to_vec()), "{bytes:?}");
    }
}

#[test]
fn doubtful_tables_are_refused_with_the_place_and_the_cause() {
    for (text, expected) in [
        ("x,phase\n\n\n1,2\nnan,3\n", "line 5: column `x`: `nan` is not a finite number"),
        ("x,phase\n1,2\n#N/A,3\n", "line 3: column `x`: `#N/A`"),
        ("x,phase\n1,10.66-\n", "`10.66-` is not a finite number"),
        ("x,phase\n1\n", "line 2: column `phase`: the cell is empty"),
        ("x,phase\n1,5,2,5\n", "line 2: the row has 4 cells"),
        ("x\tphase\n1,234\t5\n", "may be 1.234 or 1234"),
        ("x;phase\n1.234;0,5\n", "may be 1.234 or 1234"),
        ("x (cm),phase\n1,2\n", "the table is in cm, but its unit is given as mm"),
        ("x,phase (grad)\n1,2\n", "the unit is `grad`"),
        ("x,phase,amplitdue\n1,2,3\n", "did you mean `amplitude`"),
        ("x,X (mm),phase\n1,2,3\n", "both give x"),
        ("x,phase,note\n1,2,\"open\n3,4,\n", "line 2: a quotation mark is never closed"),
        ("x,y\n1,2\n", "line 1: there is no column `phase_deg` among: x, y"),
        ("1,2,3\n4,5,6\n", "expected a header row"),
        ("x,phase\n", "no rows"),
        ("", "the file is empty"),
        ("PK\u{3}\u{4}", "save the sheet as CSV"),
    ] {
        let message = read(text).unwrap_err().to_string();
        assert!(message.contains(expected), "{text:?}: {message}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(7),
        cases: 1000,
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn scrambled_tables_give_finite_numbers_or_an_error(
        header in "(# )?x(_mm| \\(λ)?[,;\t ]phase°?",
        body in "([-−+.,;'\"e#é°\t 0-9]{0,12}[\r\n]){0,4}",
    ) {
        let rows = read(format!("{header}\n{body}")).unwrap_or_default();
        prop_assert!(rows.iter().all(|row| !row.0.is_nan() && row.1.is_finite()));
    }
}
