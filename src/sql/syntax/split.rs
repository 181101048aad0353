//! Splits a file into statements without parsing them, so that one that cannot be read costs only itself.

use super::lexer::{Kind, Lexeme, Lexer, Source, Style};

/// The statements of a text, each from its first lexeme to its last, without the delimiter. It leaves out what only a
/// client reads: psql's backslash commands, the rows after COPY, and MySQL's DELIMITER.
pub(in crate::sql) struct Statements<'a> {
    text: &'a str,
    lexer: Lexer<'a>,
    delimiter: &'a str,
    style: Style,
    /// Whether a quote that swallows the start of the next query is taken to be unclosed.
    recovers: bool,
}

impl<'a> Statements<'a> {
    pub fn new(source: Source<'a>, style: Style) -> Statements<'a> {
        Statements { text: source.text, lexer: Lexer::new(source, style), delimiter: ";", style, recovers: false }
    }

    pub fn of_queries(source: Source<'a>, style: Style) -> Statements<'a> {
        Statements { recovers: true, ..Statements::new(source, style) }
    }

    /// Where, inside a quote, a line ends with a semicolon and the next query starts.
    fn runaway(&self, lexeme: &Lexeme) -> Option<usize> {
        let quoted = matches!(lexeme.kind, Kind::Text | Kind::Quoted | Kind::Unterminated);
        let inside = Some(lexeme.text).filter(|_| self.recovers && quoted)?;
        inside.match_indices(';').map(|(at, _)| at).find(|at| {
            let rest = self.text[lexeme.offset + at + 1..].trim_start_matches([' ', '\t', '\r']);
            rest.starts_with('\n')
                && Lexer::new(Source::whole(rest), self.style)
                    .next()
                    .is_some_and(|next| next.is("select") || next.is("with"))
        })
    }

    /// Passes over the delimiter, if it starts at `lexeme` or, as in `END$$`, ends it.
    fn delimits(&mut self, lexeme: &Lexeme) -> bool {
        if lexeme.kind == Kind::Symbol && self.text[lexeme.offset..].starts_with(self.delimiter) {
            self.lexer.advance(self.delimiter.len().saturating_sub(lexeme.text.len()));
            return true;
        }
        lexeme.kind == Kind::Word && self.delimiter.ends_with('$') && lexeme.text.ends_with(self.delimiter)
    }

    fn first_lexeme(&mut self) -> Option<Lexeme<'a>> {
        loop {
            let lexeme = self.lexer.next()?;
            if lexeme.text == "\\" {
                self.lexer.take_line();
            } else if lexeme.is("delimiter") {
                self.delimiter = self.lexer.take_line().split_whitespace().next().unwrap_or(";");
            } else if !self.delimits(&lexeme) {
                return Some(lexeme);
            }
        }
    }
}

impl<'a> Iterator for Statements<'a> {
    type Item = Source<'a>;

    fn next(&mut self) -> Option<Source<'a>> {
        let first = self.first_lexeme()?;
        let (mut end, mut has_rows) = (first.end(), false);
        while let Some(lexeme) = self.lexer.next() {
            if self.delimits(&lexeme) {
                break;
            }
            if let Some(length) = self.runaway(&lexeme) {
                self.lexer.resume_inside(&lexeme, length);
                end = lexeme.offset + length;
                break;
            }
            has_rows |= first.is("copy") && lexeme.is("stdin");
            end = lexeme.end();
        }
        while has_rows && !self.lexer.rest().is_empty() {
            has_rows = self.lexer.take_line().trim_end() != "\\.";
        }
        Some(Source { text: &self.text[first.offset..end], start: first.span.start })
    }
}
