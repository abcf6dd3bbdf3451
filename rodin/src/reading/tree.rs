//! One of Rodin's files as a tree that can be changed and written out again.

use std::fmt::Write;

use quick_xml::XmlVersion;
use quick_xml::escape::escape;
use quick_xml::events::{BytesStart, Event};

const CORE: &str = "org.eventb.core.";
/// Rodin's own elements are three deep, and those of its plug-ins a few more.
const MAX_DEPTH: usize = 100;

pub struct Element {
    tag: String,
    attributes: Vec<(String, String)>,
    pub children: Vec<Element>,
}

fn is_called(full_name: &str, name: &str) -> bool {
    full_name.strip_prefix(CORE).unwrap_or(full_name) == name
}

impl Element {
    pub fn new(kind: &str) -> Self {
        Self { tag: format!("{CORE}{kind}"), attributes: Vec::new(), children: Vec::new() }
    }

    fn of(start: &BytesStart) -> Option<Self> {
        let mut attributes = Vec::new();
        for attribute in start.attributes() {
            let attribute = attribute.ok()?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0).ok()?;
            attributes.push((String::from_utf8_lossy(attribute.key.as_ref()).into_owned(), value.into_owned()));
        }
        Some(Self {
            tag: String::from_utf8_lossy(start.name().as_ref()).into_owned(),
            attributes,
            children: Vec::new(),
        })
    }

    /// The root. `None` if the XML is malformed, which is left for rossi to explain.
    pub fn parse(xml: &str) -> Option<Self> {
        let mut reader = quick_xml::Reader::from_str(xml);
        let mut open: Vec<Self> = Vec::new();
        while open.len() < MAX_DEPTH {
            let closed = match reader.read_event().ok()? {
                Event::Start(start) => {
                    open.push(Self::of(&start)?);
                    continue;
                }
                Event::Empty(start) => Self::of(&start)?,
                Event::End(_) => open.pop()?,
                Event::Eof => return None,
                _ => continue,
            };
            match open.last_mut() {
                Some(parent) => parent.children.push(closed),
                None => return Some(closed),
            }
        }
        None
    }

    /// Its tag without the prefix of Rodin's core. One of a plug-in keeps its own.
    pub fn kind(&self) -> &str {
        self.tag.strip_prefix(CORE).unwrap_or(&self.tag)
    }

    pub fn set_kind(&mut self, kind: &str) {
        self.tag = format!("{CORE}{kind}");
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| is_called(key, name)).map(|(_, value)| &**value)
    }

    pub fn set(&mut self, name: &str, value: &str) {
        self.attributes.retain(|(key, _)| !is_called(key, name));
        self.attributes.push((format!("{CORE}{name}"), value.to_owned()));
    }

    pub fn write(&self, out: &mut String) {
        _ = write!(out, "<{}", self.tag);
        for (key, value) in &self.attributes {
            _ = write!(out, " {key}=\"{}\"", escape(value).replace('\n', "&#10;"));
        }
        if self.children.is_empty() {
            return out.push_str("/>");
        }
        out.push('>');
        self.children.iter().for_each(|child| child.write(out));
        _ = write!(out, "</{}>", self.tag);
    }
}
