//! The contexts C0, C2 and C3.

use std::panic::Location;

use super::values::{Cells, MAX_TRAINS, Sections, members};
use crate::notation::{Partial, Undefined, exists, for_all, implies, order};
use crate::{Erratum, Reading};

/// The last position that a track can have.
pub const MAX_POSITION: i32 = 55;
/// The most TTD, and the most VSS, that an instance can have.
pub const MAX_SECTIONS: usize = 12;

/// Values for the carrier set `TRAIN` and the constants.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    pub(super) trains: usize,
    pub(super) a: i32,
    pub(super) b: i32,
    pub(super) way: Cells,
    pub(super) ttd: Vec<Cells>,
    pub(super) vss: Vec<Cells>,
}

impl Instance {
    /// An instance with `WAY = a ‥ b`. It need not meet the axioms, but it must lie within the limits above.
    pub fn new(trains: usize, (a, b): (i32, i32), ttd: &[(i32, i32)], vss: &[(i32, i32)]) -> Result<Self, String> {
        if !(1..=MAX_TRAINS).contains(&trains) {
            return Err(format!("the number of trains must be from 1 to {MAX_TRAINS}"));
        }
        let mut positions =
            [(a, b)].into_iter().chain(ttd.iter().copied()).chain(vss.iter().copied()).flat_map(|(p, q)| [p, q]);
        if let Some(outside) = positions.find(|position| !(-1..=MAX_POSITION).contains(position)) {
            return Err(format!("the position {outside} is outside the limit of 0 to {MAX_POSITION}"));
        }
        let [ttd, vss] = [ttd, vss].map(|spans| {
            let mut sections: Vec<Cells> = spans.iter().map(|&(p, q)| Cells::interval(p, q)).collect();
            order::sort_by_key(&mut sections, |cells| cells.bounds());
            sections.dedup();
            sections
        });
        if ttd.len().max(vss.len()) > MAX_SECTIONS {
            return Err(format!("there are more sections of one kind than the limit of {MAX_SECTIONS}"));
        }
        Ok(Self { trains, a, b, way: Cells::interval(a, b), ttd, vss })
    }

    /// `card(TRAIN)`
    pub fn trains(&self) -> usize {
        self.trains
    }

    /// `(a, b)`
    pub fn ends(&self) -> (i32, i32) {
        (self.a, self.b)
    }

    /// The train detection sections, by their first positions.
    pub fn ttd(&self) -> &[Cells] {
        &self.ttd
    }

    /// The virtual sub-sections, by their first positions.
    pub fn vss(&self) -> &[Cells] {
        &self.vss
    }

    /// `TRAIN`, with one bit for each.
    #[inline]
    pub(super) fn all_trains(&self) -> u16 {
        (1 << self.trains) - 1
    }

    #[inline]
    pub(super) fn all_ttd(&self) -> Sections {
        (1 << self.ttd.len()) - 1
    }

    #[inline]
    pub(super) fn all_vss(&self) -> Sections {
        (1 << self.vss.len()) - 1
    }

    /// The positions of each of `sections`, which are among `list`.
    #[inline]
    pub(super) fn cells<'a>(&self, list: &'a [Cells], sections: Sections) -> impl Iterator<Item = Cells> + use<'a> {
        let stray = Cells::interval(self.b + 1, self.b + 1);
        members(sections).map(move |index| list.get(index).copied().unwrap_or(stray))
    }
}

/// A labelled predicate.
#[derive(Clone, Debug)]
pub struct Clause<T: ?Sized> {
    /// Its label in Rodin.
    pub label: &'static str,
    test: Test<T>,
    pub(super) written_at: &'static Location<'static>,
}

#[derive(Clone, Debug)]
enum Test<T: ?Sized> {
    Total(fn(&T) -> bool),
    Partial(fn(&T) -> Partial<bool>),
}

impl Clause<Instance> {
    #[track_caller]
    fn total(label: &'static str, test: fn(&Instance) -> bool) -> Self {
        Self { label, test: Test::Total(test), written_at: Location::caller() }
    }

    #[track_caller]
    fn partial(label: &'static str, test: fn(&Instance) -> Partial<bool>) -> Self {
        Self { label, test: Test::Partial(test), written_at: Location::caller() }
    }

    /// Its value.
    pub fn holds(&self, instance: &Instance) -> Partial<bool> {
        match self.test {
            Test::Total(test) => Ok(test(instance)),
            Test::Partial(test) => test(instance),
        }
    }

    /// Whether it applies a partial operator, and so has a well-definedness obligation.
    pub fn is_partial(&self) -> bool {
        matches!(self.test, Test::Partial(_))
    }
}

/// An axiom, with the name of its context.
pub type Axiom = (&'static str, Clause<Instance>);

/// `inter(sections) = ∅`
fn have_nothing_in_common(sections: &[Cells]) -> Partial<bool> {
    let common = sections.iter().copied().reduce(|a, b| a & b);
    common.map(|cells| cells == Cells::EMPTY).ok_or(Undefined::because("inter of the empty set"))
}

fn are_disjoint(sections: &[Cells]) -> bool {
    for_all(sections, |a| for_all(sections, |b| implies(a != b, || !a.meets(*b))))
}

/// `∃p, q · p ‥ q ⊆ within ∧ p < q ∧ section = p ‥ q`
fn is_stretch_of(section: Cells, within: Cells) -> bool {
    section.as_interval().is_some_and(|(p, q)| section.is_subset(within) && p < q)
}

/// The axioms that machine number `level` sees, in order.
pub fn axioms(reading: Reading, level: usize) -> Vec<Axiom> {
    let disjoint = reading.fixes(Erratum::OverlappingSections);
    let c0 = [
        Clause::<Instance>::total("axiom1", |c| c.a >= 0 && c.b >= 0),
        Clause::total("axiom2", |c| c.a < c.b),
        Clause::total("axiom3", |c| c.way == Cells::interval(c.a, c.b)),
        Clause::total("axiom4", |c| c.b - c.a >= 20),
    ];
    let c2 = [
        Clause::<Instance>::total("axiom1", |c| for_all(&c.ttd, |ttd| *ttd != Cells::EMPTY && ttd.is_subset(c.way))),
        Clause::total("axiom2", |c| Cells::union(c.ttd.iter().copied()) == c.way),
        Clause::partial(
            "axiom3",
            if disjoint {
                |c| Ok(have_nothing_in_common(&c.ttd)? && are_disjoint(&c.ttd))
            } else {
                |c| have_nothing_in_common(&c.ttd)
            },
        ),
        Clause::total("axiom4", |c| for_all(&c.ttd, |&ttd| is_stretch_of(ttd, c.way))),
        Clause::total("axiom5", |c| for_all(&c.vss, |vss| *vss != Cells::EMPTY && vss.is_subset(c.way))),
        Clause::total("axiom6", |c| Cells::union(c.vss.iter().copied()) == c.way),
        Clause::partial(
            "axiom7",
            if disjoint {
                |c| Ok(have_nothing_in_common(&c.vss)? && are_disjoint(&c.vss))
            } else {
                |c| have_nothing_in_common(&c.vss)
            },
        ),
        Clause::total("axiom8", |c| for_all(&c.vss, |&vss| exists(&c.ttd, |&ttd| is_stretch_of(vss, ttd)))),
        // This and C3's axm1 say that the carrier sets are enumerations. They are true of the Rust types.
        Clause::total("axiom9", |_| true),
    ];
    let c3 = [Clause::<Instance>::total("axm1", |_| true)];
    let c2 = c2.into_iter().filter(|_| level >= 2).map(|axiom| ("C2", axiom));
    c0.into_iter()
        .map(|axiom| ("C0", axiom))
        .chain(c2)
        .chain(c3.into_iter().filter(|_| level >= 6).map(|axiom| ("C3", axiom)))
        .collect()
}
