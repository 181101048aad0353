//! Real PostgreSQL for tests: PGlite, which is PostgreSQL built for WebAssembly, under Node.

use std::io::{Seek, Write};
use std::path::Path;
use std::process::{Command, Stdio};

/// Queries to run on one database.
#[derive(serde::Serialize)]
pub struct Job {
    pub schema: String,
    pub inserts: String,
    pub queries: Vec<String>,
}

/// The rows that a query returns, as text, or its error.
pub type Answer = Result<Vec<Vec<Option<String>>>, String>;

pub fn run(jobs: &[Job]) -> Vec<Vec<Answer>> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    assert!(
        root.join("www/node_modules/@electric-sql/pglite").is_dir(),
        "this test needs PGlite: run `./build.sh test`, or `npm ci` in www"
    );
    let mut input = tempfile::tempfile().unwrap();
    input.write_all(&serde_json::to_vec(jobs).unwrap()).and_then(|()| input.rewind()).unwrap();
    let output =
        Command::new("node").arg(root.join("src/random/pglite.mjs")).stdin(input).stderr(Stdio::inherit()).output();
    let output = output.expect("this test needs the command `node`");
    assert!(output.status.success(), "PGlite failed");
    serde_json::from_slice(&output.stdout).expect("PGlite's answers are JSON")
}
