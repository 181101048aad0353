//! Tells which system wrote a schema, from words that only that system uses.

use crate::Dialect;
use crate::sql::syntax::{Flavour, Kind, Lexeme, Lexer, Source, Style};

/// A dump shows its flavour in its first tables.
const LEXEMES_READ: usize = 5000;

pub(super) fn detect(text: &str, dialect: Dialect) -> Flavour {
    for line in text.lines().take(5) {
        if line.starts_with("-- PostgreSQL database dump") {
            return Flavour::Postgres;
        }
        if ["-- MySQL dump", "-- MariaDB dump", "/*!", "/*M!"].iter().any(|header| line.starts_with(header)) {
            return Flavour::MySql;
        }
    }
    let mut lexemes = Lexer::new(Source::whole(text), Style { dialect, ..Style::default() }).take(LEXEMES_READ);
    let Some(mut previous) = lexemes.next() else { return Flavour::Postgres };
    let mut flavour = if previous.is("pragma") { Flavour::Sqlite } else { Flavour::Postgres };
    for lexeme in lexemes {
        if is_mysql(&previous, &lexeme) {
            return Flavour::MySql;
        }
        if is_sqlite(&previous, &lexeme) {
            flavour = Flavour::Sqlite;
        }
        previous = lexeme;
    }
    flavour
}

fn is_mysql(previous: &Lexeme, lexeme: &Lexeme) -> bool {
    lexeme.is("auto_increment")
        || lexeme.is("tinyint")
        || (previous.is(")") && (lexeme.is("engine") || lexeme.is("unsigned")))
}

/// Backticks with no sign of MySQL count too, and so does the way that `.schema` prints a quoted table.
fn is_sqlite(previous: &Lexeme, lexeme: &Lexeme) -> bool {
    match lexeme.kind {
        Kind::Word => {
            lexeme.is("autoincrement")
                || (previous.is("table") && lexeme.text.starts_with("sqlite_"))
                || (previous.is("without") && lexeme.is("rowid"))
                || (previous.is("collate") && lexeme.is("nocase"))
        }
        Kind::Quoted => lexeme.text.starts_with('`') || previous.is("exists"),
        Kind::Symbol => lexeme.text == "[" && (previous.is("table") || previous.is("exists")),
        Kind::Text => previous.is("table") || previous.is("exists"),
        Kind::Number | Kind::Parameter | Kind::Unterminated => false,
    }
}
