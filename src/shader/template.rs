//! The directives in `shaders/`: `#if (A | B) & !C`, `#else`, `#end`; `#repeat COUNT line`, where `$` counts from 0;
//! and `#each MASK line`, where `$` is the number of each bit that is set.

/// Appends `template` to `out`. A name is true where `value` is not zero.
pub(super) fn expand(template: &str, value: &dyn Fn(&str) -> usize, out: &mut String) {
    let mut conditions: Vec<bool> = Vec::new();
    for line in template.lines() {
        let (directive, argument) = line.split_once(' ').unwrap_or((line, ""));
        let active = conditions.iter().all(|condition| *condition);
        match directive {
            "#if" => conditions.push(holds(argument, value)),
            "#else" => conditions.last_mut().into_iter().for_each(|condition| *condition = !*condition),
            "#end" => drop(conditions.pop()),
            "#repeat" | "#each" if active => {
                let (name, line) = argument.split_once(' ').unwrap_or_default();
                let mask = if directive == "#each" { value(name) } else { (1 << value(name)) - 1 };
                for index in (0..usize::BITS).filter(|index| mask >> index & 1 == 1) {
                    out.extend([&line.replace('$', &index.to_string()), "\n"]);
                }
            }
            _ if active && !line.trim_start().starts_with("//") => out.extend([line, "\n"]),
            _ => {}
        }
    }
}

/// `&` joins groups of alternatives; brackets only make that visible. Every name is looked up, so that a misspelt one
/// fails in the first test that draws.
fn holds(condition: &str, value: &dyn Fn(&str) -> usize) -> bool {
    let is_true = |name: &&str| (value(name.trim_start_matches('!')) == 0) == name.starts_with('!');
    let alternatives_met =
        |group: &str| group.split('|').map(|name| name.trim_matches([' ', '(', ')'])).filter(is_true).count();
    condition.split('&').map(alternatives_met).min() != Some(0)
}
