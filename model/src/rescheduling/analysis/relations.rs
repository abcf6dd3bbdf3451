//! Connections, disconnections and dependencies.

use super::super::{Relation, Station, TT, Train, Visit};
use super::{Analyser, Breach, Message, Outlet};
use crate::notation::{Int, minus};

fn each_relation(tt: &TT) -> impl Iterator<Item = (Station, &Relation)> {
    tt.relations.iter().flat_map(|(st, relations)| relations.iter().map(move |relation| (*st, relation)))
}

impl Analyser<'_> {
    pub(super) fn relations(&self, tt: &TT, out: &mut Outlet) {
        for (st, relation) in each_relation(tt) {
            let mut stopping: Vec<(Train, &Visit)> = Vec::new();
            for tn in relation.trains() {
                match tt.visits.get(&(st, tn)) {
                    Some(v) if v.dep.time > v.arr.time => stopping.push((tn, v)),
                    Some(_) if matches!(relation, Relation::Disconnection { .. }) => {}
                    visit => {
                        let breach = Breach::RelationTrainAbsent { relation: relation.clone() };
                        out.push(Message::new(st, visit.map(|v| v.arr.time), [tn], breach));
                    }
                }
            }
            for (&(tn1, v1), &(tn2, v2)) in stopping.iter().flat_map(|a| stopping.iter().map(move |b| (a, b))) {
                let together = minus(v1.dep.time.min(v2.dep.time), v1.arr.time.max(v2.arr.time));
                let open_pair = tn1 < tn2 && (v1.dep.is_pending() || v2.dep.is_pending());
                let (binds, gap, least) = match *relation {
                    Relation::Connection { overlap, .. } => (open_pair, together, overlap),
                    Relation::Disconnection { separation, .. } => (open_pair, -together, separation),
                    Relation::Dependency { arriver, departer, interval } => (
                        (tn1, tn2) == (arriver, departer) && v2.dep.is_pending(),
                        minus(v2.dep.time, v1.arr.time),
                        interval,
                    ),
                };
                if binds && gap < Int::from(least) {
                    let breach = Breach::RelationBroken { relation: relation.clone(), gap };
                    out.push(Message::new(st, v1.dep.time.min(v2.dep.time), [tn1, tn2], breach));
                }
            }
        }
    }

    pub(super) fn relation_visits(&self, tt: &TT, out: &mut Outlet) {
        for (st, relation) in each_relation(tt) {
            for tn in relation.trains().into_iter().filter(|&tn| !tt.visits.has(&(st, tn))) {
                out.push(Message::new(st, None, [tn], Breach::RelationWithoutVisit { relation: relation.clone() }));
            }
        }
    }
}
