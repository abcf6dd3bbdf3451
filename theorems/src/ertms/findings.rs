//! The defects of the ERTMS development. All its proofs are right, so none of these refutes a proof obligation.

use railcheck_harness::Verdict::{Refuted, Unwitnessed};
use railcheck_model::Erratum::*;

use crate::finding::{Finding, contradiction, omission};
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
        contradiction(AssignMaKept, Ertms, "M2")
            .says("From M2 on no authority is ever assigned, so no train ever moves.")
            .because("M2 does not refine AssignMAtoTrain. Event-B lets a refinement drop an event, and no proof obligation objects. MA stays empty, and every move needs it.")
            .repaired("M2 to M6 extend AssignMAtoTrain, unchanged.")
            .rules_out(&["M2/a-train-moves", CROSSES])
            .rules_out(&EVERY_EVENT),
        contradiction(ComputeMaKept, Ertms, "M3 and M4")
            .says("From M4 on no authority is computed, and stateVSS is constant.")
            .because("M3 drops the event that computes an authority from the TTD, and M4 the one that uses the VSS. The second is also the only event that assigns stateVSS.")
            .repaired("The later machines extend both events, unchanged.")
            .rules_out(&["M4/a-vss-changes", "M6/a-vss-changes", CROSSES])
            .rules_out(&EVERY_EVENT[1..]),
        omission(VssEventsKept, Ertms, "M5 and M6")
            .says("In M6 no VSS can ever leave the state UNKNOW.")
            .because("M6 refines only the event for free sections, and all sections start unknown. It drops the events for the other three states, and M5 drops the one that ignores the TTD. A comment says that more transitions are to come.")
            .repaired("M5 and M6 extend the four dropped events, unchanged.")
            .rules_out(&["M6/a-vss-changes"])
            .rules_out(&EVERY_EVENT[3..])
            .rarely(Unwitnessed, &[CROSSES]),
        contradiction(TtdNeverFreed, Ertms, "M2")
            .says("No event ever frees a TTD.")
            .because("Every TTD starts occupied, and each action on stateTTD only marks more of them occupied. All that the guards say of free TTD is idle.")
            .repaired("A new event, _freeTTD, frees occupied sections that no train is known to be on.")
            .rules_out(&["M2/a-ttd-is-freed"]),
        contradiction(OverlappingSections, Ertms, "C2, axiom3 and axiom7")
            .says("Sections may overlap.")
            .because("inter(TTD) = ∅ says only that no position is in all the sections. With three or more, any two can share positions, as in {0‥10, 5‥15, 14‥20}.")
            .repaired("Both axioms also demand that different sections are disjoint.")
            .refutes(&["C2/sections-are-disjoint"]),
        contradiction(AuthorityOverOccupied, Ertms, "M2, the two events that compute an authority")
            .says("Unsafe: an authority is computed over occupied sections.")
            .because("A comment says that ttds1 is the sections on which the train may be, but no guard ties them to the train. They can reach as far ahead as p1, and with no free sections p1 can be anywhere. So the states of sections never restrict an authority.")
            .repaired("A guard grd16 demands that the train is on each section of ttds1, or vsss1.")
            .refutes(&["M2/authority-over-free-sections"])
            .once_repaired(&[ComputeMaKept], Refuted, &["M6/authority-over-free-sections"]),
        contradiction(AuthorityOverTrain, Ertms, "M2, the two events that compute an authority")
            .says("Unsafe: an authority is computed over another train.")
            .because("It is kept from other authorities, but a train need not have one. Sections do not help: two trains can share one, and nothing ties the state of a VSS to the trains on it.")
            .repaired("A guard grd17 keeps the authority off all other trains.")
            .refutes(&["M2/authority-clear-of-trains"])
            .once_repaired(&[ComputeMaKept], Refuted, &["M6/authority-clear-of-trains"]),
        contradiction(JumpOverTrain, Ertms, "M2, MoveTrainFollowingItsMA")
            .says("Unsafe: once trains can move, one can jump over another.")
            .because("The guards and the invariants look only at where a move ends, and len has no bound but the authority.")
            .repaired("A guard grd12 demands that no other train lies between the old and the new front.")
            .once_repaired(&[AssignMaKept], Refuted, &["M2/no-passing"])
            .rarely(Refuted, &["M3/no-passing", "M4/no-passing", "M5/no-passing", "M6/no-passing"]),
        contradiction(ConnectInAuthority, Ertms, "M2, _connectTrain")
            .says("Unsafe: once authorities are assigned, a train can connect inside another's.")
            .because("The guards keep a new train from the other trains, and never look at MA.")
            .repaired("A guard grd12 keeps the new train out of every authority.")
            .once_repaired(&[AssignMaKept], Refuted, &["M2/no-connecting-in-authority"])
            .rarely(Refuted, &["M6/no-connecting-in-authority"]),
        contradiction(UselessAuthority, Ertms, "M1, ComputeTrainMA")
            .says("The theorem G1-Post=>G2-Guard is false with the event's real guard.")
            .because("The theorem assumes front(tr) + len ∈ p‥q, where the event has only front(tr) + len ∈ WAY. So an authority can be computed that allows no move, and that AssignMAtoTrain refuses.")
            .repaired("grd7, and grd14 of its refinements, become front(tr) + len ∈ p‥q.")
            .refutes(&["M1/ComputeTrainMA/G1-Post=>G2-Guard"]),
        omission(TimerOutlivesTrain, Ertms, "M6, _exitTrain")
            .says("A train's integrity timer runs on after the train has left.")
            .because("_exitTrain stops the mute timer and not waitIntegrityTimer, which no event ever stops.")
            .repaired("An action act7 stops it.")
            .refutes(&["M6/timers-stop-with-their-train"]),
    ]
}
