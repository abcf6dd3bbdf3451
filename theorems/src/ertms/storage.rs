//! That states and parameters survive being stored. The counts of `explore` and every replayed example rest on this.

use std::sync::Arc;

use railcheck_generators::ertms::{Situation, near_miss_states, situations};
use railcheck_harness::{Generator, Obligation, obligation};
use railcheck_model::ertms::{Datum, Development, MAX_POSITION, Packing, Param, Parameters, State, Variable};

use crate::source::Source::Ertms;

fn repacked(c: &Situation) -> Option<State> {
    fn through<const N: usize>(packing: Packing, state: &State) -> Option<State> {
        packing.pack::<N>(state).map(|words| packing.unpack(words))
    }
    let packing = Packing::new(&c.instance, c.level);
    match packing.words() {
        1 => through::<1>(packing, &c.state),
        2 => through::<2>(packing, &c.state),
        _ => through::<{ Packing::MAX_WORDS }>(packing, &c.state),
    }
}

/// No bit of a state lies beyond the words that it is said to take.
fn fits_its_words(c: &Situation) -> bool {
    let packing = Packing::new(&c.instance, c.level);
    let packed = packing.pack::<{ Packing::MAX_WORDS }>(&c.state).unwrap_or_default();
    packed.iter().skip(packing.words()).all(|&word| word == 0)
}

/// JSON has one `∅`, which may have been a set or a relation.
fn reread(c: &Situation, empty: &Datum) -> Result<State, String> {
    let mut state = State::default();
    for variable in Variable::of(c.level) {
        let is_empty = variable.agrees(&c.state, &State::default());
        let value = variable.get(&c.instance, &c.state);
        variable.set(&c.instance, &mut state, if is_empty { empty } else { &value })?;
    }
    Ok(state)
}

/// Naming an element of a set twice makes no difference, and a train with two positions is refused.
fn reads_repeats_rightly(c: &Situation) -> bool {
    Variable::of(c.level).all(|variable| {
        let mut state = c.state;
        match variable.get(&c.instance, &c.state) {
            Datum::Set(items) => {
                let twice = Datum::Set([&items[..], &items].concat());
                variable.set(&c.instance, &mut state, &twice).is_ok() && state == c.state
            }
            Datum::Pairs(mut pairs) if variable == Variable::Front && !pairs.is_empty() => {
                pairs.push((pairs[0].0.clone(), Datum::Int(0)));
                variable.set(&c.instance, &mut state, &Datum::Pairs(pairs)).is_err()
            }
            _ => true,
        }
    })
}

/// Clearing the bits of a mask takes that train out of that variable, and changes nothing else.
fn has_right_masks(c: &Situation) -> Option<bool> {
    let packing = Packing::new(&c.instance, c.level);
    let packed = packing.pack::<{ Packing::MAX_WORDS }>(&c.state)?;
    let s = c.state;
    Some((0..c.instance.trains()).all(|tr| {
        Variable::of(c.level).all(|variable| {
            let mut less = s;
            match variable {
                Variable::ConnectedTrain => less.connected_train = s.connected_train.without(tr),
                Variable::Front => less.front = s.front.without(tr),
                Variable::Rear => less.rear = s.rear.without(tr),
                Variable::Ma => less.ma = s.ma.without(tr),
                Variable::MaTemp => less.ma_temp = s.ma_temp.without(tr),
                _ => {}
            }
            let mask = packing.mask::<{ Packing::MAX_WORDS }>(tr, &[variable]);
            packing.pack(&less)
                == Some(std::array::from_fn::<_, { Packing::MAX_WORDS }, _>(|word| packed[word] & !mask[word]))
        })
    }))
}

/// The parameter is found by its name, and its value can be written and read back.
fn is_reread(c: &Situation, param: Param) -> bool {
    let value = param.get(&c.instance, &c.parameters);
    let mut read = Parameters::default();
    let is_taken = param.set(&c.instance, &mut read, &value).is_ok();
    is_taken && param.get(&c.instance, &read) == value && Param::named(&param.name()) == Some(param)
}

/// A number is taken up to twice the longest track in either direction, and no further.
fn keeps_to_the_limit(c: &Situation, param: Param) -> bool {
    const LIMIT: i32 = 2 * MAX_POSITION;
    let takes = |number: i32| param.set(&c.instance, &mut Parameters::default(), &Datum::Int(number)).is_ok();
    let is_a_number = matches!(param.get(&c.instance, &c.parameters), Datum::Int(_));
    takes(LIMIT) == is_a_number && takes(-LIMIT) == is_a_number && !takes(LIMIT + 1) && !takes(-LIMIT - 1)
}

fn of_parameters(development: &Arc<Development>) -> Obligation {
    let mut of_each_event = Vec::new();
    for machine in &development.machines {
        for event in machine.events.iter().filter(|event| !event.parameters.is_empty()) {
            // With no guard to pass, the values stray furthest.
            of_each_event.push(situations(Arc::clone(development), machine.level, event.clone(), Some(0)));
        }
    }
    obligation("ertms/parameters-are-stored-whole")
        .sanity()
        .source(Ertms, "M0 to M6")
        .says(
            "The parameters of an event read back the same, under the same names. A number past the limit is refused.",
        )
        .for_all(Generator::new(move |c| of_each_event[c.below(of_each_event.len())].draw(c)), |c| {
            c.names.iter().all(|&param| is_reread(c, param) && keeps_to_the_limit(c, param))
        })
}

pub fn obligations(development: &Arc<Development>) -> impl Iterator<Item = Obligation> {
    of_states(development).into_iter().chain([of_parameters(development)])
}

fn of_states(development: &Arc<Development>) -> [Obligation; 5] {
    // M4 and M5 add no variable.
    [0, 1, 2, 3, 6].map(|level| {
        let machines = Arc::clone(development);
        obligation(format!("ertms/M{level}/states-are-stored-whole"))
            .sanity()
            .source(Ertms, format!("M{level}"))
            .says("A state that is written or packed reads back the same. Only one that breaks an invariant cannot be packed.")
            .given(near_miss_states(Arc::clone(development), level), move |c| c.level == level)
            .then(move |c| {
                let is_broken = || machines.broken_invariant(level, &c.instance, &c.state).is_some();
                [Datum::Set(Vec::new()), Datum::Pairs(Vec::new())].iter().all(|empty| reread(c, empty) == Ok(c.state))
                    && repacked(c).map_or_else(is_broken, |state| state == c.state)
                    && fits_its_words(c)
                    && reads_repeats_rightly(c)
                    && has_right_masks(c) != Some(false)
            })
    })
}
