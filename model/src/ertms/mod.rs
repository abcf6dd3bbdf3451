//! Hybrid ERTMS/ETCS level 3 in Event-B: the SysML/KAOS case study for ABZ 2018, in its revision of 30 January 2019.
//!
//! Each axiom, invariant, guard and action is a Rust function under its Rodin label, so it can be listed, evaluated
//! alone or left out. Rodin's types (`tr ∈ TRAIN`, `integer ∈ BOOL`) are Rust's.
//!
//! The source is in `contexts` and `m0` to `m6`. To find one clause there, run `railcheck clauses M2/_connectTrain`.

mod clauses;
mod contexts;
mod datum;
mod development;
mod index;
mod m0;
mod m1;
mod m2;
mod m3;
mod m4;
mod m5;
mod m6;
mod machine;
mod packing;
mod parameters;
mod ranges;
mod scope;
mod solver;
mod state;
mod values;

pub use clauses::{Action, Guard, Invariant};
pub use contexts::{Axiom, Clause, Instance, MAX_POSITION, MAX_SECTIONS, axioms};
pub use datum::Datum;
pub use development::{Development, Omission};
pub use index::Written;
pub use machine::{Event, Machine, Theorem};
pub use packing::Packing;
pub use parameters::{Param, Parameters};
pub use scope::Scope;
pub use solver::{Order, Solver};
pub use state::{State, Variable};
pub use values::{Cells, MAX_TRAINS, Marking, PerTrain, Sections, Status, Timer, Timers, Train};
