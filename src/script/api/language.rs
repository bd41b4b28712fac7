//! Output, assertions and errors.

use rhai::{Dynamic, ImmutableString};

use crate::base::{Diagnostic, Result, bail};
use crate::script::call::Call;
use crate::script::registry::Api;
use crate::script::signature::sig;

pub(super) fn text(call: &Call, index: usize) -> Result<ImmutableString> {
    let shown = call.context.call_native_fn("to_string", (call.raw(index).clone(),));
    shown.map_err(|error| Diagnostic::new(format!("the value cannot be shown: {error}")))
}

fn out(call: &Call) -> Result<()> {
    let mut line = (0..call.count()).map(|index| text(call, index).map(String::from)).collect::<Result<String>>()?;
    line.extend((call.context.fn_name() == "outln").then_some('\n'));
    (call.host.options.print)(&line);
    Ok(())
}

pub(super) fn register(api: &mut Api) {
    api.section("Language")
        .function(sig!(out(...values: any); outln(...values: any)), "Writes up to 16 values to standard output with nothing between them; `outln` ends the line, as `print` does.", out)
        .function(sig!(assert(condition: bool, message?: any)), "Stops the script with an error unless the condition holds.", |call| match (call.get(0)?, call.count()) {
            (true, _) => Ok(()),
            (false, 1) => bail!("assertion failed"),
            (false, _) => bail!("assertion failed: {}", text(call, 1)?),
        })
        .setup(crate::script::doubts::hide_marks)
.setup(|engine| {
            engine.register_get("message", |error: &mut Diagnostic| error.message().to_owned());
            let number = |number: Option<u32>| number.map_or(Dynamic::UNIT, |number| i64::from(number).into());
            engine.register_get("line", move |error: &mut Diagnostic| number(error.span().map(|span| span.line())));
            engine.register_get("position", move |error: &mut Diagnostic| number(error.span().map(|span| span.column())));
            ["to_string", "to_debug", "print", "debug"].into_iter().for_each(|name| _ = engine.register_fn(name, |error: &mut Diagnostic| error.message().to_owned()));
        });
}
