//! Constants, variables and parameters as plain Event-B values, to be shown, stored and read back.

use std::fmt;

use super::values::{Cells, Marking, PerTrain, Sections, Timer, members};
use super::{Instance, MAX_POSITION, Param, Parameters, State, Variable};
use crate::notation::{Show, joined, shown};

/// An Event-B value.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Datum {
    /// An integer.
    Int(i32),
    /// `TRUE` or `FALSE`.
    Bool(bool),
    /// An element of a carrier set: `T1`, `FREE`, `STARTED`.
    Element(String),
    /// A set.
    Set(Vec<Datum>),
    /// A relation, which is mostly a function.
    Pairs(Vec<(Datum, Datum)>),
}

type Read<T> = Result<T, String>;

impl Datum {
    /// The set of these positions.
    pub fn cells(cells: Cells) -> Self {
        Self::Set(cells.iter().map(Self::Int).collect())
    }

    /// A train's name.
    pub fn train(tr: usize) -> Self {
        Self::Element(format!("T{}", tr + 1))
    }

    /// The `p` and `q` for which this is `p ‥ q`, with `p ≤ q`.
    pub fn as_interval(&self) -> Option<(i32, i32)> {
        let Self::Set(items) = self else { return None };
        let &Self::Int(first) = items.first()? else { return None };
        items
            .iter()
            .zip(first..)
            .all(|(item, n)| *item == Self::Int(n))
            .then(|| (first, first + items.len() as i32 - 1))
    }

    fn per_train<T: Copy + Default>(function: &PerTrain<T>, value: impl Fn(T) -> Self) -> Self {
        Self::Pairs(function.iter().map(|(tr, x)| (Self::train(tr), value(x))).collect())
    }

    fn sections(c: &Instance, list: &[Cells], set: Sections) -> Self {
        Self::Set(c.cells(list, set).map(Self::cells).collect())
    }

    fn marking(c: &Instance, list: &[Cells], marking: Marking) -> Self {
        let sections = members(marking.dom()).zip(c.cells(list, marking.dom()));
        let pairs = sections.flat_map(|(index, cells)| {
            let states = (0..4).filter(move |&status| marking.0[status] >> index & 1 == 1);
            states.map(move |status| (Self::cells(cells), Self::Element(Marking::NAMES[status].to_owned())))
        });
        Self::Pairs(pairs.collect())
    }

    fn is_not<T>(&self, what: &str) -> Read<T> {
        Err(format!("{} is not {what}", shown(self)))
    }

    fn to_int(&self) -> Read<i32> {
        match *self {
            Self::Int(n) if n.unsigned_abs() <= 2 * MAX_POSITION as u32 => Ok(n),
            _ => self.is_not("a number within the limit of twice the longest track"),
        }
    }

    fn to_bool(&self) -> Read<bool> {
        if let Self::Bool(value) = *self { Ok(value) } else { self.is_not("TRUE or FALSE") }
    }

    fn index_among<S: AsRef<str>>(&self, names: impl IntoIterator<Item = S>, what: &str) -> Read<usize> {
        let index = names.into_iter().position(|name| matches!(self, Self::Element(own) if own == name.as_ref()));
        index.map_or_else(|| self.is_not(what), Ok)
    }

    fn to_train(&self, c: &Instance) -> Read<usize> {
        self.index_among((1..=c.trains).map(|n| format!("T{n}")), "a train of this instance")
    }

    fn items(&self) -> Read<&[Self]> {
        match self {
            Self::Set(items) => Ok(items),
            Self::Pairs(pairs) if pairs.is_empty() => Ok(&[]),
            _ => self.is_not("a set"),
        }
    }

    fn pairs(&self) -> Read<&[(Self, Self)]> {
        match self {
            Self::Pairs(pairs) => Ok(pairs),
            Self::Set(items) if items.is_empty() => Ok(&[]),
            _ => self.is_not("a set of pairs"),
        }
    }

    fn to_cells(&self) -> Read<Cells> {
        self.items()?.iter().try_fold(Cells::EMPTY, |cells, item| match item.to_int()? {
            n if (-3..=MAX_POSITION + 3).contains(&n) => Ok(cells | Cells::interval(n, n)),
            _ => item.is_not("a position within the limit of the longest track"),
        })
    }

    fn to_section(&self, c: &Instance, list: &[Cells]) -> Read<Sections> {
        let cells = self.to_cells()?;
        let index = c.cells(list, (2 << list.len()) - 1).position(|section| section == cells);
        index.map_or_else(|| self.is_not("a section of this instance"), |index| Ok(1 << index))
    }

    fn to_sections(&self, c: &Instance, list: &[Cells]) -> Read<Sections> {
        self.items()?.iter().try_fold(0, |set, item| Ok(set | item.to_section(c, list)?))
    }

    fn to_marking(&self, c: &Instance, list: &[Cells]) -> Read<Marking> {
        let mut marking = Marking::default();
        for (section, status) in self.pairs()? {
            marking.0[status.index_among(Marking::NAMES, "a state of a section")?] |= section.to_section(c, list)?;
        }
        Ok(marking)
    }

    fn to_per_train<T: Copy + Default>(&self, c: &Instance, value: impl Fn(&Self) -> Read<T>) -> Read<PerTrain<T>> {
        self.pairs()?.iter().try_fold(PerTrain::default(), |function: PerTrain<T>, (train, x)| {
            match train.to_train(c)? {
                tr if function.has(tr) => self.is_not("a function"),
                tr => Ok(function.with(tr, value(x)?)),
            }
        })
    }
}

impl Show for Datum {
    fn show(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (self, self.as_interval()) {
            (_, Some((p, q))) => write!(f, "{p}‥{q}"),
            (Self::Int(n), _) => write!(f, "{n}"),
            (Self::Bool(value), _) => f.write_str(if *value { "TRUE" } else { "FALSE" }),
            (Self::Element(name), _) => f.write_str(name),
            (Self::Set(items), _) if items.is_empty() => f.write_str("∅"),
            (Self::Pairs(pairs), _) if pairs.is_empty() => f.write_str("∅"),
            (Self::Set(items), _) => write!(f, "{{{}}}", joined(items, ", ")),
            (Self::Pairs(pairs), _) => {
                write!(f, "{{{}}}", joined(pairs.iter().map(|(a, b)| format!("{} ↦ {}", shown(a), shown(b))), ", "))
            }
        }
    }
}

impl Instance {
    /// The carrier sets `TRAIN`, `STATES` and `TIMER_STATUS` under their names, each with its elements.
    pub fn carrier_sets(trains: usize) -> [(&'static str, Vec<Datum>); 3] {
        let element = |name: &str| Datum::Element(name.to_owned());
        [
            ("TRAIN", (0..trains).map(Datum::train).collect()),
            ("STATES", Marking::NAMES.map(element).to_vec()),
            ("TIMER_STATUS", Timer::NAMED.map(|(_, name)| element(name)).to_vec()),
        ]
    }

    /// Every carrier set and every constant of the contexts, under its name.
    pub fn named_values(&self) -> Vec<(&'static str, Datum)> {
        let sections = |list: &[Cells]| Datum::Set(list.iter().copied().map(Datum::cells).collect());
        let mut named = vec![
            ("a", Datum::Int(self.a)),
            ("b", Datum::Int(self.b)),
            ("WAY", Datum::cells(self.way)),
            ("TTD", sections(&self.ttd)),
            ("VSS", sections(&self.vss)),
        ];
        named.extend(Self::carrier_sets(self.trains).map(|(name, elements)| (name, Datum::Set(elements))));
        // The trains have no names in the source. Every other element is a constant.
        let elements = Marking::NAMES.into_iter().chain(Timer::NAMED.map(|(_, name)| name));
        named.extend(elements.map(|name| (name, Datum::Element(name.to_owned()))));
        named
    }
}

impl Variable {
    /// Its value in a state.
    pub fn get(self, c: &Instance, s: &State) -> Datum {
        let timer = |timer: Timer| Datum::Element(Timer::NAMED[timer as usize].1.to_owned());
        match self {
            Self::ConnectedTrain => Datum::per_train(&s.connected_train, Datum::Bool),
            Self::Front => Datum::per_train(&s.front, Datum::Int),
            Self::Rear => Datum::per_train(&s.rear, Datum::Int),
            Self::Ma => Datum::per_train(&s.ma, Datum::cells),
            Self::MaTemp => Datum::per_train(&s.ma_temp, Datum::cells),
            Self::StateTtd => Datum::marking(c, &c.ttd, s.state_ttd),
            Self::StateVss => Datum::marking(c, &c.vss, s.state_vss),
            Self::NewstateVssComputed => Datum::marking(c, &c.vss, s.newstate_vss_computed),
            Self::ToFree => Datum::sections(c, &c.vss, s.to_free),
            Self::ToUnknow => Datum::sections(c, &c.vss, s.to_unknow),
            Self::ToOccupied => Datum::sections(c, &c.vss, s.to_occupied),
            Self::ToAmbiguous => Datum::sections(c, &c.vss, s.to_ambiguous),
            Self::MuteTimer => Datum::per_train(&s.mute_timer, timer),
            Self::WaitIntegrityTimer => Datum::per_train(&s.wait_integrity_timer, timer),
        }
    }

    /// Gives it a value, or says why that is not of its type.
    pub fn set(self, c: &Instance, s: &mut State, value: &Datum) -> Result<(), String> {
        let timer =
            |x: &Datum| Ok(Timer::NAMED[x.index_among(Timer::NAMED.map(|named| named.1), "a state of a timer")?].0);
        match self {
            Self::ConnectedTrain => s.connected_train = value.to_per_train(c, Datum::to_bool)?,
            Self::Front => s.front = value.to_per_train(c, Datum::to_int)?,
            Self::Rear => s.rear = value.to_per_train(c, Datum::to_int)?,
            Self::Ma => s.ma = value.to_per_train(c, Datum::to_cells)?,
            Self::MaTemp => s.ma_temp = value.to_per_train(c, Datum::to_cells)?,
            Self::StateTtd => s.state_ttd = value.to_marking(c, &c.ttd)?,
            Self::StateVss => s.state_vss = value.to_marking(c, &c.vss)?,
            Self::NewstateVssComputed => s.newstate_vss_computed = value.to_marking(c, &c.vss)?,
            Self::ToFree => s.to_free = value.to_sections(c, &c.vss)?,
            Self::ToUnknow => s.to_unknow = value.to_sections(c, &c.vss)?,
            Self::ToOccupied => s.to_occupied = value.to_sections(c, &c.vss)?,
            Self::ToAmbiguous => s.to_ambiguous = value.to_sections(c, &c.vss)?,
            Self::MuteTimer => s.mute_timer = value.to_per_train(c, timer)?,
            Self::WaitIntegrityTimer => s.wait_integrity_timer = value.to_per_train(c, timer)?,
        }
        Ok(())
    }
}

impl Param {
    /// Its value.
    pub fn get(self, c: &Instance, x: &Parameters) -> Datum {
        use Param::*;
        let number = x.numbers[self.slot()];
        match self {
            Tr => Datum::train(number as usize),
            Integer => Datum::Bool(number == 1),
            Len | Fr | Re | P | Q | P0 | P1 | Q1 => Datum::Int(number),
            NRear => Datum::per_train(&x.n_rear, Datum::Int),
            NewstateVss => Datum::marking(c, &c.vss, x.newstate_vss),
            NewstateVssComputed1 => Datum::marking(c, &c.vss, x.newstate_vss_computed1),
            Ttds | Ttds1 => Datum::sections(c, &c.ttd, number as Sections),
            Vsss | Vsss1 | VssTtdFree | VssTtdOccupied | Vss1B | Vss(_) | Part(..) => {
                Datum::sections(c, &c.vss, number as Sections)
            }
        }
    }

    /// Gives it a value, or says why that is not of its type.
    pub fn set(self, c: &Instance, x: &mut Parameters, value: &Datum) -> Result<(), String> {
        use Param::*;
        let number = &mut x.numbers[self.slot()];
        match self {
            Tr => *number = value.to_train(c)? as i32,
            Integer => *number = value.to_bool()?.into(),
            Len | Fr | Re | P | Q | P0 | P1 | Q1 => *number = value.to_int()?,
            NRear => x.n_rear = value.to_per_train(c, Datum::to_int)?,
            NewstateVss => x.newstate_vss = value.to_marking(c, &c.vss)?,
            NewstateVssComputed1 => x.newstate_vss_computed1 = value.to_marking(c, &c.vss)?,
            Ttds | Ttds1 => *number = value.to_sections(c, &c.ttd)?.into(),
            Vsss | Vsss1 | VssTtdFree | VssTtdOccupied | Vss1B | Vss(_) | Part(..) => {
                *number = value.to_sections(c, &c.vss)?.into()
            }
        }
        Ok(())
    }

    /// The parameter of this name.
    pub fn named(name: &str) -> Option<Self> {
        use Param::*;
        let digit = |byte: u8| (b'1'..=b'4').contains(&byte).then(|| byte - b'0');
        match *name.as_bytes() {
            [b'v', b's', b's', i] if i != b's' => digit(i).map(Vss),
            [b'v', b's', b's', i, j] if i != b's' => Some(Part(digit(i)?, digit(j)?)),
            _ => [
                Tr,
                Len,
                NRear,
                Fr,
                Re,
                Integer,
                P,
                Q,
                P0,
                P1,
                Q1,
                Ttds,
                Ttds1,
                Vsss,
                Vsss1,
                NewstateVss,
                NewstateVssComputed1,
                VssTtdFree,
                VssTtdOccupied,
                Vss1B,
                Vss(0),
            ]
            .into_iter()
            .find(|param| param.name() == name),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_position_past_the_limit_is_refused() {
        let is_read = |n| Datum::Set(vec![Datum::Int(n)]).to_cells().is_ok();
        assert_eq!([-4, -3, 58, 59].map(is_read), [false, true, true, false]);
        assert_eq!([110, -111].map(|n| Datum::Int(n).to_int().ok()), [Some(110), None]);
    }

    #[test]
    fn a_set_of_numbers_is_no_function() {
        let instance = Instance::new(1, (0, 20), &[], &[]).unwrap();
        let read = Variable::Front.set(&instance, &mut State::default(), &Datum::Set(vec![Datum::Int(3)]));
        assert_eq!(read, Err("3‥3 is not a set of pairs".into()));
    }
}
