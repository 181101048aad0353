//! Window functions. Where the order among peers shows in the result, it is a tie.

use std::ops::Range;

use super::aggregate::depends_on_order;
use super::function::call;
use super::machine::{Machine, Scope};
use super::ties::compare_in;
use super::{Eval, Stop, UNMODELLED, cast};
use crate::plan::{FrameBound, FrameUnit, Function, Plan, Row, Type, Value, WindowCall, WindowFunction};

/// One partition, in order.
struct Partition {
    /// The call's arguments on each row that its filter keeps.
    args: Vec<Option<Row>>,
    /// The first sort key of each row, where a RANGE frame has an offset.
    keys: Row,
    /// The rows of each group of peers.
    peers: Vec<Range<usize>>,
}

/// A row's position, and that of its group of peers.
#[derive(Clone, Copy)]
struct Cursor {
    row: usize,
    group: usize,
}

impl Machine<'_> {
    pub fn window(&mut self, input: &Plan, calls: &[WindowCall], scope: &Scope) -> Eval<Vec<Row>> {
        let mut rows = self.run(input, scope)?.to_vec();
        self.spend_on_rows(rows.len(), input.columns.len())?;
        for call in calls {
            let keys =
                rows.iter().map(|row| self.eval_all(&call.partition, &scope.with(row))).collect::<Eval<Vec<_>>>()?;
            for members in self.groups(&keys)? {
                self.note_group(&call.ty, 0, members.len());
                let (order, partition) = self.arrange(call, &members, &rows, scope)?;
                self.note_count(&call.ty, 6, members.len() - partition.peers.len());
                for (position, value) in order.into_iter().zip(self.window_values(call, &partition, scope)?) {
                    rows[position].push(value);
                }
            }
        }
        Ok(rows)
    }

    /// Sorts a partition, and returns the positions of its rows too.
    fn arrange(
        &mut self,
        call: &WindowCall,
        members: &[usize],
        rows: &[Row],
        scope: &Scope,
    ) -> Eval<(Vec<usize>, Partition)> {
        let members_rows: Vec<&Row> = members.iter().map(|position| &rows[*position]).collect();
        let arguments = |row: &&Row| self.arguments(&call.args, call.filter.as_ref(), &scope.with(row));
        let args = members_rows.iter().map(arguments).collect::<Eval<Vec<_>>>()?;
        let by_rows =
            |bound: &FrameBound| call.frame.unit == FrameUnit::Rows && !matches!(bound, FrameBound::Unbounded);
        let order_shows = match &call.function {
            WindowFunction::Rank
            | WindowFunction::DenseRank
            | WindowFunction::PercentRank
            | WindowFunction::CumeDist => false,
            WindowFunction::Aggregate(function) => {
                by_rows(&call.frame.start)
                    || by_rows(&call.frame.end)
                    || depends_on_order(function, args.iter().flatten())
            }
            _ => true,
        };
        let (mut order, mut peers) = (Vec::new(), Vec::new());
        for run in self.sort(&members_rows, &call.order, scope)? {
            let start = order.len();
            order.extend(run.iter().map(|member| members[*member]));
            if order_shows {
                self.spend(run.len() * 4)?;
                self.ties.shuffle(&mut order[start..], rows);
            }
            peers.push(start..order.len());
        }
        let args =
            order.iter().map(|position| args[members.partition_point(|member| member < position)].clone()).collect();
        let keys = match (call.frame.unit, call.order.first()) {
            (FrameUnit::Range, Some(key)) => {
                order.iter().map(|position| self.eval(&key.expr, &scope.with(&rows[*position]))).collect::<Eval<_>>()?
            }
            _ => Vec::new(),
        };
        Ok((order, Partition { args, keys, peers }))
    }

    fn window_values(&mut self, call: &WindowCall, partition: &Partition, scope: &Scope) -> Eval<Vec<Value>> {
        let size = partition.args.len();
        let arg = |row: usize, index: usize| partition.args[row].as_ref().map_or(&Value::Null, |args| &args[index]);
        let mut values: Vec<Value> = Vec::new();
        let mut last_frame = None;
        for (group, peers) in partition.peers.iter().enumerate() {
            for row in peers.clone() {
                let start = self.bound(call, partition, Cursor { row, group }, false, scope)?;
                let frame = start..self.bound(call, partition, Cursor { row, group }, true, scope)?.max(start);
                let value_at =
                    |position: Option<usize>| position.map_or(Value::Null, |position| arg(position, 0).clone());
                let value = match &call.function {
                    WindowFunction::RowNumber => Value::Int(row as i64 + 1),
                    WindowFunction::Rank => Value::Int(peers.start as i64 + 1),
                    WindowFunction::DenseRank => Value::Int(group as i64 + 1),
                    WindowFunction::PercentRank => Value::Float(peers.start as f64 / (size - 1).max(1) as f64),
                    WindowFunction::CumeDist => Value::Float(peers.end as f64 / size as f64),
                    WindowFunction::Ntile if arg(row, 0) != arg(0, 0) => return Err(UNMODELLED),
                    WindowFunction::Ntile => positive(arg(0, 0))?.map_or(Value::Null, |tiles| tile(row, size, tiles)),
                    WindowFunction::Lag | WindowFunction::Lead => match arg(row, 1) {
                        Value::Int(offset) => {
                            let offset = if call.function == WindowFunction::Lag { -offset } else { *offset };
                            let target = usize::try_from(row as i64 + offset).ok().filter(|target| *target < size);
                            target.map_or(arg(row, 2), |target| arg(target, 0)).clone()
                        }
                        _ => Value::Null,
                    },
                    WindowFunction::FirstValue => value_at(frame.clone().next()),
                    WindowFunction::LastValue => value_at(frame.clone().next_back()),
                    WindowFunction::NthValue => value_at(positive(arg(row, 1))?.and_then(|n| frame.clone().nth(n - 1))),
                    WindowFunction::Aggregate(_) if last_frame.as_ref() == Some(&frame) => values[row - 1].clone(),
                    WindowFunction::Aggregate(function) => self.fold(
                        function,
                        &partition.args[frame.clone()].iter().flatten().collect::<Vec<_>>(),
                        &call.ty,
                    )?,
                };
                values.push(value);
                last_frame = Some(frame);
            }
        }
        Ok(values)
    }

    /// The frame's first row, or with `end` the one after its last.
    fn bound(&mut self, call: &WindowCall, partition: &Partition, at: Cursor, end: bool, scope: &Scope) -> Eval<usize> {
        let size = partition.args.len();
        let edge = |group: &Range<usize>| if end { group.end } else { group.start };
        let (offset, preceding) = match if end { &call.frame.end } else { &call.frame.start } {
            FrameBound::Unbounded => return Ok(edge(&(0..size))),
            FrameBound::CurrentRow if call.frame.unit == FrameUnit::Rows => return Ok(edge(&(at.row..at.row + 1))),
            FrameBound::CurrentRow => return Ok(edge(&partition.peers[at.group])),
            FrameBound::Preceding(offset) => (self.eval(offset, &scope.with(&[]))?, true),
            FrameBound::Following(offset) => (self.eval(offset, &scope.with(&[]))?, false),
        };
        let zero = if let Value::Interval(_) = offset { Value::Interval(Default::default()) } else { Value::Int(0) };
        if offset.is_null() || offset.compare(&zero).is_lt() {
            return Err(Stop::Error("a frame offset must not be null or negative"));
        }
        let step = |from: usize, n: i64| if preceding { from as i64 - n } else { (from as i64).saturating_add(n) };
        match (call.frame.unit, &offset) {
            (FrameUnit::Rows, Value::Int(n)) => Ok(step(at.row + usize::from(end), *n).clamp(0, size as i64) as usize),
            (FrameUnit::Groups, Value::Int(n)) => Ok(match step(at.group, *n) {
                ..0 => 0,
                group => usize::try_from(group).ok().and_then(|group| partition.peers.get(group)).map_or(size, edge),
            }),
            (FrameUnit::Range, _) => {
                let key = call.order.first().ok_or(UNMODELLED)?;
                let ty = match &key.expr.ty {
                    Type::Int(_) => Type::BIGINT,
                    Type::Float(_) => Type::DOUBLE,
                    Type::Numeric(_) => Type::NUMERIC,
                    Type::Date => Type::Timestamp { zoned: false },
                    Type::Time => Type::Interval,
                    other => other.clone(),
                };
                let keys = partition.keys.iter().map(|value| cast(value, &key.expr.ty, &ty)).collect::<Eval<Row>>()?;
                self.spend(keys.len())?;
                let operator = if preceding == key.direction.descending { Function::Add } else { Function::Subtract };
                let limit = self::call(&operator, &[keys[at.row].clone(), offset], &ty, &ty)?;
                Ok(keys.partition_point(|value| {
                    let ordering = compare_in(key.direction, value, &limit);
                    ordering.is_lt() || (end && ordering.is_eq())
                }))
            }
            (FrameUnit::Rows | FrameUnit::Groups, _) => Err(UNMODELLED),
        }
    }
}

fn positive(count: &Value) -> Eval<Option<usize>> {
    match count {
        Value::Int(n @ 1..) => Ok(Some(usize::try_from(*n).unwrap_or(usize::MAX))),
        Value::Null => Ok(None),
        _ => Err(Stop::Error("the argument of ntile or nth_value must be greater than zero")),
    }
}

/// The first tiles take one row more than the others.
fn tile(row: usize, size: usize, tiles: usize) -> Value {
    let (small, large_tiles) = (size / tiles, size % tiles);
    let in_large = large_tiles * (small + 1);
    Value::Int(1 + if row < in_large { row / (small + 1) } else { large_tiles + (row - in_large) / small } as i64)
}
