//! The likeliest intended name, for a hint.

/// How many candidates get the slow, exact comparison.
const SHORTLIST: usize = 16;

/// Only this much of a name is compared.
const COMPARED_BYTES: usize = 256;

/// The shortest candidate that is the whole name and further words, or else the one that is about
/// the fewest edits from it, in time linear in their total length.
///
/// Candidates are ranked by the pairs of adjacent letters that they share with the name, and only
/// the best few by edit distance.
pub(crate) fn nearest<'a>(
    name: &str,
    candidates: impl Iterator<Item = &'a str>,
) -> Option<&'a str> {
    let mut is_in_name = vec![false; 1 << 16];
    pairs(name).for_each(|pair| is_in_name[pair] = true);
    let own = pairs(name).len();
    let mut shortlist: Vec<(usize, &str)> = Vec::with_capacity(SHORTLIST + 1);
    let mut extended = None::<&str>;
    for candidate in candidates.filter(|candidate| !candidate.is_empty()) {
        if extends(candidate, name) && extended.is_none_or(|best| candidate.len() < best.len()) {
            extended = Some(candidate);
        }
        let shared = pairs(candidate).filter(|&pair| is_in_name[pair]).count();
        let unshared = pairs(candidate).len() - shared + own.abs_diff(shared);
        if shortlist.get(SHORTLIST - 1).is_none_or(|worst| unshared < worst.0) {
            let rank = shortlist.partition_point(|listed| listed.0 <= unshared);
            shortlist.insert(rank, (unshared, candidate));
            shortlist.truncate(SHORTLIST);
        }
    }
    let start = |text: &str| text.chars().take(COMPARED_BYTES).collect::<String>().to_lowercase();
    let name = start(name);
    let shortlist = shortlist.into_iter().map(|(_, candidate)| candidate);
    extended.or_else(|| shortlist.min_by_key(|one| strsim::osa_distance(&name, &start(one))))
}

fn extends(candidate: &str, name: &str) -> bool {
    let plain = |byte: u8| if byte == b' ' { b'_' } else { byte.to_ascii_lowercase() };
    let rest = candidate.get(name.len()..).unwrap_or_default();
    rest.starts_with(|c: char| !c.is_alphanumeric())
        && !name.is_empty()
        && name.bytes().zip(candidate.bytes()).all(|(a, b)| plain(a) == plain(b))
}

fn pairs(name: &str) -> impl ExactSizeIterator<Item = usize> {
    // Setting this bit folds the case of letters.
    let bytes = &name.as_bytes()[..name.len().min(COMPARED_BYTES)];
    bytes.windows(2).map(|pair| usize::from(pair[0] | 0x20) << 8 | usize::from(pair[1] | 0x20))
}
