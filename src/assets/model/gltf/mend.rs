//! Prepares a glTF document for the library, which refuses a whole file for anything that it does not know.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::buffers::{DRACO, MESHOPT};
use super::json::{index, items, name, objects};
use crate::assets::model::flaws::Flaws;
use crate::assets::model::reading::Reading;
use crate::base::{Diagnostic, Result, unknown};

pub(super) const LIGHTS: &str = "KHR_lights_punctual";
const VARIANTS: &str = "KHR_materials_variants";
const SUPPORTED: [&str; 9] = [
    "KHR_materials_unlit",
    "KHR_texture_transform",
    "KHR_mesh_quantization",
    "KHR_materials_pbrSpecularGlossiness",
    "EXT_texture_webp",
    "KHR_texture_basisu",
    "EXT_mesh_gpu_instancing",
    VARIANTS,
    DRACO,
];
/// These count only for physical materials.
const PHYSICAL: [&str; 8] = [
    LIGHTS,
    "KHR_materials_emissive_strength",
    "KHR_materials_ior",
    "KHR_materials_specular",
    "KHR_materials_transmission",
    "KHR_materials_volume",
    "KHR_materials_clearcoat",
    "KHR_materials_sheen",
];
/// These say nothing about the picture.
const METADATA: [&str; 5] =
    ["KHR_xmp", "KHR_xmp_json_ld", "EXT_mesh_features", "EXT_structural_metadata", "EXT_instance_features"];
const PHYSICAL_MAPS: [(&str, &str); 4] = [
    ("/normalTexture", "normal maps"),
    ("/occlusionTexture", "occlusion maps"),
    ("/emissiveTexture", "emissive maps"),
    ("/pbrMetallicRoughness/metallicRoughnessTexture", "metal and roughness maps"),
];

/// What is taken out of the document, or changed in it.
pub(super) struct Original {
    /// Its nodes, materials, animations and so on. Meshes have lost only their primitives without positions.
    pub json: Value,
    /// Each texture's number in the mended document.
    pub textures: Vec<Option<usize>>,
    pub variants: Vec<String>,
}

fn remove(value: &mut Value, keys: &[&str]) {
    value.as_object_mut().into_iter().for_each(|object| object.retain(|key, _| !keys.contains(&key.as_str())));
}

/// Says whether it was removed.
fn remove_unless(value: &mut Value, key: &str, is_right: impl Fn(&Value) -> bool) -> bool {
    let is_wrong = value.get(key).is_some_and(|given| !is_right(given));
    is_wrong.then(|| remove(value, &[key])).is_some()
}

fn is_below(count: usize) -> impl Fn(&Value) -> bool {
    move |index| index.as_u64().is_some_and(|index| index < count as u64)
}

pub(super) fn accept(document: &mut Value) -> Result<()> {
    if !document.is_object()
        || document["asset"]["version"].as_str().is_some_and(|version| version.starts_with(['0', '1']))
    {
        return Err(Diagnostic::new("this is not a glTF 2 document").hint("glTF 1 can be converted with gltf-pipeline"));
    }
    tidy(document);
    Ok(())
}

pub(super) fn mend(document: &mut Value, Reading { flaws, wanted, .. }: &mut Reading) -> Result<Original> {
    note_left_out(document, wanted.physical, flaws);
    let variants: Vec<_> = items(&document["extensions"][VARIANTS], "variants").iter().map(name).collect();
    let variant = |wanted: &String| {
        variants
            .iter()
            .position(|name| name == wanted)
            .ok_or_else(|| unknown("variant", wanted, &Vec::from_iter(variants.iter().map(String::as_str))))
    };
    choose_primitives(document, wanted.variant.as_ref().map(variant).transpose()?, flaws);
    let kept = ["nodes", "meshes", "materials", "animations", "skins", "cameras", "extensions"];
    let json = kept.into_iter().map(|key| (key, document[key].clone())).collect();
    remove(document, &["animations", "skins", "cameras", "extensions", "extensionsUsed", "extensionsRequired"]);
    document["asset"] = json!({ "version": "2.0" });
    let scenes = items(document, "scenes").len();
    remove_unless(document, "scene", is_below(scenes));
    objects(document, "scenes").filter(|scene| scene["nodes"].is_null()).for_each(|scene| scene["nodes"] = json!([]));
    objects(document, "nodes").for_each(|node| remove(node, &["skin", "camera", "weights"]));
    objects(document, "accessors").for_each(|accessor| remove(accessor, &["min", "max"]));
    for view in objects(document, "bufferViews") {
        remove(view, &["target"]);
        remove_unless(view, "byteStride", |stride| stride != 0);
    }
    mend_meshes(document);
    Ok(Original { json, textures: mend_textures(document, flaws), variants })
}

/// Python writes `NaN` and `Infinity`, which JSON does not have. They become `null`.
pub(super) fn without_non_numbers(text: &str) -> String {
    let (mut mended, mut rest, mut in_string) = (String::with_capacity(text.len()), text, false);
    while let Some(first) = rest.chars().next() {
        let word = ["NaN", "-Infinity", "Infinity"].into_iter().find(|word| !in_string && rest.starts_with(word));
        let escaped = rest.strip_prefix('\\').and_then(|after| after.chars().next()).map_or(0, char::len_utf8);
        let (taken, after) = rest.split_at(word.map_or(first.len_utf8() + escaped, str::len));
        mended += word.map_or(taken, |_| "null");
        (rest, in_string) = (after, in_string ^ (first == '"'));
    }
    mended
}

/// Exporters write `null` for what is not there, and `4.0` for 4. JSON that nests deeply is refused by its parser.
fn tidy(value: &mut Value) {
    match value {
        Value::Object(object) => {
            object.retain(|key, value| !value.is_null() && key != "extras");
            object.values_mut().for_each(tidy);
        }
        Value::Array(items) => items.iter_mut().for_each(tidy),
        Value::Number(number) => {
            let whole =
                number.as_f64().filter(|float| number.is_f64() && float.fract() == 0.0 && (0.0..4e9).contains(float));
            whole.into_iter().for_each(|whole| *number = (whole as u64).into());
        }
        _ => {}
    }
}

fn note_left_out(document: &Value, is_physical: bool, flaws: &mut Flaws) {
    let has_map = |pointer| items(document, "materials").iter().any(|material| material.pointer(pointer).is_some());
    let extensions = ["extensionsUsed", "extensionsRequired"].into_iter().flat_map(|key| items(document, key));
    let is_harmless = |name: &&str| [&SUPPORTED[..], &METADATA, &MESHOPT].iter().any(|list| list.contains(name));
    let (mut physical, unknown): (BTreeSet<_>, BTreeSet<_>) = extensions
        .filter_map(Value::as_str)
        .filter(|name| !is_harmless(name))
        .partition(|name| PHYSICAL.contains(name));
    physical.extend(PHYSICAL_MAPS.into_iter().filter(|(pointer, _)| has_map(pointer)).map(|(_, name)| name));
    flaws.leave_out(&Vec::from_iter(unknown));
    if !is_physical && !physical.is_empty() {
        flaws.note(
            format!("these need an environment, or the option `pbr`: {}", Vec::from_iter(physical).join(", ")),
            "they are left out",
            None,
        );
    }
}

/// Keeps those that have positions, each with the variant's material.
fn choose_primitives(document: &mut Value, variant: Option<usize>, flaws: &mut Flaws) {
    let [materials, accessors] = ["materials", "accessors"].map(|key| items(document, key).len());
    for mesh in objects(document, "meshes") {
        let (usable, empty): (Vec<_>, Vec<_>) = items(mesh, "primitives")
            .iter()
            .cloned()
            .partition(|primitive| is_below(accessors)(&primitive["attributes"]["POSITION"]));
        empty.iter().for_each(|_| flaws.lose("a mesh has no positions", None));
        mesh["primitives"] = usable.into();
        for primitive in objects(mesh, "primitives") {
            let is_chosen = |mapping: &&Value| {
                variant.is_some() && items(mapping, "variants").iter().any(|own| index(own) == variant)
            };
            if let Some(mapping) = items(&primitive["extensions"][VARIANTS], "mappings").iter().find(is_chosen) {
                primitive["material"] = mapping["material"].clone();
            }
            if remove_unless(primitive, "material", is_below(materials)) {
                flaws.note("a mesh uses a material that the file does not have", "it goes without", None);
            }
        }
    }
}

fn mend_meshes(document: &mut Value) {
    let is_read = |name: &str| {
        let is_uv = name.strip_prefix("TEXCOORD_").is_some_and(|set| set.parse::<u32>().is_ok());
        is_uv || ["POSITION", "NORMAL", "COLOR_0"].contains(&name)
    };
    for mesh in objects(document, "meshes") {
        remove(mesh, &["weights"]);
        for primitive in objects(mesh, "primitives") {
            remove(primitive, &["targets"]);
            primitive["attributes"].as_object_mut().into_iter().for_each(|names| names.retain(|name, _| is_read(name)));
        }
    }
}

/// Gives each texture's new number.
fn mend_textures(document: &mut Value, flaws: &mut Flaws) -> Vec<Option<usize>> {
    let [images, samplers] = ["images", "samplers"].map(|key| items(document, key).len());
    // The content tells the format.
    objects(document, "images").for_each(|image| image["mimeType"] = "image/png".into());
    for sampler in objects(document, "samplers") {
        let known: [(_, &[u64]); 4] = [
            ("magFilter", &[9728, 9729]),
            ("minFilter", &[9728, 9729, 9984, 9985, 9986, 9987]),
            ("wrapS", &[10497, 33071, 33648]),
            ("wrapT", &[10497, 33071, 33648]),
        ];
        for (key, codes) in known {
            if remove_unless(sampler, key, |code| codes.iter().any(|known| code == known)) {
                flaws.note(format!("a sampler's `{key}` is not one of glTF's"), "the default is used", None);
            }
        }
    }
    // The library wants a picture for every texture, so those without one are taken out and the rest renumbered.
    let (mut kept, mut numbers) = (Vec::new(), Vec::new());
    for texture in items(document, "textures") {
        let sources = [
            &texture["source"],
            &texture["extensions"]["EXT_texture_webp"]["source"],
            &texture["extensions"]["KHR_texture_basisu"]["source"],
        ];
        let source = sources.into_iter().find(|source| is_below(images)(source));
        let sampler = Some(&texture["sampler"]).filter(|sampler| is_below(samplers)(sampler));
        numbers.push(source.map(|_| kept.len()));
        kept.extend(source.map(|source| json!({ "source": source, "sampler": sampler })));
    }
    document["textures"] = kept.into();
    for material in objects(document, "materials") {
        let old = &material["extensions"]["KHR_materials_pbrSpecularGlossiness"];
        let (own, keys) = match old.is_object() {
            true => (old, ["diffuseFactor", "diffuseTexture"]),
            false => (&material["pbrMetallicRoughness"], ["baseColorFactor", "baseColorTexture"]),
        };
        let [mut factor, mut texture] = keys.map(|key| own[key].clone());
        factor.as_array_mut().filter(|levels| levels.len() == 3).into_iter().for_each(|rgb| rgb.push(1.into()));
        if let Some(index) = texture["index"].as_u64() {
            match numbers.get(index as usize).copied().flatten() {
                Some(number) => texture["index"] = number.into(),
                None => {
                    flaws.note("a texture has no picture in a supported format", "it is left out", None);
                    texture = Value::Null;
                }
            }
        }
        material["pbrMetallicRoughness"] = json!({ "baseColorFactor": factor, "baseColorTexture": texture });
        // A factor that is meant for an emissive texture would light the whole surface.
        let factors: &[&str] = if material["emissiveTexture"].is_object() { &["emissiveFactor"] } else { &[] };
        remove(material, &[factors, &["normalTexture", "occlusionTexture", "emissiveTexture"]].concat());
        if remove_unless(material, "alphaMode", |mode| ["OPAQUE", "MASK", "BLEND"].iter().any(|known| mode == known)) {
            flaws.note("a material's `alphaMode` is not one of glTF's", "it is opaque", None);
        }
        tidy(material);
    }
    numbers
}
