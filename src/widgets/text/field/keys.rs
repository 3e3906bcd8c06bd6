//! What each key does in a field.

use super::TextField;
use crate::hid::{Key, KeyEvent, KeyState, Modifiers};
use crate::ui::{Action, Context, ControlEvent, Response, Target, ViewId, Window};
use crate::widgets::Notice;
use crate::widgets::text::editor::Motion;

enum Command {
    Type(char),
    Move(Motion),
    Delete(Motion),
    Send(&'static str),
    Submit,
    Leave,
    NextField,
}

impl TextField {
    pub(super) fn take_key(&mut self, cx: &mut Context, event: &KeyEvent) -> Response {
        let Some(command) = self.command(event) else { return Response::Forward };
        let has_shift = event.modifiers.contains(Modifiers::SHIFT);
        match command {
            _ if event.state == KeyState::Up => {}
            Command::Type(character) => self.insert(cx, character.encode_utf8(&mut [0; 4])),
            Command::Delete(motion) => self.edit(cx, |editor| editor.delete(motion)),
            Command::Move(motion) => self.edit(cx, |editor| {
                if has_shift {
                    editor.extend(motion)
                } else {
                    editor.go(motion)
                }
                false
            }),
            Command::Send(name) => cx.defer(move |window| {
                window.send_action(Action::new(name), Target::FromFirstResponder);
            }),
            // A held Enter must not submit the field that its handler goes on to.
            Command::Submit if event.state == KeyState::Repeat => {}
            Command::Submit => self.submit(cx),
            Command::Leave => {
                cx.resign_first_responder();
            }
            Command::NextField => {
                let view = cx.view();
                cx.defer(move |window| focus_neighbour(window, view, has_shift));
            }
        }
        Response::Handled
    }

    fn submit(&self, cx: &mut Context) {
        if let Some(limits) = self.limits.filter(|limits| !limits.accept(self.text())) {
            Notice::new(limits.request(cx.locale())).show(cx);
        } else {
            self.emit(cx, ControlEvent::Submit);
            cx.resign_first_responder();
        }
    }

    fn command(&self, event: &KeyEvent) -> Option<Command> {
        let has_control = event.modifiers.contains(Modifiers::CONTROL);
        let (back, forward) = match has_control {
            false => (Motion::Back, Motion::Forward),
            true if self.is_password => (Motion::Start, Motion::End),
            true => (Motion::WordBack, Motion::WordForward),
        };
        Some(match event.key {
            _ if event.modifiers.contains(Modifiers::ALT) => return None,
            Key::Character(letter) if has_control => Command::Send(match letter.to_ascii_lowercase() {
                'a' => Action::SELECT_ALL,
                'c' => Action::COPY,
                'v' => Action::PASTE,
                'x' => Action::CUT,
                _ => return None,
            }),
            Key::Character(character) if !character.is_control() => Command::Type(character),
            Key::Backspace => Command::Delete(back),
            Key::Delete => Command::Delete(forward),
            Key::Left => Command::Move(back),
            Key::Right => Command::Move(forward),
            Key::Home | Key::Up => Command::Move(Motion::Start),
            Key::End | Key::Down => Command::Move(Motion::End),
            Key::Enter => Command::Submit,
            Key::Escape => Command::Leave,
            Key::Tab => Command::NextField,
            Key::Character(_) => return None,
        })
    }
}

/// Goes round the fields in the order of the tree, and never out of a dialog or into one.
fn focus_neighbour(window: &mut Window, from: ViewId, backwards: bool) {
    let overlay = window.overlay_of(from);
    let (mut fields, mut pending) = (Vec::new(), vec![window.root()]);
    while let Some(view) = pending.pop() {
        fields.extend(window.downcast::<TextField>(view).filter(|_| window.overlay_of(view) == overlay));
        pending.extend(window.children(view).iter().rev());
    }
    if backwards {
        fields.reverse();
    }
    let Some(own) = fields.iter().position(|field| field.id() == from) else { return };
    fields.rotate_left(own);
    if let Some(&field) = fields[1..].iter().find(|&&field| window.make_first_responder(field)) {
        window.update(field, |field, _| field.editor.select_all());
    }
}
