//! Self-contained pages. Whatever comes from a user's file is escaped, and a page loads nothing from elsewhere.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use crate::layout::xml_text;

/// A whole page with this heading.
pub fn page(title: &str, body: Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";
                title { (xml_text(title)) }
                style { (PreEscaped(include_str!("style.css"))) }
            }
            body {
                h1 { (xml_text(title)) }
                (body)
                script { (PreEscaped(include_str!("filter.js"))) }
            }
        }
    };
    xml_text(&page.into_string()) + "\n"
}

/// A table with a filter above it. Each row comes with the words that the filter looks at. A page has one at most.
pub fn filtered(hint: &str, head: Markup, rows: Vec<(String, Markup)>) -> Markup {
    html! {
        input #filter type="search" placeholder=(hint) aria-label=(hint);
        span #shown .quiet aria-live="polite" { (rows.len()) " of " (rows.len()) }
        div.rows {
            table #rows {
                thead { tr { (head) } }
                tbody { @for (words, cells) in rows { tr data-words=(words.to_lowercase()) { (cells) } } }
            }
        }
    }
}
