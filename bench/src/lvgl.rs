//! LVGL's side: its own button, label, slider and scrolling, drawn in direct mode into one buffer.
//!
//! LVGL is used from the main thread alone, and every object lives until its display is deleted.
#![allow(unsafe_code, reason = "LVGL is a C library")]

use std::cell::Cell;
use std::ffi::{CString, c_void};
use std::sync::Once;

use lightvgl_sys::*;

use crate::scenes::{self, ACCENT, BACKGROUND, CARD, Frame, GRID, KNOB, RADIUS, Scene, Screen, WHITE};
use crate::side::{Contact, REPORT_MS, Side};

thread_local! {
    static FINGER: Cell<(Contact, [i32; 2])> = const { Cell::new((Contact::Up, [0, 0])) };
    static LAST_TOUCHED: Cell<Option<i32>> = const { Cell::new(None) };
}

pub struct Lvgl {
    display: *mut lv_display_t,
    pointer: *mut lv_indev_t,
    buffer: *mut lv_draw_buf_t,
    pixel_count: usize,
}

impl Lvgl {
    pub fn new(scene: Scene, screen: Screen) -> Self {
        static INIT: Once = Once::new();
        // SAFETY: LVGL is initialised first, and is given only pointers that it has just returned.
        unsafe {
            INIT.call_once(|| lv_init());
            let format = lv_color_format_t_LV_COLOR_FORMAT_XRGB8888;
            let display = lv_display_create(screen.width, screen.height);
            let buffer = lv_draw_buf_create(screen.width as u32, screen.height as u32, format, 0);
            assert_eq!((*buffer).header.stride(), screen.width as u32 * 4);
            lv_display_set_color_format(display, format);
            lv_display_set_draw_buffers(display, buffer, std::ptr::null_mut());
            lv_display_set_render_mode(display, lv_display_render_mode_t_LV_DISPLAY_RENDER_MODE_DIRECT);
            lv_display_set_flush_cb(display, Some(flush));

            let pointer = lv_indev_create();
            lv_indev_set_type(pointer, lv_indev_type_t_LV_INDEV_TYPE_POINTER);
            lv_indev_set_display(pointer, display);
            lv_indev_set_mode(pointer, lv_indev_mode_t_LV_INDEV_MODE_EVENT);
            // A scroll then starts at the same pixel as ours.
            lv_indev_set_scroll_limit(pointer, 11);
            lv_indev_set_read_cb(pointer, Some(read_finger));

            let root =
                Object(lv_display_get_screen_active(display)).fixed().styled(Style::fill(BACKGROUND, 0), 0);
            lv_obj_set_style_text_color(root.0, lv_color_hex(WHITE), 0);
            match scene {
                Scene::Panel => panel(root, screen),
                Scene::List => list(root, screen),
                Scene::Grid => grid(root, screen),
            }
            Self { display, pointer, buffer, pixel_count: (screen.width * screen.height) as usize }
        }
    }
}

impl Side for Lvgl {
    fn touch(&mut self, contact: Contact, at: [i32; 2]) {
        FINGER.set((contact, at));
        // SAFETY: the device lives as long as `self`.
        unsafe {
            lv_tick_inc(REPORT_MS);
            lv_indev_read(self.pointer);
        }
    }

    fn draw(&mut self) {
        // SAFETY: the display lives as long as `self`.
        unsafe { lv_refr_now(self.display) }
    }

    fn invalidate(&mut self) {
        // SAFETY: the display lives as long as `self`, and always has a screen.
        unsafe { lv_obj_invalidate(lv_display_get_screen_active(self.display)) };
    }

    fn pixels(&self) -> &[u32] {
        // SAFETY: the buffer is aligned, has no padding, and is written only through `&mut self`.
        unsafe { std::slice::from_raw_parts((*self.buffer).data.cast(), self.pixel_count) }
    }

    fn last_touched(&self) -> Option<i32> {
        LAST_TOUCHED.get()
    }
}

impl Drop for Lvgl {
    fn drop(&mut self) {
        // SAFETY: each is deleted once, after whatever refers to it.
        unsafe {
            lv_indev_delete(self.pointer);
            lv_display_delete(self.display);
            lv_draw_buf_destroy(self.buffer);
        }
    }
}

unsafe extern "C" fn flush(display: *mut lv_display_t, _: *const lv_area_t, _: *mut u8) {
    // SAFETY: LVGL passes the display that it is flushing.
    unsafe { lv_display_flush_ready(display) }
}

unsafe extern "C" fn read_finger(_: *mut lv_indev_t, data: *mut lv_indev_data_t) {
    let (contact, [x, y]) = FINGER.get();
    // SAFETY: LVGL lends `data` for this call.
    let data = unsafe { &mut *data };
    data.point = lv_point_t { x, y };
    data.state = match contact {
        Contact::Up => lv_indev_state_t_LV_INDEV_STATE_RELEASED,
        Contact::Down | Contact::Move => lv_indev_state_t_LV_INDEV_STATE_PRESSED,
    };
}

unsafe extern "C" fn note_touch(event: *mut lv_event_t) {
    // SAFETY: LVGL lends `event` for this call.
    LAST_TOUCHED.set(Some(unsafe { lv_event_get_user_data(event) } as i32));
}

/// Shared among objects, which LVGL looks up faster than local styles. It is never freed.
#[derive(Clone, Copy)]
struct Style(*mut lv_style_t);

impl Style {
    fn fill(color: u32, radius: i32) -> Self {
        // SAFETY: a style is plain data, and is initialised before it is used.
        unsafe {
            let style = Box::into_raw(Box::new(std::mem::zeroed()));
            lv_style_init(style);
            lv_style_set_bg_color(style, lv_color_hex(color));
            lv_style_set_bg_opa(style, u8::MAX);
            lv_style_set_radius(style, radius);
            Self(style)
        }
    }
}

#[derive(Clone, Copy)]
struct Object(*mut lv_obj_t);

impl Object {
    fn child(
        self,
        create: unsafe extern "C" fn(*mut lv_obj_t) -> *mut lv_obj_t,
        [x, y, width, height]: Frame,
    ) -> Self {
        // SAFETY: the parent is alive, and `create` is one of LVGL's constructors.
        unsafe {
            let child = create(self.0);
            lv_obj_set_pos(child, x, y);
            lv_obj_set_size(child, width, height);
            Self(child)
        }
    }

    fn fixed(self) -> Self {
        // SAFETY: the object is alive.
        unsafe { lv_obj_remove_flag(self.0, lv_obj_flag_t_LV_OBJ_FLAG_SCROLLABLE) };
        self
    }

    fn styled(self, style: Style, selector: u32) -> Self {
        // SAFETY: the object is alive, and the style lives for ever.
        unsafe { lv_obj_add_style(self.0, style.0, selector) };
        self
    }

    fn label(self, text: String, align: lv_align_t, x: i32) {
        let text = CString::new(text).expect("labels hold no NUL");
        // SAFETY: the object is alive, and LVGL copies the text.
        unsafe {
            let label = lv_label_create(self.0);
            lv_label_set_text(label, text.as_ptr());
            lv_obj_align(label, align, x, 0);
        }
    }
}

fn panel(root: Object, screen: Screen) {
    let (card, pressed) = (Style::fill(CARD, RADIUS), Style::fill(scenes::PRESSED, RADIUS));
    for (text, frame) in screen.buttons() {
        let button =
            root.child(lv_button_create, frame).styled(card, 0).styled(pressed, lv_state_t_LV_STATE_PRESSED);
        button.label(text, lv_align_t_LV_ALIGN_CENTER, 0);
    }
    let track @ [_, _, length, thickness] = screen.track();
    let knob = Style::fill(WHITE, KNOB / 2);
    let slider = root
        .child(lv_slider_create, track)
        .styled(Style::fill(CARD, thickness / 2), lv_part_t_LV_PART_MAIN)
        .styled(Style::fill(ACCENT, thickness / 2), lv_part_t_LV_PART_INDICATOR)
        .styled(knob, lv_part_t_LV_PART_KNOB);
    for set_padding in
        [lv_style_set_pad_left, lv_style_set_pad_top, lv_style_set_pad_right, lv_style_set_pad_bottom]
    {
        // SAFETY: the style lives for ever.
        unsafe { set_padding(knob.0, (KNOB - thickness) / 2) };
    }
    // SAFETY: the slider is alive, and the style lives for ever.
    unsafe {
        lv_obj_report_style_change(knob.0);
        lv_slider_set_range(slider.0, 0, length);
        lv_slider_set_value(slider.0, length / 2, false);
    }
}

fn list(root: Object, screen: Screen) {
    // The screen itself scrolls, which spares LVGL a container.
    let card = Style::fill(CARD, RADIUS);
    for (text, frame) in screen.rows() {
        let row = root.child(lv_obj_create, frame).fixed().styled(card, 0);
        row.label(text, lv_align_t_LV_ALIGN_LEFT_MID, scenes::ROW_INDENT);
    }
    // Ours shows such a bar while the list is dragged.
    let bar = Style::fill(WHITE, 2);
    // SAFETY: the screen is alive, and the style lives for ever.
    unsafe {
        lv_style_set_bg_opa(bar.0, 115);
        lv_style_set_width(bar.0, 4);
        lv_style_set_pad_right(bar.0, 3);
        root.styled(bar, lv_part_t_LV_PART_SCROLLBAR);
        lv_obj_add_flag(root.0, lv_obj_flag_t_LV_OBJ_FLAG_SCROLLABLE);
        lv_obj_set_scrollbar_mode(root.0, lv_scrollbar_mode_t_LV_SCROLLBAR_MODE_ACTIVE);
        lv_obj_update_layout(root.0);
        lv_obj_scroll_to_y(root.0, scenes::FIRST_OFFSET, false);
    }
}

fn grid(root: Object, screen: Screen) {
    let (card, accent) = (Style::fill(CARD, 0), Style::fill(ACCENT, 0));
    for outer in 0..GRID * GRID {
        let container = root.child(lv_obj_create, screen.container(outer)).fixed();
        for inner in 0..GRID * GRID {
            let style = if scenes::cell_color(inner) == CARD { card } else { accent };
            let cell = container.child(lv_obj_create, screen.cell(inner)).fixed().styled(style, 0);
            let number = (outer * GRID * GRID + inner) as usize as *mut c_void;
            // SAFETY: the cell is alive, and the user data is a number that is never read through.
            unsafe {
                lv_obj_add_event_cb(cell.0, Some(note_touch), lv_event_code_t_LV_EVENT_PRESSED, number)
            };
        }
    }
}
