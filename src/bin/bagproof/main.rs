//! The `bagproof` command: files in, a report out. Every verdict comes from the library.

mod arguments;
mod batch;
mod check;
mod failure;
mod overlap;
mod render;
mod smtlib;
mod source;

use std::io::Write;
use std::process::ExitCode;
use std::thread;

use arguments::{Arguments, Command};
use clap::Parser;
use failure::Failure;

/// A check is mostly small, short-lived allocations, on which the system's allocator spends a fifth of the time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The stack of every thread that checks queries. Only the pages that are touched take memory.
const STACK_BYTES: usize = 256 << 20;

fn main() -> ExitCode {
    let Arguments { command } = Arguments::parse();
    let outcome = worker().spawn(|| run(command)).map_err(Failure::Thread).and_then(|thread| match thread.join() {
        Ok(outcome) => outcome,
        Err(_) => Err(Failure::Panic),
    });
    outcome.unwrap_or_else(|failure| {
        tell(format_args!("{} {failure}", render::label("error:", render::BAD)));
        ExitCode::from(2)
    })
}

fn run(command: Command) -> Result<ExitCode, Failure> {
    match command {
        Command::Check(arguments) => check::run(&arguments),
        Command::Batch(arguments) => batch::run(&arguments),
        Command::Overlap(arguments) => overlap::run(&arguments),
    }
}

fn worker() -> thread::Builder {
    thread::Builder::new().stack_size(STACK_BYTES)
}

/// Writes a line to standard error. If that is closed, there is nobody to tell.
fn tell(message: impl std::fmt::Display) {
    let _ = writeln!(anstream::stderr(), "{message}");
}
