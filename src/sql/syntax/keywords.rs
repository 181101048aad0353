//! The words that the parser is told are keywords.
//!
//! sqlparser knows the keywords of many systems. It is shown only those of PostgreSQL's queries, so a column may be
//! called `top` or `sample`, and no foreign clause is parsed and then overlooked.

use sqlparser::keywords::Keyword;

macro_rules! keywords {
    (reserved: $($reserved:ident)*; unreserved: $($unreserved:ident)*) => {
        fn lookup(upper: &str) -> Keyword {
            match upper {
                $(stringify!($reserved) => Keyword::$reserved,)*
                $(stringify!($unreserved) => Keyword::$unreserved,)*
                _ => Keyword::NoKeyword,
            }
        }

        /// Whether the keyword cannot name a column or a table.
        pub(in crate::sql) fn is_reserved(keyword: Keyword) -> bool {
            matches!(keyword, $(Keyword::$reserved)|* | Keyword::SEMI | Keyword::ANTI | Keyword::MINUS)
        }
    };
}

keywords! {
    reserved: ALL AND ANY ARRAY AS ASC BETWEEN BOTH CASE CAST COLLATE CROSS DESC DISTINCT ELSE END EXCEPT FALSE FETCH FOR
        FROM FULL GROUP HAVING ILIKE IN INNER INTERSECT INTO IS JOIN LATERAL LEADING LEFT LIKE LIMIT NATURAL NOT NOTNULL
        NULL OFFSET ON ONLY OR ORDER OUTER OVERLAPS PLACING RIGHT SELECT SIMILAR SOME SYMMETRIC TABLE TABLESAMPLE THEN TO
        TRAILING TRUE UNION USING WHEN WHERE WINDOW WITH;
    unreserved: AT BY CUBE CURRENT ESCAPE EXISTS EXTRACT FILTER FIRST FOLLOWING GROUPING GROUPS LAST MATERIALIZED NEXT
        NULLS OVER OVERLAY PARTITION POSITION PRECEDING RANGE RECURSIVE ROLLUP ROW ROWS SETS SUBSTRING TIES TIME TRIM
        UNBOUNDED UNKNOWN VALUES WITHIN ZONE
}

pub(super) fn keyword(word: &str) -> Keyword {
    let mut buffer = [0; "MATERIALIZED".len()];
    let Some(upper) = buffer.get_mut(..word.len()) else { return Keyword::NoKeyword };
    upper.copy_from_slice(word.as_bytes());
    upper.make_ascii_uppercase();
    std::str::from_utf8(upper).map_or(Keyword::NoKeyword, lookup)
}

/// PostgreSQL's other reserved words, which are let through as names.
const ALSO_RESERVED: &str = "analyse analyze asymmetric authorization binary check collation column concurrently \
    constraint create current_catalog current_date current_role current_schema current_time current_timestamp \
    current_user default deferrable do foreign freeze grant initially isnull localtime localtimestamp primary \
    references returning session_user system_user unique user variadic verbose";

/// The name as SQL spells it: in double quotes where that is needed.
pub(in crate::sql) fn quote(name: &str) -> String {
    let plain = name.starts_with(|c: char| c.is_ascii_lowercase() || c == '_')
        && name.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'_'))
        && !is_reserved(keyword(name))
        && !(ALSO_RESERVED.contains(name) && is_listed(ALSO_RESERVED, name));
    if plain { name.to_owned() } else { format!("\"{}\"", name.replace('"', "\"\"")) }
}

/// Whether `word` is one of the words of `list`, which blanks separate.
pub(in crate::sql) fn is_listed(list: &str, word: &str) -> bool {
    list.as_bytes().split(|byte| *byte == b' ').any(|listed| listed == word.as_bytes())
}
