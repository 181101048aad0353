//! Runs a plan on a small database, exactly as PostgreSQL would.
