//! The greedy loop that shrinks a value of any language.

/// What a language supplies to have its values shrunk.
pub trait Editor {
    /// What is shrunk.
    type Value;
    /// One way to change it.
    type Edit;
    /// A measure that cannot fall for ever.
    type Size: Ord;

    /// How large the value is.
    fn size(&self, value: &Self::Value) -> Self::Size;

    /// The edits to try, the boldest first. With none, shrinking ends.
    fn edits(&mut self, value: &Self::Value) -> Vec<Self::Edit>;

    /// The edited value, if it is still interesting.
    fn attempt(&mut self, value: &Self::Value, edit: &Self::Edit) -> Option<Self::Value>;
}

/// Edits `best` until no single edit gives an interesting value that is smaller. That is a local minimum: two edits
/// together might still do so.
pub fn minimise<E: Editor>(editor: &mut E, mut best: E::Value) -> E::Value {
    let mut last_success = 0;
    loop {
        // The edits point into the value, so they are listed afresh after each change.
        let edits = editor.edits(&best);
        let size_to_beat = editor.size(&best);
        // The edits before the last success have just failed and will mostly fail again, so they come last.
        let start = last_success.min(edits.len());
        let mut places = (start..edits.len()).chain(0..start);
        let success = places.find_map(|place| {
            let edited = editor.attempt(&best, &edits[place])?;
            (editor.size(&edited) < size_to_beat).then_some((place, edited))
        });
        let Some((place, smaller)) = success else { return best };
        last_success = place;
        best = smaller;
    }
}
