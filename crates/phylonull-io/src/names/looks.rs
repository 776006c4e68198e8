//! What a name looks like, for when no tree tells whether it is a taxon's.

use crate::headers::HeaderRole;

/// Shorter runs of the four letters may be codes.
const SHORTEST_SEQUENCE: usize = 20;

/// How nearly all epithets end, and few English words.
const LATIN_ENDINGS: [&str; 13] =
    ["a", "us", "um", "is", "i", "ae", "ens", "ans", "es", "or", "ex", "ix", "ale"];

/// Whether a name is a DNA sequence, as DADA2's are.
pub(crate) fn is_sequence(name: &str) -> bool {
    name.len() >= SHORTEST_SEQUENCE && name.bytes().all(|base| b"ACGTUNacgtun".contains(&base))
}

/// Whether a name is a sequence, a Latin binomial, or one such as `Otu012`.
pub(crate) fn looks_like_taxon(name: &str) -> bool {
    is_sequence(name) || is_binomial(name) || role_of_stem(name) == Some(HeaderRole::Taxon)
}

/// Whether a name is one such as `plot_12`.
pub(crate) fn looks_like_sample(name: &str) -> bool {
    role_of_stem(name) == Some(HeaderRole::Sample)
}

/// What stands before the number that a name ends with.
pub(crate) fn numbered_stem(name: &str) -> Option<&str> {
    Some(name.trim_end_matches(|c: char| c.is_ascii_digit())).filter(|stem| stem.len() < name.len())
}

fn role_of_stem(name: &str) -> Option<HeaderRole> {
    // In capitals, two letters are as likely a place.
    HeaderRole::of(numbered_stem(name).filter(|stem| !matches!(*stem, "SP" | "SV"))?)
}

fn is_binomial(name: &str) -> bool {
    let mut words = name.split([' ', '_', '.']);
    let (Some(genus), Some(epithet)) = (words.next(), words.next()) else { return false };
    let are_small =
        |letters: &[u8]| letters.len() > 1 && letters.iter().all(u8::is_ascii_lowercase);
    matches!(genus.as_bytes(), [b'A'..=b'Z', rest @ ..] if are_small(rest))
        && are_small(epithet.as_bytes())
        && LATIN_ENDINGS.iter().any(|ending| epithet.ends_with(ending))
}
