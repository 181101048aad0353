//! Input files. `-` is standard input, and every text is decoded by the library, as the page's are.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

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
