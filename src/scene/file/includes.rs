//! The files that a scene is made of: its own, those that it includes, and the built-in styles.

use std::path::{Path, PathBuf};

use super::SIZE_LIMIT_MIB;
use super::styles::BUILT_IN;
use crate::base::text_file::{Diagnostic, TextFile};
use crate::scene::expression::Format;
use crate::scene::keys::{Document, Field, Mistake, Read, Reader};

const DEEPEST: usize = 8;
const MOST_FILES: usize = 64;
const SHARED_KEYS: [&str; 5] = ["format", "include", "component", "style", "value"];

pub(super) struct Documents {
    pub main: Document,
    pub built_in_styles: Document,
    /// Each after those that it includes.
    included: Vec<Document>,
    /// As they are named, with those that could not be read.
    pub paths: Vec<PathBuf>,
    /// Without one of them, whatever uses it would be blamed too.
    pub lacks_a_file: bool,
}

#[derive(Default)]
struct Gathering {
    included: Vec<Document>,
    paths: Vec<PathBuf>,
    /// The real paths of the files that have been read, and of those that are being read.
    seen: Vec<PathBuf>,
    open: Vec<PathBuf>,
    bytes: usize,
}

impl Documents {
    pub fn gather(text: &TextFile, folder: &Path, reader: &Reader) -> Result<Self, Diagnostic> {
        let main = parse(text.clone(), folder.into(), Format::One, reader)?;
        let mut gathering = Gathering { bytes: text.text().len(), ..Gathering::default() };
        if main.file.format == Format::Two {
            gathering.follow(&main, reader);
        }
        let built_in_styles =
            parse(TextFile::new("the built-in styles", BUILT_IN), folder.into(), Format::Two, reader)?;
        let Gathering { included, paths, .. } = gathering;
        Ok(Self { main, built_in_styles, lacks_a_file: included.len() < paths.len(), included, paths })
    }

    /// The entries of the table `key` in every file. A file's come after those of the files that it includes.
    pub fn entries<'a>(&'a self, key: &str, reader: &'a Reader) -> Vec<Field<'a>> {
        let tables =
            self.included.iter().chain([&self.main]).filter_map(|file| file.table(reader).field(key));
        let entries = |field: Field<'a>| match field.is_table() {
            true => Ok(field.entries()),
            false => Err(field.key_error(format!("start each {key} with [{key}.NAME]"))),
        };
        tables.filter_map(|field| reader.keep(entries(field))).flatten().collect()
    }

    /// The same, with only the last of each name.
    pub fn named<'a>(&'a self, key: &str, reader: &'a Reader) -> Vec<Field<'a>> {
        let (mut entries, mut names) = (self.entries(key, reader), rustc_hash::FxHashSet::default());
        entries.reverse();
        entries.retain(|entry| names.insert(entry.key()));
        entries.reverse();
        entries
    }
}

/// A newer file is refused for its format, and not for the keys that are new in it.
fn parse(text: TextFile, folder: PathBuf, usual: Format, reader: &Reader) -> Result<Document, Diagnostic> {
    let document = Document::parse(text, folder, usual)?;
    let is_readable = |field: &Field| matches!(field.as_number(), Some(1.0 | 2.0));
    if let Some(field) = document.table(reader).field("format").filter(|field| !is_readable(field)) {
        let cause =
            "this touchchain reads only scene formats 1 and 2; a later format needs a later touchchain";
        return Err(field.place().blame(cause));
    }
    Ok(document)
}

impl Gathering {
    fn follow(&mut self, document: &Document, reader: &Reader) {
        let named = document.table(reader).field("include").map(Field::one_or_more).unwrap_or_default();
        for field in named.into_iter().take_while(|_| !reader.has_had_enough()) {
            reader.keep(self.include(field));
        }
    }

    fn include(&mut self, field: Field) -> Read<()> {
        let path = field.path()?;
        let real = path.canonicalize().unwrap_or_else(|_| path.clone());
        if self.open.contains(&real) {
            return Err(field.error(format!("include cycle: {} includes itself", path.display())));
        } else if self.seen.contains(&real) {
            return Ok(());
        } else if self.open.len() >= DEEPEST {
            return Err(field.error(format!("this is over the include depth limit of {DEEPEST}")));
        } else if self.seen.len() >= MOST_FILES {
            return Err(field.error(format!("this is over the limit of {MOST_FILES} included files")));
        }
        self.paths.push(path.clone());
        self.seen.push(real.clone());
        let text = TextFile::read(&path, SIZE_LIMIT_MIB).map_err(|cause| field.error(cause.to_string()))?;
        self.bytes += text.text().len();
        if self.bytes as u64 > SIZE_LIMIT_MIB << 20 {
            return Err(
                field.error(format!("with this, the scene is over the size limit of {SIZE_LIMIT_MIB} MiB"))
            );
        }
        let folder = path.parent().unwrap_or(Path::new("")).into();
        let document = parse(text, folder, Format::Two, field.reader)
            .map_err(|diagnostic| Mistake::elsewhere(field.place(), diagnostic))?;
        let table = document.table(field.reader);
        if let Some(format) = table.field("format").filter(|_| !table.is_format_2()) {
            return Err(format.error("an included file must be in format 2"));
        } else if table.fields().is_empty() && document.file.text.text().trim().is_empty() {
            return Err(field.error(format!("{} is empty, as in the middle of a save", path.display())));
        }
        for stray in table.fields().iter().filter(|entry| !SHARED_KEYS.contains(&entry.key())) {
            let cause = format!(
                "an included file holds components, styles and values, so `{}` cannot be here",
                stray.key()
            );
            field.reader.note(stray.key_error(cause));
        }
        self.open.push(real);
        self.follow(&document, field.reader);
        self.open.pop();
        self.included.push(document);
        Ok(())
    }
}
