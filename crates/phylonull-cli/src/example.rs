//! `phylonull example`. The files are copies of `examples/`, which a packaged crate cannot reach.

use std::fs;
use std::path::PathBuf;

use clap::ArgMatches;
use phylonull_io::OutputFile;

use crate::failure::{Failure, WRONG_CALL};
use crate::messages::say;

const FILES: [(&str, &[u8]); 3] = [
    ("tree.nwk", include_bytes!("../example/tree.nwk")),
    ("community.tsv", include_bytes!("../example/community.tsv")),
    ("metadata.tsv", include_bytes!("../example/metadata.tsv")),
];

pub(crate) fn write(matches: &ArgMatches) -> Result<(), Failure> {
    let folder: &PathBuf = matches.get_one("DIR").expect("the folder is required");
    let refuse = |message| Failure::Error { status: WRONG_CALL, message };
    let files = FILES.map(|(name, bytes)| (folder.join(name), bytes));
    for (path, bytes) in &files {
        let is_ours = || path.is_file() && fs::read(path).is_ok_and(|held| held == *bytes);
        if path.symlink_metadata().is_ok() && !is_ours() {
            let path = path.display();
            return Err(refuse(format!(
                "{path} exists and is not the example; use another folder"
            )));
        }
    }
    fs::create_dir_all(folder)
        .map_err(|error| refuse(format!("cannot make the folder {}: {error}", folder.display())))?;
    for (path, bytes) in files.iter().filter(|(path, _)| !path.exists()) {
        OutputFile::create(path, &[])?.finish(bytes)?;
    }
    let [tree, table, metadata] = files.each_ref().map(|(path, _)| path.display());
    say(format_args!("wrote the simulated example: {tree}, {table}, {metadata}"));
    say(format_args!("try: phylonull mpd {tree} {table}"));
    Ok(())
}
