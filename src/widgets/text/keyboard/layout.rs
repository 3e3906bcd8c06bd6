use crate::base::locale::Locale;
use crate::ui::Window;

/// Which letters the on-screen keyboard has, and where. Unless one is chosen, it follows the window's locale.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum KeyboardLayout {
    /// English and most other languages in Latin letters.
    #[default]
    Qwerty,
    /// German and its neighbours, with ä, ö and ü.
    Qwertz,
    /// French.
    Azerty,
    /// Russian ЙЦУКЕН. Held keys offer the letters of its neighbours, and one key changes to QWERTY and back.
    Cyrillic,
    /// The same with і, ї and є.
    Ukrainian,
}

impl KeyboardLayout {
    /// Makes it that of every field in the window that has none of its own.
    pub fn make_default(self, window: &mut Window) {
        *window.state() = Some(self);
    }

    pub(in crate::widgets::text) fn default_of(window: &mut Window) -> Self {
        let chosen: Option<Self> = *window.state();
        chosen.unwrap_or_else(|| Self::usual_in(window.locale()))
    }

    fn usual_in(locale: &Locale) -> Self {
        match (locale.language(), locale.name()) {
            (_, "fr_CA") => Self::Qwerty,
            (_, "fr_CH" | "fr_LU" | "it_CH") => Self::Qwertz,
            (_, "nl_BE" | "de_BE") | ("fr" | "br" | "oc" | "wa", _) => Self::Azerty,
            ("de" | "bs" | "cs" | "dsb" | "hr" | "hsb" | "hu" | "lb" | "sk" | "sl", _) => Self::Qwertz,
            ("uk", _) => Self::Ukrainian,
            _ if locale.is_written_in_cyrillic() => Self::Cyrillic,
            _ => Self::Qwerty,
        }
    }

    /// From the top row down.
    pub(super) fn letters(self) -> [&'static str; 3] {
        match self {
            Self::Qwerty => ["qwertyuiop", "asdfghjkl", "zxcvbnm"],
            Self::Qwertz => ["qwertzuiopü", "asdfghjklöä", "yxcvbnmß"],
            Self::Azerty => ["azertyuiop", "qsdfghjklm", "wxcvbn'"],
            Self::Cyrillic => ["йцукенгшщзх", "фывапролджэ", "ячсмитьбю"],
            Self::Ukrainian => ["йцукенгшщзхї", "фівапролджє'", "ячсмитьбюґ"],
        }
    }

    pub(super) fn is_latin(self) -> bool {
        !matches!(self, Self::Cyrillic | Self::Ukrainian)
    }
}
