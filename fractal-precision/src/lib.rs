//! Any precision, and deep zoom for every formula.
