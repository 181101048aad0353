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
pub(super) use grammar::Grammar;
pub(super) use keywords::{is_listed, is_reserved, quote};
pub use lexer::Source;
pub(super) use lexer::{Flavour, Kind, Lexeme, Lexer, Style};
pub(super) use outline::{Clauses, Outline};
pub(super) use split::Statements;
use sqlparser::ast;
use sqlparser::parser::{Parser, ParserError};
use sqlparser::tokenizer::{Token, TokenWithSpan};
pub(super) use tokens::{NO_ROWS, Tokens, keyword_of, span};
pub(super) use type_name::TypeName;

use super::failure::{Failure, Result};
use super::limits::{NESTING, QUERY_BYTES};

/// Statements that are valid but return no rows to compare.
const COMMANDS: &str = "insert update delete merge create alter drop truncate explain call copy show set execute";

/// The parser counts a sub-query as two or three levels.
const PARSER_DEPTH: usize = 2 * NESTING.most + 8;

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

fn parse<T>(
    tokens: Vec<TokenWithSpan>,
    rule: fn(&mut Parser) -> std::result::Result<T, ParserError>,
) -> Result<(T, Outline)> {
    depth::check(&tokens)?;
    let outline = Outline::new(&tokens);
    let grammar = Grammar::for_tokens(tokens.len());
    let mut parser = Parser::new(&grammar).with_recursion_limit(PARSER_DEPTH).with_tokens_with_locations(tokens);
    let parsed = rule(&mut parser).and_then(|tree| match parser.word(0) {
        _ if parser.at_end() => Ok(tree),
        "select" => parser.expected_ref("the end; give one query at a time", parser.peek_token_ref()),
        _ => parser.expected_ref("a comma, an operator, the next clause or the end", parser.peek_token_ref()),
    });
    parsed.map(|tree| (tree, outline)).map_err(|error| diagnose::diagnose(parser, error))
}
