//! Rewrites one stage of tutorial-style GLSL into what naga reads.
//!
//! Uniforms, varyings, attributes and built-ins all become plain globals, and a `sampler2D` the number of its texture
//! unit. The glue then fills and empties those globals around `main`.

use naga::ShaderStage;

use super::builtins::{self, BUILTINS};
use crate::base::{Diagnostic, Result, did_you_mean};
use crate::scene::MAX_COLORS;
use crate::shader::{Code, Token, tokens};

/// Stand-ins, which the glue swaps for the host's functions.
const PRELUDE: &str = "#version 450
vec4 pellucid_sample(int unit, vec2 uv) { return vec4(0.0); }
vec4 pellucid_sample_level(int unit, vec2 uv, float level) { return vec4(0.0); }
";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    Uniform,
    Attribute,
    Varying,
    FragmentOutput,
    Builtin,
}

#[derive(Clone, Debug)]
pub(super) struct Global {
    pub name: String,
    pub role: Role,
    pub offset: usize,
    pub has_initializer: bool,
    pub location: Option<usize>,
    /// How often the name stands in the code, its declaration included.
    pub mentions: usize,
}

pub(super) struct Rewritten {
    pub text: String,
    pub globals: Vec<Global>,
    /// How many of `gl_TexCoord` are read or written.
    pub tex_coords: usize,
    /// The same for `gl_FragData`.
    pub frag_data: usize,
    /// Pairs of offsets, new and old, from which the two texts run alike.
    anchors: Vec<(usize, usize)>,
}

impl Rewritten {
    pub fn original_offset(&self, offset: usize) -> usize {
        self.anchors.iter().rfind(|(new, _)| *new <= offset).map_or(0, |(new, old)| old + offset - new)
    }
}

struct Rewriter<'a> {
    code: &'a Code,
    stage: ShaderStage,
    tokens: Vec<Token<'a>>,
    /// Start, end and replacement, in order.
    edits: Vec<(usize, usize, &'static str)>,
    globals: Vec<Global>,
    tex_coords: usize,
    frag_data: usize,
    /// From a `layout` whose name has not come yet.
    location: Option<usize>,
}

pub(super) fn rewrite(code: &Code, stage: ShaderStage) -> Result<Rewritten> {
    let mut rewriter = Rewriter {
        code,
        stage,
        tokens: tokens(&code.text),
        edits: vec![],
        globals: vec![],
        tex_coords: 0,
        frag_data: 0,
        location: None,
    };
    rewriter.scan()?;
    let mut text = [PRELUDE, &rewriter.declare_builtins()?].concat();
    let (mut anchors, mut copied) = (Vec::new(), 0);
    for (start, end, replacement) in rewriter.edits.into_iter().chain([(code.text.len(), code.text.len(), "\n")]) {
        anchors.push((text.len(), copied));
        text.extend([&code.text[copied..start], replacement]);
        copied = end;
    }
    Ok(Rewritten {
        text,
        globals: rewriter.globals,
        tex_coords: rewriter.tex_coords,
        frag_data: rewriter.frag_data,
        anchors,
    })
}

impl Rewriter<'_> {
    fn text(&self, at: usize) -> &str {
        self.tokens.get(at).map_or("", |token| token.text)
    }

    fn refuse(&self, token: Token, what: &str) -> Diagnostic {
        self.code.error(token.offset, format!("{what} is outside the GLSL that Pellucid reads"))
    }

    fn scan(&mut self) -> Result<()> {
        let (mut at, mut depth, mut directive_end) = (0, 0, 0);
        while let Some(&token) = self.tokens.get(at) {
            let (in_directive, is_call) = (token.offset < directive_end, self.text(at + 1) == "(");
            let mut end = token.end();
            let replacement = match token.text {
                "#" => {
                    let rest = &self.code.text[token.offset..];
                    directive_end = token.offset + rest.find('\n').unwrap_or(rest.len());
                    end = directive_end;
                    matches!(self.text(at + 1), "version" | "extension" | "line" | "pragma").then_some("")
                }
                "{" | "(" | "}" | ")" if !in_directive => {
                    depth += if matches!(token.text, "{" | "(") { 1 } else { -1 };
                    None
                }
                "uniform" | "varying" | "attribute" if in_directive => {
                    return Err(self.refuse(token, &format!("`{}` inside a macro", token.text)));
                }
                "uniform" | "varying" | "attribute" | "in" | "out" if depth == 0 && !in_directive => {
                    self.declare(at)?;
                    Some("")
                }
                "layout" if is_call => {
                    end = self.tokens[at..].iter().find(|token| token.text == ")").map_or(end, Token::end);
                    if !matches!((self.text(at + 2), self.text(at + 5)), ("location", ")")) {
                        return Err(self.refuse(token, &format!("`layout({})`", self.text(at + 2))));
                    }
                    self.location = self.text(at + 4).parse().ok();
                    Some("")
                }
                "smooth" | "centroid" | "invariant" if depth == 0 => Some(""),
                "sampler2D" => Some("int"),
                "texture2D" | "texture" if is_call => Some("pellucid_sample"),
                "texture2DLod" | "textureLod" if is_call => Some("pellucid_sample_level"),
                "ftransform" if is_call && self.text(at + 2) == ")" => {
                    end = self.tokens[at + 2].end();
                    Some("ftransform")
                }
                "gl_FragData" => {
                    self.frag_data = self
                        .text(at + 2)
                        .parse()
                        .map_or(MAX_COLORS, |index: usize| index.min(MAX_COLORS - 1) + 1)
                        .max(self.frag_data);
                    None
                }
                "gl_TexCoord" => {
                    let index = self.text(at + 2).parse::<usize>().ok().filter(|_| self.text(at + 3) == "]");
                    let index = index.filter(|index| *index < 8);
                    let index =
                        index.ok_or_else(|| self.refuse(token, "`gl_TexCoord` without a literal index from 0 to 7"))?;
                    self.tex_coords = self.tex_coords.max(index + 1);
                    None
                }
                word if is_foreign(word, is_call, depth == 0) => return Err(self.refuse(token, &format!("`{word}`"))),
                _ => None,
            };
            at += 1;
            if let Some(replacement) = replacement {
                self.edits.push((token.offset, end, replacement));
                at += self.tokens[at..].iter().take_while(|token| token.offset < end).count();
            }
        }
        Ok(())
    }

    /// Records the names that the declaration with the qualifier at `start` introduces.
    fn declare(&mut self, start: usize) -> Result<()> {
        let role = match (self.text(start), self.stage) {
            ("uniform", _) => Role::Uniform,
            ("attribute" | "in", ShaderStage::Vertex) => Role::Attribute,
            ("out", ShaderStage::Fragment) => Role::FragmentOutput,
            ("attribute", _) => return Err(self.refuse(self.tokens[start], "`attribute` in a fragment shader")),
            _ => Role::Varying,
        };
        let (mut depth, mut in_initializer) = (0, false);
        for at in start + 1..self.tokens.len() {
            let token = self.tokens[at];
            match token.text {
                ";" => break,
                "{" => {
                    return Err(self.refuse(token, "a block of uniforms or varyings").hint("declare each on its own"));
                }
                "(" | "[" => depth += 1,
                ")" | "]" => depth -= 1,
                "=" | "," if depth == 0 => in_initializer = token.text == "=",
                _ => {}
            }
            if token.text == "=" {
                self.globals.last_mut().into_iter().for_each(|global| global.has_initializer = true);
            }
            let is_name = at > start + 1 && token.is_word() && matches!(self.text(at + 1), ";" | "," | "[" | "=");
            if is_name && depth == 0 && !in_initializer {
                if self.globals.iter().any(|other| other.name == token.text && other.role != role) {
                    return Err(self.refuse(token, &format!("declaring `{}` in two ways", token.text)));
                }
                self.globals.retain(|other| other.name != token.text);
                self.record(token, role);
            }
        }
        Ok(())
    }

    fn record(&mut self, token: Token, role: Role) {
        let mentions = self.tokens.iter().filter(|other| other.text == token.text).count();
        self.globals.push(Global {
            name: token.text.to_owned(),
            role,
            offset: token.offset,
            has_initializer: false,
            location: self.location.take(),
            mentions,
        });
    }

    /// Gives declarations for the host's names that the code uses without declaring them.
    fn declare_builtins(&mut self) -> Result<String> {
        let mut declarations = String::new();
        for token in self.tokens.clone() {
            let known = BUILTINS.iter().any(|builtin| builtin.name == token.text);
            let declared = self.globals.iter_mut().find(|global| global.name == token.text);
            match (builtins::find(token.text, self.stage), declared) {
                (Some(_), Some(global)) => global.role = Role::Builtin,
                (Some(builtin), None) => {
                    declarations += &builtin.declaration();
                    self.record(token, Role::Builtin);
                }
                // PADrend's shaders share their declarations between the stages.
                (None, Some(global)) if global.mentions == 1 => {}
                (None, _) if known => {
                    let stage = if self.stage == ShaderStage::Vertex { "vertex" } else { "fragment" };
                    let swapped = matches!(token.text, "gl_FragColor" | "gl_Position" | "ftransform")
                        .then_some("the vertex shader comes first, then the fragment shader");
                    return Err(self
                        .refuse(token, &format!("`{}` in a {stage} shader", token.text))
                        .maybe_hint(swapped));
                }
                (None, declared)
                    if token.text.starts_with("gl_") || (declared.is_some() && token.text.starts_with("sg_")) =>
                {
                    let hint = did_you_mean(token.text, BUILTINS.iter().map(|builtin| builtin.name));
                    return Err(self.refuse(token, &format!("`{}`", token.text)).maybe_hint(hint));
                }
                (None, _) => {}
            }
        }
        Ok(declarations)
    }
}

/// Whether `word` names a feature that the rewrite would misread or lose.
fn is_foreign(word: &str, is_call: bool, top_level: bool) -> bool {
    let typed = |prefix: &str| {
        let shape = word.trim_start_matches(['i', 'u']).strip_prefix(prefix).or(word.strip_prefix(prefix));
        shape.is_some_and(|shape| ["1D", "2D", "3D", "Cube", "Buffer"].iter().any(|start| shape.starts_with(start)))
    };
    let lookups = ["textureSize", "textureProj", "textureGrad", "textureOffset", "textureGather", "texelFetch"];
    typed("sampler")
        || typed("image")
        || (is_call && (typed("texture") || typed("shadow") || lookups.iter().any(|name| word.starts_with(name))))
        || (top_level && matches!(word, "flat" | "noperspective" | "buffer" | "shared"))
        || matches!(word, "double" | "dvec2" | "dvec3" | "dvec4")
}
