/// Bytes that start on a page, as a display's buffers do.
pub struct PanelMemory {
    bytes: Vec<u8>,
    start: usize,
}

const PAGE: usize = 4096;

impl PanelMemory {
    pub fn new(length: usize) -> Self {
        let mut bytes = vec![0; length + PAGE];
        let start = bytes.as_ptr().align_offset(PAGE);
        bytes.truncate(start + length);
        Self { bytes, start }
    }

    pub fn bytes(&mut self) -> &mut [u8] {
        &mut self.bytes[self.start..]
    }
}
