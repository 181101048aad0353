//! Random databases around the queries' constants.
//!
//! A new cell often repeats a value that its class already holds, so rows join, group and tie far more often than by
//! chance. The generator is seeded: the same queries always get the same databases.

use fastrand::Rng;

use super::constraints::rows;
use super::survey::Survey;
use super::values::{below, chance, fit, neighbour, nth, odd, pick};
use crate::plan::{Catalog, Database, Row, Type, Value};

const SEED: u64 = 0x5eed;
/// A class with more constants than this has them tried in turn, this many to a database.
const SWEEP: usize = 12;

pub struct Generator<'a> {
    pub catalog: &'a Catalog,
    pub survey: &'a Survey,
    pub rng: Rng,
    /// The work done since this was last taken, in the evaluator's units.
    pub work: u64,
    mood: Mood,
}

/// The odds, in percent, under which one database is drawn. Varying them finds more than any fixed mix does.
#[derive(Clone, Copy, Default)]
struct Mood {
    null: u8,
    odd: u8,
    constant: u8,
    /// Two bits for each class, which choose how often it repeats a value.
    repeats: u64,
}

impl<'a> Generator<'a> {
    pub fn new(catalog: &'a Catalog, survey: &'a Survey, stream: u64) -> Generator<'a> {
        Generator { catalog, survey, rng: Rng::with_seed(SEED + stream), work: 0, mood: Mood::default() }
    }

    pub fn change_mood(&mut self) {
        let rng = &mut self.rng;
        let mut one_of = |odds: &[u8]| odds[below(rng, odds.len())];
        let (null, odd, constant) = (one_of(&[0, 0, 8, 25]), one_of(&[0, 15, 50]), one_of(&[50, 80, 95]));
        let repeats = if chance(rng, 25) { u64::MAX } else { rng.u64(..) };
        self.mood = Mood { null, odd, constant, repeats };
    }

    /// A database with up to `most` rows in each table that is read, and the parents that those need.
    pub fn draw(&mut self, most: usize) -> Database {
        self.change_mood();
        let mut database = Database::default();
        self.fill_parameters(&mut database);
        let tables = self.survey.read;
        let empty = if chance(&mut self.rng, 60) { 0 } else { 60 / tables.max(2) as u8 };
        // Many tables with two matching rows each join into more rows than anyone can compute.
        let several = (400 / tables.max(4)) as u8;
        let sizes: Vec<usize> = (0..tables)
            .map(|_| match (chance(&mut self.rng, empty), chance(&mut self.rng, several)) {
                (true, _) => 0,
                (false, true) => most - below(&mut self.rng, most) * below(&mut self.rng, 2),
                (false, false) => 1,
            })
            .collect();
        for round in 0..most {
            for table in (0..tables).filter(|table| round < sizes[*table]) {
                self.add_row(&mut database, table);
            }
        }
        self.repair(database)
    }

    /// A class that has very many constants, and some of those. Between them, the numbers from 0 on give them all.
    pub fn sweep_number(&self, number: usize) -> Option<(usize, &'a [Value])> {
        let crowded = self.survey.classes.iter().enumerate().filter(|(_, class)| class.constants.len() > SWEEP);
        crowded.flat_map(|(at, class)| class.constants.chunks(SWEEP).map(move |chunk| (at, chunk))).nth(number)
    }

    /// A database with one row for each of these constants of a class.
    pub fn sweep(&mut self, class: usize, constants: &[Value]) -> Database {
        let mut database = self.draw(1);
        if let Some(&(table, column)) = pick(&mut self.rng, &self.survey.classes[class].columns) {
            let id = self.survey.tables[table].id;
            for value in constants.iter().filter_map(|value| fit(value, &self.catalog[id].columns[column].ty)) {
                let mut row = self.row(&database, table);
                row[column] = value;
                database.tables.entry(id).or_default().push(row);
            }
        }
        self.repair(database)
    }

    pub fn fill_parameters(&mut self, database: &mut Database) {
        for (name, ty, class) in &self.survey.parameters {
            let given = database
                .parameters
                .get(name)
                .and_then(|value| fit(value, ty).or(value.is_null().then_some(Value::Null)));
            let value = given.unwrap_or_else(|| self.value(database, *class, ty, true));
            database.parameters.insert(name.clone(), value);
        }
    }

    /// Adds a new row or, at times, a near copy of one that is there.
    pub fn add_row(&mut self, database: &mut Database, table: usize) {
        let survey = &self.survey.tables[table];
        let row = match pick(&mut self.rng, rows(database, survey.id)) {
            Some(model) if chance(&mut self.rng, 35) => {
                let mut row = model.clone();
                for _ in 0..below(&mut self.rng, 3) {
                    self.redraw_any(database, table, &mut row);
                }
                row
            }
            _ => self.row(database, table),
        };
        database.tables.entry(survey.id).or_default().push(row);
    }

    pub fn row(&mut self, database: &Database, table: usize) -> Row {
        let survey = &self.survey.tables[table];
        let mut row = survey.filler.clone();
        for &(column, class) in &survey.used {
            row[column] = self.cell(database, table, column, class);
        }
        row
    }

    pub fn redraw_any(&mut self, database: &Database, table: usize, row: &mut Row) {
        if let Some(&(column, class)) = pick(&mut self.rng, &self.survey.tables[table].used) {
            row[column] = self.cell(database, table, column, class);
        }
    }

    pub fn cell(&mut self, database: &Database, table: usize, column: usize, class: usize) -> Value {
        let column = &self.catalog[self.survey.tables[table].id].columns[column];
        self.value(database, class, &column.ty, !column.not_null)
    }

    pub fn value(&mut self, database: &Database, class: usize, ty: &Type, nullable: bool) -> Value {
        self.work += 6;
        if nullable && chance(&mut self.rng, self.mood.null) {
            return Value::Null;
        }
        let repeat = [10, 40, 65, 90][(self.mood.repeats >> (class % 32 * 2) & 3) as usize];
        let known = match chance(&mut self.rng, repeat).then(|| self.held(database, class)).flatten() {
            Some(held) => fit(held, ty).map(|held| (held, 8)),
            None => self.constant(class).and_then(|constant| fit(constant, ty)).map(|constant| (constant, 35)),
        };
        let drawn = match known {
            Some((value, odds)) if chance(&mut self.rng, odds) => neighbour(&value, ty, &mut self.rng),
            Some((value, _)) => Some(value),
            None if chance(&mut self.rng, self.mood.odd) => odd(ty, &mut self.rng),
            None => None,
        };
        drawn.or_else(|| nth(ty, below(&mut self.rng, 4))).unwrap_or(Value::Null)
    }

    /// A value that the class has in the database.
    fn held<'d>(&mut self, database: &'d Database, class: usize) -> Option<&'d Value> {
        let parameter = pick(&mut self.rng, &self.survey.parameters).filter(|(.., of)| *of == class);
        if let Some((name, ..)) = parameter.filter(|_| self.rng.bool()) {
            return database.parameters.get(name);
        }
        let columns = &self.survey.classes[class].columns;
        let start = below(&mut self.rng, columns.len());
        columns[start..].iter().chain(&columns[..start]).find_map(|(table, column)| {
            pick(&mut self.rng, rows(database, self.survey.tables[*table].id)).map(|row| &row[*column])
        })
    }

    fn constant(&mut self, class: usize) -> Option<&'a Value> {
        let classes = &self.survey.classes;
        let class = if chance(&mut self.rng, 3) { pick(&mut self.rng, classes)? } else { &classes[class] };
        let suspect = !class.suspects.is_empty() && chance(&mut self.rng, 30);
        let constant = pick(&mut self.rng, if suspect { &class.suspects } else { &class.constants });
        constant.filter(|_| chance(&mut self.rng, self.mood.constant))
    }
}
