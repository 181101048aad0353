//! Scalar expressions: the dispatch, and logic and conditionals.

use sqlparser::ast::{self, BinaryOperator, CaseWhen, CastKind, Expr as Ast, UnaryOperator};

use super::coerce::{Term, cast_call, is_unknown, joined_span, mismatch};
use super::compare::comparison;
use super::literal::{boolean, integer};
use super::membership::Quantifier;
use super::{Binder, refuse};
use crate::plan::{Comparison, Expr, ExprKind, Function, Span, Type};
use crate::sql::failure::{Failure, Result};
use crate::sql::syntax::span;

pub(super) fn predicate(function: Function, args: Vec<Expr>) -> Expr {
    Expr::call(function, args, Type::Bool)
}

pub(super) fn not(expr: Expr) -> Expr {
    predicate(Function::Not, vec![expr])
}

pub(super) fn negated_if(negated: bool, term: Term) -> Term {
    if negated { Term::typed(not(term.expr), term.span) } else { term }
}

/// AND or OR of any number of operands.
pub(super) fn connect(function: Function, mut operands: Vec<Expr>) -> Expr {
    match operands.len() {
        0 | 1 => operands.pop().unwrap_or_else(|| boolean(function == Function::And)),
        _ => predicate(function, operands),
    }
}

pub(super) fn unnested(mut tree: &Ast) -> &Ast {
    while let Ast::Nested(inner) = tree {
        tree = inner;
    }
    tree
}

impl Binder<'_> {
    pub fn expr(&mut self, tree: &Ast) -> Result<Expr> {
        self.term(tree).map(|term| self.settle(term))
    }

    pub fn terms<'t>(&mut self, trees: impl IntoIterator<Item = &'t Ast>) -> Result<Vec<Term>> {
        trees.into_iter().map(|tree| self.term(tree)).collect()
    }

    pub fn condition(&mut self, tree: &Ast) -> Result<Expr> {
        Ok(self.boolean_term(tree)?.expr)
    }

    pub fn boolean_term(&mut self, tree: &Ast) -> Result<Term> {
        self.term(tree).and_then(|term| self.as_boolean(term))
    }

    pub fn as_boolean(&mut self, term: Term) -> Result<Term> {
        let place = term.span;
        let expr = match term.ty() {
            Some(Type::Bool) => return Ok(term),
            Some(Type::Int(_)) if self.is_loose() => {
                predicate(Function::Compare(Comparison::Ne), vec![term.expr, integer(0)])
            }
            Some(ty) if is_unknown(ty) => cast_call(term.expr, Type::Bool),
            Some(ty) => {
                return Err(Failure::invalid(
                    place,
                    format!("a condition must be boolean, not {ty}; compare it with something"),
                ));
            }
            None => self.convert(term, &Type::Bool)?,
        };
        Ok(Term::typed(expr, place))
    }

    pub fn term(&mut self, tree: &Ast) -> Result<Term> {
        self.charge(1, Span::default())?;
        self.descend(|binder| binder.dispatch(unnested(tree)))
    }

    /// Every arm is one call, so that the frame of this recursion stays small.
    fn dispatch(&mut self, tree: &Ast) -> Result<Term> {
        match tree {
            Ast::Identifier(name) => self.column(std::slice::from_ref(name)),
            Ast::CompoundIdentifier(path) => self.column(path),
            Ast::Value(value) => self.value(value),
            Ast::BinaryOp { op: op @ (BinaryOperator::And | BinaryOperator::Or), .. } => self.chain(tree, op),
            Ast::BinaryOp { left, op, right } => match comparison(op) {
                Some(comparison) => self.comparison(left, comparison, right),
                None if *op == BinaryOperator::Spaceship => self.not_distinct(left, right, false),
                None => self.binary(left, op, right),
            },
            Ast::UnaryOp { op: UnaryOperator::Not, expr } => self.negation(expr),
            Ast::UnaryOp { op, expr } => self.unary(*op, expr),
            Ast::IsNull(operand) => self.null_test(operand, false),
            Ast::IsNotNull(operand) => self.null_test(operand, true),
            Ast::IsTrue(operand) => self.truth_test(operand, Some(true), false),
            Ast::IsNotTrue(operand) => self.truth_test(operand, Some(true), true),
            Ast::IsFalse(operand) => self.truth_test(operand, Some(false), false),
            Ast::IsNotFalse(operand) => self.truth_test(operand, Some(false), true),
            Ast::IsUnknown(operand) => self.truth_test(operand, None, false),
            Ast::IsNotUnknown(operand) => self.truth_test(operand, None, true),
            Ast::IsDistinctFrom(left, right) => self.not_distinct(left, right, true),
            Ast::IsNotDistinctFrom(left, right) => self.not_distinct(left, right, false),
            Ast::Between { expr, negated, low, high } => self.between(expr, [low, high], *negated),
            Ast::In { expr, target, negated, global: false } => self.membership(expr, target, *negated),
            Ast::AnyOp { left, compare_op, right, is_some: _ } => {
                self.quantified(left, compare_op, Quantifier::Any, right)
            }
            Ast::AllOp { left, compare_op, right } => self.quantified(left, compare_op, Quantifier::All, right),
            Ast::Exists { subquery, negated } => self.exists(subquery, *negated),
            Ast::Subquery(query) => self.scalar(query),
            Ast::Case { case_token, end_token, operand, conditions, else_result } => {
                let place = span(case_token.0.span).join(span(end_token.0.span));
                self.case(operand.as_deref(), conditions, else_result.as_deref(), place)
            }
            Ast::Cast { kind: CastKind::Cast | CastKind::DoubleColon, expr, data_type, format: None } => {
                self.written_cast(expr, data_type)
            }
            Ast::Function(call) => self.call(call),
            _ => self.rare(tree),
        }
    }

    #[inline(never)]
    fn rare(&mut self, tree: &Ast) -> Result<Term> {
        match tree {
            Ast::Like { negated, any: false, expr, pattern, escape_char } => {
                self.like(expr, pattern, escape_char.as_deref(), false).map(|term| negated_if(*negated, term))
            }
            Ast::ILike { negated, any: false, expr, pattern, escape_char } => {
                self.like(expr, pattern, escape_char.as_deref(), true).map(|term| negated_if(*negated, term))
            }
            Ast::SimilarTo { negated, expr, pattern, escape_char } => {
                let operands = [expr, pattern].into_iter().chain(escape_char);
                self.special("similar to", operands).map(|term| negated_if(*negated, term))
            }
            Ast::TypedString(ast::TypedString { data_type, value, uses_odbc_syntax: false }) => {
                self.typed_string(data_type, value)
            }
            Ast::Interval(interval) => self.interval(interval),
            Ast::Extract { field: ast::DateTimeField::Custom(field), syntax: _, expr } => {
                self.term(expr).and_then(|source| self.extract(&field.value, source))
            }
            Ast::AtTimeZone { timestamp, time_zone } => self.special("timezone", [time_zone, timestamp]),
            Ast::Position { expr, r#in } => self.special("strpos", [r#in, expr]),
            Ast::Substring { expr, substring_from, substring_for, special: _, shorthand: _ } => {
                self.substring(expr, substring_from.as_deref(), substring_for.as_deref())
            }
            Ast::Trim { trim_where, trim_what, expr, trim_characters } => {
                let name = match trim_where {
                    None | Some(ast::TrimWhereField::Both) => "btrim",
                    Some(ast::TrimWhereField::Leading) => "ltrim",
                    Some(ast::TrimWhereField::Trailing) => "rtrim",
                };
                let args = self
                    .terms([&**expr].into_iter().chain(trim_what.as_deref()).chain(trim_characters.iter().flatten()))?;
                let place = joined_span(&args);
                self.function(name, args, place)
            }
            Ast::Overlay { expr, overlay_what, overlay_from, overlay_for } => {
                self.special("overlay", [expr, overlay_what, overlay_from].into_iter().chain(overlay_for))
            }
            Ast::Collate { expr, collation } => self.collate(expr, collation),
            Ast::Tuple(fields) => {
                let fields = self.terms(fields)?;
                let place = joined_span(&fields);
                Ok(self.record(fields, place))
            }
            Ast::Array(ast::Array { elem, named: true }) => self.array(elem),
            Ast::CompoundFieldAccess { root, .. } => {
                Err(Failure::unsupported(self.term(root)?.span, "a subscript or a field of a composite value"))
            }
            Ast::Like { expr, .. } | Ast::ILike { expr, .. } => {
                Err(Failure::unsupported(self.term(expr)?.span, "LIKE ANY"))
            }
            Ast::Wildcard(star) | Ast::QualifiedWildcard(_, star) => {
                Err(Failure::unsupported(span(star.0.span), "a whole row as a value"))
            }
            _ => Err(Failure::unsupported(Span::default(), "a form of expression in this query")),
        }
    }

    /// A function that has a syntax of its own.
    fn special<'t>(&mut self, name: &str, args: impl IntoIterator<Item = &'t Box<Ast>>) -> Result<Term> {
        let args = self.terms(args.into_iter().map(|arg| &**arg))?;
        let place = joined_span(&args);
        self.function(name, args, place)
    }

    /// A chain of one connective, brackets included, as one call.
    #[inline(never)]
    fn chain(&mut self, tree: &Ast, connective: &BinaryOperator) -> Result<Term> {
        let (mut pending, mut operands, mut place) = (vec![tree], Vec::new(), Span::default());
        while let Some(tree) = pending.pop() {
            match unnested(tree) {
                Ast::BinaryOp { left, op, right } if op == connective => pending.extend([&**right, &**left]),
                operand => {
                    let term = self.boolean_term(operand)?;
                    place = place.join(term.span);
                    operands.push(term.expr);
                }
            }
        }
        let function = if *connective == BinaryOperator::And { Function::And } else { Function::Or };
        Ok(Term::typed(predicate(function, operands), place))
    }

    #[inline(never)]
    fn negation(&mut self, operand: &Ast) -> Result<Term> {
        Ok(negated_if(true, self.boolean_term(operand)?))
    }

    /// A row is NULL if all of its fields are, and NOT NULL if none is.
    #[inline(never)]
    fn null_test(&mut self, operand: &Ast, negated: bool) -> Result<Term> {
        let fields = self.row(operand)?;
        let place = joined_span(&fields);
        let record = fields.iter().any(|field| field.ty().is_some_and(Type::is_record));
        refuse(place, &[(record, "IS NULL on a row value")])?;
        let tests = fields.into_iter().map(|field| predicate(Function::IsNull, vec![self.settle(field)]));
        Ok(Term::typed(
            connect(Function::And, tests.map(|test| if negated { not(test) } else { test }).collect()),
            place,
        ))
    }

    #[inline(never)]
    fn truth_test(&mut self, operand: &Ast, truth: Option<bool>, negated: bool) -> Result<Term> {
        let Term { expr, span: place, .. } = self.boolean_term(operand)?;
        let test = match truth {
            Some(truth) => predicate(Function::IsTrue, vec![if truth { expr } else { not(expr) }]),
            None => predicate(Function::IsNull, vec![expr]),
        };
        Ok(negated_if(negated, Term::typed(test, place)))
    }

    #[inline(never)]
    fn case(
        &mut self,
        operand: Option<&Ast>,
        branches: &[CaseWhen],
        otherwise: Option<&Ast>,
        place: Span,
    ) -> Result<Term> {
        let operand = operand.map(|operand| self.expr(operand)).transpose()?;
        let (mut conditions, mut results) = (Vec::with_capacity(branches.len()), Vec::with_capacity(branches.len()));
        for CaseWhen { condition, result } in branches {
            conditions.push(match &operand {
                Some(operand) => {
                    let (left, right) = (self.copy(operand, place)?, self.term(condition)?);
                    self.compare(Term::typed(left, right.span), Function::Compare(Comparison::Eq), right)?
                }
                None => self.condition(condition)?,
            });
            results.push(self.term(result)?);
        }
        let otherwise = otherwise.map_or(Ok(Term::null(place)), |otherwise| self.term(otherwise))?;
        self.conditional(conditions, results, otherwise, place)
    }

    pub fn conditional(
        &mut self,
        conditions: Vec<Expr>,
        results: Vec<Term>,
        otherwise: Term,
        place: Span,
    ) -> Result<Term> {
        // PostgreSQL asks the ELSE result first, which decides between char and text.
        let ty = self.common_type([&otherwise].into_iter().chain(&results), "CASE")?.unwrap_or(Type::TEXT);
        let mut args = Vec::with_capacity(2 * results.len() + 1);
        for (condition, result) in conditions.into_iter().zip(results) {
            args.extend([condition, self.convert(result, &ty)?]);
        }
        args.push(self.convert(otherwise, &ty)?);
        Ok(Term::typed(Expr::call(Function::Case, args, ty), place))
    }

    #[inline(never)]
    fn exists(&mut self, query: &ast::Query, negated: bool) -> Result<Term> {
        let plan = self.subquery(query)?;
        let place = plan.span;
        Ok(negated_if(negated, Term::typed(Expr { kind: ExprKind::Exists(plan), ty: Type::Bool }, place)))
    }

    #[inline(never)]
    fn scalar(&mut self, query: &ast::Query) -> Result<Term> {
        let plan = self.subquery(query)?;
        let place = plan.span;
        match &plan.columns[..] {
            [only] => Ok(Term::typed(Expr { ty: only.ty.clone(), kind: ExprKind::Scalar(plan) }, place)),
            [] if self.is_calcite() => Ok(Term::null(place)),
            all => Err(Failure::invalid(
                place,
                format!("a sub-query that gives a value must have one column, not {}", all.len()),
            )),
        }
    }
}

/// The failure of an operator or a function that takes no such arguments.
pub(super) fn no_such(name: &str, args: &[Term], place: Span) -> Failure {
    let names: Vec<String> =
        args.iter().map(|arg| arg.ty().map_or("an untyped literal".into(), Type::to_string)).collect();
    let message = format!(
        "`{name}` does not take {}",
        if names.is_empty() { "zero arguments".into() } else { names.join(" and ") }
    );
    mismatch(place, args.iter().filter_map(Term::ty), message)
}
