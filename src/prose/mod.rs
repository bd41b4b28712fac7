//! Lessons and pages, which are written in Markdown.

pub(crate) mod html;
pub(crate) mod lesson;

/// Rhai's long strings end at a backtick, so lessons mark code with `[[` and `]]`. And an indented paragraph is code
/// even after a list, where Markdown would take it for more of the last item.
pub(crate) fn standard(text: &str) -> String {
    let mut is_fenced = false;
    let paragraph = |paragraph: &str| {
        let fences = paragraph
            .lines()
            .filter(|line| ["~~~", "```"].iter().any(|fence| line.trim_start().starts_with(fence)))
            .count();
        let was_fenced = is_fenced;
        is_fenced ^= fences % 2 == 1;
        if was_fenced || fences > 0 {
            return paragraph.to_owned();
        } else if paragraph.starts_with("    ") {
            let lines = paragraph.lines().map(|line| format!("{}\n", line.strip_prefix("    ").unwrap_or(line)));
            return format!("~~~\n{}~~~", lines.collect::<String>());
        }
        let mut parts = paragraph.split("[[");
        let mut done = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            match part.rsplit_once("]]").filter(|_| done.matches('`').count().is_multiple_of(2)) {
                Some((code, rest)) => done += &format!("`` {code} ``{rest}"),
                None => done += &format!("[[{part}"),
            }
        }
        done
    };
    text.trim_matches('\n').split("\n\n").map(paragraph).collect::<Vec<_>>().join("\n\n")
}
