//! The rules that reach union normal form.

use super::{Rewrite, Rule, Site};
use crate::unf::{Arena, Kind, Level, Named, Source, Unf};

/// A CTE that is read twice at each of n levels would merge into 2ⁿ sources. Past this size, a join stays whole.
const MAX_MERGED_SOURCES: usize = 12;

/// A join of n unions would become 2ⁿ arms. Past this many, a union stays whole.
pub(super) const MAX_ARMS: usize = 48;

pub static EMPTY_TABLE: Rule = Rule {
    about: Named {
        name: "empty-table",
        why: "A part whose condition is never true, or that reads an empty input, returns no rows.",
    },
    level: Level::Paper,
    rewrite: Rewrite::Arm(empty_table),
};

/// `SELECT a FROM t WHERE 1 = 0` becomes the empty union.
/// An aggregate without GROUP BY and the inner side of an outer join return a row even on empty input.
fn empty_table(arena: &mut Arena, site: &Site) -> Option<Unf> {
    let reads_nothing = site.spj.sources.iter().any(|source| {
        let relation = arena.relation(source.relation);
        let empty = |input: usize| arena.body(relation.inputs[input]).arms.is_empty();
        match &relation.kind {
            Kind::Table(_) | Kind::Previous(_) | Kind::Padded => false,
            Kind::Aggregate { grouped, .. } => *grouped && empty(0),
            Kind::Limit(limit) => empty(0) || matches!(limit.counts(arena), Some((_, Some(0)))),
            Kind::IntersectAll => empty(0) || empty(1),
            Kind::Nested | Kind::Window { .. } | Kind::ExceptAll | Kind::Recursive { .. } => empty(0),
        }
    });
    (reads_nothing || site.spj.is_plainly_empty()).then(Unf::default)
}

pub static MERGE_SPJ: Rule = Rule {
    about: Named {
        name: "merge-spj",
        why: "A SELECT that reads another SELECT is one SELECT: join all their tables and require both conditions.",
    },
    level: Level::Required,
    rewrite: Rewrite::Source(merge_spj),
};

/// `SELECT b FROM (SELECT a + 1 AS b FROM t WHERE p) s WHERE q` becomes `SELECT a + 1 FROM t WHERE p AND q`.
/// The inner side of an outer join is no plain source: its expressions must not be computed on the padding.
fn merge_spj(arena: &mut Arena, site: &Site, index: usize) -> Option<Unf> {
    let input = (*arena.kind(site.source(index)) == Kind::Nested).then(|| arena.input(site.source(index)))?;
    let fits = input.only_arm()?.sources.len() <= MAX_MERGED_SOURCES || site.spj.sources.len() == 1;
    fits.then(|| site.distribute(arena, index, &input))
}

pub static MERGE_UNION: Rule = Rule {
    about: Named {
        name: "merge-union",
        why: "A SELECT over a UNION ALL is the UNION ALL of that SELECT over each part.",
    },
    level: Level::Required,
    rewrite: Rewrite::Source(merge_union),
};

/// `SELECT a FROM (r UNION ALL s) u WHERE p` becomes `SELECT a FROM r WHERE p UNION ALL SELECT a FROM s WHERE p`.
/// UNION without ALL is an aggregate over this, and does not distribute.
fn merge_union(arena: &mut Arena, site: &Site, index: usize) -> Option<Unf> {
    let input = (*arena.kind(site.source(index)) == Kind::Nested).then(|| arena.input(site.source(index)))?;
    let ways = |source: &Source| match arena.kind(source) {
        Kind::Nested => arena.input(source).arms.len().max(1),
        _ => 1,
    };
    // Unions merge all or not at all, so that two queries that list them in different orders still come out alike.
    let arms = site.spj.sources.iter().map(ways).fold(1, usize::saturating_mul);
    let fits = site.siblings == 0 && arms == input.arms.len() || site.siblings.saturating_add(arms) <= MAX_ARMS;
    (input.arms.len() != 1 && fits).then(|| site.distribute(arena, index, &input))
}
