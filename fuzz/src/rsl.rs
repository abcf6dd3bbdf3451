//! Any text as an RSL module. It is parsed and checked, and if it has no error, briefly searched.

use railcheck_harness::{Search, Verdict};
use railcheck_rsl::Specification;

/// A fuzzer needs each input to end soon.
const OBLIGATIONS: usize = 3;

pub fn run(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let specification = match Specification::of_texts(&[("input.rsl", &text)]) {
        Ok(specification) => specification,
        Err(errors) => return assert!(errors.iter().all(|error| error.place.line > 0) && !errors.is_empty()),
    };
    let mut search = Search::default();
    search.cases = 4;
    let searcher = specification.searcher(&search);
    let count = searcher.obligations().count();
    for obligation in searcher.obligations().skip(bytes.len() % count.max(1)).take(OBLIGATIONS) {
        let outcome = obligation.check().outcome;
        // The harness turns a panic into a verdict.
        assert!(!outcome.reason.as_ref().is_some_and(|reason| reason.contains("panic")), "{outcome:?}");
        if let Some(example) = outcome.example {
            let again = obligation.replay(&example.json).map(|replay| replay.verdict);
            assert!(matches!(again, Ok(Verdict::Refuted | Verdict::Undefined)), "{}: {again:?}", example.text);
        }
    }
}
