//! A file of pairs, and the time that `bagproof batch` takes on each.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

use crate::Result;
use crate::command::{self, Answer, Finished};

/// A short time is the best of this many, since one interruption would swamp it.
pub const ROUNDS: usize = 3;
pub const SHORT_MICROS: f64 = 20_000.0;

pub struct File {
    pub name: String,
    pub path: PathBuf,
}

pub struct Run<'a> {
    pub file: &'a File,
    pub answers: Vec<Answer>,
    pub peak_megabytes: f64,
}

impl File {
    pub fn all_in(folder: &Path) -> Result<Vec<File>> {
        let mut files = Vec::new();
        for entry in fs::read_dir(folder).map_err(|error| format!("{}: {error}", folder.display()))? {
            let path = entry?.path();
            if let Some(name) = path.file_name().and_then(OsStr::to_str).and_then(|name| name.strip_suffix(".jsonl")) {
                files.push(File { name: name.to_string(), path });
            }
        }
        if files.is_empty() {
            return Err(format!("{} has no .jsonl file", folder.display()).into());
        }
        files.sort_by(|a, b| a.name.cmp(&b.name));
        Ok(files)
    }

    /// One for each answer of a run.
    pub fn lines(&self) -> Result<Vec<String>> {
        let text = fs::read_to_string(&self.path)?;
        Ok(text.lines().filter(|line| !line.trim().is_empty()).map(String::from).collect())
    }

    pub fn run(&self, flags: &[&OsStr]) -> Result<Run<'_>> {
        eprintln!("measuring {} {}", self.name, flags.join(" ".as_ref()).display());
        let whole = batch(&self.path, flags)?;
        let mut answers = whole.answers()?;
        let (mut short, lines): (Vec<&mut Answer>, Vec<String>) =
            answers.iter_mut().zip(self.lines()?).filter(|(answer, _)| answer.micros < SHORT_MICROS).unzip();
        let again = tempfile::NamedTempFile::new()?;
        fs::write(&again, lines.join("\n"))?;
        for _ in 1..ROUNDS {
            for (best, answer) in short.iter_mut().zip(batch(again.path(), flags)?.answers()?) {
                best.micros = best.micros.min(answer.micros);
            }
        }
        Ok(Run { file: self, answers, peak_megabytes: whole.peak_megabytes })
    }
}

pub fn batch(pairs: &Path, flags: &[&OsStr]) -> Result<Finished> {
    command::bagproof(&[&["batch".as_ref(), "--jobs=1".as_ref(), pairs.as_os_str()], flags].concat())
}

impl Run<'_> {
    pub fn times(&self) -> Vec<f64> {
        self.answers.iter().map(|answer| answer.micros).collect()
    }

    pub fn times_of(&self, verdict: &str) -> Vec<f64> {
        self.answers.iter().filter(|answer| answer.verdict == verdict).map(|answer| answer.micros).collect()
    }
}
