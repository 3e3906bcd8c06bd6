//! From the settings to what one attempt to connect needs.

use std::path::Path;
use std::sync::Arc;

use rumqttc::{LastWill, MqttOptions, QoS, Transport};
use rustls::pki_types::CertificateDer;
use rustls::pki_types::pem::PemObject;

use super::announcer::OFFLINE;
use super::config::{MqttConfig, Security};
use super::ledger::PACKET_IDS;
use crate::base::text_file::read_limited;
use crate::links::feeds::LONGEST_PAYLOAD_BYTES;

/// The longest payload, the longest topic and their headers.
const LONGEST_OUTGOING_BYTES: usize = LONGEST_PAYLOAD_BYTES + (128 << 10);

/// Files are read for each attempt, so that mending one needs no restart.
pub(super) fn options(config: &MqttConfig, client_id: &str) -> Result<MqttOptions, String> {
    let mut options = MqttOptions::new(client_id, &config.host, config.port);
    options
        .set_keep_alive(config.keep_alive)
        .set_inflight(PACKET_IDS)
        .set_max_packet_size(LONGEST_PAYLOAD_BYTES, LONGEST_OUTGOING_BYTES);
    options.set_last_will(LastWill::new(config.availability_topic(), OFFLINE, QoS::AtLeastOnce, true));
    if let Some(user) = &config.user {
        let password = config.password_file.as_deref().map(read_password).transpose()?;
        options.set_credentials(user, password.unwrap_or_default());
    }
    let roots = match &config.security {
        Security::Plain => return Ok(options),
        Security::SystemRoots => rustls_native_certs::load_native_certs().certs,
        Security::CaFile(path) => {
            let pem = read_limited(path, 4).map_err(|error| format!("mqtt.ca_file: {error}"))?;
            CertificateDer::pem_slice_iter(&pem).map_while(Result::ok).collect()
        }
    };
    options.set_transport(Transport::tls_with_config(tls(roots)?.into()));
    Ok(options)
}

fn read_password(path: &Path) -> Result<String, String> {
    let bytes = read_limited(path, 1).map_err(|error| format!("mqtt.password_file: {error}"))?;
    let text = String::from_utf8(bytes).ok().filter(|text| text.len() <= usize::from(u16::MAX));
    let text = text.ok_or("mqtt.password_file must hold UTF-8 text of under 64 KiB")?;
    Ok(text.trim_start_matches('\u{feff}').trim_end_matches(['\r', '\n']).into())
}

fn tls(certificates: Vec<CertificateDer<'static>>) -> Result<rustls::ClientConfig, String> {
    let mut roots = rustls::RootCertStore::empty();
    roots.add_parsable_certificates(certificates);
    if roots.is_empty() {
        return Err(
            "no certificate to trust; point mqtt.ca_file at a PEM file, or install ca-certificates".into()
        );
    }
    #[allow(
        deprecated,
        reason = "ring lacks post-quantum key exchange, but is small and cross-builds easily"
    )]
    let provider = rustls::crypto::ring::default_provider();
    let builder = rustls::ClientConfig::builder_with_provider(Arc::new(provider));
    let builder = builder.with_safe_default_protocol_versions().map_err(|error| error.to_string())?;
    Ok(builder.with_root_certificates(roots).with_no_client_auth())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_password_loses_only_what_an_editor_added() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, "\u{feff} open sesame \r\n").unwrap();
        assert_eq!(read_password(file.path()).unwrap(), " open sesame ");
    }

    #[test]
    fn a_ca_file_with_no_certificate_is_refused() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let config = toml::from_str(&format!("host = 'broker'\nca_file = {:?}", file.path())).unwrap();
        assert!(options(&config, "hall").unwrap_err().contains("no certificate to trust"));
    }
}
