//! The wording of `unknown` and `error`. A reason stands alone: it names its place in words.

use crate::report::{Input, Place, Search};
use crate::sql::{Failure, FailureKind};
use crate::{Options, Report, Verdict};

impl Report {
    /// A verdict with nothing behind it yet.
    pub(crate) fn new(verdict: Verdict, options: &Options) -> Report {
        Report {
            verdict,
            semantics: options.semantics,
            dialect: options.dialect,
            reason: None,
            place: None,
            notes: Vec::new(),
            assumptions: Vec::new(),
            constraints: Vec::new(),
            proof: None,
            counterexample: None,
            search: None,
            contained: None,
        }
    }
}

impl Failure {
    pub(crate) fn verdict(&self) -> Verdict {
        match self.kind {
            FailureKind::Invalid => Verdict::Error,
            FailureKind::Unsupported => Verdict::Unknown,
        }
    }
}

/// The report on a text that could not be read.
pub(crate) fn refusal(failure: &Failure, input: Input, options: &Options) -> Report {
    let place = Place { input, span: failure.span };
    Report {
        reason: Some(located(&failure.message, place)),
        place: failure.span.is_known().then_some(place),
        ..Report::new(failure.verdict(), options)
    }
}

/// Where the proof stopped and how far the search went. Each is absent if its half did not run.
pub(super) fn undecided(stopped: Option<&(String, Option<Place>)>, search: Option<&Search>) -> String {
    let proof = match stopped {
        Some((why, Some(place))) => format!("not proved: {}", located(why, *place)),
        Some((why, None)) => format!("not proved: {why}"),
        None => "no proof was sought".to_string(),
    };
    let search = search.map_or("No counterexample was sought.", |search| &search.summary);
    format!("{}. {search}", proof.trim_end_matches('.'))
}

/// Puts the place after the message's first clause, ahead of any advice.
fn located(message: &str, Place { input, span }: Place) -> String {
    let text = match input {
        Input::Schema => "schema",
        Input::Q1 => "first query",
        Input::Q2 => "second query",
    };
    let (cause, advice) = message.split_at(end_of_cause(message));
    let cause = cause.trim_end_matches('.');
    if span.is_known() {
        format!("{cause} ({text}, line {}, column {}){advice}", span.start.line, span.start.column)
    } else {
        format!("{cause} ({text}){advice}")
    }
}

/// The first `; ` that is not in a quotation from the user's SQL.
fn end_of_cause(message: &str) -> usize {
    let unquoted = |at: &usize| message[..*at].matches('`').count().is_multiple_of(2);
    message.match_indices("; ").map(|(at, _)| at).find(unquoted).unwrap_or(message.len())
}
