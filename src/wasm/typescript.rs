//! Keeps the page's TypeScript types the same as the Rust types that are serialised.

use std::collections::BTreeMap;
use std::path::Path;
use std::{env, fs};

use ts_rs::{Config, TS, TypeVisitor};

use super::TableOutline;
use super::trial::{Database, Trial};
use crate::report::{Overlap, Progress};
use crate::{Options, Report};

/// The declarations of the types visited and of all that they mention, by name.
#[derive(Default)]
struct Declarations(BTreeMap<String, String>);

impl TypeVisitor for Declarations {
    fn visit<T: TS + 'static + ?Sized>(&mut self) {
        let config = Config::default();
        if T::output_path().is_none() || self.0.contains_key(&T::ident(&config)) {
            return;
        }
        self.0.insert(T::ident(&config), format!("{}export {}\n", T::docs().unwrap_or_default(), T::decl(&config)));
        T::visit_dependencies(self);
    }
}

#[test]
fn the_committed_types_are_current() {
    let mut declarations = Declarations::default();
    <(Report, Options, Overlap, Progress, TableOutline, Database, Trial)>::visit_generics(&mut declarations);
    let body: Vec<String> = declarations.0.into_values().collect();
    let text = format!("// Generated from the Rust types by src/wasm/typescript.rs.\n\n{}", body.join("\n"));
    let text: String = text.lines().flat_map(|line| [line.trim_end(), "\n"]).collect();

    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("www/src/engine/generated.ts");
    if env::var_os("UPDATE_TYPES").is_some() {
        fs::write(&path, &text).unwrap();
    }
    assert!(
        fs::read_to_string(&path).unwrap() == text,
        "stale types: run `UPDATE_TYPES=1 cargo test --lib typescript`"
    );
}
