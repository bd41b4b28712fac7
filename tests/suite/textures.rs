use image::{ImageEncoder, Rgba, RgbaImage};

use crate::support::*;

/// The file as a texture, blended over `background`.
fn shown(bytes: &[u8], name: &str, settings: &str, background: &str, size: u32) -> pellucid::Image {
    let folder = Folder::new();
    folder.write(name, bytes);
    let body = format!(
        r#"setBGColor({background}); scene += pane(0, [1, 1, 1]); scene += BlendingState("alpha"); scene += TextureState(createTextureFromFile({name:?}){settings});"#
    );
    folder.draw(&body, &raw(size, size))
}

pub fn encoded(image: &RgbaImage, format: image::ImageFormat) -> Vec<u8> {
    let mut bytes = std::io::Cursor::new(Vec::new());
    let image = image::DynamicImage::from(image.clone());
    if matches!(format, image::ImageFormat::Jpeg | image::ImageFormat::Pnm) {
        image.to_rgb8().write_to(&mut bytes, format)
    } else {
        image.write_to(&mut bytes, format)
    }
    .unwrap();
    bytes.into_inner()
}

/// Red at the top left, and blue elsewhere.
pub fn marked() -> RgbaImage {
    RgbaImage::from_fn(32, 32, |x, y| Rgba(if x < 16 && y < 16 { [255, 0, 0, 255] } else { [0, 0, 255, 255] }))
}

#[test]
fn common_formats_load_upright_and_cut_off_ones_are_refused() {
    for name in ["t.PNG", "t.jpg", "t.gif", "t.webp", "t.bmp", "t.tga", "t.tiff", "t.ppm", "t.qoi"] {
        let bytes = encoded(&marked(), image::ImageFormat::from_path(name).unwrap());
        let image = shown(&bytes, name, "", "0, 0, 0", 32);
        assert!(
            is_near(image.pixel(4, 4).unwrap(), &[255.0, 0.0, 0.0], 3.0)
                && is_near(image.pixel(4, 28).unwrap(), &[0.0, 0.0, 255.0], 3.0),
            "{name}"
        );
        let folder = Folder::new();
        folder.write(name, &bytes[..bytes.len() / 2]);
        folder.assert_refused(&format!("createTextureFromFile({name:?});"), &[name, "cut off"]);
    }
}

#[test]
fn every_png_colour_type_and_depth() {
    use png::BitDepth::{Eight, Four, One, Sixteen, Two};
    use png::ColorType::{Grayscale, GrayscaleAlpha, Indexed, Rgb, Rgba};
    let cases: [(_, _, &[u8], [u8; 3]); 15] = [
        (Grayscale, One, &[0x80], [255; 3]),
        (Grayscale, Two, &[0x40], [85; 3]),
        (Grayscale, Four, &[0x30], [51; 3]),
        (Grayscale, Eight, &[77], [77; 3]),
        (Grayscale, Sixteen, &[77, 77], [77; 3]),
        (GrayscaleAlpha, Eight, &[200, 51], [40; 3]),
        (GrayscaleAlpha, Sixteen, &[200, 200, 51, 51], [40; 3]),
        (Rgb, Eight, &[1, 2, 200], [1, 2, 200]),
        (Rgb, Sixteen, &[1, 1, 2, 2, 200, 200], [1, 2, 200]),
        (Rgba, Eight, &[250, 0, 100, 51], [50, 0, 20]),
        (Rgba, Sixteen, &[250, 250, 0, 0, 100, 100, 51, 51], [50, 0, 20]),
        (Indexed, One, &[0x80], [50, 0, 20]),
        (Indexed, Two, &[0x40], [50, 0, 20]),
        (Indexed, Four, &[0x10], [50, 0, 20]),
        (Indexed, Eight, &[1], [50, 0, 20]),
    ];
    for (color, depth, data, want) in cases {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, 1, 1);
        encoder.set_color(color);
        encoder.set_depth(depth);
        if color == Indexed {
            encoder.set_palette(&[9, 9, 9, 250, 0, 100]);
            encoder.set_trns(&[255, 51]);
        }
        encoder.write_header().unwrap().write_image_data(data).unwrap();
        assert_near(centre(&shown(&bytes, "t.png", "", "0, 0, 0", 2)), want);
    }
}

#[test]
fn a_jpeg_is_turned_by_its_orientation_tag() {
    let mut bytes = Vec::new();
    let mut encoder = image::codecs::jpeg::JpegEncoder::new(&mut bytes);
    // A TIFF directory with one entry: orientation 6, a quarter turn clockwise.
    encoder.set_exif_metadata(b"II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0\x06\0\0\0\0\0\0\0".to_vec()).unwrap();
    encoder
        .write_image(&image::DynamicImage::from(marked()).to_rgb8(), 32, 32, image::ExtendedColorType::Rgb8)
        .unwrap();
    assert!(is_near(shown(&bytes, "t.jpg", "", "0, 0, 0", 32).pixel(28, 4).unwrap(), &[255.0, 0.0, 0.0], 3.0));
}

#[test]
fn filtering_leaves_no_dark_fringe() {
    let half_clear = |size| {
        encoded(
            &RgbaImage::from_fn(size, size, |x, _| Rgba([if x % 2 == 0 { 255 } else { 0 }; 4])),
            image::ImageFormat::Png,
        )
    };
    for (texels, settings) in [(2, ""), (256, ".planMipmapCreation()")] {
        assert!(
            pixels(&shown(&half_clear(texels), "t.png", settings, "1, 1, 1", 32)).iter().all(|pixel| is_near(
                *pixel,
                &[255.0; 3],
                1.0
            )),
            "{settings}"
        );
    }
}

#[test]
fn filters_wrap_modes_mipmaps_and_units() {
    let row = |settings: &str| {
        let quad = "let mb = MeshBuilder(); for p in [[-1, -1], [1, -1], [1, 1], [-1, 1]] { mb.position([p[0], p[1], 0]).texCoord0([p[0] + 1, 0.5]).addVertex(); }";
        let image = Folder::new().draw(&format!("{quad} scene += GeometryNode(mb.addQuad(0, 1, 2, 3).buildMesh()); scene += TextureState(createChessTexture(2, 1, 1){settings});"), &raw(8, 1));
        pixels(&image).iter().map(|pixel| (f32::from(pixel[0]) / 63.75).round() as u8).collect::<Vec<_>>()
    };
    assert_eq!(row(""), [1, 1, 3, 3, 1, 1, 3, 3]);
    assert_eq!(row(r#".setFilter("nearest")"#), [0, 0, 4, 4, 0, 0, 4, 4]);
    assert_eq!(row(r#".setFilter("nearest").setWrap("clamp")"#), [0, 0, 4, 4, 4, 4, 4, 4]);
    assert_eq!(row(r#".setFilter("nearest").setWrap("mirror")"#), [0, 0, 4, 4, 4, 4, 0, 0]);
    let far = draw(
        "scene += pane(0, [1, 1, 1]); scene += TextureState(createChessTexture(250, 250, 1).planMipmapCreation());",
    );
    assert!(pixels(&far).iter().all(|pixel| pixel[0].abs_diff(128) <= 2));
    let tinted =
        |color, unit| format!("scene += TextureState(render(#{{ size: [2, 2], scene: pane(0, {color}) }}), {unit});");
    assert_centre(
        &format!(
            "{}{}{} scene += pane(0, [1, 1, 1]);",
            tinted("[1, 0.4, 1]", 0),
            tinted("[0.2, 0.5, 1]", 1),
            tinted("[0, 0, 0]", 2)
        ),
        [51, 51, 255],
    );
    assert_centre(
        &format!("{} scene += pane(0, [1, 1, 1]).addState(TextureState(()));", tinted("[0, 0, 0]", 0)),
        [255, 255, 255],
    );
}
