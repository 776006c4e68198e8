//! The fields of R's `DESCRIPTION` that repeat the workspace's `Cargo.toml`.

use crate::text::Generated;

pub const PATH: &str = "r/DESCRIPTION";

pub fn file(description: &str) -> Generated {
    const REPOSITORY: &str = env!("CARGO_PKG_REPOSITORY");
    let maintainer = env!("CARGO_PKG_AUTHORS").split(':').next().unwrap_or_default();
    let (name, address) = maintainer.split_once(" <").unwrap_or((maintainer, ""));
    let address = address.trim_end_matches('>');
    let line = |line: &str| match line.split(':').next() {
        Some("Version") => format!("Version: {}\n", env!("CARGO_PKG_VERSION")),
        Some("Authors@R") => {
            format!(
                "Authors@R: c(person({name:?}, role = c(\"aut\", \"cre\"), email = {address:?}),\n"
            )
        }
        Some("URL") => format!("URL: {REPOSITORY}\n"),
        Some("BugReports") => format!("BugReports: {REPOSITORY}/issues\n"),
        _ => format!("{line}\n"),
    };
    Generated::File(PATH.into(), description.lines().map(line).collect())
}
