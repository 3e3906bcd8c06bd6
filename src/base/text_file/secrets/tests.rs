use std::path::Path;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::mask_credentials;
use crate::base::text_file::TextFile;
use crate::runtime::config::Config;
use crate::scene::Scene;

const PIN: &str = "739468";
/// No two of its characters stand together in any message.
const WORD: &str = "ZqXjVkQzJxWv";

/// `PIN` and `WORD` in a text stand for the secrets.
fn with(text: &str, pin: &str, word: &str) -> String {
    text.replace("PIN", pin).replace("WORD", word)
}

/// What a scene's reader and a config's say of the text.
fn errors(text: &str) -> Vec<String> {
    let source = TextFile::new("f", text);
    let errors = [
        Scene::parse(&source, Path::new("/none")).err().map(|it| it.mistakes),
        Config::parse(&source, Path::new("/none")).err(),
    ];
    errors.iter().flatten().map(ToString::to_string).collect()
}

/// Three characters in a row of either secret.
fn leak(message: &str) -> Option<&'static str> {
    let mut pieces =
        [PIN, WORD].into_iter().flat_map(|secret| (3..=secret.len()).map(move |end| &secret[end - 3..end]));
    pieces.find(|piece| message.contains(piece))
}

/// The quoted line, and what the carets are under.
fn quoted(message: &str) -> (&str, String) {
    let [carets, line] =
        [0, 1].map(|index| message.rsplit('\n').nth(index).unwrap().split_once(" | ").unwrap().1);
    (
        line,
        line.chars().zip(carets.chars()).filter(|&(_, mark)| mark == '^').map(|(shown, _)| shown).collect(),
    )
}

const MISTAKES: &[&str] = &[
    "[lock]\npin = \"PIN",
    "[lock]\npin = PIN\"",
    "[lock]\npin = 'PIN\"\ntitle = 'Hello'",
    "[lock]\npin = “PIN”",
    "[lock]\npin = 0PIN",
    "[lock]\npin \"PIN\"",
    "[lock]\npin: PIN",
    "[lock]\npinPIN",
    "[lock]\nPIN",
    "[lock]\nPIN = true",
    "[lock]\npin =\n\"PIN\"",
    "[lock]\npin = \"\"\"\nPIN\\q\n\"\"\"",
    "[lock]\npn = \"PIN\"",
    "[lock]\npni = 'WORD'",
    "[lock]\nPin = \"PIN\"",
    "[lock]\ncode = PIN",
    "[lock]\ntitle = 'Hall'\n\n# for the door\ndigits = \"PIN\"",
    "[lock]\npin = \"1111\"\npin = \"PIN\"",
    "[lock] pin = \"PIN\"",
    "[lcok]\nnumber = \"PIN",
    "[security]\ncode = \"PIN",
    "lock = \"PIN\"",
    "lock = { pin = PIN }",
    "lock = { pin = \"PIN\", oops = 1 }",
    "lock = { pin = \"PIN, title = \"Hall\" }",
    "lok = { number = \"PIN\" }",
    "lock.pin = \"PIN\" theme = 'dark'",
    "lock.number = \"PIN\"",
    "view = [{ kind = 'button', on_tap = { send = 'x', pin = \"PIN\" } }]",
    "[[view]]\non_tap = { send = 'x', pin = PIN }",
    "[[view]]\nkind = 'buton' # PIN",
    "[[view]]\ntext = \"Open # the pin is PIN",
    "[[view]]\nkind = 'buton' # the password is WORD",
    "[[view]]\ntxet = 'Try PIN'\n[lock]\npin = 'PIN'",
    "[[view]]\nkind = 'text_field'\npassword = 'WORD'",
    "[value.door_token]\ninitial = 'WORD",
    "[mqtt]\nhost = 'a'\npassword = \"WORD\"",
    "[mqtt]\nhost = 'a'\npasword = \"WORD\"",
    "[mqtt]\nhost = 'a'\npassword = WORD, WORD # WORD",
    "[mqtt]\nhost = 'a'\npassword = \"WORD\"WORD\"",
    "[mqtt]\nhost = 'a'\npassword = \"WORD\\WORD\"",
    "[mqtt]\nhost = 'a'\npassword_file = \"WORD\"",
    "token = WORD",
    "token = \"WORD\nWORD\nWORD==\"",
    "\"api_key\" = 'WORD'",
    "mqtt = \"mqtt://ann:WORD@broker\"",
    "mqtt = \"ann:WORD WORD@broker\"",
    "[mqtt]\nhost = \"ann:WORD@broker\"",
    "[mqtt]\nhost = \"mqtts://ann:WORD/#@WORD@broker:8883\"",
    "[mqtt]\nhost = 'a'\nport = \"password=\\u005aWORD\"",
    "[[view]]\nkind = 'https://ann:WORD@hub'",
    "[[view]]\nbind = 'http://hub/x?access_token=WORD&a=1'",
    "[[view]]\nkind = 'image'\npath = 'http://ann:WORD@cam/still.jpg?key=WORD'",
    "[[view]]\non_tap = { rnu = ['curl', '-H', 'Authorization: Bearer WORD'] }",
    "[[view]]\non_tap = { rnu = ['curl', '-H', 'Authorization: Basic WORD==', '-H', 'X-Api-Key: WORD'] }",
    "[[view]]\non_tap = { rnu = ['curl', '-u', 'ann:WORD', 'http://hub/api/webhook/WORD'] }",
    "[[view]]\non_tap = { rnu = ['mosquitto_pub', '-P', 'WORD'] }",
    "[[view]]\non_tap = { rnu = ['nmcli', 'password', 'WORD'] }",
    "[[view]]\non_tap = { run = 'login --password WORD' }",
    "[[view]]\non_tap = { run = ['login', '--password=WORD{a:WORD}'] }",
    "[[view]]\non_tap = { publsh = 'a', payload = '{\"code\": \"PIN\", \"token\":\"WORD\"}' }",
    "[[view]]\non_tap = { publsh = 'a', payload = \"{\\\"password\\\": \\\"WORD\\\"}\" }",
    "[value.a]\ncommand = [\n  'login',\n  '--password', # of the hub\n  'WORD' '-v',\n]",
    "[value.a]\nheaders = { Authorization = 'Bearer WORD', 'X-Auth-Token' = 'WORD' }",
];

#[test]
fn no_mistake_shows_a_secret_or_its_length() {
    for mistake in MISTAKES {
        let found = errors(&with(mistake, PIN, WORD));
        assert!(found.iter().any(|error| error.contains("***")), "{mistake}: {found:#?}");
        for error in &found {
            assert_eq!(leak(error), None, "{error}");
            assert_eq!(mask_credentials(error), *error, "the log would move the caret");
        }
        assert_eq!(found, errors(&with(mistake, "7394", "ZqXjV")), "{mistake}");
    }
}

#[test]
fn the_caret_stays_under_the_mistake() {
    for (text, line, blamed) in [
        ("lock = { pin = 'PIN', oops = 1 }", "lock = { pin = '***', oops = 1 }", "oops"),
        ("lock = { pin = PIN, oops = 1 }", "lock = { pin = ***, oops = 1 }", "oops"),
        ("lock.pin = 'PIN' theme = 'dark'", "lock.pin = '***' theme = 'dark'", "t"),
        ("on_shake.run = ['x', '--token', 'WORD' 'y']", "on_shake.run = ['x', '--token', '***' 'y']", "'"),
        ("[lock]\npn = 'PIN'", "pn = '***'", "pn"),
        ("[lock]\npin = \"PIN\\qPIN\"", "pin = \"***\"", "***"),
        ("[[view]]\non_tap = { send = 'é', pin = 'PIN' }", "on_tap = { send = 'é', pin = '***' }", "pin"),
        (
            "on_shake = { run = ['x', '--token', 'WORD', 7] }",
            "on_shake = { run = ['x', '--token', '***', 7] }",
            "7",
        ),
        (
            "on_shake = { run = ['x', 'http://a:WORD@b/?token=WORD&c=1'], z = 1 }",
            "on_shake = { run = ['x', 'http://a:***@b/?token=***&c=1'], z = 1 }",
            "z",
        ),
    ] {
        let error = &errors(&with(text, PIN, WORD))[0];
        assert_eq!(quoted(error), (line, blamed.into()), "{error}");
    }
}

#[test]
fn a_line_with_no_secret_is_quoted_as_it_is() {
    for text in [
        "[[view]]\non_tap = { sned = 'x', pin = true, to = 5000 } # asks first",
        "[[view]]\non_tap = { send = 'x', pin = \"true\" }",
        "[[view]]\non_tap = { lock = true, width = 1200 }",
        "format = 2\n[[view]]\nfor = 'trip in trips'\nkey = 'trip.line ~ trip.time | nope'",
        "view = [{ kind = 'text_field', password = true, plaecholder = 'Password', text = 'Token:' }]",
        "view = [{ txet = 'Enter PIN', icon = 'lock', id = 'password', width = 1200 }]",
        "[[view]]\npassword = ture",
        "[[view]]\npass_through = 'maybe'",
        "[[view]]\nmin = '1000'",
        "[[view]]\ncolor = #112233",
        "[[view]]\ntxet = 'Order #1234 at 12:30, for ann@example.org'",
        "[[view]]\non_tap = { rnu = ['gpio', '--pin', '17', '--password', '{value}', 'http://hub:8123/a/@b'] }",
        "[lock]\nafter = 9999999",
        "[lock]\nat_start = 'yes'",
        "[lock]\ntitel = 'Hall'",
        "[lock]\npin = '1111'\n[[view]]\nwidht = 1200",
        "[value.lock]\nevery = 'often'",
        "[mqtt]\npassword_file = \"/etc/touchchain/mqtt-password",
        "[mqtt]\ntoken_file = '/etc/token' port = 1883",
        "[mqtt]\nhost = 'mqtt://broker:1883' port",
    ] {
        let error = &errors(text)[0];
        assert_eq!(Some(quoted(error).0), text.lines().last(), "{error}");
        assert!(!error.contains("***") && mask_credentials(error) == *error, "{error}");
    }
}

#[test]
fn nothing_but_a_pin_is_masked_in_the_shipped_files() {
    for text in [
        include_str!("../../../../config/home.toml"),
        include_str!("../../../../config/departures.toml"),
        include_str!("../../../../config/mixer.toml"),
        include_str!("../../../../config/scene.toml"),
        include_str!("../../../cli/demo/scene.toml"),
    ] {
        let source = TextFile::new("f", text);
        for (end, _) in text.match_indices('\n') {
            let error = source.error(end..end, "no").to_string();
            let line = quoted(&error).0;
            assert!(!line.contains("***") || line.starts_with('#') || line.starts_with("pin = "), "{error}");
        }
    }
}

#[test]
fn a_secret_is_masked_on_a_long_line_wherever_the_excerpt_cuts_it() {
    let views = "{ text = 'x', color = '#123' }, ".repeat(1000);
    let token = WORD.repeat(20);
    let text = format!(
        "view = [{views}{{ on_tap = {{ run = ['x', '--token', '{token}'] }} }}], lock = {{ pn = '{PIN}' }}"
    );
    let source = TextFile::new("f", &text);
    for at in (views.len() - 100..text.len()).step_by(7) {
        let error = source.error(at..at + 1, "no").to_string();
        assert_eq!(leak(error.split_once('\n').unwrap().1), None, "{error}");
    }
}

#[test]
fn a_file_in_a_legacy_encoding_keeps_its_secret_too() {
    let error = TextFile::decode("f", b"password = 'ZqXj\xe9VkQz'").unwrap_err().to_string();
    assert_eq!(quoted(&error), ("password = '***'", "***".into()));
    assert!(!error.contains("e9"), "{error}");
}

#[test]
fn credentials_in_free_text_are_masked_and_the_rest_is_kept() {
    for line in [
        "cannot reach mqtt://ann:WORD@broker:1883: refused",
        "cannot reach ann:WORD@broker, or https://WORD@hub/x",
        "GET http://hub:8123/x?a=1&api_key=WORD&b=2 gave 401",
        "`login --password WORD -v` failed; so did `login --token=WORD`",
        "[\"curl\", \"-H\", \"Authorization: WORD\", \"--password\", \"WORD\", \"-u\", \"ann:WORD\"]",
        "sent Bearer WORD to the hub\nAuthorization: WORD\nand no more",
        "got {\"access_token\":\"WORD\",\"pin\":\"PIN\",\"type\":\"auth\"}",
        "MQTT_PASSWORD=WORD and password: WORD and secret = 'WORD WORD' in pin=PIN",
        "sshpass -p WORD ssh hub",
        "the broker refused the login; check mqtt.user and mqtt.password_file",
        "mqtt.password_file: /etc/touchchain/mqtt-password: cannot read it",
        "a password is kept in no value; `pin` needs a [lock] table with a pin",
        "http://[::1]:8123/a failed for ann@example.org at 12:30 on pin=17 with exit code: 1234",
    ] {
        let expected = with(&line.replace("WORD WORD", "WORD").replace("PASSWORD", "password"), "***", "***");
        assert_eq!(mask_credentials(&with(&line.replace("PASSWORD", "password"), PIN, WORD)), expected);
    }
    assert_eq!(mask_credentials("got eyJhbGciOiJIUzI1NiJ9.e30.c2ln back"), "got *** back");
}

const FILES: [&str; 5] = [
    "theme = \"dark\"\n\n[lock]\ntitle = \"Hall\"\npin = \"PIN\" # was PIN\nafter = 30\n\n[[view]]\ntext = \"Hi\"\n",
    "lock = { at_start = false, pin = 'PIN', title = 'Hall' }\nview = [{ on_tap = { send = 'x', pin = true } }]\n",
    "[mqtt]\nhost = \"mqtt://ann:WORD@broker\"\npassword = \"WORD\"\ntoken = 'WORD'\nport = 1883\n",
    "[[view]]\non_tap = { run = [\"curl\", \"-H\", \"Authorization: Bearer WORD\", \"http://hub/a?token=WORD\"] }\n",
    "[value.a]\ncommand = [\n  \"login\", \"--password\", \"WORD\",\n  \"--api-key=WORD\",\n]\nevery = 5\n",
];

#[derive(Clone, Debug)]
enum Damage {
    Drop,
    Insert(char),
    Replace(char),
    Swap,
    CutShort,
    RepeatLine,
    DropLine,
    JoinLines,
}

impl Damage {
    fn any() -> impl Strategy<Value = Self> {
        let character = || select("\"\"''=[]{},.#\\ \n\tx5“é".chars().collect::<Vec<_>>());
        let whole =
            select(vec![Self::Swap, Self::CutShort, Self::RepeatLine, Self::DropLine, Self::JoinLines]);
        prop_oneof![
            Just(Self::Drop),
            character().prop_map(Self::Insert),
            character().prop_map(Self::Replace),
            whole
        ]
    }

    fn apply(&self, text: &str, place: Index) -> String {
        let mut text: Vec<char> = text.chars().collect();
        let at = place.index(text.len() - 1);
        let start = text[..at].iter().rposition(|&c| c == '\n').map_or(0, |end| end + 1);
        let end = text[at..].iter().position(|&c| c == '\n').map_or(text.len(), |length| at + length + 1);
        match *self {
            Self::Drop => drop(text.remove(at)),
            Self::Insert(character) => text.insert(at, character),
            Self::Replace(character) => text[at] = character,
            Self::Swap => text.swap(at, at + 1),
            Self::CutShort => text.truncate(at),
            Self::RepeatLine => drop(text.splice(end..end, text[start..end].to_vec())),
            Self::DropLine => drop(text.drain(start..end)),
            Self::JoinLines => text.iter_mut().filter(|c| **c == '\n').for_each(|c| *c = ' '),
        }
        text.into_iter().collect()
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        cases: 3000,
        ..ProptestConfig::default()
    })]

    #[test]
    fn no_damage_to_a_file_brings_a_secret_into_an_error(file in select(&FILES[..]), damage in Damage::any(), place: Index) {
        let text = damage.apply(&with(file, PIN, WORD), place);
        for error in errors(&text) {
            prop_assert_eq!(leak(&error), None, "{}\n{}", text, error);
        }
    }

    #[test]
    fn any_text_and_any_span_can_be_masked(
        pieces in prop::collection::vec(select(PIECES), 0..24),
        span in (0..80_usize, 0..80_usize),
    ) {
        let text = pieces.concat();
        let error = TextFile::new("f", &text).error(span.0..span.1, &text).to_string();
        prop_assert!(error.ends_with('^'), "{}", error);
    }
}

const PIECES: &[&str] = &[
    "pin",
    "lock",
    "token",
    "--password",
    "Bearer",
    "-u",
    "-P",
    "mosquitto_",
    "initial",
    "value.",
    "://",
    "@",
    ":",
    "=",
    "\"",
    "'",
    "\"\"\"",
    "“",
    "`",
    "\\",
    "[",
    "]",
    "{",
    "}",
    ",",
    ".",
    "#",
    "?",
    "&",
    "/",
    " ",
    "\u{a0}",
    "\n",
    "é",
    "٣",
    "İ",
    "7394",
    "x",
];
