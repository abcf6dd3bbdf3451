//! The rules that tie a train's visits to the network and to each other.

use super::super::{ArrInfo, Rescheduling, Station, Train, Visit, Visits};
use super::overlaps::for_each_group;
use super::{Analyser, Breach, Message, Outlet};
use crate::Reading;
use crate::notation::Set;

impl Analyser<'_> {
    pub(super) fn places(&self, vs: &Visits, out: &mut Outlet) {
        let s = Rescheduling::new(Reading::CORRECTED, self.constants);
        for &((st, tn), v) in vs {
            let mut report = |breach| out.push(Message::new(st, v.arr.time, [tn], breach));
            if !self.net.stations.has(&st) {
                report(Breach::UnknownStation);
                continue;
            }
            if !s.tracks(st).is_ok_and(|tracks| tracks.has(&v.track)) {
                report(Breach::UnknownTrack { track: v.track });
                continue;
            }
            if let Some(ArrInfo { station, line }) = v.arr_info
                && (station == st
                    || (s.is_line_from(line, station), s.is_line_to_track(line, v.track)) != (Ok(true), Ok(true)))
            {
                report(Breach::NoWayIn { line });
            }
            let Some(info) = v.dep_info else { continue };
            let line = info.line;
            if info.station == st
                || (s.is_line_to(line, info.station), s.is_line_from_track(line, v.track)) != (Ok(true), Ok(true))
            {
                report(Breach::NoWayOut { line });
            }
            if let Some(least) = s.line_time(line).ok().filter(|&least| info.line_time < least) {
                report(Breach::TooFast { line, gap: info.line_time.into(), least });
            }
        }
    }

    pub(super) fn journeys(&self, vs: &Visits, out: &mut Outlet) {
        for_each_group(
            vs.iter().collect(),
            |((_, tn), _)| *tn,
            |visits| {
                let tn = visits[0].0.1;
                let before = out.sent();
                for &&((st, _), v) in visits {
                    if let Some((info, next)) = v.dep_info.and_then(|info| Some((info, vs.get(&(info.station, tn))?)))
                        && next.arr_info != Some(ArrInfo { station: st, line: info.line })
                    {
                        out.push(Message::new(st, v.dep.time, [tn], Breach::BrokenLink { next: info.station }));
                    }
                }
                if out.sent() == before && !form_one_journey(tn, visits, vs) {
                    let ((st, _), v) = visits[0];
                    out.push(Message::new(*st, v.arr.time, [tn], Breach::NoJourney));
                }
            },
        );
    }

    pub(super) fn next_visits(&self, vs: &Visits, out: &mut Outlet) {
        for &((st, tn), v) in vs {
            if let Some(info) = v.dep_info.filter(|info| !vs.has(&(info.station, tn))) {
                out.push(Message::new(st, v.dep.time, [tn], Breach::NoNextVisit { next: info.station }));
            }
        }
    }
}

/// With every link sound, the visits form chains and cycles. A chain can follow another if the train leaves the
/// timetable after the one and comes back for the other.
fn form_one_journey(tn: Train, visits: &[&((Station, Train), Visit)], vs: &Visits) -> bool {
    let next = |v: &&Visit| vs.get(&(v.dep_info?.station, tn));
    let entered: Set<Station> = visits.iter().filter_map(|(_, v)| Some(v.dep_info?.station)).collect();
    let (mut covered, mut chains, mut must_lead, mut must_end, mut must_be_alone) = (0, 0, 0, 0, false);
    for (_, head) in visits.iter().filter(|((st, _), _)| !entered.has(st)) {
        let (length, tail) = std::iter::successors(Some(head), next).fold((0, head), |(length, _), v| (length + 1, v));
        let leads = head.arr_info.is_none_or(|info| vs.has(&(info.station, tn)));
        let ends = tail.dep_info.is_none();
        (covered, chains) = (covered + length, chains + 1);
        (must_lead, must_end) = (must_lead + usize::from(leads), must_end + usize::from(ends));
        must_be_alone |= leads && ends;
    }
    covered == visits.len() && must_lead <= 1 && must_end <= 1 && (chains == 1 || !must_be_alone)
}
