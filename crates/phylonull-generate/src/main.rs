//! Writes the parts of the manual and of the Python and R packages that follow from the descriptions
//! of the analyses and the declarations of the options. Its test fails while any of them is stale.

mod manual;
mod publisher;
mod python;
mod r_code;
mod r_help;
mod text;

use std::path::PathBuf;
use std::{fs, io};

use text::{BEGIN, END, Generated};

fn main() -> io::Result<()> {
    for (path, content) in stale()? {
        println!("{}", path.display());
        fs::write(repository().join(path), content)?;
    }
    Ok(())
}

fn repository() -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// Each file that is not as it should be, with its right content.
fn stale() -> io::Result<Vec<(PathBuf, String)>> {
    let mut stale = Vec::new();
    let read = |path: &str| fs::read_to_string(repository().join(path));
    let whole = [manual::file(), publisher::file(&read(publisher::PATH)?)];
    let packages = [python::files(), r_code::files(), r_help::files()].into_iter().flatten();
    for generated in packages.chain(whole) {
        let (path, content) = match generated {
            Generated::File(path, content) => (path, content),
            Generated::Region(path, region) => {
                let missing = || io::Error::other(format!("{path} lacks its marks"));
                let content = with_region(&read(&path)?, &region).ok_or_else(missing)?;
                (path, content)
            }
        };
        if read(&path).ok().as_ref() != Some(&content) {
            stale.push((path.into(), content));
        }
    }
    Ok(stale)
}

/// The text with other lines between the two that hold the marks.
fn with_region(text: &str, region: &str) -> Option<String> {
    let begin = text.find(BEGIN)?;
    let (start, end) = (begin + text[begin..].find('\n')?, text[..text.find(END)?].rfind('\n')?);
    Some(format!("{}\n{}{}", &text[..start], region.trim_end(), &text[end..]))
}

#[test]
fn no_generated_file_is_stale() {
    let paths: Vec<_> = stale().unwrap().into_iter().map(|file| file.0).collect();
    assert!(paths.is_empty(), "`cargo run -p phylonull-generate` rewrites {paths:?}");
}
