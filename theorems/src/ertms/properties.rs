//! What a railway should never do. These look only at the states before and after a step, and call no guard.

use railcheck_model::ertms::{Cells, Instance, Marking, State, Status, Timer};

/// A demand on every step of a machine.
#[derive(Debug)]
#[non_exhaustive]
pub struct Property {
    /// Its name.
    pub name: &'static str,
    /// The number of the first machine that has the variables for it.
    pub from_level: usize,
    /// The demand in one sentence.
    pub says: &'static str,
    /// Whether a step meets it, given the event's name and the states before and after.
    pub holds: fn(&Instance, &str, &State, &State) -> bool,
}

/// Each train with the positions that it is known to cover.
pub(super) fn trains(s: &State) -> impl Iterator<Item = (usize, Cells)> + Clone {
    s.front.iter().map(|(tr, front)| (tr, Cells::interval(s.rear.get(tr).unwrap_or(front), front)))
}

/// The authority that a step has computed, with its train and the positions that the train covers.
fn computed(before: &State, after: &State) -> Option<(usize, Cells, Cells)> {
    trains(after).find_map(|(tr, body)| {
        Some((tr, body, after.ma_temp.get(tr).filter(|&new| before.ma_temp.get(tr) != Some(new))?))
    })
}

fn keeps_the_order(_: &Instance, _: &str, before: &State, after: &State) -> bool {
    trains(after).all(|(a, body)| {
        trains(after).filter(|&(b, _)| b != a).all(|(b, other)| {
            let order = |s: &State| Some(s.front.get(a)? < s.front.get(b)?);
            !body.meets(other) && order(before).is_none_or(|was| order(after) == Some(was))
        })
    })
}

fn authority_is_over_free_sections(c: &Instance, event: &str, before: &State, after: &State) -> bool {
    let (sections, states): (&[Cells], Marking) =
        if event.contains("VSS") { (c.vss(), after.state_vss) } else { (c.ttd(), after.state_ttd) };
    computed(before, after).is_none_or(|(_, body, authority)| {
        let usable = sections
            .iter()
            .enumerate()
            .filter(|&(index, section)| section.meets(body) || states.is(index, Status::Free) == Ok(true));
        authority.is_subset(Cells::union(usable.map(|(_, section)| *section)))
    })
}

/// The demands that `explore` and `simulate` can check beside the invariants.
pub const PROPERTIES: &[Property] = &[
    Property { name: "no-passing", from_level: 2, says: "No train meets or passes another.", holds: keeps_the_order },
    Property {
        name: "authority-over-free-sections",
        from_level: 2,
        says: "An authority is computed only over free sections and those that its own train is on.",
        holds: authority_is_over_free_sections,
    },
    Property {
        name: "authority-clear-of-trains",
        from_level: 2,
        says: "No authority is computed over another train.",
        holds: |_, _, before, after| {
            computed(before, after).is_none_or(|(tr, _, authority)| {
                trains(after).all(|(other, body)| other == tr || !body.meets(authority))
            })
        },
    },
    Property {
        name: "no-connecting-in-authority",
        from_level: 2,
        says: "No train appears inside another's authority.",
        holds: |_, _, before, after| {
            trains(after)
                .filter(|&(tr, _)| !before.front.has(tr))
                .all(|(_, body)| before.ma.iter().all(|(_, authority)| !authority.meets(body)))
        },
    },
    Property {
        name: "timers-stop-with-their-train",
        from_level: 6,
        says: "No timer runs for a train that is not on the track.",
        holds: |_, _, _, after| {
            after
                .mute_timer
                .iter()
                .chain(after.wait_integrity_timer.iter())
                .all(|(tr, timer)| after.front.has(tr) || timer == Timer::Inactive)
        },
    },
];
