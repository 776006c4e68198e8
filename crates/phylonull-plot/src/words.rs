//! Numbers and users' names as they appear in markup.

pub(crate) use phylonull::wording::grouped;

/// Text that is safe in the content and quoted attributes of XML and HTML.
pub(crate) fn escaped(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars().map(printable) {
        match character {
            '&' => safe.push_str("&amp;"),
            '<' => safe.push_str("&lt;"),
            '>' => safe.push_str("&gt;"),
            '"' => safe.push_str("&quot;"),
            other => safe.push(other),
        }
    }
    safe
}

/// Replaces the characters that XML forbids even when they are escaped.
pub(crate) fn printable(character: char) -> char {
    match character {
        '\t' | '\n' | '\r' => ' ',
        '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER,
        other if other.is_control() => char::REPLACEMENT_CHARACTER,
        other => other,
    }
}

/// "1 sample" or "3,037 samples".
pub(crate) fn counted(number: usize, noun: &str) -> String {
    phylonull::wording::counted(number, noun, &format!("{noun}s"))
}
