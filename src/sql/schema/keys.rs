//! Keys and unique indexes. One that is partial or on expressions is no plain key, and is kept apart.

use super::Body;
use super::columns::is_plain_collation;
use super::constraints::{Constraint, Rule};
use super::reader::{Reader, Statement};
use super::tables::preamble;
use crate::plan::{Builtin, Expr, Function, Key, Span, TableId, Type, UniqueIndex, Value};
use crate::sql::failure::{Failure, Result};
use crate::sql::syntax::{Cursor, Source, is_listed};
use sqlparser::ast::Ident;
use sqlparser::tokenizer::Token;

pub(super) enum KeyPart<'a> {
    Column(Ident),
    /// A column that is compared more coarsely than by its value: by a prefix, or under a collation.
    Coarse(Ident, Option<String>),
    Expression(Source<'a>),
}

impl<'a> Statement<'a> {
    pub fn key_part(&mut self) -> Result<KeyPart<'a>> {
        let first = self.parser.index();
        let mut part = match (self.parser.token(0), self.parser.token(1), self.parser.token(2)) {
            (Token::Word(_), Token::LParen, Token::Number(length, _))
                if matches!(self.parser.token(3), Token::RParen) =>
            {
                let length = length.clone();
                let name = self.parser.name()?;
                self.parser.skip();
                KeyPart::Coarse(name, Some(length))
            }
            (Token::Word(_) | Token::SingleQuotedString(_), Token::Word(_) | Token::Comma | Token::RParen, _) => {
                KeyPart::Column(self.path()?.swap_remove(0))
            }
            _ => {
                while !self.at_item_end() && !self.follows_bracket_with_word(first) {
                    self.parser.skip();
                }
                KeyPart::Expression(self.since(first))
            }
        };
        while !self.at_item_end() {
            if self.parser.sees("without overlaps") {
                return Ok(KeyPart::Expression(self.skipped_from(first)));
            }
            if !self.parser.eat("collate") {
                self.parser.skip();
            } else if !self.path()?.last().is_some_and(|name| is_plain_collation(&name.value)) {
                part = match part {
                    KeyPart::Column(name) => KeyPart::Coarse(name, None),
                    _ => KeyPart::Expression(self.since(first)),
                };
            }
        }
        Ok(part)
    }

    /// Whether an index's expression has ended, and its order or operator class follows.
    fn follows_bracket_with_word(&self, first: usize) -> bool {
        let after_bracket =
            self.parser.index() > first && matches!(self.parser.get_current_token().token, Token::RParen);
        let word = self.parser.word(0);
        after_bracket && (is_listed("asc desc nulls collate", word) || word.ends_with("_ops"))
    }

    fn skipped_from(&mut self, first: usize) -> Source<'a> {
        self.skip_item();
        self.since(first)
    }
}

impl Reader {
    pub fn create_unique_index(&mut self, statement: &mut Statement) -> Result<()> {
        let place = statement.parser.here();
        preamble(statement, &["index"]);
        statement.parser.eat("concurrently");
        statement.parser.eat("if not exists");
        let name = if statement.parser.sees("on") { None } else { statement.path()?.pop() };
        preamble(statement, &["on"]);
        statement.parser.eat("only");
        let path = statement.path()?;
        if statement.parser.eat("using") {
            statement.parser.step();
        }
        let parts = statement.list(Statement::key_part)?;
        let (mut nulls_collide, mut filter) = (false, None);
        while !statement.parser.at_end() {
            if statement.parser.eat("where") {
                let first = statement.parser.index();
                while !statement.parser.at_end() {
                    statement.parser.step();
                }
                filter = Some(statement.since(first));
            } else if statement.nulls_collide() {
                nulls_collide = true;
            } else if !statement.parser.sees("where") {
                statement.parser.skip();
            }
        }
        let entry = self.entry(&path)?;
        let (Body::Table(table), None) = (entry.body.clone(), &entry.barred) else { return Ok(()) };
        self.indexes.extend(name.map(|name| (name.value, path)));
        self.constrain(table, Constraint::new(Rule::Key { parts, primary: false, nulls_collide, filter }, place))
    }

    pub fn add_key(&mut self, table: TableId, parts: &[KeyPart], mut key: Key, filter: Option<Source>) -> Result<()> {
        let mut plain = filter.is_none();
        for part in parts {
            if let KeyPart::Column(name) | KeyPart::Coarse(name, _) = part {
                key.columns.push(self.column_index(table, name)?);
            }
        }
        let (nulls_collide, target) = (key.nulls_collide, &mut self.schema.catalog.tables[table.0]);
        if key.primary && target.keys.iter().any(|other| other.primary) {
            return Err(Failure::invalid(Span::default(), format!("{} has two primary keys", target.name)));
        }
        // Values that differ under a coarser comparison differ, so such a key is a key too.
        plain &= key.columns.len() == parts.len();
        if plain {
            key.columns.iter().for_each(|column| target.columns[*column].not_null |= key.primary);
            target.keys.push(key);
        }
        let on = parts.iter().map(|part| self.indexed(table, part)).collect::<Result<Vec<_>>>()?;
        if !plain || on.iter().any(|expr| expr.extent().size > 1) {
            let filter = filter.map(|filter| self.bound(table, filter, None, Some(&Type::Bool))).transpose()?;
            let as_written =
                |(part, expr): (&KeyPart, &Expr)| matches!(part, KeyPart::Expression(_)) || expr.extent().size == 1;
            let exact = parts.iter().zip(&on).all(as_written);
            let index = UniqueIndex { on, filter: filter.map(|filter| filter.expr), nulls_collide, exact };
            self.schema.catalog.tables[table.0].unique_indexes.push(index);
        }
        Ok(())
    }

    /// What a unique index compares. Ignoring case stands in for a collation, as the commonest one that merges values.
    fn indexed(&self, table: TableId, part: &KeyPart) -> Result<Expr> {
        let (name, prefix) = match part {
            KeyPart::Expression(source) => return Ok(self.bound(table, *source, None, None)?.expr),
            KeyPart::Column(name) | KeyPart::Coarse(name, None) => (name, None),
            KeyPart::Coarse(name, Some(length)) => (name, length.parse().ok()),
        };
        let index = self.column_index(table, name)?;
        let ty = &self.schema.catalog[table].columns[index].ty;
        let column = Expr::column(index, ty.clone());
        let collated = matches!(part, KeyPart::Coarse(..)) || self.schema.traits(table)[index].barred.is_some();
        let call = |builtin, args| Expr::call(Function::Builtin(builtin), args, Type::TEXT);
        Ok(match (ty, prefix) {
            (Type::Text(_), Some(length)) => {
                call(Builtin::Left, vec![column, Expr::literal(Value::Int(length), Type::INT)])
            }
            (Type::Text(_), None) if collated => call(Builtin::Lower, vec![column]),
            _ => column,
        })
    }
}
