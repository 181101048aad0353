//! Terms as infix text for people: `v3 + v4 = 15 and !n3`.
//!
//! Writing stops at a limit, so a shared graph that would unfold to a huge text costs no more than that.

use super::linear::Linear;
use super::term::Node;
use super::{Rational, Sort, Term, Terms};

/// How tightly an expression binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Any,
    Connective,
    Comparison,
    Sum,
    Atom,
}

enum Piece {
    Text(String),
    /// A term that needs brackets if it binds less tightly than this.
    Term(Term, Level),
}

fn text(text: impl ToString) -> Piece {
    Piece::Text(text.to_string())
}

fn joined(terms: impl Iterator<Item = Term>, separator: &str, level: Level) -> Vec<Piece> {
    terms.flat_map(|term| [text(separator), Piece::Term(term, level)]).skip(1).collect()
}

fn sum_pieces(parts: &[(Term, Rational)], constant: &Rational) -> Vec<Piece> {
    let mut pieces = Vec::new();
    let summands = parts.iter().map(|(leaf, factor)| (Some(*leaf), factor));
    for (leaf, factor) in summands.chain((!constant.is_zero() || parts.is_empty()).then_some((None, constant))) {
        pieces.push(text(match (pieces.is_empty(), factor.is_negative()) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        }));
        match leaf {
            None => pieces.push(text(factor.abs())),
            Some(leaf) if factor.abs().is_one() => pieces.push(Piece::Term(leaf, Level::Atom)),
            Some(leaf) => pieces.extend([text(format!("{} * ", factor.abs())), Piece::Term(leaf, Level::Atom)]),
        }
    }
    pieces
}

impl Terms {
    /// At most `limit` characters, and an ellipsis if there were more. `name` may name variables and applications.
    pub fn show(&self, term: Term, limit: usize, name: &dyn Fn(Term) -> Option<String>) -> String {
        let (mut shown, mut length) = (String::new(), 0);
        let mut open = vec![Piece::Term(term, Level::Any)];
        while let Some(piece) = open.pop() {
            match piece {
                Piece::Text(text) => {
                    shown.extend(text.chars().take(limit - length));
                    length += text.chars().count();
                    if length > limit {
                        return shown + "…";
                    }
                }
                Piece::Term(term, needed) => {
                    let (level, pieces) = self.pieces(term, name);
                    open.extend((level < needed).then(|| text(")")));
                    open.extend(pieces.into_iter().rev());
                    open.extend((level < needed).then(|| text("(")));
                }
            }
        }
        shown
    }

    /// `n3` for a Boolean variable, as most of them say whether a value is null, and `v3` for a numeric one.
    pub(super) fn variable_name(&self, term: Term) -> Option<String> {
        let Node::Variable(number) = self.node(term) else { return None };
        Some(format!("{}{number}", if self.sort(term) == Sort::Bool { 'n' } else { 'v' }))
    }

    fn pieces(&self, term: Term, name: &dyn Fn(Term) -> Option<String>) -> (Level, Vec<Piece>) {
        let negated = term.is_negated();
        let call = |function: &str, arguments: &[Term]| {
            let mut pieces = vec![text(format!("{}{function}(", if negated { "!" } else { "" }))];
            pieces.extend(joined(arguments.iter().copied(), ", ", Level::Any));
            pieces.push(text(")"));
            (Level::Atom, pieces)
        };
        let named = |name: String| {
            let open = name.contains(' ') && !name.ends_with(')');
            match (negated, open) {
                (true, true) => (Level::Atom, vec![text(format!("!({name})"))]),
                (true, false) => (Level::Atom, vec![text(format!("!{name}"))]),
                (false, _) => (if open { Level::Comparison } else { Level::Atom }, vec![text(name)]),
            }
        };
        let equals = if negated { " != " } else { " = " };
        match *self.node(term) {
            Node::True => (Level::Atom, vec![text(!negated)]),
            Node::Number(ref number) => (Level::Sum, vec![text(number)]),
            Node::Variable(_) => named(name(term.positive()).or_else(|| self.variable_name(term)).unwrap_or_default()),
            Node::Apply(symbol, ref arguments) => {
                name(term.positive()).map_or_else(|| call(&format!("f{}", symbol.id), arguments), named)
            }
            Node::And(ref parts) => {
                let parts = parts.iter().map(|part| part.negated_if(negated));
                (Level::Connective, joined(parts, if negated { " or " } else { " and " }, Level::Comparison))
            }
            Node::Iff(a, b) => (Level::Comparison, joined([a, b].into_iter(), equals, Level::Sum)),
            Node::Ite(condition, a, b) => call("ite", &[condition, a, b]),
            Node::Equal(a, b) => self.comparison(self.difference(a, b), equals),
            Node::Bound { form, limit, strict } => {
                let mut difference = self.difference(form, limit);
                // Between integers, `x <= y - 1` reads better as `x < y`.
                let is_step =
                    self.sort(form) == Sort::Int && difference.parts.len() > 1 && difference.constant.is_one();
                if is_step {
                    difference.constant = Rational::ZERO;
                }
                let operator = match (negated, strict || is_step) {
                    (false, false) => " <= ",
                    (false, true) => " < ",
                    (true, false) => " > ",
                    (true, true) => " >= ",
                };
                self.comparison(difference, operator)
            }
            Node::Sum(ref sum) => (Level::Sum, sum_pieces(&sum.parts, &sum.constant)),
            Node::Floor(inner) => call("floor", &[inner]),
        }
    }

    /// Compares a difference with zero, with each part on the side where it is positive.
    fn comparison(&self, difference: Linear<Term>, operator: &str) -> (Level, Vec<Piece>) {
        let (mut right, left): (Vec<_>, Vec<_>) = difference.parts.into_iter().partition(|part| part.1.is_negative());
        right.iter_mut().for_each(|part| part.1 = part.1.abs());
        let mut pieces = sum_pieces(&left, &Rational::ZERO);
        pieces.push(text(operator));
        pieces.extend(sum_pieces(&right, &-&difference.constant));
        (Level::Comparison, pieces)
    }
}
