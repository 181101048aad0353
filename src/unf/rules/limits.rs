//! Rules about LIMIT and the order that it reads.

use std::rc::Rc;

use super::{Rewrite, Rule, Site};
use crate::plan::Direction;
use crate::unf::{Arena, Capture, Dependencies, Goal, Kind, Level, Limit, Named, Scalar, Spj, Ties, Unf};

type Order = [(usize, Direction)];

fn limit_at(arena: &Arena, site: &Site, index: usize) -> Option<(Limit, Rc<Unf>)> {
    let Kind::Limit(limit) = arena.kind(site.source(index)) else { return None };
    Some((limit.clone(), arena.input(site.source(index))))
}

pub(super) fn sort_columns(order: &Order) -> impl Iterator<Item = usize> + '_ {
    order.iter().map(|&(column, _)| column)
}

/// Whether row `a` sorts strictly before row `b`.
pub(super) fn sorts_before(arena: &mut Arena, order: &Order, a: &[Scalar], b: &[Scalar]) -> Scalar {
    order.iter().rev().fold(Scalar::FALSE, |later, &(column, direction)| {
        let (a, b) = (a[column], b[column]);
        let less = if direction.descending { arena.lt(b, a) } else { arena.lt(a, b) };
        let (null, present) = if direction.nulls_first { (a, b) } else { (b, a) };
        let by_null = [arena.is_null(null), arena.not_null(present)];
        let tied = [arena.same(a, b), later];
        let ways = [arena.is_true(less), arena.and(by_null), arena.and(tied)];
        arena.or(ways)
    })
}

/// The rows of `input` that sort strictly before `row`, and the arguments that they take.
fn rows_before(arena: &mut Arena, input: &Unf, order: &Order, row: &[Scalar], params: &[Scalar]) -> (Unf, Vec<Scalar>) {
    let mut capture = Capture::after(params);
    let row = capture.params(arena, row);
    (arena.restrict(input, &mut |arena, other| sorts_before(arena, order, other, &row)), capture.args)
}

pub static IDLE_LIMIT: Rule = Rule {
    about: Named {
        name: "idle-limit",
        why: "This LIMIT or sort cannot change the answer: its input is small enough already, or only the presence of a row is asked about.",
    },
    level: Level::Paper,
    rewrite: Rewrite::Source(idle_limit),
};

/// `SELECT a FROM t WHERE id = 1 LIMIT 1` and `EXISTS (… LIMIT 1)` lose their LIMIT.
/// An OFFSET, or a condition on the rows that were picked, makes it matter.
fn idle_limit(arena: &mut Arena, site: &Site, index: usize) -> Option<Unf> {
    let (limit, input) = limit_at(arena, site, index)?;
    let (0, count) = limit.counts(arena)? else { return None };
    let only_presence = site.goal == Goal::Set && site.spj.columns_read(arena, index).is_empty();
    let idle = match count {
        None => limit.order.is_empty(),
        Some(count) => count > 0 && (only_presence || most_rows(arena, &input).is_some_and(|most| most <= count)),
    };
    idle.then(|| site.replace(arena, index, &input))
}

/// A bound on the number of rows.
fn most_rows(arena: &Arena, unf: &Unf) -> Option<i64> {
    unf.arms.iter().try_fold(0i64, |sum, arm| {
        let one = Dependencies::of(arena, arm, &[]).determines_rows();
        let most = match &arm.sources[..] {
            _ if one => 1,
            [only] => match arena.kind(only) {
                Kind::Limit(limit) if !limit.with_ties => limit.counts(arena)?.1?,
                _ => return None,
            },
            _ => return None,
        };
        sum.checked_add(most)
    })
}

pub static SIMPLIFY_ORDER: Rule = Rule {
    about: Named {
        name: "simplify-order",
        why: "A sort key that the keys before it determine breaks no tie, and where NULLs go does not matter in a column that has none.",
    },
    level: Level::Paper,
    rewrite: Rewrite::Source(simplify_order),
};

/// `ORDER BY id, name` becomes `ORDER BY id`.
/// `ORDER BY name, id` needs both.
fn simplify_order(arena: &mut Arena, site: &Site, index: usize) -> Option<Unf> {
    let (limit, input) = limit_at(arena, site, index)?;
    let shapes = input.shapes(arena);
    let mut order: Vec<(usize, Direction)> = Vec::new();
    for &(column, direction) in &limit.order {
        let decided = sort_columns(&order)
            .any(|earlier| input.arms.iter().all(|arm| arm.outputs[earlier] == arm.outputs[column]))
            || input.only_arm().is_some_and(|arm| determined_by(arena, arm, sort_columns(&order), &[column]));
        if !decided {
            let nulls_first = direction.nulls_first && shapes.get(column)?.nullable;
            order.push((column, Direction { nulls_first, ..direction }));
        }
    }
    (order != limit.order).then(|| site.rebuild(arena, index, Kind::Limit(Limit { order, ..limit }), &input))
}

/// Whether rows of `arm` that agree on the columns `given` agree on the columns `wanted`.
pub(super) fn determined_by(arena: &Arena, arm: &Spj, given: impl Iterator<Item = usize>, wanted: &[usize]) -> bool {
    let given: Vec<Scalar> = given.map(|column| arm.outputs[column]).collect();
    let known = Dependencies::of(arena, arm, &given);
    wanted.iter().all(|&column| known.fixes(arena, arm.outputs[column]))
}

pub static TOTAL_ORDER: Rule = Rule {
    about: Named {
        name: "total-order",
        why: "The sort keys hold a key of the input, so no two rows tie and LIMIT has only one possible result.",
    },
    level: Level::Paper,
    rewrite: Rewrite::Source(total_order),
};

/// Two copies of `SELECT * FROM t ORDER BY id LIMIT 3` return the same rows.
/// Two copies of `… ORDER BY name LIMIT 3` need not.
fn total_order(arena: &mut Arena, site: &Site, index: usize) -> Option<Unf> {
    let (limit, input) = limit_at(arena, site, index).filter(|(limit, _)| limit.ties != Ties::None)?;
    let settled = Limit { ties: Ties::None, with_ties: false, ..limit };
    arena.is_key(&input, sort_columns(&settled.order)).then(|| site.rebuild(arena, index, Kind::Limit(settled), &input))
}

pub static ABSORB_LIMITS: Rule = Rule {
    about: Named {
        name: "absorb-limits",
        why: "The first n rows of a union are among the first n of each part, so an inner LIMIT of n or more in the same order loses none of them.",
    },
    level: Level::Paper,
    rewrite: Rewrite::Source(absorb_limits),
};

/// `((r ORDER BY a LIMIT 5) UNION ALL s) ORDER BY a LIMIT 5` becomes `(r UNION ALL s) ORDER BY a LIMIT 5`.
/// With `OFFSET 1` outside, the inner LIMIT must keep six rows.
fn absorb_limits(arena: &mut Arena, site: &Site, index: usize) -> Option<Unf> {
    let (limit, input) = limit_at(arena, site, index).filter(|(limit, _)| !limit.with_ties)?;
    let (offset, Some(count)) = limit.counts(arena)? else { return None };
    let needed = offset.checked_add(count)?;
    let position = input.arms.iter().position(|arm| keeps_first(arena, &input, arm, &limit, needed))?;
    let arm = &input.arms[position];
    let inner = Site { spj: arm, goal: Goal::Bag, level: site.level, siblings: 0 };
    let whole = inner.distribute(arena, 0, &arena.input(&arm.sources[0]));
    let mut arms = input.arms.clone();
    arms.splice(position..=position, whole.arms);
    Some(site.rebuild(arena, index, Kind::Limit(limit), &Unf { arms }))
}

/// Whether `arm` is a projection of a LIMIT that keeps at least the first `needed` rows in the order of `outer`, and
/// whose way of breaking ties nothing else in the query can see.
fn keeps_first(arena: &Arena, input: &Unf, arm: &Spj, outer: &Limit, needed: i64) -> bool {
    let [source] = &arm.sources[..] else { return false };
    let Kind::Limit(inner) = arena.kind(source) else { return false };
    let same_key = |(&(a, a_way), &(b, b_way)): (&(usize, Direction), &(usize, Direction))| {
        let nulls_agree = a_way.nulls_first == b_way.nulls_first || !arena.nullable(arm.outputs[a]);
        arena.as_column(arm.outputs[a]) == Some((0, b)) && a_way.descending == b_way.descending && nulls_agree
    };
    let private = match inner.ties {
        Ties::None => true,
        Ties::Broken { shared, .. } => {
            let mut readers = 0;
            arena.visit_arms(input, &mut |arm| {
                readers += arm.sources.iter().filter(|other| arena.kind(other).ties() == inner.ties).count()
            });
            !shared && readers == 1 && outer.ties != Ties::None
        }
    };
    arm.filter.is_empty()
        && !inner.with_ties
        && matches!(inner.counts(arena), Some((0, Some(kept))) if kept >= needed)
        && inner.order.len() == outer.order.len()
        && outer.order.iter().zip(&inner.order).all(same_key)
        && private
}

pub static FIRST_ROW: Rule = Rule {
    about: Named {
        name: "first-row",
        why: "LIMIT 1 returns a row that no other sorts before, and here all such rows look alike.",
    },
    level: Level::Unfolded,
    rewrite: Rewrite::Source(first_row),
};

/// `SELECT a FROM t ORDER BY a LIMIT 1` becomes `SELECT DISTINCT a FROM t WHERE NOT EXISTS (a smaller a)`.
/// `SELECT b FROM t ORDER BY a LIMIT 1` depends on how ties break.
fn first_row(arena: &mut Arena, site: &Site, index: usize) -> Option<Unf> {
    let (limit, input) = limit_at(arena, site, index).filter(|(limit, _)| limit.counts(arena) == Some((0, Some(1))))?;
    let params = site.params(arena, index);
    let firsts = arena.restrict(&input, &mut |arena, row| {
        let (earlier, args) = rows_before(arena, &input, &limit.order, row, &params);
        let beaten = arena.exists(&earlier, &args);
        arena.not(beaten)
    });
    if limit.with_ties {
        return Some(site.replace(arena, index, &firsts));
    }
    let read = site.spj.columns_read(arena, index);
    let sorted: Vec<usize> = sort_columns(&limit.order).collect();
    alike_when_tied(arena, &input, &sorted, &read).then(|| one_of_each(arena, site, index, &firsts, &read))
}

/// Whether rows that agree on the columns `keys` agree on the columns `read`.
pub(super) fn alike_when_tied(arena: &Arena, input: &Unf, keys: &[usize], read: &[usize]) -> bool {
    match input.only_arm() {
        Some(arm) => determined_by(arena, arm, keys.iter().copied(), read),
        None => !arena.reads_forms && read.iter().all(|column| keys.contains(column)),
    }
}

/// The SPJ with the distinct `rows` in place of a source, of which it reads the columns `read`.
pub(super) fn one_of_each(arena: &mut Arena, site: &Site, index: usize, rows: &Unf, read: &[usize]) -> Unf {
    let relation = arena.relation(site.source(index).relation).clone();
    let shapes: Vec<_> = read.iter().map(|&column| relation.columns[column].clone()).collect();
    let params = site.params(arena, index);
    let distinct = arena.distinct(&rows.select(read), &shapes, &params, site.source(index).label.clone());
    let mut scan = Spj::scan(arena, distinct);
    let mut outputs = site.nulls(arena, index);
    read.iter().zip(&scan.outputs).for_each(|(&column, &value)| outputs[column] = value);
    scan.outputs = outputs;
    site.replace(arena, index, &scan.into())
}

pub static LIMIT_AS_RANK: Rule = Rule {
    about: Named {
        name: "limit-as-rank",
        why: "When no rows tie, a row's position is the number of rows that sort before it, so LIMIT is a condition on that count.",
    },
    level: Level::Unfolded,
    rewrite: Rewrite::Source(limit_as_rank),
};

/// `ORDER BY id LIMIT 3` becomes `WHERE (the number of rows with a smaller id) < 3`.
/// Rows that tie have the same count, so more than three could pass.
fn limit_as_rank(arena: &mut Arena, site: &Site, index: usize) -> Option<Unf> {
    let (limit, input) = limit_at(arena, site, index)?;
    let (offset, count) = limit.counts(arena).filter(|&counts| counts != (0, None))?;
    if !(limit.with_ties && offset == 0 || arena.is_key(&input, sort_columns(&limit.order))) {
        return None;
    }
    let params = site.params(arena, index);
    let rows = arena.restrict(&input, &mut |arena, row| {
        let (earlier, args) = rows_before(arena, &input, &limit.order, row, &params);
        let (position, first) = (arena.count(&earlier, &args), arena.int(offset));
        let mut tests = vec![if offset > 0 { arena.le(first, position) } else { Scalar::TRUE }];
        if let Some(count) = count {
            let count = arena.int(count);
            let end = arena.add(first, count);
            tests.push(arena.lt(position, end));
        }
        arena.and(tests)
    });
    Some(site.replace(arena, index, &rows))
}
