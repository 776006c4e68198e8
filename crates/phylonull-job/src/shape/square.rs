//! `--matrix`: one column of a pair analysis as a square matrix of samples.

use std::collections::HashMap;

use phylonull::columns::shared::SAMPLE;
use phylonull::columns::{Layout, Role};
use phylonull::diagnostic::flag;
use phylonull::{Column, Frame, Values, message};

use crate::error::refuse_if;
use crate::{Error, Result};

/// The pairs of this many samples take 3.6 GB.
const MOST_SAMPLES: usize = 30_000;
/// About how many cells are sent at a time.
const CHUNK: usize = 1 << 18;

/// What the stored numbers stand for.
enum CellKind {
    Numbers,
    Counts,
    /// Places in this list.
    Texts(Vec<String>),
}

pub(crate) struct PairMatrix<'a> {
    layout: &'static Layout,
    column: String,
    diagonal: f64,
    samples: &'a [String],
    places: HashMap<&'a str, usize>,
    /// The cells below the diagonal, row by row; NaN is `NA`.
    triangle: Vec<f64>,
    cells: CellKind,
    text_places: HashMap<String, usize>,
}

impl<'a> PairMatrix<'a> {
    pub fn new(
        layout: &'static Layout,
        (column, diagonal): (String, f64),
        samples: &'a [String],
    ) -> Result<Self> {
        let size = samples.len();
        refuse_if(
            size > MOST_SAMPLES,
            message![
                flag("matrix"),
                " takes up to {MOST_SAMPLES} samples, not {size}; leave it out"
            ],
        )?;
        Ok(Self {
            layout,
            column,
            diagonal,
            samples,
            places: samples.iter().map(String::as_str).zip(0..).collect(),
            triangle: vec![f64::NAN; size * size.saturating_sub(1) / 2],
            cells: CellKind::Numbers,
            text_places: HashMap::new(),
        })
    }

    pub fn add(&mut self, frame: &Frame) -> Result<()> {
        let lacking = || Error::input(format!("the result has no column {}", self.column));
        let values = self.encode(frame.values(&self.column).ok_or_else(lacking)?);
        let [first, second] = [Role::FirstSample, Role::SecondSample].map(|role| {
            let names = self.layout.text(frame, role).unwrap_or_default().iter().flatten();
            names.map(|name| self.places[name.as_str()])
        });
        for ((a, b), value) in first.zip(second).zip(values) {
            self.triangle[slot(a, b)] = value;
        }
        Ok(())
    }

    fn encode(&mut self, values: &Values) -> Vec<f64> {
        match values {
            Values::Number(numbers) => numbers.clone(),
            Values::Count(counts) => {
                self.cells = CellKind::Counts;
                counts.iter().map(|count| count.map_or(f64::NAN, |count| count as f64)).collect()
            }
            Values::Text(cells) => {
                let mut texts = match std::mem::replace(&mut self.cells, CellKind::Numbers) {
                    CellKind::Texts(texts) => texts,
                    _ => Vec::new(),
                };
                let mut place = |text: &String| {
                    *self.text_places.entry(text.clone()).or_insert_with(|| {
                        texts.push(text.clone());
                        texts.len() - 1
                    }) as f64
                };
                let places = cells.iter().map(|cell| cell.as_ref().map_or(f64::NAN, &mut place));
                let places = places.collect();
                self.cells = CellKind::Texts(texts);
                places
            }
        }
    }

    /// The rows of the matrix, a few at a time.
    pub fn chunks(&self) -> impl Iterator<Item = Frame> {
        let size = self.samples.len();
        let height = CHUNK.div_ceil(size.max(1));
        // The first column's name must differ from every sample's.
        let mut corner = String::from(SAMPLE.name);
        while self.places.contains_key(corner.as_str()) {
            corner.push('_');
        }
        (0..size.max(1)).step_by(height).map(move |top| {
            let rows = top..size.min(top + height);
            let names = Column::text(&corner, self.samples[rows.clone()].iter().cloned());
            let columns = self.samples.iter().enumerate().map(|(column, name)| {
                let cell = |row| {
                    if row == column { self.diagonal } else { self.triangle[slot(row, column)] }
                };
                self.decode(name, rows.clone().map(cell))
            });
            Frame::new([names].into_iter().chain(columns).collect())
        })
    }

    fn decode(&self, name: &str, values: impl Iterator<Item = f64>) -> Column {
        let whole = |value: f64| (!value.is_nan()).then_some(value as u64);
        match &self.cells {
            CellKind::Numbers => Column::numbers(name, values),
            CellKind::Counts => Column::counts(name, values.map(whole)),
            CellKind::Texts(texts) => {
                let text = |value| whole(value).map(|place| texts[place as usize].clone());
                Column::text(name, values.map(text))
            }
        }
    }
}

fn slot(a: usize, b: usize) -> usize {
    let (low, high) = (a.min(b), a.max(b));
    high * (high - 1) / 2 + low
}
