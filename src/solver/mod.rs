//! Decides formulas. It knows nothing of SQL.
