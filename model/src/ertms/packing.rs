//! States as a few words, without loss, so that millions can be kept.

use super::values::{Cells, Marking, PerTrain, Timer, Train};
use super::{Instance, State, Variable};

/// How the states of one machine and one instance are packed.
#[derive(Clone, Copy, Debug)]
pub struct Packing<'a> {
    c: &'a Instance,
    level: usize,
    /// The bits of a position, or of the lack of one.
    width: u32,
}

struct Bits<const N: usize> {
    words: [u64; N],
    used: u32,
}

impl<const N: usize> Bits<N> {
    #[inline]
    fn put(&mut self, value: u32, width: u32) {
        let (word, shift) = if N == 1 { (0, self.used) } else { (self.used as usize / 64, self.used % 64) };
        self.words[word] |= u64::from(value) << shift;
        if N > 1 && shift + width > 64 {
            self.words[word + 1] |= u64::from(value) >> (64 - shift);
        }
        self.used += width;
    }

    #[inline]
    fn take(&mut self, width: u32) -> u32 {
        let (word, shift) = (self.used as usize / 64, self.used % 64);
        let spilled = if shift + width > 64 { self.words[word + 1] << (64 - shift) } else { 0 };
        self.used += width;
        ((self.words[word] >> shift | spilled) & ((1 << width) - 1)) as u32
    }
}

impl<'a> Packing<'a> {
    /// The most words that any instance needs.
    pub const MAX_WORDS: usize = 5;

    /// For machine number `level`.
    pub fn new(c: &'a Instance, level: usize) -> Self {
        Self { c, level, width: (c.b - c.a + 1).max(1).ilog2() + 1 }
    }

    /// How many words a state takes.
    pub fn words(&self) -> usize {
        let mut bits = Bits { words: [0; Self::MAX_WORDS], used: 0 };
        self.read(&mut bits);
        bits.used.div_ceil(64) as usize
    }

    /// The bits that hold one train's values of these variables. Only the variables of M0 and M1 are looked for.
    pub fn mask<const N: usize>(&self, train: Train, variables: &[Variable]) -> [u64; N] {
        let authority = if self.level >= 1 { 2 * self.width } else { 0 };
        // In the order in which `pack` puts them.
        let fields = [
            (Variable::ConnectedTrain, 2),
            (Variable::Front, self.width),
            (Variable::Rear, self.width),
            (Variable::Ma, authority),
            (Variable::MaTemp, authority),
        ];
        let mut bits = Bits { words: [0; N], used: 0 };
        for tr in 0..self.c.trains {
            for (variable, width) in fields.into_iter().filter(|&(_, width)| width > 0) {
                bits.put(if tr == train && variables.contains(&variable) { (1 << width) - 1 } else { 0 }, width);
            }
        }
        bits.words
    }

    /// The packed state, unless it breaks one of the invariants that give the variables their types.
    #[inline]
    pub fn pack<const N: usize>(&self, s: &State) -> Option<[u64; N]> {
        let (c, mut bits) = (self.c, Bits { words: [0; N], used: 0 });
        let position =
            |at: Option<i32>| at.map_or(Some(0), |at| (c.a..=c.b).contains(&at).then(|| (at - c.a + 1) as u32));
        for tr in 0..c.trains {
            bits.put(s.connected_train.get(tr).map_or(0, |online| 1 + u32::from(online)), 2);
            bits.put(position(s.front.get(tr))? | position(s.rear.get(tr))? << self.width, 2 * self.width);
            for authority in [&s.ma, &s.ma_temp].into_iter().filter(|_| self.level >= 1) {
                let ends = match authority.get(tr) {
                    Some(cells) => cells
                        .as_interval()
                        .and_then(|(p, q)| Some(position(Some(p))? | position(Some(q))? << self.width))?,
                    None => 0,
                };
                bits.put(ends, 2 * self.width);
            }
        }
        if self.level < 2 {
            return Some(bits.words);
        }
        let markings = [(s.state_ttd, c.all_ttd()), (s.state_vss, c.all_vss()), (s.newstate_vss_computed, c.all_vss())];
        for (marking, all) in &markings[..self.level.min(3)] {
            bits.put(marking.is_total_on(*all).then(|| marking.number())?, 2 * all.count_ones());
        }
        if self.level == 6 {
            for set in [s.to_free, s.to_unknow, s.to_occupied, s.to_ambiguous] {
                bits.put((set <= c.all_vss()).then_some(set.into())?, c.vss.len() as u32);
            }
            for tr in 0..c.trains {
                bits.put(s.mute_timer.get(tr)? as u32 | (s.wait_integrity_timer.get(tr)? as u32) << 2, 4);
            }
        }
        Some(bits.words)
    }

    /// The inverse of [`pack`](Self::pack).
    #[inline]
    pub fn unpack<const N: usize>(&self, words: [u64; N]) -> State {
        self.read(&mut Bits { words, used: 0 })
    }

    #[inline]
    fn read<const N: usize>(&self, bits: &mut Bits<N>) -> State {
        #[inline]
        fn set<T: Copy + Default>(function: &mut PerTrain<T>, tr: usize, value: Option<T>) {
            if let Some(value) = value {
                function.insert(tr, value);
            }
        }
        let (c, mut s) = (self.c, State::default());
        let position = |bits: &mut Bits<N>| bits.take(self.width).checked_sub(1).map(|offset| c.a + offset as i32);
        for tr in 0..c.trains {
            set(&mut s.connected_train, tr, bits.take(2).checked_sub(1).map(|online| online == 1));
            set(&mut s.front, tr, position(bits));
            set(&mut s.rear, tr, position(bits));
            for authority in [&mut s.ma, &mut s.ma_temp].into_iter().filter(|_| self.level >= 1) {
                set(authority, tr, position(bits).zip(position(bits)).map(|(p, q)| Cells::interval(p, q)));
            }
        }
        let markings = [
            (&mut s.state_ttd, c.ttd.len()),
            (&mut s.state_vss, c.vss.len()),
            (&mut s.newstate_vss_computed, c.vss.len()),
        ];
        for (marking, count) in markings.into_iter().take(if self.level < 2 { 0 } else { self.level }) {
            *marking = Marking::numbered(bits.take(2 * count as u32), count);
        }
        if self.level == 6 {
            [s.to_free, s.to_unknow, s.to_occupied, s.to_ambiguous] =
                [(); 4].map(|()| bits.take(c.vss.len() as u32) as u16);
            for tr in 0..c.trains {
                set(&mut s.mute_timer, tr, Some(Timer::NAMED[bits.take(2) as usize].0));
                set(&mut s.wait_integrity_timer, tr, Some(Timer::NAMED[bits.take(2) as usize].0));
            }
        }
        s
    }
}
