//! Guesses a column's type from what stands next to it, or else from its name. Columns of one name get one type.

use rustc_hash::FxHashMap;
use sqlparser::keywords::Keyword;
use sqlparser::tokenizer::{Token, TokenWithSpan};

use super::mentions::{name_at, token_at};
use crate::plan::{Type, Value};
use crate::sql::syntax::{is_listed, keyword_of};

/// Of two guesses for one column, the later in this order wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Guess {
    Boolean,
    Integer,
    Numeric,
    Date,
    Timestamp,
    Text,
}

const TEXT_FUNCTIONS: &str = "lower upper length char_length substring substr trim btrim ltrim rtrim left right replace \
    initcap string_agg split_part strpos";
const DATE_WORDS: &str = "date interval current_date year month day datediff date_add date_sub";
const TEXT_NAMES: &str = "name ename title email city country address description label status kind category job phone \
    url comment body text gender";
/// The words after which a condition starts, or before which one ends.
const CONDITION_STARTS: &str = "where on having when and or not";
const CONDITION_ENDS: &str = "and or then group order limit union intersect except join left where";

#[derive(Default)]
pub(super) struct Guesses {
    by_use: FxHashMap<String, Guess>,
    /// The names that each name is compared with.
    peers: FxHashMap<String, Vec<String>>,
    /// Whether some number is too large for `integer`. A proof would take it that no such column reaches it.
    wide: bool,
}

fn word(token: &Token) -> &str {
    if let Token::Word(word) = token { &word.value } else { "" }
}

fn compares(token: &Token) -> bool {
    matches!(token, Token::Eq | Token::Neq | Token::Lt | Token::LtEq | Token::Gt | Token::GtEq)
}

fn of_operand(token: &Token) -> Option<Guess> {
    Some(match token {
        Token::Number(digits, _) if digits.contains('.') => Guess::Numeric,
        Token::Number(..) | Token::Minus => Guess::Integer,
        Token::SingleQuotedString(text) if text.contains('-') && Value::parse(text, &Type::Date).is_ok() => {
            if text.contains(':') { Guess::Timestamp } else { Guess::Date }
        }
        Token::SingleQuotedString(_) => Guess::Text,
        _ => match word(token) {
            "true" | "false" => Guess::Boolean,
            "timestamp" | "now" | "current_timestamp" => Guess::Timestamp,
            "date" | "interval" | "current_date" => Guess::Date,
            _ => return None,
        },
    })
}

fn of_name(name: &str) -> Option<Guess> {
    let last = name.rsplit('_').next().unwrap_or(name);
    match last {
        _ if name.starts_with("is_") || name.starts_with("has_") => Some(Guess::Boolean),
        "at" => Some(Guess::Timestamp),
        "date" | "hiredate" | "birthday" => Some(Guess::Date),
        _ => is_listed(TEXT_NAMES, last).then_some(Guess::Text),
    }
}

impl Guesses {
    pub fn read(&mut self, tokens: &[TokenWithSpan]) {
        let large = |digits: &str| digits.parse::<f64>().is_ok_and(|number| number >= f64::from(i32::MAX));
        self.wide |= tokens.iter().any(|token| matches!(&token.token, Token::Number(digits, _) if large(digits)));
        for at in 0..tokens.len() {
            let Some(name) = name_at(tokens, at) else { continue };
            let qualified = *token_at(tokens, at.wrapping_sub(1)) == Token::Period;
            let before = |steps: usize| token_at(tokens, at.wrapping_sub(steps + 2 * usize::from(qualified)));
            let after = |steps: usize| token_at(tokens, at + steps);
            if let Some(guess) = by_use(&before, &after) {
                self.by_use.entry(name.to_owned()).and_modify(|known| *known = guess.max(*known)).or_insert(guess);
            }
            let other = at + if *after(3) == Token::Period { 4 } else { 2 };
            if let Some(peer) =
                name_at(tokens, other).filter(|_| compares(after(1)) && *token_at(tokens, other + 1) != Token::LParen)
            {
                self.peers.entry(name.to_owned()).or_default().push(peer.to_owned());
                self.peers.entry(peer.to_owned()).or_default().push(name.to_owned());
            }
        }
    }

    pub fn type_of(&self, name: &str) -> &'static str {
        let group = || self.peers.get(name).into_iter().flatten().map(String::as_str).chain([name]);
        let used = group().filter_map(|name| self.by_use.get(name).copied()).max();
        match used.or_else(|| group().filter_map(of_name).max()).unwrap_or(Guess::Integer) {
            Guess::Boolean => "boolean",
            Guess::Integer if self.wide => "bigint",
            Guess::Integer => "integer",
            Guess::Numeric => "numeric",
            Guess::Date => "date",
            Guess::Timestamp => "timestamp",
            Guess::Text => "text",
        }
    }
}

/// What the tokens some steps before and after a column say of it.
fn by_use<'a>(before: &dyn Fn(usize) -> &'a Token, after: &dyn Fn(usize) -> &'a Token) -> Option<Guess> {
    let computes = |token: &Token| matches!(token, Token::Plus | Token::Minus | Token::Mul | Token::Div | Token::Mod);
    let concatenates = |token: &Token| matches!(token, Token::CustomBinaryOperator(name) if name == "||");
    let negated = usize::from(keyword_of(after(1)) == Keyword::NOT);
    let called = if *before(1) == Token::LParen { word(before(2)) } else { "" };
    match word(after(1 + negated)) {
        "like" | "ilike" => Some(Guess::Text),
        "between" => of_operand(after(2 + negated)),
        "in" => of_operand(after(3 + negated)),
        "is" => of_operand(after(2)).or(of_operand(after(3))).filter(|guess| *guess == Guess::Boolean),
        _ if concatenates(before(1)) || concatenates(after(1)) => Some(Guess::Text),
        _ if compares(after(1)) || computes(after(1)) => of_operand(after(2)),
        _ if compares(before(1)) || computes(before(1)) => of_operand(before(2)),
        _ if word(before(4)) == "extract" || word(before(4)).starts_with("date_") => Some(Guess::Date),
        _ if called == "coalesce" => of_operand(after(2)),
        _ if called == "sum" || called == "avg" => Some(Guess::Integer),
        _ if is_listed(TEXT_FUNCTIONS, called) => Some(Guess::Text),
        _ if is_listed(DATE_WORDS, called) => Some(Guess::Date),
        next => {
            let ends =
                is_listed(CONDITION_ENDS, next) || matches!(after(1), Token::RParen | Token::SemiColon | Token::EOF);
            let bound = (2..7).any(|steps| word(before(steps)) == "between");
            (ends && !bound && is_listed(CONDITION_STARTS, word(before(1)))).then_some(Guess::Boolean)
        }
    }
}
