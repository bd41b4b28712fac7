//! OpenEXR, whose colours are linear light, premultiplied by alpha.

use std::collections::BTreeSet;
use std::io::Cursor;

use exr::meta::header::Header;
use exr::prelude::{AttributeValue, Compression, FlatSamples, ReadChannels, ReadLayers, SampleType, Text};
use glam::Vec4;

use super::{Picture, Room, damaged, unmultiplied, unsupported};
use crate::base::{ColorSpace, Diagnostic, Encoding, Result};

/// A text attribute in the files that Pellucid writes: [`EXR_RAW_ALPHA`], or `premultiplied`.
pub(super) const EXR_ALPHA_ATTRIBUTE: &str = "pellucid:alpha";
/// The channels are a framebuffer's, untouched.
pub(super) const EXR_RAW_ALPHA: &str = "raw";

/// Another, which says what the image held that the file was made of. Without it, that was light.
pub(super) const EXR_SOURCE_ATTRIBUTE: &str = "pellucid:source";
pub(super) const EXR_SOURCES: [(Encoding, &str); 2] = [(Encoding::Srgb, "sRGB"), (Encoding::Numbers, "numbers")];

fn failed(error: exr::error::Error) -> Diagnostic {
    if let exr::error::Error::NotSupported(what) = error { unsupported(what) } else { damaged(error) }
}

/// Which of a part's channels are red, green and blue, and which is alpha.
#[derive(Clone, Copy)]
struct Choice {
    colors: [Option<usize>; 3],
    alpha: Option<usize>,
}

/// With how good a choice it is: the lower, the better. Renderers put a layer's name before a channel's.
fn choose_channels(header: &Header) -> Option<((u8, usize), Choice)> {
    let names: Vec<String> =
        header.channels.list.iter().map(|channel| channel.name.to_string().to_lowercase()).collect();
    let in_layer = |(index, name): (usize, &String)| {
        let (layer, own) = name.split_at(name.rfind('.').map_or(0, |dot| dot + 1));
        let find = |spellings: [&str; 2]| {
            names.iter().position(|name| name.strip_prefix(layer).is_some_and(|own| spellings.contains(&own)))
        };
        let (colors, alpha) = ([["r", "red"], ["g", "green"], ["b", "blue"]].map(find), find(["a", "alpha"]));
        let is_main = ["", "rgba.", "combined.", "beauty.", "finalimage.", "composite."]
            .iter()
            .any(|main| layer.rsplit_terminator('.').next().unwrap_or("") == main.trim_end_matches('.'));
        let (rank, choice) = match colors.iter().flatten().count() {
            2.. => (0, Choice { colors, alpha }),
            _ => (
                if own == "y" { 1 } else { 2 + u8::from(alpha == Some(index)) },
                Choice { colors: [Some(index); 3], alpha: alpha.filter(|alpha| *alpha != index) },
            ),
        };
        ((rank, if is_main { layer.len() } else { usize::MAX }), choice)
    };
    names.iter().enumerate().map(in_layer).min_by_key(|(rank, _)| *rank)
}

pub(super) fn decode(bytes: &[u8], room: Room) -> Result<Picture> {
    let chunks = exr::block::read(Cursor::new(bytes), false).map_err(failed)?;
    let headers = chunks.headers().to_vec();
    let choices = headers.iter().enumerate().filter_map(|(part, header)| Some((part, choose_channels(header)?)));
    let (part, ((rank, layer_rank), choice)) =
        choices.min_by_key(|(_, (rank, _))| *rank).ok_or_else(|| damaged("it has no channel"))?;
    let (header, window) = (&headers[part], headers[part].shared_attributes.display_window);
    let part_bytes = |header: &Header| {
        (header.layer_size.width() as u64)
            .saturating_mul(header.layer_size.height() as u64)
            .saturating_mul(4 * header.channels.list.len() as u64)
    };
    let [width, height] = [window.size.width(), window.size.height()];
    room.check(width as u64, height as u64, headers.iter().map(part_bytes).fold(0, u64::saturating_add))?;

    let reader = exr::prelude::read().no_deep_data().largest_resolution_level().all_channels().all_layers();
    let file = reader.all_attributes().non_parallel().from_chunks(chunks).map_err(failed)?;
    let channels = &file.layer_data[part].channel_data.list;
    let stated = header.own_attributes.other.get(&Text::from(EXR_ALPHA_ATTRIBUTE));
    let is_raw = stated == Some(&AttributeValue::Text(EXR_RAW_ALPHA.into()));
    let is_straight = is_raw
        || (stated.is_none() && is_from_first_release(header, channels.iter().map(|channel| &channel.sample_data)));

    let corner = header.own_attributes.layer_position;
    let source = header.own_attributes.other.get(&Text::from(EXR_SOURCE_ATTRIBUTE));
    let stated_source = EXR_SOURCES.iter().find(|(_, name)| source == Some(&AttributeValue::Text((*name).into())));
    let encoding = stated_source.map_or(Encoding::Light, |(encoding, _)| *encoding);
    let Picture { image, doubt } = room.ranged([width as u32, height as u32], encoding, None, |x, y| {
        let within = |at: u32, shown: i32, stored: i32, length: usize| {
            usize::try_from(i64::from(at) + i64::from(shown) - i64::from(stored)).ok().filter(|at| *at < length)
        };
        let column = within(x, window.position.x(), corner.x(), header.layer_size.width());
        let row = within(y, window.position.y(), corner.y(), header.layer_size.height());
        let index = row.zip(column).map(|(row, column)| row * header.layer_size.width() + column);
        let level =
            |channel: usize| index.map_or(0.0, |at| channels[channel].sample_data.value_by_flat_index(at).to_f32());
        let [r, g, b] = choice.colors.map(|channel| channel.map_or(0.0, level));
        let color = Vec4::new(r, g, b, choice.alpha.map_or(1.0, level));
        Encoding::Light.convert(if is_straight { color } else { unmultiplied(color) }, encoding)
    });
    let shown: BTreeSet<usize> = choice.colors.into_iter().flatten().collect();
    let channel_count: usize = headers.iter().map(|header| header.channels.list.len()).sum();
    let has_others = channel_count > shown.len() + usize::from(choice.alpha.is_some());
    let guess = (has_others && (rank > 1 || layer_rank == usize::MAX)).then(|| {
        let names: Vec<_> = shown.iter().map(|channel| format!("`{}`", channels[*channel].name)).collect();
        format!(
            "it has no main colour layer, and of its {channel_count} channels only {} can be shown",
            names.join(", ")
        )
    });
    Ok(Picture { image: if is_raw { image.marked_raw(true) } else { image }, doubt: guess.or(doubt) })
}

/// Pellucid's first release wrote straight alpha, and no attribute to say so. Its files show by their layout, and by
/// holding nothing but the 256 levels of an 8-bit picture, which premultiplying would have left.
fn is_from_first_release<'a>(header: &Header, channels: impl Iterator<Item = &'a FlatSamples>) -> bool {
    let names = header.channels.list.iter().filter(|channel| channel.sample_type == SampleType::F32);
    let tables = [ColorSpace::Gamma, ColorSpace::Linear].map(ColorSpace::byte_table);
    let holds_bytes = |(index, samples): (usize, &FlatSamples)| {
        let table = &tables[index.min(1)];
        // The last digit of a power differs between systems.
        let is_near = |value: f32, level: &f32| (value - level).abs() <= 1e-6 * level;
        samples.values_as_f32().all(|value| {
            table
                .get(table.partition_point(|level| *level < value * (1.0 - 1e-6)))
                .is_some_and(|level| is_near(value, level))
        })
    };
    names.map(|channel| channel.name.to_string()).eq(["A", "B", "G", "R"])
        && header.compression == Compression::RLE
        && header.blocks.has_tiles()
        && channels.enumerate().all(holds_bytes)
}
