//! The cases on which a project and the transliteration are compared.
//!
//! On a well-built state every invariant is true, so two different invariants would agree on all such states. Most cases
//! are therefore pushed a little off, in the part that the clause is about.

use std::sync::Arc;

use railcheck_generators::ertms::{Situation, situations};
use railcheck_harness::{Choices, Generator};
use railcheck_model::ertms::{Cells, Datum, Development, Event, Instance, Variable};

use super::bridge::peers_of;

/// Which part of a case may be pushed off what the clauses before demand, so that the next one can be false.
#[derive(Clone, Copy)]
pub enum Near {
    Constants,
    Variables,
    Parameters,
}

/// Cases that meet the invariants and the first `guards` guards of the event, or are one small change from that.
pub fn near(
    development: &Arc<Development>,
    level: usize,
    event: &Event,
    guards: usize,
    part: Near,
) -> Generator<Situation> {
    let meeting = |guards: usize| situations(Arc::clone(development), level, event.clone(), Some(guards));
    let those_before = meeting(guards);
    // The guard in question may be true too seldom by chance.
    let the_next_too = meeting((guards + 1).min(event.guards.len()));
    Generator::new(move |c| {
        let mut case = if c.chance(50) { the_next_too.draw(c) } else { those_before.draw(c) };
        if c.chance(60) {
            push_off(c, &mut case, part);
        }
        case
    })
}

/// A change that leaves the type is refused, and the case stays as it was.
fn push_off(c: &mut Choices, case: &mut Situation, part: Near) {
    match part {
        Near::Constants => {
            if let Some(other) = other_instance(c, &case.instance) {
                case.instance = other;
            }
        }
        Near::Variables => {
            if let Some(variable) = c.pick_any(Variable::of(case.level)) {
                let value = nudged(c, &variable.get(&case.instance, &case.state));
                _ = variable.set(&case.instance, &mut case.state, &value);
            }
        }
        Near::Parameters => {
            if let Some(param) = c.pick_any(case.names.clone()) {
                let value = nudged(c, &param.get(&case.instance, &case.parameters));
                _ = param.set(&case.instance, &mut case.parameters, &value);
            }
        }
    }
}

/// The value with one small change somewhere in it.
fn nudged(c: &mut Choices, original: &Datum) -> Datum {
    let mut datum = original.clone();
    match &mut datum {
        // The long steps leave the track.
        Datum::Int(n) => *n += c.pick(&[1, -1, 2, -2, 30, -30]),
        Datum::Bool(truth) => *truth = !*truth,
        Datum::Element(_) => return peers_of(original).map_or(datum, |peers| c.pick(peers)),
        Datum::Set(items) if !items.is_empty() => {
            let place = c.below(items.len());
            match c.weighted(&[2, 1]) {
                0 => _ = items.remove(c.pick(&[0, items.len() - 1, place])),
                _ => items.push(nudged(c, &items[place])),
            }
        }
        Datum::Pairs(pairs) if !pairs.is_empty() => {
            let place = c.below(pairs.len());
            let (key, image) = &mut pairs[place];
            match c.weighted(&[4, 1, 1]) {
                0 => *image = nudged(c, image),
                1 => *key = nudged(c, key),
                _ => _ = pairs.remove(place),
            }
        }
        Datum::Set(_) | Datum::Pairs(_) => {}
    }
    datum
}

/// The instance with one end of its track, or of one section, moved.
fn other_instance(c: &mut Choices, instance: &Instance) -> Option<Instance> {
    let spans = |sections: &[Cells]| sections.iter().filter_map(|cells| cells.bounds()).collect::<Vec<_>>();
    let mut lists = [vec![instance.ends()], spans(instance.ttd()), spans(instance.vss())];
    let list = &mut lists[c.below(3)];
    let place = c.pick_any(0..list.len())?;
    let (low, high) = list[place];
    list[place] =
        c.pick(&[(low + 1, high), (low - 1, high), (low, high + 1), (low, high - 1), (low, low), (low, high + 20)]);
    let [way, ttd, vss] = &lists;
    Instance::new(instance.trains(), way[0], ttd, vss).ok()
}
