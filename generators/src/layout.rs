//! Track layouts, built from units and connectors up. The rescheduling and the domain generators share them.
//!
//! Stations lie in a row or a ring. At each end of a station, a throat of switches and crossovers joins every line to
//! every track. Everything is numbered from 0.

use railcheck_harness::Choices;
use railcheck_model::notation::{Name, Set};
use smallvec::{SmallVec, smallvec};

/// A list that mostly has one or two items. A layout has dozens, and allocating each took longer than filling it.
pub type Few<T> = SmallVec<[T; 2]>;

/// Room for so many units, and ways through throats, is enough for most layouts.
const USUAL_PIECES: usize = 20;

pub fn station_name(index: usize) -> Name {
    Name::new(["A", "B", "C", "D", "E", "F"][index])
}

pub fn track_name(station: usize, track: usize) -> Name {
    Name::numbered(char::from(b'A' + station as u8), track + 1)
}

pub fn line_name(index: usize) -> Name {
    Name::numbered('L', index + 1)
}

pub fn unit_name(index: usize) -> Name {
    Name::numbered('u', index + 1)
}

pub fn connector_name(index: usize) -> Name {
    Name::numbered('c', index + 1)
}

pub fn train_name(index: usize) -> Name {
    Name::numbered('T', index + 1)
}

#[derive(Clone, Copy)]
pub struct LineSketch {
    /// The station at its western end. Lines with the same one lie side by side.
    west: usize,
    pub from: usize,
    pub to: usize,
    pub dual: bool,
}

/// Stations and lines, without units.
pub struct Sketch {
    /// How many tracks each station has.
    pub tracks: Vec<usize>,
    pub lines: Vec<LineSketch>,
    ways: Vec<(usize, usize, usize)>,
}

impl Sketch {
    pub fn new(c: &mut Choices, max_stations: usize) -> Self {
        let tracks = c.list(2, max_stations, |c, _| 1 + c.weighted(&[2, 3, 1]));
        let stations = tracks.len();
        let links = if stations > 2 && c.chance(25) { stations } else { stations - 1 };
        let mut lines = Vec::new();
        for west in 0..links {
            let from = west;
            let to = (west + 1) % stations;
            let kind = c.weighted(&[4, 3, 1]);
            lines.push(LineSketch { west, from, to, dual: kind == 0 });
            if kind == 1 {
                lines.push(LineSketch { west, from: to, to: from, dual: false });
            }
        }
        let mut ways = Vec::with_capacity(2 * lines.len());
        for (index, line) in lines.iter().enumerate() {
            ways.push((index, line.from, line.to));
            ways.extend(line.dual.then_some((index, line.to, line.from)));
        }
        Self { tracks, lines, ways }
    }

    /// Every way to get from one station to another, as `(line, from, to)`.
    pub fn ways(&self) -> impl Iterator<Item = (usize, usize, usize)> {
        self.ways.iter().copied()
    }
}

/// A unit. A path leads from each left connector to each right one, and back unless it is one-way.
pub struct Piece {
    pub left: Few<usize>,
    pub right: Few<usize>,
    one_way: bool,
    /// The station that it belongs to, if it is not part of a line.
    pub station: Option<usize>,
}

impl Piece {
    /// Its paths, each as `path` makes it from the names of its two ends.
    pub fn paths<P: Ord>(&self, path: fn(Name, Name) -> P) -> Set<P> {
        let mut paths = Vec::with_capacity(2 * self.left.len() * self.right.len());
        self.for_each_path(|from, to| paths.push(path(connector_name(from), connector_name(to))));
        paths.into_iter().collect()
    }

    fn for_each_path(&self, mut take: impl FnMut(usize, usize)) {
        for &left in &self.left {
            for &right in &self.right {
                take(left, right);
                if !self.one_way {
                    take(right, left);
                }
            }
        }
    }
}

/// A path through a unit.
#[derive(Clone, Copy, PartialEq)]
pub struct Pass {
    pub unit: usize,
    pub from: usize,
    pub to: usize,
}

pub fn reversed(route: &[Pass]) -> Vec<Pass> {
    route.iter().rev().map(|&Pass { unit, from, to }| Pass { unit, from: to, to: from }).collect()
}

/// The way through a throat, from a line to a track.
pub struct Access {
    pub station: usize,
    pub track: usize,
    pub line: usize,
    pub route: Few<Pass>,
}

#[derive(Default)]
pub struct Layout {
    pub pieces: Vec<Piece>,
    /// The route of each track of each station, from west to east.
    pub tracks: Vec<Vec<Few<Pass>>>,
    /// The route of each line, from its first station to its second.
    pub lines: Vec<Few<Pass>>,
    pub accesses: Vec<Access>,
    connectors: usize,
}

impl Layout {
    pub fn new(c: &mut Choices, sketch: &Sketch) -> Self {
        let mut layout = Self {
            pieces: Vec::with_capacity(USUAL_PIECES),
            accesses: Vec::with_capacity(USUAL_PIECES),
            ..Self::default()
        };
        for (station, &count) in sketch.tracks.iter().enumerate() {
            let tracks = (0..count).map(|_| layout.plain_rail(c, Some(station), false)).collect();
            layout.tracks.push(tracks);
        }
        layout.lines = sketch.lines.iter().map(|line| layout.plain_rail(c, None, !line.dual)).collect();
        for station in 0..sketch.tracks.len() {
            for eastern in [false, true] {
                let on_this_side =
                    |line: &LineSketch| [line.from, line.to].contains(&station) && (line.west == station) == eastern;
                let end = |route: &[Pass], first: bool| if first { route[0].from } else { route[route.len() - 1].to };
                let lines = sketch.lines.iter().enumerate().filter(|(_, line)| on_this_side(line));
                let lines: Few<_> = lines.map(|(i, line)| (i, end(&layout.lines[i], line.from == station))).collect();
                let tracks: Few<_> = layout.tracks[station].iter().map(|track| end(track, !eastern)).collect();
                layout.throat(station, &lines, &tracks);
            }
        }
        layout
    }

    /// A row of stations that are one piece of plain rail each, with a line from each to the next.
    pub fn halts(c: &mut Choices) -> Self {
        let mut layout = Self::default();
        let mut from = layout.connector();
        for index in 0..3 + 2 * c.below(2) {
            let to = layout.connector();
            let station = (index % 2 == 0).then_some(index / 2);
            let unit = layout.piece(&[from], &[to], station, station.is_none() && c.chance(50));
            let route = smallvec![Pass { unit, from: std::mem::replace(&mut from, to), to }];
            if station.is_some() { layout.tracks.push(vec![route]) } else { layout.lines.push(route) }
        }
        layout
    }

    pub fn connector(&mut self) -> usize {
        self.connectors += 1;
        self.connectors - 1
    }

    pub fn piece(&mut self, left: &[usize], right: &[usize], station: Option<usize>, one_way: bool) -> usize {
        self.pieces.push(Piece { left: Few::from_slice(left), right: Few::from_slice(right), one_way, station });
        self.pieces.len() - 1
    }

    fn plain_rail(&mut self, c: &mut Choices, station: Option<usize>, one_way: bool) -> Few<Pass> {
        let mut from = self.connector();
        let pass = |_| {
            let to = self.connector();
            Pass { unit: self.piece(&[from], &[to], station, one_way), from: std::mem::replace(&mut from, to), to }
        };
        (0..1 + usize::from(c.chance(25))).map(pass).collect()
    }

    /// Joins one or two lines, each given with its end, to the ends of up to three tracks.
    fn throat(&mut self, station: usize, lines: &[(usize, usize)], tracks: &[usize]) {
        if lines.is_empty() {
            return;
        }
        let inlets: Few<usize> = lines.iter().map(|line| line.1).collect();
        let outlets = if tracks.len() > 2 { smallvec![tracks[0], self.connector()] } else { Few::from_slice(tracks) };
        let outer = self.piece(&inlets, &outlets, Some(station), false);
        let inner = (tracks.len() > 2).then(|| self.piece(&outlets[1..], &tracks[1..], Some(station), false));
        for &(line, from) in lines {
            for (track, &to) in tracks.iter().enumerate() {
                let route = match inner.filter(|_| track > 0) {
                    Some(unit) => {
                        smallvec![Pass { unit: outer, from, to: outlets[1] }, Pass { unit, from: outlets[1], to }]
                    }
                    None => smallvec![Pass { unit: outer, from, to }],
                };
                self.accesses.push(Access { station, track, line, route });
            }
        }
    }

    /// Every path of every unit.
    pub fn passes(&self) -> Vec<Pass> {
        let mut passes = Vec::with_capacity(4 * self.pieces.len());
        for (unit, piece) in self.pieces.iter().enumerate() {
            piece.for_each_path(|from, to| passes.push(Pass { unit, from, to }));
        }
        passes
    }

    /// A connected run of at most `max` paths. It turns back into the unit that it came from `turning` times in 100.
    pub fn walk(&self, c: &mut Choices, max: usize, turning: u32) -> Vec<Pass> {
        let first = c.pick(&self.passes());
        self.walk_from(c, first, max, turning)
    }

    /// The same, from a given path on.
    pub fn walk_from(&self, c: &mut Choices, first: Pass, max: usize, turning: u32) -> Vec<Pass> {
        let passes = self.passes();
        let mut walk = vec![first];
        c.list(0, max - 1, |c, _| {
            let last = walk[walk.len() - 1];
            let turns = c.chance(turning);
            walk.extend(
                c.pick_any(passes.iter().filter(|pass| pass.from == last.to && (pass.unit == last.unit) == turns)),
            );
        });
        walk
    }
}
