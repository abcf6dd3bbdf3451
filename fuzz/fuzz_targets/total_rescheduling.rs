//! Every function of `rescheduling`, on raw values.
#![cfg_attr(fuzzing, no_main)]

railcheck_fuzz::target!("total_rescheduling");
