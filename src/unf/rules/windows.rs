//! Window functions as correlated sub-queries.

use super::aggregates::as_subquery;
use super::limits::{alike_when_tied, one_of_each, sort_columns, sorts_before};
use super::{Rewrite, Rule, Site};
use crate::plan::{FrameUnit, Value, WindowFunction};
use crate::unf::relation::{Bound, WindowOperation};
use crate::unf::{Arena, Capture, Fold, Kind, Label, Level, Named, Scalar, Shape, Spj, Unf, WindowSpec};

/// The rows of a window's input, seen from one of them.
struct Partition<'a> {
    call: &'a WindowSpec,
    input: &'a Unf,
    /// The current row, as parameters.
    row: Vec<Scalar>,
    args: Vec<Scalar>,
}

impl<'a> Partition<'a> {
    fn new(arena: &mut Arena, call: &'a WindowSpec, input: &'a Unf, row: &[Scalar], params: &[Scalar]) -> Self {
        let mut capture = Capture::after(params);
        Partition { call, input, row: capture.params(arena, row), args: capture.args }
    }

    /// The rows of the partition that pass a test on them and the current row.
    fn rows(&self, arena: &mut Arena, test: &dyn Fn(&mut Arena, &[Scalar], &[Scalar]) -> Scalar) -> Unf {
        arena.restrict(self.input, &mut |arena, other| {
            let mut tests: Vec<Scalar> =
                self.call.partition.iter().map(|&column| arena.same(other[column], self.row[column])).collect();
            tests.push(test(arena, other, &self.row));
            arena.and(tests)
        })
    }

    /// The rows of the partition that sort strictly before the current one, or strictly after it.
    fn beyond(&self, arena: &mut Arena, before: bool) -> Unf {
        self.rows(arena, &|arena, other, row| self.precedes(arena, before, other, row))
    }

    fn precedes(&self, arena: &mut Arena, forward: bool, a: &[Scalar], b: &[Scalar]) -> Scalar {
        let (a, b) = if forward { (a, b) } else { (b, a) };
        sorts_before(arena, &self.call.order, a, b)
    }

    /// The rows of the frame, if it is bounded only by the partition's ends and the current row's peers.
    fn frame(&self, arena: &mut Arena, no_ties: bool) -> Option<Unf> {
        let (unit, start, end) = self.call.frame;
        let by_peers = unit != FrameUnit::Rows || no_ties;
        let is_bounded = |bound: Bound| match bound {
            Bound::Unbounded => Some(false),
            Bound::CurrentRow => by_peers.then_some(true),
            Bound::Preceding(_) | Bound::Following(_) => None,
        };
        let bounded = [(true, is_bounded(start)?), (false, is_bounded(end)?)];
        Some(self.rows(arena, &|arena, other, row| {
            let outside = bounded.map(
                |(before, bounded)| if bounded { self.precedes(arena, before, other, row) } else { Scalar::FALSE },
            );
            let outside = arena.or(outside);
            arena.not(outside)
        }))
    }

    /// A column of the first of `rows`, or of the last. No two of them may tie.
    fn at_end(&self, arena: &mut Arena, rows: &Unf, first: bool, column: usize, shape: &Shape) -> Scalar {
        let params = arena.own_params(&self.args);
        let end = arena.restrict(rows, &mut |arena, candidate| {
            let mut capture = Capture::after(&params);
            let candidate = capture.params(arena, candidate);
            let further = arena.restrict(rows, &mut |arena, other| self.precedes(arena, first, other, &candidate));
            let beaten = arena.exists(&further, &capture.args);
            arena.not(beaten)
        });
        arena.subquery(Fold::Max, &end.select(&[column]), &self.args, shape.or_null())
    }

    /// The call's value in `row`, unless it depends on how ties break or is not modelled.
    fn value(&self, arena: &mut Arena, row: &[Scalar], shape: &Shape) -> Option<Scalar> {
        use WindowFunction::{DenseRank, FirstValue, Lag, LastValue, Lead, NthValue, Rank, RowNumber};
        let no_ties =
            arena.is_key(self.input, self.call.partition.iter().copied().chain(sort_columns(&self.call.order)));
        let (function, args) = match &self.call.operation {
            WindowOperation::Aggregate(call) if call.opaque.is_some() => return None,
            WindowOperation::Aggregate(call) => {
                let frame = self.frame(arena, no_ties)?;
                return Some(as_subquery(arena, call, &frame, &self.args, shape));
            }
            WindowOperation::Other { function, args } => (function, args),
        };
        let is_one = |arena: &Arena| {
            self.input.arms.iter().all(|arm| arena.as_const(arm.outputs[args[1]]) == Some(&Value::Int(1)))
        };
        let earlier = match function {
            Rank => self.beyond(arena, true),
            RowNumber if no_ties => self.beyond(arena, true),
            DenseRank => {
                let keys = self.beyond(arena, true).select(&sort_columns(&self.call.order).collect::<Vec<_>>());
                let (params, columns) = (arena.own_params(&self.args), keys.shapes(arena));
                let distinct = arena.distinct(&keys, &columns, &params, Label::default());
                Spj::scan(arena, distinct).into()
            }
            FirstValue | LastValue | NthValue if no_ties && (*function != NthValue || is_one(arena)) => {
                let frame = self.frame(arena, true)?;
                return Some(self.at_end(arena, &frame, *function != LastValue, args[0], shape));
            }
            Lag | Lead if no_ties && is_one(arena) => {
                let others = self.beyond(arena, *function == Lag);
                let (any, nearest) =
                    (arena.exists(&others, &self.args), self.at_end(arena, &others, *function == Lead, args[0], shape));
                return Some(arena.case(&[any, nearest, row[args[2]]]));
            }
            _ => return None,
        };
        let (count, one) = (arena.count(&earlier, &self.args), arena.int(1));
        Some(arena.add(count, one))
    }
}

pub static UNFOLD_WINDOW: Rule = Rule {
    about: Named {
        name: "unfold-window",
        why: "A window function is a sub-query over the rows of the same partition: a rank counts those that sort earlier, and an aggregate reads the frame.",
    },
    level: Level::Unfolded,
    rewrite: Rewrite::Source(unfold_window),
};

/// `RANK() OVER (ORDER BY a)` becomes `1 + (SELECT COUNT(*) FROM t WHERE a < this row's a)`.
/// ROW_NUMBER and ROWS frames are the same only if no two rows of a partition tie.
fn unfold_window(arena: &mut Arena, site: &Site, index: usize) -> Option<Unf> {
    let relation = arena.relation(site.source(index).relation).clone();
    let Kind::Window { calls, .. } = &relation.kind else { return None };
    let (input, params) = (arena.body(relation.inputs[0]), site.params(arena, index));
    let read = site.spj.columns_read(arena, index);
    let mut rows = site.scan_input(arena, index, &input);
    let row = rows.outputs.clone();
    for (call, column) in calls.iter().zip(row.len()..) {
        let shape = &relation.columns[column];
        rows.outputs.push(match read.contains(&column) {
            true => Partition::new(arena, call, &input, &row, &params).value(arena, &row, shape)?,
            false => arena.null(&shape.ty),
        });
    }
    Some(site.replace(arena, index, &rows.into()))
}

pub static FIRST_OF_PARTITION: Rule = Rule {
    about: Named {
        name: "first-of-partition",
        why: "ROW_NUMBER() = 1 keeps one row of each partition that no other sorts before, and here all such rows look alike.",
    },
    level: Level::Unfolded,
    rewrite: Rewrite::Source(first_of_partition),
};

/// `SELECT g, a … WHERE ROW_NUMBER() OVER (PARTITION BY g ORDER BY a) = 1` becomes the distinct `(g, a)` with no
/// smaller `a` in the same `g`.
/// Reading a third column makes the result depend on how ties break.
fn first_of_partition(arena: &mut Arena, site: &Site, index: usize) -> Option<Unf> {
    let source = site.source(index);
    let relation = arena.relation(source.relation).clone();
    let Kind::Window { calls, .. } = &relation.kind else { return None };
    let [call @ WindowSpec { operation: WindowOperation::Other { function: WindowFunction::RowNumber, .. }, .. }] =
        &calls[..]
    else {
        return None;
    };
    let position = relation.columns.len() - 1;
    let (number, one, two) = (arena.column(source.relation, index, position), arena.int(1), arena.int(2));
    let is_first = [arena.eq(number, one), arena.le(number, one), arena.lt(number, two)];
    if !site.spj.filter.iter().any(|test| is_first.contains(test)) {
        return None;
    }
    let input = arena.input(source);
    let keys: Vec<usize> = call.partition.iter().copied().chain(sort_columns(&call.order)).collect();
    let mut read = site.spj.columns_read(arena, index);
    read.retain(|&column| column != position);
    if !alike_when_tied(arena, &input, &keys, &read) {
        return None;
    }
    let params = site.params(arena, index);
    let firsts = arena.restrict(&input, &mut |arena, row| {
        let partition = Partition::new(arena, call, &input, row, &params);
        let earlier = partition.beyond(arena, true);
        let beaten = arena.exists(&earlier, &partition.args);
        arena.not(beaten)
    });
    let numbered = firsts.map(|arm| arm.with_outputs([&arm.outputs[..], &[one]].concat()));
    read.extend(call.partition.iter().chain([&position]));
    Some(one_of_each(arena, site, index, &numbered, &read))
}
