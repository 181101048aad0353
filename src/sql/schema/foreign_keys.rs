//! Foreign keys. A proof may rest on one only if it is valid, names a key, and joins columns of one type.

use sqlparser::ast::Ident;
use sqlparser::tokenizer::Token;

use super::reader::{Reader, Statement};
use super::{Body, Entry, path_span, split_path};
use crate::plan::{ForeignKey, Span, TableId};
use crate::sql::bind::same_kind;
use crate::sql::failure::{Failure, Result};
use crate::sql::syntax::Cursor;

/// A foreign key as written.
pub(super) struct Target {
    columns: Vec<Ident>,
    parent: Vec<Ident>,
    parent_columns: Vec<Ident>,
    match_full: bool,
}

/// A foreign key whose parent has not been looked up yet.
pub(super) struct Reference {
    table: TableId,
    columns: Vec<usize>,
    target: Target,
    /// The namespace that was current where it was written.
    namespace: String,
    valid: bool,
    place: Span,
}

impl Statement<'_> {
    /// What follows REFERENCES.
    pub fn target(&mut self, columns: Vec<Ident>) -> Result<Target> {
        let parent = self.path()?;
        let parent_columns = if matches!(self.parser.token(0), Token::LParen) { self.names()? } else { Vec::new() };
        let mut match_full = false;
        loop {
            if self.parser.eat_any(&["on delete", "on update"]) {
                if !self.parser.eat_any(&["cascade", "restrict", "no action", "set null", "set default"]) {
                    return Err(self.parser.unexpected("CASCADE, RESTRICT, NO ACTION, SET NULL or SET DEFAULT"));
                }
                self.skip_brackets();
            } else if self.parser.eat("match full") {
                match_full = true;
            } else if !self.parser.eat("match simple") {
                return Ok(Target { columns, parent, parent_columns, match_full });
            }
        }
    }
}

impl Reader {
    pub fn refer(&mut self, table: TableId, target: Target, valid: bool, place: Span) -> Result<()> {
        let columns = self.column_indexes(table, &target.columns)?;
        let namespace = self.namespace.clone();
        self.references.push(Reference { table, columns, target, namespace, valid, place });
        Ok(())
    }

    /// Drops the foreign keys from and to a table that is dropped.
    pub fn forget_references(&mut self, path: &[Ident]) {
        let Ok(&mut Entry { body: Body::Table(table), .. }) = self.entry(path) else { return };
        let name = split_path(path).1;
        self.references.retain(|reference| reference.table != table && split_path(&reference.target.parent).1 != name);
    }

    fn column_indexes(&self, table: TableId, names: &[Ident]) -> Result<Vec<usize>> {
        names.iter().map(|name| self.column_index(table, name)).collect()
    }

    pub fn resolve_references(&mut self) -> Result<()> {
        for reference in std::mem::take(&mut self.references) {
            self.namespace.clone_from(&reference.namespace);
            match self.resolve(&reference) {
                Err(failure) if self.is_strict() => return Err(failure),
                // MySQL and SQLite accept a foreign key that they cannot check.
                Err(Failure { message, span, .. }) => {
                    self.note(format!("The foreign key on line {} is ignored: {message}", span.start.line));
                }
                Ok(()) => {}
            }
        }
        Ok(())
    }

    fn resolve(&mut self, Reference { table, columns, target, valid, place, .. }: &Reference) -> Result<()> {
        let invalid = |message: String| Err(Failure::invalid(path_span(&target.parent), message));
        let entry = self.entry(&target.parent)?;
        if entry.barred.is_some() {
            self.unmodelled(*table, "a foreign key", *place);
            return Ok(());
        }
        let Body::Table(parent) = entry.body else { return invalid("a foreign key cannot refer to a view".into()) };
        let (child, referred) = (&self.schema.catalog[*table], &self.schema.catalog[parent]);
        let parent_columns = match referred.keys.iter().find(|key| key.primary) {
            _ if !target.parent_columns.is_empty() => self.column_indexes(parent, &target.parent_columns)?,
            Some(key) => key.columns.clone(),
            None => return invalid(format!("{} has no primary key for this foreign key to refer to", referred.name)),
        };
        if parent_columns.len() != columns.len() {
            return invalid("the two sides of this foreign key have different numbers of columns".into());
        }
        let keyed = referred.keys.iter().any(|key| key.columns.iter().all(|column| parent_columns.contains(column)));
        if !keyed && self.is_strict() {
            return invalid(format!(
                "this foreign key must refer to a primary key or UNIQUE columns of {}",
                referred.name
            ));
        }
        let types = || {
            columns
                .iter()
                .zip(&parent_columns)
                .map(|(own, other)| (&child.columns[*own].ty, &referred.columns[*other].ty))
        };
        let barred =
            |table, columns: &[usize]| columns.iter().any(|column| self.schema.traits(table)[*column].barred.is_some());
        let alike = types().all(|(own, other)| same_kind(own, other));
        if !alike && !types().all(|(own, other)| same_kind(own, other) || (own.is_number() && other.is_number())) {
            self.unmodelled(*table, "a foreign key between different types", *place);
            return Ok(());
        }
        let trusted = *valid
            && !self.secured.contains(&parent)
            && keyed
            && alike
            && !barred(*table, columns)
            && !barred(parent, &parent_columns);
        let key = ForeignKey { columns: columns.clone(), parent, parent_columns, match_full: target.match_full };
        let child = &mut self.schema.catalog.tables[table.0];
        if trusted { &mut child.foreign_keys } else { &mut child.unverified.foreign_keys }.push(key);
        Ok(())
    }
}
