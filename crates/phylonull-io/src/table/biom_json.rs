//! BIOM 1.0: JSON whose rows are taxa and whose columns are samples.

use std::fmt;

use phylonull::Community;
use serde::Deserialize;
use serde::de::{Deserializer, SeqAccess, Visitor};
use serde_json::Value;
use serde_json::value::RawValue;

use super::sparse::from_cells;
use crate::input::NameDecoder;
use crate::wording::{quoted, shortened};
use crate::{Error, Result};

#[derive(Deserialize)]
struct JsonBiom<'a> {
    rows: Vec<Entry>,
    columns: Vec<Entry>,
    #[serde(default)]
    matrix_type: Value,
    shape: Option<[f64; 2]>,
    /// It may come before the fields that say what it means.
    #[serde(borrow)]
    data: &'a RawValue,
}

#[derive(Deserialize)]
struct Entry {
    id: Value,
}

/// R's biomformat writes some single values as arrays of one.
fn text(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(only) if only.len() == 1 => text(&only[0]),
        Value::Null => String::new(),
        other => other.to_string(),
    }
}

/// The text with `null` for the `NaN` and `Infinity` that Python writes and JSON lacks, if any.
fn without_nan(json: &str) -> Option<String> {
    let (bytes, mut mended, mut copied, mut at) = (json.as_bytes(), String::new(), 0, 0);
    while let Some(found) = memchr::memchr3(b'"', b'N', b'I', &bytes[at..]) {
        at += found;
        if let Some(word) =
            ["NaN", "Infinity"].into_iter().find(|word| json[at..].starts_with(word))
        {
            mended.extend([json[copied..at].trim_end_matches('-'), "null"]);
            copied = at + word.len();
        } else if bytes[at] == b'"' {
            at += 1;
            while bytes.get(at)? != &b'"' {
                at += 1 + usize::from(bytes[at] == b'\\');
            }
        }
        at += 1;
    }
    (copied > 0).then(|| mended + &json[copied..])
}

pub(super) fn read(bytes: &[u8]) -> Result<Community> {
    let invalid = |why: &str| {
        Error::input(format!("it is not a valid BIOM table: {}", shortened(why, 200)))
            .advise("see if the file is cut short, or check it with `biom validate-table`")
    };
    let mut decoder = NameDecoder::default();
    let json = decoder.decode(bytes);
    let json = without_nan(&json).map_or(json, Into::into);
    let biom: JsonBiom<'_> = serde_json::from_str(&json).map_err(|e| invalid(&e.to_string()))?;
    let [taxa, samples] = [biom.rows, biom.columns]
        .map(|entries| entries.iter().map(|entry| text(&entry.id)).collect::<Vec<_>>());
    let shape = [taxa.len(), samples.len()];
    if let Some(declared) = biom.shape.filter(|&declared| declared != shape.map(|n| n as f64)) {
        return Err(invalid(&format!("its shape is {declared:?}, but it names {shape:?}")));
    }
    let is_sparse = match &*text(&biom.matrix_type).to_ascii_lowercase() {
        "sparse" => true,
        "dense" => false,
        other => return Err(invalid(&format!("its matrix_type is {}", quoted(other)))),
    };
    let cells = serde_json::Deserializer::from_str(biom.data.get())
        .deserialize_seq(Data { shape, is_sparse })
        .map_err(|error| invalid(&format!("in its data, {error}")))?;
    from_cells(samples, taxa, cells.into_iter())
}

/// Keeps only the cells that are not zero, as `(sample, taxon, abundance)`.
struct Data {
    shape: [usize; 2],
    is_sparse: bool,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "a list of numbers")]
enum DenseRow {
    Several(Vec<f64>),
    One(f64),
}

impl<'de> Visitor<'de> for Data {
    type Value = Vec<(u32, u32, f64)>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of lists")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Self::Value, A::Error> {
        let misfit = || serde::de::Error::custom("the cells do not fit the rows and columns");
        let ([taxa, samples], mut cells) = (self.shape, Vec::new());
        if self.is_sparse {
            // Some programs write every number with a point, the indices too.
            let index = |number: f64, count: usize| {
                (number == f64::from(number as u32) && (number as usize) < count)
                    .then_some(number as u32)
            };
            while let Some([taxon, sample, abundance]) = list.next_element::<[f64; 3]>()? {
                let (sample, taxon) =
                    index(sample, samples).zip(index(taxon, taxa)).ok_or_else(misfit)?;
                cells.push((sample, taxon, abundance));
            }
            return Ok(cells);
        }
        for taxon in 0..taxa as u32 {
            let row = match list.next_element()?.ok_or_else(misfit)? {
                DenseRow::Several(row) => row,
                DenseRow::One(only) => vec![only],
            };
            if row.len() != samples {
                return Err(misfit());
            }
            cells.extend((0..).zip(row).filter(|cell| cell.1 != 0.0).map(|(s, n)| (s, taxon, n)));
        }
        Ok(cells)
    }
}
