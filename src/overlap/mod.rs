//! The equivalent queries and sub-queries of a workload, at a cost that grows with its size and not with its pairs.
//!
//! Only a proof joins two queries. All else here (hashes, results on small databases) chooses which proofs to try,
//! so a fault in it can lose a match but never make one. No choice depends on the number of threads.

mod buckets;
mod classes;
mod parts;
mod profile;
mod read;
mod summary;
mod workers;

use workers::Workers;

use crate::report::{Overlap, Progress};
use crate::{Options, Schema, Semantics};

impl Schema {
    /// Finds the classes of equivalent queries in a workload, and the sub-queries that its queries share.
    ///
    /// Each of `texts` holds any number of queries, with `;` between them. The work is spread over `threads`
    /// threads (in WebAssembly, over one), and the report is the same for any number. `progress` is called on the
    /// calling thread. Of the options, `only` and `explain` have no effect.
    ///
    /// ```
    /// use bagproof::{Dialect, Options, Schema};
    ///
    /// let schema = Schema::parse("CREATE TABLE t (a int)", Dialect::Postgres).unwrap();
    /// let queries = "SELECT a FROM t WHERE a > 1; SELECT a FROM t; SELECT a FROM t WHERE 2 <= a;";
    /// let overlap = schema.overlap(&[queries], &Options::default(), 1, |_| {});
    /// assert_eq!(overlap.classes, [[0, 2]]);
    /// ```
    pub fn overlap(
        &self,
        texts: &[&str],
        options: &Options,
        threads: usize,
        mut progress: impl FnMut(Progress),
    ) -> Overlap {
        let workers = &mut Workers::new(threads, &mut progress);
        let workload = read::workload(&self.0, texts, options.dialect, workers);
        let mut classify = |parts: &[parts::Part], semantics| {
            let options = Options { semantics, explain: false, only: None, ..options.clone() };
            classes::find(&self.0.catalog, parts, &options, workers)
        };
        // One sub-query can stand in for another only if their bags are equal, whatever counts for whole queries.
        let as_bags = classify(&workload.parts, Semantics::Bag);
        let otherwise = (options.semantics != Semantics::Bag)
            .then(|| classify(&workload.parts[..workload.whole_queries], options.semantics));
        Overlap { notes: self.0.notes.clone(), ..summary::report(workload, &as_bags, otherwise.as_ref()) }
    }
}
