//! Schemas drafted from queries.

use super::schema;
use crate::Dialect;
use crate::sql::{bind, draft_schema};

/// The draft in one line, once the queries are seen to bind against it.
fn draft(queries: &[&str]) -> String {
    let text = draft_schema(queries, Dialect::Postgres).unwrap();
    for query in queries {
        bind(&schema(&text), query, Dialect::Postgres).unwrap_or_else(|failure| panic!("{text}{failure:?}"));
    }
    text.replace("CREATE TABLE", "").split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn types_follow_use_and_then_names() {
    let query = "SELECT title, upper(code), qty FROM item WHERE price > 9.5 AND sold >= '2024-01-01' AND NOT hidden \
        AND extract(year FROM made) = 2020 AND tag IN ('a', 'b')";
    let columns = "title text, code text, qty integer, price numeric, sold date, hidden boolean, made date, tag text";
    assert_eq!(draft(&[query]), format!("item ( {columns} );"));
}

#[test]
fn a_qualified_use_places_a_bare_one() {
    let queries = ["SELECT pay FROM a JOIN b ON a.k = b.k WHERE b.k = 'x'", "SELECT y.pay FROM b AS y"];
    assert_eq!(draft(&queries), "a ( k text ); b ( k text, pay integer );");
}

#[test]
fn aliases_and_ctes_are_no_columns_or_tables() {
    let query = "WITH big AS (SELECT *, x + 1 AS y FROM t) SELECT z, count(*) n FROM big b, (SELECT w FROM u) d \
        WHERE y > w AND EXISTS (SELECT 1 FROM v WHERE v.q = b.r) GROUP BY z ORDER BY n DESC NULLS LAST";
    assert_eq!(draft(&[query]), "t ( r integer, x integer, z integer ); u ( w integer ); v ( q integer );");
}

#[test]
fn using_names_a_column_of_both_sides() {
    assert_eq!(draft(&["SELECT 1 FROM a JOIN b USING (k)"]), "a ( k integer ); b ( k integer );");
}

#[test]
fn without_a_table_there_is_no_draft() {
    assert_eq!(draft_schema(&["SELECT 1", "SELECT 'open"], Dialect::Postgres), None);
}

#[test]
fn a_large_number_makes_integers_wide() {
    assert_eq!(draft(&["SELECT 1 FROM hit WHERE millis > 1700000000000"]), "hit ( millis bigint );");
}
