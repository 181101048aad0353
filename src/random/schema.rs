//! The tables r, s and t, under random constraints.

use fastrand::Rng;

use super::grammar::Grammar;

const OTHER_COLUMNS: &str = "n numeric(6, 2), m numeric, f double precision, g real, v varchar(4), w text, h char(3), \
                             d date, ts timestamp, i interval, o boolean, e level";

/// With `typed` the tables have columns of every type, and not only a, b and c.
pub fn random_schema(grammar: &Grammar, typed: bool, rng: &mut Rng) -> String {
    let mut text = String::from(if typed { "CREATE TYPE level AS ENUM ('low', 'medium', 'high');\n" } else { "" });
    let mut keys = Vec::new();
    for (table, parent) in [("r", 0), ("s", 0), ("t", 1)] {
        let strictness = [0, 40, 90][usize::from(rng.u8(..3))];
        let column = |name| format!("{name} integer{}", if rng.u8(..100) < strictness { " NOT NULL" } else { "" });
        let mut parts: Vec<String> = ["a", "b", "c"].map(column).into();
        parts.extend(typed.then(|| OTHER_COLUMNS.into()));
        let key = match rng.u8(..12) {
            0..4 => "PRIMARY KEY (a)",
            4..6 => "UNIQUE (a)",
            6 => "UNIQUE NULLS NOT DISTINCT (a)",
            7 => "PRIMARY KEY (a, b)",
            8 => "UNIQUE (a, b)",
            _ => "",
        };
        keys.push((table, key));
        parts.extend((!key.is_empty()).then(|| key.into()));
        parts.extend((rng.u8(..10) == 0).then(|| "UNIQUE (b)".into()));
        let predicate =
            |rng: &mut Rng| grammar.one("pred", &[table.into()], true, rng).replace(&format!("{table}."), "");
        parts.extend((rng.u8(..5) == 0).then(|| format!("CHECK ({})", predicate(rng))));
        text += &format!("CREATE TABLE {table} ({});\n", parts.join(", "));

        let (parent, parent_key) = keys[parent];
        if !parent_key.is_empty() && rng.u8(..100) < if parent == table { 20 } else { 60 } {
            let columns = if parent_key.ends_with("(a)") { ["b", "a"] } else { ["b, c", "a, b"] };
            let option = ["", "", "", "", " MATCH FULL", " NOT VALID"][usize::from(rng.u8(..6))];
            text += &format!(
                "ALTER TABLE {table} ADD FOREIGN KEY ({}) REFERENCES {parent} ({}){option};\n",
                columns[0], columns[1]
            );
        }
        if rng.u8(..10) == 0 {
            text += &format!("CREATE UNIQUE INDEX ON {table} (a) WHERE {};\n", predicate(rng));
        }
    }
    text
}
