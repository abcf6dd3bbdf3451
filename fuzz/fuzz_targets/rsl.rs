//! Any RSL text, parsed, type-checked and searched.
#![cfg_attr(fuzzing, no_main)]

railcheck_fuzz::target!("rsl");
