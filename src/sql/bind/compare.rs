//! Comparisons of values and of rows, with lists and with sub-queries.

use std::sync::Arc;

use sqlparser::ast::{self, BinaryOperator, Expr as Ast, InTarget};

use super::call::row_arguments;
use super::cast::element_type;
use super::coerce::{Term, joined_span, merge, mismatch, operator_type, plain, unknown_call};
use super::expr::{connect, negated_if, not, predicate, unnested};
use super::literal::{boolean, text};
use super::rebase::{deepen, free_columns};
use super::{Binder, refuse};
use crate::plan::{Column, Comparison, Expr, ExprKind, Function, Op, Plan, Span, Type, Value};
use crate::sql::failure::{Failure, Result, counted};
use crate::sql::limits::NESTING;
use crate::sql::syntax::SYMMETRIC;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Quantifier {
    Any,
    All,
}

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

    fn copy_row(&mut self, row: &[Term]) -> Result<Vec<Term>> {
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
    fn compare_rows(&mut self, left: Vec<Term>, function: Function, right: Vec<Term>) -> Result<Expr> {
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

    #[inline(never)]
    pub fn membership(&mut self, operand: &Ast, target: &InTarget, negated: bool) -> Result<Term> {
        let operand = self.row(operand)?;
        let term = match target {
            InTarget::Subquery(query) => self.any(operand, Comparison::Eq, Quantifier::Any, query)?,
            InTarget::List(items) => self.in_list(operand, items)?,
            InTarget::Unnest(_) | InTarget::Table { .. } => {
                return Err(Failure::unsupported(joined_span(&operand), "IN without brackets"));
            }
        };
        Ok(negated_if(negated, term))
    }

    fn in_list(&mut self, operand: Vec<Term>, items: &[Ast]) -> Result<Term> {
        let mut items = items.iter().map(|item| self.row(item)).collect::<Result<Vec<_>>>()?;
        if let [operand] = &operand[..] {
            self.unify_constants(operand, &mut items)?;
        }
        let place = joined_span(&operand).join(items.last().map_or(Span::default(), |last| joined_span(last)));
        let tests = items.into_iter().map(|item| {
            let operand = self.copy_row(&operand)?;
            self.compare_rows(operand, Function::Compare(Comparison::Eq), item)
        });
        Ok(Term::typed(connect(Function::Or, tests.collect::<Result<_>>()?), place))
    }

    /// PostgreSQL first gives the items that read no column one type with the operand, if there are several. So a
    /// `real` that equals 0.1 is `IN (0.1, 0.2)` although it is not `= 0.1`.
    fn unify_constants(&mut self, operand: &Term, items: &mut [Vec<Term>]) -> Result<()> {
        let constant = |item: &mut Term| {
            let mut local = false;
            free_columns(&mut item.expr, 0, &mut |column, level| {
                local |= matches!(column.kind, ExprKind::Column { depth, .. } if depth == level)
            });
            !local
        };
        let constants: Vec<&mut Term> =
            items.iter_mut().flatten().filter_map(|item| constant(item).then_some(item)).collect();
        let mut types = [operand].into_iter().chain(constants.iter().map(|item| &**item)).filter_map(Term::ty);
        let common = types.next().and_then(move |first| types.try_fold(first.clone(), |common, ty| merge(&common, ty)));
        if let Some(ty) = common.filter(|_| constants.len() > 1) {
            for item in constants {
                let term = std::mem::replace(item, Term::null(Span::default()));
                *item = Term { span: term.span, untyped: false, expr: self.convert(term, &ty)? };
            }
        }
        Ok(())
    }

    #[inline(never)]
    pub fn quantified(
        &mut self,
        operand: &Ast,
        op: &BinaryOperator,
        quantifier: Quantifier,
        right: &Ast,
    ) -> Result<Term> {
        let operand = self.row(operand)?;
        let place = joined_span(&operand);
        let comparison = comparison(op).ok_or_else(|| Failure::unsupported(place, "this operator with ANY or ALL"))?;
        if let Ast::Subquery(query) = unnested(right) {
            return self.any(operand, comparison, quantifier, query);
        }
        let Some(elements) = self.array_elements(right)? else {
            let mut args: Vec<Expr> = operand.into_iter().map(|field| self.settle(field)).collect();
            let array = self.term(right)?;
            let ty = array.ty().cloned().unwrap_or_else(|| Type::Other(format!("{}[]", plain(&args[0].ty)).into()));
            args.push(self.convert(array, &ty)?);
            let name = format!("{op} {}", if quantifier == Quantifier::Any { "any" } else { "all" });
            return Ok(Term::typed(unknown_call(&name, args, Type::Bool), place));
        };
        let tests = elements.into_iter().map(|element| {
            let operand = self.copy_row(&operand)?;
            self.compare_rows(operand, Function::Compare(comparison), vec![element])
        });
        let connective = if quantifier == Quantifier::Any { Function::Or } else { Function::And };
        Ok(Term::typed(connect(connective, tests.collect::<Result<_>>()?), place))
    }

    /// The elements of an array that is written out, as `ARRAY[1, 2]` or `'{1,2}'`, under any casts.
    fn array_elements(&mut self, tree: &Ast) -> Result<Option<Vec<Term>>> {
        let (inner, cast_to) = match unnested(tree) {
            Ast::Cast { kind: _, expr, data_type, format: None } => match element_type(data_type) {
                Some(element) => (unnested(expr), Some(element)),
                None => return Ok(None),
            },
            other => (other, None),
        };
        let elements = match inner {
            Ast::Array(ast::Array { elem, named: true }) if cast_to.is_some() => self.terms(elem)?,
            Ast::Array(ast::Array { elem, named: true }) => {
                let terms = self.terms(elem)?;
                let place = joined_span(&terms);
                self.unify(terms, "ARRAY")?.0.into_iter().map(|expr| Term::typed(expr, place)).collect()
            }
            Ast::Value(value) => {
                let term = self.value(value)?;
                let Some(items) = term.string().and_then(simple_array) else { return Ok(None) };
                items.into_iter().map(|item| Term::untyped(text(item).kind, term.span)).collect()
            }
            _ => return Ok(None),
        };
        if elements.iter().any(|element| matches!(element.ty(), Some(Type::Other(name)) if name.ends_with("[]"))) {
            return Ok(None);
        }
        let Some(ty) = cast_to else { return Ok(Some(elements)) };
        elements.into_iter().map(|element| self.cast_to_name(element, &ty)).collect::<Result<_>>().map(Some)
    }

    /// The comparison of a row with a row of `plan`, which is pushed on the stack.
    fn test_against(&mut self, mut operand: Vec<Term>, function: Function, plan: &Plan) -> Result<Expr> {
        operand.iter_mut().for_each(|field| deepen(&mut field.expr, 1));
        let columns = plan.columns.iter().enumerate();
        let row = match plan.columns.len() {
            0 if self.is_calcite() => vec![Term::null(plan.span); operand.len()],
            _ => {
                columns.map(|(index, column)| Term::typed(Expr::column(index, column.ty.clone()), plan.span)).collect()
            }
        };
        self.compare_rows(operand, function, row)
    }

    fn any(
        &mut self,
        operand: Vec<Term>,
        comparison: Comparison,
        quantifier: Quantifier,
        query: &ast::Query,
    ) -> Result<Term> {
        let rows = self.subquery(query)?;
        let place = joined_span(&operand).join(rows.span);
        let test = self.test_against(operand, Function::Compare(comparison), &rows)?;
        let all = quantifier == Quantifier::All;
        let test = Box::new(if all { not(test) } else { test });
        Ok(negated_if(all, Term::typed(Expr { kind: ExprKind::Any { rows, test }, ty: Type::Bool }, place)))
    }

    /// `(a, b) = (SELECT …)` is a scalar sub-query that returns the comparison.
    fn compare_with_only_row(&mut self, operand: &Ast, function: Function, query: &ast::Query) -> Result<Term> {
        let (operand, input) = (self.row(operand)?, self.subquery(query)?);
        let place = joined_span(&operand).join(input.span);
        let exprs = vec![self.test_against(operand, function, &input)?];
        let plan: Arc<Plan> =
            self.plan(Op::Project { input, exprs }, vec![Column { name: "?column?".into(), ty: Type::Bool }], place)?;
        Ok(Term::typed(Expr { kind: ExprKind::Scalar(plan), ty: Type::Bool }, place))
    }
}

pub(super) fn row_fields(tree: &Ast) -> Option<Vec<&Ast>> {
    match unnested(tree) {
        Ast::Tuple(fields) => Some(fields.iter().collect()),
        Ast::Function(call) => row_arguments(call, "row").filter(|fields| !fields.is_empty()),
        _ => None,
    }
}

/// The items of `{a,b}`, if it has no quotes, NULLs or inner arrays.
fn simple_array(text: &str) -> Option<Vec<&str>> {
    let inner = text.strip_prefix('{')?.strip_suffix('}').filter(|inner| !inner.contains(['"', '\\', '{', '}']))?;
    let items: Vec<&str> = inner.split(',').map(str::trim_ascii).collect();
    items.iter().all(|item| !item.is_empty() && !item.eq_ignore_ascii_case("null")).then_some(items)
}
