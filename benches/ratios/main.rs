//! The benchmark: `cargo bench -- FOLDER`. It prints the tables of `docs/benchmarks.md`, which gives the method.
//!
//! It measures the release build of the command from outside, as a user runs it.

mod command;
mod pairs;
mod parse;
mod scale;
mod table;
mod workload;
mod z3;

use std::path::PathBuf;

use clap::Parser;
use pairs::{File, Run};
use table::{Table, median, millis, ratio};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// Measures bagproof on pair files and on a workload, and prints Markdown
#[derive(Parser)]
struct Arguments {
    /// A folder of .jsonl files in the format of `bagproof batch`
    #[arg(required_unless_present = "workload")]
    folder: Option<PathBuf>,
    /// The files to compare with Z3 and with wasm too: names without .jsonl, or `all` [default: calcite, or else the
    /// first]
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    compare: Vec<String>,
    /// Leave out the comparison with wasm, which needs the site built and Chromium
    #[arg(long)]
    no_wasm: bool,
    /// A folder with schema.sql and queries.sql, for `bagproof overlap`
    #[arg(long, value_name = "FOLDER")]
    workload: Option<PathBuf>,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let files = arguments.folder.as_deref().map(File::all_in).transpose()?.unwrap_or_default();
    let compared = compared(&files, &arguments.compare)?;

    // A child's peak memory starts from its parent's, so all that is measured runs before this process grows.
    let runs = files.iter().map(|file| file.run(&[])).collect::<Result<Vec<Run>>>()?;
    verdicts(&runs).print();
    if let Some(folder) = &arguments.workload {
        workload::table(folder)?.print();
    }
    scale::table(&runs).print();
    parse::table(&runs)?.print();
    let compared: Vec<&Run> = runs.iter().filter(|run| compared.contains(&run.file.name)).collect();
    z3::table(&compared)?.print();
    if !arguments.no_wasm {
        wasm(&compared)?.print();
    }
    Ok(())
}

fn compared(files: &[File], asked: &[String]) -> Result<Vec<String>> {
    let names: Vec<String> = files.iter().map(|file| file.name.clone()).collect();
    match asked {
        [] => Ok(names.iter().find(|name| *name == "calcite").or(names.first()).cloned().into_iter().collect()),
        [all] if all == "all" => Ok(names),
        _ => match asked.iter().find(|name| !names.contains(name)) {
            Some(name) => Err(format!("the folder has no {name}.jsonl").into()),
            None => Ok(asked.to_vec()),
        },
    }
}

fn verdicts(runs: &[Run]) -> Table {
    let mut table = Table::new(
        "Verdicts, time and memory",
        "file | pairs | equivalent | different | unknown | error | median ms | 95th ms | slowest ms | peak MB",
    );
    for run in runs {
        let mut row = vec![run.file.name.clone(), run.answers.len().to_string()];
        row.extend(
            ["equivalent", "different", "unknown", "error"].map(|verdict| run.times_of(verdict).len().to_string()),
        );
        row.extend([50, 95, 100].map(|percent| millis(table::percentile(run.times(), percent))));
        row.push(format!("{:.0}", run.peak_megabytes));
        table.row(row);
    }
    table
}

fn wasm(runs: &[&Run]) -> Result<Table> {
    let mut table = Table::new(
        "Wasm in Chromium against native",
        "file | native median ms | wasm median ms | ratio of medians | ratio of totals | verdicts that differ",
    );
    for run in runs {
        let answers = command::in_chromium(&run.file.path)?;
        if answers.len() != run.answers.len() {
            return Err(format!("Chromium gave {} answers on {}", answers.len(), run.file.name).into());
        }
        let times: Vec<f64> = answers.iter().map(|answer| answer.micros).collect();
        let totals = ratio(Some(times.iter().sum()), Some(run.times().iter().sum()));
        let (native, wasm) = (median(run.times()), median(times));
        let differ = answers.iter().zip(&run.answers).filter(|(a, b)| a.verdict != b.verdict).count();
        let name = run.file.name.clone();
        table.row(vec![name, millis(native), millis(wasm), ratio(wasm, native), totals, differ.to_string()]);
    }
    Ok(table)
}
