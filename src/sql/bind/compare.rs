//! Comparisons of values and of rows.

use sqlparser::ast::{BinaryOperator, Expr as Ast};

use super::call::row_arguments;
use super::coerce::{Term, joined_span, mismatch, operator_type, plain};
use super::expr::{connect, negated_if, predicate, unnested};
use super::literal::boolean;
use super::{Binder, refuse};
use crate::plan::{Comparison, Expr, ExprKind, Function, Span, Type, Value};
use crate::sql::failure::{Failure, Result, counted};
use crate::sql::limits::NESTING;
use crate::sql::syntax::SYMMETRIC;

pub(super) fn comparison(op: &BinaryOperator) -> Option<Comparison> {
    Some(match op {
        BinaryOperator::Eq => Comparison::Eq,
        BinaryOperator::NotEq => Comparison::Ne,
        BinaryOperator::Lt => Comparison::Lt,
        BinaryOperator::LtEq => Comparison::Le,
        BinaryOperator::Gt => Comparison::Gt,
        BinaryOperator::GtEq => Comparison::Ge,
        _ => return None,
    })
}

impl Binder<'_> {
    /// The fields of a row constructor, or any other value as a row of one.
    pub fn row(&mut self, tree: &Ast) -> Result<Vec<Term>> {
        match row_fields(tree) {
            Some(fields) => self.terms(fields),
            None => Ok(vec![self.term(tree)?]),
        }
    }

    pub fn copy_row(&mut self, row: &[Term]) -> Result<Vec<Term>> {
        row.iter().map(|term| Ok(Term { expr: self.copy(&term.expr, term.span)?, ..*term })).collect()
    }

    /// The type in which PostgreSQL compares two terms.
    pub fn comparison_type(&self, left: &Term, right: &Term) -> Result<Type> {
        let place = left.span.join(right.span);
        let (a, b) = match (left.ty(), right.ty()) {
            (Some(a), Some(b)) => (a, b),
            (one, other) => return Ok(one.or(other).map_or(Type::TEXT, plain)),
        };
        Ok(match (a, b) {
            (Type::Char(_), Type::Text(Some(_))) | (Type::Text(Some(_)), Type::Char(_)) => Type::Char(None),
            (Type::Char(_), Type::Text(None)) | (Type::Text(None), Type::Char(_)) => {
                let text = if matches!(a, Type::Text(_)) { left } else { right };
                let surely_text = matches!(text.expr.kind, ExprKind::Call(Function::Builtin(_) | Function::Concat, _));
                refuse(
                    place,
                    &[(self.bare_varchar && !surely_text, "comparing char(n) with a varchar that has no limit")],
                )?;
                Type::TEXT
            }
            _ => {
                let clash = || mismatch(place, [a, b], format!("cannot compare {a} with {b}"));
                operator_type(a, b, self.merge_loosely(a, b).ok_or_else(clash)?)
            }
        })
    }

    pub fn compare(&mut self, left: Term, function: Function, right: Term) -> Result<Expr> {
        let ty = self.comparison_type(&left, &right)?;
        Ok(predicate(function, vec![self.convert(left, &ty)?, self.convert(right, &ty)?]))
    }

    /// Rows are equal field by field, and ordered by the first fields that differ.
    pub fn compare_rows(&mut self, left: Vec<Term>, function: Function, right: Vec<Term>) -> Result<Expr> {
        if left.len() != right.len() {
            let is_null = |row: &[Term]| matches!(row, [only] if only.expr.kind == ExprKind::Literal(Value::Null));
            refuse(joined_span(&left), &[(is_null(&left) || is_null(&right), "comparing a row with a bare NULL")])?;
            let message = format!("cannot compare {} with {}", counted(left.len(), "value"), right.len());
            return Err(Failure::invalid(joined_span(&left).join(joined_span(&right)), message));
        }
        let width = left.len();
        let mut pairs = left.into_iter().zip(right);
        let strict = match function {
            Function::Compare(Comparison::Lt | Comparison::Le) if width > 1 => Comparison::Lt,
            Function::Compare(Comparison::Gt | Comparison::Ge) if width > 1 => Comparison::Gt,
            _ => {
                let tests =
                    pairs.map(|(left, right)| self.compare(left, function.clone(), right)).collect::<Result<_>>()?;
                return Ok(connect(
                    if function == Function::Compare(Comparison::Ne) { Function::Or } else { Function::And },
                    tests,
                ));
            }
        };
        NESTING.check(width, Span::default())?;
        let mut test =
            pairs.next_back().map_or(Ok(boolean(true)), |(left, right)| self.compare(left, function, right))?;
        for (left, right) in pairs.rev() {
            let decides = self.compare(left, Function::Compare(strict), right)?;
            let mut ties = self.copy(&decides, Span::default())?;
            if let ExprKind::Call(function, _) = &mut ties.kind {
                *function = Function::Compare(Comparison::Eq);
            }
            test = predicate(Function::Or, vec![decides, predicate(Function::And, vec![ties, test])]);
        }
        Ok(test)
    }

    #[inline(never)]
    pub fn comparison(&mut self, left: &Ast, comparison: Comparison, right: &Ast) -> Result<Term> {
        let function = Function::Compare(comparison);
        if row_fields(left).is_none() {
            let (left, right) = (self.term(left)?, self.term(right)?);
            let place = left.span.join(right.span);
            return Ok(Term::typed(self.compare(left, function, right)?, place));
        }
        match unnested(right) {
            Ast::Subquery(query) => self.compare_with_only_row(left, function, query),
            _ => self.rows_test(left, function, right),
        }
    }

    fn rows_test(&mut self, left: &Ast, function: Function, right: &Ast) -> Result<Term> {
        let (left, right) = if row_fields(left).is_some() && row_fields(right).is_some() {
            (self.row(left)?, self.row(right)?)
        } else {
            (vec![self.term(left)?], vec![self.term(right)?])
        };
        let place = joined_span(&left).join(joined_span(&right));
        Ok(Term::typed(self.compare_rows(left, function, right)?, place))
    }

    #[inline(never)]
    pub fn not_distinct(&mut self, left: &Ast, right: &Ast, negated: bool) -> Result<Term> {
        Ok(negated_if(negated, self.rows_test(left, Function::NotDistinct, right)?))
    }

    #[inline(never)]
    pub fn between(&mut self, operand: &Ast, [low, high]: [&Ast; 2], negated: bool) -> Result<Term> {
        let (low, symmetric) = match low {
            Ast::UnaryOp { op: SYMMETRIC, expr } => (&**expr, true),
            _ => (low, false),
        };
        let (operand, low, high) = (self.row(operand)?, self.row(low)?, self.row(high)?);
        let place = joined_span(&operand).join(joined_span(&high));
        let mut tests = Vec::new();
        if symmetric {
            let [operand, low, high] = [&operand, &low, &high].map(|row| self.copy_row(row));
            tests.push(self.within_bounds(operand?, high?, low?)?);
        }
        tests.insert(0, self.within_bounds(operand, low, high)?);
        Ok(negated_if(negated, Term::typed(connect(Function::Or, tests), place)))
    }

    fn within_bounds(&mut self, operand: Vec<Term>, low: Vec<Term>, high: Vec<Term>) -> Result<Expr> {
        let again = self.copy_row(&operand)?;
        let above = self.compare_rows(operand, Function::Compare(Comparison::Ge), low)?;
        let below = self.compare_rows(again, Function::Compare(Comparison::Le), high)?;
        Ok(predicate(Function::And, vec![above, below]))
    }
}

pub(super) fn row_fields(tree: &Ast) -> Option<Vec<&Ast>> {
    match unnested(tree) {
        Ast::Tuple(fields) => Some(fields.iter().collect()),
        Ast::Function(call) => row_arguments(call, "row").filter(|fields| !fields.is_empty()),
        _ => None,
    }
}
