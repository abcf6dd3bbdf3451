//! `isWellformed` on the tram report's example, evaluated from the RSL text.
//!
//! The text is its authors', and is not here. `TIMETABLE_RSL` names the file with their scheme TIMETABLE.

use railcheck_model::tram::{example_net, example_timetable};
use railcheck_rsl::{Answer, Call, Specification};
use serde_json::json;

fn main() {
    if std::env::var_os("TIMETABLE_RSL").is_some() {
        divan::main()
    } else {
        eprintln!("TIMETABLE_RSL names no file, so there is nothing to measure")
    }
}

#[divan::bench(sample_count = 1000)]
fn is_wellformed(bencher: divan::Bencher) {
    let path = std::env::var_os("TIMETABLE_RSL").unwrap();
    let mut caller = Specification::open(path.as_ref()).unwrap().unwrap().caller();
    let call = Call::new("TIMETABLE.isWellformed", [json!(example_timetable()), json!(example_net())]);
    assert_eq!(caller.answer(&call).unwrap(), Answer::Value(json!(true)));
    bencher.counter(1_usize).bench_local(|| caller.answer(&call));
}
