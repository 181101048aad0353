//! The dialect that sqlparser is given: PostgreSQL's precedences and reserved words, and the spellings of other
//! systems that have one obvious meaning.

use std::cell::Cell;

use sqlparser::ast::{
    BinaryOperator, DataType, DateTimeField, Expr, Ident, Interval, TypedString, UnaryOperator, Value, ValueWithSpan,
};
use sqlparser::dialect::{Dialect, PostgreSqlDialect, Precedence};
use sqlparser::keywords::Keyword;
use sqlparser::parser::{Parser, ParserError};
use sqlparser::tokenizer::Token;

use super::cursor::Cursor;
use super::keywords::{is_listed, is_reserved};
use super::tokens::keyword_of;
use super::type_name::{INTERVAL_FIELDS, TypeName};

type Parsed = Result<Expr, ParserError>;

/// sqlparser has no BETWEEN SYMMETRIC, so the word travels as this operator on the lower bound. No text spells it.
pub(in crate::sql) const SYMMETRIC: UnaryOperator = UnaryOperator::PGPrefixFactorial;

#[derive(Debug)]
pub(in crate::sql) struct Grammar {
    /// How many more operands may be read. The parser backtracks, and this keeps that from going exponential.
    operands: Cell<usize>,
    /// The AND or OR whose right side is about to be read.
    chain: Cell<Option<Keyword>>,
}

impl Grammar {
    pub fn for_tokens(count: usize) -> Grammar {
        Grammar { operands: Cell::new(16 * count + 1000), chain: Cell::new(None) }
    }
}

macro_rules! supports {
    ($($feature:ident)*) => {
        $(fn $feature(&self) -> bool {
            true
        })*
    };
}

impl Dialect for Grammar {
    supports! {
        allow_extract_custom allow_extract_single_quotes supports_comma_separated_trim supports_cte_materialization
        supports_empty_projections supports_filter_during_aggregation supports_group_by_expr
        supports_group_by_with_modifier supports_limit_comma supports_named_fn_args_with_expr_name
        supports_notnull_operator supports_parens_around_table_factor supports_table_inheritance_markers
        supports_comparison_in_between_low_bound
    }

    fn is_identifier_start(&self, c: char) -> bool {
        PostgreSqlDialect {}.is_identifier_start(c)
    }

    fn is_identifier_part(&self, c: char) -> bool {
        PostgreSqlDialect {}.is_identifier_part(c)
    }

    fn supports_left_associative_joins_without_parens(&self) -> bool {
        false
    }

    fn supports_string_literal_table_alias(&self, _explicit: bool) -> bool {
        false
    }

    /// Without AS, `a 'b'` is more likely a missing operator than MySQL's alias.
    fn supports_string_literal_column_alias(&self, explicit: bool) -> bool {
        explicit
    }

    fn prec_value(&self, precedence: Precedence) -> u8 {
        PostgreSqlDialect {}.prec_value(precedence)
    }

    fn get_next_precedence(&self, parser: &Parser) -> Option<Result<u8, ParserError>> {
        match parser.token(0) {
            Token::Comma | Token::RParen | Token::Colon | Token::LBracket => Some(Ok(0)),
            Token::Word(word) if word.keyword == Keyword::NoKeyword => Some(Ok(0)),
            Token::Word(word) if word.keyword == Keyword::COLLATE => Some(Ok(self.prec_value(Precedence::AtTz) + 1)),
            _ => None,
        }
    }

    fn is_reserved_for_identifier(&self, _keyword: Keyword) -> bool {
        true
    }

    /// PostgreSQL lets most reserved words through as labels. These are the likely ones.
    fn is_column_alias(&self, keyword: &Keyword, parser: &mut Parser) -> bool {
        use Keyword::*;
        let last = matches!(parser.token(0), Token::Comma | Token::EOF) || parser.sees("from");
        !is_reserved(*keyword) || (last && matches!(keyword, ASC | DESC | END | LEFT | RIGHT | FULL | ALL | TABLE))
    }

    fn is_table_alias(&self, keyword: &Keyword, _parser: &mut Parser) -> bool {
        !is_reserved(*keyword)
    }

    fn is_table_factor(&self, keyword: &Keyword, _parser: &mut Parser) -> bool {
        !is_reserved(*keyword) && *keyword != Keyword::VALUES
    }

    fn parse_data_type(&self, parser: &mut Parser) -> Option<Result<DataType, ParserError>> {
        let named = !is_reserved(keyword_of(parser.token(0)));
        // sqlparser tries for a type before every operand; an error without text makes that cheap.
        let ty = named.then(|| TypeName::parse(parser)).flatten().ok_or(ParserError::ParserError(String::new()));
        Some(ty.map(TypeName::into_ast))
    }

    fn parse_infix(&self, parser: &mut Parser, _left: &Expr, _precedence: u8) -> Option<Parsed> {
        self.chain
            .set(Some(keyword_of(parser.token(0))).filter(|keyword| matches!(keyword, Keyword::AND | Keyword::OR)));
        None
    }

    fn parse_prefix(&self, parser: &mut Parser) -> Option<Parsed> {
        if let Some(connective) = self.chain.take() {
            return Some(self.rest_of_chain(connective, parser));
        }
        let Some(left) = self.operands.get().checked_sub(1) else {
            return Some(Err(ParserError::RecursionLimitExceeded));
        };
        self.operands.set(left);
        match parser.token(0) {
            _ if follows_quantifier(parser) && starts_query(parser, 0) => {
                Some(parser.parse_query().map(Expr::Subquery))
            }
            Token::Word(word)
                if word.keyword == Keyword::SYMMETRIC && keyword_of(before(parser, 1)) == Keyword::BETWEEN =>
            {
                Some(self.prefixed(SYMMETRIC, Precedence::Between, parser))
            }
            Token::Word(word) => self.after_word(word.keyword, parser),
            Token::Number(..) | Token::SingleQuotedString(_) => Some(parser.parse_value().map(Expr::Value)),
            Token::Minus => Some(self.prefixed(UnaryOperator::Minus, Precedence::AtTz, parser)),
            Token::Plus => Some(self.prefixed(UnaryOperator::Plus, Precedence::AtTz, parser)),
            Token::CustomBinaryOperator(name) if name == "~" => {
                Some(self.prefixed(UnaryOperator::BitwiseNot, Precedence::PgOther, parser))
            }
            Token::CustomBinaryOperator(name) if name == "@" && !touches_next(parser) => {
                Some(self.prefixed(UnaryOperator::PGAbs, Precedence::PgOther, parser))
            }
            Token::LParen if starts_query(parser, 1) => Some(subquery(parser)),
            Token::LBracket | Token::Colon => Some(expected_expression(parser)),
            _ => None,
        }
    }
}

impl Grammar {
    /// All the remaining operands of a chain, as a balanced tree. sqlparser would nest them as deep as they are many.
    fn rest_of_chain(&self, connective: Keyword, parser: &mut Parser) -> Parsed {
        let (op, precedence) = if connective == Keyword::AND {
            (BinaryOperator::And, Precedence::And)
        } else {
            (BinaryOperator::Or, Precedence::Or)
        };
        // Finished subtrees, whose sizes are the bits of the count.
        let mut trees: Vec<Box<Expr>> = Vec::new();
        for count in 1_usize.. {
            let mut right = parser.parse_subexpr(self.prec_value(precedence))?;
            let last = !parser.parse_keyword(connective);
            let joined = if last { trees.len() } else { count.trailing_zeros() as usize };
            for left in trees.drain(trees.len() - joined..).rev() {
                right = Expr::BinaryOp { left, op: op.clone(), right: Box::new(right) };
            }
            if last {
                return Ok(right);
            }
            trees.push(Box::new(right));
        }
        expected_expression(parser)
    }

    fn prefixed(&self, op: UnaryOperator, precedence: Precedence, parser: &mut Parser) -> Parsed {
        parser.step();
        Ok(Expr::UnaryOp { op, expr: Box::new(parser.parse_subexpr(self.prec_value(precedence))?) })
    }

    /// An operand that starts with a word, unless it is one of the special forms that sqlparser knows.
    fn after_word(&self, keyword: Keyword, parser: &mut Parser) -> Option<Parsed> {
        use Keyword::*;
        let called = matches!(parser.token(1), Token::LParen);
        match keyword {
            NULL | TRUE | FALSE | NOT | CASE | CAST | ARRAY => return None,
            EXISTS | EXTRACT | POSITION | SUBSTRING | OVERLAY | TRIM if called => return None,
            LEFT | RIGHT if called => {}
            _ if is_reserved(keyword) => return Some(expected_expression(parser)),
            _ => {}
        }
        if starts_interval(parser) {
            return Some(interval(parser));
        }
        if let Some(literal) = typed_string(parser) {
            return Some(Ok(literal));
        }
        let mut path = vec![parser.eat_name()?];
        while matches!((parser.token(0), parser.token(1)), (Token::Period, Token::Word(_))) {
            parser.step();
            path.extend(parser.eat_name());
        }
        Some(match path.len() {
            _ if matches!(parser.token(0), Token::LParen) => parser.parse_function(path.into()),
            1 => Ok(Expr::Identifier(path.pop()?)),
            _ => Ok(Expr::CompoundIdentifier(path)),
        })
    }
}

fn expected_expression(parser: &Parser) -> Parsed {
    parser.expected_ref("an expression", parser.peek_token_ref())
}

/// `@name` is a variable in other systems, so it is not read as PostgreSQL's absolute value.
fn touches_next(parser: &Parser) -> bool {
    matches!(parser.token(1), Token::Word(_))
        && parser.token_at(parser.index()).span.end == parser.token_at(parser.index() + 1).span.start
}

/// Whether the bracket after ANY or ALL was just passed. There sqlparser knows no query but one that starts with SELECT.
fn follows_quantifier(parser: &Parser) -> bool {
    matches!(before(parser, 1), Token::LParen)
        && matches!(keyword_of(before(parser, 2)), Keyword::ANY | Keyword::SOME | Keyword::ALL)
}

fn before<'p>(parser: &'p Parser, steps: usize) -> &'p Token {
    &parser.token_at(parser.index().wrapping_sub(steps)).token
}

/// Whether a query starts `ahead` tokens on. One that opens with a bracket shows itself by what follows that.
fn starts_query(parser: &Parser, ahead: usize) -> bool {
    use Keyword::*;
    let opens = (ahead..).take_while(|at| matches!(parser.token(*at), Token::LParen)).count();
    let first = ahead + opens;
    match keyword_of(parser.token(first)) {
        SELECT | WITH | TABLE => {}
        VALUES if matches!(parser.token(first + 1), Token::LParen) => {}
        _ => return false,
    }
    let (mut at, mut depth) = (first, opens);
    while depth > 0 {
        match parser.token(at) {
            Token::LParen => depth += 1,
            Token::RParen => depth -= 1,
            Token::EOF => return false,
            _ => {}
        }
        at += 1;
    }
    opens == 0 || matches!(keyword_of(parser.token(at)), UNION | INTERSECT | EXCEPT | ORDER | LIMIT | OFFSET | FETCH)
}

fn subquery(parser: &mut Parser) -> Parsed {
    parser.step();
    let query = parser.parse_query()?;
    parser.expect_token(&Token::RParen)?;
    Ok(Expr::Subquery(query))
}

/// `date '2024-01-31'` or `timestamp(0) with time zone '…'`.
fn typed_string(parser: &mut Parser) -> Option<Expr> {
    let longer =
        matches!(parser.word(0), "timestamp" | "time" | "double" | "character" | "char" | "varchar" | "numeric");
    if !longer && !matches!(parser.token(1), Token::SingleQuotedString(_)) {
        return None;
    }
    let attempt = parser.try_parse(|parser| {
        let data_type = parser.parse_data_type()?;
        match parser.parse_value()? {
            value @ ValueWithSpan { value: Value::SingleQuotedString(_), .. } => {
                Ok(Expr::TypedString(TypedString { data_type, value, uses_odbc_syntax: false }))
            }
            _ => expected_expression(parser),
        }
    });
    attempt.ok()
}

/// A column may be called `interval` too, so any amount but a literal needs a unit after it.
fn starts_interval(parser: &Parser) -> bool {
    let amount = |token: &Token| {
        matches!(token, Token::Minus | Token::Number(..) | Token::Period)
            || matches!(token, Token::Word(word) if !is_reserved(word.keyword))
    };
    parser.word(0) == "interval"
        && (matches!(parser.token(1), Token::SingleQuotedString(_) | Token::Number(..) | Token::Placeholder(_))
            || (2..5)
                .take_while(|at| amount(parser.token(at - 1)))
                .any(|at| is_listed(INTERVAL_FIELDS, parser.word(at)) || parser.word(at) == "week"))
}

/// `interval '1 day'`, `interval '1' year to month` or MySQL's `interval 1 week`.
fn interval(parser: &mut Parser) -> Parsed {
    parser.step();
    let quoted = matches!(parser.token(0), Token::SingleQuotedString(_));
    let value = Box::new(parser.parse_prefix()?);
    let field = |parser: &mut Parser| -> Option<Ident> {
        // After a string, PostgreSQL takes any other word for an alias.
        (!quoted || is_listed(INTERVAL_FIELDS, parser.word(0))).then(|| parser.eat_name()).flatten()
    };
    let leading_field = field(parser).map(DateTimeField::Custom);
    let leading_precision = parser.parse_optional_precision()?;
    let last_field = parser.eat("to").then(|| field(parser)).flatten().map(DateTimeField::Custom);
    let fractional_seconds_precision = parser.parse_optional_precision()?;
    Ok(Expr::Interval(Interval { value, leading_field, leading_precision, last_field, fractional_seconds_precision }))
}
