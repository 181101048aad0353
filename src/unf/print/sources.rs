//! The names of sources and their columns, and sub-queries as text.

use std::rc::Rc;

use super::operators::aggregate_name;
use super::{MAX_DEPTH, Names};
use crate::plan::Value;
use crate::unf::{Fold, Kind, ROW_ID, RelationId, Scalar, Source, Spj, Unf};

/// How many parts of a union are spelt out in a sub-query.
const MAX_ARMS: usize = 4;

/// Whether `text` holds a column of the row called `row`.
fn mentions(text: &str, row: &str) -> bool {
    let starts_word = |at: usize| !text[..at].ends_with(|letter: char| letter.is_alphanumeric() || letter == '_');
    text.match_indices(row).any(|(at, _)| starts_word(at) && text[at + row.len()..].starts_with('.'))
}

impl<'c> Names<'_, 'c> {
    fn within<'b>(&'b self, spj: &'b Spj, params: &'b [String]) -> Names<'b, 'c> {
        Names { spj: Some(spj), params, abbreviations: &[], depth: self.depth + 1, ..self.clone() }
    }

    /// Names for the first of `arms` parts of a union. Its columns stand for every part's, so they name no table.
    pub fn first_of(self, arms: usize) -> Self {
        Names { bare: self.bare || arms > 1, ..self }
    }

    /// What a sub-query makes of its rows, in a word.
    pub fn fold_name(&self, fold: Fold, rows: &Unf) -> String {
        let is_one = |x: &Scalar| self.arena.as_const(*x) == Some(&Value::Int(1));
        let is_one_row = |source: &Source| match self.arena.kind(source) {
            Kind::Aggregate { grouped, .. } => !grouped,
            Kind::Limit(limit) => !limit.with_ties && is_one(&limit.count),
            _ => false,
        };
        match fold {
            Fold::Exists => "exists".into(),
            Fold::Total if rows.arms.iter().all(|arm| arm.outputs.iter().all(is_one)) => "count".into(),
            Fold::Total => "total".into(),
            Fold::Min | Fold::Max if rows.only_arm().is_some_and(|arm| arm.sources.iter().all(is_one_row)) => {
                "value".into()
            }
            Fold::Min => "min".into(),
            Fold::Max => "max".into(),
            Fold::Opaque(index) => aggregate_name(&self.arena.opaque_aggregate(index).function),
        }
    }

    pub(super) fn subquery(&self, fold: Fold, rows: &Unf, args: &[Scalar]) -> String {
        let name = self.fold_name(fold, rows);
        if self.depth >= MAX_DEPTH - 2 {
            return format!("{name}(…)");
        }
        let params = Names { depth: self.depth + 1, ..self.clone() }.all(args);
        let text = self.union(rows, &params, &|names, arm| {
            let columns = if arm.outputs.is_empty() || name == "count" { "*".into() } else { names.list(&arm.outputs) };
            let from = if arm.sources.is_empty() { "" } else { " from " };
            format!("select {columns}{from}{}", names.rows(arm))
        });
        format!("{}({text})", if name == "value" { "" } else { &name })
    }

    fn union(&self, rows: &Unf, params: &[String], write: &dyn Fn(Names, &Spj) -> String) -> String {
        let arms = rows.arms.iter().take(MAX_ARMS);
        let mut arms: Vec<String> =
            arms.map(|arm| write(Names { bare: false, ..self.within(arm, params) }, arm)).collect();
        arms.extend((rows.arms.len() > MAX_ARMS).then(|| "…".into()));
        if arms.is_empty() { "no rows".into() } else { arms.join(" union all ") }
    }

    /// What follows FROM in `spj`, which is the SPJ being printed.
    fn rows(&self, spj: &Spj) -> String {
        let source = |(index, source): (usize, &Source)| match self.arena.kind(source) {
            Kind::Table(table) if *self.arena.catalog[*table].name == self.source(index) => self.source(index),
            Kind::Table(table) => format!("{} {}", self.arena.catalog[*table].name, self.source(index)),
            _ if spj.sources.len() == 1 && spj.filter.is_empty() => self.operator(source),
            _ if self.is_qualified(index) => format!("({}) {}", self.operator(source), self.source(index)),
            _ => format!("({})", self.operator(source)),
        };
        let mut text = spj.sources.iter().enumerate().map(source).collect::<Vec<_>>().join(", ");
        if !spj.filter.is_empty() {
            text = format!("{text} where {}", self.conjunction(&spj.filter));
        }
        text
    }

    /// A source that is no table, as the rows that it reads and the clauses that it adds.
    fn operator(&self, source: &Source) -> String {
        let relation = self.arena.relation(source.relation);
        if self.depth >= MAX_DEPTH - 2 || self.is_spent() {
            return "…".into();
        }
        let params = Names { depth: self.depth + 3, ..self.clone() }.all(&source.args);
        let inputs: Vec<Rc<Unf>> = relation.inputs.iter().map(|&body| self.arena.body(body)).collect();
        let texts = inputs.iter().map(|input| self.union(input, &params, &|names, arm| names.rows(arm)));
        let texts: Vec<String> = texts.collect();
        let clauses = inputs.first().and_then(|input| {
            let arm = input.arms.first()?;
            Some(self.within(arm, &params).first_of(input.arms.len()).clauses(&relation.kind, arm))
        });
        match &relation.kind {
            Kind::IntersectAll => texts.join(" intersect all "),
            Kind::ExceptAll => texts.join(" except all "),
            Kind::Recursive { .. } => format!("recursive {}", texts.join(" union ")),
            Kind::Previous(_) => "the last round".into(),
            Kind::Padded => format!("{}, or else a row of nulls", texts.concat()),
            _ => [texts, clauses.unwrap_or_default()].concat().join(" "),
        }
    }

    /// A source's name: its alias, with a prime for each clash with an earlier source or an enclosing query's.
    pub fn source(&self, index: usize) -> String {
        let Some(spj) = self.spj else { return String::new() };
        let plain = |index: usize| match (&spj.sources[index].label.alias, self.arena.kind(&spj.sources[index])) {
            (Some(alias), _) => alias,
            (None, Kind::Table(table)) => &*self.arena.catalog[*table].name,
            (None, Kind::Aggregate { grouped: true, .. }) => "groups",
            (None, Kind::Aggregate { .. }) => "overall",
            (None, Kind::Limit(_)) => "top",
            (None, Kind::Padded) => "partner",
            (None, Kind::Previous(_)) => "previous",
            (None, _) => "derived",
        };
        let mut name = plain(index).to_string();
        let clashes = (0..index).filter(|&earlier| plain(earlier) == name).count();
        while self.params.iter().any(|param| mentions(param, &name)) {
            name.push('′');
        }
        name + &"′".repeat(clashes)
    }

    /// Whether the columns of a source that is no table go by its name. Otherwise no other row is in sight, and they
    /// go by what computes them.
    pub fn is_qualified(&self, index: usize) -> bool {
        self.spj.is_some_and(|spj| {
            let is_correlated = !self.params.is_empty() && !spj.filter.is_empty();
            (spj.sources.len() > 1 || is_correlated) && *self.arena.kind(&spj.sources[index]) != Kind::Padded
        })
    }

    pub(super) fn column(&self, index: usize, column: usize) -> String {
        let Some(source) = self.spj.and_then(|spj| spj.sources.get(index)) else { return String::new() };
        self.column_of(source.relation, &source.args, (&self.source(index), self.is_qualified(index)), column)
    }

    /// The name of a column of a row, given the row's name and whether that must show.
    pub fn column_of(
        &self,
        relation: RelationId,
        args: &[Scalar],
        (row, qualified): (&str, bool),
        column: usize,
    ) -> String {
        let relation = self.arena.relation(relation);
        let input = relation.inputs.first().map(|&body| self.arena.body(body)).unwrap_or_default();
        let in_row = |name: &str| if self.bare { name.to_string() } else { format!("{row}.{name}") };
        let arm = match (&relation.kind, input.arms.first().filter(|_| self.depth < MAX_DEPTH)) {
            _ if column == ROW_ID => return format!("{row}.(row)"),
            (Kind::Table(table), _) => return in_row(&self.arena.catalog[*table].columns[column].name),
            (_, None) => return in_row(&format!("column{}", column + 1)),
            (_, Some(arm)) => arm,
        };
        let params = Names { depth: self.depth + 3, ..self.clone() }.all(args);
        let mut names = self.within(arm, &params).first_of(input.arms.len());
        names.bare |= qualified && arm.sources.len() == 1;
        let computed = match &relation.kind {
            Kind::Aggregate { keys, calls, .. } if column >= *keys => names.aggregate(&calls[column - keys], arm),
            Kind::Window { calls, .. } if column >= arm.outputs.len() => {
                names.window(&calls[column - arm.outputs.len()], arm)
            }
            _ if self.arena.as_const(arm.outputs[column]).is_some() => {
                return in_row(&format!("column{}", column + 1));
            }
            _ => names.all(&arm.outputs[column..=column]).concat(),
        };
        if qualified { in_row(&computed) } else { computed }
    }
}
