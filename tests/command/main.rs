//! The command, run as a user runs it.

mod batch;
mod check;
mod overlap;

use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

const SCHEMA: &str = "CREATE TABLE emp (id int PRIMARY KEY, name text NOT NULL, dept int, salary int);";

/// A working folder that holds `schema.sql`.
struct Folder(TempDir);

struct Ran {
    code: i32,
    out: String,
    err: String,
}

impl Folder {
    fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(TempDir::new().unwrap());
        [("schema.sql", SCHEMA)].iter().chain(files).for_each(|(name, text)| folder.write(name, text));
        folder
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_bagproof"));
        command.args(arguments.split_whitespace()).current_dir(&self.0);
        command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn run(&self, arguments: &str) -> Ran {
        self.feed(arguments, b"")
    }

    fn feed(&self, arguments: &str, input: &[u8]) -> Ran {
        let mut child = self.command(arguments).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        std::thread::scope(|scope| {
            scope.spawn(move || stdin.write_all(input));
            Ran::from(child.wait_with_output().unwrap())
        })
    }

    /// Runs with an output that nobody reads.
    fn run_into_closed_pipe(&self, arguments: &str) -> Ran {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        Ran::from(self.command(arguments).stdout(writer).output().unwrap())
    }
}

impl From<std::process::Output> for Ran {
    fn from(output: std::process::Output) -> Ran {
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Ran { code: output.status.code().expect("ended by a signal"), out, err }
    }
}

impl Ran {
    fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {}{}", self.out, self.err))
    }
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in:\n{text}");
    }
}

fn utf16(text: &str) -> Vec<u8> {
    [0xfeff].into_iter().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect()
}

#[test]
fn every_help_has_examples() {
    for command in ["", "check", "batch", "overlap"] {
        let ran = Folder::with(&[]).run(&format!("{command} --help"));
        assert_eq!(ran.code, 0);
        assert_has(&ran.out, &["Examples:", &format!("  bagproof {command}")]);
    }
}

#[test]
fn a_mistake_in_the_arguments_exits_with_2_and_names_it() {
    for (arguments, cause) in [
        ("check a.sql b.sql", "--schema"),
        ("check --schema schema.sql absent.sql -", "cannot read absent.sql"),
        ("check --schema schema.sql - -", "only once"),
        ("check --schema schema.sql . -", "cannot read ."),
        ("batch - --semantics list", "bag, set, ordered"),
        ("batch - --jobs 0", "--jobs"),
        ("batch .", "cannot read ."),
        ("batch - --smtlib schema.sql", "cannot write schema.sql"),
        ("overlap --schema schema.sql .", "no .sql file"),
    ] {
        let ran = Folder::with(&[]).run(arguments);
        assert_eq!((ran.code, ran.out.as_str()), (2, ""), "{arguments}");
        assert_has(&ran.err, &[cause]);
    }
}
