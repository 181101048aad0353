//! The report of `overlap`. Every place is `file:line:column`, which editors and terminals can open.

use std::io::{self, Write};

use bagproof::report::{Overlap, Span};

use super::snippet::Lines;
use super::{ASIDE, counted, heading, label, list, printable};
use crate::source::Source;

/// How many characters of a query stand for it.
const EXCERPT: usize = 90;

pub fn overlap(out: &mut dyn Write, overlap: &Overlap, sources: &[Source]) -> io::Result<()> {
    let lines: Vec<Lines> = sources.iter().map(|source| Lines::of(&source.text)).collect();
    let place = |query: usize, span: Span| {
        let name = printable(&sources[overlap.locations[query].text].name);
        format!("{name}:{}:{}", span.start.line, span.start.column)
    };
    let entry = |out: &mut dyn Write, query: usize, span: Span| {
        let text = overlap.locations[query].text;
        writeln!(
            out,
            "  {}  {}",
            place(query, span),
            label(&excerpt(&sources[text].text[lines[text].range(span)]), ASIDE)
        )
    };

    figures(out, overlap)?;
    for (class, number) in overlap.classes.iter().zip(1..) {
        heading(out, &format!("Class {number}: {} equivalent queries", class.len()))?;
        class.iter().try_for_each(|&query| entry(out, query, overlap.locations[query].span))?;
    }
    for (shared, number) in overlap.shared.iter().zip(1..) {
        let saving = counted(shared.saving, "operator", "operators");
        heading(out, &format!("Shared sub-query {number}: {} uses, saving {saving}", shared.uses.len()))?;
        shared.uses.iter().try_for_each(|used| entry(out, used.query, used.span))?;
    }
    if !overlap.unread.is_empty() {
        heading(out, "Not read")?;
    }
    for unread in &overlap.unread {
        writeln!(out, "  {}  {}", place(unread.query, unread.span), printable(&unread.reason))?;
    }
    list(out, "Notes", &overlap.notes)
}

fn figures(out: &mut dyn Write, overlap: &Overlap) -> io::Result<()> {
    let figures = &overlap.figures;
    let share = |count: usize| format!("{count} ({}%)", 100 * count / overlap.queries.max(1));
    let rows = [
        ("queries", overlap.queries.to_string()),
        ("  not read", overlap.unread.len().to_string()),
        ("  in a class", share(figures.queries_in_classes)),
        ("  with overlap", share(figures.queries_with_overlap)),
        ("classes", overlap.classes.len().to_string()),
        ("shared sub-queries", overlap.shared.len().to_string()),
        ("pairs compared", figures.pairs_compared.to_string()),
        ("  undecided", figures.pairs_undecided.to_string()),
        ("equivalent pairs", figures.equivalent_pairs.to_string()),
        ("  with a join or aggregate", figures.pairs_with_join_or_aggregate.to_string()),
        ("highest frequency", figures.highest_frequency.to_string()),
    ];
    rows.iter().try_for_each(|(name, value)| writeln!(out, "{name:28}{value}"))
}

fn excerpt(sql: &str) -> String {
    let mut flat = sql.split_whitespace().flat_map(|word| [" ", word]).skip(1).flat_map(str::chars);
    let start: String = flat.by_ref().take(EXCERPT).collect();
    if flat.next().is_some() { start + "…" } else { start }
}
