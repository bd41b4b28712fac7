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

/// sbatch runs each task at once, notes its options, and holds the results back in `late/`.
fn with_stand_in_for_sbatch() -> Folder {
    let folder = Folder::with_scene("configure(#{ size: [4, 4] });");
    folder.stand_in(
        "sbatch",
        r#"cat >job; id=7; grep -q -e --array= job || id=8
        echo "$id: $* $(grep -e --array= job)" >>sent; mkdir -p late
        for task in 1 2; do SLURM_ARRAY_JOB_ID=$id SLURM_JOB_ID=$id SLURM_ARRAY_TASK_ID=$task sh job >&2; done
        mv slurm-logs/*.exit late; echo "Welcome to the cluster"; echo "$id;far""#,
    );
    folder
}

const SUBMIT: &str = "submit scene.rhai --frames 0-3 --shards 2 --wait -o";

#[test]
fn submit_bears_with_a_failing_squeue_late_files_and_a_second_cluster() {
    let folder = with_stand_in_for_sbatch();
    // Two timeouts; then an empty queue, while the results are still not to be seen.
    folder.stand_in("squeue", r#"echo "$*" >>asked
        case $(wc -l <asked) in 1|2) echo "Socket timed out on send/recv operation" >&2; exit 1;; 6) mv late/* slurm-logs;; esac
        echo "CLUSTER: far""#);
    let outcome = folder
        .ok(&format!("{SUBMIT} a.apng -- --time=5 --array=0-99%3"))
        .says(&["still waiting", "sent as --array=1-2%3"]);
    assert_eq!(outcome.text(), "7\n8\n");
    assert_eq!(
        String::from_utf8(folder.read("sent")).unwrap(),
        "7: --time=5 --parsable #SBATCH --array=1-2%3\n8: --time=5 --dependency=afterok:7 --kill-on-invalid-dep=yes --clusters=far --parsable \n"
    );
    assert_mentions(&String::from_utf8(folder.read("asked")).unwrap(), &["--jobs=7,8 --clusters=far"]);
}

#[test]
fn submit_does_not_wait_for_a_slow_squeue_or_for_a_task_that_was_stopped() {
    let folder = with_stand_in_for_sbatch();
    folder.stand_in("squeue", "mv late/* slurm-logs; while [ -e job ]; do sleep 0.1; done");
    folder.ok(&format!("{SUBMIT} a/#.png"));

    let folder = with_stand_in_for_sbatch();
    folder.stand_in("squeue", "cp late/7_1.exit slurm-logs; echo 7_1 COMPLETED; echo '7_[2] TIMEOUT'");
    folder.run(&format!("{SUBMIT} a/#.png")).exits(1).says(&["7_2 was cancelled, or ran out of time"]);
}

#[test]
fn submit_checks_ffmpeg_before_it_sends_anything() {
    let folder = with_stand_in_for_sbatch();
    folder.stand_in("ffmpeg", "echo ' V..... gif'");
    folder.run(&format!("{SUBMIT} v.mp4")).exits(4).says(&["no encoder"]);
    assert!(!folder.path("sent").exists());
}
