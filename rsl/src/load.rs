//! Reads a module, and those of its context list.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, WINDOWS_1252};
use railcheck_text::files::{FileError, decode_text, read_bytes};

use crate::source::{Mistake, Sources};
use crate::syntax::{self, tree::Module};

const LIMIT_MIB: u64 = 4;
const MOST_FILES: usize = 500;

/// All the modules, each after those that it needs. The last is the one that was asked for.
#[derive(Default)]
pub struct Loaded {
    pub sources: Sources,
    pub modules: Vec<Module>,
    pub mistakes: Vec<Mistake>,
    /// Each file that has been begun, and whether it is finished.
    files: BTreeMap<PathBuf, bool>,
}

/// Text that is not UTF-8, and has no byte-order mark, is taken for Latin-1.
fn read(path: &Path) -> Result<String, FileError> {
    let bytes = read_bytes(path, LIMIT_MIB)?;
    let may_be_latin = Encoding::for_bom(&bytes).is_none() && !bytes.contains(&0);
    match decode_text(&bytes) {
        Err(_) if may_be_latin => Ok(WINDOWS_1252.decode_without_bom_handling(&bytes).0.into_owned()),
        decoded => decoded.map_err(|fault| FileError::at(path, &fault)),
    }
}

/// The file of this name, or else of that name in another case.
fn in_any_case(path: &Path) -> Option<PathBuf> {
    if path.is_file() {
        return Some(path.to_owned());
    }
    let wanted = path.file_name()?.to_string_lossy().to_lowercase();
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let names = folder.read_dir().ok()?.filter_map(|entry| Some(entry.ok()?.file_name()));
    let name = names.filter(|name| name.to_string_lossy().to_lowercase() == wanted).min()?;
    Some(path.with_file_name(name)).filter(|found| found.is_file())
}

fn with_extension(path: &Path) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(".rsl");
    name.into()
}

impl Loaded {
    /// The extension may be left out. The error is a file that cannot be read at all.
    pub fn open(path: &Path) -> Result<Self, FileError> {
        let found = in_any_case(path).or_else(|| in_any_case(&with_extension(path)));
        let mut loaded = Self::default();
        loaded.add_file(found.as_deref().unwrap_or(path))?;
        Ok(loaded)
    }

    /// Of texts that are in no files, each with its name. Each comes after those that it needs.
    pub fn of_texts(texts: &[(&str, &str)]) -> Self {
        let mut loaded = Self::default();
        for (name, text) in texts {
            let module = loaded.parse(name, text);
            loaded.modules.extend(module);
        }
        loaded
    }

    fn parse(&mut self, name: &str, text: &str) -> Option<Module> {
        let file = self.sources.add(name.to_owned(), text);
        syntax::parse(file, self.sources.whole(file)).map_err(|mistakes| self.mistakes.extend(mistakes)).ok()
    }

    fn add_file(&mut self, path: &Path) -> Result<(), FileError> {
        let text = read(path)?;
        let identity = path.canonicalize().unwrap_or(path.to_owned());
        self.files.insert(identity.clone(), false);
        if let Some(module) = self.parse(&path.display().to_string(), &text) {
            for name in &module.context {
                let wanted = with_extension(&path.with_file_name(&name.text));
                if let Err(message) = crate::with_stack(|| self.add_context(&wanted)) {
                    self.mistakes.push(Mistake { span: name.span, message });
                }
            }
            self.modules.push(module);
        }
        self.files.insert(identity, true);
        Ok(())
    }

    fn add_context(&mut self, wanted: &Path) -> Result<(), String> {
        let path = in_any_case(wanted).ok_or_else(|| format!("there is no file {}", wanted.display()))?;
        match self.files.get(&path.canonicalize().unwrap_or(path.clone())) {
            Some(true) => Ok(()),
            Some(false) => Err(format!("{} needs this file in turn, so the contexts form a circle", path.display())),
            None if self.files.len() == MOST_FILES => {
                Err(format!("there are more files than the limit of {MOST_FILES}"))
            }
            None => self.add_file(&path).map_err(|error| error.to_string()),
        }
    }
}
