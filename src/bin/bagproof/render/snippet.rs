//! A message, with the text that it is about underlined.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use bagproof::report::{Position, Span};

use crate::source::Source;

pub fn underlined(level: Level<'_>, message: &str, place: Option<(&Source, Span)>) -> String {
    let mut group = Group::with_title(level.primary_title(message));
    if let Some((source, span)) = place {
        let snippet = Snippet::source(&source.text).path(&source.name);
        group = group.element(snippet.annotation(AnnotationKind::Primary.span(Lines::of(&source.text).range(span))));
    }
    Renderer::styled().render(&[group])
}

/// A text, and the byte at which each of its lines starts.
pub struct Lines<'a> {
    text: &'a str,
    starts: Vec<usize>,
}

impl Lines<'_> {
    pub fn of(text: &str) -> Lines<'_> {
        Lines { text, starts: [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect() }
    }

    /// The bytes of a span, or of the nearest stretch that the text has.
    pub fn range(&self, span: Span) -> Range<usize> {
        let start = self.offset(span.start);
        start..self.offset(span.end).max(start)
    }

    fn offset(&self, Position { line, column }: Position) -> usize {
        let start = self.starts.get(line.saturating_sub(1) as usize).copied().unwrap_or(self.text.len());
        let before = self.text[start..].chars().take(column.saturating_sub(1) as usize).take_while(|&c| c != '\n');
        start + before.map(char::len_utf8).sum::<usize>()
    }
}
