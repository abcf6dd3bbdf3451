//! Marshalling plans and descriptions (slides 855 to 857).

use std::collections::BTreeSet;
use std::fmt::{self, Formatter};

use serde::{Deserialize, Serialize};

use super::{Domain, Yard};
use crate::Erratum;
use crate::notation::{Name, Partial, Set, Show, Undefined, exists, for_all, implies, require, shown};

const MAX_STATES: usize = 100_000;

/// The sort `W`.
pub type Waggon = Name;
/// The type `TB`.
pub type TrainBody = Vec<Waggon>;
/// The sort `MP`: the trains that come, and those that are to be made. Its observers are those of a state.
pub type MarshallingPlan = MarshallingState;

/// The type `MS`: the trains on either side of the hump.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct MarshallingState {
    /// Before the hump.
    pub incoming: Set<TrainBody>,
    /// After it.
    pub outgoing: Set<TrainBody>,
}

impl Show for MarshallingState {
    fn show(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "(in {}, out {})", shown(&self.incoming), shown(&self.outgoing))
    }
}

/// `mk_MS(ims, oms)` of `wf_state_shift`, for `tb = ⟨w⟩ ^ tl` and `tb' = onto`.
fn shifted(ms: &MarshallingState, w: Waggon, tl: &[Waggon], onto: &[Waggon]) -> MarshallingState {
    MarshallingState {
        incoming: ms.incoming.clone().without(&[&[w], tl].concat()).with(tl.to_vec()),
        outgoing: ms.outgoing.clone().without(&onto.to_vec()).with([onto, &[w]].concat()),
    }
}

impl Domain<'_> {
    /// Each state comes from the one before by one shift (slide 856).
    pub fn wf_md(&self, md: &[MarshallingState]) -> Partial<bool> {
        for_all(md.windows(2), |pair| self.wf_state_shift(&pair[0], &pair[1]))
    }

    /// The first waggon of one train has gone to the end of another (slide 856).
    pub fn wf_state_shift(&self, ms: &MarshallingState, next: &MarshallingState) -> Partial<bool> {
        // `ms'` holds `tl tb` and `tb' ^ ⟨hd tb⟩`, so these are all the `tb` and `tb'` that could give it.
        let is_shift = exists(&next.incoming, |tl| {
            exists(next.outgoing.iter().filter_map(|body| body.split_last()), |(&w, onto)| {
                implies(self.fixes(Erratum::WaggonsFromNowhere), || {
                    ms.incoming.has(&[&[w], &tl[..]].concat()) && (onto.is_empty() || ms.outgoing.has(&onto.to_vec()))
                }) && *next == shifted(ms, w, tl, onto)
            })
        });
        let may_be_empty = implies(self.fixes(Erratum::WaggonsFromNowhere), || ms.incoming.has(&Vec::new()));
        require(is_shift || !may_be_empty || self.fixes(Erratum::EmptyTrainBody), "hd and tl of the empty train body")?;
        Ok(is_shift)
    }

    /// The description is well formed, begins with the plan's incoming trains and ends with its outgoing ones. This is
    /// what `feasible_MP` asks of some description (slide 857).
    pub fn carries_out(&self, md: &[MarshallingState], mp: &MarshallingPlan) -> Partial<bool> {
        let (Some(first), Some(last)) = (md.first(), md.last()) else { return Ok(false) };
        Ok(first.incoming == mp.incoming
            && implies(self.fixes(Erratum::EveryPlanFeasible), || first.outgoing.is_empty())
            && last.outgoing == mp.outgoing
            && self.wf_md(md)?)
    }

    /// Some description carries out the plan (slide 857).
    pub fn feasible_mp(&self, mp: &MarshallingPlan) -> Partial<bool> {
        // The shortest description has one state, which is the plan itself.
        if self.carries_out(std::slice::from_ref(mp), mp)? {
            return Ok(true);
        }
        let mut open = vec![MarshallingState { incoming: mp.incoming.clone(), outgoing: Set::new() }];
        let mut seen = BTreeSet::new();
        while let Some(ms) = open.pop() {
            if ms.outgoing == mp.outgoing {
                return Ok(true);
            }
            if seen.len() > MAX_STATES {
                return Err(Undefined::past_bound("a search of more than 100,000 marshalling states"));
            }
            for next in self.useful_shifts(&ms, mp) {
                if self.wf_state_shift(&ms, &next) == Ok(true) && seen.insert(next.clone()) {
                    open.push(next);
                }
            }
        }
        Ok(false)
    }

    /// Enough candidates for the next state: if the plan is feasible, a description uses only these.
    fn useful_shifts(&self, ms: &MarshallingState, mp: &MarshallingPlan) -> Vec<MarshallingState> {
        let mut shifts = Vec::new();
        if self.fixes(Erratum::WaggonsFromNowhere) {
            // An outgoing train only grows, so it must begin one of the plan's.
            for (&w, tl) in ms.incoming.iter().filter_map(|body| body.split_first()) {
                for body in &mp.outgoing {
                    shifts.extend((0..body.len()).filter(|&i| body[i] == w).map(|i| shifted(ms, w, tl, &body[..i])));
                }
            }
        } else {
            // One shift makes any train, and unmakes only a shorter one, so the longest that is missing comes first.
            let missing = mp.outgoing.iter().filter(|body| !ms.outgoing.has(body)).max_by_key(|body| body.len());
            shifts.extend(missing.and_then(|body| body.split_last()).map(|(&w, onto)| shifted(ms, w, &[], onto)));
        }
        shifts
    }

    /// The plan is feasible, and the yard has a way in or out for each of its trains (slide 857).
    pub fn feasible_mp_wrt_my(&self, mp: &MarshallingPlan, my: &Yard) -> Partial<bool> {
        Ok(self.feasible_mp(mp)? && my.incoming.len() >= mp.incoming.len() && my.outgoing.len() >= mp.outgoing.len())
    }
}
