//! Shaders that run once, at once, on every pixel: `image.process`, and PADrend's `TextureProcessor`.

use std::cell::RefCell;
use std::rc::Rc;

use super::passes::given_uniforms;
use super::shaders::shader_state;
use super::textures::on_units;
use crate::base::{Diagnostic, Encoding, Floats, Image, PixelFormat, Result, bail};
use crate::scene::{
    Alpha, Attachment, Camera, Cover, Drawing, Node, NodeKind, RenderOptions, Sampling, State, StateKind, Subject,
    TEXTURE_UNITS, Texels, Texture,
};
use crate::script::call::Call;
use crate::script::registry::{Api, whole};
use crate::script::signature::sig;
use crate::script::values::{exactly, returned_as_is};

#[derive(Clone, Default)]
struct Processor {
    inputs: Vec<Texture>,
    output: Option<Texture>,
    shader: Option<State>,
}

#[derive(Clone, Default)]
pub(super) struct TextureProcessor(Rc<RefCell<Processor>>);

returned_as_is!(TextureProcessor);

/// With one sample, and nothing blended.
fn paint(call: &Call, cover: Cover, size: [u32; 2], format: PixelFormat, alpha: Alpha) -> Result<Image> {
    let camera = Some(Node::new(NodeKind::Camera(Box::new(Camera::FLAT.lens)), None));
    let own = call.host.settings().render_options();
    let frame = call.host.flatten_alone(&Drawing { camera, ..Drawing::new(Subject::Cover(cover), None) }, &own)?;
    let mut options =
        RenderOptions { size, format, alpha, samples: 1, settles_for_half: true, ..RenderOptions::default() };
    if frame.main().targets_read().next().is_some() {
        (options.color_space, options.transparency, options.scene_size) =
            (own.color_space, own.transparency, Some(own.size));
    }
    call.host.render(frame, &options)
}

fn format_of(image: &Image) -> PixelFormat {
    if image.floats().is_some() { PixelFormat::Rgba32f } else { PixelFormat::Rgba8 }
}

/// Says that the floats are no colours.
fn as_numbers(image: Image) -> Image {
    let floats = image.floats().map(|floats| Floats { encoding: Encoding::Numbers, ..floats.clone() });
    image.with_floats(floats)
}

pub(super) fn process(image: &Image, call: &Call) -> Result<Image> {
    let shader = shader_state(call.raw(0)).map_err(|error| call.blame(0, error))?.duplicate();
    let options = call.options(1, &[&["uniforms"], &["textures"], &["size"]])?;
    if let StateKind::Shader { uniforms, .. } = &mut shader.data_mut().kind {
        uniforms.extend(given_uniforms(call, &options)?);
    }
    let textures =
        [(0, Texture::new(Texels::Image(image.clone()), Sampling::CLAMPED))].into_iter().chain(on_units(&options, 1)?);
    let size = super::time::settings(call, &options)?.size.unwrap_or(image.size());
    let processed = paint(call, Cover::new("", &shader, textures, call.span()), size, format_of(image), Alpha::Raw)?
        .marked_raw(image.is_raw());
    Ok(if image.encoding() == Encoding::Numbers { as_numbers(processed) } else { processed })
}

/// A target's texture is drawn for this, as the frame stands.
fn image_of(texture: &Texture, call: &Call) -> Result<Image> {
    let texels = texture.texels();
    let size = texels.size(call.host.settings().render_options().size);
    let copy = |format| {
        paint(
            call,
            Cover::copying("", Texture::new(texels.clone(), Sampling::DEPTH), call.span()),
            size,
            format,
            Alpha::Raw,
        )
    };
    match &texels {
        Texels::Image(image) => Ok(image.clone()),
        Texels::Drawn(_, Attachment::Depth) if !texels.is_cube() => copy(PixelFormat::Rgba32f).map(as_numbers),
        Texels::Drawn(Some(target), _) if !texels.is_cube() => copy(target.shape().format),
        _ => bail!("a cube texture is not one image"),
    }
}

fn execute(processor: &Processor, call: &Call) -> Result<()> {
    let missing = |what: &str, setter: &str| {
        Diagnostic::new(format!("the TextureProcessor has no {what}")).hint(format!("call {setter} first"))
    };
    let shader = processor.shader.as_ref().ok_or_else(|| missing("shader", "setShader(shader)"))?;
    let output = processor.output.as_ref().ok_or_else(|| missing("output", "setOutputTexture(texture)"))?;
    let Texels::Image(former) = output.texels() else {
        return Err(Diagnostic::new("a TextureProcessor cannot draw into a cube, or into a RenderTarget's texture")
            .hint("use createStdTexture(width, height, true), or addPass"));
    };
    let cover = Cover::new("", shader, processor.inputs.iter().cloned().enumerate(), call.span());
    let alpha = if output.0.borrow().is_opaque { Alpha::Opaque } else { Alpha::Raw };
    let image = paint(call, cover, former.size(), format_of(&former), alpha)?;
    // Floats may be any data, which a file must not multiply by alpha.
    let image = image.marked_raw(former.floats().is_some());
    output.0.borrow_mut().texels = Texels::Image(image);
    Ok(())
}

pub(super) fn register(api: &mut Api) {
    api.section("Texture")
        .function(
            sig!(saveTexture(texture: Texture, path: string); saveTexture(context: RenderingContext, texture: Texture, path: string)),
            "The same as `texture.toImage().save(path)`.",
            |call| {
                let (image, name) = (image_of(&call.get(call.count() - 2)?, call)?, call.get::<String>(call.count() - 1)?);
                call.host.output.save(&image, &name, &call.host.files, &call.host.options)
            },
        )
        .class::<Texture>()
        .method(sig!(toImage() -> Image), "Its texels. For a target's, the passes are drawn as `render` would draw them.", |texture, call| image_of(texture, call));

    api.section("TextureProcessor")
        .function(
            sig!(TextureProcessor() -> TextureProcessor),
            "Runs a shader from textures into a texture, once. For every frame, `addPass` is much faster.",
            |_| Ok(TextureProcessor::default()),
        )
        .class::<TextureProcessor>()
        .method(sig!(execute()), "Draws the output texture.", |this, call| {
            // A copy, because a scripted state in a pass may reach this processor.
            let processor = this.0.borrow().clone();
            execute(&processor, call)
        })
        .basics(
            |this, other| exactly::<TextureProcessor>(other).is_some_and(|other| Rc::ptr_eq(&this.0, &other.0)),
            |_| "TextureProcessor()".to_owned(),
        );
    api.part_of::<TextureProcessor, Processor>(|receiver, lend| {
        whole::<TextureProcessor>(receiver, &mut |this| lend(&mut this.0.borrow_mut()))
    })
    .method(
        sig!(setInputTextures(textures: array); setInputTexture(texture: Texture)),
        "For the units from 0 on.",
        |processor, call| {
            let inputs = if call.is::<rhai::Array>(0) { call.get(0)? } else { vec![call.get(0)?] };
            if inputs.len() > TEXTURE_UNITS {
                bail!("there are units for {TEXTURE_UNITS} textures, not {}", inputs.len());
            }
            processor.inputs = inputs;
            Ok(())
        },
    )
    .method(sig!(getInputTextures() -> array), "Those textures.", |processor, _| Ok(processor.inputs.clone()))
    .method(
        sig!(setOutputTexture(texture: Texture)),
        "What is drawn; it keeps its size and its format.",
        |processor, call| call.get(0).map(|output| processor.output = Some(output)),
    )
    .method(sig!(getOutputTexture() -> Texture), "That texture, or `()`.", |processor, _| Ok(processor.output.clone()))
    .method(sig!(setShader(shader: Shader | State)), "What draws it.", |processor, call| {
        shader_state(call.raw(0)).map(|shader| processor.shader = Some(shader)).map_err(|error| call.blame(0, error))
    });
}
