//! The module's exports. `www/src/engine/calls.ts` gives their types.
//!
//! A call that is turned down throws a string, and leaves the module sound. Anything else that is thrown is a trap.

use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;

use crate::{Options, sql};

type Answer = Result<JsValue, String>;

fn read<T: DeserializeOwned>(value: JsValue) -> Result<T, String> {
    serde_wasm_bindgen::from_value(value).map_err(message)
}

/// The value that `JSON.parse` would make of the command's output.
fn write(value: &impl Serialize) -> Answer {
    value.serialize(&serde_wasm_bindgen::Serializer::json_compatible()).map_err(message)
}

fn message(error: serde_wasm_bindgen::Error) -> String {
    js_sys::Error::from(JsValue::from(error)).message().into()
}

#[wasm_bindgen]
pub fn check(schema: &str, q1: &str, q2: &str, options: JsValue) -> Answer {
    write(&super::check(schema, q1, q2, &read(options)?))
}

#[wasm_bindgen]
pub fn trial(schema: &str, q1: &str, q2: &str, options: JsValue, database: JsValue) -> Answer {
    let options: Options = read(options)?;
    let schema = super::require(schema, options.dialect)?;
    write(&super::trial::run(&schema.0, [q1, q2], &options, read(database)?)?)
}

#[wasm_bindgen]
pub fn overlap(schema: &str, queries: &str, options: JsValue, progress: &js_sys::Function) -> Answer {
    let options: Options = read(options)?;
    let schema = super::require(schema, options.dialect)?;
    write(&schema.overlap(&[queries], &options, 1, |reached| {
        // Progress that cannot be shown is no reason to stop.
        if let Ok(reached) = write(&reached) {
            progress.call1(&JsValue::NULL, &reached).ok();
        }
    }))
}

#[wasm_bindgen]
pub fn outline(schema: &str, dialect: JsValue) -> Answer {
    write(&super::outline(schema, read(dialect)?)?)
}

/// Empty if the queries name no table.
#[wasm_bindgen]
pub fn draft(q1: &str, q2: &str, dialect: JsValue) -> Result<String, String> {
    Ok(sql::draft_schema(&[q1, q2], read(dialect)?).unwrap_or_default())
}

#[wasm_bindgen]
pub fn split(text: &str) -> Vec<String> {
    sql::split(text, crate::Dialect::Postgres).iter().map(|statement| statement.text.into()).collect()
}

#[wasm_bindgen]
pub fn decode(bytes: &[u8]) -> String {
    sql::decode(bytes)
}
