//! Textures and `TextureState`.

use glam::{DVec2, Vec4};
use rhai::Dynamic;

use super::states::{make, state_class};
use super::targets::RenderTarget;
use crate::assets::cube_of_faces;
use crate::base::{Encoding, Floats, Image, Limit, Result, bail};
use crate::scene::{Sampling, State, StateKind, TEXTURE_UNITS, Texels, Texture, noise};
use crate::script::call::{Call, Options};
use crate::script::registry::{Api, whole};
use crate::script::signature::{Type, sig};
use crate::script::values::{FromValue, exactly, expected, returned_as_is};

returned_as_is!(Texture);

impl FromValue for Texture {
    fn from_value(value: &Dynamic) -> Result<Self> {
        let from_image = || exactly::<Image>(value).map(Self::of);
        let from_target = || exactly::<RenderTarget>(value).map(|target| target.colors[0].clone());
        exactly(value).or_else(from_image).or_else(from_target).ok_or_else(|| {
            expected("a Texture or an Image", value)
                .maybe_hint(value.is_string().then_some("load it: createTextureFromFile(path)"))
        })
    }
}

fn unit(call: &Call, index: usize) -> Result<usize> {
    call.checked(index, &format!("a unit from 0 to {}", TEXTURE_UNITS - 1), |unit: u32| (unit as usize) < TEXTURE_UNITS)
        .map(|unit| unit as usize)
}

/// The option `textures`, each with its unit. Images are clamped at their edges.
pub(super) fn on_units(options: &Options, first: usize) -> Result<Vec<(usize, Texture)>> {
    let values = options.get::<Vec<Dynamic>>("textures")?.unwrap_or_default();
    if first + values.len() > TEXTURE_UNITS {
        bail!("there are units for {} more textures, not {}", TEXTURE_UNITS - first, values.len());
    }
    let clamped = |image| Ok(Texture::new(Texels::Image(image), Sampling::CLAMPED));
    let texture = |value| {
        exactly(value)
            .map_or_else(|| Texture::from_value(value), clamped)
            .map_err(|error| error.within("the option `textures`"))
    };
    (first..).zip(&values).map(|(unit, value)| Ok((unit, texture(value)?))).collect()
}

/// The first two arguments, if that many texels of so many bytes have room.
fn size(call: &Call, texel_bytes: u64) -> Result<[u32; 2]> {
    let [width, height] = [0, 1].map(|index| call.checked(index, "at least 1", |size: u32| size > 0));
    let (width, height) = (width?, height?);
    call.host.limits().check_pixels(Limit::TextureSize, width.into(), height.into())?;
    call.host.limits().check_memory(u64::from(width) * u64::from(height) * texel_bytes).map(|()| [width, height])
}

/// One whose alpha is 1 for good, unless the third argument asks for alpha.
fn made(call: &Call, image: impl FnOnce(bool) -> Image) -> Result<Texture> {
    let has_alpha = call.get_or(2, true)?;
    let texture = Texture::of(image(has_alpha));
    texture.0.borrow_mut().is_opaque = !has_alpha;
    Ok(texture)
}

fn noise_texture(call: &Call) -> Result<Texture> {
    let ([width, height], scale) = (size(call, 20)?, call.get_or(3, 1.0f64)?);
    made(call, |has_alpha| {
        let texel = |x: u32, y: u32| {
            let point = (DVec2::new(x.into(), y.into()) + 0.5) * scale;
            let level = |channel: u8| noise(point.extend(7.3 * f64::from(channel)), call.host.options.seed) * 0.5 + 0.5;
            Vec4::new(level(0), level(1), level(2), if has_alpha { level(3) } else { 1.0 })
        };
        let values = (0..height).flat_map(|y| (0..width).map(move |x| texel(x, y))).collect();
        Image::from_floats([width, height], Floats { values, encoding: Encoding::Numbers })
    })
}

fn cube_texture(call: &Call) -> Result<Texture> {
    let image =
        |value: &Dynamic| match (exactly::<Image>(value), exactly::<Texture>(value).map(|texture| texture.texels())) {
            (Some(image), _) | (_, Some(Texels::Image(image))) => Ok(image),
            _ if value.is_string() => {
                let path = call.resolved(&String::from_value(value)?);
                let picture = call.host.files.picture(&path, Limit::TextureSize)?;
                call.host.warn(picture.warning(&path).map(|warning| warning.at(call.span())));
                Ok(picture.image)
            }
            _ => Err(call.blame(0, expected("a path or an Image", value))),
        };
    let faces = if call.is::<rhai::Array>(0) {
        cube_of_faces(call.get::<Vec<Dynamic>>(0)?.iter().map(image).collect::<Result<_>>()?)?
    } else {
        call.host.cube_of(&image(call.raw(0))?)?
    };
    Ok(Texture::new(Texels::Cube(faces), Sampling::CLAMPED))
}

pub(super) fn register(api: &mut Api) {
    api.section("Texture")
        .function(
            sig!(createChessTexture(width: int, height: int, tile: int) -> Texture),
            "Black and white squares of `tile` texels, black at the bottom left.",
            |call| {
                let ([width, height], tile) = (size(call, 4)?, call.checked(2, "at least 1", |size: u32| size > 0));
Ok(Texture::chess(width, height, tile?))
            },
        )
        .function(
            sig!(createTextureFromFile(path: string) -> Texture),
            "From a PNG, JPEG, GIF, WebP, BMP, TGA, TIFF, PNM, QOI, HDR, EXR or KTX2 file. v = 0 is the bottom.",
            |call| {
                let picture = call.host.files.picture(&call.path(0)?, Limit::TextureSize)?;
                Ok(Texture::of(super::images::shown(call, picture)?))
            },
        )
        .function(sig!(createCubeTexture(faces: array | string | Image) -> Texture), "From six paths or images, +x, -x, +y, -y, +z and -z, in OpenGL's orientation; or from one equirectangular picture.", cube_texture)
.function(sig!(createStdTexture(width: int, height: int, alpha?: bool) -> Texture), "One of zeros with 8 bits, for a `TextureProcessor` to draw. Without `alpha`, that is 1.", |call| {
    let [width, height] = size(call, 4)?;
    made(call, |has_alpha| Image::from_fn(width, height, |_, _| [0, 0, 0, if has_alpha { 0 } else { 255 }]))
})
.function(sig!(createHDRTexture(width: int, height: int, alpha?: bool) -> Texture), "The same with floats.", |call| {
    let size = size(call, 20)?;
    let values = |has_alpha: bool| vec![Vec4::W * f32::from(!has_alpha); size[0] as usize * size[1] as usize];
    made(call, |has_alpha| Image::from_floats(size, Floats { values: values(has_alpha), encoding: Encoding::Srgb }))
})
.function(sig!(createNoiseTexture(width: int, height: int, alpha?: bool, scale?: number) -> Texture), "Smooth noise in each channel, with features 1 / `scale` texels apart. No colour space converts it.", noise_texture)
.function(sig!(Texture(image: Image) -> Texture), "From an image, such as one that `render` gave.", |call| {
            call.get::<Texture>(0)
        });
    let texels = |texture: &Texture, call: &Call| texture.texels().size(call.host.settings().render_options().size);
    api.class::<Texture>()
        .method(sig!(getWidth() -> int), "In texels.", move |texture, call| Ok(texels(texture, call)[0]))
        .method(sig!(setImage(image: Image)), "Shows another image, wherever the texture is used.", |texture, call| {
            let image = call.get(0)?;
            match &mut texture.0.borrow_mut().texels {
                Texels::Image(shown) => *shown = image,
                _ => bail!("a cube, or a RenderTarget's texture, cannot be given an image"),
            }
            Ok(())
        })
        .method(sig!(getHeight() -> int), "In texels.", move |texture, call| Ok(texels(texture, call)[1]))
        .basics(crate::script::registry::same, |texture| match texture.texels() {
            Texels::Image(image) => format!("Texture({}x{})", image.width(), image.height()),
            Texels::Cube(_) | Texels::Blurred(_) => "Texture(cube)".to_owned(),
            Texels::Drawn(..) => "Texture(target)".to_owned(),
        });
    let sampling = |receiver: &mut Dynamic, lend: &mut dyn FnMut(&mut Sampling)| {
        whole::<Texture>(receiver, &mut |texture| lend(&mut texture.0.borrow_mut().sampling));
    };
    api.part_of::<Texture, Sampling>(sampling)
        .method(
            sig!(setFilter(filter: string, magnify?: string)),
            "`\"linear\"`, the default, or `\"nearest\"`; a second one is for enlarging.",
            |sampling, call| {
                call.get(0)
                    .and_then(|minify| Ok((sampling.minify, sampling.magnify) = (minify, call.get_or(1, minify)?)))
            },
        )
        .method(
            sig!(setWrap(mode: string, vertical?: string)),
            "`\"repeat\"`, the default, `\"clamp\"` or `\"mirror\"`; a second one is for v.",
            |sampling, call| {
                call.get(0).and_then(|across| {
                    sampling.wrap = [across, call.get_or(1, across)?];
                    Ok(())
                })
            },
        )
        .method(
            sig!(planMipmapCreation(); createMipmaps(); setMipmaps(wanted: bool)),
            "Uses mipmaps, which keep a distant texture from flickering. By default there are none.",
            |sampling, call| {
                sampling.mipmaps = call.get_or(0, true)?;
                Ok(())
            },
        );

    api.section("TextureState").function(
        sig!(TextureState(texture?: Texture | Image, unit?: int) -> State),
        "Binds a texture to a unit from 0 to 7. Units 0 and 1 multiply the colour; shaders can read all.",
        |call| {
            Ok(make(
                call,
                StateKind::Texture { texture: call.get(0)?, unit: if call.count() > 1 { unit(call, 1)? } else { 0 } },
            ))
        },
    );
    state_class!(api, StateKind::Texture { texture, .. } => texture).field(
        "Texture",
        Type::Texture,
        "The texture; `()` unbinds the unit.",
        |texture| texture,
    );
    state_class!(api, StateKind::Texture { unit, .. } => unit)
        .method(sig!(setTextureUnit(unit: int)), "The unit; by default 0.", |own, call| {
            *own = unit(call, 0)?;
            Ok(())
        })
        .method(sig!(getTextureUnit() -> int), "That unit.", |unit, _| Ok(*unit));
}
