//! The language service: what an editor can say of a script's text. Places are bytes into that text.
//!
//! All but [`diagnose`] go by the words alone, so they are quick, and work on text that does not parse.

mod diagnostics;
mod highlight;
mod number;
mod outline;
mod tokens;

use std::ops::Range;
use std::path::{Path, PathBuf};

pub(crate) use self::diagnostics::{Finding, diagnose};
pub(crate) use self::highlight::{Shade, highlight};
pub(crate) use self::number::WrittenNumber;
use self::outline::{Declaration, Declared, Outline};
use self::tokens::KEYWORDS;
pub(crate) use self::tokens::{TokenKind, tokens};
use crate::assets::Files;
use crate::base::Color;
use crate::script::{Described, Role};

/// The extensions of scripts, shaders, and what those include.
pub(crate) const CODE: [&str; 9] = ["rhai", "wgsl", "glsl", "frag", "vert", "fs", "vs", "inc", "h"];

/// Gives the text of another file, as the editor holds it.
pub(crate) type Reader<'a> = &'a dyn Fn(&Path) -> Option<String>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Offered {
    Host(Role),
    Variable,
    Namespace,
    Keyword,
}

/// Something that could be written, or is.
pub(crate) struct Entry {
    pub name: String,
    pub kind: Offered,
    /// Its signature, or its type.
    pub spelling: String,
    /// In Markdown.
    pub doc: String,
    pub parameters: Vec<String>,
}

pub(crate) struct Document<'a> {
    path: &'a Path,
    outline: Outline<'a>,
    read: Reader<'a>,
}

impl Entry {
    fn of(one: &Described) -> Self {
        Self {
            name: one.name.clone(),
            kind: Offered::Host(one.role),
            spelling: one.spelling.clone(),
            doc: one.doc.clone(),
            parameters: one.parameters.clone(),
        }
    }

    fn plain(name: &str, kind: Offered) -> Self {
        Self { name: name.to_owned(), kind, spelling: name.to_owned(), doc: String::new(), parameters: Vec::new() }
    }

    fn declared(outline: &Outline, Declaration { name, what, .. }: &Declaration) -> Self {
        let (word, start) = (outline.word(*name), outline.tokens[*name].start);
        let above = outline.text[..start].rsplit('\n').skip(1).map_while(|line| line.trim().strip_prefix("//"));
        let doc = above
            .map(|line| line.trim_start_matches('/').trim())
            .collect::<Vec<_>>()
            .into_iter()
            .rev()
            .collect::<Vec<_>>()
            .join(" ");
        match what {
            Declared::Function(close) => {
                let parameters: Vec<_> = (name + 2..*close)
                    .filter(|at| outline.is_name(*at))
                    .map(|at| outline.word(at).to_owned())
                    .collect();
                Self {
                    spelling: format!("{word}({})", parameters.join(", ")),
                    doc,
                    parameters,
                    ..Self::plain(word, Offered::Host(Role::Function))
                }
            }
            Declared::Variable(..) => Self { doc, ..Self::plain(word, Offered::Variable) },
            Declared::Module(path) => {
                Self { spelling: format!("import {path:?}"), ..Self::plain(word, Offered::Namespace) }
            }
        }
    }
}

impl<'a> Document<'a> {
    pub fn new(path: &'a Path, text: &'a str, read: Reader<'a>) -> Self {
        Self { path, outline: Outline::new(text), read }
    }

    /// The name that a place touches.
    fn name_at(&self, place: usize) -> Option<usize> {
        let next = self.outline.tokens.partition_point(|token| token.start <= place);
        [next.wrapping_sub(1), next.wrapping_sub(2)]
            .into_iter()
            .find(|at| self.outline.is_name(*at) && self.outline.tokens[*at].range().end >= place)
    }

    /// What `each` makes of the top-level declarations of the module that is named before a token, if one is.
    fn of_module<T>(&self, at: usize, each: impl Fn(&Path, &Outline, &Declaration) -> T) -> Option<Vec<T>> {
        let named = (self.outline.before(at, 1) == "::").then(|| self.outline.declaration_of(at.checked_sub(2)?))??;
        let Declared::Module(name) = &named.what else { return None };
        let path = Files::imported(self.path, name);
        let text = (self.read)(&path)?;
        let module = Outline::new(&text);
        let is_exported = |declaration: &&Declaration| match declaration.what {
            Declared::Function(_) => module.before(declaration.name, 2) != "private",
            _ => module.before(declaration.name, 2) == "export",
        };
        Some(
            module
                .declarations
                .iter()
                .filter(is_exported)
                .map(|declaration| each(&path, &module, declaration))
                .collect(),
        )
    }

    /// All that could stand at a token.
    fn entries(&self, at: usize) -> Vec<Entry> {
        let outline = &self.outline;
        self.of_module(at, |_, module, declaration| Entry::declared(module, declaration)).unwrap_or_else(|| {
            let is_free = !matches!(outline.before(at, 1), "." | "::");
            let own = outline.in_scope(at).filter(|_| is_free).map(|declaration| Entry::declared(outline, declaration));
            own.chain(outline.offered(at).into_iter().map(Entry::of)).collect()
        })
    }

    /// The part of a word that stands before a place, and all that could complete it, each name once.
    pub fn complete(&self, place: usize) -> (Range<usize>, Vec<Entry>) {
        let (outline, head) = (&self.outline, &self.outline.text[..place]);
        let start = head.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len();
        // One more letter shows whether the place is within a string or a comment.
        let is_code = tokens(&format!("{head}x"))
            .last()
            .is_some_and(|last| matches!(last.kind, TokenKind::Name | TokenKind::Keyword));
        let at = outline.tokens.partition_point(|token| token.start < start);
        if !is_code || matches!(outline.before(at, 1), "let" | "const" | "fn") {
            return (start..place, Vec::new());
        }
        let mut entries = self.entries(at);
        if !matches!(outline.before(at, 1), "." | "::") {
            let namespaces = outline.catalogue.all.iter().map(|one| one.namespace).filter(|name| !name.is_empty());
            entries.extend(
                namespaces
                    .map(|name| Entry::plain(name, Offered::Namespace))
                    .chain(KEYWORDS.map(|word| Entry::plain(word, Offered::Keyword))),
            );
        }
        let mut seen = rustc_hash::FxHashSet::default();
        entries.retain(|entry| seen.insert(entry.name.clone()));
        (start..place, entries)
    }

    /// The overloads of the name at a token.
    fn meanings(&self, at: usize) -> Vec<Entry> {
        let outline = &self.outline;
        match outline.declaration_of(at).filter(|_| outline.before(at, 1) != "::") {
            Some(declaration @ Declaration { what: Declared::Variable(end, given), .. }) => {
                let ty = given.or_else(|| outline.type_before((*end)?)).map_or(String::new(), |ty| format!(": {ty}"));
                vec![Entry { spelling: format!("{}{ty}", outline.word(at)), ..Entry::declared(outline, declaration) }]
            }
            Some(declaration) => vec![Entry::declared(outline, declaration)],
            None => self.entries(at).into_iter().filter(|entry| entry.name == outline.word(at)).collect(),
        }
    }

    /// The name at a place, and what it means.
    pub fn hover(&self, place: usize) -> Option<(Range<usize>, Vec<Entry>)> {
        let at = self.name_at(place)?;
        Some((self.outline.tokens[at].range(), self.meanings(at))).filter(|(_, entries)| !entries.is_empty())
    }

    /// The overloads of the call that a place is in, and the number of the argument there.
    pub fn signatures(&self, place: usize) -> Option<(Vec<Entry>, usize)> {
        let outline = &self.outline;
        let last = outline.tokens.partition_point(|token| token.start < place).checked_sub(1)?;
        let around = [last]
            .into_iter()
            .chain(outline.brackets(last))
            .filter(|at| outline.word(*at) == "(" && outline.end_of(*at) > last);
        let open = around.into_iter().find(|open| outline.is_name(open.wrapping_sub(1)))?;
        let commas =
            (open..=last).filter(|at| outline.word(*at) == "," && outline.brackets(*at).next() == Some(open)).count();
        Some((self.meanings(open - 1), commas)).filter(|(entries, _)| !entries.is_empty())
    }

    /// The file that declares the name at a place, or that a string there names; and where in that file.
    pub fn definition(&self, place: usize) -> Option<(PathBuf, Range<usize>)> {
        let outline = &self.outline;
        let Some(at) = self.name_at(place) else {
            let at = outline
                .tokens
                .iter()
                .position(|token| token.kind == TokenKind::Text && token.range().contains(&place))?;
            let name = outline.word(at).trim_matches('"');
            let path = if outline.before(at, 1) == "import" {
                Files::imported(self.path, name)
            } else {
                Files::beside(self.path, name)
            };
            return (self.read)(&path).map(|_| (path, 0..0));
        };
        let found = |path: &Path, module: &Outline, declaration: &Declaration| {
            (module.word(declaration.name) == outline.word(at))
                .then(|| (path.to_owned(), module.tokens[declaration.name].range()))
        };
        match self.of_module(at, found) {
            Some(all) => all.into_iter().flatten().next(),
            None => found(self.path, outline, outline.declaration_of(at)?),
        }
    }

    /// The colours that are written out: as strings, and as `Color4f` or `Color4ub` of plain numbers.
    pub fn colors(&self) -> Vec<(Range<usize>, Color)> {
        let outline = &self.outline;
        let color = |(at, token): (usize, &tokens::Token)| match token.text {
            "Color4f" | "Color4ub" if outline.word(at + 1) == "(" => {
                let (close, most) = (outline.end_of(at + 1), if token.text == "Color4f" { 1.0 } else { 255.0 });
                let inside = &outline.text[outline.tokens[at + 1].range().end..outline.tokens.get(close)?.start];
                let levels: Vec<f32> = inside
                    .split(',')
                    .map(|level| Some(level.trim().parse::<f32>().ok()? / most))
                    .collect::<Option<_>>()?;
                let color = matches!(levels.len(), 3 | 4)
                    .then(|| Color::rgba(levels[0], levels[1], levels[2], levels.get(3).copied().unwrap_or(1.0)))?;
                Some((token.start..outline.tokens[close].range().end, Color(color.0.saturate())))
            }
            quoted => Some((
                token.range(),
                Color::from_css(quoted.strip_prefix('"')?.strip_suffix('"').filter(|text| text.len() < 40)?).ok()?,
            )),
        };
        outline.tokens.iter().enumerate().filter_map(color).collect()
    }
}

/// In the form of the colour that was `written` there.
pub(crate) fn spell_color(written: &str, color: Color) -> String {
    let (bytes, count) = (color.to_bytes(), if color.0.w < 1.0 { 4 } else { 3 });
    match written.split('(').next() {
        Some("Color4f") => format!(
            "Color4f({})",
            color.to_array().map(|level| ((level * 1000.0).round() / 1000.0).to_string())[..count].join(", ")
        ),
        Some("Color4ub") => format!("Color4ub({})", bytes.map(|byte| byte.to_string())[..count].join(", ")),
        _ => format!("\"#{}\"", bytes.map(|byte| format!("{byte:02x}"))[..count].concat()),
    }
}
