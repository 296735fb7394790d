//! From the bytes of a file to text.

use std::borrow::Cow;

/// Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.
///
/// What does not decode becomes U+FFFD. That is harmless in a comment and an error elsewhere, so a
/// legacy code page is never guessed.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    // Without a mark, zero bytes tell: UTF-8 text has none, and `=` has one in UTF-16.
    let first_zero = bytes.iter().position(|&byte| byte == 0);
    let has_pair = |pair: [u8; 2]| bytes.chunks_exact(2).any(|unit| unit == pair);
    match bytes {
        [0, 0, ..] => utf32(bytes, u32::from_be_bytes),
        [_, _, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0xFE, 0xFF, ..] => utf16(bytes, u16::from_be_bytes),
        [0xFF, 0xFE, ..] => utf16(bytes, u16::from_le_bytes),
        _ if first_zero.is_none() => String::from_utf8_lossy(bytes),
        _ if has_pair([b'=', 0]) => utf16(bytes, u16::from_le_bytes),
        _ if has_pair([0, b'=']) => utf16(bytes, u16::from_be_bytes),
        _ => String::from_utf8_lossy(bytes),
    }
}

fn utf16(bytes: &[u8], read: fn([u8; 2]) -> u16) -> Cow<'static, str> {
    let units = bytes.chunks(2).map(|unit| unit.try_into().map_or(0xFFFD, read));
    char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

fn utf32(bytes: &[u8], read: fn([u8; 4]) -> u32) -> Cow<'static, str> {
    let characters = bytes.chunks(4).map(|unit| char::from_u32(read(unit.try_into().ok()?)));
    characters.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}
