//! `pages` and their tabs. The value of either is the id of the page that shows.

use std::rc::Rc;

use super::Live;
use super::dependencies::{Dependent, Topic};
use super::instance::Instance;
use super::store::Doubt;
use super::viewpoint::Viewpoint;
use crate::base::text_file::unknown_name;
use crate::base::value::Value;
use crate::base::wiring::builtin;
use crate::scene::expression::Name;
use crate::scene::file::binding::{Binding, MOST_TABS};
use crate::scene::kinds::{Choice, Role};
use crate::ui::Window;
use crate::widgets::Pages;

pub(super) fn is_called(page: &Instance, id: &Value) -> bool {
    id.matches(&Value::Text(page.id.clone()))
}

/// The children that are not hidden, which is how the widget counts them.
pub(super) fn shown_pages(window: &Window, pages: &Instance) -> Vec<Rc<Instance>> {
    let mut children = pages.pages();
    children.retain(|page| !window.is_hidden(page.view()));
    children
}

fn position(window: &Window, pages: &Instance, id: &Value) -> Option<usize> {
    shown_pages(window, pages).iter().position(|page| is_called(page, id))
}

fn front_page(window: &Window, pages: &Instance) -> Option<usize> {
    Some(window.get(window.downcast::<Pages>(pages.view())?)?.page())
}

impl Live {
    /// Those that some tabs turn.
    pub(super) fn pages_of(&self, tabs: &Instance) -> Option<Rc<Instance>> {
        let Binding::Pages(template) = tabs.template.binding else { return None };
        tabs.row.find(template)
    }

    pub(super) fn main_pages(&self) -> Option<Rc<Instance>> {
        self.top_row.find(self.scene.main_pages?)
    }

    pub(super) fn show_pages(&self, window: &mut Window, pages: &Instance, is_first: bool) {
        let children = pages.pages();
        let has_fallen_back = self.fall_back(pages, &children, children.first().map(|it| &**it), is_first);
        let page = self.held(pages).0.and_then(|id| position(window, pages, &id));
        let Some((widget, page)) = window.downcast::<Pages>(pages.view()).zip(page) else { return };
        self.review_offline_badge(window);
        // Until it has been laid out there is nothing to slide from.
        let is_at_once = is_first || has_fallen_back || window.frame(pages.view()).width == 0.0;
        window.update(
            widget,
            |widget, cx| if is_at_once { widget.jump_to(cx, page) } else { widget.show(cx, page) },
        );
    }

    /// Some page shows, whether or not a source has said which, and when the one that was showing has gone.
    pub(super) fn fall_back(
        &self,
        pages: &Instance,
        children: &[Rc<Instance>],
        to: Option<&Instance>,
        is_first: bool,
    ) -> bool {
        let (Some(name), Some(fallback)) = (pages.bind(), to) else { return false };
        let is_there = || self.get(&name).is_some_and(|id| children.iter().any(|page| is_called(page, &id)));
        if is_there() || self.store.borrow().entry(&name).is_some_and(|entry| entry.fact.is_err()) {
            return false;
        }
        self.store.borrow_mut().take(&name);
        // Pages go back to their `initial`, and a navigation goes back one screen.
        if !is_there() || (pages.role() == Role::Navigation && !is_first) {
            self.store.borrow_mut().set_default(&name, Ok(Value::Text(fallback.id.clone())));
        }
        // Two views of pages that share a value but no page must not take it from each other for ever.
        if self
            .bound_to(&name)
            .iter()
            .find(|it| it.role().holds_pages())
            .is_some_and(|it| it.serial == pages.serial)
        {
            self.notify(&Topic::Value(name.clone()));
        }
        if !is_first {
            self.announce(&name);
        }
        true
    }

    /// A page that is not to be seen must not slide away at leisure.
    pub(super) fn jump_back(&self, window: &mut Window, pages: &Instance) {
        if let Some(page) = self.held(pages).0.and_then(|id| position(window, pages, &id))
            && let Some(widget) = window.downcast::<Pages>(pages.view())
            && front_page(window, pages) != Some(page)
        {
            window.update(widget, |widget, cx| widget.jump_to(cx, page));
        }
    }

    /// For any view whose children have come, gone or changed places.
    pub(super) fn pages_changed(&self, pages: &Instance) {
        if pages.role().holds_pages() {
            self.mark_stale(Dependent::View(pages.serial));
            self.notify(&Topic::Pages(pages.serial));
            self.needs.note_pages();
        }
    }

    pub(super) fn name_tab(&self, page: &Instance, world: &Viewpoint) {
        let Some(tab) = &page.template.tab else { return };
        let (tab, _) = self.settle(tab, world);
        let own_id = page.id.get(tab.id_prefix_bytes..).unwrap_or(&page.id);
        let text =
            tab.title.unwrap_or_else(|| if tab.icon.is_some() { String::new() } else { own_id.into() });
        let choice = Some(Box::new(Choice { text, icon: tab.icon, value: Value::Text(page.id.clone()) }));
        if std::mem::replace(&mut page.showing.borrow_mut().tab, choice.clone()) != choice {
            page.parent.upgrade().iter().for_each(|pages| self.notify(&Topic::Pages(pages.serial)));
        }
    }

    /// Only a scene that reads `NAME.page_title` has that value.
    pub(super) fn publish_page_title(&self, pages: &Instance, world: &Viewpoint) {
        if !pages.role().holds_pages() {
            return;
        }
        let is_main = self.main_pages().is_some_and(|main| main.serial == pages.serial);
        let names = [Name::from(format!("{}.page_title", pages.id))].into_iter();
        let names = names.chain(is_main.then(|| builtin::PAGE_TITLE.into()));
        for name in names.filter(|name| self.scene.mentioned.contains(name)) {
            world.note(Topic::Pages(pages.serial));
            let page =
                self.held(pages).0.and_then(|id| pages.pages().into_iter().find(|it| is_called(it, &id)));
            let title = page.and_then(|page| Some(Value::from(&*page.showing.borrow().tab.as_ref()?.text)));
            if title != self.get(&name) {
                self.store.borrow_mut().set_default(&name, title.ok_or(Doubt::UnknownInput));
                self.notify(&Topic::Value(name));
            }
        }
    }

    pub(super) fn tabs(&self, tabs: &Instance, world: &Viewpoint) -> Vec<Choice> {
        let Some(pages) = self.pages_of(tabs) else { return Vec::new() };
        world.note(Topic::Pages(pages.serial));
        let tab = |page: &Rc<Instance>| page.showing.borrow().tab.as_deref().cloned();
        pages.pages().iter().filter_map(tab).take(MOST_TABS).collect()
    }

    /// The value of a `pages` view must name one of its pages, unless they have yet to come.
    pub(super) fn check_page(&self, name: &str, value: &Value) -> Result<(), String> {
        for pages in self.bound_to(name).iter().filter(|view| view.role().holds_pages()) {
            let children = pages.pages();
            let may_come = children.is_empty() && !pages.template.children.is_empty();
            if !may_come && !children.iter().any(|page| is_called(page, value)) {
                return Err(unknown_name("page", &value.to_string(), children.iter().map(|page| &*page.id)));
            }
        }
        Ok(())
    }

    pub(super) fn neighbouring_page(
        &self,
        window: &Window,
        pages: &Instance,
        by: isize,
    ) -> Option<Rc<Instance>> {
        let named = self.get(&pages.bind()?).and_then(|id| position(window, pages, &id));
        let position = named.or_else(|| front_page(window, pages))?;
        shown_pages(window, pages).get(position.checked_add_signed(by)?).cloned()
    }
}
