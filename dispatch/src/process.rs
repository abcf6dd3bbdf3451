//! The centre and the units, as pure functions of their inputs.

use railcheck_model::rescheduling::DispatchUnit;

use crate::centre::Centre;
use crate::letters::{Content, Input, Letter, Reaction};
use crate::office::Office;
use crate::setting::Setting;
use crate::unit::Unit;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Process {
    Centre(Centre),
    /// A unit that has no part yet, with what it keeps until then.
    Unbriefed(DispatchUnit, Vec<Input>),
    Unit(Box<Unit>),
}

impl Process {
    /// Its next state, and what it says.
    pub fn react(self, setting: &Setting, input: Input) -> (Self, Reaction) {
        let mut out = Reaction::default();
        let next = match (self, input) {
            (Self::Centre(mut centre), input) => {
                centre.take(setting, input, &mut out);
                Self::Centre(centre)
            }
            (Self::Unit(mut unit), input) => {
                unit.take(setting, input, &mut out);
                Self::Unit(unit)
            }
            (unbriefed @ Self::Unbriefed(..), Input::Timeout) => unbriefed,
            (Self::Unbriefed(name, mut kept), input) => {
                let Input::Letter(Letter { content: Content::Part(briefing), .. }) = &input else {
                    kept.push(input);
                    return (Self::Unbriefed(name, kept), out);
                };
                let mut unit = Unit::new(name, Office::open(setting, name, briefing));
                for input in [input].into_iter().chain(kept) {
                    unit.take(setting, input, &mut out);
                }
                Self::Unit(Box::new(unit))
            }
        };
        (next, out)
    }

    pub fn office(&self) -> Option<&Office> {
        match self {
            Self::Unit(unit) => Some(&unit.office),
            Self::Centre(_) | Self::Unbriefed(..) => None,
        }
    }

    /// Whether some request waits here for the lock that another holds.
    pub fn is_contended(&self) -> bool {
        match self {
            Self::Centre(centre) => centre.is_contended(),
            Self::Unit(unit) => unit.is_contended(),
            Self::Unbriefed(..) => false,
        }
    }

    /// Whether it holds no lock, has nothing to do and waits for nothing.
    pub fn is_idle(&self) -> bool {
        match self {
            Self::Centre(centre) => centre.is_idle(),
            Self::Unit(unit) => unit.is_idle(),
            Self::Unbriefed(..) => false,
        }
    }
}
