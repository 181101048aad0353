//! The report of `check`. Its first word is the verdict.

use std::io::{self, Write};

use annotate_snippets::Level;
use bagproof::report::Input;
use bagproof::{Report, Semantics, Verdict};

use super::{BAD, GOOD, OPEN, counterexample, label, list, printable, proof, snippet};
use crate::source::Source;

pub struct Sources {
    pub schema: Source,
    pub q1: Source,
    pub q2: Source,
}

impl std::ops::Index<Input> for Sources {
    type Output = Source;

    fn index(&self, input: Input) -> &Source {
        match input {
            Input::Schema => &self.schema,
            Input::Q1 => &self.q1,
            Input::Q2 => &self.q2,
        }
    }
}

/// The report of an error, with the schema's notes: a skipped statement may be its cause.
pub fn error<'a>(report: &Report, source: impl Fn(Input) -> &'a Source) -> String {
    let notes = report.notes.iter().map(|note| format!("\nnote: {}", printable(note)));
    reason(Level::ERROR, report, source) + &notes.collect::<String>()
}

pub fn report(out: &mut dyn Write, report: &Report, sources: &Sources, steps: bool) -> io::Result<()> {
    let same = match report.semantics {
        Semantics::Set => "the same set of rows",
        Semantics::Ordered => "the same rows in the same order",
        _ => "the same rows, each as often,",
    };
    match report.verdict {
        Verdict::Equivalent => {
            writeln!(out, "{}: both queries return {same} on every database of this schema", label("equivalent", GOOD))?
        }
        Verdict::Different => writeln!(out, "{}: the results differ on this database", label("different", BAD))?,
        Verdict::Unknown | Verdict::Error => writeln!(
            out,
            "{}: {}",
            label("unknown", OPEN),
            reason(Level::WARNING.no_name(), report, |input| &sources[input])
        )?,
    }
    if let Some(found) = &report.counterexample {
        counterexample::write(out, found, [&sources.q1.name, &sources.q2.name])?;
    }
    if let Some(inner) = report.contained {
        let outer = if inner == Input::Q1 { Input::Q2 } else { Input::Q1 };
        let [inner, outer] = [inner, outer].map(|input| printable(&sources[input].name));
        writeln!(out, "\nOne direction is proved: every row of {inner} is a row of {outer}.")?;
    }
    list(out, "Assumptions", &report.assumptions)?;
    list(out, "Constraints that the proof may rest on", &report.constraints)?;
    list(out, "Notes", &report.notes)?;
    match &report.proof {
        Some(attempt) if steps => proof::write(out, attempt, sources),
        _ => Ok(()),
    }
}

fn reason<'a>(level: Level<'_>, report: &Report, source: impl Fn(Input) -> &'a Source) -> String {
    let place = report.place.map(|place| (source(place.input), place.span));
    snippet::underlined(level, report.reason.as_deref().unwrap_or_default(), place)
}
