//! Tests on the specifications in `corpus/`, whose right results are written beside them.
//!
//! An evaluator or a search that has become slower or weaker mostly still gets those right. So each test also keeps a
//! snapshot of the messages, the examples and the steps taken, which are the same in every run.

mod calls;
mod errors;
mod searches;
mod values;

use std::path::Path;

use crate::Specification;

fn file(name: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus").join(name)).unwrap()
}

fn specification(texts: &[(&str, &str)]) -> Specification {
    Specification::of_texts(texts).unwrap_or_else(|errors| {
        let excerpts: Vec<String> = errors.iter().map(ToString::to_string).collect();
        panic!("{}", excerpts.join("\n"))
    })
}

fn module(name: &str) -> Specification {
    specification(&[(name, &file(name))])
}
