//! Word-by-word reading on sqlparser's parser, for the clauses that differ from system to system.

use sqlparser::ast::Ident;
use sqlparser::parser::Parser;
use sqlparser::tokenizer::Token;

use super::tokens::span;
use crate::plan::Span;
use crate::sql::failure::{Failure, Result, excerpt};

/// The text of a token that is an unquoted word, and otherwise nothing.
pub(super) fn bare_word(token: &Token) -> &str {
    match token {
        Token::Word(word) if word.quote_style.is_none() => &word.value,
        _ => "",
    }
}

pub(in crate::sql) trait Cursor {
    /// The token that lies `ahead` past the next.
    fn token(&self, ahead: usize) -> &Token;

    fn step(&mut self);

    /// The place of the next token, or at the end the place of the last.
    fn here(&self) -> Span;

    /// Passes over a name, quoted or not.
    fn eat_name(&mut self) -> Option<Ident>;

    fn word(&self, ahead: usize) -> &str {
        bare_word(self.token(ahead))
    }

    fn at_end(&self) -> bool {
        matches!(self.token(0), Token::EOF)
    }

    /// Whether the words of `phrase` come next.
    fn sees(&self, phrase: &str) -> bool {
        let first = self.word(0);
        !first.is_empty()
            && phrase.starts_with(first)
            && phrase.split(' ').enumerate().all(|(ahead, word)| self.word(ahead) == word)
    }

    fn eat(&mut self, phrase: &str) -> bool {
        let seen = self.sees(phrase);
        if seen {
            phrase.split(' ').for_each(|_| self.step());
        }
        seen
    }

    fn eat_any(&mut self, phrases: &[&str]) -> bool {
        phrases.iter().any(|phrase| self.eat(phrase))
    }

    fn eat_token(&mut self, token: &Token) -> bool {
        let seen = self.token(0) == token;
        if seen {
            self.step();
        }
        seen
    }

    /// Passes over one token, or over a bracket and all that it holds.
    fn skip(&mut self) {
        let mut depth = 0_usize;
        loop {
            match self.token(0) {
                Token::LParen | Token::LBracket => depth += 1,
                Token::RParen | Token::RBracket => depth = depth.saturating_sub(1),
                Token::EOF => return,
                _ => {}
            }
            self.step();
            if depth == 0 {
                return;
            }
        }
    }

    /// The syntax error of finding the next token in place of `wanted`.
    fn unexpected(&self, wanted: &str) -> Failure {
        syntax_error(self.token(0), self.here(), wanted)
    }

    fn require(&mut self, token: &Token) -> Result<()> {
        if self.eat_token(token) { Ok(()) } else { Err(self.unexpected(&format!("`{token}`"))) }
    }

    fn name(&mut self) -> Result<Ident> {
        self.eat_name().ok_or_else(|| self.unexpected("a name"))
    }

    /// `name`, `schema.name` or longer.
    fn path(&mut self) -> Result<Vec<Ident>> {
        let mut parts = vec![self.name()?];
        while self.eat_token(&Token::Period) {
            parts.push(self.name()?);
        }
        Ok(parts)
    }
}

pub(super) fn syntax_error(found: &Token, place: Span, wanted: &str) -> Failure {
    let found =
        if matches!(found, Token::EOF) { "the end".into() } else { format!("`{}`", excerpt(&found.to_string())) };
    Failure::invalid(place, format!("syntax error at {found}: expected {wanted}"))
}

impl Cursor for Parser<'_> {
    fn token(&self, ahead: usize) -> &Token {
        &self.token_at(self.index() + ahead).token
    }

    fn step(&mut self) {
        self.advance_token();
    }

    fn here(&self) -> Span {
        let mut places = (0..=self.index()).rev().map(|index| span(self.token_at(index).span));
        places.find(|place| place.is_known()).unwrap_or_default()
    }

    fn eat_name(&mut self) -> Option<Ident> {
        let next = self.token_at(self.index());
        let Token::Word(word) = &next.token else { return None };
        let name = word.to_ident(next.span);
        self.step();
        Some(name)
    }
}
