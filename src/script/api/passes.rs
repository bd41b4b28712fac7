//! `addPass`, and what passes and effects share.

use rhai::{Dynamic, Map};

use super::shaders::{shader_state, uniform, uniform_methods};
use super::targets::RenderTarget;
use super::textures::on_units;
use crate::base::{Color, Diagnostic, Limit, Lint, Result, bail};
use crate::scene::{
    Area, Clear, Cover, DEPTH_UNIT, Drawing, Node, NodeKind, PassData, PassHandle, Subject, Uniform, unknown_uniform,
};
use crate::script::call::{Call, Options};
use crate::script::registry::{Api, same, whole};
use crate::script::signature::sig;
use crate::script::values::{FromValue, expected, held_types};

held_types!(PassHandle: "a pass");

impl FromValue for Clear {
    fn from_value(value: &Dynamic) -> Result<Self> {
        match value.as_bool() {
            Ok(clears) => Ok(if clears { Self::Background } else { Self::Nothing }),
            Err(_) if value.is_int() || value.is_float() || value.is_unit() => {
                Err(expected("a colour, or false", value))
            }
            Err(_) => Color::from_value(value).map(Self::Color),
        }
    }
}

pub(super) fn given_uniforms(call: &Call, options: &Options) -> Result<Vec<Uniform>> {
    let given = options.get::<Map>("uniforms")?.unwrap_or_default();
    given.iter().map(|(name, value)| uniform(name.to_string(), value, call)).collect()
}

/// Called `pass 1`, `effect 2` and so on, unless it has a name.
pub(super) fn name_for(call: &Call, options: &Options, is_effect: bool) -> Result<String> {
    let passes = call.host.stage.scene.passes.borrow();
    let mut alike = passes.iter().map(|pass| pass.0.borrow()).filter(|pass| pass.is_effect == is_effect);
    let Some(name) = options.get::<String>("name")? else {
        return Ok(format!("{} {}", if is_effect { "effect" } else { "pass" }, alike.count() + 1));
    };
    match alike.find(|other| !is_effect && other.name == name) {
        _ if name.is_empty() => bail!("the `name` cannot be empty"),
        Some(other) => Err(Diagnostic::new(format!("there is already a pass called `{name}`")).maybe_hint(
            other.span.as_ref().map(|span| format!("it was added at {span}, and is drawn in every frame")),
        )),
        None => Ok(name),
    }
}

pub(super) fn add(call: &Call, data: PassData) -> Result<PassHandle> {
    call.host.warn(empty_unit(&data));
    let mut passes = call.host.stage.scene.passes.borrow_mut();
    let room = call.host.limits().check(Limit::Passes, passes.len() as u64 + 1);
    room.map_err(|error| error.hint("a pass is drawn in every frame, so add it once, outside onFrame"))?;
    let pass = PassHandle::new(data);
    call.host.doubts.piling.note(&pass, &passes, call);
    passes.push(pass.clone());
    Ok(pass)
}

/// A mesh may go without a texture, but a shader that covers its target has nothing else to show.
fn empty_unit(pass: &PassData) -> Option<Diagnostic> {
    let covers = pass.drawings.iter().filter_map(|drawing| match &drawing.subject {
        Subject::Cover(cover) if !cover.is_glsl() && drawing.state.is_none() => Some(cover),
        _ => None,
    });
    let unit = covers.filter_map(Cover::empty_unit).next()?;
    let hint = match unit {
        DEPTH_UNIT if !pass.is_effect => {
            "only an effect has the picture's depth; a pass can read target.getDepthTexture()".to_owned()
        }
        _ => format!("give it `textures: […]`, which count from unit {}", u8::from(pass.is_effect)),
    };
    let message = format!("`{}` reads unit {unit}, which has no texture and so is white", pass.name);
    Some(Diagnostic::warning(Lint::EmptyUnit, message).at(pass.span.clone()).hint(hint))
}

/// For the uniforms that none of a pass's shaders has.
pub(in crate::script) fn unknown_uniforms(pass: &PassData) -> Vec<Diagnostic> {
    let Some(interfaces) = pass.interfaces() else { return Vec::new() };
    pass.uniforms
        .iter()
        .filter_map(|uniform| unknown_uniform(uniform, &format!("`{}`", pass.name), &interfaces))
        .collect()
}

fn subject(call: &Call, options: &Options, name: &str) -> Result<Subject> {
    let has = |key| options.get::<Dynamic>(key).map(|value| value.is_some());
    match options.get::<Dynamic>("shader")? {
        Some(_) if has("scene")? || has("layers")? => Err(Diagnostic::new("a pass draws either a scene or a `shader`")
            .hint("to draw a scene with a shader, give `state: ShaderState(shader)`")),
        Some(shader) => {
            let shader = shader_state(&shader).map_err(|error| error.within("the option `shader`"))?;
            Ok(Subject::Cover(Cover::new(name, &shader, on_units(options, 0)?, call.span())))
        }
        None if has("textures")? => Err(Diagnostic::new("`textures` are for a pass with a `shader`")
            .hint("in a scene, bind one with a TextureState")),
        None => Ok(Subject::Scene { node: options.get("scene")?, layers: options.get("layers")? }),
    }
}

fn add_pass(call: &Call) -> Result<PassHandle> {
    let keys: [&[&str]; 11] = [
        &["name"],
        &["target"],
        &["scene"],
        &["camera"],
        &["layers"],
        &["state"],
        &["viewport"],
        &["clear"],
        &["shader"],
        &["uniforms"],
        &["textures"],
    ];
    let options = call.options(0, &keys)?;
    let name = name_for(call, &options, false)?;
    let target = options
        .get::<RenderTarget>("target")
        .map_err(|error| error.hint("make one with RenderTarget(), or leave `target` out to draw over the picture"))?;
    let mut drawing = Drawing::new(subject(call, &options, &name)?, target.map(|target| target.target));
    (drawing.camera, drawing.state, drawing.viewport) =
        (options.get::<Node>("camera")?, options.get("state")?, options.get::<Area>("viewport")?);
    drawing.clear =
        options.get("clear")?.unwrap_or(if drawing.target.is_some() { drawing.clear } else { Clear::Nothing });
    if let Some(camera) = drawing.camera.as_ref().filter(|camera| !matches!(camera.data().kind, NodeKind::Camera(_))) {
        bail!("the option `camera`: a {} is not a camera; use a CameraNode or a CameraNodeOrtho", camera.type_name());
    } else if drawing.viewport.is_some_and(|viewport| viewport.size().min_element() < 1.0) {
        return Err(Diagnostic::new("the `viewport` must have a width and a height")
            .hint("it is in pixels, as in Rect(0, 0, 200, 150)"));
    }
    if let (Some(target), Clear::Color(color), Subject::Scene { .. }) =
        (&drawing.target, drawing.clear, &drawing.subject)
        && color.0.w < 1.0
    {
        target.mark_translucent();
    }
    drawing.target.iter().for_each(crate::scene::Target::note_pass);
    add(
        call,
        PassData {
            name,
            span: call.span(),
            active: true,
            is_effect: false,
            uniforms: given_uniforms(call, &options)?,
            drawings: vec![drawing],
        },
    )
}

pub(super) fn register(api: &mut Api) {
    api.section("Pass")
        .function(
            sig!(addPass(options: map) -> Pass),
            "Draws a scene in every frame, into a `target` or else over the picture. Options: `name`, `target`, `scene`, `camera`, `layers`, `state`, `viewport`, `clear` (a colour, or `false`), `uniforms`; or, in place of a scene, a `shader` with `textures` from unit 0.",
            add_pass,
        )
        .function(sig!(getPasses() -> array), "The passes and effects, as they were added.", |call| Ok(call.host.stage.scene.passes.borrow().clone()))
        .class::<PassHandle>()
        .method(sig!(remove()), "Takes it out for good.", |pass, call| {
            call.host.stage.scene.passes.borrow_mut().retain(|other| other != pass);
            Ok(())
        })
        .basics(same, |pass| format!("Pass({:?})", pass.0.borrow().name));
    api.part_of::<PassHandle, PassData>(|receiver, lend| {
        whole::<PassHandle>(receiver, &mut |pass| lend(&mut pass.0.borrow_mut()))
    })
    .method(sig!(activate()), "Lets it draw again.", |pass, _| {
        pass.active = true;
        Ok(())
    })
    .method(sig!(deactivate()), "Leaves it out. Its target keeps what it holds.", |pass, _| {
        pass.active = false;
        Ok(())
    })
    .method(sig!(isActive() -> bool), "Whether it draws.", |pass, _| Ok(pass.active))
    .method(sig!(getName() -> string), "The name that `explain --pass` and the window know it by.", |pass, _| {
        Ok(pass.name.clone())
    });
    uniform_methods(&mut api.part_of::<PassHandle, _>(|receiver, lend| {
        whole::<PassHandle>(receiver, &mut |pass| lend(&mut pass.0.borrow_mut().uniforms))
    }));
}
