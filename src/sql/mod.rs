//! From SQL text to a schema and a plan.
