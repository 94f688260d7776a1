//! The `fractal` command.

fn main() {}
