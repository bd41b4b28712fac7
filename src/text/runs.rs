//! Splits a line where its direction or its font changes.

use std::borrow::Cow;

use unicode_bidi::ParagraphBidiInfo;

use super::FontId;

pub(super) struct Run<'a> {
    pub text: &'a str,
    pub font: FontId,
    pub is_right_to_left: bool,
}

/// False for what only steers its neighbours: joiners, marks of direction and variation selectors.
pub(super) fn is_seen(character: char) -> bool {
    !character.is_control()
        && !matches!(character, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{206f}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}')
}

pub(super) fn plain(line: &str) -> Cow<'_, str> {
    if line.contains(char::is_control) {
        line.replace('\t', "    ").replace(char::is_control, "").into()
    } else {
        line.into()
    }
}

/// From left to right. What no font has stays with the `chosen` one, which has a box for it.
pub(super) fn of(line: &str, chosen: FontId, mut font_of: impl FnMut(char) -> Option<FontId>) -> Vec<Run<'_>> {
    let directed: Vec<(&str, bool)> = if line.is_ascii() {
        vec![(line, false)]
    } else {
        let (levels, ranges) = ParagraphBidiInfo::new(line, None).visual_runs(0..line.len());
        ranges.into_iter().map(|range| (&line[range.clone()], levels[range.start].is_rtl())).collect()
    };
    let mut runs = Vec::new();
    for (text, is_right_to_left) in directed {
        let (first, mut start, mut font) = (runs.len(), 0, chosen);
        for (at, character) in text.char_indices().filter(|(_, character)| is_seen(*character)) {
            let wanted = font_of(character).unwrap_or(chosen);
            if wanted != font {
                runs.extend((start < at).then(|| Run { text: &text[start..at], font, is_right_to_left }));
                (start, font) = (at, wanted);
            }
        }
        runs.push(Run { text: &text[start..], font, is_right_to_left });
        if is_right_to_left {
            runs[first..].reverse();
        }
    }
    runs
}
