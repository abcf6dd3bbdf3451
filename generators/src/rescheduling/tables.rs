//! Functions on maps, as finite tables over a few keys, values and parts.
//!
//! A random table is almost never delegable or distributable. So each is built from one random table for each part,
//! which makes it so, and then sometimes has one entry changed.

use railcheck_harness::{Choices, Generator};
use railcheck_model::notation::{Map, Name, Set};
use railcheck_model::rescheduling::Constants;
use railcheck_model::rescheduling::dist_map::{DistMap, Distributed};
use railcheck_model::rescheduling::tables::{AnalyseTable, FunTable, PreTable, SmallMap, instance};

use crate::case;

case! {
    /// An instance of DIST_MAP with a function, its precondition and an analysis.
    Tables { constants: Constants, f: FunTable, pre_f: PreTable, analyse: AnalyseTable } from tables()
}

case! {
    /// Two such instances' worth of tables over the same sorts, as for the visits and the relations of a timetable.
    TablePair {
        constants: Constants, vf: FunTable, pre_vf: PreTable, vanalyse: AnalyseTable,
        rf: FunTable, pre_rf: PreTable, ranalyse: AnalyseTable,
    } from table_pairs()
}

case! {
    /// A function on maps, and one on distributed maps that may do the same.
    Commuting { constants: Constants, f: Map<SmallMap, SmallMap>, df: Map<Parts, Parts> } from commuting()
}

type Parts = Distributed<Name, Name, Name>;
type Instance = DistMap<Name, Name, Name>;

/// Two or three keys in two parts, with one or two values.
pub(super) fn sorts(c: &mut Choices) -> (Constants, Instance) {
    let (keys, values) = [(2, 1), (2, 2), (3, 1), (3, 2)][c.weighted(&[8, 8, 5, 1])];
    let mut constants = Constants::default();
    let part = |c: &mut Choices, key: usize| {
        Name::numbered('p', if key == 2 || c.chance(10) { 1 + c.below(2) } else { key + 1 })
    };
    constants.p_of = (0..keys).map(|key| (Name::numbered('d', key + 1), part(c, key))).collect();
    constants.range = (1..=values).map(|value| Name::numbered('r', value)).collect();
    constants.parts = [Name::numbered('p', 1), Name::numbered('p', 2)].into();
    let x = instance(&constants).expect("three keys and two values give few maps");
    (constants, x)
}

fn within<'a>(x: &'a Instance, part: &'a Name) -> impl Iterator<Item = &'a SmallMap> {
    x.maps.iter().filter(move |m| m.keys().all(|d| x.p_of.get(d) == Some(part)))
}

pub(super) fn function(c: &mut Choices, x: &Instance) -> (FunTable, PreTable) {
    let mut f = Vec::new();
    let mut pre_f = Vec::new();
    let only_weakly = c.chance(40);
    for (d, part) in &x.p_of {
        let locals: Vec<&SmallMap> = within(x, part).collect();
        let moves: Map<&SmallMap, (bool, &SmallMap)> =
            locals.iter().map(|&m| (m, (c.chance(70), c.pick(&locals)))).collect();
        for m in &x.maps {
            let own = m.restricted(|key| x.p_of.get(key) == Some(part));
            let Some(&(allowed, changed)) = moves.get(&&own) else { continue };
            if allowed || only_weakly && own != *m && c.chance(30) {
                pre_f.push((*d, m.clone()));
                f.push(((*d, m.clone()), m.restricted(|key| !own.has(key)).overridden(changed)));
            }
        }
    }
    let mut f: FunTable = f.into_iter().collect();
    let mut pre_f: PreTable = pre_f.into_iter().collect();
    let key = (c.pick(&x.keys), c.pick(&x.maps));
    match c.weighted(&[14, 4, 1, 2]) {
        1 => f.insert(key, c.pick(&x.maps)),
        2 => pre_f = pre_f.without(&key),
        3 => f = f.without(&c.pick_any(pre_f.iter().cloned()).unwrap_or(key)),
        _ => {}
    }
    (f, pre_f)
}

pub(super) fn analysis(c: &mut Choices, x: &Instance, letter: char) -> AnalyseTable {
    // Whether the parts draw on one stock of messages, or each on its own.
    let shared = c.chance(50);
    let mut local = Map::new();
    for (index, part) in x.parts.iter().enumerate() {
        let stock = [1, 2].map(|n| Name::numbered(letter, if shared { n } else { n + 2 * index }));
        within(x, part).filter(|m| !m.is_empty()).for_each(|m| local.insert(m.clone(), c.subset(stock, 45)));
    }
    let messages = |m: &SmallMap| {
        x.distribute(m).values().filter_map(|part| local.get(part)).flatten().copied().collect::<Set<_>>()
    };
    let mut table: Map<_, _> =
        x.maps.iter().map(|m| (m.clone(), messages(m))).filter(|(_, found)| !found.is_empty()).collect();
    if c.chance(20) {
        table.insert(c.pick(&x.maps), Set::from([Name::numbered(letter, 1 + c.below(3))]));
    }
    AnalyseTable(table)
}

/// Mostly delegable functions and distributable analyses.
pub fn tables() -> Generator<Tables> {
    Generator::new(|c| {
        let (constants, x) = sorts(c);
        let (f, pre_f) = function(c, &x);
        Tables { constants, f, pre_f, analyse: analysis(c, &x, 'm') }
    })
}

/// Pairs of them, whose messages mostly differ.
pub fn table_pairs() -> Generator<TablePair> {
    Generator::new(|c| {
        let (constants, x) = sorts(c);
        let (vf, pre_vf) = function(c, &x);
        let (rf, pre_rf) = function(c, &x);
        let letter = if c.chance(20) { 'm' } else { 'n' };
        TablePair {
            constants,
            vf,
            pre_vf,
            vanalyse: analysis(c, &x, 'm'),
            rf,
            pre_rf,
            ranalyse: analysis(c, &x, letter),
        }
    })
}

/// Any function, with a distributed one that mostly commutes with it.
pub fn commuting() -> Generator<Commuting> {
    Generator::new(|c| {
        let (constants, x) = sorts(c);
        let f: Map<_, _> = x.maps.iter().map(|m| (m.clone(), c.pick(&x.maps))).collect();
        let mut df: Map<_, _> = f.iter().map(|(m, changed)| (x.distribute(m), x.distribute(changed))).collect();
        if c.chance(30) {
            // Here a part may hold keys that are not its own.
            let odd = x.parts.iter().map(|part| (*part, c.pick(&x.maps))).collect();
            df.insert(x.distribute(&c.pick(&x.maps)), odd);
        }
        Commuting { constants, f, df }
    })
}
