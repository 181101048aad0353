//! Encodings, splitting, and literals.

use super::bound;
use crate::Dialect;
use crate::plan::{ParseError, Type, Value};
use crate::sql::{decode, split};

#[test]
fn every_encoding_gives_the_same_text() {
    let text = "SELECT 'café €'";
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
        [mark, text].concat().encode_utf16().flat_map(bytes).collect()
    };
    let files = [
        text.as_bytes().to_vec(),
        format!("\u{FEFF}{text}").into_bytes(),
        utf16("\u{FEFF}", u16::to_le_bytes),
        utf16("\u{FEFF}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
        utf16("", u16::to_be_bytes),
        b"SELECT 'caf\xE9 \x80'".to_vec(),
        b"SELECT 'caf\xC3\xA9 \x80'".to_vec(),
    ];
    for file in files {
        assert_eq!(decode(&file), text);
    }
}

#[test]
fn what_is_not_text_is_named() {
    let message = |bytes: &[u8]| bound(&decode(bytes)).unwrap_err().message;
    assert!(message(b"SQLite format 3\0").contains(".schema"));
    assert!(message(b"\xFF\xFE1\0\x00\xD8").contains("UTF-16"));
}

#[test]
fn blanks_comments_and_case_change_nothing() {
    let clean = bound("SELECT id FROM emp WHERE pay<-1").unwrap().plan;
    let untidy =
        "\u{FEFF}select\u{A0}ID /* a /* nested */ note */\r\nFrom `Emp` -- all\r\nwhere\u{202F}PAY < - 1 ;;\r\n";
    assert_eq!(bound(untidy).unwrap().plan, clean);
}

#[test]
fn statements_are_split_with_their_places() {
    let file = "-- a; b\nSELECT ';', $$;$$ /* ; */;;\n  SELECT 'é'; SELECT 'open;\nSELECT 'x'";
    let found: Vec<_> = split(file, Dialect::Postgres).iter().map(|s| (s.text, s.start.line, s.start.column)).collect();
    assert_eq!(
        found,
        [("SELECT ';', $$;$$", 2, 1), ("SELECT 'é'", 3, 3), ("SELECT 'open", 3, 15), ("SELECT 'x'", 4, 1)]
    );
}

#[test]
fn literals_read_as_in_postgresql() {
    let price = Type::Numeric(Some(crate::plan::Digits { precision: 4, scale: 2 }));
    let zoned = Type::Timestamp { zoned: true };
    let local = Type::Timestamp { zoned: false };
    let cases = [
        (" Ye ", &Type::Bool, Ok("true")),
        ("o", &Type::Bool, Err(ParseError::Invalid)),
        ("2147483648", &Type::INT, Err(ParseError::Invalid)),
        ("1.5", &Type::INT, Err(ParseError::Invalid)),
        ("1.50e1", &Type::NUMERIC, Ok("15.0")),
        ("-2.345", &price, Ok("-2.35")),
        ("99.995", &price, Err(ParseError::Invalid)),
        ("NaN", &Type::NUMERIC, Err(ParseError::Unmodelled)),
        ("1e400", &Type::DOUBLE, Err(ParseError::Invalid)),
        ("été", &Type::Text(Some(2)), Ok("ét")),
        ("a", &Type::Char(Some(3)), Ok("a  ")),
        ("2024-2-29 23:00 +08", &Type::Date, Ok("2024-02-29")),
        ("Jan 5, 2020", &Type::Date, Ok("2020-01-05")),
        ("2023-02-29", &Type::Date, Err(ParseError::Invalid)),
        ("01/02/2024", &Type::Date, Err(ParseError::Unmodelled)),
        ("today", &Type::Date, Err(ParseError::Unmodelled)),
        ("12:30 am", &Type::Time, Ok("00:30:00")),
        ("2024-01-01T01:00:00.5+02", &local, Ok("2024-01-01 01:00:00.5")),
        ("2024-01-01T01:00:00+02", &zoned, Ok("2023-12-31 23:00:00")),
        ("1.5 months -2 days 03:00", &Type::Interval, Ok("1 mon 13 days 03:00:00")),
        ("2 weeks ago", &Type::Interval, Ok("-14 days")),
    ];
    for (text, ty, expected) in cases {
        let printed = Value::parse(text, ty)
            .map(|value| if let Value::Bool(b) = value { b.to_string() } else { value.to_string() });
        assert_eq!(printed, expected.map(String::from), "{text} as {ty}");
    }
}
