//! `render` and `Image`.

use rhai::{Dynamic, Map};

use super::processing::process;
use super::time::settings;
use crate::assets::Picture;
use crate::base::{Color, Diagnostic, Image, Limit, Result, bail, compare};
use crate::scene::Alpha;
use crate::script::call::Call;
use crate::script::registry::Api;
use crate::script::signature::sig;
use crate::script::values::{Bytes, exactly, held_types};

held_types!(Image: "an Image");

fn render(call: &Call) -> Result<Image> {
    let keys: [&[&str]; 12] = [
        &["size"],
        &["samples"],
        &["colorSpace"],
        &["transparency"],
        &["scene"],
        &["camera"],
        &["transparent"],
        &["raw"],
        &["format"],
        &["toneMapping"],
        &["exposure"],
        &["channel"],
    ];
    let (host, given) = (call.host, call.options(0, &keys)?);
    let mut options = settings(call, &given)?.or(host.settings()).render_options();
    options.alpha = match (given.get("transparent")?, given.get("raw")?) {
        (Some(true), Some(true)) => bail!("a picture cannot be both `transparent` and `raw`"),
        (Some(true), _) => Alpha::Transparent,
        (_, Some(true)) => Alpha::Raw,
        _ => Alpha::Opaque,
    };
    let subject = given.get("scene")?;
    if subject.is_none() && !host.has_picture() {
        return Err(Diagnostic::new("there is no scene to render")
            .hint("call selectScene(scene) first, or pass #{ scene: node }"));
    }
    let frame = host.flatten(subject, given.get("camera")?, &options)?;
    host.advise(&frame, &options);
    host.own_pictures.borrow_mut().look(&frame, &options);
    host.render(frame, &options)
}

fn at_pixel<T>(image: &Image, call: &Call, read: fn(&Image, u32, u32) -> Option<T>) -> Result<T> {
    let (x, y) = (call.get(0)?, call.get(1)?);
    read(image, x, y).ok_or_else(|| {
        Diagnostic::new(format!("pixel {x},{y} is outside the {}x{} image", image.width(), image.height()))
    })
}

fn comparison(image: &Image, call: &Call) -> Result<Map> {
    let tolerance = call.get_or(1, 1)?;
    let difference =
        compare(image, &call.get(0)?, tolerance).map_err(|error| error.of_kind(crate::base::DiagnosticKind::Input))?;
    let entries: [(&str, Dynamic); 6] = [
        ("matches", (difference.differing == 0).into()),
        ("maxDifference", i64::from(difference.largest).into()),
        ("differingPixels", (difference.differing as i64).into()),
        ("share", difference.share.into()),
        ("psnr", difference.psnr.into()),
        ("ssim", difference.ssim.into()),
    ];
    Ok(entries.into_iter().map(|(key, value)| (key.into(), value)).collect())
}

/// The image of the file that the first argument names.
pub(super) fn shown(call: &Call, picture: Picture) -> Result<Image> {
    call.host.warn(picture.warning(&call.path(0)?).map(|warning| warning.at(call.span())));
    Ok(picture.image)
}

pub(super) fn register(api: &mut Api) {
    api.section("Image")
        .function(
            sig!(render(options?: map) -> Image),
            "Draws the scene as it stands. Options: `size`, `samples`, `colorSpace`, `format`, `toneMapping`, `exposure`, `channel`, `transparency`, `scene`, `camera`, `transparent`, `raw`.",
            render,
        )
        .function(sig!(Image(width: int, height: int, color?: Color4f) -> Image), "In one colour, by default opaque black.", |call| {
let side = |index| call.checked(index, "at least 1", |side: u32| side > 0);
let (width, height, bytes) = (side(0)?, side(1)?, call.get_or(2, Color::BLACK)?.to_bytes());
call.host.limits().check_pixels(Limit::ImageSize, width.into(), height.into())?;
Ok(Image::from_fn(width, height, |_, _| bytes))
})
.function(sig!(loadImage(path: string) -> Image), "From a file of any kind that textures can have, or one that the script has saved under this name.", |call| {
            shown(call, call.host.output.load(&call.get::<String>(0)?, &call.path(0)?, &call.host.files, &call.host.options)?)
        })
        .class::<Image>()
        .method(sig!(getWidth() -> int), "In pixels.", |image, _| Ok(image.width()))
        .method(sig!(getHeight() -> int), "In pixels.", |image, _| Ok(image.height()))
        .method(sig!(getPixel(x: int, y: int) -> Color4ub), "A pixel, counted from the top left.", |image, call| {
            at_pixel(image, call, Image::pixel).map(Bytes)
        })
        .method(sig!(setPixel(x: int, y: int, color: Color4f)), "Changes one. An image is a value, so a texture that was made of it stays as it was.", |image, call| {
at_pixel(image, call, Image::pixel)?;
image.set_pixel(call.get(0)?, call.get(1)?, call.get(2)?);
Ok(())
})
.method(sig!(getColor(x: int, y: int) -> Color4f), "The same, not clamped or rounded: what a float format, a channel or a file of more than 8 bits holds.", |image, call| {
            at_pixel(image, call, Image::color)
        })
        .method(sig!(matches(x: int, y: int, color: Color4f, tolerance?: int) -> bool), "Whether a pixel's red, green and blue are within the tolerance, by default 3 of 255, of a colour's.", |image, call| {
            let (wanted, tolerance) = (call.get::<Color>(2)?.to_bytes(), call.get_or(3, 3u8)?);
            Ok(image.pixel(call.get(0)?, call.get(1)?).is_some_and(|pixel| (0..3).all(|channel| pixel[channel].abs_diff(wanted[channel]) <= tolerance)))
        })
        .method(sig!(save(path: string)), "Writes a PNG, JPEG, WebP or EXR file below the output folder.", |image, call| {
            call.host.output.save(image, &call.get::<String>(0)?, &call.host.files, &call.host.options)
        })
        .method(
            sig!(compare(other: Image, tolerance?: int) -> map),
            "Gives `matches`, `maxDifference`, `differingPixels`, `share`, `psnr` and `ssim`. The tolerance is per channel, by default 1 of 255; alpha counts.",
            |image, call| comparison(image, call),
        )
        .method(
            sig!(process(shader: Shader | State, options?: map) -> Image),
            "Runs a shader on every pixel, with the image on unit 0. Options: `uniforms` (a map), `textures` (for units 1 and up), `size`.",
            |image, call| process(image, call),
        )
        .basics(
            |this, other| exactly::<Image>(other).is_some_and(|other| this.size() == other.size() && this.as_bytes() == other.as_bytes()),
            |image| format!("{image:?}"),
        );
}
