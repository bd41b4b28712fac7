//! A Rhai engine set up for one run.

use std::rc::Rc;
use std::time::Duration;

use rhai::{Array, Dynamic, Engine, EvalAltResult, OptimizationLevel, Token};

use super::compile::Importer;
use super::errors::raise;
use super::host::Host;
use crate::base::Limit;

/// Brackets, blocks and operators within each other. Rhai's own default differs between debug and release builds.
pub(super) const MOST_NESTING: usize = 2_000;

pub(super) fn new(host: &Rc<Host>) -> Rc<Engine> {
    let mut engine = Engine::new();
    engine
        .set_max_call_levels(host.limits().get(Limit::CallDepth) as usize)
        .set_max_expr_depths(MOST_NESTING, MOST_NESTING);
    // `compile` looks at the code as it was written, and optimises it afterwards.
    engine.set_optimization_level(OptimizationLevel::None);
    engine.set_module_resolver(Importer(Rc::downgrade(host))).disable_symbol("eval");

    let watchdog = host.watchdog.clone();
    engine.on_progress(move |_| watchdog.must_stop().then_some(Dynamic::UNIT));
    let (print, debug) = (host.options.print.clone(), host.options.print.clone());
    engine.on_print(move |text| print(&format!("{text}\n"))).on_debug(move |text, _, _| debug(&format!("{text}\n")));
    install_hooks(&mut engine, host);
    bound_long_steps(&mut engine, host);

    super::api::all().install(&mut engine, host);
    super::eval::install(&mut engine, host);
    host.options.extensions.iter().for_each(|extend| extend(&mut engine));
    let engine = Rc::new(engine);
    host.engine.get_or_init(|| Rc::downgrade(&engine));
    engine
}

// Rhai marks these two hooks as deprecated to say that they may still change.
#[allow(deprecated)]
fn install_hooks(engine: &mut Engine, host: &Rc<Host>) {
    let parsing = host.clone();
    engine.on_parse_token(move |token, _, _| match token {
        Token::Identifier(name) if *name == "__DIR__" => {
            Token::StringConstant(Box::new(parsing.units.current_folder(&*parsing.files.world).into()))
        }
        token => token,
    });
    let host = host.clone();
    engine.on_missing_function(move |name, arguments, _, context| {
        let mut state = context.global_runtime_state().clone();
        if !host.units.enter_home_of(name, &mut state) {
            return Ok(None);
        }
        let home = rhai::NativeCallContext::from((context.engine(), name, None, &state, rhai::Position::NONE));
        home.call_fn_raw(name, false, false, arguments).map(Some)
    });
}

/// Rhai's own `pad` and `sleep` take any amount of memory or time in one step, where nothing can stop them.
fn bound_long_steps(engine: &mut Engine, host: &Rc<Host>) {
    type Outcome = Result<(), Box<EvalAltResult>>;
    let (limits, watchdog) = (*host.limits(), host.watchdog.clone());
    engine.register_fn("pad", move |array: &mut Array, length: i64, item: Dynamic| -> Outcome {
        let missing = usize::try_from(length).unwrap_or(0).saturating_sub(array.len());
        limits.check_memory((missing as u64).saturating_mul(size_of::<Dynamic>() as u64)).map_err(raise)?;
        array.reserve_exact(missing);
        (0..missing).try_for_each(|_| watchdog.check().map(|()| array.push(item.clone()))).map_err(raise)
    });
    let watchdog = host.watchdog.clone();
    let sleep = move |seconds: f64| -> Outcome {
        let start = watchdog.clock.now();
        while (watchdog.clock.now() - start).as_secs_f64() < seconds {
            watchdog.check().map_err(raise)?;
            watchdog.clock.sleep(Duration::from_millis(1));
        }
        Ok(())
    };
    engine.register_fn("sleep", sleep.clone()).register_fn("sleep", move |seconds: i64| sleep(seconds as f64));
}
