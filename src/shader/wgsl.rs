//! Wraps a user's WGSL functions.

use naga::{Module, TypeInner};

use super::uniforms::{Layout, simple_type};
use super::varyings::Varyings;
use super::wgsl_extras::{Watches, with_includes};
use super::{Code, Includer, ShaderVariant, Token, in_plain_words, tokens, validate, with_causes};
use crate::base::{Diagnostic, Result, Span, did_you_mean};
use crate::scene::{Interface, Language, MAX_COLORS, Program, Scalar};

/// The names in `shaders/api.wgsl`.
pub(super) const HOST_NAMES: [&str; 17] = [
    "Light",
    "frame",
    "camera",
    "material",
    "lights",
    "light_count",
    "world_from_object",
    "shade",
    "sample_texture",
    "sample_texture_level",
    "texture_size",
    "sample_cube",
    "sample_cube_level",
    "sample_depth",
    "view_position",
    "view_direction",
    "picture",
];

/// Name, the argument's type, and the whole signature.
const STAGES: [(&str, &str, &str); 2] = [
    ("vertex", "Vertex", "fn vertex(in: Vertex) -> Vertex"),
    ("fragment", "Fragment", "fn fragment(in: Fragment) -> vec4f"),
];

pub(super) fn compile(code: &Code, includer: Includer) -> Result<Program> {
    let code = with_includes(code, includer)?;
    let watches = Watches::of(&code);
    let (program, module, info) = wrap(&watches.apply(&code, &[]))?;
    if watches.is_empty() {
        return Ok(program);
    }
    let mut sites = Vec::new();
    let (mut program, ..) = wrap(&watches.apply(&code, &watches.recordings(&code, (&module, &info), &mut sites)?))?;
    program.interface.watches = sites;
    Ok(program)
}

fn wrap(code: &Code) -> Result<(Program, Module, naga::valid::ModuleInfo)> {
    let tokens = tokens(&code.text);
    refuse_host_business(code, &tokens)?;
    let declared = declarations(&tokens);
    let declaration = |name: &str| declared.iter().find(|token| token.text == name);
    if STAGES.iter().all(|(name, ..)| declaration(name).is_none()) {
        return Err(code.error(0, "the shader has no `fragment` function").hint(
            match [".wgsl", ".frag", ".glsl"].iter().any(|end| code.text.trim().ends_with(end)) {
                true => "for a file, use Shader::loadShader(path)".to_owned(),
                false => format!("write {}", STAGES[1].2),
            },
        ));
    }
    if let Some(token) = STAGES.iter().find_map(|(_, host_type, _)| declaration(host_type)) {
        return Err(code.error(token.offset, format!("the host declares `{}`; remove this one", token.text)));
    }
    let uses =
        HOST_NAMES.into_iter().filter(|name| declaration(name).is_none() && tokens.iter().any(|t| t.text == *name));
    let has_uniforms = declaration("Uniforms").is_some();
    let has_attributes = declaration("Attributes").is_some()
        && declaration("attributes").is_none()
        && tokens.array_windows().any(|[a, b]| a.text != "." && b.text == "attributes");
    let variables =
        [(has_uniforms, "var<private> uniforms: Uniforms;"), (has_attributes, "var<private> attributes: Attributes;")];
    let variables: String = variables.into_iter().filter_map(|(has, variable)| has.then_some(variable)).collect();
    let with_loader =
        |loads: &str| format!("{}\n{variables}\nfn pellucid_load_uniforms() {{\n{loads}}}", code.text).into();
    let mut program = Program {
        language: Language::Wgsl,
        wgsl: with_loader(""),
        uses: uses.map(str::to_owned).collect(),
        interface: Interface::widest(Vec::new(), Vec::new()),
    };

    // First without calling the user's functions, so that a wrong signature is blamed on its own line.
    let (module, info) = check(code, &program)?;
    let mut glue = String::new();
    for (name, argument, signature) in STAGES {
        let Some(token) = declaration(name) else { continue };
        if !has_signature(&module, name, argument) {
            return Err(code.error(token.offset, format!("`{name}` must be declared as {signature}")).maybe_hint(
                (name == "fragment")
                    .then_some("for several colours, it may give a struct or an array of up to four vec4f"),
            ));
        }
        if let Some(outputs) = outputs(&module).filter(|_| name == "fragment") {
            let stores: String =
                outputs.iter().map(|(index, path)| format!("pellucid_outputs[{index}] = all{path};\n")).collect();
            glue = match &outputs[..] {
                [(_, path)] if path.is_empty() => "return fragment(in);".to_owned(),
                _ => format!("let all = fragment(in);\n{stores}return pellucid_outputs[0];"),
            };
            glue = format!("\nfn pellucid_user_fragment(in: Fragment) -> vec4f {{\n{glue}\n}}");
            program.interface.outputs = outputs.iter().fold(1, |count, (index, _)| count.max(index + 1));
        }
        program.uses.push(name.to_owned());
    }
    let (mut layout, mut loads) = (Layout::default(), String::new());
    let place = |name: &str| tokens.iter().find(|token| token.text == name).map_or(0, |token| token.offset);
    for (name, ty) in members(&module, "Uniforms") {
        loads +=
            &layout.add(&module, ty, name, &format!("uniforms.{name}")).map_err(|why| code.error(place(name), why))?;
    }
    if has_attributes {
        glue +=
            &attribute_glue((&module, &info), &mut program, |name| code.span(place(name)..place(name) + name.len()))?;
    }
    let loading: std::sync::Arc<str> = with_loader(&loads);
    program.wgsl = format!("{loading}{glue}").into();
    (program.interface.initial, program.interface.uniforms) = (layout.initial, layout.fields);
    let (module, info) = check(code, &program)?;
    super::reflect::narrow_interface(&mut program, &module, &info);
    Ok((program, module, info))
}

/// None if there is no such struct.
fn members<'a>(module: &'a Module, name: &str) -> impl Iterator<Item = (&'a str, naga::Handle<naga::Type>)> {
    let found = module.types.iter().find(|(_, ty)| ty.name.as_deref() == Some(name));
    let members = if let Some((_, naga::Type { inner: TypeInner::Struct { members, .. }, .. })) = found {
        &members[..]
    } else {
        &[]
    };
    members.iter().map(|member| (member.name.as_deref().unwrap_or_default(), member.ty))
}

/// The functions that fill `attributes` in each stage. They travel between the two only if `fragment` reads them.
fn attribute_glue(
    (module, info): (&Module, &naga::valid::ModuleInfo),
    program: &mut Program,
    place: impl Fn(&str) -> Span,
) -> Result<String> {
    let fragment = module.functions.iter().find(|(_, function)| function.name.as_deref() == Some("fragment"));
    let variable = module.global_variables.iter().find(|(_, variable)| variable.name.as_deref() == Some("attributes"));
    let travel =
        fragment.zip(variable).is_some_and(|((function, _), (variable, _))| !info[function][variable].is_empty());
    let (mut loads, mut varyings) = (String::new(), Varyings::for_wgsl());
    for (name, ty) in members(module, "Attributes") {
        let refused =
            || Diagnostic::new(format!("the attribute `{name}` must be a scalar or a vector")).at(place(name));
        let ty = simple_type(&module.types[ty].inner).filter(|ty| ty.columns == 1).ok_or_else(refused)?;
        let value = super::mesh_inputs::read(name, &place(name), &mut program.interface.mesh_inputs)?;
        loads += &format!("attributes.{name} = {ty}({value}.{});\n", &"xyzw"[..ty.rows]);
        for row in (0..ty.rows).filter(|_| travel) {
            let part = if ty.rows > 1 { format!("attributes.{name}[{row}]") } else { format!("attributes.{name}") };
            match ty.scalar {
                _ if varyings.scalars() == 48 => {
                    return Err(Diagnostic::new("`fragment` can read 48 numbers of attributes").at(place(name)));
                }
                Scalar::Float => varyings.add_smooth(&part, |value| format!("{part} = {value};")),
                scalar => varyings.add_flat(scalar, &part, &part),
            }
        }
    }
    program.uses.push("attributes".to_owned());
    program.interface.varyings = varyings.locations;
    let Varyings { sending, receiving, .. } = varyings;
    Ok(format!(
        "\nfn pellucid_load_attributes(corner: Vertex) {{\n{loads}{sending}}}\nfn pellucid_receive_attributes() {{\n{receiving}}}"
    ))
}

fn refuse_host_business(code: &Code, tokens: &[Token]) -> Result<()> {
    for pair in tokens.windows(2) {
        let hint = match (pair[0].text, pair[1].text) {
            ("@", "vertex" | "fragment" | "compute") => {
                "write plain functions, as in fn fragment(in: Fragment) -> vec4f"
            }
            ("@", "group" | "binding") => {
                "put uniforms into `struct Uniforms`, and read textures with sample_texture(unit, uv)"
            }
            (_, "override") | ("override", _) => "use `const`, or a member of `struct Uniforms`",
            ("#", _) | ("void", "main") => {
                "this looks like GLSL, but the rest like WGSL, whose only directive is #include"
            }
            _ => continue,
        };
        let found = &code.text[pair[0].offset..pair[1].end()];
        return Err(code.error(pair[0].offset, format!("`{found}` cannot stand in a WGSL shader here")).hint(hint));
    }
    Ok(())
}

/// The names declared outside all braces.
fn declarations<'a>(tokens: &[Token<'a>]) -> Vec<Token<'a>> {
    let (mut found, mut depth) = (Vec::new(), 0);
    for (at, token) in tokens.iter().enumerate() {
        match token.text {
            "{" => depth += 1,
            "}" => depth -= 1,
            "fn" | "struct" | "const" | "alias" | "var" if depth == 0 => {
                let address_space = if tokens.get(at + 1).is_some_and(|next| next.text == "<") { 3 } else { 0 };
                found.extend(tokens.get(at + 1 + address_space));
            }
            _ => {}
        }
    }
    found
}

/// For each colour that `fragment` gives: its number, and the way to it in the result. None if it gives something else.
fn outputs(module: &Module) -> Option<Vec<(usize, String)>> {
    let (_, function) = module.functions.iter().find(|(_, function)| function.name.as_deref() == Some("fragment"))?;
    let is_color =
        |ty| module.types[ty].inner == TypeInner::Vector { size: naga::VectorSize::Quad, scalar: naga::Scalar::F32 };
    let result = function.result.as_ref()?.ty;
    let outputs: Vec<_> = match (&module.types[result].inner, super::uniforms::elements(module, result)) {
        (TypeInner::Struct { members, .. }, _) if members.iter().all(|member| is_color(member.ty)) => {
            let output = |(index, member): (usize, &naga::StructMember)| {
                let index = if let Some(naga::Binding::Location { location, .. }) = member.binding {
                    location as usize
                } else {
                    index
                };
                (index, format!(".{}", member.name.as_deref().unwrap_or_default()))
            };
            members.iter().enumerate().map(output).collect()
        }
        (_, (element, Some(count))) if is_color(element) => {
            (0..count.min(MAX_COLORS + 1)).map(|index| (index, format!("[{index}]"))).collect()
        }
        _ => is_color(result).then(|| vec![(0, String::new())])?,
    };
    outputs.iter().all(|(index, _)| *index < MAX_COLORS).then_some(outputs)
}

fn has_signature(module: &Module, name: &str, argument: &str) -> bool {
    let named = |ty, name: &str| module.types[ty].name.as_deref() == Some(name);
    module.functions.iter().any(|(_, function)| {
        let gives = |ty| if name == "vertex" { named(ty, "Vertex") } else { outputs(module).is_some() };
        function.name.as_deref() == Some(name)
            && matches!(&function.arguments[..], [only] if named(only.ty, argument))
            && function.result.as_ref().is_some_and(|result| gives(result.ty))
    })
}

fn check(code: &Code, program: &Program) -> Result<(Module, naga::valid::ModuleInfo)> {
    let text = ShaderVariant::FULL.source(Some(program));
    let own = |span: naga::Span| span.to_range().filter(|range| range.start < code.text.len());
    let module = naga::front::wgsl::parse_str(&text).map_err(|error| {
        let Some((range, label)) = error.labels().find_map(|(span, label)| Some((own(span)?, label))) else {
            // The parser ran on into the host's code.
            return code
                .error(code.text.trim_end().len(), "the shader ends in the middle of something")
                .note(error.message());
        };
        let word = text.get(range.clone()).unwrap_or_default();
        let diagnostic = code.error_over(range, error.message());
        hinted(
            if label.is_empty() || error.message().contains(label) { diagnostic } else { diagnostic.note(label) },
            word,
            code,
        )
    })?;
    let info = validate(&module).map_err(|error| {
        let innermost = error.spans().filter_map(|(span, _)| own(*span)).min_by_key(|range| range.len());
        let message = in_plain_words(&with_causes(error.as_inner()));
        let forbidden = message.contains("forbidden at this stage");
        code.error_over(innermost.unwrap_or_default(), message).maybe_hint(
            forbidden.then_some("`vertex` cannot use derivatives or discard; read textures with sample_texture_level"),
        )
    })?;
    Ok((module, info))
}

fn hinted(error: Diagnostic, word: &str, code: &Code) -> Diagnostic {
    if error.message().contains("invalid field accessor") {
        let fields = "color, uv, position, world_position, world_normal, pixel, depth, front_facing and custom";
        return error.hint(format!("a Fragment has {fields}; a Vertex has position, normal, color, uv and custom"));
    }
    if !error.message().contains("no definition in scope") {
        return error;
    }
    if word == "time" {
        return error.hint("write frame.time");
    } else if word == "uniforms" {
        return error.hint("declare the uniforms as `struct Uniforms { … }`");
    }
    let tokens = tokens(&code.text);
    error.maybe_hint(did_you_mean(word, tokens.iter().filter(|t| t.is_word()).map(|t| t.text).chain(HOST_NAMES)))
}
