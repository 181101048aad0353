//! Large groups, for queries that compare a count of rows with a number.
//!
//! A crowd starts a little too large and then loses one copy at a time, so that it passes through the very count at
//! which the queries part.

use super::constraints::rows;
use super::draw::Generator;
use super::mutate::Place;
use super::values::{below, chance, nth, pick, shift};
use crate::plan::{Database, Row, TableId, Value};

/// How many sizes of one crowd are tried.
const SIZES: usize = 5;
/// Copies count on from their model's value, or take values from this position on, past those that drawn rows have.
const FIRST_VALUE: usize = 4;

/// Two larger crowds take too long to join.
const MOST_PARTNERS: usize = 200;

pub struct Crowd {
    /// The count that it aims at.
    pub size: usize,
    database: Database,
    /// The tables that end in copies.
    tables: Vec<TableId>,
    left: usize,
}

impl Iterator for Crowd {
    type Item = Database;

    fn next(&mut self) -> Option<Database> {
        self.left = self.left.checked_sub(1)?;
        let database = self.database.clone();
        for table in &self.tables {
            self.database.tables.get_mut(table).and_then(Vec::pop);
        }
        Some(database)
    }
}

/// A row to copy, and the columns in which its copies differ.
struct Model {
    table: TableId,
    row: Row,
    varied: Vec<usize>,
}

impl Generator<'_> {
    /// Copies a row, and at times the rows that join it, until about `size` are alike but for some columns.
    pub fn crowd(&mut self, lead: &Database, size: usize) -> Crowd {
        let mut database = lead.clone();
        let mut models = Vec::new();
        if let Some(place) = self.place(lead).filter(|_| size <= MOST_PARTNERS && chance(&mut self.rng, 25)) {
            models = self.partners(lead, place);
        } else if let Some(Place { table, row, .. }) = self.any_row(lead) {
            let row = &rows(lead, self.survey.tables[table].id)[row];
            models.push(self.model(table, row, Vec::new()));
        }
        let (alone, nearby) = (self.rng.bool(), self.rng.bool());
        for Model { table, row, varied } in &mut models {
            let rows = database.tables.entry(*table).or_default();
            if alone {
                *rows = vec![row.clone()];
            }
            for copy in 0..=size {
                for &column in varied.iter() {
                    let ty = &self.catalog[*table].columns[column].ty;
                    let next = nearby.then(|| shift(&row[column], &Value::Int(1), ty)).flatten();
                    row[column] = next.or_else(|| nth(ty, FIRST_VALUE + copy)).unwrap_or(Value::Null);
                }
                rows.push(row.clone());
            }
        }
        let tables = models.iter().map(|model| model.table).collect();
        Crowd { size, database: self.repair(database), tables, left: SIZES.min(size + 1) }
    }

    /// From each table, a row that holds the value of this place in its class. Their copies join as they do.
    fn partners(&mut self, database: &Database, place: Place) -> Vec<Model> {
        let survey = self.survey;
        let value = &rows(database, survey.tables[place.table].id)[place.row][place.column];
        let mut models: Vec<Model> = Vec::new();
        for &(table, column) in &survey.classes[place.class].columns {
            let id = survey.tables[table].id;
            let partner = rows(database, id).iter().find(|row| row[column].compare(value).is_eq());
            if let Some(row) = partner.filter(|_| models.iter().all(|model| model.table != id)) {
                models.push(self.model(table, row, vec![column]));
            }
        }
        models
    }

    /// Besides the columns given, the copies differ in a column of each key and in some others.
    fn model(&mut self, table: usize, row: &Row, mut varied: Vec<usize>) -> Model {
        let survey = &self.survey.tables[table];
        for key in &self.catalog[survey.id].keys {
            if !key.columns.iter().any(|column| varied.contains(column)) {
                varied.extend(pick(&mut self.rng, &key.columns));
            }
        }
        for _ in 0..[0, 1, 1, 1, 2, 4][below(&mut self.rng, 6)] {
            let column = pick(&mut self.rng, &survey.used).map(|(column, _)| *column);
            varied.extend(column.filter(|column| !varied.contains(column)));
        }
        Model { table: survey.id, row: row.clone(), varied }
    }
}
