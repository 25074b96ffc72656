//! A report as one HTML file that fetches nothing.

use super::Figure;
use super::canvas::escape;
use crate::Result;
use crate::output::write_atomically;
use std::path::Path;

const STYLE: &str = include_str!("page.css");
const SCRIPTS: [&str; 2] = [include_str!("readout.js"), include_str!("turn.js")];
const POLICY: &str =
    "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

/// A page that is written from top to bottom. All text is escaped.
///
/// Its scripts show values under the pointer and turn 3-D patterns; it reads without them.
#[derive(Clone, Debug)]
pub struct Page {
    title: String,
    body: String,
}

impl Page {
    /// An empty page.
    pub fn new(title: &str) -> Self {
        Self { title: escape(title), body: String::new() }
    }

    /// Starts a section.
    pub fn heading(&mut self, text: &str) {
        self.body += &format!("<h2>{}</h2>\n", escape(text));
    }

    /// Adds a paragraph that stands out.
    pub fn warning(&mut self, text: &str) {
        self.body += &format!("<p class=\"warning\">Warning: {}</p>\n", escape(text));
    }

    /// Adds a table of labelled values.
    pub fn values<'a>(&mut self, rows: impl IntoIterator<Item = (&'a str, &'a str)>) {
        self.body += "<table>\n";
        for (label, value) in rows {
            self.body += &format!("<tr><th>{}<td>{}\n", escape(label), escape(value));
        }
        self.body += "</table>\n";
    }

    /// Adds a picture.
    pub fn figure(&mut self, figure: &Figure) {
        self.body += &format!("<figure>{}</figure>\n", figure.live_svg());
    }

    /// Adds lines of fixed-width text, folded away under `summary`.
    pub fn listing(&mut self, summary: &str, lines: impl IntoIterator<Item = impl AsRef<str>>) {
        let lines: Vec<_> = lines.into_iter().map(|line| escape(line.as_ref())).collect();
        self.body += &format!(
            "<details><summary>{}</summary><pre>{}</pre></details>\n",
            escape(summary),
            lines.join("\n")
        );
    }

    /// The whole file.
    pub fn html(&self) -> String {
        let (Self { title, body }, scripts) = (self, SCRIPTS.concat());
        let version = env!("CARGO_PKG_VERSION");
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
             <style>\n{STYLE}</style>\n<title>{title}</title>\n<h1>{title}</h1>\n{body}\
             <footer>Computed by Beamwright {version}.</footer>\n\
             <script type=\"module\">\n{scripts}</script>\n</html>\n"
        )
    }

    /// Writes the file.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        write_atomically(path.as_ref(), |file| file.write_all(self.html().as_bytes()))
    }
}
