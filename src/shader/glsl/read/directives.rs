//! The lines that start with `#`.

use std::path::PathBuf;
use std::rc::Rc;

use super::condition::evaluate;
use super::lexer::{Place, Token, tokens};
use super::macros::Macros;
use crate::base::{Result, did_you_mean};
use crate::shader::{Code, Includer};

const MOST_NESTED_INCLUDES: usize = 40;
const MOST_INCLUDES: usize = 5000;
const DIRECTIVES: [&str; 14] = [
    "define",
    "undef",
    "if",
    "ifdef",
    "ifndef",
    "elif",
    "else",
    "endif",
    "include",
    "error",
    "line",
    "version",
    "extension",
    "pragma",
];
/// What WebGL 1 has as extensions is always there.
const WEBGL_EXTENSIONS: [&str; 4] =
    ["GL_OES_standard_derivatives", "GL_EXT_shader_texture_lod", "GL_EXT_frag_depth", "GL_EXT_draw_buffers"];

#[derive(Clone, Copy)]
pub(crate) struct Version {
    pub number: u32,
    pub is_es: bool,
    /// A `#version` line says so.
    pub is_stated: bool,
}

/// An `#if` whose `#endif` has not come yet.
struct Branch {
    opening: Token,
    is_taken: bool,
    /// No later branch can be taken.
    is_settled: bool,
    has_else: bool,
}

struct Preprocessor<'a> {
    macros: Macros,
    version: Version,
    includer: Includer<'a>,
    includes: usize,
    /// The files that have said `#pragma once`.
    once: Vec<PathBuf>,
    /// Where `mainImage` was defined as a macro, as golfed shaders do.
    entry_macro: Option<Token>,
    /// Not yet expanded: a macro's arguments may run over several lines.
    waiting: Vec<Token>,
    output: Vec<Token>,
}

/// The last token is empty. `assumed` counts if the code states no version.
pub(crate) fn preprocess(code: &Rc<Code>, assumed: Version, includer: Includer) -> Result<(Vec<Token>, Version)> {
    let (macros, includes, once, entry_macro, waiting, output) = Default::default();
    let mut preprocessor =
        Preprocessor { macros, version: assumed, includer, includes, once, entry_macro, waiting, output };
    let end = code.text.trim_end().len();
    let place = Place { code: code.clone(), range: end..end };
    let last = Token { text: "".into(), place, starts_line: true, follows_space: true, is_spent: false };
    preprocessor.set_version(assumed, &last)?;
    preprocessor.macros.define(&last.with_text("HW_PERFORMANCE"), &[last.with_text("1")])?;
    preprocessor.file(code, 0)?;
    preprocessor.flush()?;
    preprocessor.wrap_entry_macro()?;
    preprocessor.output.push(last);
    Ok((preprocessor.output, preprocessor.version))
}

fn name_after<'a>(directive: &Token, rest: &'a [Token]) -> Result<&'a Token> {
    let name = rest.first().filter(|name| name.is_word());
    name.ok_or_else(|| directive.error(format!("`#{}` needs the name of a macro", directive.text)))
}

fn text_of(tokens: &[Token]) -> String {
    tokens
        .first()
        .zip(tokens.last())
        .map_or(String::new(), |(first, last)| first.place.to(&last.place).text().to_owned())
}

impl Preprocessor<'_> {
    fn set_version(&mut self, version: Version, at: &Token) -> Result<()> {
        self.version = version;
        let Version { number, is_es, is_stated } = version;
        let switches = [
            ("GL_ES", is_es),
            ("GL_FRAGMENT_PRECISION_HIGH", is_es || number >= 130),
            ("GL_core_profile", !is_es && number >= 150),
        ];
        for (name, is_set) in switches.into_iter().chain(WEBGL_EXTENSIONS.map(|name| (name, is_es || !is_stated))) {
            match is_set {
                true => self.macros.define(&at.with_text(name), &[at.with_text("1")])?,
                false => self.macros.undefine(name),
            }
        }
        self.macros.define(&at.with_text("__VERSION__"), &[at.with_text(number.to_string())])
    }

    fn flush(&mut self) -> Result<()> {
        self.macros.expand(std::mem::take(&mut self.waiting), &mut self.output)
    }

    /// Makes a function of it, unless the shader has one.
    fn wrap_entry_macro(&mut self) -> Result<()> {
        let has_function = self.output.iter().any(|token| token.is("main") || token.is("mainImage"));
        let Some(name) = self.entry_macro.take().filter(|_| !has_function && self.macros.is_defined("mainImage"))
        else {
            return Ok(());
        };
        let words = |text: &'static str| text.split(' ').map(|word| name.with_text(word));
        self.output.extend(words("void mainImage ( out vec4 fragColor , vec2 fragCoord ) {"));
        self.waiting.extend(words("mainImage ( fragColor , fragCoord ) ; }"));
        self.flush()
    }

    fn file(&mut self, code: &Rc<Code>, depth: usize) -> Result<()> {
        let mut open = Vec::<Branch>::new();
        for line in tokens(code)?.chunk_by(|_, next| !next.starts_line) {
            self.macros.count(line.len() + line[0].place.range.len(), &line[0].place)?;
            let is_live = open.last().is_none_or(|branch| branch.is_taken);
            match line {
                [hash] if hash.is("#") => {}
                [hash, directive, rest @ ..] if hash.is("#") => {
                    let chooses_lines = self.branch(directive, rest, &mut open, is_live)?;
                    if is_live && !chooses_lines {
                        self.flush()?;
                        self.directive(directive, rest, depth)?;
                    }
                }
                _ if is_live => self.waiting.extend_from_slice(line),
                _ => {}
            }
        }
        open.last().map_or(Ok(()), |Branch { opening, .. }| {
            Err(opening.error(format!("this `#{}` has no `#endif`", opening.text)))
        })
    }

    /// Says whether the directive is one of those that choose lines.
    fn branch(&mut self, directive: &Token, rest: &[Token], open: &mut Vec<Branch>, is_live: bool) -> Result<bool> {
        let stray = || directive.error(format!("this `#{}` belongs to no `#if`", directive.text));
        match &*directive.text {
            "if" | "ifdef" | "ifndef" => {
                let is_taken = is_live && self.holds(directive, rest)?;
                open.push(Branch {
                    opening: directive.clone(),
                    is_taken,
                    is_settled: is_taken || !is_live,
                    has_else: false,
                });
            }
            "elif" | "else" => {
                let branch = open.last_mut().filter(|branch| !branch.has_else).ok_or_else(stray)?;
                branch.has_else = directive.is("else");
                branch.is_taken = !branch.is_settled && (branch.has_else || self.holds(directive, rest)?);
                branch.is_settled |= branch.is_taken;
            }
            "endif" => _ = open.pop().ok_or_else(stray)?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn holds(&mut self, directive: &Token, rest: &[Token]) -> Result<bool> {
        if directive.is("ifdef") || directive.is("ifndef") {
            return Ok(self.macros.is_defined(&name_after(directive, rest)?.text) == directive.is("ifdef"));
        }
        // Again afterwards, for a `defined` that a macro has made.
        let mut expanded = Vec::new();
        self.macros.expand(self.without_defined(rest)?, &mut expanded)?;
        Ok(evaluate(directive, &self.without_defined(&expanded)?)? != 0)
    }

    fn without_defined(&self, mut tokens: &[Token]) -> Result<Vec<Token>> {
        let mut plain = Vec::new();
        while let [first, rest @ ..] = tokens {
            let (name, after) = match rest {
                _ if !first.is("defined") => (None, rest),
                [open, name, close, after @ ..] if open.is("(") && close.is(")") => (Some(name), after),
                [name, after @ ..] if name.is_word() => (Some(name), after),
                _ => return Err(first.error("`defined` needs the name of a macro")),
            };
            let answer = |name: &Token| first.with_text(if self.macros.is_defined(&name.text) { "1" } else { "0" });
            plain.push(name.map_or_else(|| first.clone(), answer));
            tokens = after;
        }
        Ok(plain)
    }

    fn directive(&mut self, directive: &Token, rest: &[Token], depth: usize) -> Result<()> {
        match &*directive.text {
            "define" => {
                let name = name_after(directive, rest)?;
                self.entry_macro = name.is("mainImage").then(|| name.clone()).or(self.entry_macro.take());
                self.macros.define(name, &rest[1..])?;
            }
            "undef" => self.macros.undefine(&name_after(directive, rest)?.text),
            "include" => self.include(directive, rest, depth)?,
            "error" => return Err(directive.error(format!("#error {}", text_of(rest)))),
            "line" => self.renumber(directive, rest)?,
            "version" => {
                let number = rest.first().and_then(|number| number.text.parse().ok());
                let number = number.ok_or_else(|| directive.error("`#version` needs a number, such as 330"))?;
                let is_es = number == 100 || rest.get(1).is_some_and(|profile| profile.is("es"));
                self.set_version(Version { number, is_es, is_stated: true }, directive)?;
            }
            "pragma" if text_of(rest) == "once" => self.once.push(directive.place.code.path.clone()),
            "pragma" | "extension" => {}
            name => {
                let error = directive.error(format!("there is no directive `#{name}`"));
                let channel = name
                    .starts_with("iChannel")
                    .then(|| format!("take the line out, and give the file with -D {name}=picture.png"));
                return Err(error.maybe_hint(channel.or(did_you_mean(name, DIRECTIVES))));
            }
        }
        Ok(())
    }

    /// Only for `__LINE__` and `__FILE__`: errors point at the real line.
    fn renumber(&mut self, directive: &Token, rest: &[Token]) -> Result<()> {
        let mut numbers = Vec::new();
        self.macros.expand(rest.to_vec(), &mut numbers)?;
        if let [_, .., file] = &numbers[..]
            && let Ok(file) = file.text.parse()
            && evaluate(directive, &numbers).is_err()
        {
            self.macros.file_number = file;
            numbers.pop();
        }
        numbers.pop_if(|name| name.text.starts_with('"'));
        let names_next_line = self.version.is_es || self.version.number >= 330;
        let own = i64::from(directive.place.span().line()) + i64::from(names_next_line);
        self.macros.line_shift = i64::from(evaluate(directive, &numbers)? as i32) - own;
        Ok(())
    }

    fn include(&mut self, directive: &Token, rest: &[Token], depth: usize) -> Result<()> {
        let written = text_of(rest);
        let name =
            [('"', '"'), ('<', '>')].iter().find_map(|(open, close)| written.strip_prefix(*open)?.strip_suffix(*close));
        let name = name.ok_or_else(|| directive.error("write #include \"file\""))?;
        self.includes += 1;
        if depth == MOST_NESTED_INCLUDES {
            let error = rest[0].error(format!("includes are nested {depth} deep here; does `{name}` include itself?"));
            return Err(error.hint("start a file with `#pragma once` to have it read once"));
        } else if self.includes > MOST_INCLUDES {
            return Err(rest[0].error(format!("the shader includes files more than {MOST_INCLUDES} times")));
        }
        let chunk =
            (written.starts_with('<') && !name.contains('.')).then_some("the chunks of three.js are not built in");
        let code = (self.includer)(&directive.place.code.path, name)
            .map_err(|error| error.at(rest[0].place.span()).maybe_hint(chunk))?;
        self.macros.count(code.text.len() / 100, &directive.place)?;
        if self.once.contains(&code.path) { Ok(()) } else { self.file(&Rc::new(code), depth + 1) }
    }
}
