use std::cell::Cell;

use jiff::ZonedDateTime;
use jiff::civil::date;
use jiff::tz::TimeZone;

use super::*;

const CLOCKS: &str = "format = 1
[[view]]
id = 'time'
kind = 'clock'
[[view]]
id = 'day'
kind = 'clock'
format = '%-d %B'";

thread_local! {
    /// The day of June, and the hour, minute and second.
    static TIME: Cell<[i8; 4]> = const { Cell::new([1, 0, 0, 0]) };
    static READINGS: Cell<usize> = const { Cell::new(0) };
}

fn read_the_time() -> ZonedDateTime {
    READINGS.set(READINGS.get() + 1);
    let [day, hour, minute, second] = TIME.get();
    date(2031, 6, day).at(hour, minute, second, 0).to_zoned_datetime(TimeZone::UTC).unwrap()
}

#[test]
fn clocks_follow_a_jump_at_once_and_then_tick_only_on_the_new_minute() {
    TIME.set([1, 7, 30, 50]);
    let mut wall = Wall::with_clock(parse(CLOCKS).unwrap(), 800, 480, WallClock::Told(read_the_time));
    assert_eq!([wall.text_of("time"), wall.text_of("day")], ["07:30", "1 June"]);
    for time in [[2, 3, 4, 55], [9, 23, 59, 20]] {
        TIME.set(time);
        wall.with_panel(StagedScene::reset_clocks);
    }
    assert_eq!([wall.text_of("time"), wall.text_of("day")], ["23:59", "9 June"]);

    READINGS.set(0);
    TIME.set([10, 0, 0, 0]);
    wall.wait(39_900);
    assert_eq!(READINGS.get(), 0);
    wall.wait(200);
    assert_eq!(READINGS.get(), 2);
    assert_eq!([wall.text_of("time"), wall.text_of("day")], ["00:00", "10 June"]);
}

#[test]
fn the_clocks_of_a_replay_stand_still_and_set_no_timer() {
    let mut wall = Wall::new(CLOCKS);
    wall.with_panel(StagedScene::reset_clocks);
    assert_eq!(wall.text_of("time"), "10:09");
    wall.wait(100);
    assert!(wall.is_asleep());
}
