//! What the case files cannot show: types, names, spans, the catalog, limits, and input that is not a pair.

mod drafts;
mod dumps;
mod fuzz;
mod limits;
mod results;
mod text;

use super::{Failure, Schema, bind};
use crate::Dialect;
use crate::plan::Query;

const SCHEMA: &str = "
    CREATE TYPE mood AS ENUM ('sad', 'glad');
    CREATE TABLE dept (id int PRIMARY KEY, name text);
    CREATE TABLE emp (id int PRIMARY KEY, name varchar(20), dept int REFERENCES dept, pay numeric(8, 2));
    CREATE TABLE every (s smallint, i int, b bigint, n numeric(6, 2), r real, f float, t text, v varchar(5),
        c char(3), d date, ts timestamp, o boolean, m mood, j jsonb);
    CREATE VIEW rich AS SELECT id, pay FROM emp WHERE pay > 1000";

fn schema(text: &str) -> Schema {
    Schema::parse(text, Dialect::Postgres).unwrap_or_else(|failure| panic!("{failure:?}"))
}

fn bound(query: &str) -> Result<Query, Failure> {
    bind(&schema(SCHEMA), query, Dialect::Postgres)
}
