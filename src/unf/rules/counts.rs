//! INTERSECT ALL and EXCEPT ALL, which return a row as often as the minimum or the difference of its two counts.

use super::{Rewrite, Rule, Site};
use crate::unf::{Arena, Capture, Goal, Kind, Level, Named, Scalar, Source, Spj, Unf};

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

/// The distinct rows that INTERSECT ALL or EXCEPT ALL may return, with one more column: how often it returns each.
pub(super) fn with_multiplicity(arena: &mut Arena, source: &Source) -> Option<Spj> {
    let relation = arena.relation(source.relation).clone();
    if !matches!(relation.kind, Kind::ExceptAll | Kind::IntersectAll) {
        return None;
    }
    let params = arena.own_params(&source.args);
    let distinct = arena.distinct(&arena.input(source), &relation.columns, &params, source.label.clone());
    let mut rows = Spj::scan(arena, distinct);
    let [left, right] = [0, 1].map(|side| {
        let (equal_rows, args) = equal_to(arena, &arena.body(relation.inputs[side]), &rows.outputs, &params);
        arena.count(&equal_rows, &args)
    });
    let fewer = arena.lt(right, left);
    let branches = match relation.kind {
        Kind::ExceptAll => [fewer, arena.subtract(left, right), arena.int(0)],
        _ => [fewer, right, left],
    };
    rows.outputs.push(arena.case(&branches));
    Some(rows)
}
