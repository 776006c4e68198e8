//! What front ends read: that the descriptions are true, and that messages come as data.

use std::collections::HashSet;
use std::ops::ControlFlow;

use phylonull::diagnostic::{Message, Part};
use phylonull::options::ValueForm;
use phylonull_job::{Analysis, Notice, Request, SETTINGS, Source};

fn request(analysis: Analysis) -> Request {
    let mut request = Request::new(analysis);
    if analysis.takes_tree() {
        request.tree(Source::bytes("tree", b"((a:1,b:-0.5):1,c:4,d:8);".to_vec()));
    }
    if analysis.description().takes(&phylonull::options::MIN_BIN_SIZE) {
        request.set("min-bin-size", "1").unwrap();
    }
    if analysis.takes_table() {
        request.table(Source::bytes("table", b"site,a,b,c\nnorth,1,90,0\nsouth,2,0,1\n".to_vec()));
    }
    request
}

#[test]
fn every_result_has_the_columns_of_its_description() {
    for &analysis in Analysis::ALL {
        let description = analysis.description();
        for (when, layout) in description.layouts() {
            let mut request = request(analysis);
            for (name, value) in when {
                request
                    .set(
                        name,
                        value.unwrap_or(
                            if SETTINGS
                                .iter()
                                .any(|it| it.name == *name && it.placeholder.is_none())
                            {
                                "true"
                            } else {
                                "2"
                            },
                        ),
                    )
                    .unwrap();
            }
            let frame = request.collect().unwrap().frame;
            let names: Vec<_> = frame.columns().iter().map(|column| &column.name[..]).collect();
            assert_eq!(names, Vec::from_iter(layout.columns().map(|column| column.name)));
        }
    }
}

#[test]
fn descriptions_name_only_options_that_exist() {
    assert_eq!(HashSet::<_>::from_iter(SETTINGS.iter().map(|one| one.name)).len(), SETTINGS.len());
    for &analysis in Analysis::ALL {
        let applies = |name: &str| {
            let setting = SETTINGS.iter().find(|setting| setting.name == name);
            setting.unwrap_or_else(|| panic!("{analysis} names --{name}")).applies_to(analysis)
        };
        let description = analysis.description();
        assert!(description.positional.iter().all(|name| applies(name)), "{analysis}");
        assert!(!description.refusals.iter().any(|refusal| applies(refusal.0)), "{analysis}");
    }
}

/// All that a run with one option says.
fn messages(analysis: Analysis, option: &str, value: &str) -> Vec<Message> {
    let (mut request, mut messages) = (request(analysis), Vec::new());
    let outcome = request.set(option, value).map(drop).and_then(|()| {
        request.stream(|notice| {
            match notice {
                Notice::Summary(line) => messages.push(line),
                Notice::Warning(warning) => messages.push(warning.message),
                Notice::Other(_) => {}
            }
            ControlFlow::Continue(())
        })
    });
    messages.extend(outcome.err().map(|error| error.message().clone()));
    messages
}

#[test]
fn options_and_analyses_in_messages_are_parts_and_never_text() {
    let mut named = HashSet::new();
    let dashed: Vec<_> =
        Analysis::ALL.iter().map(|one| one.name()).filter(|name| name.contains('-')).collect();
    for &analysis in Analysis::ALL {
        for setting in SETTINGS.iter().filter(|one| one.declaration().form != ValueForm::File) {
            let values = ["true", "0", "3"].iter().chain(setting.choices);
            let said = values.flat_map(|value| messages(analysis, setting.name, value));
            for part in said.flat_map(|message| message.parts().to_vec()) {
                match part {
                    Part::Text(text) => assert!(
                        !text.contains("--") && !dashed.iter().any(|name| text.contains(name)),
                        "{text}"
                    ),
                    Part::Option(flag) => named.extend([flag.name]),
                    Part::Analysis(name) => assert!(name.parse::<Analysis>().is_ok()),
                }
            }
        }
    }
    assert!(named.len() > 30);
    assert!(named.iter().all(|&name| SETTINGS.iter().any(|setting| setting.name == name)));
}
