//! Cuts text into lexemes, by PostgreSQL's rules and those of the dump's flavour.
//!
//! It never fails and never allocates: what is malformed becomes a lexeme too, so that a file can be split into
//! statements whatever they hold.

use crate::Dialect;
use crate::plan::{Position, Span};

/// A stretch of a text, and where in that text it starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Source<'a> {
    pub text: &'a str,
    pub start: Position,
}

impl<'a> Source<'a> {
    pub fn whole(text: &'a str) -> Source<'a> {
        Source { text, start: Position { line: 1, column: 1 } }
    }

    /// The empty span at the start.
    pub(in crate::sql) fn beginning(self) -> Span {
        Span { start: self.start, end: self.start }
    }

    /// The empty span at the end.
    pub(in crate::sql) fn end(self) -> Span {
        let end = after(self.start, self.text.as_bytes());
        Span { start: end, end }
    }
}

fn after(mut position: Position, bytes: &[u8]) -> Position {
    for &byte in bytes {
        if byte == b'\n' {
            position = Position { line: position.line.saturating_add(1), column: 1 };
        } else if byte & 0xC0 != 0x80 {
            position.column = position.column.saturating_add(1);
        }
    }
    position
}

/// The system that wrote a schema.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::sql) enum Flavour {
    #[default]
    Postgres,
    /// Backslashes escape in strings, `#` starts a comment, and `/*! … */` holds code.
    MySql,
    /// `[name]` is a name.
    Sqlite,
}

#[derive(Clone, Copy, Debug, Default)]
pub(in crate::sql) struct Style {
    pub dialect: Dialect,
    pub flavour: Flavour,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::sql) enum Kind {
    Word,
    /// A name in double quotes, backticks or square brackets.
    Quoted,
    Number,
    /// A string with its quotes and any prefix.
    Text,
    /// `$1` or `:name`. Whether `?` is one depends on what precedes it.
    Parameter,
    /// An operator or a punctuation mark.
    Symbol,
    /// A string, name or comment that runs to the end of the text.
    Unterminated,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::sql) struct Lexeme<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub offset: usize,
    pub span: Span,
}

impl Lexeme<'_> {
    pub fn is(&self, word: &str) -> bool {
        self.text.eq_ignore_ascii_case(word)
    }

    pub fn end(&self) -> usize {
        self.offset + self.text.len()
    }
}

#[derive(Clone)]
pub(in crate::sql) struct Lexer<'a> {
    text: &'a str,
    offset: usize,
    position: Position,
    style: Style,
}

impl<'a> Lexer<'a> {
    pub fn new(source: Source<'a>, style: Style) -> Lexer<'a> {
        Lexer { text: source.text, offset: 0, position: source.start, style }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    pub fn advance(&mut self, length: usize) {
        self.position = after(self.position, &self.text.as_bytes()[self.offset..self.offset + length]);
        self.offset += length;
    }

    /// Goes back to `length` bytes into a lexeme.
    pub fn resume_inside(&mut self, lexeme: &Lexeme, length: usize) {
        (self.offset, self.position) = (lexeme.offset, lexeme.span.start);
        self.advance(length);
    }

    /// Passes over the rest of the line, and returns it.
    pub fn take_line(&mut self) -> &'a str {
        let rest = self.rest();
        let length = rest.find('\n').map_or(rest.len(), |end| end + 1);
        self.advance(length);
        &rest[..length]
    }

    /// The kind and the length of what starts `rest`. Blanks and comments have no kind.
    fn measure(&self, rest: &str) -> (Option<Kind>, usize) {
        let bytes = rest.as_bytes();
        let mysql = self.style.flavour == Flavour::MySql;
        let closed = |kind, end: Option<usize>| end.map_or((Some(Kind::Unterminated), rest.len()), |end| (kind, end));
        let string = |prefix, escapes| closed(Some(Kind::Text), quoted(bytes, prefix, escapes));
        let line = || (None, rest.find(['\n', '\r']).unwrap_or(rest.len()));
        let digits = |from: usize| from + bytes[from..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        match bytes {
            [b' ' | b'\t'..=b'\r', ..] => (None, 1),
            [b'e' | b'E', b'\'', ..] => string(1, true),
            [b'n' | b'N' | b'b' | b'B' | b'x' | b'X', b'\'', ..] => string(1, mysql),
            [b'u' | b'U', b'&', b'\'' | b'"', ..] => string(2, false),
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => (Some(Kind::Word), word(rest)),
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => (Some(Kind::Number), number(rest)),
            [b'\'', ..] => string(0, mysql),
            [b'"' | b'`', ..] => closed(Some(Kind::Quoted), quoted(bytes, 0, false)),
            [b'[', next, ..] if self.style.flavour == Flavour::Sqlite && starts_name(*next) => {
                closed(Some(Kind::Quoted), rest.find(']').map(|end| end + 1))
            }
            [b'-', b'-', ..] => line(),
            [b'#', ..] if mysql => line(),
            [b'/', b'*', b'!', ..] if mysql => (None, digits(3)),
            [b'*', b'/', ..] if mysql => (None, 2),
            [b'/', b'*', ..] => closed(None, comment(bytes, self.style.flavour == Flavour::Postgres)),
            [b'$', b'0'..=b'9', ..] => (Some(Kind::Parameter), digits(1)),
            [b'$', ..] => match dollar_tag(rest).filter(|_| !mysql && self.style.dialect == Dialect::Postgres) {
                Some(tag) => closed(Some(Kind::Text), rest[tag.len()..].find(tag).map(|end| end + 2 * tag.len())),
                None if self.style.dialect == Dialect::Calcite => (Some(Kind::Word), word(rest)),
                None => (Some(Kind::Symbol), 1),
            },
            [b':', b':' | b'=', ..] => (Some(Kind::Symbol), 2),
            [b':', next, ..] if starts_name(*next) => (Some(Kind::Parameter), 1 + word(&rest[1..])),
            [0..=0x7F, ..] => (Some(Kind::Symbol), operator(bytes)),
            _ => match rest.chars().next() {
                Some(c) if is_blank(c) => (None, c.len_utf8()),
                Some(c) if is_typographic(c) => (Some(Kind::Symbol), c.len_utf8()),
                _ => (Some(Kind::Word), word(rest)),
            },
        }
    }
}

impl<'a> Iterator for Lexer<'a> {
    type Item = Lexeme<'a>;

    fn next(&mut self) -> Option<Lexeme<'a>> {
        while self.offset < self.text.len() {
            let (rest, offset, start) = (self.rest(), self.offset, self.position);
            let (kind, length) = self.measure(rest);
            self.advance(length);
            if let Some(kind) = kind {
                return Some(Lexeme { kind, text: &rest[..length], offset, span: Span { start, end: self.position } });
            }
        }
        None
    }
}

/// The spaces that slides and web pages use, and the byte-order mark.
fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200B}' | '\u{2060}' | '\u{FEFF}')
}

/// Punctuation that a word processor puts in place of SQL's. PostgreSQL would take it for part of a name.
pub(super) fn is_typographic(c: char) -> bool {
    matches!(c, '\u{2010}'..='\u{2026}' | '´' | '«' | '»' | '×' | '−' | '≠' | '≤' | '≥' | '，' | '；' | '（' | '）')
}

fn starts_name(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || byte == b'_'
}

fn word(text: &str) -> usize {
    let ascii = text.bytes().take_while(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$')).count();
    if text.as_bytes().get(ascii).is_none_or(u8::is_ascii) {
        return ascii;
    }
    let ends = |c: char| match c {
        '_' | '$' => false,
        '\0'..='\x7f' => !c.is_ascii_alphanumeric(),
        _ => is_blank(c) || is_typographic(c),
    };
    text.find(ends).unwrap_or(text.len())
}

/// Letters that follow a number are part of it, so that `1st` is refused and not read as `1 AS st`.
fn number(text: &str) -> usize {
    let bytes = text.as_bytes();
    let mut end = word(text);
    if bytes.get(end) == Some(&b'.') {
        end += 1 + word(&text[end + 1..]);
    }
    if let [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] = bytes[end - 1..] {
        end += 1 + word(&text[end + 1..]);
    }
    end
}

/// The end of what the quote at `open` encloses. A doubled quote stands for one.
fn quoted(bytes: &[u8], open: usize, escapes: bool) -> Option<usize> {
    let mut at = open + 1;
    loop {
        at += match *bytes.get(at)? {
            b'\\' if escapes => 2,
            byte if byte != bytes[open] => 1,
            byte if bytes.get(at + 1) == Some(&byte) => 2,
            _ => return Some(at + 1),
        };
    }
}

fn comment(bytes: &[u8], nests: bool) -> Option<usize> {
    let (mut at, mut depth) = (2, 1_usize);
    while depth > 0 {
        (at, depth) = match bytes.get(at..at + 2)? {
            b"*/" => (at + 2, depth - 1),
            b"/*" if nests => (at + 2, depth + 1),
            _ => (at + 1, depth),
        };
    }
    Some(at)
}

/// The `$$` or `$tag$` that starts `text`.
pub(super) fn dollar_tag(text: &str) -> Option<&str> {
    let name = text.strip_prefix('$')?.find(|c: char| !c.is_alphanumeric() && c != '_')?;
    text.get(..name + 2).filter(|tag| tag.ends_with('$'))
}

/// The longest operator, which leaves a trailing sign or `?` to the operand: `a<-1`, `a=?`.
fn operator(bytes: &[u8]) -> usize {
    if let [b'?', b'|' | b'&', ..] | [b'@', b'?', ..] | [b'#', b'-', ..] = bytes {
        return if bytes.starts_with(b"?||") { 1 } else { 2 };
    }
    if bytes.starts_with(b"-|-") {
        return 3;
    }
    let continues = |at: &usize| match bytes[*at..] {
        [b'-', b'-', ..] | [b'/', b'*', ..] | [] => false,
        [byte, ..] => b"+-*/<>=~!@#%^&|".contains(&byte),
    };
    // No operator is this long, and the cap keeps a run of signs from being scanned again for each of them.
    let run = (0..8).take_while(continues).count();
    bytes[..run].iter().rposition(|byte| !matches!(byte, b'+' | b'-')).map_or(1, |last| last + 1)
}
