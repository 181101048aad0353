//! A message, with the text that it is about underlined.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use bagproof::report::{Position, Span};

use crate::source::Source;

pub fn underlined(level: Level<'_>, message: &str, place: Option<(&Source, Span)>) -> String {
    let mut group = Group::with_title(level.primary_title(message));
    if let Some((source, span)) = place {
        let start = offset(&source.text, span.start);
        let range = start..offset(&source.text, span.end).max(start);
        let snippet = Snippet::source(&source.text).path(&source.name);
        group = group.element(snippet.annotation(AnnotationKind::Primary.span(range)));
    }
    Renderer::styled().render(&[group])
}

/// The byte offset of a position, or of the nearest place that the text has.
fn offset(text: &str, Position { line, column }: Position) -> usize {
    let before: usize = text.split_inclusive('\n').take(line.saturating_sub(1) as usize).map(str::len).sum();
    let line = text[before..].lines().next().unwrap_or_default();
    before + line.char_indices().nth(column.saturating_sub(1) as usize).map_or(line.len(), |(at, _)| at)
}
