//! Traffic, its well-formedness and its quality (slides 839 to 845).

use std::fmt::{self, Formatter};

use serde::{Deserialize, Serialize};

use super::{Domain, Moment, Net, Route, Step, Timeline};
use crate::Erratum;
use crate::notation::{Map, Name, Partial, Set, Show, Undefined, exists, for_all, implies, shown};

/// The sort `Tn`.
pub type Train = Name;
/// The type `TP`. The formulas observe nothing of a train's state but its route, so the route stands for the state.
pub type Positions = Map<Train, Route>;
/// The type `TF'`. Its subtype `TF` is the values for which [`Domain::in_type_tf`] holds.
pub type Traffic = Timeline<RailState>;

/// The type `RS'`: the railway at one moment.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RailState {
    /// The rails.
    pub net: Net,
    /// Where the trains are.
    pub trns: Positions,
}

impl Show for RailState {
    fn show(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "RS({}, {})", shown(&self.net), shown(&self.trns))
    }
}

/// How far a train has moved, in units.
struct Advance {
    /// `len tr1`: those that its rear has left.
    left: usize,
    /// `len tr3`: those that its front has entered.
    entered: usize,
}

/// Each way in which `next` goes on from `tr`. On a loop there can be several.
fn advances(tr: &[Step], next: &[Step]) -> impl Iterator<Item = Advance> {
    (0..tr.len()).filter_map(|left| Some(Advance { left, entered: next.strip_prefix(&tr[left..])?.len() }))
}

impl Domain<'_> {
    /// The value is a `TF`: trains are on routes, each state is well formed, and so is the whole (slide 839).
    pub fn in_type_tf(&self, tf: &Traffic) -> Partial<bool> {
        Ok(for_all(
            tf.moments(),
            |t| Ok(self.wf_rs(tf.at(t)) && for_all(tf.at(t).trns.values(), |tr| self.is_rt(tr))?),
        )? && self.wf_tf(tf)?)
    }

    /// Trains move continuously (slide 840).
    pub fn wf_tf(&self, tf: &Traffic) -> Partial<bool> {
        self.continuous_movement(tf)
    }

    /// At each moment, each train is taken off or moves properly (slide 840).
    pub fn continuous_movement(&self, tf: &Traffic) -> Partial<bool> {
        for_all(tf.moments(), |t| {
            for_all(tf.at(t).trns.keys(), |&tn| {
                Ok((self.train_removed(tf, tn, t) || self.train_wf_move(tf, tn, t)?)
                    && implies(self.fixes(Erratum::SuddenTrainJump), || self.moves_gradually(tf, tn, t))?)
            })
        })
    }

    /// The position at `t` follows on from the one just before. Passing a unit takes time, so from just before `t` to
    /// just after it the front enters one unit at most, and the rear leaves one at most.
    fn moves_gradually(&self, tf: &Traffic, tn: Train, t: Moment) -> Partial<bool> {
        let now = self.tf_tr(tf, tn, t)?;
        let before = tf.at(t.just_before()).trns.get(&tn);
        let after = tf.at(t.just_after()).trns.get(&tn);
        let follows_on = before.map_or(Ok(true), |before| self.intersecting_move(before, now))?;
        // A train that is put on or taken off makes no move on that side of the instant.
        Ok(follows_on
            && exists(advances(before.unwrap_or(now), now), |first| {
                exists(advances(now, after.unwrap_or(now)), |second| {
                    first.entered + second.entered <= 1 && first.left + second.left <= 1
                })
            }))
    }

    /// The train is gone straight after `t` (slide 840, where the scan has this body under the name `wf_TF`).
    pub fn train_removed(&self, tf: &Traffic, tn: Train, t: Moment) -> bool {
        !tf.at(t.just_after()).trns.has(&tn)
    }

    /// For a while from `t` on, the train is there, on a route that follows on from the one at `t` (slide 841).
    pub fn train_wf_move(&self, tf: &Traffic, tn: Train, t: Moment) -> Partial<bool> {
        Ok(for_all([t, t.just_after()], |t2| tf.at(t2).trns.has(&tn))
            && for_all([t, t.just_after()], |t2| {
                self.intersecting_move(self.tf_tr(tf, tn, t)?, self.tf_tr(tf, tn, t2)?)
            })?)
    }

    /// `tr'` is `tr` less a route `tr1` at its rear, and with a route `tr3` at its front (slide 841).
    pub fn intersecting_move(&self, tr: &[Step], next: &[Step]) -> Partial<bool> {
        let is_waived = |part: &[Step]| part.is_empty() && self.fixes(Erratum::TrainCannotStand);
        // `tr1` is a prefix of `tr`, and then `tr3` can only be what `tr'` has beyond the rest.
        exists(0..tr.len(), |cut| {
            let (tr1, tr2) = tr.split_at(cut);
            let Some(tr3) = next.strip_prefix(tr2) else { return Ok(false) };
            Ok((is_waived(tr1) || self.is_rt(tr1)? && self.prefix_tr(tr1, tr)?)
                && (is_waived(tr3) || self.is_rt(tr3)? && self.connectable_tr(tr2, tr3)?))
        })
    }

    /// The trains that are there at `t` (slide 841).
    pub fn tf_tns(&self, tf: &Traffic, t: Moment) -> Set<Train> {
        tf.at(t).trns.dom()
    }

    /// Where one of them is (slide 841).
    pub fn tf_tr<'t>(&self, tf: &'t Traffic, tn: Train, t: Moment) -> Partial<&'t Route> {
        tf.at(t).trns.get(&tn).ok_or(Undefined::because("precondition of TF_TR: the train is not there at that time"))
    }

    /// The trains are on the net (slide 842).
    pub fn wf_rs(&self, rs: &RailState) -> bool {
        self.tp_onrails(&rs.net, &rs.trns)
    }

    /// Each train is on units of the net (slide 842).
    pub fn tp_onrails(&self, n: &Net, tp: &Positions) -> bool {
        for_all(tp.values(), |tr| self.rt_us(tr).is_subset(&n.units))
    }

    /// The trains are always on open routes (slide 843).
    pub fn tf_openroutes(&self, tf: &Traffic) -> Partial<bool> {
        for_all(tf.moments(), |t| self.tp_openroutes(&tf.at(t).trns))
    }

    /// They are always on lines or in stations (slide 843).
    pub fn tf_on_s_or_l(&self, tf: &Traffic) -> Partial<bool> {
        for_all(tf.moments(), |t| self.tp_on_s_or_l(&tf.at(t).net, &tf.at(t).trns))
    }

    /// Each train is on an open route (slide 843).
    pub fn tp_openroutes(&self, tp: &Positions) -> Partial<bool> {
        for_all(tp.values(), |tr| self.is_open_rt(tr))
    }

    /// Each unit under a train is in a line or a station of the net (slide 843).
    pub fn tp_on_s_or_l(&self, n: &Net, tp: &Positions) -> Partial<bool> {
        let us = self.n_l_us_union(n)?.union(&self.n_s_us_union(n)?);
        Ok(for_all(tp.values(), |tr| self.rt_us(tr).is_subset(&us)))
    }

    /// Two trains are never on one unit (slide 844).
    pub fn tf_disj_tr(&self, tf: &Traffic) -> bool {
        for_all(tf.moments(), |t| self.tp_disj(&tf.at(t).trns))
    }

    /// A train is never on one unit twice (slide 844).
    pub fn tf_trdisj(&self, tf: &Traffic) -> bool {
        for_all(tf.moments(), |t| self.tp_trdisj(&tf.at(t).trns))
    }

    /// No two trains are on one unit (slide 844).
    pub fn tp_disj(&self, tp: &Positions) -> bool {
        for_all(tp, |(tn, tr)| for_all(tp, |(tn2, tr2)| implies(tn != tn2, || self.rt_disj(tr, tr2))))
    }

    /// No train is on one unit twice (slide 844).
    pub fn tp_trdisj(&self, tp: &Positions) -> bool {
        for_all(tp.values(), |tr| self.rt_us(tr).len() == self.rt_ul(tr).len())
    }

    /// The traffic's nets, over time, are a managed net (slide 845). Only one `mr` can equal them.
    pub fn tf_wf_mr(&self, tf: &Traffic) -> Partial<bool> {
        self.wf_mr(&tf.map(|rs| rs.net.clone()))
    }
}
