//! What stops the command short of a verdict. Each ends in exit code 2.

use std::io;
use std::path::PathBuf;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("cannot read {0}: {1}")]
    Read(String, io::Error),
    #[error("cannot write {0}: {1}")]
    Write(PathBuf, io::Error),
    #[error("cannot write the output: {0}")]
    Output(io::Error),
    #[error("standard input can be read only once; give `-` for one file at most")]
    StandardInputTwice,
    #[error("cannot start a thread: {0}")]
    Thread(io::Error),
    #[error("bagproof failed on this input, which is a bug in bagproof")]
    Panic,
}

/// A reader that has seen enough, such as `head`, is no failure.
pub fn unless_pipe_closed(written: io::Result<()>) -> Result<(), Failure> {
    match written {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Failure::Output(error)),
        _ => Ok(()),
    }
}
