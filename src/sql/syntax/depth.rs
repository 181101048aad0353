//! Refuses, from the tokens alone, a text whose tree would be too deep to build or to drop.

use sqlparser::keywords::Keyword;
use sqlparser::tokenizer::{Token, TokenWithSpan};

use super::tokens::{keyword_of, span};
use crate::sql::failure::Result;
use crate::sql::limits;

/// What stands between two brackets, or between CASE and END. Its measures are upper bounds.
#[derive(Default)]
struct Level {
    /// The set operators, which chain the terms. The grammar keeps a chain of ANDs or ORs shallow.
    links: usize,
    /// The operators of the current term, and the height of its tallest bracket.
    operators: usize,
    inner: usize,
    tallest_term: usize,
    /// The BETWEENs that still lack their AND.
    betweens: usize,
    /// The JOINs that still lack their ON, each of which holds the next.
    joins: usize,
}

impl Level {
    fn end_term(&mut self) {
        self.tallest_term = self.tallest_term.max(self.operators + self.inner);
        (self.operators, self.inner) = (0, 0);
    }

    fn height(&self) -> usize {
        self.links + self.tallest_term.max(self.operators + self.inner)
    }
}

/// Returns the deepest nesting.
pub(super) fn check(tokens: &[TokenWithSpan]) -> Result<usize> {
    use Keyword::*;
    let (mut level, mut outer) = (Level::default(), Vec::new());
    let (mut nesting, mut deepest, mut selects, mut unconditional) = (0, 0, 0, false);
    let mut previous = NoKeyword;
    for token in tokens {
        let keyword = if previous == AS { NoKeyword } else { keyword_of(&token.token) };
        previous = keyword_of(&token.token);
        match (&token.token, keyword) {
            (Token::LParen | Token::LBracket, _) | (_, CASE) => {
                outer.push(std::mem::take(&mut level));
                nesting += 1;
            }
            (Token::RParen | Token::RBracket, _) | (_, END) => {
                let Some(enclosing) = outer.pop() else { continue };
                let closed = std::mem::replace(&mut level, enclosing);
                level.inner = level.inner.max(closed.height() + 1);
                nesting -= 1 + closed.joins;
            }
            (_, BETWEEN) => (level.betweens, level.operators) = (level.betweens + 1, level.operators + 1),
            (_, AND) if level.betweens > 0 => level.betweens -= 1,
            (_, UNION | INTERSECT | EXCEPT | MINUS) => {
                level.end_term();
                level.links += 1;
            }
            (Token::Comma, _) | (_, WHEN | AND | OR) => level.end_term(),
            (_, SELECT | VALUES | TABLE) => {
                selects += 1;
                limits::SELECTS.check(selects, span(token.span))?;
            }
            (_, CROSS | NATURAL) => unconditional = true,
            (_, JOIN) if std::mem::take(&mut unconditional) => level.end_term(),
            (_, JOIN) => (level.joins, nesting) = (level.joins + 1, nesting + 1),
            (_, ON | USING) if level.joins > 0 => (level.joins, nesting) = (level.joins - 1, nesting - 1),
            (Token::Word(_), NoKeyword) | (Token::Number(..) | Token::SingleQuotedString(_) | Token::Period, _) => {
                continue;
            }
            _ => level.operators += 1,
        }
        deepest = nesting.max(deepest);
        limits::NESTING.check(nesting, span(token.span))?;
        // A bracket that is never closed adds its chain to no other: the parser stops inside it.
        limits::CHAIN.check(level.height(), span(token.span))?;
    }
    Ok(deepest)
}
