use Connection::{Connected, Disconnected, Unknown};

use super::*;
use crate::display::copy::PixelFormat;
use crate::geometry::{PixelSize, Rotation};

fn card(number: u32, driver: &str, connectors: &[(&str, Connection)]) -> Device<CardInfo> {
    let mode = |width, height, hertz| ModeInfo { size: PixelSize::new(width, height), hertz };
    let connectors = connectors.iter().map(|&(name, connection)| ConnectorInfo {
        name: name.into(),
        connection,
        modes: vec![mode(800, 480, 60), mode(640, 480, 75), mode(640, 480, 60)],
        orientation: Rotation::None,
    });
    let info = CardInfo { driver: driver.into(), held: false, connectors: connectors.collect() };
    Device { path: format!("/test/card{number}").into(), info: Ok(info) }
}

fn held(mut card: Device<CardInfo>) -> Device<CardInfo> {
    card.info.as_mut().unwrap().held = true;
    card
}

fn framebuffer(number: u32, origin: Origin) -> Device<FramebufferInfo> {
    let (size, format) = (PixelSize::new(480, 320), Some(PixelFormat::Rgb565));
    let info = FramebufferInfo { driver: "fb".into(), size, bits_per_pixel: 16, format, held: false, origin };
    Device { path: format!("/test/fb{number}").into(), info: Ok(info) }
}

fn emulation() -> Device<FramebufferInfo> {
    framebuffer(0, Origin::Card("/test/card0".into()))
}

fn pi_5() -> Inventory {
    let cards = vec![
        card(0, "v3d", &[]),
        card(1, "vc4", &[("HDMI-A-1", Disconnected), ("HDMI-A-2", Connected)]),
        card(2, "drm-rp1-dsi", &[("DSI-2", Connected)]),
    ];
    Inventory { cards, framebuffers: vec![] }
}

fn pick(inventory: &Inventory, settings: &str) -> Result<String, DisplayError> {
    Choice::new(inventory, &toml::from_str(settings).unwrap(), None).best().map(|target| match target {
        Target::Connector { name, mode, .. } => format!("{name} {mode}"),
        Target::Framebuffer(path) => path.display().to_string(),
    })
}

#[test]
fn the_dsi_panel_wins_in_whatever_order_the_cards_come() {
    let mut inventory = pi_5();
    for _ in 0..3 {
        inventory.cards.rotate_left(1);
        assert_eq!(pick(&inventory, "").unwrap(), "DSI-2 800x480@60");
    }
}

#[test]
fn the_settings_choose_connector_card_and_mode() {
    assert_eq!(pick(&pi_5(), "connector = 'hdmi'").unwrap(), "HDMI-A-2 800x480@60");
    assert_eq!(pick(&pi_5(), "device = '/test/card1'").unwrap(), "HDMI-A-2 800x480@60");
    assert_eq!(pick(&pi_5(), "mode = '640x480'").unwrap(), "DSI-2 640x480@75");
    assert_eq!(pick(&pi_5(), "mode = '640x480@60'").unwrap(), "DSI-2 640x480@60");
}

#[test]
fn when_nothing_fits_every_reason_is_given() {
    let error = pick(&pi_5(), "connector = 'HDMI'\nmode = '1x1'").unwrap_err();
    assert_eq!(error.fault, Fault::NoDisplay);
    let expected = [
        "/test/card0: v3d has no connectors",
        "/test/card1: HDMI-A-1 is disconnected",
        "/test/card1: HDMI-A-2 has no mode 1x1; it prefers 800x480@60",
        "/test/card2: DSI-2 is not the HDMI that the settings ask for",
    ];
    assert_eq!(error.reasons, expected);
}

#[test]
fn a_held_panel_is_waited_for_although_a_monitor_is_free() {
    let mut inventory = pi_5();
    let panel = inventory.cards.pop().unwrap();
    inventory.cards.push(held(panel));
    assert_eq!(pick(&inventory, "").unwrap_err().fault, Fault::Held("/test/card2".into()));
}

#[test]
fn the_framebuffer_of_a_held_card_is_never_used() {
    let cards = vec![held(card(0, "vc4", &[("HDMI-A-1", Connected)]))];
    let inventory = Inventory { cards, framebuffers: vec![emulation()] };
    for settings in ["", "backend = 'fbdev'", "device = '/test/fb0'"] {
        assert_eq!(pick(&inventory, settings).unwrap_err().fault, Fault::Held("/test/card0".into()));
    }
}

#[test]
fn a_forbidden_card_is_reported_as_such_and_its_framebuffer_is_left_alone() {
    let cards =
        vec![Device { path: "/test/card0".into(), info: Err(io::ErrorKind::PermissionDenied.into()) }];
    let inventory = Inventory { cards, framebuffers: vec![emulation()] };
    assert_eq!(pick(&inventory, "").unwrap_err().fault, Fault::NoPermission("/test/card0".into()));
}

#[test]
fn an_spi_framebuffer_wins_over_a_monitor_and_an_unsensed_connector() {
    let cards = vec![card(0, "vc4", &[("Composite-1", Unknown), ("HDMI-A-1", Connected)])];
    let inventory = Inventory { cards, framebuffers: vec![emulation(), framebuffer(1, Origin::Spi)] };
    assert_eq!(pick(&inventory, "").unwrap(), "/test/fb1");
    assert_eq!(pick(&inventory, "backend = 'legacy'").unwrap(), "HDMI-A-1 800x480@60");
}

#[test]
fn the_firmwares_framebuffer_gives_way_to_a_card_but_a_monitor_not_to_its_equal() {
    let config = DisplayConfig::default();
    let mut inventory = Inventory { cards: vec![], framebuffers: vec![framebuffer(0, Origin::Other)] };
    let firmware = Choice::new(&inventory, &config, None).best().unwrap().clone();
    inventory.cards.push(card(1, "vc4", &[("HDMI-A-1", Connected)]));
    let monitor = Choice::new(&inventory, &config, Some(&firmware)).best().unwrap().clone();
    assert_eq!(monitor.device(), Path::new("/test/card1"));
    inventory.cards.insert(0, card(0, "udl", &[("VGA-1", Connected)]));
    assert_eq!(Choice::new(&inventory, &config, Some(&monitor)).best(), Ok(&monitor));
}
