//! The Nexus commands that lead to a tree. Plain Newick is the case with no commands at all.

use foldhash::HashMap;

use super::statements::Statement;
use super::tokens::Tokens;
use crate::wording::quoted;
use crate::{Error, Result};

/// What the tips of a Nexus tree stand for.
#[derive(Default)]
pub(super) struct Translation(HashMap<Vec<u8>, Vec<u8>>);

impl Translation {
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
    Trees,
    Foreign,
}

/// What the commands so far have said.
#[derive(Default)]
pub(super) struct Commands {
    pub is_nexus: bool,
    pub translation: Translation,
    block: NexusBlock,
    /// The last TAXLABELS. A tree with no TRANSLATE may give taxa by their number in it.
    taxa: Vec<Vec<u8>>,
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
            (b"begin", _) => self.begin(&word(&mut tokens)?),
            (b"end" | b"endblock", _) if self.is_nexus => self.block = NexusBlock::Outside,
            (b"taxlabels", NexusBlock::Taxa) => {
                self.taxa.clear();
                while tokens.peek().is_some() {
                    self.taxa.push(word(&mut tokens)?);
                    tokens.at += usize::from(tokens.peek().is_some_and(|b| b"=,".contains(&b)));
                }
            }
            (b"translate", NexusBlock::Trees | NexusBlock::Outside) => {
                self.translate(&mut tokens)?
            }
            (b"tree" | b"utree", NexusBlock::Trees | NexusBlock::Outside) => {
                self.is_nexus = true;
                return tree_start(&mut tokens).map(Some);
            }
            (_, NexusBlock::Foreign | NexusBlock::Taxa) => {}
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
            if rest.get(..6).is_some_and(|word| word.eq_ignore_ascii_case(b"#nexus")) {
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
            b"trees" => NexusBlock::Trees,
            _ => NexusBlock::Foreign,
        };
        if self.block == NexusBlock::Trees {
            let number = |index: usize| (index + 1).to_string().into_bytes();
            let numbered = self.taxa.iter().enumerate().map(|(i, name)| (number(i), name.clone()));
            self.translation.0 = numbered.collect();
            // Where a name is itself a number, it means the name.
            self.taxa.iter().for_each(|name| _ = self.translation.0.remove(name));
        }
    }

    fn translate(&mut self, tokens: &mut Tokens<'_>) -> Result<()> {
        self.is_nexus = true;
        let mut table = HashMap::default();
        while tokens.peek().is_some() {
            let (key, mut name) = (word(tokens)?, word(tokens)?);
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
        Ok(())
    }
}

/// Whether a line holds only whole numbers.
pub(super) fn is_counts(line: &[u8]) -> bool {
    line.iter().all(|byte| byte.is_ascii_digit() || byte.is_ascii_whitespace())
}

fn word(tokens: &mut Tokens<'_>) -> Result<Vec<u8>> {
    if let Some(b'\'' | b'"') = tokens.peek() {
        let mut word = Vec::new();
        return tokens.quoted(&mut word).map(|()| word);
    }
    Ok(tokens.until(|byte| byte.is_ascii_whitespace() || b",=[".contains(&byte)).to_vec())
}

/// Skips the `* name =` of a TREE command.
fn tree_start(tokens: &mut Tokens<'_>) -> Result<usize> {
    let start = tokens.at;
    while !matches!(tokens.peek(), Some(b'=' | b',') | None) {
        word(tokens)?;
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
