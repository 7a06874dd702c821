//! From bytes on disk to text, whatever the encoding.

use std::io::Read;
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::Error;
use crate::error::{ErrorKind, Notes, quoted};
use crate::location::{Locate, Part};

const MAX_BYTES: u64 = 256 << 20;

pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>, Error> {
    let failed =
        |why: std::io::Error| Error::new(ErrorKind::Unreadable, path.display(), format_args!("cannot be read: {why}"));
    let too_large = || {
        Error::new(
            ErrorKind::TooLarge,
            path.display(),
            format_args!("is beyond the size limit of {} MB", MAX_BYTES >> 20),
        )
    };
    let file = std::fs::File::open(path).map_err(failed)?;
    if file.metadata().map_err(failed)?.len() > MAX_BYTES {
        return Err(too_large());
    }
    // A pipe or a device reports no length.
    let mut bytes = Vec::new();
    file.take(MAX_BYTES + 1).read_to_end(&mut bytes).map_err(failed)?;
    if bytes.len() as u64 > MAX_BYTES { Err(too_large()) } else { Ok(bytes) }
}

pub(crate) fn read_text(path: &Path, notes: &mut Notes) -> Result<String, Error> {
    decode(&read_bytes(path)?, None, &path.display().to_string(), notes)
}

/// A file's text, in any encoding that a problem may have. It serves the program, and is no part of the API.
///
/// # Errors
/// If the file cannot be read, is too large, or is not text.
pub fn read_text_file(path: &Path) -> Result<String, Error> {
    read_text(path, &mut Notes::default())
}

pub(crate) fn encoding_named(label: &str) -> Option<&'static Encoding> {
    let standard = label.trim().to_lowercase().replace('_', "-").replace("cp", "windows-").replace("-sig", "");
    Encoding::for_label(label.as_bytes()).or_else(|| Encoding::for_label(standard.as_bytes()))
}

pub(crate) fn require_encoding(label: &str, file: &str) -> Result<&'static Encoding, Error> {
    encoding_named(label)
        .ok_or_else(|| Error::new(ErrorKind::Unsupported, file, format_args!("unknown encoding {}", quoted(label))))
}

/// Decodes by the byte-order mark, or else by `label`, or else by the look of the bytes.
pub(crate) fn decode(bytes: &[u8], label: Option<&str>, file: &str, notes: &mut Notes) -> Result<String, Error> {
    let encoding = match (Encoding::for_bom(bytes), label) {
        (Some((encoding, _)), _) => encoding,
        (None, Some(label)) => require_encoding(label, file)?,
        (None, None) => guess(bytes, file, notes),
    };
    let (text, had_errors) = encoding.decode_with_bom_removal(bytes);
    if had_errors {
        let row = 1 + text.split('\u{fffd}').next().unwrap_or_default().matches('\n').count();
        return Err(Error::new(
            ErrorKind::Malformed,
            file.location().at(&Part::Row(row)),
            format_args!("is not valid {}; save it as UTF-8, or set `encoding`", encoding.name()),
        ));
    }
    // Old programs end a file with Ctrl-Z or pad it with zeros, and old Macs end lines with a carriage return alone.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']);
    Ok(if text.contains('\n') { text.to_owned() } else { text.replace('\r', "\n") })
}

fn guess(bytes: &[u8], file: &str, notes: &mut Notes) -> &'static Encoding {
    // In UTF-16 every digit and delimiter has a zero byte, always on the same side.
    let head = &bytes[..bytes.len().min(400)];
    let zeros = |first: usize| head.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > head.len() / 8 && odd > 4 * even => UTF_16LE,
        (even, odd) if even > head.len() / 8 && even > 4 * odd => UTF_16BE,
        _ => guess_code_page(bytes, file, notes),
    }
}

/// UTF-8 if it can be, and else the likeliest code page, with a warning.
pub(crate) fn guess_code_page(bytes: &[u8], file: &str, notes: &mut Notes) -> &'static Encoding {
    if std::str::from_utf8(bytes).is_ok() {
        return UTF_8;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[..bytes.len().min(1 << 20)], true);
    let encoding = detector.guess(None, Utf8Detection::Deny);
    notes.warn(
        file,
        format_args!(
            "is not UTF-8, and was read as {}; if names look wrong, set `encoding` or save it as UTF-8",
            encoding.name()
        ),
    );
    encoding
}
