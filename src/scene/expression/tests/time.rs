use super::*;

impl World {
    /// The result, and the local time at which it expires.
    fn until(&self, source: &str) -> String {
        let result = self.result(source);
        let expiry = self.expiry.take().map(|moment| self.now.time_zone().to_datetime(moment));
        format!("{result} | {}", expiry.map_or("never".into(), |time| time.to_string()[5..].to_owned()))
    }
}

#[test]
fn the_clock_wakes_only_when_the_result_can_change() {
    world(&[]).check(
        World::until,
        &[
            ("now()", "1773479370 | 03-14T10:10:00"),
            ("now(20)", "1773479360 | 03-14T10:09:40"),
            ("now().second", "30 | 03-14T10:09:31"),
            ("now().minute", "9 | 03-14T10:10:00"),
            ("now().hour", "10 | 03-14T11:00:00"),
            ("[now().day, now().month, now().year, now().weekday()]", "[14,3,2026,5] | 03-15T00:00:00"),
            ("now().strftime('%T')", "10:09:30 | 03-14T10:09:31"),
            ("now() | date('%-H:%M')", "10:09 | 03-14T10:10:00"),
            ("now() | date('%p')", "AM | 03-14T12:00:00"),
            ("now() | date('%A %%S')", "Saturday %S | 03-15T00:00:00"),
            ("(now() + 3600) | date('%R')", "11:09 | 03-14T10:10:00"),
            ("0 | date", "1970-01-01 | never"),
            ("today_at('18:30') | date('%d %R')", "14 18:30 | 03-15T00:00:00"),
        ],
    );
    let short_day = World { now: local("2026-03-29T01:30"), ..world(&[]) };
    short_day
        .check(World::until, &[("now().hour", "1 | 03-29T03:00:00"), ("now().day", "29 | 03-30T00:00:00")]);
}

#[test]
fn times_are_read_in_the_usual_notations() {
    let world = world(&[]);
    for time in [
        "1773479340",
        "1773479340000",
        "'1773479340'",
        "'2026-03-14T09:09:00Z'",
        "'2026-03-14T11:09:00.000+02:00'",
        "'2026-03-14 10:09'",
        "'20260314T090900Z'",
        "'20260314T100900'",
        "'Sat, 14 Mar 2026 09:09:00 GMT'",
        "'10:09'",
    ] {
        assert_eq!(world.result(&format!("{time} | date('%F %R')")), "2026-03-14 10:09", "{time}");
    }
    world.gives(&[
        (
            "['2026-03-14', 20260314, 'soon', 1e300, true] | map('date', '%d %R')",
            r#"["14 00:00","14 00:00",null,null,null]"#,
        ),
        ("3723 | timestamp_custom('%T', false)", "01:02:03"),
        ("as_timestamp('soon', 0)", "0"),
    ]);
}

#[test]
fn relative_times_say_when_they_change() {
    world(&[]).check(
        World::until,
        &[
            ("'2026-03-14T10:09:10' | ago", "just now | 03-14T10:10:10"),
            ("'2026-03-14T10:06:10' | ago", "3 minutes ago | 03-14T10:10:10"),
            ("'2026-03-14T12:30' | ago", "in 2 hours | 03-14T10:30:00.001"),
            (
                "['2026-03-11T08:00', '2026-03-14T09:05'] | map('ago') | join(', ')",
                "3 days ago, 1 hour ago | 03-14T11:05:00",
            ),
            ("'2026-03-14T10:15' | minutes_until", "6 | 03-14T10:10:00"),
            ("'2026-03-14T10:09' | seconds_since", "30 | 03-14T10:09:31"),
            ("'2026-03-15T23:00' | day", "Tomorrow | 03-15T00:00:00"),
            ("'2026-03-18' | day", "Wednesday | 03-17T00:00:00"),
            ("'2026-04-02' | day", "2 Apr | 03-27T00:00:00"),
            ("'2026-03-01' | day", "1 Mar | never"),
        ],
    );
}

#[test]
fn an_expiry_is_neither_early_nor_late() {
    for filter in ["ago", "day", "relative_time", "days_until"] {
        let mut world = World { now: local("2025-03-01T00:00"), ..world(&[]) };
        let formula = world.expression(&format!("'2026-03-29T12:34:56' | {filter}"));
        let mut text_at = |moment: Timestamp| {
            world.now = moment.to_zoned_datetime(world.now.time_zone().clone());
            (formula.evaluate(&world).unwrap(), world.expiry.take())
        };
        let mut moment = local("2025-03-01T00:00").timestamp();
        for _ in 0..300 {
            let (text, Some(expiry)) = text_at(moment) else { break };
            assert_eq!(text_at(expiry - jiff::SignedDuration::from_millis(1)).0, text, "{filter} {expiry}");
            assert_ne!(text_at(expiry).0, text, "{filter} {expiry}");
            moment = expiry;
        }
    }
}
