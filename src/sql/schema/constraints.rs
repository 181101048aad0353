//! Constraints: how they are written, and what enters the catalog of CHECKs and generated columns.

use sqlparser::ast::Ident;
use sqlparser::tokenizer::Token;

use super::foreign_keys::Target;
use super::keys::KeyPart;
use super::reader::{Reader, Statement};
use crate::plan::{Builtin, Check, Comparison, Expr, Function, Generated, Key, Span, TableId, Type, Value};
use crate::sql::bind::{RowExpression, row_expression};
use crate::sql::failure::{Failure, FailureKind, Result, suggestion};
use crate::sql::syntax::{Cursor, Source, is_listed, span};

pub(super) struct Constraint<'a> {
    rule: Rule<'a>,
    place: Span,
    /// Whether the rows that exist satisfy it, and whether new rows must.
    valid: bool,
    enforced: bool,
}

pub(super) enum Rule<'a> {
    Key {
        parts: Vec<KeyPart<'a>>,
        primary: bool,
        nulls_collide: bool,
        filter: Option<Source<'a>>,
    },
    Reference(Target),
    Check(Source<'a>),
    /// A domain's CHECK on the column at this position.
    Domain(usize, String),
    Computed(Ident, Source<'a>),
    NotNull(Ident),
    Unmodelled(&'static str),
}

impl<'a> Constraint<'a> {
    pub fn new(rule: Rule<'a>, place: Span) -> Constraint<'a> {
        Constraint { rule, place, valid: true, enforced: true }
    }
}

impl<'a> Statement<'a> {
    pub fn names(&mut self) -> Result<Vec<Ident>> {
        self.list(|statement| Ok(statement.path()?.swap_remove(0)))
    }

    pub fn list<T>(&mut self, item: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        self.parser.require(&Token::LParen)?;
        let mut items = vec![item(self)?];
        while self.parser.eat_token(&Token::Comma) {
            items.push(item(self)?);
        }
        self.parser.require(&Token::RParen)?;
        Ok(items)
    }

    pub fn skip_brackets(&mut self) {
        if matches!(self.parser.token(0), Token::LParen) {
            self.parser.skip();
        }
    }

    pub fn nulls_collide(&mut self) -> bool {
        !self.parser.eat("nulls distinct") && self.parser.eat("nulls not distinct")
    }

    /// Reads the qualities that follow a constraint. A deferred one holds at each commit, which is all that counts.
    pub fn qualified(&mut self, rule: Rule<'a>, place: Span) -> Constraint<'a> {
        let mut constraint = Constraint::new(rule, place);
        let idle =
            ["deferrable", "not deferrable", "initially deferred", "initially immediate", "no inherit", "enforced"];
        loop {
            if self.parser.eat("not valid") {
                constraint.valid = false;
            } else if self.parser.eat("not enforced") {
                constraint.enforced = false;
            } else if self.parser.eat_any(&[
                "include",
                "with",
                "using index tablespace",
                "using",
                "on conflict",
                "comment",
            ]) {
                self.parser.skip();
            } else if !self.parser.eat_any(&idle) {
                return constraint;
            }
        }
    }
}

impl Reader {
    /// Whether a table's constraint comes next, and not a column that is called `key` or `index`.
    pub fn sees_constraint(&self, Statement { parser, .. }: &Statement) -> bool {
        let opens = |ahead| matches!(parser.token(ahead), Token::LParen);
        match parser.word(0) {
            "constraint" | "check" | "unique" => true,
            "primary" | "foreign" => parser.word(1) == "key",
            "exclude" => opens(1) || parser.word(1) == "using",
            "fulltext" | "spatial" => matches!(parser.word(1), "key" | "index") || opens(1),
            "key" | "index" => {
                opens(1)
                    || parser.word(2) == "using"
                    || (opens(2) && matches!(parser.token(3), Token::Word(_) | Token::LParen))
            }
            _ => false,
        }
    }

    pub fn table_constraint<'a>(&mut self, statement: &mut Statement<'a>) -> Result<Option<Constraint<'a>>> {
        let place = statement.parser.here();
        if statement.parser.eat("constraint") && !is_listed("primary foreign unique check", statement.parser.word(0)) {
            statement.path()?;
        }
        let primary = statement.parser.eat("primary key");
        let rule = if primary || statement.parser.eat("unique") {
            let nulls_collide = statement.nulls_collide();
            if statement.parser.eat("using index") {
                statement.skip_item();
                return Ok(
                    primary.then(|| Constraint::new(Rule::Unmodelled("a primary key made from an index"), place))
                );
            }
            // MySQL names the index here.
            while matches!(statement.parser.token(0), Token::Word(_)) {
                statement.parser.step();
            }
            Rule::Key { parts: statement.list(Statement::key_part)?, primary, nulls_collide, filter: None }
        } else if statement.parser.eat("foreign key") {
            statement.parser.eat_name();
            let columns = statement.names()?;
            if !statement.parser.eat("references") {
                return Err(statement.parser.unexpected("REFERENCES"));
            }
            Rule::Reference(statement.target(columns)?)
        } else if statement.parser.eat("check") {
            Rule::Check(statement.bracketed()?)
        } else if statement.parser.eat("not null") {
            Rule::NotNull(statement.parser.name()?)
        } else if statement.parser.eat("exclude") {
            statement.skip_item();
            Rule::Unmodelled("an exclusion constraint")
        } else if statement.parser.eat_any(&["key", "index", "fulltext", "spatial"]) {
            statement.skip_item();
            return Ok(None);
        } else {
            return Err(statement.parser.unexpected("PRIMARY KEY, UNIQUE, FOREIGN KEY or CHECK"));
        };
        Ok(Some(statement.qualified(rule, place)))
    }

    pub fn column_index(&self, table: TableId, name: &Ident) -> Result<usize> {
        let table = &self.schema.catalog[table];
        let names = || table.columns.iter().map(|column| &*column.name);
        let loosely = || names().position(|column| !self.is_strict() && column.eq_ignore_ascii_case(&name.value));
        names().position(|column| column == name.value).or_else(loosely).ok_or_else(|| {
            let advice = suggestion(&name.value, names());
            Failure::invalid(span(name.span), format!("no column `{}` in {}{advice}", name.value, table.name))
        })
    }

    pub fn constrain(&mut self, table: TableId, Constraint { rule, place, valid, enforced }: Constraint) -> Result<()> {
        let (what, added) = match rule {
            _ if !enforced => return Ok(()),
            Rule::Key { parts, primary, nulls_collide, filter } => (
                "a unique index",
                self.add_key(table, &parts, Key { columns: Vec::new(), primary, nulls_collide }, filter),
            ),
            Rule::Reference(target) => return self.refer(table, target, valid, place),
            Rule::Check(source) => ("a CHECK", self.add_check(table, source, None, valid)),
            Rule::Domain(column, text) => {
                let added = self.add_check(table, Source::whole(&text), Some(column), valid);
                ("a domain's CHECK", added.map_err(|failure| Failure { span: place, ..failure }))
            }
            Rule::Computed(name, source) => ("a generated column", self.add_computed(table, &name, source)),
            Rule::NotNull(name) if valid => return self.set_not_null(table, &name, true),
            Rule::NotNull(_) => ("an unverified NOT NULL", Err(Failure::unsupported(place, "NOT VALID"))),
            Rule::Unmodelled(what) => (what, Err(Failure::unsupported(place, what))),
        };
        match added {
            Err(failure) if failure.kind == FailureKind::Invalid && self.is_strict() => {
                return Err(failure.or_at(place));
            }
            Err(_) => self.unmodelled(table, what, place),
            Ok(()) => {}
        }
        Ok(())
    }

    pub fn bound(
        &self,
        table: TableId,
        source: Source,
        value: Option<usize>,
        ty: Option<&Type>,
    ) -> Result<RowExpression> {
        row_expression(&self.schema, table, value, source, self.style, ty)
    }

    fn add_check(&mut self, table: TableId, source: Source, value: Option<usize>, valid: bool) -> Result<()> {
        let RowExpression { expr, immutable } = self.bound(table, source, value, Some(&Type::Bool))?;
        let table = &mut self.schema.catalog.tables[table.0];
        let text = match value {
            Some(column) => format!("{}, where VALUE is {}", source.text, table.columns[column].sql_name),
            None => source.text.to_owned(),
        };
        // A CHECK on the clock or on other tables held when the row was written, and may not hold now.
        let checks = if valid && immutable { &mut table.checks } else { &mut table.unverified.checks };
        checks.push(Check { predicate: expr, text });
        Ok(())
    }

    fn add_computed(&mut self, table: TableId, name: &Ident, source: Source) -> Result<()> {
        let column = self.column_index(table, name)?;
        let ty = &self.schema.catalog[table].columns[column].ty;
        let expr = self.bound(table, source, None, Some(ty))?.expr;
        // A cast cuts a text that is too long, but storing it is an error.
        if let Type::Text(Some(limit)) | Type::Char(Some(limit)) = *ty {
            let whole = self.bound(table, source, None, Some(&Type::TEXT))?.expr;
            let length = Expr::call(Function::Builtin(Builtin::Length), vec![whole], Type::INT);
            let operands = vec![length, Expr::literal(Value::Int(limit.into()), Type::INT)];
            let predicate = Expr::call(Function::Compare(Comparison::Le), operands, Type::Bool);
            let text = format!("length({}) <= {limit}", source.text);
            self.schema.catalog.tables[table.0].unverified.checks.push(Check { predicate, text });
        }
        self.schema.catalog.tables[table.0].columns[column].generated = Some(Generated::Computed(expr));
        Ok(())
    }
}
