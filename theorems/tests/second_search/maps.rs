//! Instances of DIST_MAP. A function here is a little program that is run on every map to give its table.

use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use railcheck_generators::rescheduling::{Commuting, TablePair, Tables};
use railcheck_model::notation::{Name, Set};
use railcheck_model::rescheduling::Constants;
use railcheck_model::rescheduling::tables::{AnalyseTable, FunTable, PreTable, SmallMap, instance};
use serde_json::Value;

use crate::runner::as_json;

const KEYS: usize = 3;
const PARTS: usize = 3;

fn key(number: usize) -> Name {
    Name::numbered('d', number % KEYS)
}

fn value(number: usize) -> Name {
    Name::numbered('r', number)
}

/// Any key may be in any part, so a part may have all of them or none.
fn sorts() -> impl Strategy<Value = Constants> {
    vec(0..PARTS, KEYS).prop_map(|parts| {
        let mut constants = Constants::default();
        constants.p_of = parts.iter().enumerate().map(|(d, &p)| (key(d), Name::numbered('p', p))).collect();
        constants.parts = (0..PARTS).map(|p| Name::numbered('p', p)).collect();
        constants.range = [value(0), value(1)].into();
        constants
    })
}

/// A key, by how far it lies from the function's argument. It is mostly the argument itself.
fn offset() -> impl Strategy<Value = usize> {
    prop_oneof![3 => Just(0), 1 => 1..KEYS]
}

#[derive(Clone, Copy, Debug)]
enum Write {
    Nothing,
    Remove,
    Constant(usize),
    CopyFrom(usize),
}

#[derive(Clone, Copy, Debug)]
struct Program {
    target: usize,
    write: Write,
    /// The precondition: that a key is present, or that it is absent.
    needs: Option<(usize, bool)>,
}

fn program() -> impl Strategy<Value = Program> {
    let write = prop_oneof![
        Just(Write::Nothing),
        Just(Write::Remove),
        (0..2_usize).prop_map(Write::Constant),
        offset().prop_map(Write::CopyFrom),
    ];
    (offset(), write, option::of((offset(), any::<bool>()))).prop_map(|(target, write, needs)| Program {
        target,
        write,
        needs,
    })
}

impl Program {
    fn run(self, d: usize, map: &SmallMap) -> SmallMap {
        let target = key(d + self.target);
        let new = match self.write {
            Write::Nothing => map.get(&target).copied(),
            Write::Remove => None,
            Write::Constant(r) => Some(value(r)),
            Write::CopyFrom(source) => map.get(&key(d + source)).copied(),
        };
        new.map_or_else(|| map.clone().without(&target), |new| map.clone().with(target, new))
    }

    fn tables(self, maps: &[SmallMap]) -> (FunTable, PreTable) {
        let arguments = (0..KEYS).flat_map(|d| maps.iter().map(move |map| (d, map)));
        let allowed =
            arguments.filter(|(d, map)| self.needs.is_none_or(|(at, present)| map.has(&key(d + at)) == present));
        let f: FunTable = allowed.map(|(d, map)| ((key(d), map.clone()), self.run(d, map))).collect();
        let pre_f = f.dom();
        (f, pre_f)
    }
}

/// Reports a message if a key has a value, and a second key is present.
#[derive(Clone, Copy, Debug)]
struct Rule {
    key: usize,
    value: usize,
    second: usize,
    message: usize,
}

fn rules() -> impl Strategy<Value = Vec<Rule>> {
    let rule = (0..KEYS, 0..2_usize, offset(), 0..3_usize);
    vec(rule.prop_map(|(key, value, second, message)| Rule { key, value, second, message }), 0..4)
}

fn analysis(rules: &[Rule], letter: char, maps: &[SmallMap]) -> AnalyseTable {
    let fires = |rule: &Rule, map: &SmallMap| {
        map.get(&key(rule.key)) == Some(&value(rule.value)) && map.has(&key(rule.key + rule.second))
    };
    let messages = |map| -> Set<Name> {
        rules.iter().filter(|rule| fires(rule, map)).map(|rule| Name::numbered(letter, rule.message)).collect()
    };
    AnalyseTable(maps.iter().map(|map| (map.clone(), messages(map))).collect())
}

pub fn tables() -> BoxedStrategy<Value> {
    let build = |(constants, program, rules): (Constants, Program, Vec<Rule>)| {
        let maps = instance(&constants).unwrap().maps;
        let (f, pre_f) = program.tables(&maps);
        as_json(Tables { f, pre_f, analyse: analysis(&rules, 'm', &maps), constants })
    };
    (sorts(), program(), rules()).prop_map(build).boxed()
}

pub fn pairs_of_tables() -> BoxedStrategy<Value> {
    let parts = (sorts(), program(), rules(), program(), rules(), prop_oneof![Just('n'), Just('m')]);
    let cases = parts.prop_map(|(constants, on_visits, of_visits, on_relations, of_relations, letter)| {
        let maps = instance(&constants).unwrap().maps;
        let (vf, pre_vf) = on_visits.tables(&maps);
        let (rf, pre_rf) = on_relations.tables(&maps);
        let vanalyse = analysis(&of_visits, 'm', &maps);
        let ranalyse = analysis(&of_relations, letter, &maps);
        as_json(TablePair { constants, vf, pre_vf, vanalyse, rf, pre_rf, ranalyse })
    });
    cases.boxed()
}

/// The distributed function runs the same program, in the part of its first key alone.
pub fn commuting() -> BoxedStrategy<Value> {
    let build = |(constants, program): (Constants, Program)| {
        let x = instance(&constants).unwrap();
        let own = *x.p_of(&key(0)).unwrap();
        let f = x.maps.iter().map(|map| (map.clone(), program.run(0, map))).collect();
        let distributed = x.maps.iter().map(|map| x.distribute(map));
        let df =
            distributed.map(|parts| (parts.clone(), parts.clone().with(own, program.run(0, parts.at(&own).unwrap()))));
        as_json(Commuting { f, df: df.collect(), constants })
    };
    (sorts(), program()).prop_map(build).boxed()
}
