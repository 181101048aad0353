//! The schemas parsed last. Their number and the size of their texts are bounded.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use bagproof::{Dialect, Report, Schema};

const MAX_SCHEMAS: usize = 64;
const MAX_TEXT_BYTES: usize = 8 << 20;

pub struct Entry {
    text: String,
    dialect: Dialect,
    parsed: OnceLock<Result<Schema, Box<Report>>>,
}

impl Entry {
    /// Parses on first use, outside the cache's lock, so that only threads that need this schema wait for it.
    pub fn parsed(&self) -> &Result<Schema, Box<Report>> {
        self.parsed.get_or_init(|| Schema::parse(&self.text, self.dialect))
    }
}

/// The most recently used comes first.
#[derive(Default)]
pub struct Schemas(Mutex<VecDeque<Arc<Entry>>>);

impl Schemas {
    pub fn get(&self, text: String, dialect: Dialect) -> Arc<Entry> {
        let mut entries = self.lock();
        let known = entries.iter().position(|entry| entry.dialect == dialect && entry.text == text);
        let entry = known
            .and_then(|position| entries.remove(position))
            .unwrap_or_else(|| Arc::new(Entry { text, dialect, parsed: OnceLock::new() }));
        entries.truncate(MAX_SCHEMAS - 1);
        while entries.iter().map(|entry| entry.text.len()).sum::<usize>() > MAX_TEXT_BYTES {
            entries.pop_back();
        }
        entries.push_front(Arc::clone(&entry));
        entry
    }

    fn lock(&self) -> MutexGuard<'_, VecDeque<Arc<Entry>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_schema_in_use_outlives_any_number_of_others() {
        let schemas = Schemas::default();
        let first = schemas.get("a".into(), Dialect::Postgres);
        for other in 0..1000 {
            schemas.get(other.to_string(), Dialect::Postgres);
            assert!(Arc::ptr_eq(&first, &schemas.get("a".into(), Dialect::Postgres)));
        }
        assert_eq!(schemas.lock().len(), MAX_SCHEMAS);
        assert!(!Arc::ptr_eq(&first, &schemas.get("a".into(), Dialect::Calcite)));
    }

    #[test]
    fn large_texts_do_not_pile_up() {
        let schemas = Schemas::default();
        for letter in ["a", "b", "c"] {
            schemas.get(letter.repeat(MAX_TEXT_BYTES + 1), Dialect::Postgres);
        }
        assert_eq!(schemas.lock().len(), 1);
    }
}
