//! Operators that work on counts: INTERSECT ALL and EXCEPT ALL return a row as often as the minimum or the difference
//! of its two counts, and LIMIT returns a number of rows that follows from its input's.

use super::{Rewrite, Rule, Site};
use crate::unf::{Arena, Capture, Goal, Kind, Level, Named, Scalar, Spj, Unf};

pub static WITHOUT_DUPLICATES: Rule = Rule {
    about: Named {
        name: "counts-as-membership",
        why: "With no duplicates to count, INTERSECT ALL and EXCEPT ALL only ask whether the other side has the row.",
    },
    level: Level::Paper,
    rewrite: Rewrite::Source(without_duplicates),
};

/// `SELECT id FROM r EXCEPT ALL SELECT a FROM s` becomes `SELECT id FROM r WHERE NOT EXISTS (s WHERE a = r.id)`.
/// If the left side holds a row twice, one copy on the right removes only one.
fn without_duplicates(arena: &mut Arena, site: &Site, index: usize) -> Option<Unf> {
    let relation = arena.relation(site.source(index).relation).clone();
    let except = match relation.kind {
        Kind::ExceptAll => true,
        Kind::IntersectAll => false,
        _ => return None,
    };
    let (mut left, mut right) = (arena.body(relation.inputs[0]), arena.body(relation.inputs[1]));
    if !except && arena.is_duplicate_free(&right) {
        std::mem::swap(&mut left, &mut right);
    }
    if !(right.arms.is_empty() || arena.is_duplicate_free(&left) || !except && site.goal == Goal::Set) {
        return None;
    }
    let params = site.params(arena, index);
    let rows = arena.restrict(&left, &mut |arena, row| {
        let (equal_rows, args) = equal_to(arena, &right, row, &params);
        let found = arena.exists(&equal_rows, &args);
        if except { arena.not(found) } else { found }
    });
    Some(site.replace(arena, index, &rows))
}

/// The rows of `unf` that are the same as `row`, and the arguments that they take.
fn equal_to(arena: &mut Arena, unf: &Unf, row: &[Scalar], params: &[Scalar]) -> (Unf, Vec<Scalar>) {
    let mut capture = Capture::after(params);
    let row = capture.params(arena, row);
    (arena.matching(unf, &row), capture.args)
}

pub static AT_LEAST_ONCE: Rule = Rule {
    about: Named {
        name: "at-least-once",
        why: "Only the presence of a row is asked about, and EXCEPT ALL or OFFSET returns one if there are more than it takes away.",
    },
    level: Level::Deep,
    rewrite: Rewrite::Source(at_least_once),
};

/// `EXISTS (SELECT * FROM t OFFSET 2)` becomes `(SELECT COUNT(*) FROM t) > 2`.
/// Which rows are left depends on the order, so none of their columns may be read.
fn at_least_once(arena: &mut Arena, site: &Site, index: usize) -> Option<Unf> {
    let mut rows = (site.goal == Goal::Set).then(|| with_multiplicity(arena, site.spj, index))??;
    let (zero, multiplicity) = (arena.int(0), rows.outputs.pop()?);
    let returned = arena.lt(zero, multiplicity);
    let rows = rows.filtered(arena, [returned]);
    Some(arena.splice(site.spj, index, rows).into())
}

/// The distinct rows that `reader` may see of a source, with one more column: how often it sees each. They are ready
/// to be spliced in.
pub(super) fn with_multiplicity(arena: &mut Arena, reader: &Spj, index: usize) -> Option<Spj> {
    let source = &reader.sources[index];
    let relation = arena.relation(source.relation).clone();
    let (mut rows, zero) = (Spj::default(), arena.int(0));
    let branches = match &relation.kind {
        Kind::ExceptAll | Kind::IntersectAll => {
            rows = candidates(arena, reader, index);
            let [left, right] = [0, 1].map(|side| {
                let (equal_rows, args) =
                    equal_to(arena, &arena.body(relation.inputs[side]), &rows.outputs, &source.args);
                arena.count(&equal_rows, &args)
            });
            let fewer = arena.lt(right, left);
            if relation.kind == Kind::ExceptAll {
                vec![fewer, arena.subtract(left, right), zero]
            } else {
                vec![fewer, right, left]
            }
        }
        Kind::Limit(limit) if !limit.with_ties && reader.columns_read(arena, index).is_empty() => {
            let (offset, count) = limit.counts(arena)?;
            rows.outputs = relation.columns.iter().map(|shape| arena.null(&shape.ty)).collect();
            let (all, skipped) = (arena.count(&arena.input(source), &source.args), arena.int(offset));
            let left = arena.subtract(all, skipped);
            let count = count.map_or(left, |count| arena.int(count));
            vec![arena.lt(left, zero), zero, arena.lt(count, left), count, left]
        }
        _ => return None,
    };
    rows.outputs.push(arena.case(&branches));
    Some(rows)
}

/// Distinct rows among which are all that `reader` keeps of a source: just one, if its filter leaves no choice.
fn candidates(arena: &mut Arena, reader: &Spj, index: usize) -> Spj {
    let source = &reader.sources[index];
    let columns = arena.columns(source.relation, index);
    let pinned = columns.iter().map(|&column| {
        let is_given = |&x: &Scalar| arena.as_column(x).is_none() && arena.written_alike(x, column);
        arena.equal_leaves(reader, column).into_iter().find(is_given)
    });
    if let Some(outputs) = pinned.collect() {
        return Spj { outputs, ..Spj::default() };
    }
    let shapes = arena.relation(source.relation).columns.clone();
    let distinct = arena.distinct(&arena.input(source), &shapes, &source.args, source.label.clone());
    Spj { outputs: arena.columns(distinct.relation, index), sources: vec![distinct], ..Spj::default() }
}
