use super::*;

fn with_trigger(values: &str, occasion: &str) -> String {
    format!("{values}\ntrigger = [{{ {occasion}, do = {{ send = 'fired' }} }}]")
}

fn firings(wall: &mut Wall) -> usize {
    wall.sent_out().len()
}

#[test]
fn when_fires_on_becoming_true_and_not_for_a_reconnection_or_a_reload() {
    let text = with_trigger("value.t.mqtt = 'a'", "when = 't > 40'");
    let mut wall = wall(&text);
    for (reading, fired) in [
        (Some("41"), 1),
        (Some("45"), 0),
        (None, 0),
        (Some("44"), 0),
        (Some("3"), 0),
        (None, 0),
        (Some("50"), 1),
    ] {
        wall.hear("t", reading);
        assert_eq!(firings(&mut wall), fired, "{reading:?}");
    }
    wall.reload(&two(&text));
    wall.hear("t", None);
    wall.reload(&two(&text));
    wall.hear("t", "51");
    assert_eq!(firings(&mut wall), 0);
}

#[test]
fn what_is_true_from_the_start_or_was_saved_fires_nothing() {
    let text = "value = { a.initial = true, b.persist = true, c = { initial = 1, persist = true } }
        trigger = [{ when = 'a', do = { send = 'a' } }, { when = 'b', do = { send = 'b' } }, { changed = 'c', do = { send = 'c' } }]";
    let mut wall = Wall::with_clock(scene(text), 800, 480, WallClock::Stopped);
    wall.with_panel(|scene| scene.restore(vec![("b".into(), true.into()), ("c".into(), 5.into())]));
    wall.settle();
    assert_eq!((firings(&mut wall), wall.value("c")), (0, "5".into()));
}

#[test]
fn changed_brings_the_new_value_and_passes_over_a_first_reading() {
    let mut wall = wall(&with_trigger("value.bell.mqtt = 'a'", "changed = 'bell', if = 'value != 9'"));
    for reading in [Some("1"), Some("1.0"), None, Some("1"), Some("2"), Some("9")] {
        wall.hear("bell", reading);
    }
    assert_eq!(wall.sent_out(), ["window sent fired 2"]);

    let mut wall = super::wall(&with_trigger("", "changed = 'door-bell'"));
    wall.set("door-bell", "ding");
    assert_eq!(wall.sent_out(), ["window sent fired ding"]);
}

#[test]
fn every_keeps_its_beat_and_wakes_for_nothing_else() {
    let mut wall = wall(&with_trigger("", "every = 10"));
    assert_eq!((wall.pass(65), firings(&mut wall)), (6, 6));
}

#[test]
fn at_fires_once_a_day_and_not_for_a_time_that_the_clock_jumped_over() {
    set_time_of_day(7, 0, 0);
    let mut wall = wall(&with_trigger("", "at = ['7:30', 22:00:00]"));
    assert_eq!((wall.pass(1799), wall.pass(2), firings(&mut wall)), (0, 1, 1));
    assert_eq!((wall.pass(86_400), firings(&mut wall)), (2, 2));
    set_time_of_day(24 + 23, 0, 0);
    wall.with_panel(StagedScene::reset_clocks);
    assert_eq!((wall.pass(8 * 3600), wall.pass(3600), firings(&mut wall)), (0, 1, 1));
}

#[test]
fn idle_fires_once_for_each_quiet_spell_and_never_under_a_finger() {
    let mut wall = wall(&with_trigger("", "idle = 30"));
    wall.pass(20);
    let finger = wall.down((1, 1));
    wall.pass(100);
    wall.up(finger);
    wall.pass(29);
    assert_eq!(firings(&mut wall), 0);
    wall.pass(2);
    assert_eq!((firings(&mut wall), wall.pass(1000)), (1, 0));
    wall.tap((1, 1));
    wall.pass(31);
    assert_eq!(firings(&mut wall), 1);
}

#[test]
fn start_fires_for_the_first_scene_that_loads_and_no_other() {
    for occasion in ["start = true", "at = 'start'"] {
        let text = two(&with_trigger("", occasion));
        let mut wall = Wall::new(&text);
        wall.reload(&text);
        assert_eq!(firings(&mut wall), 1);
        let mut after_a_broken_start = Wall::new("");
        after_a_broken_start.reload(&text);
        assert_eq!(firings(&mut after_a_broken_start), 1);
    }
}

#[test]
fn a_loop_of_triggers_is_stopped_with_an_error_and_the_panel_carries_on() {
    for triggers in [
        "{ changed = 'n', do = { set = 'n', to = '{{ n + 1 }}' } }",
        "{ changed = 'n', do = { send = 'bump' } }, { changed = 'n', do = { send = 'bump' } }",
        "{ when = 'n is odd', do = { send = 'bump' } }, { when = 'n is even', do = { send = 'bump' } }",
    ] {
        let mut wall = wall(&format!(
            "value.n.initial = 0\non_action.bump = {{ set = 'n', to = '{{{{ n + 1 }}}}' }}\ntrigger = [{triggers}]"
        ));
        wall.set("n", 1);
        assert!(
            wall.notice().starts_with("scene.toml:4:") && wall.notice().contains("loop of triggers"),
            "{}",
            wall.notice()
        );
        wall.settle();
        assert!(wall.is_asleep() && wall.value("n").parse::<u32>().unwrap() <= 65, "{triggers}");
    }
}

#[test]
fn many_changes_from_outside_at_one_moment_are_no_loop() {
    let mut wall = wall(&with_trigger("", "changed = 'n'"));
    (0..100).for_each(|number| wall.set("n", number));
    assert_eq!((firings(&mut wall), wall.notice()), (100, String::new()));
}

#[test]
fn a_trigger_is_held_to_its_guards_and_its_question_does_not_wait_for_ever() {
    let mut wall =
        wall("trigger = [{ when = 'smoke', do = { send = 'vent', confirm = 'Open the vents?' } }]");
    wall.set("smoke", true);
    assert!(wall.with_panel(|scene| scene.is_asking()) && firings(&mut wall) == 0);
    wall.answer("confirm_yes");
    assert_eq!(firings(&mut wall), 1);
    wall.set("smoke", false);
    wall.set("smoke", true);
    wall.pass(61);
    assert!(!wall.with_panel(|scene| scene.is_asking()) && firings(&mut wall) == 0);
}

#[test]
fn even_the_first_message_is_a_change_if_it_was_not_retained() {
    let mut wall = wall(&with_trigger("value.bell.mqtt = 'a'", "changed = 'bell'"));
    wall.with_panel(|scene| scene.take_message("bell", "ding".into())).unwrap();
    assert_eq!(wall.sent_out(), ["window sent fired ding"]);
}

#[test]
fn a_reload_neither_repeats_nor_puts_off_an_idle_trigger() {
    let text = with_trigger("", "idle = 30");
    let mut wall = wall(&text);
    wall.pass(20);
    wall.with_panel(|staged| staged.reload(scene(&text)));
    wall.pass(11);
    assert_eq!(firings(&mut wall), 1);
    wall.with_panel(|staged| staged.reload(scene(&text)));
    wall.pass(100);
    assert_eq!(firings(&mut wall), 0);
}
