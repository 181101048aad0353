//! Window functions as correlated sub-queries.

use super::aggregates::as_subquery;
use super::positions::alike_when_tied;
use super::{Rewrite, Rule, Site};
use crate::plan::{FrameUnit, Type, Value, WindowFunction};
use crate::unf::order::sort_columns;
use crate::unf::relation::{Bound, WindowOperation};
use crate::unf::{Arena, Capture, Fold, Kind, Label, Level, Named, Scalar, Shape, Source, Spj, Ties, Unf, WindowSpec};

/// The largest offset, in rows, that is modelled.
const MAX_OFFSET: i64 = 1 << 32;

/// One end of a frame.
enum Edge {
    None,
    /// The rows that tie with this one.
    Peers(Vec<Scalar>),
    /// So many rows outward from the current one.
    Steps(i64),
}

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
    fn rows(&self, arena: &mut Arena, test: &impl Fn(&mut Arena, &[Scalar], &[Scalar]) -> Scalar) -> Unf {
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
        arena.sorts_before(&self.call.order, a, b)
    }

    /// Whether `other` is `steps` rows or more before the current row, or after it. No two rows may tie.
    fn is_away(&self, arena: &mut Arena, before: bool, other: &[Scalar], steps: i64) -> Scalar {
        if steps <= 0 {
            let opposite = self.is_away(arena, !before, other, 1 - steps);
            return arena.not(opposite);
        }
        let mut capture = Capture::after(&arena.own_params(&self.args));
        let far = capture.params(arena, other);
        let between = self.rows(arena, &|arena, third, row| {
            let sides = [self.precedes(arena, before, &far, third), self.precedes(arena, before, third, row)];
            arena.and(sides)
        });
        let both = [self.precedes(arena, before, other, &self.row), arena.at_least(steps - 1, &between, &capture.args)];
        arena.and(both)
    }

    /// Where the frame starts, or ends, if that is modelled.
    fn edge(&self, arena: &mut Arena, start: bool, no_ties: bool) -> Option<Edge> {
        let (unit, bound) = (self.call.frame.0, if start { self.call.frame.1 } else { self.call.frame.2 });
        let (offset, earlier) = match bound {
            Bound::Unbounded => return Some(Edge::None),
            Bound::CurrentRow => return (unit != FrameUnit::Rows || no_ties).then(|| Edge::Peers(self.row.clone())),
            Bound::Preceding(offset) => (offset, true),
            Bound::Following(offset) => (offset, false),
        };
        match (unit, arena.as_const(offset)?, &self.call.order[..]) {
            (FrameUnit::Rows, &Value::Int(rows @ 0..=MAX_OFFSET), _) if no_ties => {
                Some(Edge::Steps(if earlier == start { rows } else { -rows }))
            }
            (FrameUnit::Range, value, &[(column, direction)]) => {
                let mut row = self.row.clone();
                let mut distance = match (arena.ty(row[column]), value) {
                    (Type::Numeric(_), Value::Int(_) | Value::Numeric(_)) => offset,
                    (Type::Date, Value::Interval(span)) if span.months == 0 && span.micros == 0 => {
                        arena.int(span.days.into())
                    }
                    _ => return None,
                };
                if earlier != direction.descending {
                    distance = arena.negate(distance);
                }
                row[column] = arena.add(row[column], distance);
                Some(Edge::Peers(row))
            }
            _ => None,
        }
    }

    /// The rows of the frame, if its ends are modelled.
    fn frame(&self, arena: &mut Arena, no_ties: bool) -> Option<Unf> {
        let edges = [(true, self.edge(arena, true, no_ties)?), (false, self.edge(arena, false, no_ties)?)];
        Some(self.rows(arena, &|arena, other, _| {
            let outside = edges.each_ref().map(|(start, edge)| match edge {
                Edge::None => Scalar::FALSE,
                Edge::Peers(row) => self.precedes(arena, *start, other, row),
                Edge::Steps(steps) => self.is_away(arena, *start, other, steps + 1),
            });
            let outside = arena.or(outside);
            arena.not(outside)
        }))
    }

    /// A column of the first of `rows`, or of the last. Those that tie must agree on it.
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
    fn value(&self, arena: &mut Arena, row: &[Scalar], shape: &Shape, ties: Ties) -> Option<Scalar> {
        use WindowFunction::{DenseRank, FirstValue, Lag, LastValue, Lead, NthValue, Rank, RowNumber};
        // A window that breaks no ties has none in any call that could tell.
        let no_ties = ties == Ties::None || arena.is_key(self.input, self.call.keys());
        let (function, args) = match &self.call.operation {
            WindowOperation::Aggregate(call) if call.opaque.is_some() => return None,
            WindowOperation::Aggregate(call) => {
                let frame = self.frame(arena, no_ties)?;
                return Some(as_subquery(arena, call, &frame, &self.args, shape));
            }
            WindowOperation::Other { function, args } => (function, args),
        };
        let steps = self.input.arms.first().and_then(|first| {
            let offset = first.outputs[*args.get(1)?];
            let Value::Int(steps @ 1..=MAX_OFFSET) = *arena.as_const(offset)? else { return None };
            self.input.arms.iter().all(|arm| arm.outputs[args[1]] == offset).then_some(steps)
        });
        let earlier = match function {
            Rank => self.beyond(arena, true),
            RowNumber if no_ties => self.beyond(arena, true),
            DenseRank => {
                let keys = self.beyond(arena, true).select(&sort_columns(&self.call.order).collect::<Vec<_>>());
                let (params, columns) = (arena.own_params(&self.args), keys.shapes(arena));
                let distinct = arena.distinct(&keys, &columns, &params, Label::default());
                Spj::scan(arena, distinct).into()
            }
            FirstValue | LastValue | NthValue if *function != NthValue || steps == Some(1) => {
                if !no_ties && !alike_when_tied(arena, self.input, self.call.keys(), &args[..1]) {
                    return None;
                }
                let (first, (_, start, end)) = (*function != LastValue, self.call.frame);
                let (near, far) = if first { (start, end) } else { (end, start) };
                let rows = match (near, far) {
                    (Bound::Unbounded, Bound::Unbounded | Bound::CurrentRow) => {
                        self.rows(arena, &|_, _, _| Scalar::TRUE)
                    }
                    _ => self.frame(arena, no_ties)?,
                };
                return Some(self.at_end(arena, &rows, first, args[0], shape));
            }
            Lag | Lead if no_ties => {
                let steps = steps?;
                let others = self.rows(arena, &|arena, other, _| self.is_away(arena, *function == Lag, other, steps));
                let nearest = self.at_end(arena, &others, *function == Lead, args[0], shape);
                if arena.is_null_const(row[args[2]]) {
                    return Some(nearest);
                }
                let any = arena.exists(&others, &self.args);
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
    let Kind::Window { calls, ties } = &relation.kind else { return None };
    let (input, params) = (arena.body(relation.inputs[0]), site.params(arena, index));
    let read = site.spj.columns_read(arena, index);
    let width = relation.columns.len() - calls.len();
    let values = |arena: &mut Arena, row: &[Scalar]| -> Vec<Option<Scalar>> {
        let value = |(call, column): (&WindowSpec, usize)| match read.contains(&column) {
            true => {
                Partition::new(arena, call, &input, row, &params).value(arena, row, &relation.columns[column], *ties)
            }
            false => Some(arena.null(&relation.columns[column].ty)),
        };
        calls.iter().zip(width..).map(value).collect()
    };
    let mut rows = site.scan_input(arena, index, &input);
    let unfolded = values(arena, &rows.outputs);
    if unfolded.iter().all(Option::is_some) {
        rows.outputs.extend(unfolded.into_iter().flatten());
    } else if unfolded.iter().zip(width..).any(|(value, column)| value.is_some() && read.contains(&column)) {
        // The window stays for the calls that depend on how ties break.
        rows = Spj::scan(arena, Source { args: params.clone(), ..site.source(index).clone() });
        let unfolded = values(arena, &rows.outputs[..width]);
        rows.outputs[width..].iter_mut().zip(unfolded).for_each(|(kept, value)| *kept = value.unwrap_or(*kept));
    } else {
        return None;
    }
    Some(site.replace(arena, index, &rows.into()))
}
