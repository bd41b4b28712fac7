//! `pellucid compare`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::terminal::print;
use crate::assets::{Format, decode_frames};
use crate::base::{Diagnostic, DiagnosticKind, Difference, Image, Limits, Result, cause_of, compare, difference_image};
use crate::system::{real_path, users_files};

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  pellucid compare golden.png new.png --diff difference.png\n  pellucid compare golden/ new/ --tolerance 2 --diff differences/"
)]
pub(super) struct Args {
    /// An image, or a folder of them
    a: PathBuf,
    /// The same, to compare it with
    b: PathBuf,
    /// The difference that is let pass, per channel, out of 255
    #[arg(long, value_name = "N", default_value = "1")]
    tolerance: u8,
    /// Write a picture of the difference; for folders, a folder with one for each pair that differs
    #[arg(long = "diff", value_name = "OUT")]
    difference: Option<PathBuf>,
}

fn mismatch(message: String) -> Diagnostic {
    Diagnostic::new(message).of_kind(DiagnosticKind::Mismatch)
}

/// Prints one line, and says whether the two match. The difference is written if they do not, or `always`.
fn compare_pair(
    [a, b]: [&Path; 2],
    label: &str,
    tolerance: u8,
    difference: Option<&Path>,
    always: bool,
) -> Result<bool> {
    let files = users_files(Limits::default());
    let (a_bytes, b_bytes) = (files.bytes(a)?, files.bytes(b)?);
    let (mut a_frames, mut b_frames) =
        (decode_frames(&a_bytes, a, &files.limits)?, decode_frames(&b_bytes, b, &files.limits)?);
    // Two animations are as far apart as their worst frame.
    let (mut worst, mut count) = (None::<(Difference, usize, [Image; 2])>, 0);
    loop {
        let pair = match (a_frames.next().transpose()?, b_frames.next().transpose()?) {
            (Some(a), Some(b)) => [a, b],
            (None, None) => break,
            _ => {
                return print(&format!("{label}one ends after {count} frame(s), and the other goes on\n"))
                    .map(|()| false);
            }
        };
        match compare(&pair[0], &pair[1], tolerance) {
            Ok(found) => {
                worst = worst.filter(|(worst, ..)| worst.largest >= found.largest).or(Some((found, count, pair)))
            }
            Err(sizes) => return print(&format!("{label}{}\n", sizes.message())).map(|()| false),
        }
        count += 1;
    }
    let Some((found, frame, [a, b])) = worst else { return Ok(true) };
    print(&format!(
        "{label}{}{found}\n",
        if count > 1 { format!("frame {frame} of {count}: ") } else { String::new() }
    ))?;
    difference
        .filter(|_| always || found.differing > 0)
        .map(|path| difference_image(&a, &b, tolerance).save(path))
        .transpose()?;
    Ok(found.differing == 0)
}

/// The images below `root`, by their paths from it.
fn images_below(root: &Path) -> Result<BTreeSet<PathBuf>> {
    let (mut found, mut pending) = (BTreeSet::new(), vec![PathBuf::new()]);
    while let Some(folder) = pending.pop() {
        let unreadable =
            |error| Diagnostic::new(format!("cannot read `{}`: {}", root.join(&folder).display(), cause_of(&error)));
        for entry in std::fs::read_dir(root.join(&folder)).map_err(unreadable)?.flatten() {
            let path = folder.join(entry.file_name());
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                pending.push(path);
            } else if image::ImageFormat::from_path(&path).is_ok_and(|format| format.reading_enabled()) {
                found.insert(path);
            }
        }
    }
    Ok(found)
}

pub(super) fn run(args: &Args) -> Result<()> {
    let Args { a, b, tolerance, difference } = args;
    if let Some(missing) = [a, b].into_iter().find(|path| !path.exists()) {
        users_files(Limits::default()).bytes(missing)?;
    } else if difference
        .as_ref()
        .is_some_and(|path| [a, b].iter().any(|input| real_path(path).starts_with(real_path(input))))
    {
        return Err(Diagnostic::usage("--diff points at what is being compared, which would be lost"));
    }
    if !a.is_dir() || !b.is_dir() {
        if a.is_dir() != b.is_dir() {
            return Err(Diagnostic::usage("give two images or two folders, not one of each"));
        }
        difference
            .as_deref()
            .map(Format::of_still)
            .transpose()
            .map_err(|error| error.of_kind(DiagnosticKind::Usage))?;
        let same = compare_pair([a, b], "", *tolerance, difference.as_deref(), true)?;
        return same.then_some(()).ok_or_else(|| mismatch(format!("`{}` and `{}` differ", a.display(), b.display())));
    }
    let (in_a, in_b) = (images_below(a)?, images_below(b)?);
    let (mut total, mut differing) = (0, 0);
    for name in in_a.union(&in_b) {
        let label = format!("{}: ", name.display());
        let same = if in_a.contains(name) && in_b.contains(name) {
            let difference = difference.as_ref().map(|folder| folder.join(name).with_extension("png"));
            compare_pair([&a.join(name), &b.join(name)], &label, *tolerance, difference.as_deref(), false)?
        } else {
            print(&format!("{label}only in {}\n", if in_a.contains(name) { a } else { b }.display())).map(|()| false)?
        };
        (total, differing) = (total + 1, differing + usize::from(!same));
    }
    match (total, differing) {
        (0, _) => Err(Diagnostic::new("neither folder holds an image, so nothing was compared")),
        (_, 0) => Ok(()),
        _ => Err(mismatch(format!("{differing} of {total} images differ"))),
    }
}
