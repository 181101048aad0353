//! Writes formulas as SMT-LIB 2, so that another solver can check an answer.
//!
//! Each compound term is defined once, so the script is linear in the size of the graph. Integers are converted
//! wherever they meet a real, and functions take reals.

use std::collections::BTreeSet;

use num_traits::Signed;
use rustc_hash::FxHashSet;

use super::term::Node;
use super::{Rational, Sort, Symbol, Term, Terms};

/// A whole script. `status` is `sat`, `unsat` or `unknown`.
pub fn smtlib(terms: &Terms, assertions: &[Term], status: &str) -> String {
    let mut reached = BTreeSet::new();
    let mut open = assertions.to_vec();
    while let Some(term) = open.pop() {
        if reached.insert(term.positive()) {
            open.extend(terms.node(term).children());
        }
    }
    let script = Script { terms };
    let mut lines = vec!["(set-logic ALL)".to_owned(), format!("(set-info :status {status})")];
    let mut declared = FxHashSet::default();
    for term in reached {
        let sort = sort_name(terms.sort(term));
        match terms.node(term) {
            Node::Variable(_) => lines.push(format!("(declare-const {} {sort})", script.name(term))),
            Node::Apply(symbol, arguments) => {
                let function = script.function(*symbol, arguments);
                if declared.insert(function.clone()) {
                    let sorts: Vec<_> = arguments.iter().map(|&term| sort_name(script.argument_sort(term))).collect();
                    lines.push(format!("(declare-fun {function} ({}) {sort})", sorts.join(" ")));
                }
            }
            _ => {}
        }
        lines.extend(script.body(term).map(|body| format!("(define-fun {} () {sort} {body})", script.name(term))));
    }
    lines.extend(assertions.iter().map(|&term| format!("(assert {})", script.operand(term, Sort::Bool))));
    lines.push("(check-sat)\n".to_owned());
    lines.join("\n")
}

fn sort_name(sort: Sort) -> &'static str {
    match sort {
        Sort::Bool => "Bool",
        Sort::Int => "Int",
        Sort::Real => "Real",
    }
}

fn numeral(number: &Rational, sort: Sort) -> String {
    let size = number.to_big().abs();
    let text = match sort {
        Sort::Int => size.to_string(),
        _ if size.is_integer() => format!("{size}.0"),
        _ => format!("(/ {}.0 {}.0)", size.numer(), size.denom()),
    };
    if number.is_negative() { format!("(- {text})") } else { text }
}

fn call(operator: &str, operands: impl IntoIterator<Item = String>) -> String {
    let operands: Vec<String> = operands.into_iter().collect();
    if operands.is_empty() { operator.to_owned() } else { format!("({operator} {})", operands.join(" ")) }
}

struct Script<'a> {
    terms: &'a Terms,
}

impl Script<'_> {
    fn name(&self, term: Term) -> String {
        self.terms.variable_name(term).unwrap_or_else(|| format!("t{}", term.index()))
    }

    fn argument_sort(&self, argument: Term) -> Sort {
        if self.terms.sort(argument) == Sort::Bool { Sort::Bool } else { Sort::Real }
    }

    /// A symbol that is given a Boolean here and a number there is two functions, so the name tells which.
    fn function(&self, symbol: Symbol, arguments: &[Term]) -> String {
        let kinds = arguments.iter().map(|&term| if self.terms.sort(term) == Sort::Bool { 'b' } else { 'r' });
        format!("f{}_{}", symbol.id, kinds.collect::<String>())
    }

    /// The term where one of this sort is expected.
    fn operand(&self, term: Term, sort: Sort) -> String {
        match self.terms.node(term) {
            Node::True => (!term.is_negated()).to_string(),
            Node::Number(number) => numeral(number, sort),
            _ if term.is_negated() => call("not", [self.name(term)]),
            _ if self.terms.sort(term) != sort => call("to_real", [self.name(term)]),
            _ => self.name(term),
        }
    }

    fn comparison(&self, operator: &str, a: Term, b: Term) -> String {
        let sort = if self.terms.sort(a) == self.terms.sort(b) { self.terms.sort(a) } else { Sort::Real };
        call(operator, [a, b].map(|side| self.operand(side, sort)))
    }

    fn sum(&self, parts: &[(Term, Rational)], constant: &Rational, sort: Sort) -> String {
        let product = |(leaf, factor): &(Term, Rational)| {
            let leaf = self.operand(*leaf, sort);
            if factor.is_one() { leaf } else { call("*", [numeral(factor, sort), leaf]) }
        };
        let mut summands: Vec<_> = parts.iter().map(product).collect();
        summands.extend((!constant.is_zero()).then(|| numeral(constant, sort)));
        if summands.len() == 1 { summands.remove(0) } else { call("+", summands) }
    }

    /// A fraction of integers is written with `div`, which solvers handle far better than `to_int`.
    fn floor(&self, inner: Term) -> String {
        let mut sum = self.terms.expand(inner);
        if sum.parts.iter().any(|part| self.terms.sort(part.0) != Sort::Int) {
            return call("to_int", [self.operand(inner, Sort::Real)]);
        }
        let unit = sum.parts.iter().fold(Rational::ONE.gcd(&sum.constant), |unit, part| unit.gcd(&part.1));
        let divisor = &Rational::ONE / &unit;
        sum.scale(&divisor);
        call("div", [self.sum(&sum.parts, &sum.constant, Sort::Int), numeral(&divisor, Sort::Int)])
    }

    /// `None` for a term that needs no definition.
    fn body(&self, term: Term) -> Option<String> {
        let sort = self.terms.sort(term);
        Some(match *self.terms.node(term) {
            Node::True | Node::Variable(_) | Node::Number(_) => return None,
            Node::Apply(symbol, ref arguments) => call(
                &self.function(symbol, arguments),
                arguments.iter().map(|&argument| self.operand(argument, self.argument_sort(argument))),
            ),
            Node::And(ref parts) => call("and", parts.iter().map(|&part| self.operand(part, sort))),
            Node::Ite(condition, a, b) => {
                call("ite", [self.operand(condition, Sort::Bool), self.operand(a, sort), self.operand(b, sort)])
            }
            Node::Iff(a, b) | Node::Equal(a, b) => self.comparison("=", a, b),
            Node::Bound { form, limit, strict } => self.comparison(if strict { "<" } else { "<=" }, form, limit),
            Node::Sum(ref sum) => self.sum(&sum.parts, &sum.constant, sort),
            Node::Floor(inner) => self.floor(inner),
        })
    }
}
