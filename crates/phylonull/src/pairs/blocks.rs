//! The samples of a tile, placed in vector lanes.

use super::schedule::Tile;

/// Samples that lie side by side in lanes, and the samples that they are compared with.
#[derive(Debug, Default)]
pub(crate) struct SampleBlock {
    /// The sample in each lane.
    pub members: Vec<u32>,
    /// Each is compared with all lanes at once, which gives a row of sums.
    pub partners: Vec<u32>,
    /// The sums that some pair needs, ascending.
    pub wanted: Vec<Wanted>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Wanted {
    /// The partner's place times the number of lanes, plus the lane.
    pub sum: u32,
    /// The pair's place in the tile.
    pub pair: u32,
    /// Which of the pair's samples is the partner.
    pub side: u8,
}

/// Gives a lane to the first sample of each pair, and for `both_ways` to the second too.
pub(crate) fn blocks(tile: &Tile, lanes: usize, both_ways: bool) -> Vec<SampleBlock> {
    let sides = if both_ways { 0..2 } else { 0..1 };
    let mut in_lane = vec![false; tile.classes.len()];
    for pair in &tile.pairs {
        pair[sides.clone()].iter().for_each(|&sample| in_lane[sample as usize] = true);
    }
    let mut members: Vec<u32> =
        (0..in_lane.len() as u32).filter(|&sample| in_lane[sample as usize]).collect();
    // Samples of one class have the same partners.
    members.sort_by_key(|&sample| tile.classes[sample as usize]);
    let mut seats = vec![0; in_lane.len()];
    members.iter().enumerate().for_each(|(seat, &sample)| seats[sample as usize] = seat);

    let block =
        |members: &[u32]| SampleBlock { members: members.to_vec(), ..SampleBlock::default() };
    let mut blocks: Vec<SampleBlock> = members.chunks(lanes).map(block).collect();
    for (place, pair) in tile.pairs.iter().enumerate() {
        for side in sides.clone() {
            let seat = seats[pair[side] as usize];
            let (sum, side) = ((seat % lanes) as u32, 1 - side as u8);
            blocks[seat / lanes].wanted.push(Wanted { sum, pair: place as u32, side });
        }
    }
    let mut rows = vec![None; in_lane.len()];
    for SampleBlock { partners, wanted, .. } in &mut blocks {
        for wanted in wanted.iter_mut() {
            let partner = tile.pairs[wanted.pair as usize][wanted.side as usize];
            wanted.sum += *rows[partner as usize].get_or_insert_with(|| {
                partners.push(partner);
                ((partners.len() - 1) * lanes) as u32
            });
        }
        partners.iter().for_each(|&partner| rows[partner as usize] = None);
        wanted.sort_by_key(|wanted| wanted.sum);
    }
    blocks
}
