//! `bagproof overlap` on a whole workload and on a tenth of it, with two threads.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::Result;
use crate::command::{self, Finished};
use crate::table::{Table, figure, ratio};

pub fn table(folder: &Path) -> Result<Table> {
    let mut table = Table::new(
        "Overlap",
        "workload | queries | in a class | classes | shared sub-queries | pairs compared | seconds | CPU seconds | \
         peak MB | CPU of the whole ÷ this",
    );
    let (schema, path) = (folder.join("schema.sql"), folder.join("queries.sql"));
    let text = fs::read_to_string(&path).map_err(|error| format!("{}: {error}", path.display()))?;
    let queries: Vec<&str> = text.split_inclusive(";\n").collect();
    let every_tenth: String = queries.iter().step_by(10).copied().collect();
    let parts = [
        ("whole", text.clone()),
        ("every tenth", every_tenth),
        ("first tenth", queries[..queries.len() / 10].concat()),
    ];
    let runs = parts.iter().map(|(_, part)| overlap(&schema, part)).collect::<Result<Vec<Finished>>>()?;
    for ((name, _), run) in parts.iter().zip(&runs) {
        let report: Value = serde_json::from_str(&run.output)?;
        let share = report["figures"]["queries_in_classes"].as_f64().zip(report["queries"].as_f64());
        let length = |key: &str| report[key].as_array().map_or(0, Vec::len).to_string();
        table.row(vec![
            name.to_string(),
            report["queries"].to_string(),
            format!("{}%", figure(share.map(|(classed, all)| 100.0 * classed / all))),
            length("classes"),
            length("shared"),
            report["figures"]["pairs_compared"].to_string(),
            figure(Some(run.seconds)),
            figure(Some(run.cpu_seconds)),
            format!("{:.0}", run.peak_megabytes),
            ratio(Some(runs[0].cpu_seconds), Some(run.cpu_seconds)),
        ]);
    }
    Ok(table)
}

fn overlap(schema: &Path, queries: &str) -> Result<Finished> {
    eprintln!("measuring overlap on {} bytes", queries.len());
    let file = tempfile::NamedTempFile::new()?;
    fs::write(&file, queries)?;
    let flags = ["overlap", "--jobs=2", "--format=json", "--schema"].map(AsRef::as_ref);
    command::bagproof(&[&flags[..], &[schema.as_os_str(), file.path().as_os_str()]].concat())
}
