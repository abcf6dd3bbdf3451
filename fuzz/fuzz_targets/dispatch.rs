//! Runs of the dispatch units, with requests and faults that the input chooses.
#![cfg_attr(fuzzing, no_main)]

railcheck_fuzz::target!("dispatch");
