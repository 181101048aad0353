//! The types and functions that a schema declares. They go by their bare names.

use std::sync::Arc;

use sqlparser::tokenizer::Token;

use super::reader::{Reader, Statement};
use super::tables::preamble;
use super::types::Declared;
use super::{Body, Routine};
use crate::plan::{EnumType, Type};
use crate::sql::failure::Result;
use crate::sql::syntax::{Cursor, Lexer, Source, quote};

impl Statement<'_> {
    /// The bare name of the object that the statement is about.
    fn subject(&mut self, objects: &[&str]) -> Result<String> {
        preamble(self, objects);
        Ok(self.path()?.pop().map(|name| name.value).unwrap_or_default())
    }

    fn label(&mut self) -> Result<Arc<str>> {
        let Token::SingleQuotedString(label) = self.parser.token(0) else {
            return Err(self.parser.unexpected("a label in single quotes"));
        };
        let label = label.as_str().into();
        self.parser.step();
        Ok(label)
    }
}

impl Reader {
    fn declare(&mut self, name: String, declared: Declared) {
        let clash = self.schema.types.contains_key(&name);
        let declared = if clash { Declared::barred(&name, "a name that two types share") } else { declared };
        self.schema.types.insert(name, declared);
    }

    pub fn create_type(&mut self, statement: &mut Statement) -> Result<()> {
        let name = statement.subject(&["type"])?;
        let declared = if statement.parser.eat("as enum") && !matches!(statement.parser.token(1), Token::RParen) {
            let labels = statement.list(Statement::label)?;
            Declared::plain(Type::Enum(Arc::new(EnumType { name: quote(&name), labels })))
        } else if statement.parser.eat("as range") {
            Declared::plain(Type::Other(name.as_str().into()))
        } else {
            Declared::barred(&name, "a composite or user-defined type")
        };
        self.declare(name, declared);
        Ok(())
    }

    pub fn create_domain(&mut self, statement: &mut Statement) -> Result<()> {
        let name = statement.subject(&["domain"])?;
        statement.parser.eat("as");
        let (mut declared, _) = self.column_type(statement)?;
        while !statement.parser.at_end() {
            if statement.parser.eat("not null") {
                declared.not_null = true;
            } else if statement.parser.eat("check") {
                declared.checks.push(statement.bracketed()?.text.to_owned());
            } else if statement.parser.eat("collate") {
                self.collate(statement, &mut declared)?;
            } else if statement.parser.eat("default") {
                statement.skip_default();
            } else if statement.parser.eat("constraint") {
                statement.parser.name()?;
            } else if !statement.parser.eat("null") {
                return Err(statement.parser.unexpected("NOT NULL, CHECK or DEFAULT"));
            }
        }
        self.declare(name, declared);
        Ok(())
    }

    /// A column keeps a copy of its type, so a change to the type bars the tables that may have one.
    pub fn alter_type(&mut self, statement: &mut Statement) -> Result<()> {
        let name = statement.subject(&["type", "domain"])?;
        if statement.parser.eat_any(&["owner to", "set default", "drop default", "validate constraint"]) {
            return Ok(());
        }
        let construct = "a type that was altered";
        let Some(old) = self.schema.types.insert(name.clone(), Declared::barred(&name, construct)) else {
            return Ok(());
        };
        for entry in self.schema.entries.values_mut().flatten() {
            let Body::Table(table) = entry.body else { continue };
            let table = &mut self.schema.catalog.tables[table.0];
            if table.columns.iter().any(|column| column.ty == old.ty) {
                (entry.barred, table.unmodelled) = (Some(construct.into()), Some(construct.into()));
            }
        }
        Ok(())
    }

    fn declare_function(&mut self, name: String, routine: Routine) {
        let known = self.schema.functions.entry(name).or_insert(routine);
        *known = routine.max(*known);
    }

    /// CREATE or ALTER FUNCTION. A function is volatile unless it says otherwise.
    pub fn create_function(&mut self, statement: &mut Statement) -> Result<()> {
        let created = statement.parser.sees("create");
        let name = statement.subject(&["function"])?;
        let parser = &mut statement.parser;
        let mut routine = created.then_some(Routine::Volatile);
        while !parser.at_end() && !parser.eat_any(&["begin atomic", "return"]) {
            if parser.eat_any(&["returns setof", "returns table"]) {
                routine = Some(Routine::SetReturning);
                break;
            } else if parser.eat_any(&["immutable", "stable"]) {
                routine = Some(Routine::Stable);
            } else if parser.eat("volatile") {
                routine = Some(Routine::Volatile);
            } else {
                parser.skip();
            }
        }
        if let Some(routine) = routine {
            self.declare_function(name, routine);
        }
        Ok(())
    }

    /// MySQL's CREATE FUNCTION, whose body is not tokenized.
    pub fn foreign_function(&mut self, source: Source) {
        let head = Lexer::new(source, self.style).skip_while(|lexeme| !lexeme.is("function"));
        if let Some(name) = head.take_while(|lexeme| !lexeme.is("(")).last() {
            self.declare_function(name.text.trim_matches(['`', '"']).to_ascii_lowercase(), Routine::Volatile);
        }
    }

    pub fn create_aggregate(&mut self, statement: &mut Statement) -> Result<()> {
        let name = statement.subject(&["aggregate function", "aggregate"])?;
        self.declare_function(name, Routine::Aggregate);
        Ok(())
    }
}
