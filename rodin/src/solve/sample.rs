//! Random elements of a space, and small changes to one. What comes out is tested, so it may now and then miss.
//!
//! Nothing here is uniform. Faults sit at the ends of ranges and next to numbers that the model mentions, and the sets of
//! a model are mostly small, full or contiguous. The odds below lean that way, and leave everything else possible.

use super::carriers::SuggestedSize;
use crate::eval::{Arrow, Env, Space};
use crate::value::{Eval, INFINITE, NoValue, Set, Value, related};

const EMPTY: NoValue = NoValue::unknown("a value is to be taken from the empty set");
/// A space of no more elements than this is listed in order to choose from it.
const FEW: u64 = 200;
/// The sizes for a carrier set of which nothing is known, each as often as it is to come up.
const CARRIER_SIZES: [u32; 21] = [1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 4, 4, 4, 4, 5, 6];

/// A small change to a set.
#[derive(Clone, Copy, PartialEq)]
enum Change {
    Add,
    Remove,
    AlterOne,
    /// As `AlterOne`, except that a set of integers becomes another run of them.
    MoveAnEnd,
    StartAfresh,
}

impl Env {
    /// 0, and less and less often 1, 2 and so on.
    fn little(&mut self) -> i64 {
        // Each bit is set five times in eight.
        let bits = self.random.bits() | self.random.bits() & self.random.bits();
        i64::from(bits.trailing_ones())
    }

    fn pick(&mut self, set: &[Value]) -> Eval<Value> {
        self.random.pick(set).cloned().ok_or(EMPTY)
    }

    /// An integer of the text.
    fn literal(&mut self) -> i64 {
        self.random.pick(&self.literals).copied().unwrap_or(0)
    }

    /// An integer from inside the value of some identifier, or failing that of the text.
    fn landmark(&mut self) -> i64 {
        const IDENTIFIERS_TO_TRY: usize = 4;
        for _ in 0..IDENTIFIERS_TO_TRY {
            let Some(&slot) = self.random.pick(&self.identifiers) else { break };
            if let Some(n) = self.integer_inside(&self.get(slot).clone()) {
                return n;
            }
        }
        self.literal()
    }

    fn integer_inside(&mut self, value: &Value) -> Option<i64> {
        let part = match value {
            Value::Int(n) => return Some(*n),
            // In a function, the numbers are mostly on the right.
            Value::Pair(pair) if self.random.chance(25) => &pair.0,
            Value::Pair(pair) => &pair.1,
            Value::Set(set) => self.random.pick(set)?,
            Value::Bool(_) | Value::Element(..) => return None,
        };
        self.integer_inside(part)
    }

    fn integer(&mut self, low: Option<i64>, high: Option<i64>) -> Eval<i64> {
        let least = low.unwrap_or(i64::MIN);
        let most = high.unwrap_or(i64::MAX);
        if least > most {
            return Err(EMPTY);
        }
        let distance = self.little();
        let sign = if self.random.coin() { 1 } else { -1 };
        let tenth = self.random.below(10);
        let wanted = match (tenth, low, high) {
            // Anywhere in the range, near its lower end, near its upper end, or near 0.
            (0..4, Some(low), Some(high)) => self.random.between(low, high),
            (0..6, Some(low), None) | (4..6, Some(low), _) => low.saturating_add(distance),
            (0..=7, None, Some(high)) | (6..=7, _, Some(high)) => high.saturating_sub(distance),
            (0..2, None, None) => sign * distance,
            (9, ..) => self.literal().saturating_add(sign * (distance / 2)),
            _ => self.landmark().saturating_add(sign * (distance / 2)),
        };
        if (least..=most).contains(&wanted) {
            return Ok(wanted);
        }
        Ok(low.map_or(most.saturating_sub(distance), |low| low.saturating_add(distance).min(most)))
    }

    /// The elements of a space that is worth listing.
    fn few(&mut self, space: &Space) -> Option<Set> {
        let is_worth_it = matches!(space, Space::Listed(_) | Space::Described(_)) || self.size(space) <= FEW;
        if is_worth_it { self.list(space).ok() } else { None }
    }

    /// An index into `len` things, with a liking for either end.
    fn place(&mut self, len: usize) -> usize {
        match self.random.index(6) {
            0 => 0,
            1 => len - 1,
            _ => self.random.index(len),
        }
    }

    fn subset(&mut self, base: &Space) -> Eval<Vec<Value>> {
        let Some(all) = self.few(base) else { return self.subset_of_many(base) };
        // Neighbouring integers, or neighbouring sets of them, are what models mostly mean.
        if !all.is_empty() && self.random.chance(if matches!(all[0], Value::Int(_)) { 70 } else { 30 }) {
            let first = self.place(all.len());
            let is_short = self.random.chance(40);
            let last =
                if is_short { (first + self.little() as usize).min(all.len() - 1) } else { self.place(all.len()) };
            return Ok(all[first.min(last)..=first.max(last)].to_vec());
        }
        let about_one = 100 / (all.len() as u32 + 1);
        let percentages = [0, about_one, 30, 50, 50, 80, 100];
        let density = percentages[self.random.index(percentages.len())];
        Ok(all.iter().filter(|_| self.random.chance(density)).cloned().collect())
    }

    /// A short run of integers, or a few single elements.
    fn subset_of_many(&mut self, base: &Space) -> Eval<Vec<Value>> {
        let wants_a_run = self.random.chance(40);
        if wants_a_run && let Space::Range(low, high) = *base {
            let first = self.integer(low, high)?;
            let last = first.saturating_add(self.little()).min(high.unwrap_or(i64::MAX));
            return Ok((first..=last).map(Value::Int).collect());
        }
        let count = self.little().min(6) + i64::from(self.random.chance(50));
        (0..count).map(|_| self.sample(base)).collect()
    }

    fn relation(&mut self, arrow: Arrow, from: &Space, to: &Space) -> Eval<Vec<Value>> {
        let mut keys =
            if arrow.total { self.list(from)?.to_vec() } else { Value::set(self.subset(from)?).elements()?.to_vec() };
        self.random.shuffle(&mut keys);
        // Dealing the images out makes the relation injective while they last, and surjective if they are used up.
        let mut undealt = if arrow.injective || arrow.surjective { self.few(to).map(|all| all.to_vec()) } else { None };
        if let Some(images) = &mut undealt {
            self.random.shuffle(images);
        }
        let mut pairs = Vec::new();
        for key in keys {
            let images = if arrow.functional { 1 } else { 1 + self.little().min(3) };
            for _ in 0..images {
                let image = match undealt.as_mut().and_then(Vec::pop) {
                    Some(image) => image,
                    None if (arrow.injective && undealt.is_some()) || self.size(to) == 0 => break,
                    None => self.sample(to)?,
                };
                pairs.push(Value::pair(key.clone(), image));
            }
        }
        Ok(pairs)
    }

    pub fn sample(&mut self, space: &Space) -> Eval<Value> {
        self.spend(3)?;
        match space {
            Space::Listed(set) => self.pick(set),
            Space::Range(low, high) => self.integer(*low, *high).map(Value::Int),
            Space::All(of) => self.sample(&self.whole(of)),
            Space::Pow(base, not_empty) => {
                let elements = self.subset(base)?;
                Ok(Value::set(if elements.is_empty() && *not_empty { vec![self.sample(base)?] } else { elements }))
            }
            Space::Product(left, right) => Ok(Value::pair(self.sample(left)?, self.sample(right)?)),
            Space::Arrow(arrow, from, to) => self.relation(*arrow, from, to).map(Value::set),
            _ => match (self.few(space), space) {
                (Some(all), _) => self.pick(&all),
                (None, Space::Union(parts) | Space::Inter(parts)) => {
                    let part = self.random.pick(parts).ok_or(EMPTY)?;
                    self.sample(part)
                }
                (None, Space::Minus(left, _)) => self.sample(left),
                _ => Err(INFINITE),
            },
        }
    }

    /// A value of the space that is like `old`. If `grows`, a set gains an element.
    pub(super) fn vary(&mut self, space: &Space, old: &Value, grows: bool) -> Eval<Value> {
        if let (Value::Pair(pair), Space::Product(left, right)) = (old, space) {
            return Ok(if self.random.coin() {
                Value::pair(self.vary(left, &pair.0, false)?, pair.1.clone())
            } else {
                Value::pair(pair.0.clone(), self.vary(right, &pair.1, false)?)
            });
        }
        let (Value::Set(set), Space::Pow(..) | Space::Arrow(..)) = (old, space) else { return self.sample(space) };
        self.spend(3 + set.len())?;
        let change = if grows || set.is_empty() { Change::Add } else { self.any_change() };
        let place = self.random.index(set.len().max(1));
        match space {
            Space::Pow(base, _) if change != Change::StartAfresh => self.vary_subset(base, set, change, place),
            Space::Arrow(arrow, from, to) if change != Change::StartAfresh => {
                self.vary_relation(*arrow, from, to, set, change, place)
            }
            _ => self.sample(space),
        }
    }

    fn any_change(&mut self) -> Change {
        match self.random.below(12) {
            0..3 => Change::Add,
            3..5 => Change::Remove,
            5 => Change::AlterOne,
            6..11 => Change::MoveAnEnd,
            _ => Change::StartAfresh,
        }
    }

    fn vary_subset(&mut self, base: &Space, set: &[Value], change: Change, place: usize) -> Eval<Value> {
        let mut elements = set.to_vec();
        match change {
            Change::Add => elements.push(self.sample(base)?),
            Change::Remove => _ = elements.remove(place),
            _ => match (self.few(base), &set[place]) {
                // One end stays, and the set becomes the run from there to anywhere.
                (Some(all), Value::Int(_)) if !all.is_empty() && change == Change::MoveAnEnd => {
                    let end = if self.random.coin() { &set[0] } else { &set[set.len() - 1] };
                    let kept = all.binary_search(end).unwrap_or(0);
                    let moved = self.place(all.len());
                    elements = all[kept.min(moved)..=kept.max(moved)].to_vec();
                }
                _ => elements[place] = self.vary(base, &set[place], false)?,
            },
        }
        Ok(Value::set(elements))
    }

    fn vary_relation(
        &mut self,
        arrow: Arrow,
        from: &Space,
        to: &Space,
        set: &[Value],
        change: Change,
        place: usize,
    ) -> Eval<Value> {
        let mut pairs = set.to_vec();
        let needs_every_pair = arrow.total && arrow.functional;
        match change {
            Change::Add => {
                let key = self.sample(from)?;
                if arrow.functional && related(set, &key).next().is_some() {
                    pairs.retain(|pair| pair.parts().is_ok_and(|(old_key, _)| *old_key != key));
                }
                pairs.push(Value::pair(key, self.sample(to)?));
            }
            Change::Remove if !needs_every_pair => _ = pairs.remove(place),
            _ => {
                let (key, image) = set[place].parts()?;
                let other = self.random.index(set.len());
                // Swapping two images keeps an injection one.
                if (arrow.injective && self.random.chance(70)) || self.random.chance(10) {
                    let (other_key, other_image) = set[other].parts()?;
                    pairs[other] = Value::pair(other_key.clone(), image.clone());
                    pairs[place] = Value::pair(key.clone(), other_image.clone());
                } else {
                    pairs[place] = Value::pair(key.clone(), self.vary(to, image, false)?);
                }
            }
        }
        Ok(Value::set(pairs))
    }

    /// Small sizes are the likeliest, after one that a conjunct suggests. Some just allow a bound on `card` to be passed.
    pub(super) fn carrier_size(&mut self, SuggestedSize { size, is_exact }: SuggestedSize) -> u32 {
        match self.random.below(10) {
            _ if is_exact => size.max(1),
            0..7 if size > 0 => size,
            7 if size > 0 => size + 1 + self.random.below(2),
            8 | 9 if !self.counts.is_empty() => self.counts[self.random.index(self.counts.len())] + 1,
            _ => CARRIER_SIZES[self.random.index(CARRIER_SIZES.len())],
        }
    }
}
