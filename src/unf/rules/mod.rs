//! The rewrite rules, one theme a file.
//!
//! A rule takes one SPJ whose sources and sub-queries are normal, and returns arms that mean the same under the
//! site's goal. Each is sound by itself; their order only decides how soon the normal form is reached.

mod aggregates;
mod counts;
mod equalities;
mod keys;
mod limits;
mod merge;
mod outer;
mod owners;
mod positions;
mod references;
mod subqueries;
mod text;
mod totals;
mod windows;

pub use subqueries::simplify_subquery;
pub use totals::multiply_totals;

use super::{Arena, Goal, Kind, Level, Named, Scalar, Source, Spj, Unf};

/// Where a rule is tried.
pub struct Site<'s> {
    pub spj: &'s Spj,
    pub goal: Goal,
    pub level: Level,
    pub expands: bool,
    /// How many other arms the union has.
    pub siblings: usize,
}

pub struct Rule {
    about: Named,
    level: Level,
    rewrite: Rewrite,
}

enum Rewrite {
    Arm(fn(&mut Arena, &Site) -> Option<Unf>),
    /// Tried on each source in turn, given by its position.
    Source(fn(&mut Arena, &Site, usize) -> Option<Unf>),
}

static RULES: &[&Rule] = &[
    &merge::EMPTY_TABLE,
    &merge::MERGE_SPJ,
    &outer::OUTER_TO_INNER,
    &outer::OUTER_TO_ANTI,
    &outer::DROP_OUTER_JOIN,
    &keys::DROP_DISTINCT,
    &keys::UNGROUP_ON_KEY,
    &keys::SELF_JOIN_ON_KEY,
    &references::JOIN_ON_FOREIGN_KEY,
    &references::PARENT_EXISTS,
    &references::PARENT_JOINS,
    &aggregates::AGGREGATE_OF_NOTHING,
    &aggregates::PUSH_PREDICATE,
    &aggregates::MERGE_AGGREGATES,
    &positions::NUMBER_AS_LIMIT,
    &limits::IDLE_LIMIT,
    &limits::SIMPLIFY_ORDER,
    &limits::TOTAL_ORDER,
    &limits::ABSORB_LIMITS,
    &limits::LIMIT_LAST,
    &counts::WITHOUT_DUPLICATES,
    &merge::MERGE_UNION,
    &outer::OUTER_JOIN_AS_LOOKUP,
    &outer::EXPAND_OUTER_JOIN,
    &owners::GROUP_PER_ROW,
    &aggregates::UNFOLD_AGGREGATE,
    &keys::JOIN_AS_EXISTS,
    &counts::AT_LEAST_ONCE,
    &positions::PICK_BY_POSITION,
    &positions::LIMIT_AS_RANK,
    &windows::UNFOLD_WINDOW,
    &text::RESPELL_TEXT,
    &equalities::SUBSTITUTE_EQUALS,
];

/// The first rule that fires at the site, and its result.
pub fn apply(arena: &mut Arena, site: &Site) -> Option<(&'static Named, Unf)> {
    RULES.iter().filter(|rule| rule.level <= site.level).find_map(|rule| {
        let result = match rule.rewrite {
            Rewrite::Arm(rewrite) => rewrite(arena, site),
            Rewrite::Source(rewrite) => (0..site.spj.sources.len()).find_map(|index| rewrite(arena, site, index)),
        };
        Some((&rule.about, result?))
    })
}

impl Site<'_> {
    fn source(&self, index: usize) -> &Source {
        &self.spj.sources[index]
    }

    /// The SPJ with `rows` in place of a source. `rows` has that source's columns and takes its parameters.
    fn replace(&self, arena: &mut Arena, index: usize, rows: &Unf) -> Unf {
        let source = self.source(index);
        if rows.arms.len() > 1 {
            let columns = arena.relation(source.relation).columns.clone();
            let nested = arena.source(Kind::Nested, &[rows], columns, &source.args, source.label.clone());
            return self.swap(index, nested);
        }
        self.distribute(arena, index, rows)
    }

    /// A copy of the SPJ for each arm of `rows`, with that arm in place of a source.
    fn distribute(&self, arena: &mut Arena, index: usize, rows: &Unf) -> Unf {
        rows.map(|arm| {
            let part = arena.open(arm, &self.source(index).args, index);
            let mut merged = arena.splice(self.spj, index, part);
            if rows.arms.len() > 1 && self.spj.sources.len() == 1 {
                merged.label = arm.label.clone();
            }
            merged
        })
    }

    /// The SPJ with another source that has the same columns.
    fn swap(&self, index: usize, source: Source) -> Unf {
        let mut spj = self.spj.clone();
        spj.sources[index] = source;
        spj.into()
    }

    /// The SPJ with a source's operator and first input changed.
    fn rebuild(&self, arena: &mut Arena, index: usize, kind: Kind, input: &Unf) -> Unf {
        let source = self.source(index);
        let columns = arena.relation(source.relation).columns.clone();
        let rebuilt = arena.source(kind, &[input], columns, &source.args, source.label.clone());
        self.swap(index, rebuilt)
    }

    /// A source's parameters, as its inputs name them.
    fn params(&self, arena: &mut Arena, index: usize) -> Vec<Scalar> {
        arena.own_params(&self.source(index).args)
    }

    /// An SPJ that reads all of `rows`, which is an input of a source, and takes the same parameters.
    fn scan_input(&self, arena: &mut Arena, index: usize, rows: &Unf) -> Spj {
        if let Some(arm) = rows.only_arm() {
            return arm.clone();
        }
        let (params, columns) = (self.params(arena, index), rows.shapes(arena));
        let nested = arena.source(Kind::Nested, &[rows], columns, &params, self.source(index).label.clone());
        Spj::scan(arena, nested)
    }

    /// NULL for each of a source's columns.
    fn nulls(&self, arena: &mut Arena, index: usize) -> Vec<Scalar> {
        let relation = arena.relation(self.source(index).relation).clone();
        relation.columns.iter().map(|shape| arena.null(&shape.ty)).collect()
    }
}
