//! A lesson as HTML: the same when it is published and when it is edited in its page.

use super::html::{Alone, escaped, from_markdown};
use crate::script::{Assignment, Lesson};

pub(crate) fn prose(text: &str) -> String {
    from_markdown(&super::standard(text), &mut Alone)
}

pub(crate) fn text(lesson: &Lesson) -> String {
    if lesson.title.is_empty() {
        prose(&lesson.text)
    } else {
        format!("<h1>{}</h1>\n{}", escaped(&lesson.title), prose(&lesson.text))
    }
}

/// Items for a list. A solution lies within its hint.
pub(crate) fn tasks(lesson: &Lesson) -> String {
    let item = |task: &Assignment| {
        let helps = [("Solution", &task.solution), ("Hint", &task.hint)].into_iter().fold(
            String::new(),
            |inner, (name, help)| match help {
                Some(help) => format!("<details><summary>{name}</summary>{}{inner}</details>", prose(help)),
                None => inner,
            },
        );
        format!(
            "<li><span class=\"pl-tick\" role=\"img\" aria-label=\"To do\"></span><div>{}{helps}</div></li>\n",
            prose(&task.text)
        )
    };
    lesson.tasks.iter().map(item).collect()
}
