//! Moves a SELECT's expressions from the rows of FROM to the rows of its groups.
//!
//! Those expressions are first bound over the rows of FROM, with a [`Slot`] for each aggregate or window call. Only
//! when all are known does each part become a column of the `Aggregate` or `Window` below the projection.

use super::Binder;
use super::expr::predicate;
use super::group::{Grouping, Sets};
use super::literal::integer;
use super::rebase::{deepen, free_columns};
use super::scope::Frame;
use crate::plan::{
    AggregateCall, AggregateFunction, Column, Comparison, Expr, ExprKind, Function, Op, Plan, Span, Type,
};
use crate::sql::failure::{Failure, Result};
use std::sync::Arc;

/// What the index of a column stands for while its SELECT is being bound.
#[derive(Clone, Copy)]
pub(super) enum Slot {
    Input(usize),
    Aggregate(usize),
    Window(usize),
    Grouping(usize),
    /// The position of the grouping set.
    Set,
}

/// Above any true index, since the limit on expansion is lower.
const SLOTS: usize = 1 << 24;

impl Slot {
    pub fn at(index: usize) -> Slot {
        let kinds = [Slot::Input, Slot::Aggregate, Slot::Window, Slot::Grouping];
        kinds.get(index / SLOTS).map_or(Slot::Set, |kind| kind(index % SLOTS))
    }

    pub fn column(self, ty: Type) -> Expr {
        let index = match self {
            Slot::Input(index) => index,
            Slot::Aggregate(call) => SLOTS + call,
            Slot::Window(call) => 2 * SLOTS + call,
            Slot::Grouping(call) => 3 * SLOTS + call,
            Slot::Set => 4 * SLOTS,
        };
        Expr::column(index, ty)
    }
}

/// Calls `visit` on each column of the expression's own row, with its slot and the rows pushed above it.
pub(super) fn own_slots(expr: &mut Expr, level: usize, visit: &mut dyn FnMut(&mut Expr, Slot, usize)) {
    free_columns(expr, level, &mut |column, level| match column.kind {
        ExprKind::Column { depth, index } if depth == level => visit(column, Slot::at(index), level),
        _ => {}
    });
}

impl Binder<'_> {
    /// Builds the `Aggregate`, and makes `exprs` read its rows.
    pub fn group(
        &mut self,
        input: Arc<Plan>,
        grouping: Grouping,
        frame: &mut Frame,
        exprs: Vec<&mut Expr>,
        place: Span,
    ) -> Result<Arc<Plan>> {
        let Grouping { keys, sets } = grouping;
        let mut regroup = Regroup::new(self, &input, &keys, &sets, frame)?;
        for expr in exprs {
            regroup.expr(expr, 0);
        }
        let Regroup { calls, ungrouped, work, .. } = regroup;
        self.charge(work, place)?;
        if let Some(index) = ungrouped {
            let name =
                frame.scope.columns().find(|(_, own)| *own == index).map(|(field, _)| frame.scope.qualified(field));
            let mention = frame.mentions.iter().find(|(own, _)| *own == index).map_or(place, |(_, mention)| *mention);
            let message =
                format!("the column `{}` must be in GROUP BY or inside an aggregate", name.unwrap_or_default());
            return Err(Failure::invalid(mention, message));
        }
        let name = |key: &Expr| match key.kind {
            ExprKind::Column { depth: 0, index } => input.columns[index].name.clone(),
            _ => "key".into(),
        };
        let mut columns: Vec<Column> = keys.iter().map(|key| Column { name: name(key), ty: key.ty.clone() }).collect();
        columns.extend(calls.iter().map(|call| match (&call.function, &call.args[..]) {
            (AggregateFunction::Determined, [column]) => Column { name: name(column), ty: call.ty.clone() },
            (function, _) => Column { name: function.name().into(), ty: call.ty.clone() },
        }));
        let sets = (sets.len() > 1).then_some(sets);
        columns.extend(sets.is_some().then(|| Column { name: "grouping set".into(), ty: Type::INT }));
        self.plan(Op::Aggregate { input, keys, sets, calls }, columns, place)
    }
}

struct Regroup<'a> {
    keys: &'a [Expr],
    /// The positions of the keys that are neither columns nor constants.
    computed: Vec<usize>,
    /// For each column of FROM, its position in a group's row, once it has one.
    positions: Vec<Option<usize>>,
    /// For each column of FROM, whether a grouped primary key determines it.
    determined: Vec<bool>,
    calls: Vec<AggregateCall>,
    groupings: Vec<Expr>,
    ungrouped: Option<usize>,
    work: usize,
}

impl<'a> Regroup<'a> {
    fn new(binder: &Binder, input: &Plan, keys: &'a [Expr], sets: &Sets, frame: &mut Frame) -> Result<Regroup<'a>> {
        let (mut positions, mut computed) = (vec![None; input.columns.len()], Vec::new());
        for (position, key) in keys.iter().enumerate() {
            match key.kind {
                ExprKind::Column { depth: 0, index } => positions[index] = Some(position),
                ExprKind::Literal(_) if sets.iter().all(|set| set.contains(&position)) => {}
                // Which of the equal constants in the query turn NULL depends on PostgreSQL's version.
                ExprKind::Literal(_) => {
                    return Err(Failure::unsupported(Span::default(), "a constant that a grouping set leaves out"));
                }
                _ => computed.push(position),
            }
        }
        let mut determined = vec![false; input.columns.len()];
        for relation in &frame.scope.relations {
            let (Some(table), Some(first)) = (relation.table, frame.scope.fields.get(relation.fields.start)) else {
                continue;
            };
            let ExprKind::Column { index: start, .. } = first.expr.kind else { continue };
            let always_grouped =
                |column: &usize| positions[start + column].is_some_and(|key| sets.iter().all(|set| set.contains(&key)));
            if binder.schema.catalog[table].keys.iter().any(|key| key.primary && key.columns.iter().all(always_grouped))
            {
                determined[start..start + relation.fields.len()].fill(true);
            }
        }
        let groupings = frame
            .groupings
            .iter()
            .map(|(args, place)| grouping_value(args, keys, sets, *place))
            .collect::<Result<_>>()?;
        let calls = std::mem::take(&mut frame.aggregates);
        Ok(Regroup { keys, computed, positions, determined, calls, groupings, ungrouped: None, work: 0 })
    }

    /// Replaces the largest parts that are keys. Inside a sub-query PostgreSQL matches plain columns only.
    fn expr(&mut self, expr: &mut Expr, level: usize) {
        self.work += self.computed.len() / 8;
        let is_key = |position: &&usize| {
            let key = &self.keys[**position];
            if level == 0 {
                return key == expr;
            }
            let mut key = key.clone();
            deepen(&mut key, level);
            key == *expr
        };
        if let Some(position) = self.computed.iter().find(is_key) {
            expr.kind = ExprKind::Column { depth: level, index: *position };
            return;
        }
        match &mut expr.kind {
            ExprKind::Call(_, args) => args.iter_mut().for_each(|arg| self.expr(arg, level)),
            ExprKind::Any { rows, test } => {
                let mut holder = Expr { kind: ExprKind::Exists(rows.clone()), ty: Type::Bool };
                self.expr_of_columns(&mut holder, level);
                if let ExprKind::Exists(regrouped) = holder.kind {
                    *rows = regrouped;
                }
                self.expr(test, level + 1);
            }
            _ => self.expr_of_columns(expr, level),
        }
    }

    fn expr_of_columns(&mut self, expr: &mut Expr, level: usize) {
        own_slots(expr, level, &mut |column, slot, level| {
            let index = match slot {
                Slot::Input(index) => self.position(index, &column.ty),
                Slot::Aggregate(call) => self.keys.len() + call,
                Slot::Grouping(call) => {
                    *column = self.groupings[call].clone();
                    self.work += column.extent().size as usize;
                    return deepen(column, level);
                }
                Slot::Window(_) | Slot::Set => return,
            };
            column.kind = ExprKind::Column { depth: level, index };
        });
    }

    fn position(&mut self, index: usize, ty: &Type) -> usize {
        *self.positions[index].get_or_insert_with(|| {
            if !self.determined[index] {
                self.ungrouped.get_or_insert(index);
            }
            let (function, args) = (AggregateFunction::Determined, vec![Expr::column(index, ty.clone())]);
            self.calls.push(AggregateCall {
                function,
                args,
                distinct: false,
                filter: None,
                order: Vec::new(),
                ty: ty.clone(),
            });
            self.keys.len() + self.calls.len() - 1
        })
    }
}

/// GROUPING(…) as a CASE on the set: a bit for each argument, which is 1 where the set leaves it out.
fn grouping_value(args: &[Expr], keys: &[Expr], sets: &Sets, place: Span) -> Result<Expr> {
    let positions: Option<Vec<usize>> = args.iter().map(|arg| keys.iter().position(|key| key == arg)).collect();
    let positions =
        positions.ok_or_else(|| Failure::invalid(place, "each argument of GROUPING must be in GROUP BY"))?;
    let mask =
        |set: &Vec<usize>| integer(positions.iter().fold(0, |mask, key| 2 * mask + i64::from(!set.contains(key))));
    let mut branches = Vec::new();
    for (number, set) in (0..).zip(sets) {
        branches.extend([
            predicate(Function::Compare(Comparison::Eq), vec![Slot::Set.column(Type::INT), integer(number)]),
            mask(set),
        ]);
    }
    // The last set needs no test.
    branches.swap_remove(branches.len() - 2);
    Ok(if sets.len() == 1 { branches.swap_remove(0) } else { Expr::call(Function::Case, branches, Type::INT) })
}
