//! The fonts that are installed. They are listed only once a glyph is missing.

use std::sync::{Arc, LazyLock};

use fontdb::{Database, FaceInfo, Stretch, Style, Weight};

use crate::base::FontFile;

static INSTALLED: LazyLock<Database> = LazyLock::new(|| {
    let mut fonts = Database::new();
    fonts.load_system_fonts();
    fonts
});

/// Upright, regular and without serifs goes first. The name settles the rest, so that no folder's order does.
fn oddness(face: &FaceInfo) -> impl Ord {
    let name = &face.post_script_name;
    (
        face.style != Style::Normal,
        face.weight.0.abs_diff(Weight::NORMAL.0),
        face.stretch != Stretch::Normal,
        face.monospaced,
        !name.contains("Sans"),
        name,
    )
}

pub(super) fn find(is_wanted: &dyn Fn(&[u8], u32) -> bool) -> Option<FontFile> {
    let mut faces: Vec<_> = INSTALLED.faces().collect();
    faces.sort_by_key(|face| oddness(face));
    let take =
        |bytes: &[u8], index| is_wanted(bytes, index).then(|| FontFile { bytes: Arc::new(bytes.to_vec()), index });
    faces.iter().find_map(|face| INSTALLED.with_face_data(face.id, take)?)
}
