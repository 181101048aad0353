//! LIKE, concatenation, and the text functions that have a syntax or rules of their own.

use sqlparser::ast::Expr as Ast;

use super::Binder;
use super::coerce::{Term, joined_span, unknown_call, unknown_type};
use super::expr::{no_such, predicate};
use super::literal::{integer, text};
use crate::plan::{Expr, Function, Span, Type};
use crate::sql::failure::{Failure, Result};

fn is_textual(term: &Term) -> bool {
    matches!(term.ty(), None | Some(Type::Text(_) | Type::Char(_)))
}

impl Binder<'_> {
    pub fn like(&mut self, operand: &Ast, pattern: &Ast, escape: Option<&Ast>, ignore_case: bool) -> Result<Term> {
        let (operand, mut pattern) = (self.term(operand)?, self.term(pattern)?);
        if let Some(escape) = escape {
            let (escape, place) = (self.term(escape)?, pattern.span);
            let expr = match (pattern.string(), escape.string()) {
                (_, Some(escape)) if escape.chars().count() > 1 => {
                    return Err(Failure::invalid(place, "ESCAPE takes one character"));
                }
                (_, Some("\\")) => self.require(pattern, &Type::TEXT, "a pattern")?,
                (Some(pattern), Some(escape)) => text(&with_backslashes(pattern, escape.chars().next())),
                _ => unknown_call("like_escape", vec![self.settle(pattern), self.settle(escape)], Type::TEXT),
            };
            pattern = Term::typed(expr, place);
        }
        self.like_terms(operand, pattern, ignore_case)
    }

    pub fn like_terms(&mut self, operand: Term, pattern: Term, ignore_case: bool) -> Result<Term> {
        let place = operand.span.join(pattern.span);
        let operand = match operand.ty() {
            Some(Type::Char(_)) => operand.expr,
            Some(Type::Other(_)) => {
                return Ok(self.opaque_operator(
                    if ignore_case { "~~*" } else { "~~" },
                    [operand, pattern],
                    Type::Bool,
                ));
            }
            _ if self.is_loose() => self.convert(operand, &Type::TEXT)?,
            _ => self.require(operand, &Type::TEXT, "the operand of LIKE")?,
        };
        let pattern = self.require(pattern, &Type::TEXT, "a pattern")?;
        Ok(Term::typed(predicate(Function::Like { ignore_case }, vec![operand, pattern]), place))
    }

    /// `||` casts one side to text if the other is text.
    pub fn concatenation(&mut self, left: Term, right: Term) -> Result<Term> {
        let place = left.span.join(right.span);
        if [&left, &right].iter().any(|term| term.has_unknown_operators()) {
            return Ok(self.opaque_operator("||", [left, right], unknown_type()));
        }
        if !is_textual(&left) && !is_textual(&right) {
            return Err(no_such("||", &[left, right], place));
        }
        let operands = vec![self.convert(left, &Type::TEXT)?, self.convert(right, &Type::TEXT)?];
        Ok(Term::typed(Expr::call(Function::Concat, operands, Type::TEXT), place))
    }

    /// `concat` skips NULLs. It prints a boolean or a `char(n)` otherwise than a cast does, so those are not modelled.
    pub fn concat(&mut self, args: Vec<Term>, place: Span) -> Result<Term> {
        const MOST_SPELLED_OUT: usize = 32;
        let printed_otherwise = |arg: &Term| matches!(arg.ty(), Some(Type::Bool | Type::Char(_) | Type::Other(_)));
        if args.len() > MOST_SPELLED_OUT || args.iter().any(printed_otherwise) {
            let args = args.into_iter().map(|arg| self.settle(arg)).collect();
            return Ok(Term::typed(unknown_call("concat", args, Type::TEXT), place));
        }
        let mut joined = None;
        for arg in args {
            let certain = arg.string().is_some();
            let part = self.convert(arg, &Type::TEXT)?;
            let part = if certain { part } else { Expr::call(Function::Coalesce, vec![part, text("")], Type::TEXT) };
            joined = Some(match joined {
                Some(start) => Expr::call(Function::Concat, vec![start, part], Type::TEXT),
                None => part,
            });
        }
        joined.map(|expr| Term::typed(expr, place)).ok_or_else(|| no_such("concat", &[], place))
    }

    pub fn substring(&mut self, operand: &Ast, from: Option<&Ast>, length: Option<&Ast>) -> Result<Term> {
        let mut args = self.terms([operand].into_iter().chain(from).chain(length))?;
        let place = joined_span(&args);
        if from.is_none() && length.is_some() {
            args.insert(1, Term::typed(integer(1), place));
        }
        self.function("substring", args, place)
    }
}

/// The pattern with the backslash as its escape character.
fn with_backslashes(pattern: &str, escape: Option<char>) -> String {
    let (mut rewritten, mut escaped) = (String::with_capacity(pattern.len()), false);
    for character in pattern.chars() {
        let escapes = !escaped && Some(character) == escape;
        if escapes || (character == '\\' && !escaped) {
            rewritten.push('\\');
        }
        if !escapes {
            rewritten.push(character);
        }
        escaped = escapes;
    }
    rewritten
}
