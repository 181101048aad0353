//! Rows that are picked by their position in a sort, with LIMIT or with ROW_NUMBER.

use super::limits::{determined_by, limit_at};
use super::{Rewrite, Rule, Site};
use crate::plan::{Direction, Type, Value, WindowFunction};
use crate::unf::order::sort_columns;
use crate::unf::{
    Arena, Capture, Goal, Kind, Level, Limit, Named, Node, Op, Rewriter, Scalar, Spj, Ties, Unf, Uses, WindowOperation,
    WindowSpec,
};

/// A source that sorts each partition, and of which an SPJ sees the rows at the positions `first..=last`.
struct Slice {
    partition: Vec<usize>,
    order: Vec<(usize, Direction)>,
    first: i64,
    last: Option<i64>,
    /// The SPJ, which reads no position any more.
    reader: Spj,
}

impl Slice {
    fn of_limit(arena: &Arena, site: &Site, index: usize) -> Option<Slice> {
        let (limit, _) = limit_at(arena, site, index).filter(|(limit, _)| !limit.with_ties)?;
        let (offset, count) = limit.counts(arena).filter(|&counts| counts != (0, None) && counts.1 != Some(0))?;
        let (first, last) = (offset.checked_add(1)?, count.map(|count| offset.saturating_add(count)));
        Some(Slice { partition: Vec::new(), order: limit.order, first, last, reader: site.spj.clone() })
    }

    fn of_row_number(arena: &mut Arena, site: &Site, index: usize) -> Option<Slice> {
        let relation = arena.relation(site.source(index).relation).clone();
        let Kind::Window { calls, .. } = &relation.kind else { return None };
        let [
            WindowSpec {
                operation: WindowOperation::Other { function: WindowFunction::RowNumber, .. },
                partition,
                order,
                ..
            },
        ] = &calls[..]
        else {
            return None;
        };
        let column = relation.columns.len() - 1;
        let number = arena.column(site.source(index).relation, index, column);
        let (mut first, mut last, mut reader) = (1, None, site.spj.clone());
        reader.filter.retain(|&test| {
            let Some((low, high)) = bounds(arena, test, number) else { return true };
            (first, last) = (first.max(low), last.into_iter().chain(high).min());
            false
        });
        if last == Some(first) {
            let known = arena.int(first);
            reader = Rewriter::new(Uses::COLUMNS, &mut |_, x| (x == number).then_some(known)).spj(arena, &reader);
        }
        let narrows = last.map_or(first > 1, |last| first <= last);
        (narrows && !reader.columns_read(arena, index).contains(&column)).then(|| Slice {
            partition: partition.clone(),
            order: order.clone(),
            first,
            last,
            reader,
        })
    }
}

/// The least and the largest value that a comparison with a constant leaves to `number`.
fn bounds(arena: &Arena, test: Scalar, number: Scalar) -> Option<(i64, Option<i64>)> {
    let Node::Call(op @ (Op::Eq | Op::Lt | Op::Le), sides) = arena.node(test) else { return None };
    let own = sides.iter().position(|&side| side == number)?;
    let Value::Int(bound) = *arena.as_const(sides[1 - own])? else { return None };
    let gap = i64::from(*op == Op::Lt);
    Some(match (op, own) {
        (Op::Eq, _) => (bound, Some(bound)),
        (_, 0) => (1, Some(bound.checked_sub(gap)?)),
        _ => (bound.checked_add(gap)?, None),
    })
}

pub static NUMBER_AS_LIMIT: Rule = Rule {
    about: Named {
        name: "number-as-limit",
        why: "Numbering all the rows and keeping a range of the numbers is what LIMIT and OFFSET do.",
    },
    level: Level::Paper,
    rewrite: Rewrite::Source(number_as_limit),
};

/// `WHERE ROW_NUMBER() OVER (ORDER BY a) BETWEEN 3 AND 7` becomes `ORDER BY a LIMIT 5 OFFSET 2`.
/// RANK gives rows that tie the same number, so it may keep more.
fn number_as_limit(arena: &mut Arena, site: &Site, index: usize) -> Option<Unf> {
    let Slice { order, first, last, reader, .. } =
        Slice::of_row_number(arena, site, index).filter(|slice| slice.partition.is_empty())?;
    let (source, none) = (site.source(index), arena.null(&Type::BIGINT));
    let count = last.map_or(none, |last| arena.int(last - first + 1));
    let offset = if first > 1 { arena.int(first - 1) } else { none };
    let limit = Limit { order, count, offset, with_ties: false, ties: arena.kind(source).ties() };
    let mut columns = arena.relation(source.relation).columns.clone();
    columns.pop();
    let limited =
        arena.source(Kind::Limit(limit), &[&arena.input(source)], columns, &source.args, source.label.clone());
    Some(Site { spj: &reader, ..*site }.swap(index, limited))
}

pub static PICK_BY_POSITION: Rule = Rule {
    about: Named {
        name: "pick-by-position",
        why: "Rows that tie look alike here, and they take up the positions just after the rows that sort before them, so counting those tells which are picked.",
    },
    level: Level::Unfolded,
    rewrite: Rewrite::Source(pick_by_position),
};

/// `SELECT a FROM t ORDER BY a LIMIT 1` becomes `SELECT DISTINCT a FROM t WHERE NOT EXISTS (a smaller a)`, and
/// `SELECT g … WHERE ROW_NUMBER() OVER (PARTITION BY g ORDER BY a) = 2` the distinct `g` with two rows or more.
/// `SELECT b FROM t ORDER BY a LIMIT 1` depends on how ties break.
fn pick_by_position(arena: &mut Arena, site: &Site, index: usize) -> Option<Unf> {
    let slice = Slice::of_limit(arena, site, index).or_else(|| Slice::of_row_number(arena, site, index))?;
    if slice.last != Some(slice.first) && site.goal == Goal::Bag {
        return None;
    }
    let (input, params) = (arena.input(site.source(index)), site.params(arena, index));
    let mut read = slice.reader.columns_read(arena, index);
    // Later sort keys only order rows that look alike.
    let keys = |count: usize| slice.partition.iter().copied().chain(sort_columns(&slice.order[..count]));
    let total = arena.kind(site.source(index)).ties() == Ties::None;
    let count = (0..=slice.order.len()).find(|&count| alike_when_tied(arena, &input, keys(count), &read));
    let count = count.or(total.then_some(slice.order.len()))?;
    if total && count == slice.order.len() && slice.last != Some(1) {
        // Without ties, the position itself says more.
        return None;
    }
    let picked = arena.restrict(&input, &mut |arena, row| {
        let mut capture = Capture::after(&params);
        let row = capture.params(arena, row);
        let [before, through] = [true, false].map(|strictly| {
            arena.restrict(&input, &mut |arena, other| {
                let (a, b) = if strictly { (other, &row[..]) } else { (&row[..], other) };
                let precedes = arena.sorts_before(&slice.order[..count], a, b);
                let mut tests = vec![if strictly { precedes } else { arena.not(precedes) }];
                tests.extend(slice.partition.iter().map(|&column| arena.same(other[column], row[column])));
                arena.and(tests)
            })
        });
        let too_late = slice.last.map_or(Scalar::FALSE, |last| arena.at_least(last, &before, &capture.args));
        let reached = if slice.first > 1 { arena.at_least(slice.first, &through, &capture.args) } else { Scalar::TRUE };
        let in_time = arena.not(too_late);
        arena.and([in_time, reached])
    });
    read.extend(slice.partition.iter().filter(|column| !read.contains(column)).collect::<Vec<_>>());
    Some(one_of_each(arena, &Site { spj: &slice.reader, ..*site }, index, &picked, &read))
}

/// Whether rows that agree on the columns `keys` agree on the columns `read`.
pub(super) fn alike_when_tied(arena: &Arena, input: &Unf, keys: impl Iterator<Item = usize>, read: &[usize]) -> bool {
    match input.only_arm() {
        Some(arm) => determined_by(arena, arm, keys, read),
        None => {
            let keys: Vec<usize> = keys.collect();
            let is_key = |column: &usize| {
                keys.iter().any(|&key| input.arms.iter().all(|arm| arm.outputs[key] == arm.outputs[*column]))
            };
            !arena.reads_forms && read.iter().all(is_key)
        }
    }
}

/// The SPJ with the distinct `rows` in place of a source, of which it reads the columns `read`.
fn one_of_each(arena: &mut Arena, site: &Site, index: usize, rows: &Unf, read: &[usize]) -> Unf {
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
    if !(limit.with_ties && offset == 0 || limit.ties == Ties::None) {
        return None;
    }
    let params = site.params(arena, index);
    let rows = arena.restrict(&input, &mut |arena, row| {
        let (position, first) = (arena.rank(&input, &limit.order, row, &params), arena.int(offset));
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
