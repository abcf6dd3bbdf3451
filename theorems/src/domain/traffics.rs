//! What is a traffic at all, and which traffics a description stands for.

use railcheck_generators::domain::{TrafficCase, traffics};
use railcheck_harness::Obligation;
use railcheck_model::Reading;
use railcheck_model::domain::{Domain, Moment, Net, RailState, Schedule, Traffic};
use railcheck_model::notation::{Nat, Partial, Set};

use super::stated;
use super::words::film;
use crate::comparison::judged;

fn has_a_train(c: &TrafficCase) -> bool {
    film(&c.tf).iter().any(|state| !state.trns.is_empty())
}

/// The same trains, with the net taken from under them.
fn without_rails(tf: &Traffic) -> Traffic {
    tf.map(|state| RailState { net: Net::default(), trns: state.trns.clone() })
}

fn needs_rails(reading: Reading) -> Obligation {
    stated("TF/needs-rails", 839)
        .sanity()
        .says("Trains that run where there is no net make no traffic, however smoothly they move.")
        .given(traffics(), has_a_train)
        .then(move |c| judged(Domain::new(reading, &c.sorts).in_type_tf(&without_rails(&c.tf)).map(|is_one| !is_one)))
}

/// Whether `tf` is in the set of the description which allows only these states at time 0.
fn is_described(d: &Domain, tf: &Traffic, allowed: Set<RailState>) -> Partial<bool> {
    d.tf_on_sc(tf, &Schedule::Described([(0, allowed)].into_iter().collect()))
}

fn of_descriptions(reading: Reading) -> Obligation {
    let is_as_described = move |c: &TrafficCase| {
        let d = Domain::new(reading, &c.sorts);
        let own_state = c.tf.at(Moment::at(0)).clone();
        let by_its_own_state = is_described(&d, &c.tf, [own_state].into())?;
        let by_no_state = is_described(&d, &c.tf, Set::new())?;
        Ok(by_its_own_state == d.in_type_tf(&c.tf)? && !by_no_state)
    };
    stated("SCdesc_SC/holds-what-it-describes", 846)
        .sanity()
        .says("A description that allows a traffic's own state stands for it just if it is well formed. One that allows no state stands for nothing.")
        .for_all(traffics(), move |c| judged(is_as_described(c)))
}

fn reread(t: Moment) -> Option<Moment> {
    serde_json::from_value(serde_json::to_value(t).ok()?).ok()
}

fn of_stored_times() -> Obligation {
    let limit = f64::from(Nat::MAX) + 1.0;
    let is_read = |time: f64| serde_json::from_value::<Moment>(time.into()).is_ok();
    stated("times-are-stored-whole", 839)
        .sanity()
        .says("Each moment of a traffic reads back from JSON the same. A time past the limit is refused.")
        .for_all(traffics(), move |c| {
            let keeps_to_the_limit =
                [limit, -limit].into_iter().all(|last| is_read(last) && !is_read(last + last.signum()));
            keeps_to_the_limit && c.tf.moments().all(|t| reread(t) == Some(t))
        })
}

pub fn obligations(reading: Reading) -> [Obligation; 3] {
    [needs_rails(reading), of_descriptions(reading), of_stored_times()]
}
