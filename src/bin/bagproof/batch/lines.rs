//! The lines of a stream. No more than one line's limit is ever held in memory.

use std::io::{self, BufRead, BufReader, Read};

use encoding_rs_io::DecodeReaderBytesBuilder;

pub const MAX_LINE_MIB: u64 = 64;

pub struct Line {
    /// From 1, blank lines included.
    pub number: u64,
    /// `None` if the line is past the limit.
    pub bytes: Option<Vec<u8>>,
}

/// The lines that are not blank.
pub struct Lines {
    reader: BufReader<Box<dyn Read + Send>>,
    number: u64,
}

impl Lines {
    pub fn new(stream: Box<dyn Read + Send>) -> Lines {
        // UTF-16 must be decoded before it can be split. Anything else passes through, to be decoded line by line.
        let stream = DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(stream);
        Lines { reader: BufReader::new(Box::new(stream)), number: 0 }
    }

    fn read(&mut self) -> io::Result<Option<Line>> {
        let limit = MAX_LINE_MIB << 20;
        loop {
            self.number += 1;
            let mut bytes = Vec::new();
            let length = self.reader.by_ref().take(limit).read_until(b'\n', &mut bytes)?;
            if length == 0 {
                return Ok(None);
            }
            if length as u64 == limit && !bytes.ends_with(b"\n") {
                self.reader.skip_until(b'\n')?;
                return Ok(Some(Line { number: self.number, bytes: None }));
            }
            if !bytes.trim_ascii().is_empty() {
                return Ok(Some(Line { number: self.number, bytes: Some(bytes) }));
            }
        }
    }
}

impl Iterator for Lines {
    type Item = io::Result<Line>;

    fn next(&mut self) -> Option<io::Result<Line>> {
        self.read().transpose()
    }
}
