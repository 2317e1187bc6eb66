//! A program of this package.

fn main() {}
