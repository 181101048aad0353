//! Expressions: sub-queries, three-valued logic, and the calls that may see a NULL.

use super::cell::{Cell, sorted_list};
use super::machine::{Machine, Run, Scope};
use crate::eval;
use crate::plan::{Comparison, Expr, ExprKind, Function, Type, Value};
use crate::solver::Term;

impl Machine<'_> {
    pub fn eval(&mut self, expr: &Expr, scope: &Scope) -> Run<Cell> {
        match &expr.kind {
            ExprKind::Column { depth, index } => Ok(self.known(scope.get(*depth, *index).cloned(), scope)),
            ExprKind::Parameter(name) => Ok(self.known(self.parameters.get(name).cloned(), scope)),
            ExprKind::Literal(value) => Ok(value.clone().into()),
            ExprKind::Call(function, args) => self.call(function, args, &expr.ty, scope),
            ExprKind::Exists(plan) => {
                let present: Vec<_> = self.run(plan, scope)?.iter().map(|row| row.present).collect();
                Ok(Cell::three_valued(Term::FALSE, self.terms.or(&present)))
            }
            ExprKind::Scalar(plan) => {
                let rows = self.run(plan, scope)?;
                self.single(rows.iter().map(|row| (row.present, &row.cells[0])), scope)
            }
            ExprKind::Any { rows, test } => {
                let mut results = Vec::new();
                for row in self.run(rows, scope)?.iter() {
                    let inner = scope.with(&mut self.terms, row);
                    let result = self.eval(test, &inner)?;
                    results.push(self.choose(row.present, &result, &Value::Bool(false).into())?);
                }
                Ok(self.any(&results))
            }
        }
    }

    pub fn eval_all<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>, scope: &Scope) -> Run<Vec<Cell>> {
        exprs.into_iter().map(|expr| self.eval(expr, scope)).collect()
    }

    /// Whether the predicate is true. An absent one is.
    pub fn holds(&mut self, predicate: Option<&Expr>, scope: &Scope) -> Run<Term> {
        predicate.map_or(Ok(Term::TRUE), |predicate| Ok(self.eval(predicate, scope)?.is_true()))
    }

    /// Where there is no cell, the search keeps to databases on which it is not needed.
    pub fn known(&mut self, cell: Option<Cell>, scope: &Scope) -> Cell {
        cell.unwrap_or_else(|| {
            self.leave_out(&[scope.live]);
            Value::Null.into()
        })
    }

    /// The cell whose condition holds, or NULL. Two are an error.
    pub fn single<'c>(&mut self, cells: impl Iterator<Item = (Term, &'c Cell)>, scope: &Scope) -> Run<Cell> {
        let (mut result, mut seen) = (Cell::from(Value::Null), Term::FALSE);
        for (condition, cell) in cells {
            self.raise(scope, &[seen, condition]);
            seen = self.terms.or(&[seen, condition]);
            result = self.choose(condition, cell, &result)?;
        }
        Ok(result)
    }

    /// The least or the greatest of the cells that are not NULL.
    pub fn extreme(&mut self, cells: &[Cell], greatest: bool) -> Run<Cell> {
        cells.iter().try_fold(Value::Null.into(), |best: Cell, cell| {
            let beats = if greatest { self.less(&best, cell)? } else { self.less(cell, &best)? };
            let better = self.terms.or(&[best.null, beats]);
            let wins = self.terms.and(&[cell.null.negated(), better]);
            let mut result = self.choose(wins, cell, &best)?;
            result.null = self.terms.and(&[cell.null, best.null]);
            Ok(result)
        })
    }

    fn call(&mut self, function: &Function, args: &[Expr], ty: &Type, scope: &Scope) -> Run<Cell> {
        self.pay(1)?;
        if matches!(function, Function::Case | Function::Coalesce) {
            return self.first_of(function, args, scope);
        }
        let cells = self.eval_all(args, scope)?;
        let types = || args.iter().map(|arg| arg.ty.clone()).collect::<Vec<_>>();
        let constants: Option<Vec<Value>> = cells.iter().map(|cell| cell.as_constant().cloned()).collect();
        if let Some(Ok(value)) = constants.map(|values| eval::apply(function, &values, &types(), ty)) {
            return Ok(value.into());
        }
        Ok(match (function, &cells[..]) {
            (Function::Or, _) => self.any(&cells),
            (Function::And, _) => {
                let falsities: Vec<_> = cells.iter().map(|cell| cell.is_false(&mut self.terms)).collect();
                let is_true = self.terms.and(&cells.iter().map(Cell::is_true).collect::<Vec<_>>());
                let is_false = self.terms.or(&falsities);
                Cell::three_valued(self.terms.or(&[is_true, is_false]).negated(), is_true)
            }
            (Function::Not, [a]) => Cell::three_valued(a.null, a.is_false(&mut self.terms)),
            (Function::IsNull, [a]) => Cell::three_valued(Term::FALSE, a.null),
            (Function::IsTrue, [a]) => Cell::three_valued(Term::FALSE, a.is_true()),
            (Function::NotDistinct, [_, _]) => Cell::three_valued(Term::FALSE, self.same(&cells[..1], &cells[1..])?),
            (Function::Compare(comparison), [a, b]) => self.compare(*comparison, a, b)?,
            (Function::Greatest | Function::Least, _) => self.extreme(&cells, *function == Function::Greatest)?,
            (Function::Now | Function::Volatile(_) | Function::Unknown(_), _) => self.known(None, scope),
            _ => self.strict_call(function, &cells, &types(), ty, scope)?,
        })
    }

    fn any(&mut self, cells: &[Cell]) -> Cell {
        let is_true = self.terms.or(&cells.iter().map(Cell::is_true).collect::<Vec<_>>());
        let some_null = self.terms.or(&cells.iter().map(|cell| cell.null).collect::<Vec<_>>());
        Cell::three_valued(self.terms.and(&[some_null, is_true.negated()]), is_true)
    }

    fn compare(&mut self, comparison: Comparison, a: &Cell, b: &Cell) -> Run<Cell> {
        let truth = match comparison {
            Comparison::Eq => self.equal(a, b)?,
            Comparison::Ne => self.equal(a, b)?.negated(),
            Comparison::Lt => self.less(a, b)?,
            Comparison::Ge => self.less(a, b)?.negated(),
            Comparison::Gt => self.less(b, a)?,
            Comparison::Le => self.less(b, a)?.negated(),
        };
        let null = self.terms.or(&[a.null, b.null]);
        Ok(Cell::truth(&mut self.terms, null, truth))
    }

    /// CASE and COALESCE, in which an argument is evaluated only where those before it have not decided.
    fn first_of(&mut self, function: &Function, args: &[Expr], scope: &Scope) -> Run<Cell> {
        let (mut arms, mut rest) = (Vec::new(), *scope);
        for arm in args.chunks(if *function == Function::Case { 2 } else { 1 }) {
            let first = self.eval(&arm[0], &rest)?;
            let (taken, result) = match arm {
                [_, result] => {
                    let inner = rest.when(&mut self.terms, first.is_true());
                    (first.is_true(), self.eval(result, &inner)?)
                }
                _ => (first.null.negated(), first),
            };
            rest = rest.when(&mut self.terms, taken.negated());
            arms.push((taken, result));
        }
        // One list for all the constant results, or each arm would have to renumber those after it.
        let constants = arms.iter().filter_map(|(_, result)| result.as_constant());
        let list = sorted_list(constants.filter(|value| matches!(value, Value::Text(_))).cloned().collect());
        let mut arms = arms.into_iter().rev().map(|(taken, result)| (taken, result.on_list(&list)));
        let last = arms.next().map_or(Value::Null.into(), |(_, last)| last);
        arms.try_fold(last, |otherwise, (taken, result)| self.choose(taken, &result, &otherwise))
    }
}
