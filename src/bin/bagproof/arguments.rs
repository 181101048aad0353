//! The command line. The comments on these types are the text of `--help`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use bagproof::{Dialect, Half, Options, Semantics};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};
use serde::de::DeserializeOwned;

const EXAMPLES: &str = "\
Examples:
  bagproof check --schema schema.sql old.sql new.sql
  bagproof batch pairs.jsonl > verdicts.jsonl
  bagproof overlap --schema schema.sql queries.sql";

const CHECK_EXAMPLES: &str = "\
Examples:
  bagproof check --schema schema.sql old.sql new.sql
  bagproof check --schema schema.sql old.sql new.sql --steps
  pg_dump --schema-only shop | bagproof check --schema - old.sql new.sql --format json

Exit code: 0 equivalent, 1 different, 2 error, 3 unknown.";

const BATCH_EXAMPLES: &str = r#"A line of input, which may also have "dialect" and "semantics":
  {"id": 1, "schema": "CREATE TABLE t (a int)", "q1": "SELECT a FROM t", "q2": "SELECT a + 0 FROM t"}

Examples:
  bagproof batch pairs.jsonl > verdicts.jsonl
  split --number=r/3/8 pairs.jsonl | bagproof batch - --jobs 1

Exit code: 0 whatever the verdicts, 2 if a file cannot be read or written."#;

const OVERLAP_EXAMPLES: &str = "\
Examples:
  bagproof overlap --schema schema.sql queries.sql
  bagproof overlap --schema schema.sql answers/ --format json

Exit code: 0 even if some queries cannot be read, 2 if the schema or a file cannot be.";

/// Proves two SQL queries equivalent, or finds a small database on which they differ
#[derive(Parser)]
#[command(version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Compare two queries
    #[command(after_help = CHECK_EXAMPLES)]
    Check(Check),
    /// Compare the pair on each line of a JSON Lines file
    #[command(after_help = BATCH_EXAMPLES)]
    Batch(Batch),
    /// Find the equivalent queries and the shared sub-queries of a workload
    #[command(after_help = OVERLAP_EXAMPLES)]
    Overlap(Overlap),
}

#[derive(Args)]
pub struct Check {
    /// CREATE TABLE statements or a whole dump; `-` is standard input
    #[arg(long, short, value_name = "FILE")]
    pub schema: PathBuf,
    /// The file with the first query, or `-`
    pub first: PathBuf,
    /// The file with the second query, or `-`
    pub second: PathBuf,
    /// The form of the report
    #[arg(long, default_value = "text")]
    pub format: Format,
    /// Print the proof step by step (JSON always holds it)
    #[arg(long)]
    pub steps: bool,
    #[command(flatten)]
    pub method: Method,
}

#[derive(Args)]
pub struct Batch {
    /// The file of pairs; `-` is standard input
    pub pairs: PathBuf,
    #[command(flatten)]
    pub threads: Threads,
    #[command(flatten)]
    pub method: Method,
}

#[derive(Args)]
pub struct Overlap {
    /// CREATE TABLE statements or a whole dump; `-` is standard input
    #[arg(long, short, value_name = "FILE")]
    pub schema: PathBuf,
    /// Files of queries with `;` between them, folders of .sql files, or `-`
    #[arg(required = true)]
    pub workload: Vec<PathBuf>,
    /// The form of the report
    #[arg(long, default_value = "text")]
    pub format: Format,
    #[command(flatten)]
    pub threads: Threads,
    #[command(flatten)]
    pub question: Question,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    Text,
    Json,
}

#[derive(Args)]
pub struct Threads {
    /// How many threads work at once [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
}

impl Threads {
    pub fn count(&self) -> usize {
        self.jobs.map_or_else(|| std::thread::available_parallelism().map_or(1, NonZeroUsize::get), usize::from)
    }
}

// The flags of every command.
#[derive(Args)]
pub struct Question {
    /// Whether duplicates count (bag), do not (set), or the order counts too (ordered)
    #[arg(long, default_value = "bag", value_parser = one_of::<Semantics>(&["bag", "set", "ordered"]))]
    semantics: Semantics,
    /// The flavour of SQL
    #[arg(long, default_value = "postgres", value_parser = one_of::<Dialect>(&["postgres", "calcite"]))]
    dialect: Dialect,
    /// Multiply every work budget by N, to decide more and take longer
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    effort: u32,
}

impl Question {
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.semantics = self.semantics;
        options.dialect = self.dialect;
        options.effort = self.effort;
        options
    }
}

// The flags of the commands that check pairs.
#[derive(Args)]
pub struct Method {
    #[command(flatten)]
    question: Question,
    /// Skip the optional rewrite rules
    #[arg(long)]
    no_normalize: bool,
    /// Run one half alone: the search for a proof, or for a counterexample
    #[arg(long, value_name = "HALF", value_parser = one_of::<Half>(&["prove", "refute"]))]
    only: Option<Half>,
    /// Write each solver obligation into DIR, as an SMT-LIB file
    #[arg(long, value_name = "DIR")]
    pub smtlib: Option<PathBuf>,
}

impl Method {
    pub fn options(&self) -> Options {
        let mut options = self.question.options();
        options.normalize = !self.no_normalize;
        options.only = self.only;
        options
    }
}

/// Reads one of the library's enums by the name that it has in JSON.
fn one_of<T>(names: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: DeserializeOwned + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| serde_json::from_value(name.into()))
}
