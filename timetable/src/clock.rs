//! Times of day and lengths of time, in seconds.

pub const DAY: u32 = 24 * 3600;
/// No time of a timetable lies later than this.
const LAST_HOUR: u32 = 999;
/// Nor does one that has gone round the clock lie later than this.
pub const LAST_TIME: u32 = (LAST_HOUR + 1) * 3600;

/// `7:05`, `07:05:00`, `7h05`, `25:10` or `7:05 pm`.
pub fn time_of_day(text: &str) -> Result<u32, String> {
    let half = |suffix: &str| {
        text.len()
            .checked_sub(2)
            .and_then(|at| text.split_at_checked(at))
            .filter(|(_, end)| end.eq_ignore_ascii_case(suffix))
    };
    let (digits, afternoon) = match (half("am"), half("pm")) {
        (Some((digits, _)), _) => (digits.trim_end(), Some(false)),
        (_, Some((digits, _))) => (digits.trim_end(), Some(true)),
        _ => (text, None),
    };
    let number = |part: &str| part.parse::<u32>().ok().filter(|_| part.bytes().all(|byte| byte.is_ascii_digit()));
    let sixtieths = |part: &str| number(part).filter(|&n| part.len() == 2 && n < 60);
    let mut parts = digits.split([':', 'h']);
    let seconds = (|| {
        let hours = number(parts.next()?)?;
        let minutes = sixtieths(parts.next()?)?;
        let seconds = parts.next().map_or(Some(0), sixtieths)?;
        let hours = match afternoon {
            Some(afternoon) => (1..=12).contains(&hours).then(|| hours % 12 + 12 * u32::from(afternoon))?,
            None => hours,
        };
        (hours <= LAST_HOUR && parts.next().is_none()).then(|| 3600 * hours + 60 * minutes + seconds)
    })();
    seconds.ok_or_else(|| format!("{text:?} is no time of day; write it as 7:05 or 07:05:00"))
}

/// A time more than half a day before the one before it lies after midnight.
pub fn after(time: u32, before: u32) -> u32 {
    time + (before + DAY / 2 - 1).saturating_sub(time) / DAY * DAY
}

/// `90s`, `2m`, `1m30s` or `1h`. A bare number could mean minutes or seconds, and is refused unless it is 0.
pub fn length(text: &str) -> Result<u32, String> {
    let mut rest = text.trim();
    let mut total = Some(0_u32);
    while !rest.is_empty() && rest != "0" && total.is_some() {
        let (digits, tail) = rest.split_at(rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len()));
        let (unit, tail) = tail.split_at(tail.find(|c: char| c.is_ascii_digit()).unwrap_or(tail.len()));
        let unit = [("s", 1), ("m", 60), ("min", 60), ("h", 3600)].into_iter().find(|known| known.0 == unit.trim());
        total = (|| total?.checked_add(digits.parse::<u32>().ok()?.checked_mul(unit?.1)?))();
        rest = tail;
    }
    let is_whole = !text.trim().is_empty() && (rest.is_empty() || text.trim() == "0");
    total
        .filter(|&seconds| is_whole && seconds <= DAY)
        .ok_or_else(|| format!("{text:?} is no length of time up to a day; write it as 90s, 2m or 1m30s"))
}

/// `07:05`, with seconds only if there are any. Past midnight the hours go on from 24.
pub fn clock(seconds: u64) -> String {
    let minutes = format!("{:02}:{:02}", seconds / 3600, seconds / 60 % 60);
    if seconds.is_multiple_of(60) { minutes } else { format!("{minutes}:{:02}", seconds % 60) }
}

/// `2 min`, `1 min 30 s` or `0 s`.
pub fn spelled(seconds: u64) -> String {
    match (seconds / 60, seconds % 60) {
        (0, seconds) => format!("{seconds} s"),
        (minutes, 0) => format!("{minutes} min"),
        (minutes, seconds) => format!("{minutes} min {seconds} s"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_read_as_people_write_them_and_never_guessed() {
        for text in ["7:05", "07:05:00", "7h05", "7:05 AM"] {
            assert_eq!(time_of_day(text), Ok(25_500), "{text}");
        }
        assert_eq!(
            [time_of_day("12:10 am"), time_of_day("12:10pm"), time_of_day("25:00")],
            [Ok(600), Ok(43_800), Ok(90_000)]
        );
        for text in ["7.05", "705", "7:5", "7:65", "13:00 pm", "-1:00", "9999999:00", "7:05:00:00", "é"] {
            assert!(time_of_day(text).is_err(), "{text}");
        }
    }

    #[test]
    fn a_length_needs_its_unit() {
        assert_eq!(["90s", "1m30s", "1 min 30 s", "0"].map(length), [Ok(90), Ok(90), Ok(90), Ok(0)]);
        assert!(["2", "", "m", "1m0", "-1m", "99999999999h"].into_iter().all(|text| length(text).is_err()));
    }
}
