//! The `--out` flag.

use super::Report;
use crate::charts::Figure;
use crate::{Error, Result, output};
use std::path::{Path, PathBuf};

/// The extensions of pictures.
pub(crate) const PICTURES: [&str; 3] = ["svg", "png", "pdf"];

/// The files that a command is asked to write. A command lists its kinds of file with
/// `#[command(mut_arg("out", |arg| arg.help("…")))]`.
#[derive(Debug, clap::Args)]
pub(crate) struct Out {
    /// Write data or a plot, chosen by the extension; may be repeated
    #[arg(short, long, value_name = "FILE")]
    out: Vec<PathBuf>,
    /// A title of your own for pictures and reports
    #[arg(long, value_name = "TEXT", requires = "out")]
    title: Option<String>,
}

impl Out {
    /// Refuses other extensions, missing folders, and files that must not be overwritten. Call it
    /// before the work starts.
    pub(crate) fn check(&self, extensions: &[&str]) -> Result<()> {
        for path in &self.out {
            if !extensions.contains(&extension(path).as_str()) {
                let cause = format!("the name must end in .{}", extensions.join(", ."));
                return Err(Error::input(format!("--out {}: {cause}", path.display())));
            }
            prepare(path)?;
        }
        Ok(())
    }

    /// Lets those of the files be replaced that `is_replaceable` accepts, even if they are read.
    pub(crate) fn may_replace(&self, is_replaceable: fn(&Path) -> bool) {
        self.out.iter().for_each(|path| output::allow_replacing(path, is_replaceable));
    }

    /// The user's title for pictures and reports.
    pub(crate) fn title(&self) -> Option<&str> {
        self.title.as_deref()
    }

    /// Writes a picture, under the user's title if there is one.
    pub(crate) fn save(&self, figure: Figure, path: &Path) -> Result<()> {
        match self.title() {
            Some(title) => figure.titled(title).save(path),
            None => figure.save(path),
        }
    }

    /// Whether a file has one of these extensions.
    pub(crate) fn wants(&self, extensions: &[&str]) -> bool {
        self.out.iter().any(|path| extensions.contains(&extension(path).as_str()))
    }

    /// Calls `write` with each path and its extension in lower case, and reports the files.
    pub(crate) fn write(
        &self,
        report: &mut Report,
        mut write: impl FnMut(&Path, &str, &mut Report) -> Result<()>,
    ) -> Result<()> {
        for path in &self.out {
            write(path, &extension(path), report)?;
        }
        for path in &self.out {
            report.row("Wrote", path.display());
        }
        Ok(())
    }
}

/// Announces a file that the command will write, and sees that Ctrl-C leaves no part of it.
pub(super) fn prepare(path: &Path) -> Result<()> {
    /// The status with which shells report an interrupt.
    const INTERRUPTED: i32 = 130;
    // This fails, harmlessly, if the signals already have a handler or are ignored.
    let _ = ctrlc::try_set_handler(|| output::abandon(INTERRUPTED));
    output::check_output(path)
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
