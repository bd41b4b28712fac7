//! Where glTF keeps each part of a physical material, for reading and for writing.

use serde_json::Value;

use crate::scene::{ColorFactor, Factor, MapKind};

/// Where a material holds one of its values: in an extension, if that is named, and under which keys.
type Place = (&'static str, &'static str);

pub(super) fn at(material: &Value, (extension, keys): Place) -> &Value {
    let holder =
        if extension.is_empty() { material } else { &material["extensions"][format!("KHR_materials_{extension}")] };
    keys.split('.').filter(|key| !key.is_empty()).fold(holder, |value, key| &value[key])
}

/// With glTF's default.
pub(in crate::assets) fn place_of_factor(factor: Factor) -> (Place, f32) {
    match factor {
        Factor::Metallic => (("", "pbrMetallicRoughness.metallicFactor"), 1.0),
        Factor::Roughness => (("", "pbrMetallicRoughness.roughnessFactor"), 1.0),
        Factor::NormalScale => (("", "normalTexture.scale"), 1.0),
        Factor::OcclusionStrength => (("", "occlusionTexture.strength"), 1.0),
        Factor::EmissiveStrength => (("emissive_strength", "emissiveStrength"), 1.0),
        Factor::Ior => (("ior", "ior"), 1.5),
        Factor::Transmission => (("transmission", "transmissionFactor"), 0.0),
        Factor::Thickness => (("volume", "thicknessFactor"), 0.0),
        Factor::AttenuationDistance => (("volume", "attenuationDistance"), 1e30),
        Factor::Clearcoat => (("clearcoat", "clearcoatFactor"), 0.0),
        Factor::ClearcoatRoughness => (("clearcoat", "clearcoatRoughnessFactor"), 0.0),
        Factor::ClearcoatNormalScale => (("clearcoat", "clearcoatNormalTexture.scale"), 1.0),
        // Its colour says how strong it is.
        Factor::Sheen => (("sheen", "sheenColorFactor"), 0.0),
        Factor::SheenRoughness => (("sheen", "sheenRoughnessFactor"), 0.0),
        Factor::Specular => (("specular", "specularFactor"), 1.0),
    }
}

pub(in crate::assets) fn place_of_color(color: ColorFactor) -> Place {
    match color {
        ColorFactor::Emissive => ("", "emissiveFactor"),
        ColorFactor::Attenuation => ("volume", "attenuationColor"),
        ColorFactor::Sheen => ("sheen", "sheenColorFactor"),
        ColorFactor::Specular => ("specular", "specularColorFactor"),
    }
}

pub(in crate::assets) fn place_of_map(kind: MapKind, is_glossy: bool) -> Place {
    match kind {
        MapKind::BaseColor if is_glossy => (GLOSSY, "diffuseTexture"),
        MapKind::MetallicRoughness | MapKind::SpecularColor if is_glossy => (GLOSSY, "specularGlossinessTexture"),
        MapKind::BaseColor => ("", "pbrMetallicRoughness.baseColorTexture"),
        MapKind::MetallicRoughness => ("", "pbrMetallicRoughness.metallicRoughnessTexture"),
        MapKind::Normal | MapKind::Occlusion | MapKind::Emissive => ("", kind.name()),
        MapKind::Transmission => ("transmission", kind.name()),
        MapKind::Thickness => ("volume", kind.name()),
        MapKind::Clearcoat | MapKind::ClearcoatRoughness | MapKind::ClearcoatNormal => ("clearcoat", kind.name()),
        MapKind::SheenColor | MapKind::SheenRoughness => ("sheen", kind.name()),
        MapKind::Specular | MapKind::SpecularColor => ("specular", kind.name()),
    }
}

/// The old model, with a specular colour and a glossiness.
pub(super) const GLOSSY: &str = "pbrSpecularGlossiness";
