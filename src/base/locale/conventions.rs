//! The GNU C Library's locales, as `build.rs` packs them. They are unpacked only while one is looked up.

const PACKED: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/locales.bin"));

/// How one language, in one place, writes numbers and dates.
#[derive(Debug, PartialEq)]
pub(super) struct Conventions {
    pub name: String,
    pub point: String,
    pub thousands: String,
    /// How many digits each group has, from the point leftwards. The last repeats.
    pub groups: Vec<usize>,
    /// From Sunday.
    pub days: Names,
    /// As they are beside a day's number, which in some languages is the genitive.
    pub months: Names,
    pub lone_months: Names,
    pub halves_of_day: Vec<String>,
    /// The patterns behind `%x`, `%X`, `%r` and `%c`. One may be empty.
    pub date: String,
    pub time: String,
    pub time_in_12_hours: String,
    pub date_and_time: String,
}

#[derive(Debug, PartialEq)]
pub(super) struct Names {
    pub full: Vec<String>,
    pub short: Vec<String>,
}

pub(super) struct Catalogue(String);

impl Catalogue {
    pub fn unpack() -> Self {
        let bytes = miniz_oxide::inflate::decompress_to_vec(PACKED).unwrap_or_default();
        Self(String::from_utf8(bytes).unwrap_or_default())
    }

    /// The first of each language is its usual one.
    pub fn names(&self) -> impl Iterator<Item = &str> + Clone {
        self.0.lines().filter_map(|line| line.split('\t').next())
    }

    pub fn get(&self, name: &str) -> Option<Conventions> {
        let mut fields = self.0.lines().nth(self.names().position(|it| it == name)?)?.split('\t');
        let mut text = || fields.next().map(str::to_owned);
        // Some are padded, to line up in a terminal.
        let items = |field: String| field.split('|').map(|item| item.trim().to_owned()).collect::<Vec<_>>();
        Some(Conventions {
            name: text()?,
            point: text()?,
            thousands: text()?,
            groups: text()?
                .split('|')
                .filter_map(|size| size.parse().ok())
                .filter(|&size| size > 0)
                .collect(),
            days: Names { full: items(text()?), short: items(text()?) },
            months: Names { full: items(text()?), short: items(text()?) },
            lone_months: Names { full: items(text()?), short: items(text()?) },
            halves_of_day: items(text()?),
            date: text()?,
            time: text()?,
            time_in_12_hours: text()?,
            date_and_time: text()?,
        })
    }
}
