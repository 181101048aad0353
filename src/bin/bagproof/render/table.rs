//! Rows as a table, in which no two values look alike.

use std::io::{self, Write};

use bagproof::report::Cell;
use comfy_table::{ContentLineStyle, LineStyle, Table, TableStyle};

use super::printable;

/// psql's lines: one under the header, and one between columns.
const LINES: TableStyle = TableStyle::new()
    .header_lines(ContentLineStyle::none().junction('|'))
    .header_separator(LineStyle::none().fill('-').junction('+'))
    .content_lines(ContentLineStyle::none().junction('|'));

pub fn write<'a>(
    out: &mut dyn Write,
    header: impl Iterator<Item = &'a str>,
    rows: impl Iterator<Item = Vec<String>>,
) -> io::Result<()> {
    let mut table = Table::new();
    table.load_style(LINES).set_header(header.map(printable)).add_rows(rows);
    if table.is_empty() {
        return writeln!(out, "  (no rows)");
    }
    table.lines().try_for_each(|line| writeln!(out, "  {}", line.trim_end()))
}

/// Quotes a value that would otherwise be invisible, or pass for NULL.
pub fn cell(value: &Cell) -> String {
    match value.as_deref() {
        None => "NULL".to_string(),
        Some(text) if text.is_empty() || text == "NULL" || text.trim() != text || text.starts_with('\'') => {
            format!("'{}'", printable(text).replace('\'', "''"))
        }
        Some(text) => printable(text).into_owned(),
    }
}
