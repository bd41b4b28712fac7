//! Effects: their order, what they read, and what the built-in ones do.

use pellucid::{Image, RenderOptions, Renderer};

use crate::everywhere::*;
use crate::support::*;

fn effects_follow_each_other(renderer: &mut Renderer) {
    let (halve, swap) = (filter("vec4f(c.rgb * 0.5, 1)"), filter("vec4f(c.g, 1.0 - c.r, c.b, 1)"));
    let body = format!(
        "scene += pane(0, [1, 0, 0]); scene += pane(1, [0, 1, 0, 0.5]); addEffect({halve}); addEffect({swap}); addEffect({halve}).deactivate();
         addPass(#{{ scene: rect(-1, 0, 0, 1, 0, [0, 0, 1]) }});"
    );
    assert_every_way(
        renderer,
        &body,
        &[
            ([12, 12], |options| [level(0.25, options), level(0.75, options), 0.0]),
            ([3, 3], |options| [0.0, 255.0, level(0.5, options)]),
        ],
    );

    // Glass leaves no depth, and neither does a pass over the picture.
    let depth = filter("vec4f(sample_depth(in.uv), in.depth, -view_position(in.uv, in.depth).z / 23.0, 1)");
    let body = format!(
        "scene += rect(-1, 0, 1, 1, 4.25, [1, 1, 1]); scene += pane(6, [1, 1, 1, 0.5]); addPass(#{{ scene: pane(7, [1, 1, 1]) }}); addEffect({depth});"
    );
    assert_every_way(
        renderer,
        &body,
        &[
            ([8, 3], |options| [level(0.25, options); 3]),
            ([8, 12], |options| [255.0, 255.0, level(20.0 / 23.0, options)]),
        ],
    );
}

#[test]
fn effects_run_in_order_after_all_passes_and_read_depth() {
    effects_follow_each_other(&mut renderer());
}

const STILL_LIFE: &str = "setBGColor(0.5, 0.5, 0.5); scene += rect(-1, -1, 0.75, 1, -4, [1, 1, 1]); scene += poly([[-0.5, -0.5, -3.8], [0.5, -0.4, -3.8], [0, 0.5, -3.8]], [1, 0, 0]);";

fn with(effect: &str) -> Image {
    Folder::new().draw(&format!("{STILL_LIFE} {effect}"), &raw(64, 64))
}

#[test]
#[ignore = "needs every backend of this system"]
fn effects_are_the_same_on_the_other_backends() {
    for mut other in BACKENDS[1..].iter().copied().map(renderer_on) {
        effects_follow_each_other(&mut other);
        for name in ["bloom", "blur", "fxaa", "ssao", "outline", "fog", "vignette"] {
            let frame = Folder::new().load(&format!("{STILL_LIFE} addEffect({name:?});")).unwrap().frame(0).unwrap();
            let [own, others] = [&mut *renderer(), &mut other]
                .map(|renderer| renderer.render(&frame, &RenderOptions::new(64, 64)).unwrap());
            let differing =
                pixels(&own).iter().zip(pixels(&others)).filter(|(a, b)| !is_near(**a, &b.map(f64::from), 3.0));
            assert!(differing.count() < 20, "{name}");
        }
    }
}

#[test]
fn the_built_in_effects_do_what_they_are_called() {
    let green = |image: &Image, x, y| image.pixel(x, y).unwrap()[1];
    let greys =
        |image: &Image| pixels(image).iter().filter(|pixel| pixel[0] == 255 && (20..235).contains(&pixel[1])).count();

    // A step of 127.5, under a Gaussian with a deviation of 2, is 0.7734 of the way up 1.5 pixels from its edge.
    assert_near(with(r#"addEffect("blur", #{ radius: 6 });"#).pixel(54, 4).unwrap(), [127.5 + 127.5 * 0.7734 + 0.6]);
    let smoothed = with(r#"addEffect("fxaa");"#);
    assert!(greys(&with("")) == 0 && greys(&smoothed) > 40 && green(&smoothed, 32, 32) == 0);
    let occluded = with(r#"addEffect("ssao", #{ radius: 0.3 });"#);
    assert!(
        green(&occluded, 32, 49) < 220
            && green(&occluded, 3, 3) == 255
            && occluded.pixel(32, 36) == Some([255, 0, 0, 255])
    );
    let outlined = with(r#"addEffect("outline", #{ color: [0, 0, 1] });"#);
    assert_eq!(
        [(55, 4), (56, 4), (50, 4), (0, 0), (32, 32)].map(|(x, y)| outlined.pixel(x, y) == Some([0, 0, 255, 255])),
        [true, true, false, false, false]
    );
    let fogged = with(r#"addEffect("fog", #{ start: 10, end: 20, color: [0, 0, 0] });"#);
    assert_eq!([green(&fogged, 3, 3), green(&fogged, 60, 3)], [153, 128]);
    assert_near(
        with(r#"addEffect("fog", #{ density: 0.1 });"#).pixel(3, 3).unwrap(),
        [127.5 + 127.5 * (-1.4f64).exp()],
    );
    let darkened = with(r#"addEffect("vignette").setUniform("strength", 1);"#);
    assert!(green(&darkened, 0, 0) < 3 && darkened.pixel(32, 32) == Some([255, 0, 0, 255]));

    let lamp = |level: f64, side: u32| {
        let mut options = raw(side, side);
        options.format = pellucid::PixelFormat::Rgba16f;
        let image = Folder::new().draw(
            &format!(r#"scene += rect(-0.1, -0.1, 0.1, 0.1, 0, [{level:?}, 0, 0]); addEffect("bloom");"#),
            &options,
        );
        [0.58, 0.7, 0.99].map(|x| image.color((x * f64::from(side)) as u32, side / 2).unwrap().to_array()[0])
    };
    let ([near, further, far], large) = (lamp(20.0, 400), lamp(20.0, 1200));
    assert!(near > 2.0 * further && further > 2.0 * far && lamp(0.4, 64) == [0.0; 3], "{near} {further} {far}");
    assert!((0.6..1.6).contains(&(large[0] / near)), "{large:?} at three times the size of {near}");
}

#[test]
fn an_effect_reads_across_tiles() {
    let mirror = filter("vec4f(sample_texture(0, 1.0 - in.uv).rg, sample_depth(1.0 - in.uv), 1)");
    let folder = Folder::with_scene(&format!("scene += rect(0.9, 0, 1, 1, 4.25, [1, 1, 1]); addEffect({mirror});"));
    folder.ok("render scene.rhai --size 5000x4 -o wide.png");
    assert_eq!(
        [(249, 3), (250, 3), (249, 1)].map(|place| folder.image("wide.png")[place].0),
        [[255, 255, 64, 255], [0, 0, 255, 255], [0, 0, 255, 255]]
    );
    let story = folder.ok("explain scene.rhai --size 5000x4 --pixel 249,3 --json").json();
    assert_floats(numbers(&story["final"]), [1.0, 1.0, 0.25], 0.003);
    folder.run("render scene.rhai --size 32768x1 -o wider.png").exits(1).says(&["whole picture", "scene.rhai:2"]);
}

#[test]
fn explain_lists_each_effect_and_the_tone_mapping() {
    let body = format!(
        r#"scene += pane(0, [1, 0.5, 0]); addEffect({}, #{{ name: "thrice" }}); addEffect("blur");"#,
        filter("vec4f(c.rgb * 3.0, 1)")
    );
    let story = explained(&body, "--pixel 8,8 --format rgba16f --exposure 0.25");
    let effects = story["effects"].as_array().unwrap();
    assert!(effects.iter().map(|effect| effect["name"].as_str().unwrap()).eq(["thrice", "blur", "exposure"]));
    assert_floats(numbers(&effects[0]["result"]), [3.0, 1.5, 0.0], 0.01);
    assert_floats(numbers(&story["final"]), [0.75, 0.375, 0.0], 0.01);
}

#[test]
fn an_effect_takes_the_options_of_process_and_refuses_others() {
    let shader = "Shader::createShader(`struct Uniforms { gain: f32 } fn fragment(in: Fragment) -> vec4f { return vec4f(uniforms.gain * sample_texture(1, in.uv).r, frame.size.x / 255.0, 0, 1); }`)";
    let white = "createChessTexture(2, 2, 1)";
    let image =
        draw(&format!("addEffect({shader}, #{{ uniforms: #{{ gain: 0.4 }}, textures: [{white}], size: [2, 2] }});"));
    assert_near(image.pixel(0, 0).unwrap(), [102, 2]);
    assert_mentions(
        &Folder::new().warnings(&format!("addEffect({shader}, #{{ uniforms: #{{ gian: 1 }} }});")),
        &["did you mean `gain`"],
    );
    assert_refused(r#"addEffect("blom");"#, &["did you mean `bloom`"]);
    assert_refused(r#"addEffect("sobel.wgsl");"#, &["loadShader"]);
    assert_refused(r#"addEffect("bloom", #{ strenght: 1 });"#, &["did you mean `strength`"]);
    assert_refused(r#"addEffect("blur", #{ radius: -1 });"#, &["below 0"]);
}
