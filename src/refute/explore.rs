//! The order in which databases are tried: the empty one, fresh draws that grow, and more and more changes to those
//! that made the queries do something new.

use super::confirm::row_count;
use super::crowd::Crowd;
use super::draw::Generator;
use super::mutate::Lead;
use super::values::{below, chance, pick};
use crate::eval::Coverage;
use crate::plan::Database;

/// Larger databases are too slow to build on.
const MAX_LEAD_ROWS: usize = 48;
/// The first draws are all fresh.
const FRESH_DRAWS: usize = 12;

#[derive(Default)]
pub struct Explorer {
    pub coverage: Coverage,
    pub tried: usize,
    leads: Vec<Lead>,
    swept: usize,
    /// The rows that went into large groups. Keeping this near `tried` keeps those from taking all the time.
    crowded: usize,
    crowd: Option<Crowd>,
}

impl Explorer {
    pub fn next(&mut self, generator: &mut Generator) -> Database {
        // A large crowd that made no group as large is not worth trying at its other sizes.
        let largest = self.coverage.largest_group;
        self.crowd.take_if(|crowd| crowd.size > MAX_LEAD_ROWS && largest < crowd.size);
        self.coverage.start_run();
        self.tried += 1;
        if self.tried == 1 {
            return generator.adopt(&Database::default());
        }
        if let Some(smaller) = self.crowd.as_mut().and_then(Crowd::next) {
            return smaller;
        }
        if self.tried.is_multiple_of(4)
            && let Some((class, constants)) = generator.sweep_number(self.swept)
        {
            self.swept += 1;
            return generator.sweep(class, constants);
        }
        let rng = &mut generator.rng;
        if self.tried <= FRESH_DRAWS || self.leads.is_empty() || chance(rng, 30) {
            let most = 1 + below(rng, (1 + self.tried / 2).min(if self.tried < 200 { 4 } else { 6 }));
            return generator.draw(most);
        }
        // Later leads got further.
        let count = self.leads.len();
        let lead = &self.leads[count - 1 - below(rng, count).min(below(rng, count))];
        let size = pick(rng, &generator.survey.sizes).copied().filter(|_| chance(rng, 80));
        let size = size.unwrap_or_else(|| 2 + below(rng, 2) * below(rng, 4));
        if chance(rng, if generator.survey.sizes.is_empty() { 2 } else { 20 }) && self.crowded <= 12 * self.tried {
            self.crowded += size;
            return self.crowd.insert(generator.crowd(&lead.database, size)).next().unwrap_or_default();
        }
        generator.mutate(lead)
    }

    /// Takes back the last database, after the queries have run on it.
    pub fn keep(&mut self, database: Database) {
        if self.coverage.novel && row_count(&database) <= MAX_LEAD_ROWS {
            self.leads.push(Lead { database, near_misses: std::mem::take(&mut self.coverage.near_misses) });
        }
    }
}
