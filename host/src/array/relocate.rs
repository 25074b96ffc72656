//! Moving an array file to another folder.

use std::path::{Component, Path, PathBuf};
use toml::{Table, Value};

/// The tables and the keys that name files.
const PATH_KEYS: [(&str, &[&str]); 5] = [
    ("geometry", &["file"]),
    ("taper", &["file"]),
    ("element", &["file", "files", "index"]),
    ("coupling", &["touchstone"]),
    ("hardware", &["calibration", "states"]),
];

/// Rewrites the paths in an array file that was in the folder `from`, so that they lead to the
/// same files from the folder `to`.
pub(crate) fn relocate(document: &mut Table, from: &Path, to: &Path) {
    let [from, to] = [from, to]
        .map(|folder| Path::new(".").join(folder).canonicalize().unwrap_or_else(|_| folder.into()));
    let shared = from.components().zip(to.components()).take_while(|(a, b)| a == b).count();
    let up = to.components().skip(shared).map(|_| Component::ParentDir);
    let way: PathBuf =
        if shared == 0 { from.clone() } else { up.chain(from.components().skip(shared)).collect() };
    for (name, keys) in PATH_KEYS {
        let entries = document.get_mut(name).and_then(Value::as_table_mut).into_iter().flatten();
        for (_, value) in entries.filter(|(key, _)| keys.contains(&key.as_str())) {
            let paths = if let Value::Array(list) = value {
                &mut list[..]
            } else {
                std::slice::from_mut(value)
            };
            for path in paths {
                if let Value::String(path) = path {
                    *path = way.join(path.trim()).to_string_lossy().into();
                }
            }
        }
    }
}
