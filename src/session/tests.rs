//! No window, no device, no file and no waiting: scripts are text, and the time is whatever the test says.

use std::time::Duration;

use super::{Direct, Edit, Launch, News, Order, Session};
use crate::base::{Diagnostic, Image};
use crate::script::{ScriptOptions, Value};

const MOVING: &str = r#"configure(#{ fps: 10, frames: 3 }); let n = param("n", 1);
    let scene = ListNode(); for i in 0..n { scene += GeometryNode(createBox(Box(0, 0, 0, 1, 1, 1))); } selectScene(scene); onFrame(|| ());"#;

fn launch(text: &str) -> Launch {
    Launch { script: "scene.rhai".into(), options: ScriptOptions::new().file("scene.rhai", text), deny_warnings: false }
}

fn started(text: &str) -> Direct {
    let mut driver = Direct::new(Session::new(launch(text), true), None);
    assert!(driver.settle().is_empty());
    driver
}

fn save(driver: &mut Direct, text: &str) -> Vec<Diagnostic> {
    driver.session.launch.options = driver.session.launch.options.clone().file("scene.rhai", text);
    driver.session.reload();
    driver.settle()
}

/// The frame's number, and how many items it has.
fn shown(driver: &mut Direct) -> (u32, usize) {
    driver.settle();
    driver
        .session
        .frame
        .as_ref()
        .map(|frame| (frame.snapshot.moment().index, frame.snapshot.main().items.len()))
        .unwrap()
}

fn kinds(session: &mut Session) -> Vec<String> {
    let kind = |order| match order {
        Order::Start(run, ..) => Some(format!("start {run}")),
        Order::Stop(run) => Some(format!("stop {run}")),
        _ => None,
    };
    session.take_orders().into_iter().filter_map(kind).collect()
}

#[test]
fn time_moves_one_frame_when_it_is_due_and_the_last_is_drawn() {
    let mut driver = started(MOVING);
    let mut at = |milliseconds, is_drawn| {
        driver.session.set_time(Duration::from_millis(milliseconds));
        if is_drawn {
            driver.session.frame_drawn();
        }
        shown(&mut driver).0
    };
    assert_eq!([at(99, true), at(100, true), at(5000, false), at(5000, true), at(5100, true)], [0, 1, 1, 2, 0]);
    driver.session.frame_drawn();
    assert_eq!(driver.session.next_due(), Some(Duration::from_millis(5200)));
    driver.session.timeline.playing = false;
    assert_eq!(driver.session.next_due(), None);
}

#[test]
fn a_failed_save_keeps_the_picture_and_a_good_one_keeps_frame_and_parameters() {
    let mut driver = started(MOVING);
    driver.session.timeline.playing = false;
    driver.session.seek(2);
    driver.session.set_param("n", Some(Value::Integer(4)));
    assert_eq!(shown(&mut driver), (2, 4));
    assert!(save(&mut driver, "let = ;")[0].message().contains("syntax error"));
    assert!(driver.session.health.error.is_some() && shown(&mut driver) == (2, 4));
    assert!(save(&mut driver, &MOVING.replace("0..n", "0..=n")).is_empty());
    assert!(driver.session.health.error.is_none() && shown(&mut driver) == (2, 5));
}

#[test]
fn an_edit_outlasts_going_back_but_not_a_save() {
    let mut driver = started(MOVING);
    driver.session.seek(2);
    driver.session.edit(Edit { key: String::new(), code: "getCurrentScene().deactivate();".into() });
    assert_eq!(shown(&mut driver), (2, 0));
    driver.session.seek(1);
    assert_eq!(shown(&mut driver), (1, 0));
    save(&mut driver, MOVING);
    assert_eq!(shown(&mut driver).1, 1);
}

#[test]
fn a_slider_lets_a_run_finish_and_a_save_does_not() {
    let mut session = started(MOVING).session;
    (2..9).for_each(|n| session.set_param("n", Some(Value::Integer(n))));
    assert_eq!(kinds(&mut session), ["start 2"]);
    session.hear(2, News::Failed(Diagnostic::new("failed")));
    assert_eq!(kinds(&mut session), ["stop 2", "start 3"]);
    session.reload();
    session.hear(3, News::Failed(Diagnostic::new("too late")));
    assert_eq!(kinds(&mut session), ["stop 3", "start 4"]);
    assert_eq!(session.health.error.unwrap().message(), "failed");
}

#[test]
fn tasks_are_judged_on_the_picture_that_the_driver_gives() {
    let mut driver = started(&format!(r#"{MOVING} task("Wide", |image| image.getWidth() > 1);"#));
    for (width, is_met) in [(1, false), (2, true)] {
        driver.session.judge(Image::from_fn(width, 1, |_, _| [0; 4]));
        driver.settle();
        assert_eq!(driver.session.tasks_met, [is_met]);
    }
}

#[test]
fn a_second_lost_device_halts_the_scene_until_the_next_save() {
    let mut driver = started(MOVING);
    let mut halts =
        || driver.session.lose_device(Diagnostic::device("lost")).map(|()| driver.session.health.is_halted()).unwrap();
    assert_eq!([halts(), halts()], [false, true]);
    save(&mut driver, MOVING);
    assert!(!driver.session.health.is_halted() && driver.session.health.error.is_none());
}
