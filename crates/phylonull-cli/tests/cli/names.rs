//! `--strip`, `--rename` and `--metadata-id`, and that what a message advises then works.

use crate::sandbox::Sandbox;

const TAXA: [&str; 4] = ["Poa_annua", "Poa_alpina", "Carex_nigra", "Acer_rubrum"];
const MPD: &str = "mpd t.nwk t.tsv --weighted --p-method none";

fn write(
    sandbox: &Sandbox,
    tip: impl Fn(usize, &str) -> String,
    taxon: impl Fn(usize, &str) -> String,
) {
    let [a, b, c, d] = [0, 1, 2, 3].map(|index| tip(index, TAXA[index]));
    sandbox.write("t.nwk", &format!("(('{a}':1,'{b}':2):1,('{c}':3,'{d}':5):2);"));
    let header = [0, 1, 2, 3].map(|index| taxon(index, TAXA[index])).join("\t");
    sandbox.write("t.tsv", &format!("site\t{header}\nn\t1\t2\t3\t0\ns\t0\t1\t1\t4\n"));
}

fn plain(_: usize, name: &str) -> String {
    name.into()
}

#[test]
fn the_strip_that_a_message_gives_matches_every_name() {
    let sandbox = Sandbox::new();
    write(&sandbox, plain, plain);
    let expected = sandbox.ok(MPD).out;
    let changes: [fn(usize, &str) -> String; 7] = [
        |i, name| format!("{}_{name}", ["RS", "GB"][i % 2]),
        |i, name| format!("{name}_ott{}", 97 + i * 1000),
        |i, name| format!("{name}_{}{}.1", ["KX", "AB", "MH", "JQ"][i], 4000 + i),
        |i, name| format!("{name}_{}", ["Poaceae", "Gramineae", "Cyperaceae", "Sapindaceae"][i]),
        |i, name| format!("k__Plantae;f__F{};s__{name}", ["a", "b", "c", "d"][i]),
        |i, name| format!("{i}|{name}|voucher {}", ["x", "yy", "z", "w"][i]),
        |i, name| {
            format!("{} {}", name.replace('_', " "), ["L.", "(L.) Mill.", "Reich.", "Sm."][i])
        },
    ];
    for (change, is_of_tips) in
        changes.into_iter().flat_map(|change| [(change, true), (change, false)])
    {
        if is_of_tips {
            write(&sandbox, change, plain)
        } else {
            write(&sandbox, plain, change)
        }
        let error = sandbox.run_with_input(MPD, "").err;
        let advice = error
            .split_once("--strip '")
            .and_then(|(_, rest)| rest.split_once("' would match all"));
        let pattern = advice.unwrap_or_else(|| panic!("{error}")).0;
        let output = sandbox.command(MPD).args(["--strip", pattern]).output().unwrap();
        assert_eq!(String::from_utf8(output.stdout).unwrap(), expected, "{pattern}");
    }
}

#[test]
fn names_that_coincide_add_up_among_taxa_and_are_refused_among_tips() {
    let sandbox = Sandbox::new();
    write(&sandbox, plain, plain);
    let expected = sandbox.ok(MPD).out;
    let header = "site\tPoa_annua\tPoa alpina.1\tPoa alpina.2\tsedge\tAcer_rubrum";
    sandbox.write("t.tsv", &format!("{header}\nn\t1\t1\t1\t3\t0\ns\t0\t0\t1\t1\t4\n"));
    for list in ["Sedge,Carex_nigra\n", "old\tnew\nsedge\tCarex nigra\nunused\tx\n"] {
        sandbox.write("names.txt", list);
        let ran = sandbox.ok(&format!("{MPD} --strip [.][0-9]$ --rename names.txt"));
        assert_eq!(ran.out, expected);
        assert!(ran.err.contains("'Poa alpina.2' to 'Poa alpina.1'"), "{}", ran.err);
    }
    sandbox.refused(&format!("{MPD} --strip _.*"), "'Poa_annua' and 'Poa_alpina' both 'Poa'");
    sandbox.refused(&format!("{MPD} --strip ("), "no regular expression");
    sandbox.refused(&format!("{MPD} --rename names.txt -o names.txt"), "input");
    sandbox.write("names.txt", "sedge,Carex_nigra\nsedge,Poa_annua\n");
    sandbox.refused(&format!("{MPD} --rename names.txt"), "both to");
}

#[test]
fn a_hint_prefers_the_tip_that_starts_with_the_name() {
    let sandbox = Sandbox::new();
    sandbox.write("t.nwk", "((Poa_alpina_var_vivipara:1,Poa_alpigena:2):1,(a:3,b:5):2);");
    sandbox.write("t.tsv", "site\tPoa alpina\ta\tb\nn\t1\t2\t3\n");
    assert!(sandbox.ok(MPD).err.contains("nearest tip 'Poa_alpina_var_vivipara'"));
}

#[test]
fn row_numbers_never_pass_for_numbered_samples_unsaid() {
    let sandbox = Sandbox::new();
    sandbox.write("t.tsv", "plot\ta\tb\tc\n1\t1\t1\t0\n2\t0\t1\t1\n3\t1\t0\t1\n");
    let call =
        "beta-mpd small.nwk t.tsv --pool table --p-method none --metadata m.csv --within soil";
    let metadata = |header: &str, [a, b, c]: [u32; 3]| {
        sandbox.write("m.csv", &format!(",{header},soil\n1,{a},clay\n2,{b},clay\n3,{c},sand\n"));
    };
    metadata("tube", [3, 1, 2]);
    sandbox.refused(call, "--metadata-id");
    assert_eq!(sandbox.ok(&format!("{call} --metadata-id tube")).column("sample_b"), ["3"]);
    sandbox.refused(&format!("{call} --metadata-id tub"), "nearest is 'tube'");
    metadata("tube", [3, 1, 4]);
    assert!(sandbox.ok(call).err.contains("--metadata-id"));
    for file in [",plot,soil\n1,P3,a\n2,P1,a\n3,P2,b\n", "id,plot,soil\n1,3,a\n2,1,a\n3,2,b\n"] {
        sandbox.write("m.csv", file);
        assert!(sandbox.ok(call).err.contains("--metadata-id"), "{file}");
    }
    for (header, cells, second) in
        [("plot", [3, 1, 2], "3"), ("tube", [1, 2, 3], "2"), ("depth", [3, 1, 2], "2")]
    {
        metadata(header, cells);
        let ran = sandbox.ok(call);
        assert_eq!((ran.column("sample_b"), ran.warnings()), (vec![second], vec![]), "{header}");
    }
}

#[test]
fn marks_serve_presence_alone() {
    let sandbox = Sandbox::new();
    sandbox.write("t.tsv", "species\tn\ts\na\t+\t.\nb\t2a\tr\ne\t.\t4\n");
    let ran = sandbox.ok("mpd small.nwk t.tsv");
    assert_eq!((ran.column("mpd"), ran.warnings()), (vec!["2", "8"], vec![]));
    for call in ["mpd small.nwk t.tsv --weighted", "raup-crick t.tsv", "assembly small.nwk t.tsv"] {
        sandbox.refused(call, "Braun-Blanquet");
    }
}
