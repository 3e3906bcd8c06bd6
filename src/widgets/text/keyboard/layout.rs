/// Which letters the on-screen keyboard has, and where.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum KeyboardLayout {
    /// English and most other languages in Latin letters.
    #[default]
    Qwerty,
}
