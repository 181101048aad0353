//! The brackets and clause words of a query. sqlparser's tree has places for names and literals only, and these
//! widen them to whole clauses without a walk over the tree.

use sqlparser::keywords::Keyword;
use sqlparser::tokenizer::{Token, TokenWithSpan};

use super::tokens::{keyword_of, span};
use crate::plan::{Position, Span};

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Open,
    Close,
    Where,
    GroupBy,
    Having,
    /// A word that ends a SELECT: a set operator, ORDER, LIMIT and their kin.
    Tail,
}

struct Mark {
    role: Role,
    span: Span,
    /// The end of the token before it.
    before: Position,
}

#[derive(Default)]
pub(in crate::sql) struct Outline {
    marks: Vec<Mark>,
    pub whole: Span,
}

/// The places of a SELECT and of its clauses. One that is absent has no place.
#[derive(Default)]
pub(in crate::sql) struct Clauses {
    pub whole: Span,
    pub filter: Span,
    pub group_by: Span,
    pub having: Span,
}

impl Outline {
    pub(super) fn new(tokens: &[TokenWithSpan]) -> Outline {
        use Keyword::*;
        let mut outline = Outline::default();
        let mut previous = NoKeyword;
        for token in tokens {
            let (place, keyword) = (span(token.span), keyword_of(&token.token));
            let role = match (&token.token, keyword) {
                (Token::LParen, _) => Some(Role::Open),
                (Token::RParen, _) => Some(Role::Close),
                _ if matches!(previous, AS | WITHIN) => None,
                (_, WHERE) => Some(Role::Where),
                (_, GROUP) => Some(Role::GroupBy),
                (_, HAVING) => Some(Role::Having),
                (_, UNION | INTERSECT | EXCEPT | MINUS | ORDER | LIMIT | OFFSET | FETCH | FOR) => Some(Role::Tail),
                _ => None,
            };
            outline.marks.extend(role.map(|role| Mark { role, span: place, before: outline.whole.end }));
            (outline.whole, previous) = (outline.whole.join(place), keyword);
        }
        outline
    }

    fn first_from(&self, position: Position) -> usize {
        self.marks.partition_point(|mark| mark.span.start < position)
    }

    /// The marks from `position` on, without those in brackets that open after it.
    fn level_from(&self, position: Position) -> impl Iterator<Item = &Mark> {
        level(self.marks[self.first_from(position)..].iter(), Role::Open, Role::Close)
    }

    /// The SELECT that starts at `start`.
    pub fn select(&self, start: Position) -> Clauses {
        let last = self.level_from(start).find(|mark| matches!(mark.role, Role::Close | Role::Tail));
        let end = last.map_or(self.whole.end, |mark| mark.before);
        let mut clauses = Clauses { whole: Span { start, end }, ..Clauses::default() };
        let mut marks = self.level_from(start).take_while(|mark| mark.span.start < end).peekable();
        while let Some(mark) = marks.next() {
            let place = Span { start: mark.span.start, end: marks.peek().map_or(end, |next| next.before) };
            match mark.role {
                Role::Where => clauses.filter = place,
                Role::GroupBy => clauses.group_by = place,
                Role::Having => clauses.having = place,
                Role::Open | Role::Close | Role::Tail => {}
            }
        }
        clauses
    }

    /// A query's body together with the ORDER BY and LIMIT that follow it.
    pub fn with_tail(&self, body: Span) -> Span {
        let close = self.level_from(body.end).find(|mark| mark.role == Role::Close && mark.before > body.end);
        self.balance(Span { start: body.start, end: close.map_or(self.whole.end, |mark| mark.before) })
    }

    /// Widens a span to the partner of each bracket in it.
    pub fn balance(&self, mut span: Span) -> Span {
        let (first, last) = (self.first_from(span.start), self.first_from(span.end));
        let (mut unopened, mut unclosed) = (0_usize, 0_usize);
        for mark in self.marks.get(first..last).unwrap_or_default() {
            match mark.role {
                Role::Open => unclosed += 1,
                Role::Close if unclosed > 0 => unclosed -= 1,
                Role::Close => unopened += 1,
                _ => {}
            }
        }
        let opens =
            level(self.marks[..first].iter().rev(), Role::Close, Role::Open).filter(|mark| mark.role == Role::Open);
        let closes = self.level_from(span.end).filter(|mark| mark.role == Role::Close);
        for mark in opens.take(unopened).chain(closes.take(unclosed)) {
            span = span.join(mark.span);
        }
        span
    }

    /// Widens the span of a function's name to its bracketed arguments.
    pub fn call(&self, name: Span) -> Span {
        let open = self.marks.get(self.first_from(name.end)).filter(|mark| mark.role == Role::Open);
        open.filter(|open| open.before == name.end).map_or(name, |open| self.balance(name.join(open.span)))
    }
}

/// The marks that are not between an `enter` and its `leave`.
fn level<'a>(marks: impl Iterator<Item = &'a Mark>, enter: Role, leave: Role) -> impl Iterator<Item = &'a Mark> {
    let mut depth = 0_usize;
    marks.filter(move |mark| {
        depth += usize::from(mark.role == enter);
        let outside = depth == 0;
        depth = depth.saturating_sub(usize::from(mark.role == leave));
        outside
    })
}
