//! The Nexus commands that lead to a tree. Plain Newick is the case with no commands at all.

use foldhash::HashMap;
use phylonull::diagnostic::Warning;

use super::statements::{Statement, is_nexus};
use super::taxa::MatrixShape;
use super::tokens::Tokens;
use crate::names::is_spelled_like;
use crate::wording::quoted;
use crate::{Error, Result};

/// What the tips of a Nexus tree stand for.
#[derive(Default)]
pub(super) struct Translation(HashMap<Vec<u8>, Vec<u8>>);

impl Translation {
    fn by_number(list: Option<&TaxonList>) -> Self {
        let names = list.map_or(&[][..], |list| &list.names);
        let numbers = (1..).map(|number: usize| number.to_string().into_bytes());
        let mut table: HashMap<_, _> = numbers.zip(names.iter().cloned()).collect();
        // Where a name is itself a number, it means the name.
        names.iter().for_each(|name| _ = table.remove(name));
        Self(table)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn name<'a>(&'a self, label: &'a [u8]) -> &'a [u8] {
        self.0.get(label).map_or(label, |name| name)
    }
}

#[derive(Default, PartialEq)]
enum NexusBlock {
    #[default]
    Outside,
    Taxa,
    /// DATA or CHARACTERS.
    Data,
    Trees,
    Foreign,
}

/// What the commands so far have said.
#[derive(Default)]
pub(super) struct Commands {
    pub is_nexus: bool,
    pub translation: Translation,
    block: NexusBlock,
    /// The lists of taxa so far. A tree with no TRANSLATE may give taxa by their number in one.
    taxa: Vec<TaxonList>,
    /// How many of them came before the previous TREES block.
    older_taxa: usize,
    /// Whether this TREES block may mean any of several.
    is_unlinked: bool,
    /// Whether it has had its TRANSLATE.
    has_table: bool,
    shape: MatrixShape,
    /// What is to be said with the next tree.
    pub doubt: Option<Warning>,
}

#[derive(Default)]
struct TaxonList {
    title: Vec<u8>,
    names: Vec<Vec<u8>>,
}

impl Commands {
    /// Takes in a statement. If it holds a tree, gives the offset at which that starts.
    pub fn obey(&mut self, statement: &Statement) -> Result<Option<usize>> {
        let mut tokens = Tokens::new(statement, 0);
        self.skip_preamble(&mut tokens);
        let start = match tokens.peek() {
            None => return Ok(None),
            Some(b'(') if self.block == NexusBlock::Outside => return Ok(Some(tokens.at)),
            Some(_) => tokens.at,
        };
        let command = tokens.until(|byte| !byte.is_ascii_alphabetic()).to_ascii_lowercase();
        match (&command[..], &self.block) {
            (b"begin", _) => self.begin(&tokens.word()?),
            (b"end" | b"endblock", _) if self.is_nexus => self.block = NexusBlock::Outside,
            (b"title", NexusBlock::Taxa) => self.last_list().title = tokens.word()?,
            (b"taxlabels", NexusBlock::Taxa | NexusBlock::Data) => {
                while tokens.peek().is_some() {
                    self.last_list().names.push(tokens.word()?);
                    tokens.at += usize::from(tokens.peek().is_some_and(|b| b"=,".contains(&b)));
                }
            }
            (b"dimensions" | b"format", NexusBlock::Data) => self.shape.read(&mut tokens)?,
            (b"matrix", NexusBlock::Data) if self.taxa.iter().all(|list| list.names.is_empty()) => {
                self.last_list().names = self.shape.names(&mut tokens)?
            }
            (b"link", NexusBlock::Trees) => self.link(&mut tokens)?,
            (b"translate", NexusBlock::Trees | NexusBlock::Outside) => {
                self.translate(&mut tokens)?
            }
            (b"tree" | b"trees" | b"utree", NexusBlock::Trees | NexusBlock::Outside) => {
                self.is_nexus = true;
                if std::mem::take(&mut self.is_unlinked) {
                    self.doubt = Some(Warning::new(
                        "unlinked-taxa",
                        "it has several TAXA blocks, and numbered tips are looked up in the last; \
                         LINK TAXA = in the TREES block chooses one",
                    ));
                }
                return tree_start(&mut tokens).map(Some);
            }
            (_, NexusBlock::Foreign | NexusBlock::Taxa | NexusBlock::Data) => {}
            _ if self.is_nexus && statement.is_closed => {}
            _ if self.is_nexus && self.block == NexusBlock::Outside => {}
            _ => {
                let error = match self.is_nexus {
                    true => Error::input("the file ends inside a command")
                        .advise("it seems truncated, so copy or export it again"),
                    false => Error::input("a tree should start here, with a bracket")
                        .advise("put brackets round the whole tree, or remove this text"),
                };
                return Err(statement.locate(error, start));
            }
        }
        Ok(None)
    }

    /// Skips `#NEXUS`, lines of `#` comments, and the counts that PHYLIP and PAML put first.
    fn skip_preamble(&mut self, tokens: &mut Tokens<'_>) {
        let is_break = |byte| matches!(byte, b'\n' | b'\r');
        while let Some(first) = tokens.peek() {
            let (start, rest) = (tokens.at, &tokens.text[tokens.at..]);
            if is_nexus(rest) {
                self.is_nexus = true;
                tokens.at += 6;
            } else if rest.starts_with("\u{feff}".as_bytes()) {
                tokens.at += 3;
            } else if first == b'#' {
                tokens.until(is_break);
            } else if !(first.is_ascii_digit() && is_counts(tokens.until(is_break))) {
                tokens.at = start;
                return;
            }
        }
    }

    fn begin(&mut self, name: &[u8]) {
        self.is_nexus = true;
        self.block = match &name.to_ascii_lowercase()[..] {
            b"taxa" => NexusBlock::Taxa,
            b"data" | b"characters" => NexusBlock::Data,
            b"trees" => NexusBlock::Trees,
            _ => NexusBlock::Foreign,
        };
        self.taxa.retain(|list| !list.names.is_empty());
        match self.block {
            NexusBlock::Taxa | NexusBlock::Data => {
                self.taxa.push(TaxonList::default());
                self.shape = MatrixShape::default();
            }
            NexusBlock::Trees => {
                let newer = &self.taxa[std::mem::replace(&mut self.older_taxa, self.taxa.len())..];
                self.is_unlinked = newer.iter().any(|list| list.names != newer[0].names);
                (self.translation, self.has_table) =
                    (Translation::by_number(self.taxa.last()), false);
            }
            _ => {}
        }
    }

    fn last_list(&mut self) -> &mut TaxonList {
        self.taxa.last_mut().expect("a block of taxa or data begins a list")
    }

    /// `LINK TAXA = title` says whose numbers the trees use.
    fn link(&mut self, tokens: &mut Tokens<'_>) -> Result<()> {
        while tokens.peek().is_some() {
            let kind = tokens.word()?;
            tokens.at += usize::from(tokens.peek().is_some_and(|byte| b"=,".contains(&byte)));
            let title = tokens.word()?;
            if !kind.eq_ignore_ascii_case(b"taxa") {
                continue;
            }
            let text = |title: &[u8]| String::from_utf8_lossy(title).into_owned();
            let list =
                self.taxa.iter().rfind(|list| is_spelled_like(&text(&list.title), &text(&title)));
            match list {
                None if self.taxa.len() > 1 => {
                    let cause = format!(
                        "LINK names {}, and no TAXA block has that title",
                        quoted(&text(&title))
                    );
                    return Err(tokens.error(Error::input(cause)));
                }
                _ if self.has_table => {}
                _ => self.translation = Translation::by_number(list.or(self.taxa.last())),
            }
            self.is_unlinked = false;
        }
        Ok(())
    }

    fn translate(&mut self, tokens: &mut Tokens<'_>) -> Result<()> {
        self.is_nexus = true;
        let mut table = HashMap::default();
        while tokens.peek().is_some() {
            let (key, mut name) = (tokens.word()?, tokens.word()?);
            // Some programs leave a name with spaces unquoted.
            let rest = tokens.until(|byte| b",[\r\n".contains(&byte));
            name.extend_from_slice(rest.trim_ascii_end());
            let fault = if name.is_empty() || !matches!(tokens.peek(), Some(b',') | None) {
                "is not a key, a name and a comma"
            } else if table.insert(key.clone(), name).is_some() {
                "is repeated"
            } else {
                tokens.at += usize::from(tokens.peek().is_some());
                continue;
            };
            let key = quoted(&String::from_utf8_lossy(&key));
            return Err(tokens.error(Error::input(format!("the TRANSLATE entry {key} {fault}"))));
        }
        self.translation.0.extend(table);
        (self.has_table, self.is_unlinked) = (true, false);
        Ok(())
    }
}

/// Whether a line holds only whole numbers.
pub(super) fn is_counts(line: &[u8]) -> bool {
    line.iter().all(|byte| byte.is_ascii_digit() || byte.is_ascii_whitespace())
}

/// Skips the `* name =` of a TREE command.
fn tree_start(tokens: &mut Tokens<'_>) -> Result<usize> {
    let start = tokens.at;
    while !matches!(tokens.peek(), Some(b'=' | b',') | None) {
        tokens.word()?;
    }
    if tokens.peek() == Some(b'=') {
        tokens.at += 1;
        if tokens.peek() == Some(b'(') {
            return Ok(tokens.at);
        }
    }
    let error = Error::input("this TREE command lacks its '= (...)'");
    Err(tokens.statement.locate(error.advise("see if the file is cut short"), start))
}
