//! `PbrMaterialState`, and the environment that it mirrors.

use rhai::Dynamic;

use super::states::{make, state_class};
use crate::base::{Color, Diagnostic, Lint, Named, Result};
use crate::scene::{
    ColorFactor, Factor, MapKind, Mapped, Material, Physical, PhysicalMaterial, State, StateKind, Texture,
};
use crate::script::call::{Call, Options};
use crate::script::environment::{Look, of_color};
use crate::script::registry::{Api, Reply, getter, read_or_write, setter};
use crate::script::signature::{Signature, Type, sig};
use crate::script::values::{FromValue, IntoValue};

fn about_factor(factor: Factor) -> &'static str {
    match factor {
        Factor::Metallic => "1 for bare metal",
        Factor::Roughness => "From a mirror at 0 to matte at 1",
        Factor::NormalScale => "Multiplies the slopes of the normal texture",
        Factor::OcclusionStrength => "How much the occlusion texture counts",
        Factor::EmissiveStrength => "Multiplies the emitted light",
        Factor::Ior => "The index of refraction",
        Factor::Transmission => "1 for glass",
        Factor::Thickness => "How far light travels inside glass, in the mesh's units. At 0 it is not bent",
        Factor::AttenuationDistance => "After this distance inside glass, white light has the attenuation colour",
        Factor::Clearcoat => "1 for a layer of varnish",
        Factor::ClearcoatRoughness => "The varnish's roughness",
        Factor::ClearcoatNormalScale => "Multiplies the slopes of its normal texture",
        Factor::Sheen => "1 for the glow at the rim of cloth. A colour sets the sheen's colour too",
        Factor::SheenRoughness => "How far that spreads from the rim",
        Factor::Specular => "Multiplies the reflection of what is not metal",
    }
}

fn about_color(color: ColorFactor) -> &'static str {
    match color {
        ColorFactor::Emissive => "Light of its own; by default black.",
        ColorFactor::Attenuation => "What thick glass makes of white; by default white.",
        ColorFactor::Sheen => "By default white.",
        ColorFactor::Specular => "Tints the reflection of what is not metal; by default white.",
    }
}

fn about_map(kind: MapKind) -> &'static str {
    match kind {
        MapKind::BaseColor => "Multiplies the base colour and its alpha. ",
        MapKind::MetallicRoughness => "Green multiplies the roughness, and blue `metallic`.",
        MapKind::Normal | MapKind::ClearcoatNormal => "Normals in tangent space, with green up.",
        MapKind::Occlusion => "Red is how much of the environment arrives.",
        MapKind::Emissive | MapKind::SheenColor | MapKind::SpecularColor => "Multiplies that colour.",
        MapKind::Transmission | MapKind::Clearcoat => "Red multiplies that number.",
        MapKind::Thickness | MapKind::ClearcoatRoughness => "Green multiplies that number.",
        MapKind::SheenRoughness | MapKind::Specular => "Alpha multiplies that number.",
    }
}

fn accessors(name: &str, ty: Type) -> Vec<Signature> {
    let name = format!("{}{}", name[..1].to_uppercase(), &name[1..]);
    vec![setter(format!("set{name}"), ty), getter(format!("get{name}"), ty)]
}

fn set_factor(surface: &mut Physical<Texture>, factor: Factor, value: &Dynamic) -> Result<()> {
    if factor == Factor::Sheen && !(value.is_int() || value.is_float()) {
        (surface[ColorFactor::Sheen], surface[factor]) = (Color::from_value(value)?, 1.0);
        return Ok(());
    }
    surface[factor] = match (f32::from_value(value)?, factor.range()) {
        (number, [least, most]) if (least..=most).contains(&number) => number,
        (number, [least, f32::MAX]) => {
            return Err(Diagnostic::new(format!("expected at least {least}, found {number}")));
        }
        (number, [least, most]) => return Err(Diagnostic::new(format!("expected {least} to {most}, found {number}"))),
    };
    Ok(())
}

/// A texture multiplies a factor, and would do nothing while that is 0.
fn let_map_count(surface: &mut Physical<Texture>, kind: MapKind) {
    let factors: &[Factor] = match kind {
        MapKind::MetallicRoughness => &[Factor::Metallic, Factor::Roughness],
        MapKind::Transmission => &[Factor::Transmission],
        MapKind::Clearcoat => &[Factor::Clearcoat],
        MapKind::ClearcoatRoughness => &[Factor::ClearcoatRoughness],
        MapKind::SheenColor => &[Factor::Sheen],
        _ => &[],
    };
    factors.iter().for_each(|factor| surface[*factor] = 1.0);
    if kind == MapKind::Emissive {
        surface[ColorFactor::Emissive] = Color::WHITE;
    }
}

/// A transmission that is given as 0, or set later, is no oversight.
fn idle_thickness(surface: &Physical<Texture>, options: &Options, call: &Call) -> Option<Diagnostic> {
    let is_idle = surface[Factor::Thickness] > 0.0
        && surface[Factor::Transmission] == 0.0
        && matches!(options.get::<f32>(Factor::Transmission.name()), Ok(None))
        && !call.host.units.mention("setTransmission");
    let warning = || Diagnostic::warning(Lint::Unused, "a thickness does nothing while no light passes through");
    is_idle.then(|| warning().at(call.span()).hint("for glass, add transmission: 1"))
}

fn material(call: &Call) -> Result<State> {
    let mut surface = Physical::default();
    let color = if call.count() > 0 && !call.raw(0).is_map() {
        call.get(0)?
    } else {
        let keys = Factor::ALL
            .iter()
            .map(|key| key.names())
            .chain(ColorFactor::ALL.iter().map(|key| key.names()))
            .chain(MapKind::ALL.iter().map(|key| key.names()));
        let options = call.options(0, &Vec::from_iter([&["baseColor", "color"][..]].into_iter().chain(keys)))?;
        for kind in MapKind::ALL {
            surface[*kind] = options.get(kind.name())?.map(Mapped::plainly);
            surface[*kind].is_some().then(|| let_map_count(&mut surface, *kind));
        }
        for color in ColorFactor::ALL {
            let Some(given) = options.get(color.name())? else { continue };
            surface[*color] = given;
            surface[Factor::Sheen] = surface[Factor::Sheen].max(f32::from(*color == ColorFactor::Sheen));
        }
        for factor in Factor::ALL {
            let Some(given) = options.get(factor.name())? else { continue };
            set_factor(&mut surface, *factor, &given)
                .map_err(|error| error.within(format!("the option `{factor}`")))?;
        }
        call.host.warn(idle_thickness(&surface, &options, call));
        options.get("baseColor")?.unwrap_or(Color::WHITE)
    };
    Ok(make(call, StateKind::Physical(Box::new(PhysicalMaterial { base: Material::under_physical(color), surface }))))
}

fn set_environment(call: &Call) -> Result<()> {
    let options = call.options(1, &[&["intensity"], &["rotation"], &["background"]])?;
    let background = match options.get::<Dynamic>("background")?.map(|given| given.as_bool()) {
        Some(Ok(is_shown)) => is_shown.then_some(0.0),
        _ => options.get::<f32>("background")?,
    };
    let look = Look {
        intensity: options.get("intensity")?.unwrap_or(1.0),
        rotation: options.get("rotation")?.unwrap_or(0.0),
        background,
    };
    if look.intensity < 0.0 || background.is_some_and(|blur| !(0.0..=1.0).contains(&blur)) {
        return Err(Diagnostic::new(
            "the intensity is at least 0, and the background is true, false or a blur from 0 to 1",
        ));
    }
    let source = match call.raw(0) {
        none if none.is_unit() => {
            call.host.stage.scene.environment.take().inspect(|_| call.host.stage.scene.sun.data_mut().active = true);
            return Ok(());
        }
        name if name.is_string() => call.host.environment_called(&call.get::<String>(0)?, &call.path(0)?)?,
        other => Texture::from_value(other).map(|texture| texture.texels()).or_else(|_| call.get(0).map(of_color))?,
    };
    call.host.set_environment(source, look, call.span())
}

pub(super) fn register(api: &mut Api) {
    api.section("Scene").function(
        sig!(setEnvironment(source: string | Texture | Image | Color4f, options?: map)),
        "Lights the scene from all sides, and switches the sun off: `\"studio\"`, an equirectangular file or texture, a cube, or a colour. `()` takes it away. Options: `intensity`, `rotation` (degrees about +y), `background` (`true`, or a blur from 0 to 1).",
        set_environment,
    );
    api.section("PbrMaterialState").function(
        sig!(PbrMaterialState(options?: map | Color4f) -> State),
        "glTF's physically based material. Its options are named as the setters below: `baseColor`, `metallic`, `normalTexture` and so on. A colour alone is the base colour.",
        material,
    );
    let mut class = state_class!(api, StateKind::Physical(material) => &mut **material);
    class.method(
        accessors("baseColor", Type::Color4f),
        "By default white. Vertex colours multiply it, and its alpha is the surface's.",
        |material, call| {
            let reply = read_or_write(&mut material.base.diffuse, call);
            material.base.ambient = material.base.diffuse;
            reply
        },
    );
    for &factor in Factor::ALL {
        let doc = format!("{}; by default {}.", about_factor(factor), factor.default_value());
        class.method(accessors(factor.name(), Type::number), doc, move |material, call| match call.count() {
            0 => Ok(Reply(Some(material.surface[factor].into_value()))),
            _ => set_factor(&mut material.surface, factor, call.raw(0))
                .map(|()| Reply(None))
                .map_err(|error| call.blame(0, error)),
        });
    }
    for &color in ColorFactor::ALL {
        class.method(accessors(color.name(), Type::Color4f), about_color(color), move |material, call| {
            read_or_write(&mut material.surface[color], call)
        });
    }
    for &kind in MapKind::ALL {
        class.method(
            accessors(kind.name(), Type::Texture),
            format!("{} `()` for none.", about_map(kind)),
            move |material, call| {
                let map = &mut material.surface[kind];
                let mut texture = map.as_ref().map(|map| map.texture.clone());
                let reply = read_or_write(&mut texture, call)?;
                // It lies on the mesh as the one before did.
                *map = texture.map(|texture| Mapped {
                    texture: texture.clone(),
                    ..map.take().unwrap_or(Mapped::plainly(texture))
                });
                Ok(reply)
            },
        );
    }
}
