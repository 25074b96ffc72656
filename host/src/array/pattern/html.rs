//! A report as one HTML file, with no scripts and nothing to fetch.

use crate::Result;
use crate::output::write_atomically;
use crate::plot::{Plot, escape};
use std::path::Path;

const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #222; background: #fff; max-width: 1200px; margin: 2em auto; padding: 0 1em }
h1 { overflow-wrap: anywhere }
h2 { font-size: 1.15em; margin-top: 1.8em; border-bottom: 1px solid #ccc; break-after: avoid }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .15em 1.5em .15em 0; text-align: left; vertical-align: top }
th { font-weight: 500; color: #555; white-space: pre }
svg { max-width: 100%; height: auto; break-inside: avoid }
pre { background: #f5f5f5; padding: .8em; overflow-x: auto }
summary { cursor: pointer; margin: .6em 0 }
footer { color: #666; margin-top: 2em }
.warning { border-left: 4px solid #d55e00; background: #fdf1e8; padding: .4em .8em }
</style>
"#;

/// A page that is written from top to bottom. All text is escaped.
pub(crate) struct Page(String);

impl Page {
    pub(crate) fn new(title: &str) -> Self {
        Self(format!("{HEAD}<title>{0}</title>\n<h1>{0}</h1>\n", escape(title)))
    }

    pub(crate) fn heading(&mut self, text: &str) {
        self.0 += &format!("<h2>{}</h2>\n", escape(text));
    }

    pub(crate) fn warning(&mut self, text: &str) {
        self.0 += &format!("<p class=\"warning\">Warning: {}</p>\n", escape(text));
    }

    /// A table of labelled values.
    pub(crate) fn values<'a>(&mut self, rows: impl Iterator<Item = (&'a str, &'a str)>) {
        self.0 += "<table>\n";
        for (label, value) in rows {
            self.0 += &format!("<tr><th>{}<td>{}\n", escape(label), escape(value));
        }
        self.0 += "</table>\n";
    }

    pub(crate) fn plot(&mut self, plot: &impl Plot) {
        self.0 += &plot.svg();
    }

    /// Lines of fixed-width text, folded away under `summary`.
    pub(crate) fn listing(&mut self, summary: &str, lines: impl Iterator<Item = impl AsRef<str>>) {
        let lines: Vec<_> = lines.map(|line| escape(line.as_ref())).collect();
        self.0 += &format!(
            "<details><summary>{}</summary><pre>{}</pre></details>\n",
            escape(summary),
            lines.join("\n")
        );
    }

    pub(crate) fn save(self, path: &Path) -> Result<()> {
        let footer = concat!(
            "<footer>Computed by Beamwright ",
            env!("CARGO_PKG_VERSION"),
            ".</footer>\n</html>"
        );
        write_atomically(path, |file| writeln!(file, "{}{footer}", self.0))
    }
}
