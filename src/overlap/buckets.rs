//! Keeps apart the queries that are not worth comparing, by running them on small databases.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::parts::Part;
use super::profile::Profile;
use super::workers::Workers;
use crate::Semantics;
use crate::plan::{Catalog, Database, Query, TableId};
use crate::refute::{Fingerprinter, draw_databases};

/// Parts that nothing has told apart yet. The order of buckets and of their members depends on no digest.
pub type Bucket = Vec<usize>;

/// How often databases are drawn for each bucket. Each pass fits them to fewer queries than the last.
const PASSES: usize = 3;
/// How many databases a bucket is run on at once.
const DATABASES: usize = 8;
/// How many of its queries lend their constants.
const MODELS: usize = 32;

/// A bucket for each set of tables that queries connect. Queries on unconnected tables can agree only by being
/// constant.
pub fn by_tables(catalog: &Catalog, profiles: &[Profile]) -> Vec<Bucket> {
    let mut sets: Vec<usize> = (0..catalog.tables.len()).collect();
    for profile in profiles {
        for (a, b) in profile.tables.iter().zip(profile.tables.iter().skip(1)) {
            let (a, b) = (sets[a.0], sets[b.0]);
            if a != b {
                sets.iter_mut().filter(|set| **set == b).for_each(|set| *set = a);
            }
        }
    }
    let mut buckets: BTreeMap<Option<usize>, Bucket> = BTreeMap::new();
    for (part, profile) in profiles.iter().enumerate() {
        buckets.entry(profile.tables.first().map(|&TableId(table)| sets[table])).or_default().push(part);
    }
    buckets.into_values().collect()
}

pub struct Splitter<'a> {
    pub catalog: &'a Catalog,
    pub parts: &'a [Part],
    pub semantics: Semantics,
}

impl Splitter<'_> {
    pub fn by_drawn_databases(&self, mut buckets: Vec<Bucket>, workers: &mut Workers) -> Vec<Bucket> {
        for pass in 0..PASSES {
            let drawn = workers.map("drawing databases", &buckets, |bucket| {
                let models = bucket.iter().step_by(bucket.len().div_ceil(MODELS));
                let models: Vec<&Query> = models.map(|&part| &self.parts[part].query).collect();
                draw_databases(self.catalog, &models, DATABASES * (pass + 1)).split_off(DATABASES * pass)
            });
            let drawn: Vec<Vec<Database>> = drawn.into_iter().map(Option::unwrap_or_default).collect();
            buckets = self.by_results(buckets, &drawn, workers);
        }
        buckets
    }

    /// Splits each bucket by the results on its own databases, and drops those that are left with one member.
    pub fn by_results(&self, buckets: Vec<Bucket>, databases: &[Vec<Database>], workers: &mut Workers) -> Vec<Bucket> {
        let runs: Vec<(usize, &[Database])> = (buckets.iter().zip(databases))
            .flat_map(|(bucket, own)| bucket.iter().map(|&part| (part, &own[..own.len().min(DATABASES)])))
            .filter(|(_, databases)| !databases.is_empty())
            .collect();
        let prints = workers.map("running queries", &runs, |&(part, databases)| {
            let query = Fingerprinter::new(&self.parts[part].query);
            databases.iter().map(|database| query.on(database, self.semantics)).collect::<Vec<Option<u64>>>()
        });
        let prints: FxHashMap<usize, Vec<Option<u64>>> =
            runs.iter().zip(prints).filter_map(|(&(part, _), prints)| Some((part, prints?))).collect();
        (0..DATABASES).fold(buckets, |buckets, database| {
            let print = |part| *prints.get(&part)?.get(database)?;
            buckets.iter().flat_map(|bucket| split(bucket, print)).filter(|bucket| bucket.len() > 1).collect()
        })
    }
}

/// A query that raises an error, or whose result is open, differs from none. It stays with the majority.
fn split(bucket: &Bucket, print: impl Fn(usize) -> Option<u64>) -> Vec<Bucket> {
    let mut positions = FxHashMap::default();
    let (mut pieces, mut silent) = (Vec::<Bucket>::new(), Bucket::new());
    for &part in bucket {
        match print(part).map(|print| *positions.entry(print).or_insert(pieces.len())) {
            Some(position) if position == pieces.len() => pieces.push(vec![part]),
            Some(position) => pieces[position].push(part),
            None => silent.push(part),
        }
    }
    match pieces.iter_mut().max_by_key(|piece| piece.len()) {
        Some(majority) => majority.extend(silent),
        None => pieces.push(silent),
    }
    pieces
}
