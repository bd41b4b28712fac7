use std::process::Command;

use image::AnimationDecoder;

use crate::support::*;

/// Moves by chance, in a callback and in a scripted state, so that every earlier frame matters.
pub const DRIFT: &str = "configure(#{ size: [64, 8] }); let dot = rect(-1, -1, -0.8, 1, 0, [Rand::uniform(0.3, 1), 1, param(\"blue\", 1.0)]); scene += dot;
    onFrame(|| dot.moveRel([Rand::uniform(0.05, 0.1), 0, 0])); scene += ScriptedState(|| dot.moveRel([Rand::uniform(0, 0.05), 0, 0]));";

pub fn contents(folder: &Folder, name: &str) -> Vec<(String, Vec<u8>)> {
    folder.names(name).into_iter().map(|file| (file.clone(), folder.read(&format!("{name}/{file}")))).collect()
}

#[test]
fn a_frame_has_the_same_bytes_alone_in_a_run_and_in_a_shard() {
    let folder = Folder::with_scene(DRIFT);
    folder.ok("render scene.rhai --frames 0-9 -o all/f_####.png");
    for shard in ["1/3", "2/3", "3/3", "20/20"] {
        folder.ok(&format!("render scene.rhai --frames 0-9 --shard {shard} -o parts/f_%04d.png"));
    }
    folder.ok("render scene.rhai --frames 7 -o one.png");
    let all = contents(&folder, "all");
    assert!(all.len() == 10 && all.windows(2).all(|pair| pair[0].1 != pair[1].1));
    assert_eq!(all, contents(&folder, "parts"));
    assert_eq!(all[7], ("f_0007.png".to_owned(), folder.read("one.png")));
}

#[test]
fn frame_lists_and_the_scripts_own_frames() {
    let folder = Folder::with_scene("configure(#{ size: [2, 2], frames: 3 });");
    folder.ok("render scene.rhai --frames 10-15x2,1,1 -o a/#.png");
    folder.ok("render scene.rhai -o C#/##.png");
    folder.ok("render scene.rhai -o c/{just}#1.png");
    assert_eq!(
        [folder.names("a"), folder.names("C#"), folder.names("c")].map(|names| names.join(" ")),
        ["1.png 10.png 12.png 14.png", "00.png 01.png 02.png", "{just}#1.png"]
    );
}

#[test]
fn still_formats_hold_the_picture() {
    let folder = Folder::with_scene(
        r#"scene += pane(0, [1, 0.5, 0, 0.6]); scene += BlendingState("alpha"); configure(#{ size: [9, 7] });"#,
    );
    folder.ok("render scene.rhai -o x.JPEG");
    assert!(is_near(folder.image("x.JPEG").get_pixel(4, 4).0, &[153.0, 76.5, 0.0], 3.0));
    for name in ["x.png", "x.webp", "x.exr"] {
        folder.ok(&format!("render scene.rhai --transparent -o {name}"));
        folder.ok(&format!("compare x.png {name} --tolerance 0"));
    }
    assert_near(folder.image("x.webp").get_pixel(4, 4).0, [255, 128, 0, 153]);
    let linear = image::open(folder.path("x.exr")).unwrap().into_rgba32f().get_pixel(4, 4).0;
    assert!((linear[1] - 0.214 * 0.6).abs() < 0.005, "{linear:?}");
}

#[test]
fn gif_and_apng_keep_frames_and_pace() {
    let folder = Folder::with_scene(DRIFT);
    for output in ["f/#.png", "a.gif", "a.apng"] {
        folder.ok(&format!("render scene.rhai --frames 0-5 -o {output}"));
    }
    let open = |name| std::io::Cursor::new(folder.read(name));
    let gif = image::codecs::gif::GifDecoder::new(open("a.gif")).unwrap().into_frames();
    let apng = image::codecs::png::PngDecoder::new(open("a.apng")).unwrap().apng().unwrap().into_frames();
    for frames in [gif, apng].map(|frames| frames.collect_frames().unwrap()) {
        let total: std::time::Duration = frames.iter().map(|frame| std::time::Duration::from(frame.delay())).sum();
        assert!(frames.len() == 6 && total.as_millis().abs_diff(200) <= 1, "{total:?}");
        assert!(frames.iter().zip(0..).all(|(frame, at)| *frame.buffer() == folder.image(&format!("f/{at}.png"))));
    }
    folder.ok("render scene.rhai --frames 0-4,9 -o other.gif --keep-frames kept --size 8x8");
    folder.ok("render scene.rhai --frames 0-4,9 -o other.gif");
    folder.ok("compare a.gif a.apng");
    assert_mentions(&folder.run("compare a.gif other.gif").exits(5).text(), &["frame 5 of 6"]);
    for shard in ["1/2", "2/2"] {
        folder.ok(&format!(
            "render scene.rhai --frames 0-5 -o b.apng --keep-frames kept --skip-existing --shard {shard}"
        ));
    }
    folder.ok("render scene.rhai --frames 0-5 -o b.apng --keep-frames kept --skip-existing --report r.json");
    assert_eq!(folder.read("a.apng"), folder.read("b.apng"));
    assert_mentions(&String::from_utf8(folder.read("r.json")).unwrap(), &["\"frames_drawn\": 0"]);
}

#[test]
#[ignore = "needs ffmpeg"]
fn video_is_padded_tagged_and_keeps_its_colour() {
    let folder = Folder::with_scene(r##"scene += rect(-1, -1, 0, 1, 0, "#00BDF2");"##);
    let tool = |program: &str, arguments: &str| {
        Outcome::of(Command::new(program).args(arguments.split(' ')).current_dir(folder.path(""))).exits(0)
    };
    let awkward = "-a: 'b' $(c).mp4";
    Outcome::of(&mut folder.command([
        "render",
        "scene.rhai",
        "--size",
        "853x480",
        "--frames",
        "0-3",
        &format!("-o={awkward}"),
    ]))
    .exits(0)
    .says(&["854x480"]);
    std::fs::rename(folder.path(awkward), folder.path("v.mp4")).unwrap();
    assert_mentions(
        &tool("ffprobe", "-v error -show_streams v.mp4").text(),
        &["width=854", "color_space=bt709", "color_primaries=bt709", "color_transfer=iec61966-2-1", "nb_frames=4"],
    );
    let corner = tool("ffmpeg", "-v error -i v.mp4 -vf crop=2:2:0:0 -f rawvideo -pix_fmt rgba -").stdout;
    assert!(is_near(*corner.first_chunk().unwrap(), &[0.0, 189.0, 242.0], 3.0), "{corner:?}");
    for name in ["v.webm", "w.webm"] {
        folder.ok(&format!("render scene.rhai --size 32x32 --frames 0-1 --transparent -o {name}"));
    }
    assert_eq!(folder.read("v.webm"), folder.read("w.webm"));
    let decoded = tool("ffmpeg", "-v error -c:v libvpx-vp9 -i v.webm -f rawvideo -pix_fmt rgba -").stdout;
    assert!(decoded[3] > 250 && decoded[31 * 4 + 3] < 5);
}

#[cfg(unix)]
#[test]
fn a_missing_or_failing_ffmpeg_is_reported() {
    let folder = Folder::with_scene(r#"print("ran");"#);
    let render = || {
        Outcome::of(folder.command("render scene.rhai --size 8x8 -o v.mp4".split(' ')).env("PATH", folder.path("bin")))
            .exits(4)
    };
    assert_eq!(render().says(&["apt install ffmpeg"]).text(), "");
    std::fs::create_dir(folder.path("bin")).unwrap();
    // A shell refuses ffmpeg's arguments in words of its own.
    std::os::unix::fs::symlink("/bin/sh", folder.path("bin/ffmpeg")).unwrap();
    render().says(&["ffmpeg failed", "error"]);
    assert_eq!(folder.names(""), ["bin", "scene.rhai"]);
}

#[test]
fn sweeps_name_their_files_and_fill_a_sheet() {
    let folder = Folder::with_scene(
        r#"configure(#{ size: [8, 8] }); scene += pane(0, [param("red", 0.0), 1, 0]); param("tag", "");"#,
    );
    folder.ok("render scene.rhai --sweep red=0..0.6:4 --sweep tag=..,/a/b, -o s/{tag}/{red}.png --sheet sheet.png --report r.json");
    assert_eq!(folder.names("s"), ["%00", "%2E%2E", "%2Fa%2Fb"]);
    assert_eq!(folder.names("s/%00"), ["0.2.png", "0.4.png", "0.6.png", "0.png"]);
    let sheet = folder.image("sheet.png");
    for red in [0, 51, 102, 153] {
        assert_eq!(sheet.pixels().filter(|pixel| pixel.0 == [red, 255, 0, 255]).count(), 3 * 64);
    }
    assert!(sheet.pixels().filter(|pixel| pixel[2] > 150).count() > 300, "there are no labels");
    let report: serde_json::Value = serde_json::from_slice(&folder.read("r.json")).unwrap();
    assert_eq!(
        (report["outputs"].as_array().unwrap().len(), &report["parameters"]["red"][1], &report["files_read"][0]),
        (13, &0.2.into(), &"scene.rhai".into())
    );
    assert!(report["adapter"].is_string() && report["timings"]["total"].is_f64() && report["error"].is_null());
    folder.run("render scene.rhai --sweep red=0,1 -o x.png").exits(2).says(&["{red}"]);
    folder.run("render scene.rhai --sweep red=0,much -o y{red}.png").exits(2).says(&["`much`"]);
    assert!(!folder.path("y0.png").exists());
}

#[test]
fn comparing_counts_alpha_and_shows_the_change() {
    let folder = Folder::with_scene(
        r#"configure(#{ size: [10, 10] }); scene += rect(-1, -1, 0, 1, 0, [param("red", 0.0), 0, 0, param("alpha", 1.0)]);"#,
    );
    folder.ok("render scene.rhai -o a/x.png");
    folder.ok("render scene.rhai -o b/x.png --ref a/x.png -D red=0.004");
    folder.ok("compare a b");
    folder
        .run("render scene.rhai -o b/x.png --ref a/x.png -D red=0.2 --diff d.png")
        .exits(5)
        .says(&["largest difference 51"]);
    assert_eq!([2, 7].map(|x| folder.image("d.png").get_pixel(x, 5).0), [[255, 0, 0, 255], [179, 179, 179, 255]]);
    // Half the pixels are 51 off in one of three channels: 10·log10(255² · 6 / 51²).
    assert_mentions(&folder.run("compare a/x.png b/x.png").exits(5).text(), &["50.000%", "PSNR 21.76 dB", "SSIM 0.6"]);
    folder.ok("compare a/x.png b/x.png --tolerance 51");
    folder.run("render scene.rhai -o b/x.png --raw -D alpha=0.5 --ref a/x.png").exits(5);
    folder.ok("render scene.rhai -o b/x.png");
    folder.ok("render scene.rhai -o b/more/y.png --size 3x3");
    assert_mentions(&folder.run("compare a b").exits(5).text(), &["only in b"]);
    assert_mentions(&folder.run("compare a/x.png b/more/y.png").exits(5).text(), &["10x10 and 3x3"]);
}

#[test]
fn tiles_leave_no_seams() {
    let body = r#"let mb = MeshBuilder(); for p in [[-1, -1], [1, -1], [1, 1], [-1, 1]] { mb.position([p[0], p[1], 0]).color([(p[0] + 1) / 2, (p[1] + 1) / 2, 0]).addVertex(); }
        scene += GeometryNode(mb.addQuad(0, 1, 2, 3).buildMesh()); scene += pane(1, [0, 0, 1, 0.2]); scene += TransparencyRenderer("exact");"#;
    for (width, height) in [(17_000, 3), (3, 17_000)] {
        let image = Folder::new().draw(body, &pellucid::RenderOptions::new(width, height));
        for (at, pixel) in (0..).zip(pixels(&image)) {
            let want = [
                (f64::from(at % width) + 0.5) / f64::from(width),
                1.0 - (f64::from(at / width) + 0.5) / f64::from(height),
                0.25,
            ]
            .map(|level| level * 204.0);
            assert!(is_near(*pixel, &want, 1.5), "pixel {at} of {width}x{height}: {pixel:?}");
        }
    }
}

#[test]
fn scripts_render_process_and_save() {
    holds(
        r#"let picture = render(#{ size: [4, 2], samples: 1, scene: rect(-1, 0, 1, 1, 0, [1, 0.2, 0]) });
        assert(picture.getWidth() == 4 && picture.getPixel(0, 0) == Color4ub(255, 51, 0) && picture.getPixel(0, 1).r() == 0);
        let shader = Shader::createShader("struct Uniforms { gain: f32 } fn fragment(in: Fragment) -> vec4f { return sample_texture(0, in.uv).gbra * uniforms.gain; }");
        let processed = picture.process(shader, #{ uniforms: #{ gain: 0.6 } }); assert(processed.getPixel(3, 0) == Color4ub(31, 0, 153, 153), processed.getPixel(3, 0));
        processed.save("p.png"); assert(loadImage("p.png").compare(processed).matches && picture.compare(processed).maxDifference == 224);
        assert(render(#{ size: [1, 1], transparent: true }).getPixel(0, 0).a == 0);"#,
    );
    assert_refused("scene += ScriptedState(|| render());", &["cannot be called from a scripted state"]);
}

#[test]
fn a_killed_job_leaves_whole_files_and_resumes_to_the_same_bytes() {
    let folder = Folder::with_scene(&format!(
        "{DRIFT} onFrame(|| if param(\"slow\", false) {{ sleep(0.005) }}); param(\"slow\", false);"
    ));
    let job = |name: &str| format!("render scene.rhai --frames 0-199 --size 256x64 -o {name}/###.png");
    folder.ok(&job("whole"));
    let killed = Running(folder.command(job("cut").split(' ')).args(["-D", "slow=true"]).spawn().unwrap());
    eventually("a few frames", || folder.path("cut/005.png").exists());
    drop(killed);
    folder.write("cut/.199.png.abcdef.part", "half");
    assert!(
        contents(&folder, "cut")
            .iter()
            .all(|(name, bytes)| name.starts_with('.') || *bytes == folder.read(&format!("whole/{name}")))
    );
    let first_written = || folder.path("cut/005.png").metadata().unwrap().modified().unwrap();
    let before = first_written();
    folder.ok(&format!("{} --skip-existing", job("cut")));
    assert_eq!((contents(&folder, "cut"), first_written()), (contents(&folder, "whole"), before));
}

#[cfg(target_os = "linux")]
#[test]
fn memory_and_handles_are_flat_over_2000_frames() {
    let body = "onFrame(|frame| { if frame.index > 0 { scene -= scene.getChild(0); }
        let node = GeometryNode(createSphere(20, 20)).addState(TextureState(createChessTexture(64, 64, 8))); scene += node;
        if frame.index == 2099 { sleep(50); } });";
    let folder = Folder::with_scene(body);
    let job = Running(
        folder.command("render scene.rhai --size 32x32 --frames 0-2200 -o f/#.png".split(' ')).spawn().unwrap(),
    );
    let [early, late] = [200, 2090].map(|frame| {
        eventually("a frame", || folder.path(&format!("f/{frame}.png")).exists());
        footprint(&job)
    });
    // One frame's mesh and texture are 50 KiB, so keeping them all would add 90 MiB.
    assert!(late.0 < early.0 + 15_000 && late.1 <= early.1 + 4, "{early:?} grew to {late:?}");
}

#[test]
fn a_rate_may_be_a_fraction() {
    let folder = Folder::with_scene("onFrame(|frame| print(frame.dt * 30000));");
    let printed = folder.ok("render scene.rhai --size 2x2 --fps 30000/1001 --frames 0-1 -o a.apng").text();
    assert!(printed.lines().all(|line| (line.parse::<f64>().unwrap() - 1001.0).abs() < 1e-9), "{printed}");
    let reader = png::Decoder::new(std::io::Cursor::new(folder.read("a.apng"))).read_info().unwrap();
    let control = reader.info().frame_control.unwrap();
    assert_eq!((control.delay_num, control.delay_den), (1001, 30000));
    folder.run("render scene.rhai --fps 1/0 -o a.png").exits(2).says(&["fraction"]);
    folder.write_scene(r#"configure(#{ fps: "25/2" }); onFrame(|frame| assert(frame.dt == 0.08));"#);
    folder.ok("check scene.rhai");
}

#[test]
fn defined_values_are_filled_into_names() {
    let folder = Folder::with_scene(r#"param("tag", ""); param("n", 0);"#);
    folder.ok("render scene.rhai --size 2x2 -D tag=x -D tag=../a## --sweep n=1,2 -o out/{tag}_{n}.png --sheet out/{tag}.png --report out/{tag}.json");
    assert_eq!(folder.names("out"), ["..%2Fa##.json", "..%2Fa##.png", "..%2Fa##_1.png", "..%2Fa##_2.png"]);
}
