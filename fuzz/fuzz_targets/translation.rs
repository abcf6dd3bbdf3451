//! The translation of Event-B to SAT, held against the evaluator.
#![cfg_attr(fuzzing, no_main)]

railcheck_fuzz::target!("translation");
