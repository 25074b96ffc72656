//! What is quick to check is checked before the work. Each job here has two faults: one that only
//! its long step would meet, and one that the message must name. `benches/waiting.py` has the times.

use beamwright_tests::desk;

#[test]
fn a_fault_is_named_before_the_long_step_begins() {
    let desk = desk!();
    let array =
        |size: &str| format!("frequency = '10 GHz'\ngeometry = {{ kind = 'rectangular', {size} }}");
    desk.write("vast.toml", array("nx = 70, ny = 70, dx = '3 m'"));
    let convert = "convert examples/patch.ffd --grid 7000x7000";
    let aperture =
        "aperture --frequency 10GHz --diameter 1m --plane 1m --samples 5000x5000 --out o.csv";
    for (job, cause) in [
        (format!("{convert} o.xyz"), "must end in"),
        (format!("{convert} nowhere/o.ffe"), "no folder nowhere"),
        (format!("{convert} o.ffe --components linear"), "choice of components"),
        ("pattern vast.toml --measured missing.csv".into(), "missing.csv"),
        ("pattern vast.toml --plot wiring --out o.png".into(), "needs a chip"),
        ("pattern vast.toml --out nowhere/o.png".into(), "no folder nowhere"),
        ("tolerance vast.toml --phase-rms 5 --correlation 0.1".into(), "4096 elements"),
        (format!("{aperture} --at 120,0"), "--at: θ must be within 90°"),
        (format!("{aperture} --at-point 0m,0m,-1m"), "in front"),
    ] {
        desk.fails(&job, 2, &[cause]);
    }
    let names = desk.path("").read_dir().unwrap().map(|entry| entry.unwrap().file_name());
    assert_eq!(names.filter(|name| name != "examples").collect::<Vec<_>>(), ["vast.toml"]);
}
