//! Float formats, tone mapping, and files with more than eight bits.

use pellucid::{ColorSpace, PixelFormat, Renderer, ToneMapping};

use crate::everywhere::*;
use crate::support::*;

fn floats_do_not_clamp(renderer: &mut Renderer, format: PixelFormat) {
    let shaded = |z, color: &str| {
        format!("scene += pane({z}, [1, 1, 1]).addState(ShaderState({}))", filter(&format!("vec4f({color})")))
    };
    let body = format!(
        r#"{}; {}.addState(BlendingState("alpha"));"#,
        shaded(0, "6, -1, 0.25, 1"),
        shaded(1, "2, -3, 0.75, 0.25")
    );
    let frame = Folder::new().load(&body).unwrap().frame(0).unwrap();
    for mut options in every_way(4) {
        options.format = format;
        let image = renderer.render(&frame, &options).unwrap();
        assert_floats(image.color(2, 2).unwrap().to_array(), [5.0, -1.5, 0.375, 1.0], 0.01);
        assert_near(centre(&image), [255.0, 0.0, level(0.375, &options)]);
    }
}

#[test]
fn floats_do_not_clamp_under_any_method() {
    floats_do_not_clamp(&mut renderer(), PixelFormat::Rgba16f);
    for method in ["sorted", "exact"] {
        let body = r#"for z in 0..2 { scene += pane(z, [0.75, 0.25, 0]); } scene += BlendingState("additive");"#;
        let story = explained(body, &format!("--pixel 8,8 --format rgba16f --transparency {method}"));
        assert_floats(numbers(&story["final"]), [1.5, 0.5, 0.0], 1e-3);
    }
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs both of Mesa's backends"]
fn full_floats_work_where_they_can_and_are_refused_where_they_cannot() {
    floats_do_not_clamp(&mut renderer_on(pellucid::Backend::Vulkan), PixelFormat::Rgba32f);
    floats_do_not_clamp(&mut renderer_on(pellucid::Backend::Gl), PixelFormat::Rgba16f);
    let folder = Folder::with_scene("\naddPass(#{ target: RenderTarget(#{ format: \"rgba32f\" }) });");
    folder
        .run("render scene.rhai --backend gl -o out.png")
        .exits(3)
        .says(&["cannot draw into rgba32f", "scene.rhai:3"]);
    folder.write_scene(&format!(
        "print(createHDRTexture(1, 1).toImage().process({}).getColor(0, 0).r);",
        filter("c + 3.0")
    ));
    assert_eq!(folder.ok("run scene.rhai --backend gl").text(), "3.0\n");
}

#[test]
fn tone_mapping_follows_each_curve() {
    // Worked out from the published formulas, for the light (4, 0.5, 0.02) at half the exposure.
    let curves = [
        (ToneMapping::None, [2.0, 0.25, 0.01]),
        (ToneMapping::Reinhard, [2.0 / 3.0, 0.2, 0.0099]),
        (ToneMapping::Neutral, [0.9608, 0.2292, 0.1288]),
        (ToneMapping::Aces, [1.0, 0.4243, 0.0632]),
        (ToneMapping::Agx, [0.8614, 0.3537, 0.1803]),
    ];
    let frame =
        Folder::new().load(&format!("addEffect({});", filter("vec4f(4, 0.5, 0.02, 1)"))).unwrap().frame(0).unwrap();
    for (curve, want) in curves {
        let mut options = raw(2, 2);
        (options.format, options.color_space, options.tone_mapping, options.exposure) =
            (PixelFormat::Rgba16f, ColorSpace::Linear, curve, 0.5);
        let image = renderer().render(&frame, &options).unwrap();
        assert_floats(image.color(1, 1).unwrap().to_array(), want, 0.002);
        assert_near(centre(&image), want.map(|light| 255.0 * encoded(light).min(1.0)));
    }
    let folder = Folder::with_scene(
        r#"configure(#{ toneMapping: "reinhard" }); scene += rect(-1, -1, 0, 1, 0, [1, 1, 1, 0.5]); scene += BlendingState("alpha");"#,
    );
    folder.ok("render scene.rhai --size 2x1 --transparent -o out.png");
    assert_near(folder.image("out.png")[(0, 0)].0, [187.5, 187.5, 187.5, 127.5]);
    assert_eq!(folder.image("out.png")[(1, 0)].0, [0; 4]);
    folder.run("render scene.rhai --exposure -1 -o out.png").exits(2);
    assert_refused("configure(#{ exposure: -1 });", &["0 or more"]);
}

#[test]
fn files_keep_their_range_on_the_way_in_and_out() {
    let folder = Folder::new();
    folder.write("light.exr", crate::image_files::exr(&[("R", 70000.0), ("G", 4.0), ("B", 0.001)]));
    image::Rgb32FImage::from_pixel(1, 1, [70000.0, 4096.0, 0.0].into()).save(folder.path("light.hdr")).unwrap();
    image::ImageBuffer::<image::Luma<u16>, _>::from_pixel(1, 1, [30001].into()).save(folder.path("fine.png")).unwrap();
    for (name, space, want, tolerance) in [
        ("light.exr", "linear", [70000.0, 4.0], 1e-3),
        ("light.hdr", "linear", [70000.0, 4096.0], 500.0),
        ("fine.png", "gamma", [30001.0 / 65535.0; 2], 2e-6),
    ] {
        folder.write_scene(&format!("scene += pane(0, [1, 1, 1]).addState(TextureState(createTextureFromFile({name:?}))); print(loadImage({name:?}).getColor(0, 0).toArray());"));
        let said = folder.ok(&format!("render scene.rhai --size 2x2 --samples 1 --format rgba32f --color-space {space} --deny-warnings -o out.exr")).json();
        assert_floats(numbers(&said), want, tolerance);
        let written = image::open(folder.path("out.exr")).unwrap().into_rgba32f()[(1, 1)].0.map(f64::from);
        assert_floats(written.map(|light| if space == "gamma" { encoded(light) } else { light }), want, tolerance);
    }
    let body = format!(
        r#"scene += pane(0, [3, 0.5, 0]); render(#{{ size: [2, 2], format: "rgba16f" }}).process({}).save("twice.exr");
           let color = loadImage("twice.exr").getColor(1, 1); assert(abs(color.r - 6) < 0.001 && abs(color.g - 1) < 0.001, color);
           assert(!loadImage("twice.exr").compare(render(#{{ size: [2, 2], format: "rgba16f", exposure: 3 }})).matches);"#,
        filter("vec4f(c.rgb * 2.0, 1)")
    );
    folder.load(&body).unwrap();
}
