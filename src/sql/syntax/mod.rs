//! From text to sqlparser's tree.
//!
//! One lexer serves splitting, schemas and queries, so they agree on where a string or a comment ends. A tree that
//! leaves this module is shallow enough to drop.

mod cursor;
mod depth;
mod diagnose;
mod grammar;
mod keywords;
mod lexer;
mod outline;
mod split;
mod tokens;
mod type_name;

pub(super) use cursor::Cursor;
pub(super) use grammar::{Grammar, SYMMETRIC};
pub(super) use keywords::{is_listed, quote};
pub use lexer::Source;
pub(super) use lexer::{Flavour, Kind, Lexeme, Lexer, Style};
pub(super) use outline::{Clauses, Outline};
pub(super) use split::Statements;
use sqlparser::ast;
use sqlparser::parser::{Parser, ParserError};
use sqlparser::tokenizer::{Token, TokenWithSpan};
pub(super) use tokens::{NO_ROWS, Tokens, span};
pub(super) use type_name::TypeName;
#[cfg(any(test, target_arch = "wasm32"))]
pub(super) use {keywords::is_reserved, tokens::keyword_of};

use super::failure::{Failure, Result};
use super::limits::{NESTING, QUERY_BYTES};

/// Statements that are valid but return no rows to compare.
const COMMANDS: &str = "insert update delete merge create alter drop truncate explain call copy show set execute";

/// The parser takes up to 50 kB of stack for a level of nesting, and counts up to four steps of recursion for one.
/// A text that stays within these two is parsed on the caller's stack.
const SHALLOW_NESTING: usize = 12;
const SHALLOW_RECURSION: usize = 48;
const DEEP_RECURSION: usize = 4 * NESTING.most + 8;

pub(super) fn refuse_binary(source: Source) -> Result<()> {
    let Some(zero) = source.text.find('\0') else { return Ok(()) };
    let message = if source.text.starts_with("PGDMP") {
        "this is an archive, not SQL; turn it into SQL with `pg_restore --schema-only -f -`"
    } else if source.text.starts_with("SQLite format") {
        "this is a database, not SQL; print its schema with `sqlite3 FILE .schema`"
    } else {
        "this is binary data or broken UTF-16, not SQL text"
    };
    Err(Failure::invalid(Source { text: &source.text[..zero], ..source }.end(), message))
}

pub(super) fn parse_query(source: Source, style: Style) -> Result<(Box<ast::Query>, Outline)> {
    QUERY_BYTES.check(source.text.len(), source.beginning())?;
    refuse_binary(source)?;
    let mut tokens = Tokens::new(source, style)?.tokens;
    let ends = |token: &TokenWithSpan| matches!(token.token, Token::SemiColon);
    tokens.drain(..tokens.iter().take_while(|token| ends(token)).count());
    let length = tokens.iter().position(ends).unwrap_or(tokens.len());
    if let Some(second) = tokens[length..].iter().find(|token| !ends(token)) {
        return Err(Failure::invalid(span(second.span), "a second statement starts here; give one query at a time"));
    }
    tokens.truncate(length);
    let first = tokens.first().ok_or_else(|| Failure::invalid(source.beginning(), "the query is empty"))?;
    let verb = cursor::bare_word(&first.token);
    if verb != "select" && is_listed(COMMANDS, verb) {
        let statement = format!("only queries can be compared: the statement {}", verb.to_uppercase());
        return Err(Failure::unsupported(span(first.span), statement));
    }
    parse(tokens, |parser| parser.parse_query())
}

pub(super) fn parse_expression(source: Source, style: Style) -> Result<(ast::Expr, Outline)> {
    parse(Tokens::new(source, style)?.tokens, |parser| parser.parse_expr())
}

type Rule<T> = fn(&mut Parser) -> std::result::Result<T, ParserError>;

fn parse<T: Send>(mut tokens: Vec<TokenWithSpan>, rule: Rule<T>) -> Result<(T, Outline)> {
    let nesting = depth::check(&tokens)?;
    let outline = Outline::new(&tokens);
    if nesting <= SHALLOW_NESTING {
        match attempt(tokens, rule, SHALLOW_RECURSION) {
            Ok(parsed) => return Ok((parsed?, outline)),
            Err(unparsed) => tokens = unparsed,
        }
    }
    let parsed = on_large_stack(|| attempt(tokens, rule, DEEP_RECURSION).ok()).flatten();
    Ok((parsed.ok_or_else(|| NESTING.exceeded(outline.whole))??, outline))
}

/// Parses, or hands the tokens back if that takes more recursion than is allowed.
fn attempt<T>(
    tokens: Vec<TokenWithSpan>,
    rule: Rule<T>,
    recursion: usize,
) -> std::result::Result<Result<T>, Vec<TokenWithSpan>> {
    let grammar = Grammar::for_tokens(tokens.len());
    let mut parser = Parser::new(&grammar).with_recursion_limit(recursion).with_tokens_with_locations(tokens);
    let parsed = rule(&mut parser).and_then(|tree| match parser.word(0) {
        _ if parser.at_end() => Ok(tree),
        "select" => parser.expected_ref("the end; give one query at a time", parser.peek_token_ref()),
        _ => parser.expected_ref("a comma, an operator, the next clause or the end", parser.peek_token_ref()),
    });
    match parsed {
        Err(ParserError::RecursionLimitExceeded) => Err(parser.into_tokens()),
        parsed => Ok(parsed.map_err(|error| diagnose::diagnose(parser, error))),
    }
}

#[cfg(not(target_arch = "wasm32"))]
fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Option<T> {
    const STACK_BYTES: usize = 64 << 20;
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work).ok()?;
        Some(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

/// The module is linked with a stack that is large enough.
#[cfg(target_arch = "wasm32")]
fn on_large_stack<T>(work: impl FnOnce() -> T) -> Option<T> {
    Some(work())
}
