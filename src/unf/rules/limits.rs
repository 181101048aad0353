//! Rules about LIMIT and the order that it reads.

use std::rc::Rc;

use super::{Rewrite, Rule, Site};
use crate::plan::Direction;
use crate::unf::order::{Order, sort_columns};
use crate::unf::{Arena, Dependencies, Goal, Kind, Level, Limit, Named, Scalar, Spj, Ties, Unf, Uses};

pub(super) fn limit_at(arena: &Arena, site: &Site, index: usize) -> Option<(Limit, Rc<Unf>)> {
    let Kind::Limit(limit) = arena.kind(site.source(index)) else { return None };
    Some((limit.clone(), arena.input(site.source(index))))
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
        why: "A sort key or a partition column that those before it determine tells no rows apart, and where NULLs go does not matter in a column that has none.",
    },
    level: Level::Paper,
    rewrite: Rewrite::Source(simplify_order),
};

/// `ORDER BY id, name` becomes `ORDER BY id`.
/// `ORDER BY name, id` needs both.
fn simplify_order(arena: &mut Arena, site: &Site, index: usize) -> Option<Unf> {
    let kind =
        Some(arena.kind(site.source(index))).filter(|kind| matches!(kind, Kind::Limit(_) | Kind::Window { .. }))?;
    let (mut simpler, input) = (kind.clone(), arena.input(site.source(index)));
    let first = input.arms.first()?;
    match &mut simpler {
        Kind::Limit(limit) => limit.order = needed_order(arena, &input, &[], &limit.order),
        Kind::Window { calls, .. } => {
            for call in calls {
                call.partition.retain(|&column| !is_decided(arena, &input, &[], column));
                call.partition.sort_unstable_by_key(|&column| (first.outputs[column], column));
                call.partition.dedup();
                if !call.measures_distance() {
                    call.order = needed_order(arena, &input, &call.partition, &call.order);
                }
            }
        }
        _ => {}
    }
    (simpler != *kind).then(|| site.rebuild(arena, index, simpler, &input))
}

/// The keys of `order` that can tell apart rows that agree on the columns `given`.
fn needed_order(arena: &Arena, input: &Unf, given: &[usize], order: &Order) -> Vec<(usize, Direction)> {
    let (mut known, mut needed) = (given.to_vec(), Vec::new());
    for &(column, direction) in order {
        if !is_decided(arena, input, &known, column) {
            let nulls_first = direction.nulls_first && input.arms.iter().any(|arm| arena.nullable(arm.outputs[column]));
            needed.push((column, Direction { nulls_first, ..direction }));
            known.push(column);
        }
    }
    needed
}

/// Whether rows that agree on the columns `given` agree on `column`.
fn is_decided(arena: &Arena, input: &Unf, given: &[usize], column: usize) -> bool {
    let repeats = |&known: &usize| input.arms.iter().all(|arm| arm.outputs[known] == arm.outputs[column]);
    given.iter().any(repeats)
        || input.only_arm().is_some_and(|arm| determined_by(arena, arm, given.iter().copied(), &[column]))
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
        why: "The sort keys hold a key of the input, so no two rows tie and there is only one possible result.",
    },
    level: Level::Paper,
    rewrite: Rewrite::Source(total_order),
};

/// Two copies of `SELECT * FROM t ORDER BY id LIMIT 3` return the same rows.
/// Two copies of `… ORDER BY name LIMIT 3` need not.
fn total_order(arena: &mut Arena, site: &Site, index: usize) -> Option<Unf> {
    let kind = Some(arena.kind(site.source(index))).filter(|kind| kind.ties() != Ties::None)?;
    let input = arena.input(site.source(index));
    let settled = match kind {
        Kind::Limit(limit) if arena.is_key(&input, sort_columns(&limit.order)) => {
            Kind::Limit(Limit { ties: Ties::None, with_ties: false, ..limit.clone() })
        }
        Kind::Window { calls, .. } if calls.iter().all(|call| arena.is_key(&input, call.keys())) => {
            Kind::Window { calls: calls.clone(), ties: Ties::None }
        }
        _ => return None,
    };
    Some(site.rebuild(arena, index, settled, &input))
}

pub static ABSORB_LIMITS: Rule = Rule {
    about: Named {
        name: "absorb-limits",
        why: "Two limits in one order are one; and the first n rows of a union or a left join come from the first n of each part, so an inner LIMIT of n or more loses none of them.",
    },
    level: Level::Paper,
    rewrite: Rewrite::Source(absorb_limits),
};

/// `((r ORDER BY a LIMIT 5) UNION ALL s) ORDER BY a LIMIT 5` becomes `(r UNION ALL s) ORDER BY a LIMIT 5`.
/// With `OFFSET 1` outside, the inner LIMIT must keep six rows. An inner join may drop some of the five.
fn absorb_limits(arena: &mut Arena, site: &Site, index: usize) -> Option<Unf> {
    let (mut limit, input) = limit_at(arena, site, index).filter(|(limit, _)| !limit.with_ties)?;
    let (offset, count) = limit.counts(arena).filter(|&counts| counts != (0, None))?;
    let alone = input.only_arm().is_some_and(|arm| arm.sources.len() == 1);
    let needed = count.and_then(|count| offset.checked_add(count));
    let (position, (skipped, kept)) = input.arms.iter().enumerate().find_map(|(position, arm)| {
        let inner = inner_counts(arena, &input, arm, &limit)?;
        (alone || matches!((inner, needed), ((0, Some(kept)), Some(needed)) if kept >= needed))
            .then_some((position, inner))
    })?;
    if alone {
        let left = kept.map(|kept| (kept - offset).max(0));
        limit.offset = arena.int(skipped.checked_add(offset)?);
        limit.count = count.into_iter().chain(left).min().map_or(limit.count, |count| arena.int(count));
    }
    let arm = &input.arms[position];
    let whole =
        Site { spj: arm, goal: Goal::Bag, siblings: 0, ..*site }.distribute(arena, 0, &arena.input(&arm.sources[0]));
    let mut arms = input.arms.clone();
    arms.splice(position..=position, whole.arms);
    Some(site.rebuild(arena, index, Kind::Limit(limit), &Unf { arms }))
}

/// The counts of the LIMIT that `arm` reads first, if `arm` loses none of its rows, it sorts as `outer` does, and
/// nothing else in the query can see how it breaks ties.
fn inner_counts(arena: &Arena, input: &Unf, arm: &Spj, outer: &Limit) -> Option<(i64, Option<i64>)> {
    let (source, joined) = arm.sources.split_first()?;
    let Kind::Limit(inner) = arena.kind(source) else { return None };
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
    let alike = inner.order.len() == outer.order.len() && outer.order.iter().zip(&inner.order).all(same_key);
    let keeps_rows = arm.filter.is_empty() && joined.iter().all(|source| *arena.kind(source) == Kind::Padded);
    inner.counts(arena).filter(|_| alike && keeps_rows && private && !inner.with_ties)
}

pub static LIMIT_LAST: Rule = Rule {
    about: Named {
        name: "limit-last",
        why: "An outer join that finds at most one partner neither adds nor drops a row, so LIMIT picks the same rows before it or after it.",
    },
    level: Level::Paper,
    rewrite: Rewrite::Arm(limit_last),
};

/// `(r ORDER BY a LIMIT 3) LEFT JOIN s ON s.key = r.b` becomes `r LEFT JOIN s ON s.key = r.b ORDER BY r.a LIMIT 3`.
/// Without the key, the first query may return more than three rows.
fn limit_last(arena: &mut Arena, site: &Site) -> Option<Unf> {
    let (first, joined) = site.spj.sources.split_first().filter(|(_, joined)| !joined.is_empty())?;
    let (limit, input) = limit_at(arena, site, 0)?;
    let looks_up =
        joined.iter().all(|source| *arena.kind(source) == Kind::Padded && arena.is_key(&arena.input(source), []));
    let is_closed = site.spj.filter.is_empty() && site.spj.scalars().all(|x| !arena.uses(x, Uses::PARAMS));
    if !looks_up || !is_closed || !matches!(limit.ties, Ties::Broken { shared: false, .. }) {
        return None;
    }
    let width = site.spj.outputs.len();
    let keys = sort_columns(&limit.order).map(|column| arena.column(first.relation, 0, column));
    let keyed = site.spj.with_outputs(site.spj.outputs.iter().copied().chain(keys).collect());
    let rows = Site { spj: &keyed, ..*site }.distribute(arena, 0, &input);
    let order = limit.order.iter().zip(width..).map(|(&(_, direction), column)| (column, direction)).collect();
    let columns = keyed.outputs.iter().map(|&x| arena.shape(x).clone()).collect();
    let limited = arena.source(Kind::Limit(Limit { order, ..limit }), &[&rows], columns, &[], first.label.clone());
    Some(Spj::scan(arena, limited).select(0..width).into())
}
