//! Rules about a whole sub-query, whose rows are already normal.

use super::totals;
use crate::unf::{Arena, Fold, Named, Scalar, Unf, Uses};

static SPLIT_EXISTS: Named = Named {
    name: "split-exists",
    why: "A union has a row if any of its parts has, a join of unrelated tables if all of them have, and a condition that reads none of a sub-query's rows can be tested outside it.",
};

static SINGLE_ROW: Named = Named {
    name: "subquery-of-one-row",
    why: "A sub-query that reads no table is just its expression, or NULL where its condition fails.",
};

/// A simpler expression for a sub-query over `rows`, which takes `params`.
pub fn simplify_subquery(
    arena: &mut Arena,
    fold: Fold,
    rows: &Unf,
    params: &[Scalar],
) -> Option<(&'static Named, Scalar)> {
    match fold {
        Fold::Exists => Some((&SPLIT_EXISTS, split_exists(arena, rows, params)?)),
        Fold::Min | Fold::Max => Some((&SINGLE_ROW, single_row(arena, rows)?)),
        Fold::Total => totals::split_total(arena, rows, params),
        Fold::Opaque(_) => None,
    }
}

/// `EXISTS (SELECT 1 FROM s WHERE r.a > 1)` becomes `r.a > 1 AND EXISTS (SELECT 1 FROM s)`.
/// The condition alone is not enough: `s` may be empty.
fn split_exists(arena: &mut Arena, rows: &Unf, params: &[Scalar]) -> Option<Scalar> {
    let mut alternatives = Vec::new();
    for arm in &rows.arms {
        let mut tests: Vec<Scalar> = arm.filter.iter().copied().filter(|&x| !arena.uses(x, Uses::COLUMNS)).collect();
        let factors = arena.factors(arm);
        if rows.arms.len() == 1 && factors.len() == 1 && tests.is_empty() {
            return None;
        }
        tests.iter_mut().for_each(|test| *test = arena.is_true(*test));
        tests.extend(factors.into_iter().map(|factor| arena.exists(&factor.into(), params)));
        alternatives.push(arena.and(tests));
    }
    Some(arena.or(alternatives))
}

/// `(SELECT r.a WHERE r.b > 1)` becomes `CASE WHEN r.b > 1 THEN r.a END`.
/// It is NULL, not absent, where the condition fails.
fn single_row(arena: &mut Arena, rows: &Unf) -> Option<Scalar> {
    let arm = rows.only_arm().filter(|arm| arm.sources.is_empty())?;
    let condition = arena.and(arm.filter.iter().copied());
    Some(arena.only_if(condition, arm.outputs[0]))
}
