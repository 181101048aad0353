//! The names of types, as PostgreSQL, MySQL and SQLite write them. One grammar serves casts and columns.

use sqlparser::ast::{DataType, Ident, ObjectName, ObjectNamePart, TypeModifier};
use sqlparser::parser::Parser;
use sqlparser::tokenizer::Token;

use super::cursor::Cursor;
use super::keywords::is_listed;

pub(super) const INTERVAL_FIELDS: &str = "year month day hour minute second";

/// A type as written, with a name of several words reduced to one: `character varying` is `varchar`, and an array's
/// name ends in `[]`.
#[derive(Clone, Debug)]
pub(in crate::sql) struct TypeName {
    pub name: Ident,
    /// What stands in brackets, and the fields of an interval.
    pub modifiers: Vec<String>,
}

impl TypeName {
    pub fn parse(parser: &mut Parser) -> Option<TypeName> {
        parser.eat("national");
        let mut name = parser.path().ok()?.pop()?;
        let joined = match name.value.as_str() {
            "char" if name.quote_style.is_some() => Some("\"char\""),
            "double" => parser.eat("precision").then_some("double"),
            "character" | "char" | "nchar" => parser.eat("varying").then_some("varchar"),
            "varying" | "native" => parser.eat("character").then_some("varchar"),
            "bit" => parser.eat("varying").then_some("varbit"),
            "signed" => parser.eat_any(&["integer", "int"]).then_some("signed"),
            "unsigned" => parser.eat_any(&["integer", "int", "big int"]).then_some("unsigned"),
            _ => None,
        };
        if let Some(joined) = joined {
            name.value = joined.to_owned();
        }
        let mut modifiers = Vec::new();
        while name.value == "interval" && (is_listed(INTERVAL_FIELDS, parser.word(0)) || parser.sees("to")) {
            modifiers.push(parser.eat_name()?.value);
        }
        if parser.eat_token(&Token::LParen) {
            bracketed(parser, &mut modifiers)?;
        }
        if parser.eat_any(&["with time zone", "with local time zone"]) {
            name.value.push_str("tz");
        }
        parser.eat("without time zone");
        let mut array = parser.eat("array");
        while matches!(parser.token(0), Token::LBracket) {
            parser.skip();
            array = true;
        }
        if array {
            name.value.push_str("[]");
        }
        Some(TypeName { name, modifiers })
    }

    /// The form in which it travels through sqlparser's tree.
    pub(super) fn into_ast(self) -> DataType {
        DataType::Custom(vec![self.name].into(), self.modifiers.into_iter().map(TypeModifier::String).collect())
    }

    pub fn from_ast(ty: &DataType) -> Option<TypeName> {
        let DataType::Custom(ObjectName(parts), modifiers) = ty else { return None };
        let [ObjectNamePart::Identifier(name)] = &parts[..] else { return None };
        let text = |modifier: &TypeModifier| match modifier {
            TypeModifier::String(text) => Some(text.clone()),
            TypeModifier::Identifier(_) | TypeModifier::Number(..) => None,
        };
        Some(TypeName { name: name.clone(), modifiers: modifiers.iter().map(text).collect::<Option<_>>()? })
    }
}

fn bracketed(parser: &mut Parser, modifiers: &mut Vec<String>) -> Option<()> {
    loop {
        let sign = if parser.eat_token(&Token::Minus) { "-" } else { "" };
        modifiers.push(match parser.token(0) {
            Token::Number(text, _) | Token::SingleQuotedString(text) => [sign, text].concat(),
            Token::Word(word) => word.value.clone(),
            _ => return None,
        });
        parser.step();
        if !parser.eat_token(&Token::Comma) {
            return parser.eat_token(&Token::RParen).then_some(());
        }
    }
}
