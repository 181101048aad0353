//! Turns the parser's refusal into a failure that names the true place and cause.

use sqlparser::keywords::Keyword;
use sqlparser::parser::{Parser, ParserError};
use sqlparser::tokenizer::{Location, Token, TokenWithSpan};

use super::cursor::{Cursor, bare_word, syntax_error};
use super::keywords::is_reserved;
use super::tokens::{keyword_of, span};
use crate::plan::Span;
use crate::sql::failure::Failure;
use crate::sql::limits::NESTING;

/// Valid PostgreSQL at which the parser stops: the tokens that give it away, and its name. `_` is any token.
const UNPARSED: &[(&str, &str)] = &[
    ("between asymmetric", "BETWEEN ASYMMETRIC"),
    ("exclude current|group|ties|no", "a window frame with EXCLUDE"),
    ("group by distinct|all", "GROUP BY DISTINCT or ALL"),
    ("grouping sets (", "this form of GROUPING SETS"),
    ("like|ilike all|some", "LIKE with ALL or SOME"),
    ("~|~*|!~|!~*|~~|~~*|!~~|!~~*|@>|<@|&&|@@ any|all|some", "this operator with ANY or ALL"),
    ("using <|>|operator", "ORDER BY with USING"),
    ("operator (", "OPERATOR(…)"),
    ("at local", "AT LOCAL"),
    ("search depth|breadth", "the SEARCH clause"),
    (") cycle", "the CYCLE clause"),
    ("rows from (", "ROWS FROM"),
    ("with ordinality", "WITH ORDINALITY"),
    ("tablesample", "TABLESAMPLE"),
    ("variadic", "VARIADIC"),
    ("collation for", "COLLATION FOR"),
    ("for update|share|no|key|read", "this locking clause"),
    ("fetch first|next (|-|+", "FETCH with an expression"),
    ("is normalized|nfc|nfd|nfkc|nfkd|json|document", "this IS test"),
    ("is not normalized|nfc|nfd|nfkc|nfkd|json|document", "this IS test"),
    ("xmlelement|xmlattributes|xmlforest|xmlparse|xmlpi|xmlroot|xmlserialize|xmlexists|xmltable (", "XML syntax"),
    (
        "json_object|json_array|json_objectagg|json_arrayagg|json_query|json_value|json_exists|json_table (",
        "SQL/JSON syntax",
    ),
    ("substring ( _ for|similar", "this form of SUBSTRING"),
    (") . *", "the expansion of a composite value"),
    (". * )|as|is|=|::", "a whole row as a value"),
    ("[ _ :", "an array slice"),
    ("[ [", "an array of arrays"),
    ("|/|||/", "a root operator"),
    ("interval (", "an interval literal with a precision"),
    ("(|) insert|update|delete|merge", "a statement that changes data"),
    ("select where|union|)", "a SELECT without columns"),
    ("select into", "SELECT INTO"),
];

/// Slips and spellings of other systems, and what to write instead.
const FOREIGN: &[(&str, &str)] = &[
    ("select|distinct top", "PostgreSQL has no TOP; use LIMIT"),
    ("separator", "PostgreSQL has no SEPARATOR; use string_agg(value, separator)"),
    ("regexp|rlike", "PostgreSQL matches a regular expression with `~`"),
    ("div", "PostgreSQL has no DIV; `/` on integers truncates"),
    ("qualify", "PostgreSQL has no QUALIFY; filter on the window function in an outer query"),
    ("@", "for a parameter, write $1, ? or :name"),
    (", from|where|group|order|having|)", "remove the comma before it"),
    ("form|fom|frm _", "did you mean FROM?"),
    ("were|wher _", "did you mean WHERE?"),
];

/// How many tokens before the refusal a pattern may start.
const UNPARSED_REACH: usize = 40;
const FOREIGN_REACH: usize = 2;

pub(super) fn diagnose(mut parser: Parser, mut error: ParserError) -> Failure {
    loop {
        let (ParserError::ParserError(message) | ParserError::TokenizerError(message)) = error else {
            return NESTING.exceeded(parser.here());
        };
        let (message, index) = locate(&parser, &message);
        // Where a sub-query is faulty the parser tries something else, and blames the sub-query's first word.
        let at_subquery =
            matches!(keyword_of(&parser.token_at(index).token), Keyword::SELECT | Keyword::WITH | Keyword::VALUES)
                && index.checked_sub(1).is_some_and(|before| matches!(parser.token_at(before).token, Token::LParen));
        if at_subquery {
            seek(&mut parser, index);
            if let Err(inner) = parser.parse_query().and_then(|_| parser.expect_token(&Token::RParen))
                && !matches!(&inner, ParserError::ParserError(text) if locate(&parser, text).1 <= index)
            {
                error = inner;
                continue;
            }
        }
        seek(&mut parser, index);
        let (place, wanted) = (parser.here(), wanted(message));
        return explain(&parser.into_tokens(), index, place, &wanted);
    }
}

fn seek(parser: &mut Parser, index: usize) {
    while parser.index() > index {
        parser.prev_token();
    }
    while parser.index() < index {
        parser.step();
    }
}

/// Splits sqlparser's message into its words and the index of the token that it blames.
fn locate<'a>(parser: &Parser, message: &'a str) -> (&'a str, usize) {
    let located = message.rsplit_once(" at Line: ").and_then(|(words, place)| {
        let (line, column) = place.split_once(", Column: ")?;
        Some((words, Location::new(line.parse().ok()?, column.parse().ok()?)))
    });
    let first = |found: &dyn Fn(&TokenWithSpan) -> bool| {
        let ends = |token: &TokenWithSpan| matches!(token.token, Token::EOF);
        (0..usize::MAX).find(|at| ends(parser.token_at(*at)) || found(parser.token_at(*at))).unwrap_or(0)
    };
    match located {
        Some((words, place)) => (words, first(&|token| token.span.start >= place)),
        None if message.ends_with("EOF") => (message, first(&|_| false)),
        None => (message, parser.index().min(first(&|_| false))),
    }
}

fn wanted(message: &str) -> String {
    match message.strip_prefix("Expected: ").and_then(|rest| rest.split_once(", found")) {
        Some((wanted, _)) if wanted.starts_with("[NOT] NULL") => "NULL, TRUE, FALSE or DISTINCT FROM".to_owned(),
        Some((wanted, _)) if wanted.starts_with("SELECT, VALUES") => "a query, which starts with SELECT".to_owned(),
        Some(("identifier" | "table name", _)) => "a name".to_owned(),
        Some((wanted, _)) if wanted.len() == 1 => format!("`{wanted}`"),
        Some((wanted, _)) => wanted.to_owned(),
        None if message.is_empty() => "a type".to_owned(),
        None if message.contains("ANTI or JOIN") => "JOIN".to_owned(),
        None => "something else".to_owned(),
    }
}

fn explain(tokens: &[TokenWithSpan], index: usize, place: Span, wanted: &str) -> Failure {
    let near = |patterns: &[(&str, &'static str)], reach: usize| {
        (index.saturating_sub(reach)..=index).rev().find_map(|at| {
            let found = patterns.iter().find(|(pattern, _)| starts_with(tokens.get(at..).unwrap_or_default(), pattern));
            found.map(|(_, words)| (at, *words))
        })
    };
    let advice = near(FOREIGN, FOREIGN_REACH).map(|(_, advice)| advice);
    if let (None, Some((at, construct))) = (advice, near(UNPARSED, UNPARSED_REACH)) {
        return Failure::unsupported(span(tokens[at].span), construct);
    }
    let found = tokens.get(index).map_or(&Token::EOF, |token| &token.token);
    if matches!(keyword_of(found), Keyword::ON | Keyword::USING) && lacks_condition(&tokens[..index]) {
        return Failure::unsupported(place, "a CROSS or NATURAL JOIN inside another join, without brackets,");
    }
    let advice = advice.or(match (keyword_of(found), found) {
        (Keyword::GROUP | Keyword::ORDER, _) if !starts_with(&tokens[index..], "_ by") && wanted != "a name" => {
            Some("BY must follow it")
        }
        (_, Token::RArrow) => Some("did you mean `>=`?"),
        _ => None,
    });
    let mut failure = syntax_error(found, place, wanted);
    if let Some(advice) = advice {
        failure.message += &format!("; {advice}");
    } else if wanted == "a name" && is_reserved(keyword_of(found)) {
        failure.message += &format!("; to use this reserved word as one, write \"{}\"", bare_word(found));
    }
    failure
}

/// Whether some JOIN that needs a condition has none yet.
fn lacks_condition(tokens: &[TokenWithSpan]) -> bool {
    let balance = |token: &TokenWithSpan| match keyword_of(&token.token) {
        Keyword::JOIN => 1,
        Keyword::ON | Keyword::USING | Keyword::CROSS | Keyword::NATURAL => -1,
        _ => 0,
    };
    tokens.iter().map(balance).sum::<i64>() > 0
}

fn starts_with(tokens: &[TokenWithSpan], pattern: &str) -> bool {
    pattern.split(' ').enumerate().all(|(at, choices)| {
        tokens.get(at).is_some_and(|token| {
            let text = token.token.to_string();
            choices == "_" || format!("|{choices}|").contains(&format!("|{text}|"))
        })
    })
}
