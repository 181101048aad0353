//! Replays the counterexample of every case in PostgreSQL: it must load, raise no error, and show a difference.

#[expect(dead_code, reason = "each test binary uses its own part of the harness")]
mod harness;
#[path = "../src/random/pglite.rs"]
mod pglite;

use std::sync::Mutex;

use bagproof::report::{Cell, Counterexample, Heading};
use bagproof::{Dialect, Semantics};
use harness::{Expect, each_case};
use pglite::{Answer, Job};

/// What PostgreSQL says of the spellings that bagproof takes from other systems, and of functions that it lacks.
const NOT_POSTGRESQL: [&str; 3] = ["syntax error", "does not exist", "is not supported"];

#[test]
fn counterexamples_reproduce_in_postgresql() {
    let found = Mutex::new(Vec::new());
    each_case(|case| {
        if matches!(case.expect, Expect::Different) && case.options.dialect == Dialect::Postgres {
            let counterexample = case.check(|_| {}).counterexample.ok_or("no counterexample")?;
            let queries = case.queries.iter().map(|query| with_parameters(query, &counterexample)).collect();
            let job = Job { schema: case.schema.clone(), inserts: counterexample.sql.clone(), queries };
            found.lock().unwrap().push((job, (case.title.clone(), case.options.semantics, counterexample)));
        }
        Ok(())
    });
    let mut found = found.into_inner().unwrap();
    found.sort_by(|a, b| (&a.0.schema, &a.1.0).cmp(&(&b.0.schema, &b.1.0)));
    let (jobs, cases): (Vec<Job>, Vec<_>) = found.into_iter().unzip();

    let (mut faults, mut foreign) = (Vec::new(), 0);
    for (answers, (title, semantics, counterexample)) in pglite::run(&jobs).iter().zip(&cases) {
        if let Some(error) = answers.iter().find_map(|answer| answer.as_ref().err().filter(|error| is_foreign(error))) {
            println!("{title} is not PostgreSQL's SQL: {error}");
            foreign += 1;
            continue;
        }
        let ran = answers.iter().all(Result::is_ok);
        let types = counterexample.results.each_ref().map(|result| &result.columns[..]);
        let [first, second] = [0, 1].map(|side| canonical(&answers[side], types[side], *semantics));
        if !ran || first == second {
            faults.push(format!("{title}\n{}\nPostgreSQL: {answers:?}", counterexample.sql));
        }
    }
    assert!(faults.is_empty(), "{} of {} do not reproduce:\n{}", faults.len(), cases.len(), faults.join("\n\n"));
    assert!(foreign * 5 <= cases.len(), "PostgreSQL cannot read {foreign} of {} cases", cases.len());
}

fn is_foreign(error: &str) -> bool {
    !error.starts_with("the rows") && NOT_POSTGRESQL.iter().any(|words| error.contains(words))
}

fn with_parameters(query: &str, counterexample: &Counterexample) -> String {
    let longest_first = counterexample.parameters.iter().rev();
    longest_first
        .fold(query.to_string(), |query, binding| query.replace(&binding.name, &format!("({})", binding.value)))
}

/// Numbers lose their trailing zeros and differ from their texts, and rows lose whatever the semantics ignores.
fn canonical(answer: &Answer, columns: &[Heading], semantics: Semantics) -> Vec<Vec<Cell>> {
    let plain = |(cell, column): (&Cell, &Heading)| {
        let is_text = ["text", "char"].iter().any(|name| column.r#type.contains(name));
        cell.as_deref().map(|text| match column.r#type.starts_with("numeric") && text.contains('.') {
            true => text.trim_end_matches('0').trim_end_matches('.').into(),
            false if is_text => format!("'{text}'"),
            false => text.into(),
        })
    };
    let mut rows: Vec<Vec<Cell>> =
        answer.iter().flatten().map(|row| row.iter().zip(columns).map(plain).collect()).collect();
    if semantics != Semantics::Ordered {
        rows.sort();
    }
    if semantics == Semantics::Set {
        rows.dedup();
    }
    rows
}
