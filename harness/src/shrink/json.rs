//! The second phase of shrinking, on a case as JSON.
//!
//! JSON lets one set of edits serve every type of case. An edit may give JSON that is no value of that type. It then
//! cannot be read back, and is dropped like any other that is not interesting.
//!
//! Removing one element or lowering one number is often not enough, because the parts of a case refer to each other. So
//! other edits change many places at once: they forget a name everywhere, shift times together, or change all copies of
//! a record alike. [`edits`] has the order in which they are tried.

use std::collections::BTreeSet;
use std::mem::discriminant;

use serde_json::Value;

use super::minimise::Editor;

/// Every number below this is tried in place of a greater one, since only some of them may be interesting.
const SMALL_NUMBERS: i64 = 12;
/// Pairs are formed of this many names only, as their number grows with the square.
const NAMES_TO_PAIR: usize = 12;
/// The most names that are forgotten together.
const LARGEST_GROUP: usize = 4;

/// Where a part lies: its place among its siblings at each level, from the outside in.
type Path = Vec<usize>;

/// One way to make a value smaller.
#[derive(Debug)]
pub(super) enum Edit {
    /// Removes these names, and with each the innermost element of a list that mentions it.
    Forget { names: Vec<String>, reach: Reach },
    /// Lowers every number that is at least `from`, which keeps their differences.
    Shift { from: u64, by: u64 },
    /// Replaces every copy of a part, which keeps copies equal.
    ReplaceAll { old: Value, new: Value },
    /// Removes one element of an array.
    Remove { array: Path, index: usize },
    /// Replaces one part.
    Set { path: Path, value: Value },
}

/// How much goes with a name that is forgotten.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Reach {
    /// The innermost elements that mention it.
    Mentions,
    /// Also an element with a list that is thereby left with fewer than two, such as a link with one end.
    BrokenLinks,
}

/// Falls with every edit that is kept, so shrinking ends. Fewer parts count for more than lower numbers.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Size {
    parts: usize,
    sum_of_numbers: u128,
}

impl Size {
    fn of(value: &Value) -> Self {
        let mut size = Self::default();
        size.add(value);
        size
    }

    fn add(&mut self, value: &Value) {
        self.parts += usize::from(!value.is_null());
        match value {
            Value::Null | Value::String(_) => {}
            Value::Bool(flag) => self.sum_of_numbers += u128::from(*flag),
            Value::Number(n) => self.sum_of_numbers += n.as_i128().map_or(0, i128::unsigned_abs),
            Value::Array(items) => items.iter().for_each(|item| self.add(item)),
            Value::Object(fields) => fields.values().for_each(|field| self.add(field)),
        }
    }
}

/// Shrinks JSON. `keep` gives an edited value in the form to go on from, or `None` if it is not interesting.
pub(super) struct JsonEditor<F> {
    keep: F,
    /// A copy of the value that is being edited. Most edits change one part of it, which is then put back.
    draft: Value,
}

impl<F> JsonEditor<F> {
    pub fn new(keep: F) -> Self {
        Self { keep, draft: Value::Null }
    }
}

impl<F: FnMut(&Value) -> Option<Value>> Editor for JsonEditor<F> {
    type Value = Value;
    type Edit = Edit;
    type Size = Size;

    fn size(&self, value: &Value) -> Size {
        Size::of(value)
    }

    fn edits(&mut self, value: &Value) -> Vec<Edit> {
        self.draft = value.clone();
        edits(value)
    }

    fn attempt(&mut self, value: &Value, edit: &Edit) -> Option<Value> {
        match edit {
            Edit::Set { path, value: new } => {
                let old = std::mem::replace(part_mut(&mut self.draft, path), new.clone());
                let kept = (self.keep)(&self.draft);
                *part_mut(&mut self.draft, path) = old;
                kept
            }
            Edit::Remove { array, index } => {
                let old = part_mut(&mut self.draft, array).as_array_mut()?.remove(*index);
                let kept = (self.keep)(&self.draft);
                part_mut(&mut self.draft, array).as_array_mut()?.insert(*index, old);
                kept
            }
            // `keep` runs the claim, which is dear, so an edit that gains nothing is not shown to it.
            _ => (self.keep)(&edit.apply_if_smaller(value)?),
        }
    }
}

/// The smaller values one edit from `value`.
pub(crate) fn smaller_json(value: Value) -> impl Iterator<Item = Value> {
    edits(&value).into_iter().filter_map(move |edit| edit.apply_if_smaller(&value))
}

/// Structure goes before numbers, since fewer parts leave fewer numbers to lower. Groups of names come last: they are
/// many, and seldom needed.
fn edits(value: &Value) -> Vec<Edit> {
    let parts = parts(value);
    let names = names_in(value);
    let local = parts.iter().flat_map(|(path, part)| edits_of_one_part(path, part));
    let (removals, replacements): (Vec<_>, Vec<_>) = local.partition(|edit| matches!(edit, Edit::Remove { .. }));

    let mut edits = forget_each(&names);
    edits.extend(removals);
    edits.extend(shifts(&parts));
    edits.extend(edits_of_all_copies(&parts));
    edits.extend(replacements);
    edits.extend(forget_groups(&names, &parts));
    edits
}

/// The last name goes first, so that the ones that stay are A and B, and not C and D.
fn forget_each(names: &[String]) -> Vec<Edit> {
    let mut edits = Vec::new();
    for name in names.iter().rev() {
        for reach in [Reach::BrokenLinks, Reach::Mentions] {
            edits.push(Edit::Forget { names: vec![name.clone()], reach });
        }
    }
    edits
}

/// Some names can only go together: a pair of them, or all those of one part.
fn forget_groups(names: &[String], parts: &[(Path, &Value)]) -> Vec<Edit> {
    let mut groups: BTreeSet<Vec<String>> = parts.iter().map(|(_, part)| names_in(part)).collect();
    for (place, later) in names.iter().enumerate().take(NAMES_TO_PAIR) {
        groups.extend(names[..place].iter().map(|earlier| vec![earlier.clone(), later.clone()]));
    }
    groups.retain(|group| (2..=LARGEST_GROUP).contains(&group.len()));
    groups.into_iter().map(|names| Edit::Forget { names, reach: Reach::Mentions }).collect()
}

/// Closes or narrows the distance between two neighbouring numbers, by lowering all from the greater one up.
fn shifts(parts: &[(Path, &Value)]) -> Vec<Edit> {
    let mut numbers: Vec<u64> = parts.iter().filter_map(|(_, part)| part.as_u64()).chain([0]).collect();
    numbers.sort_unstable();
    numbers.dedup();
    let mut edits = Vec::new();
    for (&lower, &upper) in numbers.iter().zip(&numbers[1..]) {
        let distance = upper - lower;
        let mut amounts = vec![distance, distance - 1, distance / 2, 1];
        amounts.dedup();
        amounts.retain(|&by| by > 0);
        edits.extend(amounts.into_iter().map(|by| Edit::Shift { from: upper, by }));
    }
    edits
}

/// For each record that occurs more than once: the edits of its fields, made in all its copies.
fn edits_of_all_copies(parts: &[(Path, &Value)]) -> Vec<Edit> {
    let records: Vec<&Value> = parts.iter().map(|(_, part)| *part).filter(|part| part.is_object()).collect();
    let mut edits = Vec::new();
    for (place, record) in records.iter().enumerate() {
        let is_first_of_several = !records[..place].contains(record) && records[place + 1..].contains(record);
        if !is_first_of_several {
            continue;
        }
        for (index, field) in children(record).into_iter().enumerate() {
            for edit in edits_of_one_part(&[index], field) {
                edits.push(Edit::ReplaceAll { old: Value::clone(record), new: edit.apply(record) });
            }
        }
    }
    edits
}

fn edits_of_one_part(path: &[usize], part: &Value) -> Vec<Edit> {
    let set = |value: Value| Edit::Set { path: path.to_vec(), value };
    let remove = |index: usize| Edit::Remove { array: path.to_vec(), index };
    match part {
        Value::Array(items) => (0..items.len()).rev().map(remove).collect(),
        Value::Number(n) => n.as_i64().map_or_else(Vec::new, nearer_zero).into_iter().map(|m| set(m.into())).collect(),
        Value::Bool(true) => vec![set(false.into())],
        // It may be optional. The whole case is not.
        Value::Object(_) if !path.is_empty() => vec![set(Value::Null)],
        _ => Vec::new(),
    }
}

/// Numbers of the same sign that are nearer to 0, from 0 outwards.
fn nearer_zero(n: i64) -> Vec<i64> {
    let magnitude = n.saturating_abs();
    let mut lower: Vec<i64> = (0..SMALL_NUMBERS).collect();
    // Less a half, a quarter and so on.
    lower.extend((1..i64::BITS - 1).map(|halvings| magnitude - (magnitude >> halvings)));
    lower.extend([3, 2, 1].map(|step| magnitude - step));
    lower.retain(|m| (0..magnitude).contains(m));
    lower.sort_unstable();
    lower.dedup();
    lower.into_iter().map(|m| m * n.signum()).collect()
}

impl Edit {
    fn apply_if_smaller(&self, original: &Value) -> Option<Value> {
        Some(self.apply(original)).filter(|edited| Size::of(edited) < Size::of(original))
    }

    fn apply(&self, original: &Value) -> Value {
        let mut value = original.clone();
        match self {
            Self::Forget { names, reach } => _ = forget(&mut value, names, *reach, false),
            Self::Shift { from, by } => {
                rewrite(&mut value, &|part| part.as_u64().filter(|n| n >= from).map(|n| (n - by).into()));
            }
            Self::ReplaceAll { old, new } => rewrite(&mut value, &|part| (part == old).then(|| new.clone())),
            Self::Remove { array, index } => {
                if let Value::Array(items) = part_mut(&mut value, array) {
                    items.remove(*index);
                }
            }
            Self::Set { path, value: new } => *part_mut(&mut value, path) = new.clone(),
        }
        value
    }
}

/// Removes the mentions of `names` from the lists inside `value`. Returns whether `value` must go itself, which is then
/// up to the list around it.
fn forget(value: &mut Value, names: &[String], reach: Reach, is_inside_a_list: bool) -> bool {
    match value {
        Value::String(text) => names.contains(text),
        Value::Array(items) if is_list(items) => {
            let before = items.len();
            items.retain_mut(|item| !forget(item, names, reach, true));
            let is_broken_link = items.len() < before && items.len() < 2;
            reach == Reach::BrokenLinks && is_inside_a_list && is_broken_link
        }
        // One mention condemns a record, so its later fields are left alone. If the record is the whole case, it stays.
        _ => children_mut(value).into_iter().any(|child| forget(child, names, reach, is_inside_a_list)),
    }
}

/// An array of unlike things is no list but a tuple, such as a map's pair, and stands or falls whole. This is a guess:
/// a pair of two names passes for a list, and an edit that cuts it then fails to read back.
fn is_list(items: &[Value]) -> bool {
    items.iter().all(|item| discriminant(item) == discriminant(&items[0]))
}

/// Replaces each outermost part for which `change` has a replacement.
fn rewrite(value: &mut Value, change: &dyn Fn(&Value) -> Option<Value>) {
    match change(value) {
        Some(new) => *value = new,
        None => children_mut(value).into_iter().for_each(|child| rewrite(child, change)),
    }
}

/// Every text in the value, in order and each once. The keys of records are not among them.
fn names_in(value: &Value) -> Vec<String> {
    let mut names = BTreeSet::new();
    let mut open = vec![value];
    while let Some(part) = open.pop() {
        names.extend(part.as_str());
        open.extend(children(part));
    }
    names.into_iter().map(str::to_owned).collect()
}

/// Every part of a value with its path, outermost first.
fn parts(value: &Value) -> Vec<(Path, &Value)> {
    let mut found = vec![(Path::new(), value)];
    let mut next = 0;
    while let Some((path, part)) = found.get(next).cloned() {
        for (index, child) in children(part).into_iter().enumerate() {
            found.push(([&path[..], &[index]].concat(), child));
        }
        next += 1;
    }
    found
}

fn part_mut<'a>(value: &'a mut Value, path: &[usize]) -> &'a mut Value {
    path.iter().fold(value, |value, &index| children_mut(value).swap_remove(index))
}

fn children(value: &Value) -> Vec<&Value> {
    match value {
        Value::Array(items) => items.iter().collect(),
        Value::Object(fields) => fields.values().collect(),
        _ => Vec::new(),
    }
}

fn children_mut(value: &mut Value) -> Vec<&mut Value> {
    match value {
        Value::Array(items) => items.iter_mut().collect(),
        Value::Object(fields) => fields.values_mut().collect(),
        _ => Vec::new(),
    }
}
