//! A fragment shader in the place of a script. It covers the picture, and its uniforms are the parameters.

use std::path::Path;

use super::host::Host;
use super::{Param, Settings, Shape, Value};
use crate::assets::{Files, cube_of_panorama};
use crate::base::{Color, Diagnostic, Image, Limit, Lint, PixelFormat, Result, Span, extension_of};
use crate::scene::{
    Attachment, Clear, Cover, Drawing, Given, Interface, PassData, PassHandle, SamplerKind, Sampling, Scalar, State,
    StateKind, Subject, TEXTURE_UNITS, Target, TargetShape, TargetSize, Texels, Texture, Uniform, UniformField,
};
use crate::shader::{Code, GLSL_EXTENSIONS, NO_SUCH_STAGES};

const OF_VERTEX_SHADERS: [&str; 3] = ["vert", "vs", "vsh"];
const OF_OTHER_STAGES: [&str; 6] = ["geom", "gs", "tesc", "tese", "tcs", "tes"];
/// GLSL Sandbox's and glslViewer's names for the frame before.
const FEEDBACK: [&str; 2] = ["backbuffer", "u_backbuffer"];

pub(crate) fn is_shader(path: &Path) -> bool {
    [&GLSL_EXTENSIONS[..], &["wgsl"], &OF_VERTEX_SHADERS, &OF_OTHER_STAGES]
        .concat()
        .contains(&extension_of(path).as_str())
}

pub(super) fn show(host: &Host, path: &Path) -> Result<()> {
    if OF_VERTEX_SHADERS.contains(&extension_of(path).as_str()) {
        return Err(Diagnostic::new("a vertex shader needs a mesh and a fragment shader")
            .hint("write a script with node += ShaderState(Shader::loadShader(vertex, fragment))"));
    } else if OF_OTHER_STAGES.contains(&extension_of(path).as_str()) {
        return Err(Diagnostic::new(NO_SUCH_STAGES));
    }
    let source = host.code(path)?;
    let entry = ["void mainImage", "void main", "fn fragment"].iter().find_map(|start| source.text.find(start));
    let (span, shader) = (Span::word(&source, entry.unwrap_or(0)), host.shader(&[Code::file(source)])?);
    let interface = &shader.program.interface;
    host.declared.configured.set(Settings { samples: Some(1), ..Settings::default() });

    host.stage.scene.set_background(Color::BLACK);
    let has_feedback =
        interface.uniforms.iter().any(|field| field.sampler.is_some() && FEEDBACK.contains(&&*field.name));
    let shape = TargetShape {
        size: TargetSize::Scaled(1.0),
        format: PixelFormat::Rgba8,
        colors: 1,
        samples: 1,
        is_cube: false,
        span: Some(span.clone()),
    };
    let target = has_feedback.then(|| Target::new(shape));
    let drawn =
        target.clone().map(|target| Texture::new(Texels::Drawn(Some(target), Attachment::Color(0)), Sampling::CLAMPED));
    let (mut uniforms, mut textures) = (Vec::new(), Vec::new());
    for field in interface.uniforms.iter().filter(|field| field.flag.is_none()) {
        let Some(kind) = field.sampler else {
            uniforms.push(numbers(host, field, interface, &span)?);
            continue;
        };
        for name in field.element_names() {
            let own = drawn.clone().filter(|_| FEEDBACK.contains(&&*name));
            let texture =
                own.map_or_else(|| texture(host, &name, (kind, field.is_read), &span), |own| Ok(Some(own)))?;
            uniforms.extend(
                texture.map(|texture| Uniform::new(name, Given::Texture(texture), Vec::new(), Some(span.clone()))),
            );
        }
    }
    for unit in 0..TEXTURE_UNITS {
        let kinds = [(SamplerKind::Flat, interface.units.flat), (SamplerKind::Cube, interface.units.cubes)];
        if let Some((kind, _)) = kinds.into_iter().find(|(_, read)| read >> unit & 1 == 1) {
            textures
                .extend(texture(host, &format!("texture{unit}"), (kind, true), &span)?.map(|texture| (unit, texture)));
        }
    }

    let name = path.file_name().unwrap_or_default().display().to_string();
    let state = State::new(StateKind::Shader { shader: Some(shader.clone()), uniforms });
    let covers = [("image", Cover::new(&name, &state, textures, Some(span.clone())), target)];
    let shown = drawn.map(|drawn| ("screen", Cover::copying(&name, drawn, Some(span.clone())), None));
    for (name, cover, target) in covers.into_iter().chain(shown) {
        target.iter().for_each(Target::note_pass);
        target.iter().try_for_each(|target| host.admit_target(target))?;
        let drawings = vec![Drawing { clear: Clear::Nothing, ..Drawing::new(Subject::Cover(cover), target) }];
        let pass = PassData {
            name: name.to_owned(),
            span: Some(span.clone()),
            active: true,
            is_effect: false,
            uniforms: Vec::new(),
            drawings,
        };
        host.stage.scene.passes.borrow_mut().push(PassHandle::new(pass));
    }
    Ok(())
}

fn numbers(host: &Host, field: &UniformField, interface: &Interface, span: &Span) -> Result<Uniform> {
    let (mut initial, ty) = (field.numbers_in(&interface.initial), field.ty);
    let is_color = ty.scalar == Scalar::Float
        && matches!((ty.rows, initial.len()), (3, 3) | (4, 4))
        && ["color", "colour"].iter().any(|word| field.name.to_lowercase().contains(word));
    let reach = initial
        .iter()
        .fold(if ty.scalar == Scalar::Float { 1.0 } else { 10.0 }, |reach: f64, number| reach.max(2.0 * number.abs()));
    let slider = [if initial.iter().any(|number| *number < 0.0) { -reach } else { 0.0 }, reach];
    let default = match (ty.scalar, &initial[..]) {
        (Scalar::Bool, [on]) => Value::Bool(*on != 0.0),
        (Scalar::Float, [number]) => Value::Float(*number),
        (_, [number]) => Value::Integer(*number as i64),
        _ if is_color => {
            initial.resize(4, 1.0);
            Value::Numbers(Shape::Color4f, initial)
        }
        _ => Value::Numbers(Shape::Array, initial),
    };
    let numbers = match host.declare(Param { slider: Some(slider), ..Param::new(field.name.clone(), default) })? {
        Value::Bool(on) => vec![on.into()],
        value => value.numbers(),
    };
    Ok(Uniform::new(
        field.name.clone(),
        if is_color { Given::Colors } else { Given::Numbers },
        numbers,
        Some(span.clone()),
    ))
}

/// From the file that the parameter of that name gives. None if there is none, and nothing reads it.
fn texture(host: &Host, name: &str, (kind, is_read): (SamplerKind, bool), span: &Span) -> Result<Option<Texture>> {
    let param =
        Param { help: "The path of an image.".to_owned(), ..Param::new(name.to_owned(), Value::Text(String::new())) };
    let image = match host.declare(param)?.to_string() {
        _ if !is_read => return Ok(None),
        given if given.is_empty() => {
            let warning = Diagnostic::warning(Lint::EmptyUnit, format!("`{name}` has no texture, and so is black"));
            let place = span.source.text.find(name).map_or(span.clone(), |at| Span::word(&span.source, at));
            host.warn([warning.at(place).hint(format!("give it one with -D {name}=picture.png"))]);
            Image::from_fn(2, 1, |_, _| [0, 0, 0, 255])
        }
        given => {
            let (here, beside) = (Path::new(&given), Files::beside(&span.source.path, &given));
            let path = if !host.files.exists(here) && host.files.exists(&beside) { &beside } else { here };
            let picture =
                host.files.picture(path, Limit::TextureSize).map_err(|error| error.within(format!("`{name}`")))?;
            host.warn(picture.warning(path));
            picture.image
        }
    };
    let texels = match kind {
        SamplerKind::Flat => Texels::Image(image),
        SamplerKind::Cube => Texels::Cube(cube_of_panorama(&image, host.limits())?),
    };
    Ok(Some(Texture::new(texels, Sampling { mipmaps: true, ..Sampling::DEFAULT })))
}
