//! A counterexample: the tables, both results, the rows whose counts differ, and the SQL that loads it.

use std::io::{self, Write};

use bagproof::report::{Cell, Counterexample, Heading, RowCounts};

use super::{heading, list, printable, table};

pub fn write(out: &mut dyn Write, found: &Counterexample, names: [&str; 2]) -> io::Result<()> {
    for stored in &found.tables {
        rows(out, &format!("Table {}", stored.name), &stored.columns, &stored.rows)?;
    }
    let parameters: Vec<String> = found.parameters.iter().map(|p| format!("{} = {}", p.name, p.value)).collect();
    list(out, "Parameters", &parameters)?;
    for (name, result) in names.iter().zip(&found.results) {
        rows(out, &format!("Result of {name}"), &result.columns, &result.rows)?;
    }
    if found.differences.is_empty() {
        writeln!(out, "\nThe rows are the same, but their order is not.")?;
    } else {
        heading(out, "Rows that are returned a different number of times")?;
        table::write(out, ["row"].into_iter().chain(names), found.differences.iter().map(counts))?;
    }
    if !found.sql.is_empty() {
        heading(out, "To load the database")?;
    }
    found.sql.lines().try_for_each(|line| writeln!(out, "  {}", printable(line)))
}

fn rows(out: &mut dyn Write, title: &str, columns: &[Heading], rows: &[Vec<Cell>]) -> io::Result<()> {
    heading(out, title)?;
    let header = columns.iter().map(|column| column.name.as_str());
    table::write(out, header, rows.iter().map(|row| row.iter().map(table::cell).collect()))
}

fn counts(difference: &RowCounts) -> Vec<String> {
    let row: Vec<String> = difference.row.iter().map(table::cell).collect();
    let [first, second] = difference.counts;
    vec![format!("({})", row.join(", ")), first.to_string(), second.to_string()]
}
