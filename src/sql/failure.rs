//! Why a text was not read.

use std::fmt::Display;

use crate::plan::Span;

pub(super) type Result<T> = std::result::Result<T, Failure>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FailureKind {
    /// PostgreSQL would refuse the text, or it is past a limit.
    Invalid,
    /// The text may be valid, but uses something that is not modelled.
    Unsupported,
}

#[derive(Clone, Debug)]
pub struct Failure {
    pub kind: FailureKind,
    /// What is wrong and what to try, without the place.
    pub message: String,
    pub span: Span,
}

impl Failure {
    pub(super) fn invalid(span: Span, message: impl Into<String>) -> Failure {
        Failure { kind: FailureKind::Invalid, message: message.into(), span }
    }

    /// `construct` is a noun phrase in the singular.
    pub(super) fn unsupported(span: Span, construct: impl Display) -> Failure {
        Failure { kind: FailureKind::Unsupported, message: format!("{construct} is not modelled"), span }
    }

    /// Gives a place to a failure that has none.
    pub(super) fn or_at(self, span: Span) -> Failure {
        if self.span.is_known() { self } else { Failure { span, ..self } }
    }
}

/// The end of a message that offers the candidate nearest to a misspelt name, or nothing if none is near.
pub(super) fn suggestion<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    let lower = name.to_lowercase();
    let distances = candidates.into_iter().map(|other| (strsim::osa_distance(&lower, &other.to_lowercase()), other));
    match distances.filter(|(distance, _)| *distance <= (name.len() + 1) / 3).min() {
        Some((_, nearest)) if nearest.contains(char::is_uppercase) => {
            format!("; did you mean `\"{nearest}\"`, in double quotes?")
        }
        Some((_, nearest)) => format!("; did you mean `{nearest}`?"),
        None => String::new(),
    }
}

/// The start of a text that may be too long to quote whole.
pub(super) fn excerpt(text: &str) -> String {
    text.char_indices().nth(40).map_or_else(|| text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}

/// `1 column` or `2 columns`.
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
