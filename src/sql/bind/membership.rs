//! Comparisons with lists and with sub-queries: IN, ANY and ALL.

use super::Binder;
use super::cast::element_type;
use super::coerce::{Term, joined_span, merge, plain, unknown_call};
use super::compare::comparison;
use super::expr::{connect, negated_if, not, unnested};
use super::literal::text;
use super::rebase::{deepen, free_columns};
use crate::plan::{Column, Comparison, Expr, ExprKind, Function, Op, Plan, Span, Type};
use crate::sql::failure::{Failure, Result};
use sqlparser::ast::{self, BinaryOperator, Expr as Ast, InTarget};
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Quantifier {
    Any,
    All,
}

impl Binder<'_> {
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
    pub fn compare_with_only_row(&mut self, operand: &Ast, function: Function, query: &ast::Query) -> Result<Term> {
        let (operand, input) = (self.row(operand)?, self.subquery(query)?);
        let place = joined_span(&operand).join(input.span);
        let exprs = vec![self.test_against(operand, function, &input)?];
        let plan: Arc<Plan> =
            self.plan(Op::Project { input, exprs }, vec![Column { name: "?column?".into(), ty: Type::Bool }], place)?;
        Ok(Term::typed(Expr { kind: ExprKind::Scalar(plan), ty: Type::Bool }, place))
    }
}

/// The items of `{a,b}`, if it has no quotes, NULLs or inner arrays.
fn simple_array(text: &str) -> Option<Vec<&str>> {
    let inner = text.strip_prefix('{')?.strip_suffix('}').filter(|inner| !inner.contains(['"', '\\', '{', '}']))?;
    let items: Vec<&str> = inner.split(',').map(str::trim_ascii).collect();
    items.iter().all(|item| !item.is_empty() && !item.eq_ignore_ascii_case("null")).then_some(items)
}
