//! The text of the files, places in it, and errors at those places.

use std::fmt;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use railcheck_text::layout::printable;
use serde::Serialize;

/// Some bytes of one file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub file: u32,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// From its start to the end of `last`.
    pub fn to(self, last: Self) -> Self {
        Self { end: last.end.max(self.start), ..self }
    }
}

/// An error that has not been put in words for the user yet.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Mistake {
    pub span: Span,
    pub message: String,
}

/// A place in a file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Place {
    /// Its path.
    pub file: String,
    /// From 1.
    pub line: usize,
    /// In characters, from 1.
    pub column: usize,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// Something that makes the text no specification.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Error {
    /// Where it is.
    #[serde(flatten)]
    pub place: Place,
    /// What is wrong there.
    pub message: String,
    /// The same with its line, in which the place is marked.
    #[serde(skip)]
    pub excerpt: String,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.excerpt)
    }
}

struct File {
    path: String,
    text: String,
    line_starts: Vec<u32>,
}

#[derive(Default)]
pub struct Sources(Vec<File>);

impl Sources {
    /// Gives the number of the file. Every kind of line end becomes a line feed.
    pub fn add(&mut self, path: String, text: &str) -> u32 {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let after_breaks = text.match_indices('\n').map(|(offset, _)| offset as u32 + 1);
        let line_starts = std::iter::once(0).chain(after_breaks).collect();
        self.0.push(File { path, text, line_starts });
        self.0.len() as u32 - 1
    }

    pub fn whole(&self, file: u32) -> &str {
        &self.0[file as usize].text
    }

    pub fn text(&self, span: Span) -> &str {
        &self.whole(span.file)[span.start as usize..span.end as usize]
    }

    pub fn place(&self, span: Span) -> Place {
        let file = &self.0[span.file as usize];
        let line = file.line_starts.partition_point(|&start| start <= span.start);
        let before = &file.text[file.line_starts[line - 1] as usize..span.start as usize];
        Place { file: file.path.clone(), line, column: before.chars().count() + 1 }
    }

    pub fn error(&self, Mistake { span, message }: Mistake) -> Error {
        let place = self.place(span);
        let file = &self.0[span.file as usize];
        let line_start = file.line_starts[place.line - 1] as usize;
        let line = file.text[line_start..].split('\n').next().unwrap_or_default();
        // Only the first line of a long phrase is shown.
        let marked = span.start as usize - line_start..line.len().min(span.end as usize - line_start);
        let snippet = Snippet::source(line).line_start(place.line).path(&file.path);
        let report =
            [Level::ERROR.primary_title(&message).element(snippet.annotation(AnnotationKind::Primary.span(marked)))];
        let excerpt = printable(&Renderer::plain().render(&report));
        Error { place, message, excerpt }
    }
}
