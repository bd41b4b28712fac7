//! ffmpeg, Slurm and the file system at their worst, each through a stand-in.

use crate::support::*;

const VIDEO: &str = "render scene.rhai --size 16x16 --frames 0-2 -o v.mp4";

fn streams(folder: &Folder) -> String {
    Outcome::of(std::process::Command::new("ffprobe").args(["-v", "error", "-show_streams"]).arg(folder.path("v.mp4")))
        .exits(0)
        .text()
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_talkative_ffmpeg_has_not_failed_and_one_that_reports_an_error_has() {
    let folder = Folder::with_scene("");
    folder.stand_in(
        "ffmpeg",
        r#"yes "ffmpeg: libtinfo.so.6: no version information available" | head -9999 >&2; exec ffmpeg "$@""#,
    );
    folder.ok(&format!("{VIDEO} --fps 30000/1001"));
    assert_mentions(&streams(&folder), &["nb_frames=3", "r_frame_rate=30000/1001"]);

    // The real one, with a full disk in place of its last argument.
    let before = folder.read("v.mp4");
    folder.stand_in("ffmpeg", r#"for word do shift; case $word in file:*) word=/dev/full;; esac; set -- "$@" "$word"; done; ffmpeg "$@"; exit 0"#);
    folder.run(VIDEO).exits(4).says(&["v.mp4", "No space left"]);
    assert_eq!(folder.read("v.mp4"), before);
}

#[test]
#[ignore = "needs ffmpeg"]
fn another_encoder_stands_in_for_one_that_ffmpeg_lacks() {
    let folder = Folder::with_scene("");
    let without =
        |pattern: &str| folder.stand_in("ffmpeg", &format!(r#"ffmpeg "$@" | grep -v -E '{pattern}'; exit 0"#));
    without("264");
    folder.ok(VIDEO).says(&["mpeg4 is used"]);
    assert_mentions(&streams(&folder), &["codec_name=mpeg4", "nb_frames=3"]);
    without("264|mpeg4");
    folder.run(VIDEO).exits(4).says(&["no encoder for mp4", "libx264"]);
}

#[test]
fn a_file_that_cannot_take_its_name_is_tried_again_and_then_kept() {
    let folder = Folder::with_scene("");
    // A folder in the way does here what an open file does on Windows.
    let ffmpeg = |then: &str| {
        let script = r#"case $* in *-encoders*) exit;; esac; for last do :; done; cat >/dev/null; echo video >"${last#file:}"; mkdir v.mp4"#;
        folder.stand_in("ffmpeg", &format!("{script}; {then}"));
    };
    ffmpeg("(sleep 0.1; rmdir v.mp4) &");
    folder.ok(VIDEO);
    assert_eq!(folder.read("v.mp4"), b"video\n");

    std::fs::remove_file(folder.path("v.mp4")).unwrap();
    ffmpeg("");
    folder.run(VIDEO).exits(4).says(&["cannot write `v.mp4`", "kept as `v.kept-1.mp4`"]);
    assert_eq!(folder.read("v.kept-1.mp4"), b"video\n");
}
