//! The floor: the time that sqlparser takes to only parse a pair's two queries.

use std::time::Instant;

use serde::Deserialize;
use sqlparser::dialect::{Dialect, GenericDialect, PostgreSqlDialect};
use sqlparser::parser::Parser;

use crate::Result;
use crate::pairs::{ROUNDS, Run};
use crate::table::{Table, median, millis, ratio};

#[derive(Deserialize)]
struct Pair {
    q1: String,
    q2: String,
}

pub fn table(runs: &[Run]) -> Result<Table> {
    let mut table = Table::new(
        "Against parsing alone",
        "file | pairs that parse | median parse ms | median check ÷ parse | median counterexample ÷ parse",
    );
    for run in runs {
        let pairs: Vec<Pair> = run.file.lines()?.iter().filter_map(|line| serde_json::from_str(line).ok()).collect();
        // Whole passes, as the command makes, so that neither side finds a pair in the processor's cache.
        let passes: Vec<Vec<f64>> = (0..ROUNDS).map(|_| pairs.iter().filter_map(micros).collect()).collect();
        let best: Vec<f64> =
            (0..passes[0].len()).map(|pair| passes.iter().map(|pass| pass[pair]).fold(f64::MAX, f64::min)).collect();
        let (parsed, floor) = (best.len(), median(best));
        let ratios = [run.times(), run.times_of("different")].map(|times| ratio(median(times), floor));
        table.row([run.file.name.clone(), parsed.to_string(), millis(floor)].into_iter().chain(ratios).collect());
    }
    Ok(table)
}

/// In the first dialect that reads both queries.
fn micros(pair: &Pair) -> Option<f64> {
    let dialects: [&dyn Dialect; 2] = [&PostgreSqlDialect {}, &GenericDialect {}];
    dialects.into_iter().find_map(|dialect| {
        let started = Instant::now();
        let parsed = [&pair.q1, &pair.q2].into_iter().all(|text| Parser::parse_sql(dialect, text).is_ok());
        parsed.then(|| started.elapsed().as_secs_f64() * 1e6)
    })
}
