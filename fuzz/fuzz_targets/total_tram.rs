//! Every function of `tram`, on raw values.
#![cfg_attr(fuzzing, no_main)]

railcheck_fuzz::target!("total_tram");
