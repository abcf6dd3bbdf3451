//! Which tracks are known, from the timetable and the rules together.

use std::collections::{HashMap, HashSet};

use railcheck_text::files::FileError;

use super::draft::{Draft, Platform, Timing};
use super::rules::{Rules, TrackSource};

/// Tracks of one station, any of which can take the trains of the others.
#[derive(Debug)]
pub struct TrackGroup {
    pub station: u32,
    pub tracks: Vec<u32>,
}

impl Draft {
    /// The track that a rule means: a stop of the station by its id or its code, or a track by its name.
    fn track_named(&mut self, station: u32, name: &str) -> Result<u32, String> {
        let here = || self.platforms.iter().filter(|platform| platform.station == station);
        let has_code =
            |platform: &&Platform| platform.code.as_ref().is_some_and(|code| code.eq_ignore_ascii_case(name));
        let by_code: Vec<&Platform> = here().filter(has_code).collect();
        match (here().find(|platform| platform.stop_id == name), &by_code[..]) {
            (Some(platform), _) | (None, &[platform]) => Ok(platform.track),
            (None, []) if self.platforms.is_empty() => {
                Ok(self.tracks.find("track", name).unwrap_or_else(|_| self.tracks.number(name)))
            }
            // No train of the feed uses it.
            (None, []) => Ok(self.tracks.number(name)),
            (None, _) => Err(format!("more than one stop here has the platform code {name:?}; give its stop_id")),
        }
    }

    /// Takes the track from every call at which it is a guess, or whose time is. Gives the tracks that the rules offer.
    pub(super) fn settle_tracks(&mut self, rules: &Rules) -> Result<Vec<TrackGroup>, FileError> {
        let mut groups = Vec::new();
        for spanned in &rules.stations {
            let rule = spanned.get_ref();
            let located = |cause| rules.error(spanned, cause);
            let station = self.stations.find("station", &rule.name).map_err(located)?;
            let tracks = rule.tracks.iter().map(|name| self.track_named(station, name));
            groups.push(TrackGroup { station, tracks: tracks.collect::<Result<_, _>>().map_err(located)? });
        }
        let named: HashSet<(u32, u32)> =
            groups.iter().flat_map(|group| group.tracks.iter().map(|&track| (group.station, track))).collect();
        let is_track: HashMap<u32, bool> =
            self.platforms.iter().map(|platform| (platform.track, platform.is_track)).collect();
        let is_trusted = |track: u32| match rules.tracks {
            TrackSource::Platforms => is_track.get(&track) != Some(&false),
            TrackSource::Stops => true,
            TrackSource::None => false,
        };
        let mut has_guesses = false;
        for call in self.calls.iter_mut().flatten() {
            let Some(track) = call.track else { continue };
            let is_known = is_trusted(track) || named.contains(&(call.station, track));
            has_guesses |= !is_known;
            if !is_known || call.timing != Timing::Exact {
                call.track = None;
            }
        }
        if has_guesses && rules.tracks == TrackSource::Platforms {
            let note = "A stop is a track only if its platform code names one. With tracks = \"stops\" in the rules, \
                        each of a station's stops is taken for a track.";
            self.notes.push(note.to_owned());
        }
        Ok(groups)
    }
}
