//! Reports as text. Styles are always written; the stream drops them unless it is a terminal that wants them.

mod counterexample;
mod proof;
mod snippet;
mod table;
mod verdict;
mod workload;

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use anstyle::{AnsiColor, Style};
use serde::Serialize;
pub use verdict::{Sources, error, report};
pub use workload::overlap;

use crate::failure::{Failure, unless_pipe_closed};

const GOOD: Style = AnsiColor::Green.on_default().bold();
pub const BAD: Style = AnsiColor::Red.on_default().bold();
const OPEN: Style = AnsiColor::Yellow.on_default().bold();
const HEADING: Style = Style::new().bold();
const ASIDE: Style = Style::new().dimmed();

pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = BufWriter::new(anstream::stdout().lock());
    unless_pipe_closed(write(&mut out).and_then(|()| out.flush()))
}

pub fn print_json(value: &impl Serialize) -> Result<(), Failure> {
    let mut out = BufWriter::new(io::stdout().lock());
    let written = serde_json::to_writer(&mut out, value).map_err(io::Error::from);
    unless_pipe_closed(written.and_then(|()| writeln!(out)).and_then(|()| out.flush()))
}

pub fn label(text: &str, style: Style) -> String {
    format!("{style}{}{style:#}", printable(text))
}

pub fn counted(count: impl Display, one: &str, many: &str) -> String {
    let count = count.to_string();
    format!("{count} {}", if count == "1" { one } else { many })
}

/// Escapes control characters, so that text from the input cannot command the terminal.
fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(char::is_control) {
        return text.into();
    }
    text.chars().map(|c| if c.is_control() { c.escape_debug().to_string() } else { c.to_string() }).collect()
}

fn heading(out: &mut dyn Write, text: &str) -> io::Result<()> {
    writeln!(out, "\n{}", label(text, HEADING))
}

fn list(out: &mut dyn Write, title: &str, items: &[String]) -> io::Result<()> {
    if !items.is_empty() {
        heading(out, title)?;
    }
    items.iter().try_for_each(|item| writeln!(out, "  - {}", printable(item)))
}
