//! Builds the files of `examples/` into the library, so that an installed tool has them.

use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // A packaged crate holds a copy in `shipped`. In a checkout that is a link, which Windows lacks.
    let package = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?);
    let folder = if package.join("shipped").is_dir() { "shipped" } else { "../examples" };
    println!("cargo::rerun-if-changed={folder}");

    let mut names = Vec::new();
    for entry in fs::read_dir(package.join(folder))? {
        let entry = entry?;
        names.extend(entry.file_name().into_string().ok().filter(|_| entry.path().is_file()));
    }
    names.sort();
    let mut list = String::from("&[\n");
    for name in names {
        let path = format!("/{folder}/{name}");
        writeln!(
            list,
            "({name:?}, include_bytes!(concat!(env!(\"CARGO_MANIFEST_DIR\"), {path:?}))),"
        )?;
    }
    fs::write(PathBuf::from(env::var("OUT_DIR")?).join("examples.rs"), list + "]")?;
    Ok(())
}
