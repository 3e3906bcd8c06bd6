//! What people build on wall panels, printers and mirrors, each with no script beside the scene.

use super::Wall;
use crate::geometry::{Point, Rect};

fn panel(scene: &str) -> Wall {
    Wall::on_monday_at_nine(&format!("format = 2\n{scene}"))
}

#[test]
fn the_header_names_the_page_and_previous_and_next_wrap() {
    let mut wall = panel(
        r#"
        value.titles.initial = { hall = "Front hall", den = "The den", yard = "Back yard" }
        value.order.expr = "titles | list"
        value.here.expr = "(range(order | length) | zip(order) | selectattr(1, '==', screen.page) | first)[0]"
        view = [
            { id = "title", kind = "label", text = "{{ titles[screen.page] }}" },
            { kind = "pages", children = [{ for = "name in order", id = "{{ name }}" }] },
            { id = "back", kind = "button", on_tap.page = "{{ order[here - 1] }}" },
            { id = "on", kind = "button", on_tap.page = "{{ order[(here + 1) % order | length] }}" },
        ]"#,
    );
    assert_eq!(wall.texts_of("title"), ["Front hall"]);
    for (button, title) in
        [("back", "Back yard"), ("back", "The den"), ("on", "Back yard"), ("on", "Front hall")]
    {
        wall.press(button);
        wall.pass_seconds(1);
        assert_eq!(wall.texts_of("title"), [title]);
    }
}

#[test]
fn one_component_makes_every_cover_row() {
    let mut wall = panel(
        r#"
        value.garage.mqtt = "cover/garage"
        value.awning.mqtt = "cover/awning"
        view = [{ for = "name in ['garage', 'awning']", id = "cover", kind = "cover", name = "{{ name }}" }]

        [component.cover]
        params = { name = "" }
        layout = "row"
        [[component.cover.children]]
        id = "state"
        kind = "label"
        icon = "{{ 'panel-top-open' if values[name] else 'panel-top-close' }}"
        text = "{{ name | title }}: {{ values[name] }}"
        [[component.cover.children]]
        for = "order in ['open', 'stop', 'close']"
        id = "order"
        kind = "button"
        text = "{{ order }}"
        on_press = { publish = "cover/{{ name }}/set", payload = "{{ order | upper }}" }"#,
    );
    wall.set("mqtt.online", true);
    wall.hear("garage", "closed");
    assert_eq!(wall.texts_of("cover.state"), ["Garage: closed", "Awning: –"]);
    wall.press("cover.order[awning][stop]");
    assert_eq!(wall.sent_out(), ["publish cover/awning/set STOP"]);
}

#[test]
fn a_needle_follows_a_value_past_ticks_and_numbers() {
    let mut wall = panel(
        r#"
        [component.spoke]
        params = { at = 0 }
        frame = [0, 0, 200, 200]
        rotate = "{{ (at - 20) * 9 }}"

        [[view]]
        frame = [100, 100, 200, 200]
        [[view.children]]
        for = "degrees in range(10, 31)"
        kind = "spoke"
        at = "{{ degrees }}"
        children = [{ id = "tick", frame = [99, 0, 2, 10], color = "muted" }]
        [[view.children]]
        for = "degrees in range(10, 31, 10)"
        id = "number"
        text = "{{ degrees }}"
        frame = [
            "{{ 80 + 70 * sin((degrees - 20) * pi / 20) }}", "{{ 90 - 70 * cos((degrees - 20) * pi / 20) }}", 40, 20,
        ]
        [[view.children]]
        kind = "spoke"
        at = "{{ inside }}"
        visible = "inside is defined"
        children = [{ id = "needle", frame = [98, 20, 4, 80], color = "danger" }]"#,
    );
    let middle = |wall: &mut Wall, id| {
        let center = wall.place_of(id).center();
        [center.x.round(), center.y.round()]
    };
    assert_eq!(wall.texts_of("number"), ["10", "20", "30"]);
    assert_eq!(middle(&mut wall, "number[30]"), [270.0, 200.0]);
    assert_eq!(middle(&mut wall, "tick[10]"), [105.0, 200.0]);
    for (inside, place) in [(10, [160.0, 200.0]), (20, [200.0, 160.0]), (25, [228.0, 172.0])] {
        wall.set("inside", inside);
        assert_eq!(middle(&mut wall, "needle"), place);
    }
}

#[test]
fn a_thermostat_takes_its_range_and_its_modes_from_the_device() {
    let mut wall = panel(
        r#"
        value.unit.mqtt = "unit"
        [[view]]
        id = "target"
        kind = "slider"
        value = "{{ unit.target }}"
        min = "{{ unit.least }}"
        max = "{{ unit.most }}"
        on_change = { publish = "unit/set", json = { target = "{{ value }}" } }
        [[view]]
        id = "fan"
        kind = "segmented"
        value = "{{ unit.fan }}"
        options = "{{ unit.fans }}"
        on_change = { publish = "unit/set", json = { fan = "{{ value }}" } }"#,
    );
    wall.set("mqtt.online", true);
    assert_eq!(wall.held("target"), "null unknown");
    wall.hear(
        "unit",
        r#"{"target": 18, "least": 7, "most": 29, "fan": "low", "fans": ["low", "mid", "top"]}"#,
    );
    assert_eq!([wall.held("target"), wall.held("fan")], ["18 known", "low known"]);

    let middle = wall.place_of("target").center();
    wall.swipe(middle, (799.0, middle.y), 200);
    wall.pass_seconds(1);
    assert_eq!(wall.sent_out().last().unwrap(), r#"publish unit/set {"target":29}"#);
    wall.choose("fan", 2, 3);
    assert_eq!(wall.sent_out(), [r#"publish unit/set {"fan":"top"}"#]);
}

#[test]
fn a_track_moves_on_between_reports_and_stands_while_paused() {
    let mut wall = panel(
        r#"
        value.player.mqtt = "player"
        value.played.expr = "player.position + (player.reported | seconds_since if player.state else 0)"
        view = [
            { id = "bar", kind = "progress", bind = "played", max = "{{ player.length }}" },
            { id = "time", kind = "label", text = "{{ played | duration }} of {{ player.length | duration }}" },
        ]"#,
    );
    let report = |state| {
        format!(
            r#"{{"state": "{state}", "position": 130, "length": 245, "reported": "2031-06-02T08:59:50Z"}}"#
        )
    };
    wall.hear("player", &*report("playing"));
    wall.pass_seconds(5);
    assert_eq!(wall.texts_of("time"), ["2:25 of 4:05"]);
    assert_eq!(wall.held("bar"), "145 known");
    wall.hear("player", &*report("paused"));
    wall.pass_seconds(5);
    assert_eq!(wall.texts_of("time"), ["2:10 of 4:05"]);
    assert!(wall.is_asleep());
}

#[test]
fn a_volume_from_0_to_1_shows_as_percent() {
    let mut wall = panel(
        r#"
        value.volume = { mqtt = "volume", publish = "volume/set", read = "value * 100", write = "value / 100" }
        value.bass = { mqtt = "bass", publish = "bass/set", factor = 100 }
        view = [
            { id = "volume", kind = "slider", bind = "volume", text = "{{ volume }} %" },
            { id = "half", kind = "button", on_tap = [{ set = "volume", to = 50 }, { set = "bass", to = 7 }] },
        ]"#,
    );
    wall.set("mqtt.online", true);
    wall.hear("volume", "0.35");
    assert_eq!(wall.texts_of("volume"), ["35 %"]);
    wall.press("half");
    assert_eq!(wall.sent_out(), ["publish volume/set 0.5", "publish bass/set 0.07"]);
}

#[test]
fn a_print_opens_its_screen_once_and_tells_its_times() {
    let mut wall = panel(
        r#"
        value.job.mqtt = "job"
        value.left.expr = "job.seconds / job.done - job.seconds"
        trigger = [{ when = "job.state == 'printing'", do = { page = "printing" } }]
        [[view]]
        kind = "pages"
        children = [{ id = "menu" }, { id = "printing", children = [
            { id = "time_spent", kind = "label", text = "{{ job.seconds | duration }}" },
            { id = "time_left", kind = "label", text = "{{ left | duration('units') }}" },
            { id = "time_done", kind = "label", text = "{{ (now() + left) | date('%H:%M') }}" },
        ] }]"#,
    );
    wall.hear("job", r#"{"state": "standby"}"#);
    wall.pass_seconds(1);
    assert_eq!(wall.value("screen.page"), "menu");
    wall.hear("job", r#"{"state": "printing", "seconds": 0, "done": 0}"#);
    wall.pass_seconds(1);
    assert_eq!(wall.texts_of("time"), ["0:00", "–", "–"]);
    wall.hear("job", r#"{"state": "printing", "seconds": 1500, "done": 0.25}"#);
    assert_eq!(wall.texts_of("time"), ["25:00", "1 h 15 min", "10:15"]);

    wall.set("screen.page", "menu");
    wall.hear("job", r#"{"state": "printing", "seconds": 1560, "done": 0.26}"#);
    wall.pass_seconds(1);
    assert_eq!(wall.value("screen.page"), "menu");
}

#[test]
fn each_heater_that_is_found_gets_a_tile() {
    let mut wall = panel(
        r#"
        value.parts.mqtt = "parts"
        [[view]]
        columns = 3
        [[view.children]]
        for = "name, part in parts if part.target is defined"
        id = "heater"
        kind = "button"
        text = "{{ name | title }} {{ part.now | round }}/{{ part.target }}"
        on_tap = { publish = "gcode", json = { script = "COOL HEATER={{ name }}" } }"#,
    );
    wall.set("mqtt.online", true);
    wall.hear("parts", r#"{"nozzle": {"now": 204.6, "target": 210}, "fan": {"speed": 1}}"#);
    assert_eq!(wall.texts_of("heater"), ["Nozzle 205/210"]);
    wall.hear("parts", r#"{"nozzle": {"now": 209.8, "target": 210}, "bed": {"now": 41.2, "target": 60}}"#);
    assert_eq!(wall.texts_of("heater"), ["Nozzle 210/210", "Bed 41/60"]);
    wall.press("heater[bed]");
    assert_eq!(wall.sent_out(), [r#"publish gcode {"script":"COOL HEATER=bed"}"#]);
}

#[test]
fn event_rows_say_today_and_tomorrow_and_fade() {
    let mut wall = panel(
        r#"
        value.events.mqtt = "events"
        [[view]]
        for = "event in events if event.start | minutes_until >= 0"
        key = "event.name"
        id = "event"
        kind = "label"
        text = "{{ event.start | day }}: {{ event.name }}"
        alpha = "{{ 1 - (loop.index - 1) / 4 }}""#,
    );
    wall.hear(
        "events",
        r#"[{"name": "Dentist", "start": "2031-06-02T09:01"}, {"name": "Bins", "start": "2031-06-03T07:00"},
            {"name": "Choir", "start": "2031-06-05T19:30"}]"#,
    );
    let alpha = |wall: &Wall, name| wall.alpha(wall.view(&format!("event[{name}]")));
    assert_eq!(wall.texts_of("event"), ["Today: Dentist", "Tomorrow: Bins", "Thursday: Choir"]);
    assert_eq!(["Dentist", "Bins", "Choir"].map(|name| alpha(&wall, name)), [1.0, 0.75, 0.5]);
    wall.pass_seconds(121);
    assert_eq!(wall.texts_of("event"), ["Tomorrow: Bins", "Thursday: Choir"]);
    assert_eq!(["Bins", "Choir"].map(|name| alpha(&wall, name)), [1.0, 0.75]);
}

#[test]
fn forecast_rows_come_from_parallel_lists_and_share_one_table_of_icons() {
    let mut wall = panel(
        r#"
        value.daily.mqtt = "daily"
        value.skies.initial = [[0, "sun"], [1, "cloud-sun"], [51, "cloud-rain"], [71, "snowflake"]]
        [component.sky]
        params = { code = 0 }
        kind = "label"
        icon = "{{ (skies | selectattr(0, '<=', code) | last)[1] }}"

        [[view]]
        for = "i in range(daily.date | length)"
        id = "day"
        kind = "sky"
        code = "{{ daily.code[i] }}"
        text = "{{ daily.date[i] | day }} {{ daily.high[i] | round }}°""#,
    );
    wall.hear(
        "daily",
        r#"{"date": ["2031-06-02", "2031-06-03", "2031-06-04"], "code": [0, 63, 2], "high": [24.4, 17.5, 20]}"#,
    );
    let mut written_out = panel(
        r#"view = [
            { kind = "label", icon = "sun", text = "Today 24°" },
            { kind = "label", icon = "cloud-rain", text = "Tomorrow 18°" },
            { kind = "label", icon = "cloud-sun", text = "Wednesday 20°" },
        ]"#,
    );
    assert_eq!(wall.texts_of("day"), ["Today 24°", "Tomorrow 18°", "Wednesday 20°"]);
    wall.set("mqtt.online", true);
    let corner = |wall: &mut Wall| -> Vec<_> {
        wall.pass_seconds(1);
        (0..120).flat_map(|y| (0..48).map(move |x| (x, y))).map(|(x, y)| wall.pixel(x, y)).collect()
    };
    assert!(corner(&mut wall) == corner(&mut written_out), "the icons differ");
}

#[test]
fn the_wind_has_a_compass_point_and_sunset_gives_way_to_sunrise() {
    let mut wall = panel(
        r#"
        value.sun.initial = { sets = "2031-06-02T09:02", rises = "2031-06-03T04:47" }
        [[view]]
        id = "wind"
        kind = "label"
        text = "{{ ['N', 'NE', 'E', 'SE', 'S', 'SW', 'W', 'NW'][(bearing / 45) | round % 8] }}"
        [[view]]
        id = "sun"
        kind = "label"
        text = "{{ (sun.sets if sun.sets | minutes_until > 0 else sun.rises) | date('%H:%M') }}""#,
    );
    for (bearing, point) in [(22, "N"), (23, "NE"), (230, "SW"), (350, "N")] {
        wall.set("bearing", bearing);
        assert_eq!(wall.texts_of("wind"), [point]);
    }
    assert_eq!(wall.texts_of("sun"), ["09:02"]);
    wall.pass_seconds(120);
    assert_eq!(wall.texts_of("sun"), ["04:47"]);
}

#[test]
fn compliments_take_turns_and_suit_the_hour() {
    let mut wall = panel(
        r#"
        value.kind_words.expr = "['Up early!', 'Nice hair'] if now().hour < 10 else ['Keep going']"
        view = [{ id = "words", kind = "label", text = "{{ kind_words[now(30) // 30 % kind_words | length] }}" }]"#,
    );
    for (seconds, words) in [(29, "Up early!"), (1, "Nice hair"), (30, "Up early!"), (3540, "Keep going")] {
        wall.pass_seconds(seconds);
        assert_eq!(wall.texts_of("words"), [words]);
    }
}

#[test]
fn news_from_rss_takes_turns_with_its_age() {
    let mut wall = panel(
        r#"
        value.turn.initial = 0
        value.feed.file = "news.xml"
        value.stories.expr = "feed | regex_findall('(?s)<item>(.*?)</item>')"
        value.story.expr = "stories[turn % stories | length]"
        trigger = [{ every = 10, do = { set = "turn", to = "{{ turn + 1 }}" } }]
        [[view]]
        id = "story_title"
        kind = "label"
        text = '''{{ story | match('<title>(?:<!\\[CDATA\\[)?(.*?)(?:]]>)?</title>') | replace('&amp;', '&') }}'''
        [[view]]
        id = "story_age"
        kind = "label"
        text = "{{ story | match('<pubDate>(.*?)</pubDate>') | ago }}""#,
    );
    assert_eq!(wall.texts_of("story"), ["–", "–"]);
    wall.hear(
        "feed",
        "<rss><channel><title>Town news</title>
        <item><title>Fish &amp; chips return</title>
            <pubDate>Mon, 02 Jun 2031 08:55:00 GMT</pubDate></item>
        <item><title><![CDATA[Bridge reopens]]></title>
            <pubDate>Mon, 02 Jun 2031 08:00:00 +0200</pubDate></item>
        </channel></rss>",
    );
    assert_eq!(wall.texts_of("story"), ["Fish & chips return", "5 minutes ago"]);
    wall.pass_seconds(10);
    assert_eq!(wall.texts_of("story"), ["Bridge reopens", "3 hours ago"]);
    wall.pass_seconds(50);
    assert_eq!(wall.texts_of("story"), ["Fish & chips return", "6 minutes ago"]);
}

#[test]
fn calendar_rows_come_from_ics_in_order() {
    let mut wall = panel(
        r#"
        value.calendar.file = "home.ics"
        value.events.expr = '''calendar | regex_replace('\r?\n[ \t]', '')
            | regex_findall('(?s)BEGIN:VEVENT(.*?)END:VEVENT')'''
        value.starts.expr = "events | map('match', 'DTSTART[^:]*:([0-9TZ]+)') | map('timestamp')"
        value.names.expr = '''events | map('match', 'SUMMARY:([^\r\n]*)')'''
        [[view]]
        for = "start, name in starts | zip(names) | sort(attribute=0) if start | days_until >= 0"
        id = "event"
        kind = "label"
        text = '''{{ start | day }} {{ start | date('%H:%M') }} {{ name | replace('\\,', ',') }}'''"#,
    );
    let lines = [
        "BEGIN:VCALENDAR",
        "BEGIN:VEVENT\r\nDTSTART;VALUE=DATE:20310604\r\nSUMMARY:Sports day\r\nEND:VEVENT",
        "BEGIN:VEVENT\r\nSUMMARY:Lunch\\, then a wa\r\n lk\r\nDTSTART:20310602T123000Z\r\nEND:VEVENT",
        "BEGIN:VEVENT\r\nDTSTART:20310530T080000Z\r\nSUMMARY:Last week\r\nEND:VEVENT",
        "END:VCALENDAR",
    ];
    wall.hear("calendar", &*lines.join("\r\n"));
    assert_eq!(wall.texts_of("event"), ["Today 12:30 Lunch, then a walk", "Wednesday 00:00 Sports day"]);
}

fn offline(views: &str) -> Wall {
    let mut wall = Wall::new(&format!("format = 2\nvalue.a.mqtt = 'a'\nview = [{views}]"));
    assert!(wall.is_asleep() && wall.pixel(0, 0) == wall.theme().background);
    wall
}

/// As of the next frame.
fn badge(wall: &mut Wall) -> Rect {
    wall.wait(20);
    wall.screen_frame(wall.children(wall.view("offline_badge"))[0]).unwrap()
}

#[test]
fn the_offline_badge_gives_way_to_ink_and_comes_back() {
    let mut wall = offline("{ id = 'title', kind = 'label', text = '{{ a }}' }");
    let (usual, title) = (badge(&mut wall), wall.place_of("title"));
    assert!(usual.contains(Point::new(400.0, 8.0)) && usual.intersection(title).is_some());

    wall.hear("a", &*"A long title. ".repeat(4));
    let aside = badge(&mut wall);
    assert!(aside.y == usual.y && aside.x > usual.x + 50.0, "{aside:?}");
    wall.hear("a", &*"A long title. ".repeat(9));
    assert!(badge(&mut wall).intersection(wall.place_of("title")).is_none());
    assert!(wall.is_asleep());

    wall.hear("a", "Short");
    assert_eq!((badge(&mut wall), wall.place_of("title")), (usual, title));
}

#[test]
fn the_offline_badge_is_placed_when_it_is_shown_and_when_the_screen_changes_size() {
    let mut wall = offline("{ id = 'go', kind = 'button', visible = 'a', text = 'Go' }");
    wall.set("mqtt.online", true);
    wall.hear("a", "on");
    wall.settle();
    wall.set("mqtt.online", false);
    for (width, height) in [(800, 480), (300, 200), (480, 800)] {
        wall.resize(width, height);
        let (badge, screen) = (badge(&mut wall), Rect::at(Point::ZERO, wall.size()));
        assert_eq!(
            (badge.intersection(wall.place_of("go")), badge.intersection(screen)),
            (None, Some(badge))
        );
    }
}

#[test]
fn the_offline_badge_follows_pages_and_screens_once_they_have_stopped() {
    for (kind, turn) in [("pages", "page"), ("navigation", "push")] {
        let mut wall = offline(&format!(
            "{{ kind = '{kind}', children = [
                {{ justify = 'center', children = [{{ id = 'on', kind = 'button', on_tap.{turn} = 'two' }}] }},
                {{ id = 'two', children = [{{ id = 'pad', height = 60, on_tap.send = 'hi' }}] }},
            ] }}"
        ));
        let usual = badge(&mut wall);
        wall.press("on");
        wall.wait(150);
        assert_eq!(badge(&mut wall), usual, "{kind}");
        wall.settle();
        assert!(badge(&mut wall).intersection(wall.place_of("pad")).is_none() && wall.is_asleep(), "{kind}");
    }
}

#[test]
fn on_a_full_screen_the_offline_badge_covers_a_control_rather_than_text() {
    let mut wall = offline(
        "{ kind = 'button', frame = [1, 1, 799, 479] },
        { id = 'title', kind = 'label', frame = [350, 10, 100, 24], text_align = 'center', text = 'Kitchen' }",
    );
    assert!(badge(&mut wall).intersection(wall.place_of("title").inset(20.0, 0.0)).is_none());
}
