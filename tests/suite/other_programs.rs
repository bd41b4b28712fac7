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
