//! A second line of search, which shares nothing with the project's generators or its shrinker.
//!
//! A generator builds what its author thought of, so every engine that drives it has the same blind spots. Here the cases
//! come from other constructions, written with each library's own means, and that library runs and shrinks them. Every
//! test is seeded, counts its hits, and fails if it has too few.

mod adjustments;
mod ertms_events;
mod ertms_states;
mod laws;
mod maps;
mod nets;
mod runner;
mod stated;
mod timetables;
