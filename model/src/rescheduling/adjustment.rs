//! The functions of SCHEDULE0 as data, in the shape that DIST_SCHEDULE0 asks for: `Station × Train × TT → TT`.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::time::Time;
use super::{Journey, Relation, Relations, Rescheduling, Station, TT, Train, Visit, Visits};
use crate::notation::{Partial, Show, shown};

/// A function of SCHEDULE0 with all its arguments but the station, the train and the timetable.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[expect(missing_docs, reason = "each is the function of that name")]
pub enum Adjustment {
    DeleteTrain,
    AddTrain(Journey),
    DeleteFirstVisit,
    DeleteLastVisit,
    PrependVisit(Visit),
    AppendVisit(Visit, Time),
    AmendVisit(Visit),
    AddRelation(Relation),
    DeleteRelation(Relation),
    ReportArrival(Time),
    ReportDeparture(Time),
    ReportPassage(Time),
}

/// An adjustment at one station, for one train. Some adjustments ignore one of the two.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Step {
    /// What is done.
    pub adjustment: Adjustment,
    /// Where.
    pub station: Station,
    /// To which train.
    pub train: Train,
}

impl Adjustment {
    /// The names of the functions, in the source's order.
    pub const NAMES: [&str; 12] = [
        "delete_train",
        "add_train",
        "delete_first_visit",
        "delete_last_visit",
        "prepend_visit",
        "append_visit",
        "amend_visit",
        "add_relation",
        "delete_relation",
        "report_arrival",
        "report_departure",
        "report_passage",
    ];

    /// The name of its function.
    pub fn name(&self) -> &'static str {
        Self::NAMES[match self {
            Self::DeleteTrain => 0,
            Self::AddTrain(_) => 1,
            Self::DeleteFirstVisit => 2,
            Self::DeleteLastVisit => 3,
            Self::PrependVisit(_) => 4,
            Self::AppendVisit(..) => 5,
            Self::AmendVisit(_) => 6,
            Self::AddRelation(_) => 7,
            Self::DeleteRelation(_) => 8,
            Self::ReportArrival(_) => 9,
            Self::ReportDeparture(_) => 10,
            Self::ReportPassage(_) => 11,
        }]
    }
}

impl Show for Adjustment {
    fn show(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())?;
        match self {
            Self::DeleteTrain | Self::DeleteFirstVisit | Self::DeleteLastVisit => Ok(()),
            Self::AddTrain(journey) => write!(f, " {}", shown(journey)),
            Self::PrependVisit(v) | Self::AmendVisit(v) => write!(f, " {}", shown(v)),
            Self::AppendVisit(v, t) => write!(f, " {} after {t}", shown(v)),
            Self::AddRelation(reln) | Self::DeleteRelation(reln) => write!(f, " {}", shown(reln)),
            Self::ReportArrival(t) | Self::ReportDeparture(t) | Self::ReportPassage(t) => write!(f, " {t}"),
        }
    }
}

impl Show for Step {
    fn show(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} at {}", shown(&self.adjustment), shown((self.station, self.train)))
    }
}

impl Rescheduling<'_> {
    /// The precondition of an adjustment. None has one on the relations.
    pub fn can_adjust(&self, f: &Adjustment, (st, tn): (Station, Train), vs: &Visits) -> bool {
        use Adjustment::*;
        match f {
            DeleteTrain | AddTrain(_) | AddRelation(_) | DeleteRelation(_) => true,
            DeleteFirstVisit => self.can_delete_first_visit(st, tn, vs),
            DeleteLastVisit => self.can_delete_last_visit(st, tn, vs),
            PrependVisit(v) => self.can_prepend_visit(st, tn, v, vs),
            AppendVisit(v, _) => self.can_append_visit(st, tn, v, vs),
            AmendVisit(v) => self.can_amend_visit(st, tn, v, vs),
            ReportArrival(_) | ReportDeparture(_) | ReportPassage(_) => self.includes_visit(st, tn, vs),
        }
    }

    /// Applies an adjustment to a timetable.
    pub fn adjust(&self, f: &Adjustment, (st, tn): (Station, Train), tt: &TT) -> Partial<TT> {
        match f {
            Adjustment::DeleteTrain => self.delete_train(tn, tt),
            Adjustment::AddTrain(j) => Ok(self.add_train(tn, j, tt)),
            Adjustment::DeleteFirstVisit => self.delete_first_visit(st, tn, tt),
            Adjustment::DeleteLastVisit => self.delete_last_visit(st, tn, tt),
            Adjustment::PrependVisit(v) => self.prepend_visit(st, tn, v, tt),
            Adjustment::AppendVisit(v, t) => self.append_visit(st, tn, v, *t, tt),
            Adjustment::AmendVisit(v) => self.amend_visit(st, tn, v, tt),
            Adjustment::AddRelation(reln) => Ok(self.add_relation(st, reln, tt)),
            Adjustment::DeleteRelation(reln) => Ok(self.delete_relation(st, reln, tt)),
            Adjustment::ReportArrival(t) => self.report_arrival(st, tn, *t, tt),
            Adjustment::ReportDeparture(t) => self.report_departure(st, tn, *t, tt),
            Adjustment::ReportPassage(t) => self.report_passage(st, tn, *t, tt),
        }
    }

    /// Its part `vf`: what it does to the visits when there are no relations.
    pub fn adjust_visits(&self, f: &Adjustment, key: (Station, Train), vs: &Visits) -> Partial<Visits> {
        Ok(self.adjust(f, key, &TT { visits: vs.clone(), relations: Relations::new() })?.visits)
    }

    /// Its part `rf`, for one train.
    pub fn adjust_relations(
        &self,
        f: &Adjustment,
        (st, tn): (Station, Train),
        relns: &Relations,
    ) -> Partial<Relations> {
        match f {
            Adjustment::DeleteTrain => self.delete_train_relations(tn, relns),
            Adjustment::DeleteFirstVisit | Adjustment::DeleteLastVisit => self.delete_visit(st, tn, relns),
            Adjustment::AddRelation(reln) => Ok(self.add_relation_relations(st, reln, relns)),
            Adjustment::DeleteRelation(reln) => Ok(self.delete_relation_relations(st, reln, relns)),
            _ => Ok(relns.clone()),
        }
    }
}

impl Step {
    /// The key of the visit that it names.
    pub fn key(&self) -> (Station, Train) {
        (self.station, self.train)
    }
}
