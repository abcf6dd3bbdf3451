//! Any Rodin project, read and searched.
#![cfg_attr(fuzzing, no_main)]

railcheck_fuzz::target!("rodin");
