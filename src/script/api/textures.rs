//! Textures and `TextureState`.

use rhai::Dynamic;

use super::states::{make, state_class};
use crate::base::{Image, Limit, Result};
use crate::scene::{Sampling, State, StateKind, TEXTURE_UNITS, Texture};
use crate::script::call::Call;
use crate::script::registry::{Api, whole};
use crate::script::signature::{Type, sig};
use crate::script::values::{FromValue, exactly, expected, returned_as_is};

returned_as_is!(Texture);

impl FromValue for Texture {
    fn from_value(value: &Dynamic) -> Result<Self> {
        let from_image = || exactly::<Image>(value).map(|image| Self::new(image, Sampling::DEFAULT));
        exactly(value).or_else(from_image).ok_or_else(|| {
            expected("a Texture or an Image", value)
                .maybe_hint(value.is_string().then_some("load it: createTextureFromFile(path)"))
        })
    }
}

fn unit(call: &Call, index: usize) -> Result<usize> {
    call.checked(index, &format!("a unit from 0 to {}", TEXTURE_UNITS - 1), |unit: u32| (unit as usize) < TEXTURE_UNITS)
        .map(|unit| unit as usize)
}

pub(super) fn register(api: &mut Api) {
    api.section("Texture")
        .function(
            sig!(createChessTexture(width: int, height: int, tile: int) -> Texture),
            "Black and white squares of `tile` texels, black at the bottom left.",
            |call| {
                let [width, height, tile] =
                    [0, 1, 2].map(|index| call.checked(index, "at least 1", |size: u32| size > 0));
                let (width, height) = (width?, height?);
                call.host.limits().check_pixels(Limit::TextureSize, width.into(), height.into())?;
                Ok(Texture::chess(width, height, tile?))
            },
        )
        .function(
            sig!(createTextureFromFile(path: string) -> Texture),
            "From a PNG, JPEG, GIF, WebP, BMP, TGA, TIFF, PNM, QOI, HDR or EXR file. v = 0 is the bottom.",
            |call| {
                let picture = call.host.files.picture(&call.path(0)?, Limit::TextureSize)?;
                Ok(Texture::new(super::images::shown(call, picture)?, Sampling::DEFAULT))
            },
        )
        .function(sig!(Texture(image: Image) -> Texture), "From an image, such as one that `render` gave.", |call| {
            call.get::<Texture>(0)
        });
    let is_same = |this: &Texture, other: &Dynamic| {
        exactly::<Texture>(other).is_some_and(|other| std::rc::Rc::ptr_eq(&this.sampling, &other.sampling))
    };
    api.class::<Texture>()
        .method(sig!(getWidth() -> int), "In texels.", |texture, _| Ok(texture.image.width()))
        .method(sig!(getHeight() -> int), "In texels.", |texture, _| Ok(texture.image.height()))
        .basics(is_same, |texture| format!("Texture({}x{})", texture.image.width(), texture.image.height()));
    let sampling = |receiver: &mut Dynamic, lend: &mut dyn FnMut(&mut Sampling)| {
        whole::<Texture>(receiver, &mut |texture| {
            let mut sampling = texture.sampling.get();
            lend(&mut sampling);
            texture.sampling.set(sampling);
        });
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
