//! From lexemes to sqlparser's tokens, with names folded to lower case and strings unescaped.

use std::ops::Range;

use sqlparser::keywords::Keyword;
use sqlparser::tokenizer::{self, Location, Token, TokenWithSpan, Word};

use super::keywords::{is_reserved, keyword};
use super::lexer::{Flavour, Kind, Lexeme, Lexer, Source, Style, dollar_tag, is_typographic};
use crate::Dialect;
use crate::plan::{Position, Span};
use crate::sql::failure::{Failure, Result};
use crate::sql::limits::TOKENS;

/// PostgreSQL cuts longer names.
const NAME_BYTES: usize = 63;

/// The placeholder that stands as the only cell of Calcite's empty `(VALUES)`.
pub(in crate::sql) const NO_ROWS: &str = "";

pub(in crate::sql) fn span(span: tokenizer::Span) -> Span {
    let position = |at: Location| Position { line: at.line as u32, column: at.column as u32 };
    Span { start: position(span.start), end: position(span.end) }
}

pub(in crate::sql) fn keyword_of(token: &Token) -> Keyword {
    if let Token::Word(word) = token { word.keyword } else { Keyword::NoKeyword }
}

pub(in crate::sql) struct Tokens {
    pub tokens: Vec<TokenWithSpan>,
    /// Where in the source each token is, in bytes.
    pub bytes: Vec<Range<usize>>,
    style: Style,
    question_marks: usize,
}

impl Tokens {
    pub fn new(source: Source, style: Style) -> Result<Tokens> {
        let room = (source.text.len() / 4).min(TOKENS.most);
        let mut all =
            Tokens { tokens: Vec::with_capacity(room), bytes: Vec::with_capacity(room), style, question_marks: 0 };
        let mut lexemes = Lexer::new(source, style).peekable();
        while let Some(lexeme) = lexemes.next() {
            TOKENS.check(all.tokens.len(), lexeme.span)?;
            let token = match lexeme.kind {
                Kind::Word => {
                    all.push_word(&lexeme, lexemes.peek());
                    continue;
                }
                Kind::Quoted => quoted_name(&lexeme)?,
                Kind::Number => Token::Number(lexeme.text.to_owned(), false),
                Kind::Text => {
                    let mut token = string(&lexeme, style.flavour == Flavour::MySql)?;
                    let mut last = lexeme;
                    while let Token::SingleQuotedString(value) = &mut token
                        && let Some(next) = lexemes.next_if(|next| continues_string(&last, next))
                    {
                        let escapes = lexeme.text.starts_with(['e', 'E']);
                        value.push_str(&unescape(next.text, escapes).ok_or_else(|| odd_escape(&next))?);
                        last = next;
                    }
                    token
                }
                Kind::Parameter => Token::Placeholder(parameter(lexeme.text)),
                Kind::Symbol if lexeme.text == "?" && !all.ends_with_operand() => {
                    all.question_marks += 1;
                    Token::Placeholder(format!("${}", all.question_marks))
                }
                Kind::Symbol => symbol(&lexeme)?,
                Kind::Unterminated => return Err(unterminated(&lexeme)),
            };
            all.push(token, &lexeme);
        }
        Ok(all)
    }

    fn push(&mut self, token: Token, lexeme: &Lexeme) {
        let location = |at: Position| Location::new(at.line.into(), at.column.into());
        let span = tokenizer::Span::new(location(lexeme.span.start), location(lexeme.span.end));
        self.tokens.push(TokenWithSpan { token, span });
        self.bytes.push(lexeme.offset..lexeme.end());
    }

    fn last(&self) -> &Token {
        self.tokens.last().map_or(&Token::EOF, |last| &last.token)
    }

    fn ends_with_operand(&self) -> bool {
        match self.last() {
            Token::Word(word) => {
                !is_reserved(word.keyword)
                    && !matches!(word.value.as_str(), "by" | "escape" | "first" | "next" | "interval" | "rows")
            }
            Token::RParen | Token::RBracket | Token::SingleQuotedString(_) => true,
            _ => false,
        }
    }

    fn push_word(&mut self, lexeme: &Lexeme, next: Option<&Lexeme>) {
        let value = clipped(lexeme.text).to_ascii_lowercase();
        let before = |word| next.is_some_and(|next| next.is(word));
        let word = |value: String, keyword| Token::Word(Word { value, quote_style: None, keyword });
        let keyword = match value.as_str() {
            _ if matches!(self.last(), Token::Period) => Keyword::NoKeyword,
            "semi" if before("join") => Keyword::SEMI,
            "anti" if before("join") => Keyword::ANTI,
            "cube" | "rollup" if !before("(") && keyword_of(self.last()) != Keyword::WITH => Keyword::NoKeyword,
            "grouping" if !before("sets") => Keyword::NoKeyword,
            "minus" if before("select") => Keyword::MINUS,
            "update" if keyword_of(self.last()) == Keyword::FOR => Keyword::UPDATE,
            "share" if keyword_of(self.last()) == Keyword::FOR => Keyword::SHARE,
            "isnull" if self.ends_with_operand() || matches!(self.last(), Token::Number(..)) || !before("(") => {
                if keyword_of(self.last()) == Keyword::AS {
                    return self.push(word(value, Keyword::NoKeyword), lexeme);
                }
                self.push(word("is".into(), Keyword::IS), lexeme);
                return self.push(word("null".into(), Keyword::NULL), lexeme);
            }
            "values"
                if self.style.dialect == Dialect::Calcite && matches!(self.last(), Token::LParen) && before(")") =>
            {
                let row =
                    [word(value, Keyword::VALUES), Token::LParen, Token::Placeholder(NO_ROWS.into()), Token::RParen];
                return row.into_iter().for_each(|token| self.push(token, lexeme));
            }
            other => keyword(other),
        };
        self.push(word(value, keyword), lexeme);
    }
}

fn clipped(name: &str) -> &str {
    let end = (0..=name.len().min(NAME_BYTES)).rev().find(|end| name.is_char_boundary(*end));
    &name[..end.unwrap_or(0)]
}

/// Only double quotes keep the case of a name: the systems that use the other quotes ignore it.
fn quoted_name(lexeme: &Lexeme) -> Result<Token> {
    let inner = &lexeme.text[1..lexeme.text.len() - 1];
    let name = match lexeme.text.as_bytes()[0] {
        _ if inner.is_empty() => {
            return Err(Failure::invalid(lexeme.span, "a name cannot be empty; for a string, write ''"));
        }
        b'"' => inner.replace("\"\"", "\""),
        _ => inner.replace("``", "`").to_ascii_lowercase(),
    };
    Ok(Token::Word(Word { value: clipped(&name).to_owned(), quote_style: Some('"'), keyword: Keyword::NoKeyword }))
}

fn parameter(text: &str) -> String {
    text.strip_prefix('$').map_or_else(|| text.to_ascii_lowercase(), |n| format!("${:0>1}", n.trim_start_matches('0')))
}

/// Two strings with a line break between them are one.
fn continues_string(last: &Lexeme, next: &Lexeme) -> bool {
    next.kind == Kind::Text
        && next.text.starts_with('\'')
        && last.text.ends_with('\'')
        && next.span.start.line > last.span.end.line
}

fn string(lexeme: &Lexeme, mysql: bool) -> Result<Token> {
    let text = lexeme.text;
    if let Some(tag) = dollar_tag(text) {
        return Ok(Token::SingleQuotedString(text[tag.len()..text.len() - tag.len()].to_owned()));
    }
    let value = match text.as_bytes()[0].to_ascii_lowercase() {
        b'\'' => unescape(text, mysql),
        b'e' => unescape(&text[1..], true),
        b'n' => {
            return unescape(&text[1..], mysql).map(Token::NationalStringLiteral).ok_or_else(|| odd_escape(lexeme));
        }
        _ => None,
    };
    // The binder refuses what is left, so a default that no query reads costs nothing.
    Ok(value.map_or_else(|| Token::HexStringLiteral(text.to_owned()), Token::SingleQuotedString))
}

fn odd_escape(lexeme: &Lexeme) -> Failure {
    Failure::unsupported(lexeme.span, "an escape in this string")
}

/// The value of a quoted string, unless it holds an escape that makes no character by itself.
fn unescape(quoted: &str, backslashes: bool) -> Option<String> {
    let mut rest = &quoted[1..quoted.len() - 1];
    let mut value = String::with_capacity(rest.len());
    while let Some(at) = rest.find(|c| c == '\'' || (backslashes && c == '\\')) {
        value.push_str(&rest[..at]);
        let escape = &rest[at + 1..];
        let first = escape.chars().next()?;
        let code = |skip: usize, least: usize, most: usize, radix: u32| {
            let length = escape[skip..].chars().take(most).take_while(|c| c.is_digit(radix)).count();
            let code = u32::from_str_radix(&escape[skip..skip + length], radix).ok()?;
            let whole = length >= least && code > 0 && (least > 1 || code < 0x80);
            Some((char::from_u32(code).filter(|_| whole)?, skip + length))
        };
        let (character, length) = match first {
            'b' => ('\x08', 1),
            'f' => ('\x0c', 1),
            'n' => ('\n', 1),
            'r' => ('\r', 1),
            't' => ('\t', 1),
            '0'..='7' => code(0, 1, 3, 8)?,
            'x' => code(1, 1, 2, 16)?,
            'u' => code(1, 4, 4, 16)?,
            'U' => code(1, 8, 8, 16)?,
            other => (other, other.len_utf8()),
        };
        value.push(character);
        rest = &escape[length..];
    }
    value.push_str(rest);
    Some(value)
}

fn symbol(lexeme: &Lexeme) -> Result<Token> {
    Ok(match lexeme.text {
        "," => Token::Comma,
        "." => Token::Period,
        "(" => Token::LParen,
        ")" => Token::RParen,
        "[" => Token::LBracket,
        "]" => Token::RBracket,
        ";" => Token::SemiColon,
        ":" => Token::Colon,
        "::" => Token::DoubleColon,
        "=>" | ":=" => Token::RArrow,
        "=" | "==" => Token::Eq,
        "<>" | "!=" => Token::Neq,
        "<" => Token::Lt,
        "<=" => Token::LtEq,
        ">" => Token::Gt,
        ">=" => Token::GtEq,
        "<=>" => Token::Spaceship,
        "+" => Token::Plus,
        "-" => Token::Minus,
        "*" => Token::Mul,
        "/" => Token::Div,
        "%" => Token::Mod,
        "^" => Token::Caret,
        text if text.starts_with(|c| "+-*/<>=~!@#%^&|?".contains(c)) => Token::CustomBinaryOperator(text.to_owned()),
        text => return Err(Failure::invalid(lexeme.span, stray(text))),
    })
}

fn stray(text: &str) -> String {
    match text {
        "‘" | "’" | "‚" | "´" => {
            format!("{text} is a curly quote, as word processors make; use a straight one: '")
        }
        "“" | "”" | "„" | "«" | "»" => {
            format!(
                "{text} is a curly quote, as word processors make; use a straight one: ' for a string, \" for a name"
            )
        }
        _ if text.starts_with(is_typographic) => {
            format!("{text} is a typographic character, as word processors make; use the plain one from the keyboard")
        }
        _ => format!("the character `{}` has no meaning in SQL", text.escape_debug()),
    }
}

fn unterminated(lexeme: &Lexeme) -> Failure {
    let what = match lexeme.text.as_bytes()[0] {
        b'/' => "comment",
        b'"' | b'`' | b'[' => "quoted name",
        _ => "string",
    };
    let curly =
        if lexeme.text.contains(['‘', '’', '“', '”']) { "; a curly quote does not close it" } else { "" };
    let Span { start, .. } = lexeme.span;
    let first = Span { start, end: Position { column: start.column + 1, ..start } };
    Failure::invalid(first, format!("this {what} is never closed{curly}"))
}
