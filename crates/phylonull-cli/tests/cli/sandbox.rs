//! A scratch folder that holds the example, and the results of commands run in it.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub const EXAMPLE_FILES: [&str; 3] = ["community.tsv", "metadata.tsv", "tree.nwk"];

/// The command. Under an emulator, `PHYLONULL_COMMAND` names a script that starts it.
pub fn binary() -> PathBuf {
    std::env::var_os("PHYLONULL_COMMAND").unwrap_or(env!("CARGO_BIN_EXE_phylonull").into()).into()
}

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

pub fn copy_example(folder: &Path) {
    for name in EXAMPLE_FILES {
        fs::copy(repository().join("examples").join(name), folder.join(name)).unwrap();
    }
}

pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    /// Holds the example, and as `small.nwk`, `small.tsv` and `sites.tsv` a study to work by hand.
    pub fn new() -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        copy_example(sandbox.0.path());
        sandbox.write("small.nwk", "(((a:1,b:1):1,(c:1,d:1):1):2,(e:3,f:3):1);\n");
        sandbox.write(
            "small.tsv",
            "sample\ta\tb\tc\td\te\nn1\t3\t1\t0\t0\t0\nn2\t1\t0\t2\t0\t0\ns1\t0\t0\t4\t1\t0\n",
        );
        sandbox.write("sites.tsv", "sample\tside\nn1\tnorth\nn2\tnorth\ns1\tsouth\n");
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The names of all files, hidden ones too.
    pub fn files(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(binary());
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run_with_input(&self, arguments: &str, input: &str) -> Ran {
        let mut child = self.command(arguments).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let output = child.wait_with_output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
        Ran { status: output.status.code(), out, err }
    }

    #[track_caller]
    pub fn ok(&self, arguments: &str) -> Ran {
        let ran = self.run_with_input(arguments, "");
        assert_eq!(ran.status, Some(0), "{arguments}: {}", ran.err);
        ran
    }

    /// Expects exit status 2 with this text in the error, no rows, and no file made.
    #[track_caller]
    pub fn refused(&self, arguments: &str, why: &str) {
        let (before, ran) = (self.files(), self.run_with_input(arguments, ""));
        assert_eq!((ran.status, ran.out.as_str()), (Some(2), ""), "{arguments}: {}", ran.err);
        let error = ran.err.split_once("error: ").map_or("", |(_, error)| error);
        assert!(error.contains(why), "{arguments}: {}", ran.err);
        assert_eq!(self.files(), before, "{arguments}");
    }
}

pub struct Ran {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Ran {
    pub fn header(&self) -> Vec<&str> {
        self.out.lines().next().unwrap().split('\t').collect()
    }

    pub fn rows(&self) -> Vec<&str> {
        self.out.lines().skip(1).collect()
    }

    #[track_caller]
    pub fn column(&self, name: &str) -> Vec<&str> {
        let place = self.header().iter().position(|&own| own == name).expect(name);
        self.rows().iter().map(|row| row.split('\t').nth(place).unwrap()).collect()
    }

    #[track_caller]
    pub fn numbers(&self, name: &str) -> Vec<f64> {
        self.column(name).iter().map(|cell| cell.parse().unwrap()).collect()
    }

    pub fn warnings(&self) -> Vec<&str> {
        self.err.lines().filter_map(|line| line.strip_prefix("warning: ")).collect()
    }
}

#[track_caller]
pub fn assert_close(got: &[f64], expected: &[f64]) {
    let is_close = got.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-12 * b.abs().max(1.0));
    assert!(got.len() == expected.len() && is_close, "{got:?} is not {expected:?}");
}
