//! Image files whose meaning is more than their bytes: palettes, lone channels, and premultiplied alpha.

use exr::prelude::{AnyChannel, AnyChannels, FlatSamples, WritableImage};

use crate::support::*;

/// The first pixel, as a script reads it.
#[track_caller]
fn assert_reads(name: &str, bytes: &[u8], want: [u8; 4]) {
    let folder = Folder::new();
    folder.write(name, bytes);
    let check = format!(
        "let got = loadImage({name:?}).getPixel(0, 0).toArray(); for (want, i) in {want:?} {{ assert(abs(got[i] - want) <= 1, got); }}"
    );
    folder.load(&check).unwrap();
}

/// One uncompressed pixel. `tags` are those beside the size and the strip.
pub fn tiff(tags: &[(u16, &[u16])], pixel: &[u8]) -> Vec<u8> {
    let length = [pixel.len() as u16];
    let mut tags = [tags, &[(256, &[1]), (257, &[1]), (273, &[8]), (279, &length)]].concat();
    tags.sort();
    let (mut data, mut entries) = (pixel.to_vec(), Vec::new());
    data.resize(data.len().next_multiple_of(2), 0);
    for (tag, values) in &tags {
        let mut value: Vec<u8> = values.iter().flat_map(|value| value.to_le_bytes()).collect();
        if value.len() > 4 {
            let offset = (8 + data.len() as u32).to_le_bytes().to_vec();
            data.extend(std::mem::replace(&mut value, offset));
        }
        value.resize(4, 0);
        entries.extend([&tag.to_le_bytes()[..], &[3, 0], &(values.len() as u32).to_le_bytes(), &value].concat());
    }
    [
        &b"II*\0"[..],
        &(8 + data.len() as u32).to_le_bytes(),
        &data,
        &(tags.len() as u16).to_le_bytes(),
        &entries,
        &[0; 4],
    ]
    .concat()
}

const BITS: u16 = 258;
const MEANING: u16 = 262;
const SAMPLES: u16 = 277;
const PALETTE: u16 = 320;
const EXTRA: u16 = 338;
const FORMAT: u16 = 339;

#[test]
fn tiff_of_every_meaning() {
    let palette = [0, 0, 200, 0, 0, 0, 40, 0, 0, 0, 10, 0].map(|level| level * 257);
    let reads = |tags: &[(u16, &[u16])], pixel: &[u8], want| assert_reads("t.tif", &tiff(tags, pixel), want);
    reads(&[(MEANING, &[3]), (BITS, &[2]), (PALETTE, &palette)], &[0b1000_0000], [200, 40, 10, 255]);
    reads(&[(MEANING, &[1]), (BITS, &[4])], &[0x30], [51, 51, 51, 255]);
    reads(&[(MEANING, &[0]), (BITS, &[1])], &[0], [255; 4]);
    reads(&[(MEANING, &[1]), (BITS, &[8, 8]), (SAMPLES, &[2]), (EXTRA, &[2])], &[100, 128], [100, 100, 100, 128]);
    reads(&[(MEANING, &[0]), (BITS, &[8, 8]), (SAMPLES, &[2]), (EXTRA, &[2])], &[55, 128], [200, 200, 200, 128]);
    reads(&[(MEANING, &[2]), (BITS, &[8; 4]), (SAMPLES, &[4]), (EXTRA, &[2])], &[128, 64, 0, 128], [128, 64, 0, 128]);
    reads(&[(MEANING, &[2]), (BITS, &[8; 4]), (SAMPLES, &[4]), (EXTRA, &[1])], &[128, 64, 0, 128], [255, 128, 0, 128]);
    reads(&[(MEANING, &[2]), (BITS, &[16; 3]), (SAMPLES, &[3])], &[1, 1, 2, 2, 200, 200], [1, 2, 200, 255]);
    reads(&[(MEANING, &[5]), (BITS, &[8; 4]), (SAMPLES, &[4])], &[255, 0, 0, 51], [0, 204, 204, 255]);
    reads(&[(MEANING, &[6]), (BITS, &[8; 3]), (SAMPLES, &[3]), (530, &[1, 1])], &[76, 85, 255], [254, 0, 0, 255]);
    reads(&[(MEANING, &[1]), (BITS, &[32]), (FORMAT, &[3])], &0.5f32.to_le_bytes(), [188, 188, 188, 255]);

    let folder = Folder::new();
    folder.write("lab.tif", tiff(&[(MEANING, &[8]), (BITS, &[8; 3]), (SAMPLES, &[3])], &[0; 3]));
    folder.assert_refused(r#"loadImage("lab.tif");"#, &["not supported"]);
}

pub fn exr(channels: &[(&str, f32)]) -> Vec<u8> {
    let list = channels.iter().map(|(name, value)| AnyChannel::new(*name, FlatSamples::F32(vec![*value])));
    let mut bytes = std::io::Cursor::new(Vec::new());
    exr::image::Image::from_channels((1, 1), AnyChannels::sort(list.collect()))
        .write()
        .to_buffered(&mut bytes)
        .unwrap();
    bytes.into_inner()
}

#[test]
fn exr_with_any_channels_is_premultiplied() {
    assert_reads("t.exr", &exr(&[("Y", 0.5)]), [188, 188, 188, 255]);
    assert_reads("t.exr", &exr(&[("Z", 0.5)]), [188, 188, 188, 255]);
    assert_reads("t.exr", &exr(&[("Y", 0.25), ("A", 0.5)]), [188, 188, 188, 128]);
    assert_reads("t.exr", &exr(&[("R", 0.5), ("G", 0.108), ("B", 0.0), ("A", 0.5)]), [255, 128, 0, 128]);
    let passes = [
        ("View.AO.R", 0.0),
        ("View.AO.G", 0.0),
        ("View.Combined.R", 1.0),
        ("View.Combined.G", 0.5),
        ("View.Combined.B", 0.0),
    ];
    assert_reads("t.exr", &exr(&passes), [255, 188, 0, 255]);
}

#[test]
fn exr_is_written_premultiplied_unless_it_is_raw_and_reads_back_the_same() {
    let folder = Folder::with_scene(
        r#"setBGColor(0, 0, 0, 0); scene += pane(0, [1, 1, 1, 0.5]); scene += BlendingState("alpha");"#,
    );
    for (flag, level) in [("--transparent", 0.5), ("--raw", 0.216)] {
        for name in ["out.exr", "out.png"] {
            folder.ok(&format!("render scene.rhai --size 1x1 {flag} -o {name}"));
        }
        let stored = image::open(folder.path("out.exr")).unwrap().into_rgba32f().into_raw();
        assert!(
            stored.iter().zip([level, level, level, 0.5]).all(|(got, want)| (got - want).abs() < 0.005),
            "{stored:?}"
        );
        folder.ok("compare out.exr out.png --tolerance 0");
    }
}

#[test]
fn tga_alpha_may_be_premultiplied_or_padding() {
    let tga = |bgra: [u8; 4]| [&[0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 1, 0, 32, 8][..], &bgra].concat();
    assert_reads("t.tga", &tga([0, 64, 128, 128]), [128, 64, 0, 128]);
    assert_reads("t.tga", &tga([0, 64, 128, 0]), [128, 64, 0, 255]);
    let extension =
        [&495u16.to_le_bytes()[..], &[0; 492], &[4], &[22, 0, 0, 0, 0, 0, 0, 0], b"TRUEVISION-XFILE.\0"].concat();
    assert_reads("t.tga", &[tga([0, 64, 128, 128]), extension].concat(), [255, 128, 0, 128]);
}

#[test]
fn tiff_with_a_spare_channel_or_reversed_bits() {
    let rgb = [(258, &[8u16, 8, 8][..]), (262, &[2]), (277, &[3]), (266, &[2])];
    assert_reads("a.tif", &tiff(&rgb, &[200u8, 40, 41].map(u8::reverse_bits)), [200, 40, 41, 255]);

    // Two pixels, the second as its difference from the first.
    let mut spare =
        tiff(&[(258, &[8; 4]), (262, &[2]), (277, &[4]), (317, &[2]), (338, &[0])], &[200, 40, 41, 9, 1, 2, 3, 4]);
    let width = spare.windows(4).position(|entry| entry == [0, 1, 3, 0]).unwrap();
    spare[width + 8] = 2;
    let folder = Folder::new();
    folder.write("a.tif", spare);
    folder
        .load(r#"let got = loadImage("a.tif").getPixel(1, 0).toArray(); assert(got == [201, 42, 44, 255], got);"#)
        .unwrap();
}

#[test]
fn an_image_that_may_not_show_what_was_meant_is_warned_about() {
    let folder = Folder::new();
    folder.write("a.tif", tiff(&[(258, &[32]), (262, &[1]), (339, &[3])], &400f32.to_le_bytes()));
    assert_eq!(folder.warnings(r#"assert(loadImage("a.tif").getColor(0, 0).r == 400.0);"#), "");
    let channels = ["N.X", "N.Y", "N.Z"].map(|name| AnyChannel::new(name, FlatSamples::F32(vec![0.5])));
    exr::prelude::Image::from_channels((1, 1), AnyChannels::sort(channels.into_iter().collect()))
        .write()
        .to_file(folder.path("a.exr"))
        .unwrap();
    assert_mentions(&folder.warnings(r#"createTextureFromFile("a.exr");"#), &["image-detail", "`N.Y`"]);
}
