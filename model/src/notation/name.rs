//! Texts that are as cheap to copy and compare as numbers.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, LazyLock, PoisonError, RwLock};

use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// RSL's `Text`, and the elements of every sort that has only names. Names order as their texts do.
///
/// Up to seven bytes are held in the name itself. A longer text is stored once, until the program ends.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Name(u64);

/// The low byte holds the length of a short text, or this mark after the index of a long one.
const LONG: u8 = 0xff;

#[derive(Default)]
struct LongTexts {
    texts: Vec<Arc<str>>,
    indices: HashMap<Arc<str>, u64>,
}

static LONG_TEXTS: LazyLock<RwLock<LongTexts>> = LazyLock::new(RwLock::default);

impl Name {
    /// The empty text.
    pub const EMPTY: Self = Self(0);

    /// The name with this text.
    #[inline]
    pub fn new(text: &str) -> Self {
        if text.len() < 8 {
            // The text fills the word from its highest byte down.
            let shifted = text.bytes().zip((1..8).rev()).map(|(byte, place)| u64::from(byte) << (8 * place));
            return Self(shifted.sum::<u64>() | text.len() as u64);
        }
        Self::long(text)
    }

    fn long(text: &str) -> Self {
        let mut long = LONG_TEXTS.write().unwrap_or_else(PoisonError::into_inner);
        let index = long.indices.get(text).copied().unwrap_or_else(|| {
            let (text, index) = (Arc::<str>::from(text), long.texts.len() as u64);
            long.texts.push(Arc::clone(&text));
            long.indices.insert(text, index);
            index
        });
        Self(index << 8 | u64::from(LONG))
    }

    /// A letter and a number, such as `T3`.
    #[inline]
    pub fn numbered(letter: char, number: usize) -> Self {
        match (u8::try_from(letter), number) {
            (Ok(letter @ ..128), 0..10) => Self(u64::from_be_bytes([letter, b'0' + number as u8, 0, 0, 0, 0, 0, 2])),
            (Ok(letter @ ..128), 10..100) => {
                let (tens, ones) = (b'0' + (number / 10) as u8, b'0' + (number % 10) as u8);
                Self(u64::from_be_bytes([letter, tens, ones, 0, 0, 0, 0, 3]))
            }
            _ => Self::spelled_out(letter, number),
        }
    }

    #[cold]
    fn spelled_out(letter: char, number: usize) -> Self {
        Self::new(&format!("{letter}{number}"))
    }

    fn is_long(self) -> bool {
        self.0 as u8 == LONG
    }

    fn with_text<R>(self, read: impl FnOnce(&str) -> R) -> R {
        if self.is_long() {
            let index = (self.0 >> 8) as usize;
            let text = Arc::clone(&LONG_TEXTS.read().unwrap_or_else(PoisonError::into_inner).texts[index]);
            return read(&text);
        }
        let bytes = self.0.to_be_bytes();
        read(&String::from_utf8_lossy(&bytes[..usize::from(bytes[7])]))
    }

    #[cold]
    fn compare_texts(self, other: Self) -> Ordering {
        if self == other { Ordering::Equal } else { self.with_text(|a| other.with_text(|b| a.cmp(b))) }
    }
}

impl Ord for Name {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        if self.is_long() | other.is_long() { self.compare_texts(*other) } else { self.0.cmp(&other.0) }
    }
}

impl PartialOrd for Name {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl From<&str> for Name {
    fn from(text: &str) -> Self {
        Self::new(text)
    }
}

/// The text itself.
impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.with_text(|text| f.pad(text))
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.with_text(|text| write!(f, "{text:?}"))
    }
}

/// Quoted unless it is one plain word.
impl super::Show for Name {
    fn show(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let plain = self.with_text(|text| !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || c == '_'));
        if plain { write!(f, "{self}") } else { write!(f, "{self:?}") }
    }
}

impl Serialize for Name {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.with_text(|text| serializer.serialize_str(text))
    }
}

impl<'de> Deserialize<'de> for Name {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self::new(&String::deserialize(deserializer)?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_keep_their_text_and_its_order() {
        let texts = ["Zürich Hauptbahnhof", "", "a\0", "a", "Nanjing", "Nanjing South", "Nanjing East", "ü"];
        for a in texts {
            assert_eq!(Name::new(a).to_string(), a);
            for b in texts {
                assert_eq!(Name::new(a).cmp(&Name::new(b)), a.cmp(b));
                assert_eq!(Name::new(a) == Name::new(b), a == b);
            }
        }
    }

    #[test]
    fn a_numbered_name_is_its_text() {
        for number in [0, 9, 10, 99, 100, 123_456_789] {
            assert_eq!(Name::numbered('T', number), Name::new(&format!("T{number}")));
        }
    }
}
