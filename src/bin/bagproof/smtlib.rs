//! `--smtlib`: a file for each obligation. Names are made of numbers alone, so no input can steer where they go.

use std::fs;
use std::path::{Path, PathBuf};

use bagproof::Report;

use crate::failure::Failure;

pub struct Folder(PathBuf);

impl Folder {
    pub fn create(path: &Path) -> Result<Folder, Failure> {
        fs::create_dir_all(path).map_err(|error| Failure::Write(path.into(), error))?;
        Ok(Folder(path.into()))
    }

    /// Writes the obligations of the pair with this number: its line in a batch.
    pub fn write(&self, pair: u64, report: &Report) -> Result<(), Failure> {
        let Some(proof) = &report.proof else { return Ok(()) };
        for (obligation, number) in proof.steps.iter().flat_map(|step| &step.obligations).zip(1..) {
            let path = self.0.join(format!("{pair:06}-{number:04}.smt2"));
            fs::write(&path, &obligation.smtlib).map_err(|error| Failure::Write(path, error))?;
        }
        if proof.omitted_steps > 0 {
            let omitted = proof.omitted_steps;
            crate::tell(format_args!(
                "note: the report on pair {pair} leaves out {omitted} steps and their obligations"
            ));
        }
        Ok(())
    }
}
