//! Files that the command writes: whole or not at all, and never over an input.

use crate::sandbox::{EXAMPLE_FILES, Sandbox};

/// A run that would take days.
const ENDLESS: &str = "beta-mntd tree.nwk community.tsv --runs 1000000000";

#[test]
fn output_holds_what_would_be_printed() {
    let sandbox = Sandbox::new();
    let printed = sandbox.ok("mpd small.nwk small.tsv").out;
    assert_eq!(sandbox.ok("mpd small.nwk small.tsv -o mpd.tsv").out, "");
    assert_eq!(sandbox.read("mpd.tsv"), printed);
}

#[test]
fn a_figure_changes_no_row() {
    let sandbox = Sandbox::new();
    for command in [
        "mpd tree.nwk community.tsv",
        "pd small.nwk small.tsv --quantiles 0.5,0.025",
        "mntd small.nwk small.tsv --weighted --metadata sites.tsv --group-by side",
        "moments small.nwk",
        "beta-mntd small.nwk small.tsv --matrix beta_nti",
        "raup-crick small.tsv",
        "assembly small.nwk small.tsv --summary",
    ] {
        let drawn = sandbox.ok(&format!("{command} --plot figure.svg"));
        assert_eq!(drawn.out, sandbox.ok(command).out, "{command}");
        assert!(sandbox.read("figure.svg").contains("<svg"));
        std::fs::remove_file(sandbox.path("figure.svg")).unwrap();
    }
    sandbox.ok("moments small.nwk --plot figure.PNG");
    assert!(std::fs::read(sandbox.path("figure.PNG")).unwrap().starts_with(b"\x89PNG"));
}

#[test]
fn the_report_holds_the_warnings_about_the_input() {
    let sandbox = Sandbox::new();
    sandbox.write("fewer.nwk", "((a:1,b:1):1,(c:1,d:1):1);");
    let ran =
        sandbox.ok("report fewer.nwk small.tsv --metadata sites.tsv --group-by side -o r.html");
    let opening = ran.warnings()[0].split(['\'', ';']).next().unwrap();
    assert!(sandbox.read("r.html").contains(opening), "{opening}");
    assert_eq!(ran.out, "");
    sandbox.refused("report small.nwk small.tsv -o r.tsv", ".html");
}

#[test]
fn wrong_paths_are_refused_before_the_run() {
    let sandbox = Sandbox::new();
    let table = sandbox.read("community.tsv");
    for (options, why) in [
        ("-o absent/out.tsv", "absent"),
        ("-o out.tsv --plot absent/out.svg", "absent"),
        ("--plot out.svg -o absent/out.tsv", "absent"),
        ("--plot out.pdf", ".svg or .png"),
        ("-o ./community.tsv", "input"),
        ("--metadata metadata.tsv --within group -o metadata.tsv", "input"),
        ("--pool sites.tsv -o sites.tsv", "input"),
        ("--matrix nti", "beta_nti"),
    ] {
        sandbox.refused(&format!("{ENDLESS} {options}"), why);
    }
    assert_eq!(sandbox.read("community.tsv"), table);
}

#[test]
fn a_failed_run_leaves_the_old_output() {
    let sandbox = Sandbox::new();
    sandbox.write("cut.nwk", &(sandbox.read("small.nwk").repeat(2) + "((a:1,b:1"));
    sandbox.write("out.tsv", "old");
    sandbox.refused("mpd cut.nwk small.tsv -o out.tsv", "cut.nwk");
    assert_eq!(sandbox.read("out.tsv"), "old");
}

#[test]
#[cfg(unix)]
fn an_interrupt_leaves_no_file() {
    use std::io::{BufRead, BufReader};
    use std::os::unix::process::ExitStatusExt;

    let sandbox = Sandbox::new();
    let before = sandbox.files();
    // The second run waits for a tree that never comes. Each has begun once it prints a line.
    let waiting = "mpd - small.tsv --metadata sites.tsv";
    for (command, name, signal) in [(ENDLESS, "INT", 2), (waiting, "TERM", 15), (ENDLESS, "HUP", 1)]
    {
        let command = format!("{command} -o out.tsv --plot out.svg");
        // Under `nohup` the command inherits an ignored SIGHUP, and rightly goes on.
        if name == "HUP" && shell(&sandbox, "kill -s HUP $$").status.success() {
            continue;
        }
        let mut child = sandbox.command(&command).spawn().unwrap();
        let _open_input = child.stdin.take();
        BufReader::new(child.stderr.take().unwrap()).lines().next().unwrap().unwrap();
        let kill = format!("kill -s {name} {}", child.id());
        assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        assert_eq!(sandbox.files(), before);
    }
}

#[test]
fn the_built_in_example_is_the_repositorys_and_overwrites_nothing() {
    let sandbox = Sandbox::new();
    sandbox.ok("example new/folder");
    sandbox.ok("example new/folder");
    for name in EXAMPLE_FILES {
        assert_eq!(sandbox.read(&format!("new/folder/{name}")), sandbox.read(name));
        let in_r = crate::sandbox::repository().join("r/inst/extdata").join(name);
        assert_eq!(std::fs::read_to_string(in_r).unwrap(), sandbox.read(name));
    }
    std::fs::remove_file(sandbox.path("tree.nwk")).unwrap();
    sandbox.write("metadata.tsv", "mine");
    sandbox.refused("example .", "metadata.tsv exists");
    assert_eq!(sandbox.read("metadata.tsv"), "mine");
}

#[test]
fn paths_may_have_spaces_any_letters_and_any_length() {
    let sandbox = Sandbox::new();
    let folder = sandbox.path("Données β 植物").join(["a long name"; 25].join("/"));
    std::fs::create_dir_all(&folder).unwrap();
    let [table, output] = ["Ökologie.tsv", "résultat.tsv"].map(|name| folder.join(name));
    std::fs::copy(sandbox.path("small.tsv"), &table).unwrap();
    for _ in 0..2 {
        let ran = sandbox.command("mpd small.nwk").arg(&table).arg("-o").arg(&output).output();
        assert!(
            String::from_utf8(ran.unwrap().stderr).unwrap().contains("Ökologie.tsv, 3 samples")
        );
        let rows = std::fs::read_to_string(&output).unwrap();
        assert_eq!(rows, sandbox.ok("mpd small.nwk small.tsv").out);
    }
}

#[test]
fn the_null_device_takes_the_rows() {
    let (sandbox, device) = (Sandbox::new(), if cfg!(windows) { "NUL" } else { "/dev/null" });
    let before = sandbox.files();
    assert_eq!(sandbox.ok(&format!("mpd small.nwk small.tsv -o {device}")).out, "");
    assert_eq!(sandbox.files(), before);
}

#[test]
#[cfg(windows)]
fn an_open_output_or_an_input_in_other_letters_is_refused_before_the_run() {
    let sandbox = Sandbox::new();
    sandbox.refused(&format!(r"{ENDLESS} -o .\COMMUNITY.TSV"), "is an input");
    sandbox.write("out.csv", "old");
    let held = std::fs::File::open(sandbox.path("out.csv")).unwrap();
    sandbox.refused(&format!("{ENDLESS} -o out.csv"), "another program has it open");
    drop(held);
    sandbox.ok("mpd small.nwk small.tsv -o out.csv");
    assert!(sandbox.read("out.csv").starts_with("sample,"));
}

/// Runs a line of the shell in the sandbox, with `$0` for the command.
#[cfg(unix)]
fn shell(sandbox: &Sandbox, line: &str) -> std::process::Output {
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", line]).arg(crate::sandbox::binary());
    shell.current_dir(sandbox.path("")).output().unwrap()
}

#[test]
#[cfg(unix)]
fn a_stream_is_written_where_it_stands() {
    let sandbox = Sandbox::new();
    let rows = sandbox.ok("mpd small.nwk small.tsv").out;
    for target in ["/dev/stdout >> log", "/dev/fd/3 3>> log", "link >> log"] {
        sandbox.write("log", "before\n");
        shell(
            &sandbox,
            &format!("ln -sf /dev/stdout link; \"$0\" mpd small.nwk small.tsv -o {target}"),
        );
        assert_eq!(sandbox.read("log"), format!("before\n{rows}"), "{target}");
    }
    shell(&sandbox, "{ echo a; \"$0\" mpd small.nwk small.tsv -o /dev/stdout; echo z; } > log");
    assert_eq!(sandbox.read("log"), format!("a\n{rows}z\n"));
}

#[test]
#[cfg(unix)]
fn a_link_stays_though_its_target_is_still_to_come() {
    let sandbox = Sandbox::new();
    shell(&sandbox, "mkdir far; ln -s new.tsv far/middle.tsv; ln -s far/middle.tsv out.tsv");
    sandbox.ok("mpd small.nwk small.tsv -o out.tsv");
    assert!(
        sandbox.path("out.tsv").is_symlink() && sandbox.read("far/new.tsv").starts_with("sample")
    );
}

#[test]
#[cfg(unix)]
fn nohup_still_shields_a_run() {
    let sandbox = Sandbox::new();
    // The tree comes only after the signal, which comes after the run's first line.
    let line = "mkfifo tree said; trap '' HUP; \"$0\" mpd tree small.tsv --metadata sites.tsv -o out.tsv \
                2> said & { read first; kill -s HUP $!; cat small.nwk > tree; cat; } < said; wait $!";
    assert!(shell(&sandbox, line).status.success() && sandbox.path("out.tsv").exists());
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_memory_is_a_message_and_leaves_no_file() {
    let sandbox = Sandbox::new();
    let before = sandbox.files();
    let line =
        "ulimit -v 200000; { echo '('; yes 'a:1,'; } | \"$0\" moments - --threads 1 -o out.tsv";
    let output = shell(&sandbox, line);
    let error = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(1) && error.contains("not enough memory"), "{error}");
    assert_eq!(sandbox.files(), before);
}

#[test]
fn a_result_too_long_for_a_workbook_is_refused_at_once() {
    let sandbox = Sandbox::new();
    let rows: String = (0..1500).map(|sample| format!("s{sample}\t1\t{}\n", sample % 3)).collect();
    sandbox.write("many.tsv", &format!("sample\ta\tb\n{rows}"));
    sandbox.refused("raup-crick many.tsv --runs 1000000000 -o out.xlsx", "1,048,576 rows");
}

#[test]
fn a_name_with_a_quote_is_quoted() {
    let sandbox = Sandbox::new();
    sandbox.write("inch.tsv", "sample\ta\tb\n5\" core\t1\t1\n");
    assert_eq!(sandbox.ok("mpd small.nwk inch.tsv").column("sample"), ["\"5\"\" core\""]);
}
