//! Which adjustments one dispatch unit can make alone (§6.3). Each class is pinned from both sides: the function has
//! the property of its class, and a witness shows that it lacks the next stronger one.

use railcheck_generators::rescheduling::{Adjusted, Detail, adjusted, rescheduled};
use railcheck_harness::{Heading, Obligation};
use railcheck_model::Reading;
use railcheck_model::notation::{Partial, Set, for_all};
use railcheck_model::rescheduling::{Adjustment, Rescheduling, Station, Step, TT, Train};

use super::adjustments::history;
use super::stated;
use crate::comparison::judged;
use crate::source::Source::ReschedulingPaper;

const NOT_DELEGABLE: [&str; 2] = ["delete_train", "add_train"];
const ONLY_WEAKLY: [&str; 4] = ["delete_first_visit", "delete_last_visit", "prepend_visit", "append_visit"];
const DELEGABLE: &[&str] = Adjustment::NAMES.split_at(2).1;

type Key = (Station, Train);

/// The step's own key, and that of every other train at its station. The tests ask for one `rf` that serves all trains,
/// which only several keys can put to the test.
pub fn keys_at_the_station(c: &Adjusted) -> Vec<Key> {
    let here = c.tt.visits.keys().copied().filter(|&(station, _)| station == c.step.station);
    here.collect::<Set<_>>().with(c.step.key()).to_vec()
}

pub fn is_delegable(s: &Rescheduling, c: &Adjusted, keys: &[Key], strongly: bool) -> Partial<bool> {
    let test = if strongly { Rescheduling::strongly_delegable } else { Rescheduling::weakly_delegable };
    test(s, &c.step.adjustment, keys, std::slice::from_ref(&c.tt))
}

fn classify(reading: Reading, of: &'static [&'static str]) -> Vec<Obligation> {
    let name = of[0];
    let claim = |suffix: &str, says: String| {
        let heading: Heading = stated(&format!("delegation/{name}/{suffix}"), "§6.3").says(says);
        let heading = match name {
            "report_arrival" => heading.source(ReschedulingPaper, "§4"),
            "append_visit" => heading.source(ReschedulingPaper, "§4").prose(),
            _ => heading.sanity(),
        };
        heading.given(adjusted(of, Detail::Lines), move |c| c.step.adjustment.name() == name)
    };
    let test = move |c: &Adjusted, keys: &[Key], strongly| {
        is_delegable(&Rescheduling::new(reading, &c.constants), c, keys, strongly)
    };
    let holds = |adverb: &str, strongly| {
        claim(adverb, format!("{name} is {adverb} delegable."))
            .then(move |c| judged(test(c, &keys_at_the_station(c), strongly)))
    };
    // With one key the function always splits, so a witness shows the lack of the property itself.
    let fails = |adverb: &str, strongly| {
        claim(&format!("not-{adverb}"), format!("{name} is not {adverb} delegable."))
            .sometimes(move |c| test(c, &[c.step.key()], strongly) == Ok(false))
    };
    match name {
        _ if NOT_DELEGABLE.contains(&name) => vec![fails("weakly", false)],
        _ if ONLY_WEAKLY.contains(&name) => vec![holds("weakly", false), fails("strongly", true)],
        _ => vec![holds("strongly", true)],
    }
}

/// The timetable that results if each step is made by the dispatch unit of its station, if each can be.
fn delegated(s: &Rescheduling, steps: &[Step], tt: &TT) -> Partial<TT> {
    let mut parts = s.distribute(tt)?;
    for step in steps {
        let unit = s.du_of(step.station)?;
        parts.insert(unit, s.adjust(&step.adjustment, step.key(), parts.at(&unit)?)?);
    }
    s.merge(&parts)
}

pub fn obligations(reading: Reading) -> Vec<Obligation> {
    let mut all: Vec<Obligation> =
        Adjustment::NAMES.as_slice().chunks(1).flat_map(|of| classify(reading, of)).collect();
    let any = || adjusted(&Adjustment::NAMES, Detail::Lines);
    all.extend([
        stated("delegation/adjustments-split", "")
            .source(ReschedulingPaper, "§4")
            .sanity()
            .says("Every adjustment is a V.Fun on the visits beside an R.Fun on the relations.")
            .for_all(any(), move |c| {
                let s = Rescheduling::new(reading, &c.constants);
                judged(s.splits(&c.step.adjustment, &keys_at_the_station(c), std::slice::from_ref(&c.tt)))
            }),
        stated("delegation/merge-inverts-distribute", "§4.2").says("Merging a distributed timetable gives the timetable back.").for_all(any(), move |c| {
            judged(delegated(&Rescheduling::new(reading, &c.constants), &[], &c.tt).map(|merged| merged == c.tt))
        }),
        stated("delegation/visit-lookups", "§4.1").sanity().says("includes_visit and get_visit are delegable lookups.").for_all(any(), move |c| {
            let s = Rescheduling::new(reading, &c.constants);
            judged(s.v(&[c.step.key()], std::slice::from_ref(&c.tt)).and_then(|v| {
                v.is_delegable_lookup(|&(st, tn), vs| (s.includes_visit(st, tn, vs), s.get_visit(st, tn, vs).copied()))
            }))
        }),
        stated("delegation/next-visit-is-no-delegable-lookup", "§4.1")
            .sanity()
            .says("Looking up the next visit is not delegable.")
            .given(any(), |_| true)
            .sometimes(move |c| {
                let s = Rescheduling::new(reading, &c.constants);
                let v = s.v(&[c.step.key()], std::slice::from_ref(&c.tt));
                v.and_then(|v| v.is_delegable_lookup(|&(st, tn), vs| s.next_visit(tn, s.get_visit(st, tn, vs)?, vs).copied())) == Ok(false)
            }),
        stated("delegation/sequences", "§4.1 (2)")
            .sanity()
            .says("Delegable steps that their own dispatch units can make, one after another, give what they give globally.")
            .given(rescheduled(DELEGABLE, Detail::Lines), move |c| {
                let s = Rescheduling::new(reading, &c.constants);
                for_all(&c.steps, |step| DELEGABLE.contains(&step.adjustment.name())) && delegated(&s, &c.steps, &c.tt).is_ok()
            })
            .then(move |c| {
                let s = Rescheduling::new(reading, &c.constants);
                delegated(&s, &c.steps, &c.tt).ok() == history(&s, c).and_then(|mut tts| tts.pop())
            }),
    ]);
    all
}
