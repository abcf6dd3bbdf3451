//! Every function of `domain`, on raw values.
#![cfg_attr(fuzzing, no_main)]

railcheck_fuzz::target!("total_domain");
