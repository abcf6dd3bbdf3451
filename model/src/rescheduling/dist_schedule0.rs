//! The scheme DIST_SCHEDULE0 (§4.2 and §5.1), which is also DIST_SCHEDULE1 (§5.2).
//!
//! Its quantifiers over stations, trains and timetables range over those that the caller gives. Its existentials are
//! met by the only parts that can serve: what the function does to the visits and to the relations.

use super::dist_map::{DistMap, Fun, PreFun};
use super::{Adjustment, Relation, Relations, Rescheduling, Station, TT, Train, Visit, Visits};
use crate::Erratum;
use crate::notation::{Map, Name, Partial, Set, for_all, implies};

/// The office that dispatches the trains of some stations.
pub type DispatchUnit = Name;
/// One timetable for each dispatch unit.
pub type DistTT = Map<DispatchUnit, TT>;

type Key = (Station, Train);
type VisitsInstance = DistMap<Key, Visit, DispatchUnit>;
type RelationsInstance = DistMap<Station, Set<Relation>, DispatchUnit>;
type Test<D, R> = fn(&DistMap<D, R, DispatchUnit>, Fun<D, R>, PreFun<D, R>) -> Partial<bool>;

impl Rescheduling<'_> {
    /// Who dispatches at a station (DIST_SCHEDULE0, §5.1).
    pub fn du_of(&self, st: Station) -> Partial<DispatchUnit> {
        self.constants.du_of.observe(&st, "du_of is not given for this station").copied()
    }

    fn dispatch_units(&self) -> Set<DispatchUnit> {
        self.constants.du_of.values().copied().collect()
    }

    /// The object `V`: DIST_MAP for the visits of these timetables, at these keys (DIST_SCHEDULE0, §5.1).
    pub fn v(&self, keys: &[Key], tts: &[TT]) -> Partial<VisitsInstance> {
        let named = || tts.iter().flat_map(|tt| tt.visits.keys()).chain(keys);
        named().try_for_each(|(st, _)| self.du_of(*st).map(drop))?;
        let trains: Set<Train> = named().map(|(_, tn)| *tn).chain(self.constants.trains.iter().copied()).collect();
        let p_of =
            self.constants.du_of.iter().flat_map(|&(st, du)| trains.iter().map(move |&tn| ((st, tn), du))).collect();
        Ok(DistMap {
            p_of,
            parts: self.dispatch_units(),
            keys: keys.to_vec(),
            maps: tts.iter().map(|tt| tt.visits.clone()).collect(),
        })
    }

    /// The object `R`: the same for the relations (DIST_SCHEDULE0, §5.1).
    pub fn r(&self, keys: &[Station], tts: &[TT]) -> Partial<RelationsInstance> {
        tts.iter().flat_map(|tt| tt.relations.keys()).chain(keys).try_for_each(|st| self.du_of(*st).map(drop))?;
        let maps = tts.iter().map(|tt| tt.relations.clone()).collect();
        Ok(DistMap { p_of: self.constants.du_of.clone(), parts: self.dispatch_units(), keys: keys.to_vec(), maps })
    }

    /// A `Dist_TT`, from distributing both maps (§4.2).
    pub fn distribute(&self, tt: &TT) -> Partial<DistTT> {
        let only = std::slice::from_ref(tt);
        let (visits, relations) =
            (self.v(&[], only)?.distribute(&tt.visits), self.r(&[], only)?.distribute(&tt.relations));
        Ok(visits
            .into_iter()
            .zip(relations)
            .map(|((du, visits), (_, relations))| (du, TT { visits, relations }))
            .collect())
    }

    /// The timetable that a `Dist_TT` stands for (§4.2).
    pub fn merge(&self, dtt: &DistTT) -> Partial<TT> {
        let parts: Vec<TT> = dtt.values().cloned().collect();
        let visits = self.v(&[], &parts)?.merge(&dtt.iter().map(|(du, tt)| (*du, tt.visits.clone())).collect());
        let relations = self.r(&[], &parts)?.merge(&dtt.iter().map(|(du, tt)| (*du, tt.relations.clone())).collect());
        Ok(TT { visits, relations })
    }

    /// The adjustment is a function of the visits beside a function of the relations: the part that
    /// `weakly_delegable` and `strongly_delegable` share (DIST_SCHEDULE0, §5.1).
    pub fn splits(&self, f: &Adjustment, keys: &[Key], tts: &[TT]) -> Partial<bool> {
        let everywhere = tts.iter().flat_map(|tt| keys.iter().map(move |&key| (key, tt)));
        let allowed: Vec<(Key, &TT)> = everywhere.filter(|&(key, tt)| self.can_adjust(f, key, &tt.visits)).collect();
        for_all(&allowed, |&(key, tt)| {
            let relations = self.adjust_relations(f, key, &tt.relations)?;
            // `∃ rf` stands outside `∀ st, tn, tt`, and `rf` is given only the station and the relations. So it must
            // give one result for every train and every timetable that have those.
            let one_rf_serves = implies(!self.fixes(Erratum::RelationsLackTrain), || {
                for_all(&allowed, |&((other_st, other_tn), other_tt)| {
                    implies(other_st == key.0 && other_tt.relations == tt.relations, || {
                        Ok(self.adjust_relations(f, (other_st, other_tn), &other_tt.relations)? == relations)
                    })
                })
            })?;
            Ok(one_rf_serves
                && self.adjust(f, key, tt)? == TT { visits: self.adjust_visits(f, key, &tt.visits)?, relations })
        })
    }

    /// The adjustment splits into two weakly delegable parts (DIST_SCHEDULE0, §5.1).
    pub fn weakly_delegable(&self, f: &Adjustment, keys: &[Key], tts: &[TT]) -> Partial<bool> {
        self.delegable(f, keys, tts, DistMap::weakly_delegable, DistMap::weakly_delegable)
    }

    /// The adjustment splits into two strongly delegable parts (DIST_SCHEDULE0, §5.1).
    pub fn strongly_delegable(&self, f: &Adjustment, keys: &[Key], tts: &[TT]) -> Partial<bool> {
        self.delegable(f, keys, tts, DistMap::strongly_delegable, DistMap::strongly_delegable)
    }

    fn delegable(
        &self,
        f: &Adjustment,
        keys: &[Key],
        tts: &[TT],
        v: Test<Key, Visit>,
        r: Test<Station, Set<Relation>>,
    ) -> Partial<bool> {
        Ok(self.splits(f, keys, tts)?
            && v(&self.v(keys, tts)?, &|&key, vs| self.adjust_visits(f, key, vs), &|&key, vs| {
                self.can_adjust(f, key, vs)
            })?
            && for_all(keys, |&(st, tn)| {
                r(&self.r(&[st], tts)?, &|&st, relns| self.adjust_relations(f, (st, tn), relns), &|_, _| true)
            })?)
    }

    /// The analysis is one of the visits beside one of the relations, both distributable (DIST_SCHEDULE0, §5.1).
    pub fn analyse_distributable<M: Ord + Clone>(&self, analyse: &dyn Fn(&TT) -> Set<M>, tts: &[TT]) -> Partial<bool> {
        let (vanalyse, ranalyse) = parts_of(analyse);
        Ok(for_all(tts, |tt| analyse(tt) == vanalyse(&tt.visits).union(&ranalyse(&tt.relations)))
            && self.v(&[], tts)?.analyse_distributable(&vanalyse)
            && self.r(&[], tts)?.analyse_distributable(&ranalyse))
    }

    /// It is two disjoint analyses that never report the same thing (DIST_SCHEDULE0, §5.1).
    pub fn analyse_disjoint<M: Ord + Clone>(&self, analyse: &dyn Fn(&TT) -> Set<M>, tts: &[TT]) -> Partial<bool> {
        let (vanalyse, ranalyse) = parts_of(analyse);
        Ok(for_all(tts, |tt| {
            let (of_visits, of_relations) = (vanalyse(&tt.visits), ranalyse(&tt.relations));
            analyse(tt) == of_visits.union(&of_relations) && of_visits.is_disjoint(&of_relations)
        }) && self.v(&[], tts)?.analyse_disjoint(&vanalyse)
            && self.r(&[], tts)?.analyse_disjoint(&ranalyse))
    }
}

/// `vanalyse` and `ranalyse`: what the analysis says of one map when the other is empty.
fn parts_of<M>(analyse: &dyn Fn(&TT) -> Set<M>) -> (impl Fn(&Visits) -> Set<M>, impl Fn(&Relations) -> Set<M>) {
    (
        |vs: &Visits| analyse(&TT { visits: vs.clone(), ..TT::default() }),
        |relns: &Relations| analyse(&TT { relations: relns.clone(), ..TT::default() }),
    )
}
