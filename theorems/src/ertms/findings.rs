//! The defects of the ERTMS development. All its proofs are right, so none of these refutes a proof obligation.

use railcheck_harness::Verdict::{Refuted, Unwitnessed};
use railcheck_model::Erratum::*;

use super::examples::*;
use crate::finding::{Finding, contradiction, method, omission, ours};
use crate::source::Source::Ertms;

const EVERY_EVENT: [&str; 5] = [
    "M2/every-event-fires",
    "M3/every-event-fires",
    "M4/every-event-fires",
    "M5/every-event-fires",
    "M6/every-event-fires",
];
const CROSSES: &str = "M6/a-train-crosses";

pub(crate) fn findings() -> Vec<Finding> {
    vec![
        method(AssignMaKept, Ertms, "M2")
            .says("Read as Event-B machines, M2 to M6 never assign an authority, so no train moves in them.")
            .because("The authors give each level of their goal hierarchy one machine, with one event for each goal of that level (§2.3 of the long version of their paper). Assigning an authority is a goal of level 1 that level 2 does not refine, and §3.3 does not list AssignMAtoTrain among the events of M2. Event-B lets a refinement drop an event. Whoever runs M2 on its own finds that MA stays empty, and every move needs it.")
            .repaired("M2 to M6 extend AssignMAtoTrain, unchanged.")
            .example(is_legal_run, |trace| has_step(trace, moves_a_train))
            .rules_out(&["M2/a-train-moves", CROSSES])
            .rules_out(&EVERY_EVENT),
        method(ComputeMaKept, Ertms, "M3 and M4")
            .says("Read as Event-B machines, M4 to M6 never compute an authority, and stateVSS is constant in them.")
            .because("The authors give each level of their goal hierarchy one machine, with one event for each goal of that level (§2.3 of the long version of their paper). M3 refines only the computation from the VSS, to which that from the TTD is an alternative. M4 refines only the computation of their states, and so lacks the one event that computes an authority and assigns stateVSS.")
            .repaired("The later machines extend both events, unchanged.")
            .example(is_legal_run, |trace| has_step(trace, changes_a_vss))
            .rules_out(&["M4/a-vss-changes", "M6/a-vss-changes", CROSSES])
            .rules_out(&EVERY_EVENT[1..]),
        method(VssEventsKept, Ertms, "M5 and M6")
            .says("Read as an Event-B machine, M6 never lets a VSS leave the state UNKNOW.")
            .because("The authors give each level of their goal hierarchy one machine, with one event for each goal of that level (§2.3 of the long version of their paper). M6 refines only the goal for free sections, and all sections start unknown. M5 leaves out the computation that ignores the TTD, which is an alternative.")
            .repaired("M5 and M6 extend the four dropped events, unchanged.")
            .example(is_legal_run, |trace| has_event(trace, "ComputeStatesOfVSSinUnknowState") && has_step(trace, changes_a_vss))
            .rules_out(&["M6/a-vss-changes"])
            .rules_out(&EVERY_EVENT[3..])
            .rarely(Unwitnessed, &[CROSSES]),
        omission(TtdNeverFreed, Ertms, "M2")
            .says("No event ever frees a TTD.")
            .because("Every TTD starts occupied, and each action on stateTTD only marks more of them occupied. That is safe, and the source promises no more, but all that the guards say of free TTD is idle.")
            .repaired("A new event, _freeTTD, frees occupied sections that no train is known to be on.")
            .example(is_legal_run, |trace| has_step(trace, frees_a_ttd))
            .rules_out(&["M2/a-ttd-is-freed"]),
        omission(OverlappingSections, Ertms, "C2, axiom3 and axiom7")
            .says("Sections may overlap.")
            .because("inter(TTD) = ∅ says only that no position is in all the sections. With three or more, two of them can share positions, as in {0‥10, 5‥15, 14‥20}. The paper's §3 calls the sections of the standard separate, so the axioms are weaker than was meant. But §3.3 claims of them only that each section is contiguous, and every proof holds all the same.")
            .repaired("Both axioms also demand that different sections are disjoint.")
            .example(is_legal_state, |c| has_overlapping_sections(&c.instance))
            .refutes(&["C2/sections-are-disjoint"]),
        contradiction(AuthorityOverOccupied, Ertms, "M2, the two events that compute an authority")
            .says("An authority can be computed over occupied sections ahead of its train.")
            .because("A comment says that ttds1 is the sections on which the train may be, but no guard keeps them from reaching ahead of its front. They reach up to p1, and with no free sections p1 can be anywhere. So the states of sections never restrict an authority, in the events that are named for following them. M2 as printed never assigns what it computes, so this becomes unsafe only when it is put together with M1's AssignMAtoTrain.")
            .repaired("A guard grd16 demands that the train is on each section of ttds1, or vsss1.")
            .example_among(|| short_runs(2, AuthorityOverOccupied, &[]), is_legal_run, |trace| has_step(trace, reaches_an_occupied_ttd))
            .refutes(&["M2/authority-over-free-sections"])
            .once_repaired(&[ComputeMaKept], Refuted, &["M6/authority-over-free-sections"]),
        omission(AuthorityOverTrain, Ertms, "M2, the two events that compute an authority")
            .says("An authority can be computed over another train.")
            .because("It is kept from other authorities, but a train need not have one. Sections do not help: two trains can share one, and nothing ties the state of a VSS to the trains on it. The paper's §3 wants an assigned authority to be safe, and this one is only computed. The guards of the move still keep two trains from ending in one place.")
            .repaired("A guard grd17 keeps the authority off all other trains.")
            .example_among(|| short_runs(2, AuthorityOverTrain, &[]), is_legal_run, |trace| has_step(trace, covers_a_train_ahead))
            .refutes(&["M2/authority-clear-of-trains"])
            .once_repaired(&[ComputeMaKept], Refuted, &["M6/authority-clear-of-trains"]),
        ours(JumpOverTrain, Ertms, "M2, MoveTrainFollowingItsMA")
            .says("If M2 keeps AssignMAtoTrain, a train can jump over another.")
            .because("The guards and the invariants look only at where a move ends, and len has no bound but the authority. No train moves in M2 as printed, so this is reachable only with our repair assign-ma-kept.")
            .repaired("A guard grd12 demands that no other train lies between the old and the new front.")
            .example_among(|| short_runs(2, JumpOverTrain, &[AssignMaKept]), is_legal_run, |trace| has_step(trace, swaps_two_trains))
            .once_repaired(&[AssignMaKept], Refuted, &["M2/no-passing"])
            .rarely(Refuted, &["M3/no-passing", "M4/no-passing", "M5/no-passing", "M6/no-passing"]),
        ours(ConnectInAuthority, Ertms, "M2, _connectTrain")
            .says("If M2 keeps AssignMAtoTrain, a train can connect inside another's authority.")
            .because("The guards keep a new train from the other trains, and never look at MA. M2 as printed assigns no authority, so there this is reachable only with our repair assign-ma-kept.")
            .repaired("A guard grd12 keeps the new train out of every authority.")
            .example_among(|| short_runs(2, ConnectInAuthority, &[AssignMaKept]), is_legal_run, |trace| has_step(trace, puts_a_train_in_the_way))
            .once_repaired(&[AssignMaKept], Refuted, &["M2/no-connecting-in-authority"])
            .rarely(Refuted, &["M6/no-connecting-in-authority"]),
        contradiction(UselessAuthority, Ertms, "M1, ComputeTrainMA")
            .says("The theorem G1-Post=>G2-Guard assumes more than the guard of its event gives.")
            .because("It stands for the claim that what ComputeTrainMA leaves enables AssignMAtoTrain (§3.2 of the long version of the paper). As written it is true and proved, but it assumes front(tr) + len ∈ p‥q, where the event has only front(tr) + len ∈ WAY. So an authority can be computed that allows no move, and that AssignMAtoTrain refuses. No invariant is at risk.")
            .repaired("grd7, and grd14 of its refinements, become front(tr) + len ∈ p‥q.")
            .example(is_legal_state, allows_no_move)
            .refutes(&["M1/ComputeTrainMA/G1-Post=>G2-Guard"]),
        omission(TimerOutlivesTrain, Ertms, "M6, _exitTrain")
            .says("A train's integrity timer runs on after the train has left.")
            .because("_exitTrain stops the mute timer and not waitIntegrityTimer, which no event ever stops. The authors added the same action as our repair five days later, in their revision of 4 February 2019.")
            .repaired("An action act7 stops it.")
            .example_among(|| short_runs(6, TimerOutlivesTrain, &[]), is_legal_run, |trace| has_step(trace, leaves_an_integrity_timer))
            .refutes(&["M6/timers-stop-with-their-train"]),
    ]
}
