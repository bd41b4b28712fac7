//! The materials of an OBJ file.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use glam::{Affine2, DVec3, Vec2, Vec3};
use rustc_hash::FxHashMap;

use super::reading::{Reading, number};
use super::statements::{Statement, statements};
use super::{Model, Surface};
use crate::base::{Color, Image, Result, Span};
use crate::scene::{Material, Sampling, Wrap};

const GREY: f32 = 0.8;
/// Maps whose keywords do not start with `map_`.
const OTHER_MAPS: [&str; 5] = ["bump", "norm", "disp", "decal", "refl"];

/// How the faces of one material are drawn.
#[derive(Clone, Default)]
pub(super) struct Definition {
    pub surface: Surface,
    pub uv_transform: Affine2,
}

/// What the file says of one material.
#[derive(Clone)]
struct Entry {
    file: PathBuf,
    place: Span,
    colors: FxHashMap<String, Vec3>,
    numbers: FxHashMap<String, f32>,
    maps: FxHashMap<String, Map>,
}

#[derive(Clone, PartialEq)]
struct Map {
    name: String,
    uv_transform: Affine2,
    clamps: bool,
    /// Added to each level, after it is multiplied by the gain.
    base_and_gain: [f32; 2],
    channel: Option<usize>,
    is_turbulent: bool,
}

#[derive(Default)]
pub(super) struct Library {
    entries: FxHashMap<String, Entry>,
    definitions: FxHashMap<String, Definition>,
    /// Whether any face names a material.
    is_used: bool,
    misses_a_file: bool,
    left_out: BTreeSet<String>,
}

impl Library {
    /// Each of `statements` is one name, which may hold spaces, or several.
    pub fn load(file: &mut Reading, statements: &[String], is_used: bool) -> Result<Self> {
        let mut library = Self { is_used, ..Self::default() };
        // Files get renamed in pairs, and the name inside stays.
        let namesake = || Some(file.path.with_extension("mtl")).filter(|path| is_used && file.files.exists(path));
        let mut paths: Vec<PathBuf> = Vec::new();
        for names in statements {
            let several = names.split_whitespace().all(|name| name.to_lowercase().ends_with(".mtl"));
            let names = if several { names.split_whitespace().collect() } else { vec![names.as_str()] };
            paths.extend(names.into_iter().map(|name| file.locate(file.path, name)));
        }
        let is_absent = |path: &PathBuf| file.files.is_allowed(path) && !file.files.exists(path);
        if let Some(namesake) = namesake().filter(|_| paths.iter().all(is_absent)) {
            file.flaws.note("it names no MTL file that is there", "the one of its own name is used", None);
            paths = vec![namesake];
        }
        paths.dedup();
        for path in paths {
            match file.tolerate(file.files.bytes(&path), "the model is grey")? {
                Some(bytes) => library.read(file, &path, &bytes),
                None => library.misses_a_file = true,
            }
        }
        Ok(library)
    }

    fn read(&mut self, file: &mut Reading, path: &Path, bytes: &[u8]) {
        let (source, mut current) = (file.decode(path, bytes, Some("#")), None);
        for statement in statements(&source).filter(|statement| !statement.keyword().starts_with('#')) {
            let keyword = statement.keyword().to_lowercase();
            if keyword == "newmtl" {
                let (colors, numbers, maps) = Default::default();
                let entry = Entry { file: path.to_owned(), place: statement.span(), colors, numbers, maps };
                current = Some(self.entries.entry(statement.rest().to_owned()).insert_entry(entry).into_mut());
            } else if let Err(cause) =
                current.as_mut().map_or(Err("a line belongs to no material"), |entry| entry.take(keyword, &statement))
            {
                file.flaws.note(cause, "it is skipped", statement.span());
            }
        }
    }

    /// Only materials that are used load their textures and raise warnings.
    pub fn definition(&mut self, file: &mut Reading, name: Option<&str>) -> Result<Definition> {
        let material = self.is_used.then_some(Material::colored(Color::grey(GREY)));
        let grey = Definition { surface: Surface { material, ..Surface::default() }, ..Definition::default() };
        let Some(name) = name else { return Ok(grey) };
        if let Some(known) = self.definitions.get(name) {
            return Ok(known.clone());
        }
        let in_any_case = || {
            self.entries.iter().filter(|(known, _)| known.eq_ignore_ascii_case(name)).min_by_key(|(known, _)| *known)
        };
        let definition = match self.entries.get_key_value(name).or_else(in_any_case) {
            Some((_, entry)) => entry.definition(file, &mut self.left_out)?,
            None => {
                if !self.misses_a_file && !["(null)", "None"].contains(&name) {
                    file.flaws.note(format!("no MTL file defines the material `{name}`"), "it is grey", None);
                }
                grey
            }
        };
        Ok(self.definitions.entry(name.to_owned()).or_insert(definition).clone())
    }

    /// What shows only in the model as a whole.
    pub fn finish(self, file: &mut Reading, model: &mut Model) {
        file.flaws.leave_out(&Vec::from_iter(self.left_out));
        let is_clear = |surface: &Surface| surface.material.is_some_and(|material| material.diffuse.0.w <= 0.0);
        if !model.parts.is_empty() && model.parts.iter().all(|part| is_clear(&part.surface)) {
            file.flaws.note("every material has `d 0`, which would hide the model", "they are taken as opaque", None);
            for surface in model.parts.iter_mut().map(|part| &mut part.surface) {
                surface
                    .material
                    .iter_mut()
                    .for_each(|material| (material.diffuse.0.w, material.ambient.0.w) = (1.0, 1.0));
                surface.blends = surface.has_clear_texels();
            }
        } else if model.parts.iter().any(|part| is_clear(&part.surface)) {
            file.flaws.note("a material has `d 0`", "its faces are invisible", None);
        }
    }
}

impl Entry {
    fn take(&mut self, keyword: String, statement: &Statement) -> Result<(), &'static str> {
        let finite = |numbers: &[f64]| numbers.iter().all(|number| (*number as f32).is_finite());
        match keyword.as_str() {
            "kd" | "ks" | "ke" | "tf" => {
                let color = match statement.numbers().filter(|numbers| finite(numbers)).as_deref() {
                    Some(&[grey]) => DVec3::splat(grey),
                    Some(&[r, g, b, ..]) => DVec3::new(r, g, b),
                    _ => return Err("a colour is not three finite numbers"),
                };
                self.colors.insert(keyword, color.as_vec3());
            }
            "d" | "tr" | "ns" | "illum" => {
                let value =
                    statement.words().find(|word| *word != "-halo").and_then(number).filter(|value| finite(&[*value]));
                self.numbers.insert(keyword, value.ok_or("a value is not a finite number")? as f32);
            }
            map if map.starts_with("map_") || OTHER_MAPS.contains(&map) => {
                self.maps.insert(keyword, Map::parse(statement.rest()).ok_or("a map has no file name")?);
            }
            _ => {}
        }
        Ok(())
    }

    fn definition(&self, file: &mut Reading, left_out: &mut BTreeSet<String>) -> Result<Definition> {
        let [color_map, alpha_map] = ["map_kd", "map_d"].map(|keyword| self.maps.get(keyword));
        let is_drawn = |keyword: &str, map: &Map| {
            ["map_kd", "map_d"].contains(&keyword)
                || (keyword == "map_ka" && color_map.is_some_and(|own| own.name == map.name))
        };
        left_out.extend(
            self.maps
                .iter()
                .filter(|(keyword, map)| !is_drawn(keyword, map))
                .map(|(keyword, _)| format!("`{keyword}`")),
        );
        let uv_transform = color_map.or(alpha_map).map_or(Affine2::IDENTITY, |map| map.uv_transform);
        if color_map.into_iter().chain(alpha_map).any(|map| map.is_turbulent) {
            left_out.insert("the map option `-t`".to_owned());
        }
        if alpha_map.is_some_and(|map| map.uv_transform != uv_transform) {
            left_out.insert("`-s` and `-o` on `map_d` that differ from `map_Kd`'s".to_owned());
        }

        let mut load = |map: Option<&Map>, convert: fn(&Map, &Image) -> Image| -> Result<_> {
            let Some(map) = map else { return Ok(None) };
            Ok(file.texture(&self.file, &map.name)?.map(|image| (convert(map, &image), map.sampling())))
        };
        let texture = load(color_map, Map::colors)?;
        // Exporters name one picture twice to say that its alpha counts.
        let is_in_texture = |map: &&Map| {
            color_map.is_some_and(|own| own.name == map.name) && map.channel.is_none_or(|channel| channel == 3)
        };
        let mask = load(alpha_map.filter(|map| !is_in_texture(map)), Map::coverage)?;
        let material = self.material(file, texture.is_some());
        // Exporters write a white or a black filter on every material, and one that repeats `d` on clear ones.
        let filters = self.colors.get("tf").is_some_and(|filter| ![Vec3::ZERO, Vec3::ONE].contains(filter));
        if filters && material.diffuse.0.w >= 1.0 {
            left_out.insert("`Tf`".to_owned());
        }
        let mut surface = Surface { material: Some(material), texture, mask, ..Surface::default() };
        surface.blends = material.diffuse.0.w < 1.0 || surface.has_clear_texels();
        Ok(Definition { surface, uv_transform })
    }

    fn material(&self, file: &mut Reading, is_textured: bool) -> Material {
        let mut guess = |cause, outcome| file.flaws.note(cause, outcome, self.place.clone());
        let (color, value) =
            (|keyword: &str| self.colors.get(keyword).copied(), |keyword: &str| self.numbers.get(keyword).copied());
        let alpha = match (value("d"), value("tr")) {
            (None, Some(1.0..)) => {
                guess("a material has `Tr 1` and no `d`, as scanning tools write for opaque", "it is taken as opaque");
                1.0
            }
            (dissolve, transparency) => dissolve.or(transparency.map(|share| 1.0 - share)).unwrap_or(1.0),
        };
        let diffuse = match color("kd") {
            Some(Vec3::ZERO) if is_textured => {
                guess("a textured material has `Kd 0 0 0`, which would make it black", "the texture is shown as it is");
                Vec3::ONE
            }
            Some(bytes) if bytes.max_element() > 2.0 && bytes.round() == bytes => {
                guess("a material's `Kd` is far above 1", "it is taken to run from 0 to 255");
                bytes / 255.0
            }
            given => given.unwrap_or(Vec3::splat(if is_textured { 1.0 } else { GREY })),
        };
        let shininess = value("ns").unwrap_or(0.0).clamp(0.0, 128.0);
        let shines = shininess >= 1.0 && value("illum").is_none_or(|model| model >= 2.0);
        // `Ka` is mostly 0 or 1 whatever the colour, so the diffuse colour serves for ambient light too.
        Material {
            specular: Color(color("ks").filter(|_| shines).unwrap_or_default().extend(1.0)),
            // A factor that is meant for a map would light the whole surface.
            emission: Color(color("ke").filter(|_| !self.maps.contains_key("map_ke")).unwrap_or_default().extend(0.0)),
            shininess,
            ..Material::colored(Color(diffuse.extend(alpha)))
        }
    }
}

fn first_word(text: &str) -> (&str, &str) {
    text.split_once(char::is_whitespace).map_or((text, ""), |(word, rest)| (word, rest.trim_start()))
}

impl Map {
    /// The name may hold spaces, and options may stand before or after it.
    fn parse(mut rest: &str) -> Option<Self> {
        const OPTIONS: [&str; 13] = [
            "-s", "-o", "-t", "-mm", "-clamp", "-imfchan", "-blendu", "-blendv", "-cc", "-bm", "-boost", "-texres",
            "-type",
        ];
        let (mut options, mut name) = (FxHashMap::<&str, Vec<&str>>::default(), "");
        let mut from_name = None::<&str>;
        while !rest.is_empty() {
            let (word, after) = first_word(rest);
            if !OPTIONS.contains(&word) {
                let start = *from_name.get_or_insert(rest);
                (name, rest) = (start[..start.len() - after.len()].trim_end(), after);
                continue;
            }
            let (values, most) =
                (options.entry(word).or_default(), if ["-s", "-o", "-t", "-mm"].contains(&word) { 3 } else { 1 });
            rest = after;
            while values.len() < most && !rest.is_empty() && (most == 1 || number(first_word(rest).0).is_some()) {
                values.push(first_word(rest).0);
                rest = first_word(rest).1;
            }
        }
        let word = |option: &str| options.get(option).and_then(|values| values.first()).copied();
        let pair = |option: &str, default: Vec2| {
            let given =
                |at: usize| Some(number(options.get(option)?.get(at)?)? as f32).filter(|value| value.is_finite());
            Vec2::from([0, 1].map(|at| given(at).unwrap_or(default[at])))
        };
        (!name.is_empty()).then(|| Self {
            name: name.to_owned(),
            uv_transform: Affine2::from_scale_angle_translation(pair("-s", Vec2::ONE), 0.0, pair("-o", Vec2::ZERO)),
            clamps: word("-clamp") == Some("on"),
            base_and_gain: pair("-mm", Vec2::Y).into(),
            channel: ["r", "g", "b", "m"].iter().position(|channel| word("-imfchan") == Some(channel)),
            is_turbulent: pair("-t", Vec2::ZERO) != Vec2::ZERO,
        })
    }

    fn sampling(&self) -> Sampling {
        Sampling { wrap: [if self.clamps { Wrap::Clamp } else { Wrap::Repeat }; 2], mipmaps: true, ..Sampling::DEFAULT }
    }

    fn adjusted(&self, level: u8) -> u8 {
        let [base, gain] = self.base_and_gain;
        (255.0 * base + gain * f32::from(level)).round() as u8
    }

    fn colors(&self, image: &Image) -> Image {
        match self.base_and_gain {
            [0.0, 1.0] => image.clone(),
            _ => image.map(|[r, g, b, a]| [self.adjusted(r), self.adjusted(g), self.adjusted(b), a]),
        }
    }

    /// White, with alpha from the chosen channel; by default from the picture's alpha, or else its brightness.
    fn coverage(&self, image: &Image) -> Image {
        let channel = self.channel.or(image.has_alpha().then_some(3));
        let brightness = |pixel: [u8; 4]| (pixel[..3].iter().map(|level| u32::from(*level)).sum::<u32>() / 3) as u8;
        image.map(|pixel| [255, 255, 255, self.adjusted(channel.map_or_else(|| brightness(pixel), |at| pixel[at]))])
    }
}
