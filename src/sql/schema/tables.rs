//! CREATE and DROP of tables and views.

use sqlparser::ast::Ident;
use sqlparser::tokenizer::Token;

use super::constraints::Constraint;
use super::reader::{Reader, Statement};
use super::{Body, DEFAULT_NAMESPACE};
use crate::plan::{Table, TableId};
use crate::sql::failure::{Failure, Result};
use crate::sql::syntax::{Cursor, Flavour, quote};

/// Passes over the words up to `object`, and returns those that came before it.
pub(super) fn preamble(Statement { parser, .. }: &mut Statement, objects: &[&str]) -> Vec<String> {
    let mut words = Vec::new();
    while !parser.at_end() && !parser.eat_any(objects) {
        words.push(parser.word(0).to_owned());
        parser.step();
    }
    words
}

impl Reader {
    pub fn create_table(&mut self, statement: &mut Statement) -> Result<()> {
        let qualities = preamble(statement, &["table"]);
        let optional = statement.parser.eat("if not exists");
        let path = statement.path()?;
        if optional && self.exists(&path) {
            return Ok(());
        }
        let table = self.add_table(&path)?;
        if qualities.iter().any(|word| word == "virtual" || word == "foreign") {
            self.bar(&path, "a virtual or foreign table");
            return Ok(());
        }
        if matches!(statement.parser.word(0), "as" | "of" | "partition" | "like" | "select") {
            self.bar(&path, "a table that takes its columns from a query, a type or another table");
            return Ok(());
        }
        let elements = statement.parser.index();
        statement.parser.require(&Token::LParen)?;
        let read = self.elements(statement, table, &path);
        while statement.parser.index() > elements {
            statement.parser.prev_token();
        }
        statement.parser.skip();
        // A table that inherits may constrain columns that it does not list.
        if self.table_options(statement, table, &path)? { read } else { Ok(()) }
    }

    pub fn add_table(&mut self, path: &[Ident]) -> Result<TableId> {
        let table = TableId(self.schema.catalog.tables.len());
        self.define(path, Body::Table(table))?;
        let (namespace, name) = self.placed(path);
        let qualified = path.len() > 1 || namespace != DEFAULT_NAMESPACE;
        let sql_name = if qualified { format!("{}.{}", quote(namespace), quote(name)) } else { quote(name) };
        let overflows = self.style.flavour == Flavour::Sqlite;
        let added = Table { name: name.into(), sql_name, overflows, ..Table::default() };
        self.schema.catalog.tables.push(added);
        self.schema.traits.push(Vec::new());
        Ok(table)
    }

    /// The columns and constraints between the brackets. A constraint may name a column that follows it.
    fn elements(&mut self, statement: &mut Statement, table: TableId, path: &[Ident]) -> Result<()> {
        let mut constraints = Vec::new();
        let mut more = !matches!(statement.parser.token(0), Token::RParen);
        while more {
            if statement.parser.sees("like") {
                self.bar(path, "a table that takes its columns from another table");
                return Ok(());
            }
            self.element(statement, table, &mut constraints)?;
            // SQLite needs no comma between two constraints.
            more = statement.parser.eat_token(&Token::Comma) || (!self.is_strict() && self.sees_constraint(statement));
        }
        if !statement.parser.eat_token(&Token::RParen) {
            return Err(statement.parser.unexpected("`,` or `)`"));
        }
        constraints.into_iter().try_for_each(|constraint| self.constrain(table, constraint))
    }

    pub fn element<'a>(
        &mut self,
        statement: &mut Statement<'a>,
        table: TableId,
        constraints: &mut Vec<Constraint<'a>>,
    ) -> Result<()> {
        if self.sees_constraint(statement) {
            constraints.extend(self.table_constraint(statement)?);
            return Ok(());
        }
        self.column(statement, table, constraints)
    }

    /// What follows the brackets. Returns whether the list between them was the whole definition.
    fn table_options(&mut self, statement: &mut Statement, table: TableId, path: &[Ident]) -> Result<bool> {
        let mut whole = true;
        while !statement.parser.at_end() {
            let place = statement.parser.here();
            if statement.parser.eat("inherits") {
                statement.parser.require(&Token::LParen)?;
                while !statement.parser.at_end() && !statement.parser.eat_token(&Token::RParen) {
                    self.bar(&statement.path()?, "table inheritance");
                    statement.parser.eat_token(&Token::Comma);
                }
                self.bar(path, "table inheritance");
                whole = false;
            } else if statement.parser.eat("partition by") && self.is_strict() {
                self.unmodelled(table, "a partitioning", place);
            } else if matches!(statement.parser.word(0), "as" | "select") {
                self.bar(path, "a table that takes its columns from a query");
                return Ok(false);
            } else if matches!(statement.parser.word(0), "create" | "alter" | "insert") {
                return Err(Failure::invalid(place, "a semicolon is missing before this statement"));
            } else {
                statement.parser.skip();
            }
        }
        Ok(whole)
    }

    pub fn create_view(&mut self, statement: &mut Statement) -> Result<()> {
        let qualities = preamble(statement, &["view"]);
        let is = |quality: &str| qualities.iter().any(|word| word == quality);
        let optional = statement.parser.eat("if not exists");
        let path = statement.path()?;
        let columns = if matches!(statement.parser.token(0), Token::LParen) { statement.names()? } else { Vec::new() };
        while !statement.parser.eat("as") {
            if statement.parser.at_end() {
                return Err(statement.parser.unexpected("AS"));
            }
            statement.parser.skip();
        }
        let first = statement.parser.index();
        let endings = ["with check option", "with local check", "with cascaded check"];
        while !statement.parser.at_end() && !endings.iter().any(|ending| statement.parser.sees(ending)) {
            statement.parser.skip();
        }
        if self.exists(&path) && optional {
            return Ok(());
        }
        if self.exists(&path) && is("replace") {
            self.undefine(&path);
        }
        self.define(&path, Body::View { query: statement.since(first).text.to_owned(), columns })?;
        if is("materialized") {
            self.bar(&path, "a materialized view, which may be stale,");
        } else if is("recursive") {
            self.bar(&path, "CREATE RECURSIVE VIEW");
        }
        Ok(())
    }

    pub fn drop_table(&mut self, statement: &mut Statement) -> Result<()> {
        preamble(statement, &["table", "view"]);
        statement.parser.eat("if exists");
        loop {
            let path = statement.path()?;
            if self.exists(&path) {
                self.forget_references(&path);
                self.undefine(&path);
            }
            if !statement.parser.eat_token(&Token::Comma) {
                return Ok(());
            }
        }
    }
}
