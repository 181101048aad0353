//! Input files. `-` is standard input, and every text is decoded by the library, as the page's are.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use crate::failure::Failure;

/// Bounds the memory that a wrong argument, such as a device or a disk image, can take.
const MAX_FILE_BYTES: u64 = 1 << 30;

/// A text, and the name under which messages show it.
pub struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    pub fn read(path: &Path) -> Result<Source, Failure> {
        let mut bytes = Vec::new();
        open(path)?.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes).map_err(|error| unreadable(path, error))?;
        if bytes.len() as u64 > MAX_FILE_BYTES {
            return Err(unreadable(path, io::Error::other("it is past the limit of 1 GiB")));
        }
        Ok(Source { name: name(path), text: bagproof::decode(&bytes) })
    }
}

/// The paths, with each folder replaced by the .sql files below it, in order of name and without the schema's.
pub fn sql_files(paths: &[PathBuf], schema: &Path) -> Result<Vec<PathBuf>, Failure> {
    let schema = schema.canonicalize().ok();
    let visible = |entry: &DirEntry| entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".");
    let mut files = Vec::new();
    for path in paths {
        if is_standard_input(path) || !path.is_dir() {
            files.push(path.clone());
            continue;
        }
        let before = files.len();
        for entry in WalkDir::new(path).sort_by_file_name().into_iter().filter_entry(visible) {
            let file = entry.map_err(|error| unreadable(path, error.into()))?.into_path();
            let is_sql = file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("sql"));
            if is_sql && file.is_file() && file.canonicalize().ok() != schema {
                files.push(file);
            }
        }
        if files.len() == before {
            return Err(unreadable(path, io::Error::other("the folder has no .sql file of queries")));
        }
    }
    Ok(files)
}

pub fn open(path: &Path) -> Result<Box<dyn Read + Send>, Failure> {
    if is_standard_input(path) {
        return Ok(Box::new(io::stdin()));
    }
    Ok(Box::new(File::open(path).map_err(|error| unreadable(path, error))?))
}

pub fn unreadable(path: &Path, error: io::Error) -> Failure {
    Failure::Read(name(path), error)
}

pub fn standard_input_at_most_once<'a>(paths: impl IntoIterator<Item = &'a Path>) -> Result<(), Failure> {
    match paths.into_iter().filter(|path| is_standard_input(path)).count() {
        0 | 1 => Ok(()),
        _ => Err(Failure::StandardInputTwice),
    }
}

fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

fn name(path: &Path) -> String {
    if is_standard_input(path) { "<stdin>".to_string() } else { path.display().to_string() }
}
