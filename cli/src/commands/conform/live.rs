//! Conformance on generated calls, with each disagreement shrunk.

use std::sync::{Arc, Mutex, PoisonError};

use railcheck_generators::calls;
use railcheck_generators::vectors::expected;
use railcheck_harness::{Search, Truth, obligation};
use railcheck_model::Reading;
use railcheck_model::calls::{Call, Function};

use super::examination::Examination;
use super::tally::{Disagreement, Tally};

/// The examination, and the last disagreement, which is the smallest once shrinking has ended.
type Shared = Mutex<(Examination, Option<Disagreement>)>;

fn agrees(shared: &Shared, call: &Call, reading: Reading) -> Truth {
    let (examination, last) = &mut *shared.lock().unwrap_or_else(PoisonError::into_inner);
    // A call on which any answer will do is not made.
    let Some(Ok(value)) = expected(call, reading).filter(|_| examination.can_ask(call.function.name)) else {
        return Truth::IllTyped;
    };
    let disagreement = examination.ask(call, Reading::PUBLISHED, None, Some(&value));
    let agrees = disagreement.is_none();
    *last = disagreement.or(last.take());
    agrees.into()
}

pub fn examine(examination: Examination, functions: &[&'static Function], reading: Reading, search: &Search) -> Tally {
    let shared: Arc<Shared> = Arc::new(Mutex::new((examination, None)));
    let lock = || shared.lock().unwrap_or_else(PoisonError::into_inner);
    for &function in functions {
        lock().0.expect(function.name);
        let mut samples = calls(function).samples(search.seed, function.name).take(search.cases as usize);
        let goes_on = || lock().0.can_ask(function.name);
        if samples.by_ref().take_while(|_| goes_on()).any(|call| agrees(&shared, &call, reading) == Truth::False) {
            // Under the same name and seed the search meets the same calls, and it shrinks the one at fault.
            let (counts, asked) = (
                {
                    let tally = &lock().0.tally;
                    (tally.calls, tally.compared)
                },
                Arc::clone(&shared),
            );
            let claim = obligation(function.name).for_all(calls(function), move |call| agrees(&asked, call, reading));
            claim.search(search);
            let (examination, smallest) = &mut *lock();
            (examination.tally.calls, examination.tally.compared) = counts;
            examination.tally.disagreements.extend(smallest.take());
        }
    }
    let shared = Arc::into_inner(shared).expect("every claim has been dropped");
    shared.into_inner().unwrap_or_else(PoisonError::into_inner).0.finish()
}
