//! Runs the programs that are measured.

use std::ffi::OsStr;
use std::io::{self, Read};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use serde::Deserialize;

use crate::Result;

#[derive(Deserialize)]
pub struct Answer {
    #[serde(default)]
    pub id: serde_json::Value,
    pub verdict: String,
    pub micros: f64,
}

pub struct Finished {
    pub output: String,
    pub seconds: f64,
    pub cpu_seconds: f64,
    pub peak_megabytes: f64,
}

impl Finished {
    pub fn answers(&self) -> Result<Vec<Answer>> {
        Ok(self.output.lines().map(serde_json::from_str).collect::<serde_json::Result<_>>()?)
    }
}

pub fn bagproof(arguments: &[&OsStr]) -> Result<Finished> {
    finish(Command::new(env!("CARGO_BIN_EXE_bagproof")).args(arguments).stderr(Stdio::null()))
}

pub fn in_chromium(pairs: &Path) -> Result<Vec<Answer>> {
    let site = Path::new(env!("CARGO_MANIFEST_DIR")).join("www");
    finish(Command::new("node").arg("bench.mjs").arg(pairs.canonicalize()?).current_dir(site))?.answers()
}

fn finish(command: &mut Command) -> Result<Finished> {
    let started = Instant::now();
    let mut child = command.stdout(Stdio::piped()).spawn().map_err(|error| format!("{command:?}: {error}"))?;
    let mut output = String::new();
    child.stdout.take().ok_or("no pipe")?.read_to_string(&mut output)?;
    let mut status = 0;
    // SAFETY: zeros are a valid `rusage`, and both pointers are to locals that outlive the call.
    let (waited, usage) = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        (libc::wait4(child.id() as libc::pid_t, &mut status, 0, &mut usage), usage)
    };
    if waited < 0 {
        return Err(io::Error::last_os_error().into());
    }
    if status != 0 {
        return Err(format!("{command:?} failed; run it to see why").into());
    }
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    let bytes_per_unit = if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };
    Ok(Finished {
        output,
        seconds: started.elapsed().as_secs_f64(),
        cpu_seconds: seconds(usage.ru_utime) + seconds(usage.ru_stime),
        peak_megabytes: usage.ru_maxrss as f64 * bytes_per_unit / 1e6,
    })
}
