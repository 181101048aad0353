//! The model of a failed obligation, as table rows. It is only a guess at a counterexample.

use std::sync::Arc;

use bigdecimal::BigDecimal;

use super::Context;
use super::session::Session;
use crate::plan::{Database, MICROS_PER_DAY, TableColumn, Type, Value};
use crate::solver::{Model, Rational};
use crate::symbolic::{Encoder, Sym};
use crate::unf::Kind;

impl Session {
    pub fn database(&mut self, context: &Context) -> Database {
        let mut database = Database::default();
        let Some(round) = &mut self.last else { return database };
        let mut decoder = Decoder::new(&self.encoder, &mut round.model);
        for &row in &round.rows {
            let Some(Kind::Table(table)) = context.rows.source(row).map(|source| context.arena.kind(source)) else {
                continue;
            };
            let columns = context.arena.catalog[*table].columns.iter().enumerate();
            let value = |(at, column): (usize, &TableColumn)| {
                self.encoder.vars.get(&(row, at)).and_then(|&sym| decoder.value(sym, &column.ty)).unwrap_or(Value::Null)
            };
            database.tables.entry(*table).or_default().push(columns.map(value).collect());
        }
        database
    }
}

/// Reads SQL values off a model.
pub struct Decoder<'a> {
    encoder: &'a Encoder,
    model: &'a mut Model,
    /// The positions for which a text has been made up.
    invented: Vec<Rational>,
}

impl<'a> Decoder<'a> {
    pub fn new(encoder: &'a Encoder, model: &'a mut Model) -> Decoder<'a> {
        Decoder { encoder, model, invented: Vec::new() }
    }

    /// `None` if the model leaves it open, or the type has no such value.
    pub fn value(&mut self, sym: Sym, ty: &Type) -> Option<Value> {
        let terms = &self.encoder.terms;
        if self.model.truth(terms, sym.null) == Some(true) {
            return Some(Value::Null);
        }
        if *ty == Type::Bool {
            return self.model.truth(terms, sym.value).map(Value::Bool);
        }
        let number = self.model.number(terms, sym.value)?;
        let decimal = || {
            let exact = number.to_big();
            (BigDecimal::from(exact.numer().clone()) / BigDecimal::from(exact.denom().clone()))
                .round(6)
                .normalized()
                .to_plain_string()
        };
        match ty {
            Type::Int(_) | Type::Numeric(_) | Type::Float(_) => {
                Value::parse(&number.to_i64().map_or_else(decimal, |n| n.to_string()), ty).ok()
            }
            Type::Text(_) | Type::Char(_) => Value::parse(&self.text(number), ty).ok(),
            Type::Date => number.to_i64().filter(|day| day.abs() < 500_000).map(|day| Value::Date(day as i32)),
            Type::Timestamp { .. } => number.to_i64().filter(|micros| micros.abs() < 1 << 55).map(Value::Timestamp),
            Type::Time => number.to_i64().filter(|micros| (0..MICROS_PER_DAY).contains(micros)).map(Value::Time),
            Type::Enum(declared) => {
                let position = u32::try_from(number.to_i64()?).ok()?;
                Some(Value::Enum(position, Arc::clone(declared.labels.get(position as usize)?)))
            }
            Type::Bool | Type::Interval | Type::Other(_) => None,
        }
    }

    /// The constant at this position, or a text of its own just after the constant before it.
    fn text(&mut self, position: Rational) -> String {
        let before = match self.encoder.texts.floor(&position) {
            Some((text, true)) => return text.into(),
            Some((text, false)) => text,
            None => "",
        };
        if !self.invented.contains(&position) {
            self.invented.push(position.clone());
        }
        let number = self.invented.iter().position(|known| *known == position).unwrap_or(0);
        format!("{before}{}{}", char::from(b'a' + (number % 26) as u8), "z".repeat(number / 26))
    }
}
