//! Drafts a schema from queries alone, for a person to edit.
//!
//! It works on tokens, so a query that does not parse yet still gives its names. Everything here is a guess, and no
//! constraint is ever guessed: a proof on a draft holds whatever keys the real tables have.

mod mentions;
mod types;

use indexmap::{IndexMap, IndexSet};
use mentions::{Block, Mention, Origin};
use rustc_hash::FxBuildHasher;
use types::Guesses;

use super::limits::{NESTING, QUERY_BYTES};
use super::syntax::{Source, Style, Tokens, quote};
use crate::Dialect;

type Columns = IndexSet<String, FxBuildHasher>;

#[derive(Default)]
struct Draft {
    tables: IndexMap<String, Columns, FxBuildHasher>,
}

/// CREATE TABLE statements for the tables and columns that the queries name, unless they name no table.
pub fn draft_schema(queries: &[&str], dialect: Dialect) -> Option<String> {
    let (mut draft, mut guesses, mut blocks) = (Draft::default(), Guesses::default(), Vec::new());
    for text in queries.iter().filter(|text| text.len() <= QUERY_BYTES.most) {
        let Ok(Tokens { tokens, .. }) = Tokens::new(Source::whole(text), Style { dialect, ..Style::default() }) else {
            continue;
        };
        mentions::read(&tokens, &mut blocks);
        guesses.read(&tokens);
    }
    for origin in blocks.iter().flat_map(|block| &block.sources).map(|(_, origin)| origin) {
        if let Origin::Table(name) = origin {
            draft.tables.entry(name.clone()).or_default();
        }
    }
    // The sure mentions come first, and tell where the others belong.
    let doubt = |block: &Block, mention: &Mention| match mention.qualifier {
        Some(_) => 0,
        None if block.sources.len() == 1 && block.parent.is_none() => 1,
        None => 2,
    };
    for round in 0..3 {
        for (index, block) in blocks.iter().enumerate() {
            for mention in block.mentions.iter().filter(|mention| doubt(block, mention) == round) {
                draft.place(&blocks, index, mention);
            }
        }
    }
    let statements: Vec<String> =
        draft.tables.iter().map(|(name, columns)| statement(name, columns, &guesses)).collect();
    (!statements.is_empty()).then(|| statements.join("\n"))
}

fn statement(table: &str, columns: &Columns, guesses: &Guesses) -> String {
    let lines: Vec<String> =
        columns.iter().map(|name| format!("  {} {}", quote(name), guesses.type_of(name))).collect();
    let body = if lines.is_empty() { "  id integer".to_owned() } else { lines.join(",\n") };
    format!("CREATE TABLE {} (\n{body}\n);\n", quote(table))
}

/// The tables whose columns an item of FROM passes on, or nothing if it makes the column `name` itself.
fn tables_behind<'a>(blocks: &'a [Block], origin: &'a Origin, name: &str) -> Option<Vec<&'a str>> {
    let (mut tables, mut pending) = (Vec::new(), vec![origin]);
    for _ in 0..NESTING.most {
        match pending.pop() {
            Some(Origin::Table(table)) => tables.push(table.as_str()),
            Some(Origin::Block(index)) => match blocks.get(*index) {
                Some(block) if block.outputs.contains(name) => return None,
                Some(block) if block.star => pending.extend(block.sources.iter().rev().map(|(_, origin)| origin)),
                _ => {}
            },
            None => break,
        }
    }
    Some(tables)
}

impl Draft {
    fn place(&mut self, blocks: &[Block], index: usize, Mention { qualifier, name }: &Mention) {
        let enclosing = std::iter::successors(blocks.get(index), |block| blocks.get(block.parent?)).take(NESTING.most);
        let sources = enclosing.flat_map(|block| block.sources.iter().take(NESTING.most));
        let mut candidates = Vec::new();
        for (_, origin) in sources.filter(|(alias, _)| qualifier.as_ref().is_none_or(|qualifier| qualifier == alias)) {
            match tables_behind(blocks, origin, name) {
                Some(tables) => candidates.extend(tables),
                None if candidates.is_empty() || qualifier.is_none() => return,
                None => {}
            }
            if qualifier.is_some() {
                break;
            }
        }
        // In a sub-query of one table, a bare name is more likely its own than the enclosing query's.
        if let ([(_, Origin::Table(only))], None) = (&blocks[index].sources[..], qualifier) {
            candidates = vec![only];
        }
        if candidates.iter().any(|table| self.tables.get(*table).is_some_and(|columns| columns.contains(name))) {
            return;
        }
        let prefix = name.split('_').next().unwrap_or(name);
        let likely = candidates.iter().find(|table| table.starts_with(prefix)).or(candidates.first());
        if let Some(columns) = likely.and_then(|table| self.tables.get_mut(*table)) {
            columns.insert(name.clone());
        }
    }
}
