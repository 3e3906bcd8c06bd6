//! What each key types.

use std::collections::BTreeMap;

use evdev::KeyCode;
use serde::Deserialize;

use super::accent;

/// The codes of the keys that type, by row from the digits down.
const ROWS: [&[u16]; 4] = [
    &[41, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13],
    &[16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27],
    &[30, 31, 32, 33, 34, 35, 36, 37, 38, 39, 40, 43],
    &[86, 44, 45, 46, 47, 48, 49, 50, 51, 52, 53],
];

/// The space bar and the number pad, whatever Num Lock says.
const COMMON: [(&[u16], &str); 2] =
    [(&[57], " "), (&[71, 72, 73, 74, 75, 76, 77, 78, 79, 80, 81, 82, 83, 55, 98], "789-456+1230.*/")];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(in crate::input) enum Layout {
    Us,
    Gb,
    De,
    Fr,
    Es,
}

impl Layout {
    /// For each of `ROWS`, a word per key in the form of `Levels`.
    fn rows(self) -> [&'static str; 4] {
        match self {
            Self::Us => [
                "`~ 1! 2@ 3# 4$ 5% 6^ 7& 8* 9( 0) -_ =+",
                "q w e r t y u i o p [{ ]}",
                "a s d f g h j k l ;: '\" \\|",
                "<> z x c v b n m ,< .> /?",
            ],
            Self::Gb => [
                "`¬¦ 1! 2\" 3£ 4$€ 5% 6^ 7& 8* 9( 0) -_ =+",
                "q w e r t y u i o p [{ ]}",
                "a s d f g h j k l ;: '@ #~",
                "\\| z x c v b n m ,< .> /?",
            ],
            Self::De => [
                "\u{302}° 1! 2\"² 3§³ 4$ 5% 6& 7/{ 8([ 9)] 0=} ß?\\ \u{301}\u{300}",
                "qQ@ w eE€ r t z u i o p ü +*~",
                "a s d f g h j k l ö ä #'",
                "<>| y x c v b n mMµ ,; .: -_",
            ],
            Self::Fr => [
                "² &1 é2~ \"3# '4{ (5[ -6| è7` _8\\ ç9^ à0@ )°] =+}",
                "a z eE€ r t y u i o p \u{302}\u{308} $£¤",
                "q s d f g h j k l m ù% *µ",
                "<> w x c v b n ,? ;. :/ !§",
            ],
            Self::Es => [
                "ºª\\ 1!| 2\"@ 3·# 4$~ 5% 6&¬ 7/ 8( 9) 0= '? ¡¿",
                "q w eE€ r t y u i o p \u{300}\u{302}[ +*]",
                "a s d f g h j k l ñ \u{301}\u{308}{ çÇ}",
                "<> z x c v b n m ,; .: -_",
            ],
        }
    }

    pub(super) fn keys(self) -> BTreeMap<KeyName, Levels> {
        let rows = ROWS.into_iter().zip(self.rows()).flat_map(|(codes, row)| {
            codes.iter().zip(row.split(' ').map(|word| Levels(word.chars().collect())))
        });
        let common = COMMON
            .into_iter()
            .flat_map(|(codes, row)| codes.iter().zip(row.chars().map(|c| Levels(vec![c]))));
        rows.chain(common).map(|(&code, levels)| (KeyName(code), levels)).collect()
    }
}

/// A key's code, which the config gives by the kernel's name for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "String")]
pub(in crate::input) struct KeyName(pub u16);

impl TryFrom<String> for KeyName {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        let key = name.parse::<KeyCode>();
        key.map(|key| Self(key.0)).map_err(|_| {
            format!("unknown key `{name}`; use the kernel's names, such as KEY_Q or KEY_SEMICOLON")
        })
    }
}

/// What a key types alone, with Shift, with AltGr, and with both. A combining accent makes a dead key.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub(in crate::input) struct Levels(Vec<char>);

impl Levels {
    pub(super) fn has_alt_gr(&self) -> bool {
        self.0.len() > 2
    }

    pub(super) fn pick(&self, shift: bool, alt_gr: bool, caps_lock: bool) -> Option<char> {
        let level = if alt_gr { 2 } else { 0 };
        let plain = *self.0.get(level)?;
        let shifted = self.0.get(level + 1).copied().unwrap_or(accent::capital(plain));
        let is_letter = shifted != plain && shifted == accent::capital(plain);
        Some(if shift != (caps_lock && is_letter) { shifted } else { plain })
    }
}

impl TryFrom<String> for Levels {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let levels: Vec<char> = text.chars().collect();
        let is_valid = (1..=4).contains(&levels.len()) && !levels.iter().any(|c| c.is_control());
        is_valid
            .then_some(Self(levels))
            .ok_or("expected one to four characters: alone, with Shift, with AltGr, and with both")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_layout_fills_its_rows_and_can_type_all_of_printable_ascii() {
        for layout in [Layout::Us, Layout::Gb, Layout::De, Layout::Fr, Layout::Es] {
            assert_eq!(layout.rows().map(|row| row.split(' ').count()), ROWS.map(<[u16]>::len), "{layout:?}");
            let typed: Vec<char> = (layout.keys().values())
                .flat_map(|key| {
                    [(false, false), (true, false), (false, true)].map(|(a, b)| key.pick(a, b, false))
                })
                .flatten()
                .map(|c| accent::standing_alone(c).unwrap_or(c))
                .collect();
            let missing: String = (' '..='~').filter(|c| !typed.contains(c)).collect();
            assert_eq!(missing, "", "{layout:?}");
        }
    }
}
