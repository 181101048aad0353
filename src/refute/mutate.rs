//! Small changes to a database that got further than others into the queries.

use super::constraints::rows;
use super::draw::Generator;
use super::values::{below, chance, distance, fit, neighbour, pick, shift};
use crate::plan::{Database, Type, Value};

/// A database worth building on, and the operands of the comparisons that it failed to turn.
pub struct Lead {
    pub database: Database,
    pub near_misses: Vec<(Value, Value)>,
}

/// A cell that can matter.
#[derive(Clone, Copy)]
pub struct Place {
    pub table: usize,
    pub row: usize,
    pub column: usize,
    pub class: usize,
}

impl<'a> Generator<'a> {
    pub fn mutate(&mut self, lead: &Lead) -> Database {
        self.change_mood();
        let mut database = lead.database.clone();
        for _ in 0..=below(&mut self.rng, 2) * below(&mut self.rng, 4) {
            // A change that finds nothing to work on is simply skipped.
            match below(&mut self.rng, 20) {
                0..4 => self.redraw_cell(&mut database),
                4 => self.redraw_everywhere(&mut database),
                5..7 => self.blank_cell(&mut database),
                7..11 => self.grow(&mut database),
                11 => self.remove_row(&mut database),
                12..14 => self.echo(&mut database),
                14 => self.redraw_parameter(&mut database),
                _ => self.close_gap(&mut database, &lead.near_misses),
            };
        }
        self.repair(database)
    }

    pub fn any_row(&mut self, database: &Database) -> Option<Place> {
        let sizes = self.survey.tables.iter().map(|table| rows(database, table.id).len());
        let mut row = below(&mut self.rng, sizes.clone().sum());
        let table = sizes.into_iter().position(|size| row.checked_sub(size).map(|rest| row = rest).is_none())?;
        Some(Place { table, row, column: 0, class: 0 })
    }

    pub fn place(&mut self, database: &Database) -> Option<Place> {
        let place = self.any_row(database)?;
        let &(column, class) = pick(&mut self.rng, &self.survey.tables[place.table].used)?;
        Some(Place { column, class, ..place })
    }

    fn at<'d>(&self, database: &'d mut Database, place: Place) -> &'d mut Value {
        &mut database.tables.entry(self.survey.tables[place.table].id).or_default()[place.row][place.column]
    }

    fn type_at(&self, place: Place) -> &'a Type {
        &self.catalog[self.survey.tables[place.table].id].columns[place.column].ty
    }

    fn redraw_cell(&mut self, database: &mut Database) -> Option<()> {
        let place = self.place(database)?;
        *self.at(database, place) = self.cell(database, place.table, place.column, place.class);
        Some(())
    }

    fn blank_cell(&mut self, database: &mut Database) -> Option<()> {
        let place = self.place(database)?;
        let nullable = !self.catalog[self.survey.tables[place.table].id].columns[place.column].not_null;
        nullable.then(|| *self.at(database, place) = Value::Null)
    }

    fn redraw_everywhere(&mut self, database: &mut Database) -> Option<()> {
        let place = self.place(database)?;
        let old = self.at(database, place).clone();
        let new = self.value(&Database::default(), place.class, self.type_at(place), false);
        self.survey.replace(self.catalog, database, place.class, &old, &new);
        Some(())
    }

    fn redraw_parameter(&mut self, database: &mut Database) -> Option<()> {
        let Some((name, ty, class)) = pick(&mut self.rng, &self.survey.parameters) else { return self.grow(database) };
        let value = self.value(database, *class, ty, true);
        database.parameters.insert(name.clone(), value).map(drop)
    }

    fn grow(&mut self, database: &mut Database) -> Option<()> {
        let table = below(&mut self.rng, self.survey.read);
        (table < self.survey.read).then(|| self.add_row(database, table))
    }

    fn remove_row(&mut self, database: &mut Database) -> Option<()> {
        let place = self.any_row(database)?;
        database.tables.get_mut(&self.survey.tables[place.table].id)?.remove(place.row);
        Some(())
    }

    /// Adds a copy of the rows that hold some value, with another value in its place: a second group that joins as
    /// the first does.
    fn echo(&mut self, database: &mut Database) -> Option<()> {
        let mut copy = database.clone();
        for _ in 0..=below(&mut self.rng, 3) {
            self.redraw_everywhere(&mut copy)?;
        }
        for (id, copies) in copy.tables {
            let rows = database.tables.get_mut(&id)?;
            let changed: Vec<_> =
                copies.into_iter().zip(&*rows).filter(|(copy, row)| copy != *row).map(|(copy, _)| copy).collect();
            rows.extend(changed.into_iter().take(4));
        }
        Some(())
    }

    /// Moves a cell so that a comparison comes out another way. If no cell holds an operand, the operand may still be
    /// a cell plus something.
    fn close_gap(&mut self, database: &mut Database, near_misses: &[(Value, Value)]) -> Option<()> {
        let Some((a, b)) = pick(&mut self.rng, near_misses) else { return self.redraw_cell(database) };
        let (from, to) = if chance(&mut self.rng, 70) { (a, b) } else { (b, a) };
        let direct = chance(&mut self.rng, 60);
        for attempt in 0..40 {
            let place = self.place(database)?;
            let (old, ty) = (self.at(database, place).clone(), self.type_at(place));
            self.work += 3;
            let moved = match old.compare(from).is_eq() {
                true => fit(to, ty),
                false if direct && attempt < 30 => None,
                false => distance(from, to).and_then(|step| shift(&old, &step, ty)),
            };
            let Some(mut new) = moved else { continue };
            if new == old || chance(&mut self.rng, 30) {
                new = neighbour(&new, ty, &mut self.rng)?;
            }
            if chance(&mut self.rng, 40) {
                self.survey.replace(self.catalog, database, place.class, &old, &new);
            } else {
                *self.at(database, place) = new;
            }
            break;
        }
        Some(())
    }
}
