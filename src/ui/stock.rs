//! What the stock views do with a finger. They are known by name, since `widgets` is built on this module.

use super::{ControlEvent, ViewId, Window};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stock {
    /// It only shows something.
    Display,
    /// It handles only a touch that catches it in motion.
    Scroller,
    /// A scroller with a value.
    Pages,
    Button,
    /// A finger sets its value.
    Setting,
    TextField,
}

impl Stock {
    /// Whether it sends this event by itself.
    pub fn emits(self, event: ControlEvent) -> bool {
        use ControlEvent::*;
        match event {
            PrimaryAction => self == Self::Button,
            ValueChanged => matches!(self, Self::Pages | Self::Setting | Self::TextField),
            EditingBegan | EditingEnded | Submit => self == Self::TextField,
            Down | DownRepeat | DragInside | DragOutside | DragEnter | DragExit | UpInside | UpOutside
            | Cancel => matches!(self, Self::Button | Self::Setting),
        }
    }
}

impl Window {
    /// None for a view that may emit anything, such as a program's own.
    pub(super) fn stock(&self, view: ViewId) -> Option<Stock> {
        if view == self.root() {
            return Some(Stock::Display);
        }
        let path = self.tree.get(view)?.type_name.strip_prefix("touchchain::widgets::")?;
        Some(match path.rsplit("::").next()? {
            "Chart" | "Container" | "Gauge" | "ImageView" | "Label" | "Modal" | "ProgressBar"
            | "Sparkline" => Stock::Display,
            "ListView" | "ScrollView" => Stock::Scroller,
            "Navigation" | "Pages" => Stock::Pages,
            "Button" => Stock::Button,
            "ColorPicker" | "Dial" | "Dropdown" | "Segmented" | "Slider" | "Stepper" | "Switch" => {
                Stock::Setting
            }
            "TextField" => Stock::TextField,
            _ => return None,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Harness;
    use crate::widgets::*;

    #[test]
    fn each_stock_view_is_known_by_its_name() {
        let mut screen = Harness::new(100, 100);
        let (root, range) = (screen.root(), NumberRange::default());
        let views = [
            (screen.add(root, Container::new()).id(), Stock::Display),
            (screen.add(root, Gauge::new(range)).id(), Stock::Display),
            (screen.add(root, Label::new("")).id(), Stock::Display),
            (screen.add(root, ProgressBar::new(range)).id(), Stock::Display),
            (screen.add(root, ListView::new(10.0, 0, |_, _, _| {})).id(), Stock::Scroller),
            (screen.add(root, ScrollView::new()).id(), Stock::Scroller),
            (screen.add(root, Pages::new()).id(), Stock::Pages),
            (screen.add(root, Navigation::new()).id(), Stock::Pages),
            (screen.add(root, Modal::sheet()).id(), Stock::Display),
            (screen.add(root, Dropdown::default()).id(), Stock::Setting),
            (screen.add(root, Dial::new(range)).id(), Stock::Setting),
            (screen.add(root, Button::new("")).id(), Stock::Button),
            (screen.add(root, Segmented::new(["a"])).id(), Stock::Setting),
            (screen.add(root, Slider::new(range)).id(), Stock::Setting),
            (screen.add(root, Stepper::new(range)).id(), Stock::Setting),
            (screen.add(root, Switch::new("")).id(), Stock::Setting),
            (screen.add(root, TextField::new()).id(), Stock::TextField),
        ];
        for (view, stock) in views {
            assert_eq!(screen.stock(view), Some(stock), "{}", screen.name(view));
        }
    }
}
