//! What all pictures have in common.

use maud::{Markup, html};

use crate::layout::xml_text;

/// Colours that readers with the common kinds of colour blindness tell apart. Red is kept for conflicts.
pub const PALETTE: [&str; 6] = ["#0072b2", "#009e73", "#b26a00", "#8e44ad", "#3d8fb8", "#555555"];
/// That red.
pub const CONFLICT: &str = "#d0021b";
/// About the width of a character.
pub const CHARACTER: f64 = 7.0;

/// `name`, cut to fit a margin.
pub fn short(name: &str) -> String {
    let name = xml_text(name).replace('\n', " ");
    name.char_indices().nth(36).map_or_else(|| name.clone(), |(end, _)| format!("{}…", &name[..end]))
}

/// One decimal is finer than a pixel.
pub fn round(coordinate: f64) -> f64 {
    (coordinate * 10.0).round() / 10.0
}

/// A picture of this size, on white.
pub fn canvas(title: &str, width: f64, height: f64, content: Markup) -> Markup {
    let width = width.ceil();
    let height = height.ceil();
    html! {
        svg xmlns="http://www.w3.org/2000/svg" width=(width) height=(height) viewBox={ "0 0 " (width) " " (height) }
            role="img" aria-label=(title) font-family="system-ui, sans-serif" font-size="12" fill="#222" {
            rect width="100%" height="100%" fill="#fff" {}
            (content)
        }
    }
}
