//! Places in SQL text.

/// A place between two characters. Lines and columns count from 1, and a column counts code points.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Position {
    /// The line, from 1.
    pub line: u32,
    /// The column, from 1, in code points.
    pub column: u32,
}

/// A stretch of SQL text. The default span, on line 0, stands for no place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, serde::Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Span {
    /// The first character.
    pub start: Position,
    /// The place after the last character.
    pub end: Position,
}

impl Span {
    pub(crate) fn is_known(self) -> bool {
        self.start.line > 0
    }

    /// The smallest span that covers both.
    pub(crate) fn join(self, other: Span) -> Span {
        match (self.is_known(), other.is_known()) {
            (true, true) => Span { start: self.start.min(other.start), end: self.end.max(other.end) },
            (true, false) => self,
            (false, _) => other,
        }
    }
}
