//! The first phase of shrinking, on a record of choices.
//!
//! One record is *simpler* than another if it is shorter, or as long and earlier in dictionary order. By convention a
//! generator puts the simplest option of each choice first, so a simpler record mostly builds a simpler case.
//!
//! A *pass* tries each of the [`EDITS`] at each place of the best record. Passes repeat until one brings nothing. The
//! shrinker proposes one candidate at a time and is told if it was good, since that is how proptest drives a shrinker.

use hashbrown::HashSet;

use crate::choices::Record;
use crate::generator::Generator;

/// A change that begins at one place of a record. A run that would pass the end stops there.
#[derive(Clone, Copy)]
enum Edit {
    /// Removes a run of this length, which may be one item of a list.
    Cut(usize),
    /// Lowers the choice by one and removes a run after it, for a list whose length was chosen before its items.
    CutCounted(usize),
    /// Takes the first option throughout a run.
    Zero(usize),
    Halve,
    LowerByOne,
}

const TO_THE_END: usize = usize::MAX;

/// The boldest come first.
const EDITS: &[Edit] = &[
    Edit::Zero(TO_THE_END),
    Edit::Cut(12),
    Edit::Zero(1),
    Edit::Cut(6),
    Edit::Cut(4),
    Edit::Cut(3),
    Edit::Cut(2),
    Edit::Cut(1),
    Edit::CutCounted(1),
    Edit::CutCounted(2),
    Edit::Halve,
    Edit::LowerByOne,
];

impl Edit {
    fn apply(self, choices: &[u32], place: usize) -> Vec<u32> {
        let mut edited = choices.to_vec();
        let run = |from: usize, length: usize| from..from.saturating_add(length).min(choices.len());
        match self {
            Self::Cut(length) => drop(edited.drain(run(place, length))),
            Self::CutCounted(length) if choices[place] > 0 => {
                edited[place] -= 1;
                edited.drain(run(place + 1, length));
            }
            Self::CutCounted(_) => {}
            Self::Zero(length) => edited[run(place, length)].fill(0),
            Self::Halve => edited[place] /= 2,
            Self::LowerByOne => edited[place] = edited[place].saturating_sub(1),
        }
        edited
    }
}

fn is_simpler(record: &[u32], other: &[u32]) -> bool {
    record.len() < other.len() || (record.len() == other.len() && record < other)
}

pub(crate) struct ChoiceShrinker {
    best: Vec<u32>,
    /// Which of the [`EDITS`] is tried next, and where.
    next_edit: usize,
    next_place: usize,
    has_improved_in_this_pass: bool,
    /// The records that the best one was edited into.
    tried: HashSet<Vec<u32>>,
}

impl ChoiceShrinker {
    pub fn new(choices: Vec<u32>) -> Self {
        Self { best: choices, next_edit: 0, next_place: 0, has_improved_in_this_pass: false, tried: HashSet::new() }
    }

    pub fn best(&self) -> &[u32] {
        &self.best
    }

    /// Takes the last proposal as the best record.
    pub fn accept(&mut self, choices: Vec<u32>) {
        self.best = choices;
        self.tried.clear();
        self.has_improved_in_this_pass = true;
        // What has worked here once may do so again, such as cutting the next item of a list.
        self.next_place = self.next_place.saturating_sub(1);
    }

    /// The next record that is simpler than the best, with the case that it builds. `None` once shrinking is over.
    pub fn propose<T>(&mut self, generator: &Generator<T>) -> Option<(Vec<u32>, T)> {
        let mut used = Record::default();
        loop {
            let edited = self.next_edited_record()?;
            // Different edits often give the same record, as when a run of equal choices is cut.
            if edited == self.best || !self.tried.insert(edited.clone()) {
                continue;
            }
            // After an edit the generator may ask for more choices, or fewer, so what counts is what it has used.
            let case = generator.replay(&edited, &mut used);
            if is_simpler(&used.values, &self.best) {
                return Some((used.values, case));
            }
        }
    }

    fn next_edited_record(&mut self) -> Option<Vec<u32>> {
        loop {
            match EDITS.get(self.next_edit) {
                Some(edit) if self.next_place < self.best.len() => {
                    let edited = edit.apply(&self.best, self.next_place);
                    self.next_place += 1;
                    return Some(edited);
                }
                Some(_) => {
                    self.next_edit += 1;
                    self.next_place = 0;
                }
                None if self.has_improved_in_this_pass => {
                    self.next_edit = 0;
                    self.has_improved_in_this_pass = false;
                }
                None => return None,
            }
        }
    }
}
