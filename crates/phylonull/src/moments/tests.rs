use phylonull_synth::{Shape, abundances};

use super::patterns::{CONNECTED, PATTERNS};
use super::*;
use crate::data::{PoolDistances, SquareMatrix};
use crate::testing::*;
use crate::tree::BinaryTree;
use crate::{Progress, Tree};

fn prepared(tree: &Tree) -> PairSums {
    PairSums::new(&PoolDistances::Tree(BinaryTree::whole(tree)), &Progress::default()).unwrap()
}

fn prepared_as_matrix(tree: &Tree) -> PairSums {
    let square = SquareMatrix { size: tree.tip_count(), cells: distances(tree).concat() };
    PairSums::new(&PoolDistances::Matrix(square), &Progress::default()).unwrap()
}

fn mean_distance(d: &[Vec<f64>], tips: &[u32], weights: &[f64]) -> f64 {
    let pairs = || (0..tips.len()).flat_map(|i| (0..i).map(move |j| (i, j)));
    let sum: f64 =
        pairs().map(|(i, j)| weights[i] * weights[j] * d[tips[i] as usize][tips[j] as usize]).sum();
    sum / pairs().map(|(i, j)| weights[i] * weights[j]).sum::<f64>()
}

#[test]
fn there_are_1_3_8_and_23_patterns() {
    let count = |order| PATTERNS.iter().filter(|pattern| pattern.edges.len() == order).count();
    assert_eq!([1, 2, 3, 4].map(count), [1, 3, 8, 23]);
}

#[test]
fn free_sums_equal_their_definitions() {
    for tree in trees([2, 3, 6]) {
        let (d, tips, binary) = (distances(&tree), tree.tip_count(), BinaryTree::whole(&tree));
        let (sums, _) = free_sums::of_tree(&binary, &binary.lengths);
        for (edges, got) in CONNECTED.into_iter().zip(sums) {
            let vertices = u32::from(*edges.iter().flatten().max().unwrap()) + 1;
            let product = |code: usize| {
                let tip = |vertex: u8| code / tips.pow(vertex.into()) % tips;
                edges.iter().map(|&[a, b]| d[tip(a)][tip(b)]).product::<f64>()
            };
            assert_close(got, (0..tips.pow(vertices)).map(product).sum(), 1e-10);
        }
    }
}

#[test]
fn moments_of_both_routes_equal_enumeration() {
    for tree in trees([2, 3, 4, 5, 8, 11]) {
        let (d, tips) = (distances(&tree), tree.tip_count());
        let (general, of_matrix, paper) =
            (prepared(&tree), prepared_as_matrix(&tree), PathSums::new(&tree));
        for richness in 2..=tips {
            let values =
                subsets(tips, richness).into_iter().map(|s| mean_distance(&d, &s, &[1.0; 11]));
            let (values, moments): (Vec<f64>, _) =
                (values.collect(), general.of_richness(richness));
            assert_moments(moments, &values);
            assert_moments(of_matrix.of_richness(richness), &values);
            let [mean, variance, skewness] = paper.moments(richness).unwrap();
            assert_moments(Moments { mean, sd: variance.sqrt(), skewness, ..moments }, &values);
        }
    }
}

#[test]
fn weighted_moments_equal_enumeration_however_uneven() {
    for (seed, tree) in trees([3, 6]).enumerate() {
        let (d, tips, sums) = (distances(&tree), tree.tip_count(), prepared(&tree));
        for (richness, dominance) in [(2, 1.0), (3, 1e9), (tips, 1.0), (tips, 1e9), (tips, 1e200)] {
            let mut weights = abundances(richness, 1.0, seed as u64);
            weights.sort_by(|a, b| b.total_cmp(a));
            weights[0] *= dominance;
            let permutations = arrangements(tips, richness);
            let values: Vec<f64> = permutations
                .iter()
                .map(|permutation| mean_distance(&d, permutation, &weights))
                .collect();
            let levels: Vec<_> = weights.iter().map(|&weight| (weight, 1)).collect();
            assert_moments(sums.of_abundances(&DistinctSums::new(&levels)), &values);
        }
    }
}

#[test]
fn weighted_moments_beyond_the_heaviest_eight_equal_enumeration() {
    for tree in trees([13]) {
        let (d, sums) = (distances(&tree), prepared(&tree));
        let weights = [&[1e9, 5.0][..], &[1.0; 10]].concat();
        let permutations = arrangements(13, 3).into_iter().map(|three| {
            let rest = (0..13).filter(|tip| !three.contains(tip));
            three[..2].iter().copied().chain(rest).collect::<Vec<u32>>()
        });
        let values: Vec<f64> =
            permutations.map(|permutation| mean_distance(&d, &permutation, &weights)).collect();
        let distinct = DistinctSums::new(&[(1e9, 1), (5.0, 1), (1.0, 10)]);
        assert_moments(sums.of_abundances(&distinct), &values);
    }
}

#[test]
fn nearly_equal_abundances_on_a_whole_small_pool_keep_their_digits() {
    for tree in trees([3, 6]) {
        let (d, tips) = (distances(&tree), tree.tip_count());
        let weights: Vec<f64> = (0..tips).rev().map(|rank| 10_000.0 + rank as f64).collect();
        let permutations = arrangements(tips, tips).into_iter();
        let want = Moments::of_values(
            &permutations
                .map(|permutation| mean_distance(&d, &permutation, &weights))
                .collect::<Vec<_>>(),
        );
        let levels: Vec<_> = weights.iter().map(|&weight| (weight, 1)).collect();
        let got = prepared(&tree).of_abundances(&DistinctSums::new(&levels));
        if want.sd > 1e-7 * want.mean.abs() {
            assert_close(got.kurtosis, want.kurtosis, 1e-6);
        }
    }
}

#[test]
fn an_even_star_rooted_along_a_branch_has_a_constant_null() {
    let parents = [&[0, 0][..], &[1; 9], &[0]].concat();
    let lengths = [&[0.0, 0.3][..], &[1.0; 9], &[0.7]].concat();
    let tree = Tree::new(parents, lengths, [""; 12].into_iter().collect()).unwrap();
    assert!((2..=10).all(|richness| prepared(&tree).of_richness(richness).is_constant()));
}

#[test]
fn digits_survive_when_all_tips_but_one_of_a_large_tree_are_drawn() {
    for shape in [Shape::Rates, Shape::HeavyTailed, Shape::Outgroup, Shape::Ladder] {
        let tree = tree(shape, 30_000, 5);
        let (general, paper, edges) =
            (prepared(&tree), PathSums::new(&tree), PathSums::edges(&tree));
        // Leaving a tip out takes its row sum off the total.
        let left_out = |&node: &u32| -edges[node as usize - 1].tc / (29_999.0 * 29_998.0 / 2.0);
        let want = Moments::of_values(&tree.tip_nodes().iter().map(left_out).collect::<Vec<_>>());
        let got = general.of_richness(29_999);
        assert_close(got.sd / want.sd, 1.0, 1e-9);
        assert_close(got.skewness, want.skewness, 1e-8);
        assert_close(got.kurtosis, want.kurtosis, 1e-8);
        for richness in [2, 50, 15_000, 29_998] {
            let skewness = paper.moments(richness).unwrap()[2];
            assert_close(skewness, general.of_richness(richness).skewness, 1e-7);
        }
    }
}

#[test]
fn path_sums_equal_their_definitions() {
    for tree in trees([2, 3, 7, 12]) {
        let (d, nodes) = (distances(&tree), tree.tip_nodes());
        let all: Vec<usize> = (0..nodes.len()).collect();
        let tc: Vec<f64> = d.iter().map(|row| row.iter().sum()).collect();
        for (edge, got) in (1..).zip(PathSums::edges(&tree)) {
            let (inside, outside): (Vec<usize>, Vec<usize>) =
                all.iter().partition(|&&u| is_below(&tree, nodes[u], edge));
            let over = |tips: &[usize], term: &dyn Fn(usize) -> f64| {
                tips.iter().map(|&u| term(u)).sum::<f64>()
            };
            let across = |term: &dyn Fn(usize, usize) -> f64| {
                over(&inside, &|u| over(&outside, &|v| term(u, v)))
            };
            let to_edge = |u: usize| distance(&tree, nodes[u], edge);
            let tip = nodes.iter().position(|&node| node == edge);
            assert_eq!((got.tips, got.sm.is_some()), (inside.len(), tip.is_some()));
            for (got, want) in [
                (got.tc, across(&|u, v| d[u][v])),
                (got.sq, across(&|u, v| d[u][v].powi(2))),
                (got.mult, across(&|u, v| tc[u] * tc[v])),
                (got.sm.unwrap_or(0.0), tip.map_or(0.0, |u| over(&all, &|v| d[u][v] * tc[v]))),
                (got.tc_sub, over(&inside, &to_edge)),
                (got.sq_sub, over(&inside, &|u| to_edge(u).powi(2))),
                (got.pc, over(&all, &to_edge)),
                (got.psq, over(&all, &|u| to_edge(u).powi(2))),
                (got.qd, over(&inside, &|u| over(&inside, &|v| d[u][v]).powi(2))),
            ] {
                assert_close(got, want, 1e-10);
            }
        }
    }
}

#[test]
fn triple_classes_equal_their_definitions() {
    const DEGREES: [&[usize]; 8] = [
        &[3, 3],
        &[1, 2, 3],
        &[2; 3],
        &[1, 1, 1, 3],
        &[1, 1, 2, 2],
        &[1, 1, 2, 2],
        &[1, 1, 1, 1, 2],
        &[1; 6],
    ];
    for tree in trees([2, 3, 5, 7]) {
        let (d, pairs) = (distances(&tree), subsets(tree.tip_count(), 2));
        let length = |pair: usize| d[pairs[pair][0] as usize][pairs[pair][1] as usize];
        let mut want = [0.0; 8];
        let triples = (0..pairs.len())
            .flat_map(|i| (0..=i).flat_map(move |j| (0..=j).map(move |k| [i, j, k])));
        for [i, j, k] in triples {
            let mut ends = [&pairs[i][..], &pairs[j], &pairs[k]].concat();
            ends.sort_unstable();
            let mut degrees: Vec<usize> = ends.chunk_by(|a, b| a == b).map(<[u32]>::len).collect();
            degrees.sort_unstable();
            let class = DEGREES.iter().position(|&known| known == degrees).unwrap();
            let is_path = class == 4 && i != j && j != k;
            want[class + usize::from(is_path)] += length(i) * length(j) * length(k);
        }
        let sums = PathSums::new(&tree);
        assert_close(sums.total(), (0..pairs.len()).map(length).sum(), 1e-12);
        assert_close(sums.total_of_cubes(), want[0], 1e-12);
        sums.triple_classes()
            .into_iter()
            .zip(want)
            .for_each(|(got, want)| assert_close(got, want, 1e-9));
    }
}

/// The same unrooted tree hung from another inner node, with children in reverse order.
fn rerooted(tree: &Tree, root: usize) -> Tree {
    let mut neighbours = vec![Vec::new(); tree.parents().len()];
    for (node, &parent) in tree.parents().iter().enumerate().skip(1) {
        neighbours[node].push((parent as usize, tree.lengths()[node]));
        neighbours[parent as usize].push((node, tree.lengths()[node]));
    }
    let (mut parents, mut lengths, mut labels) = (Vec::new(), Vec::new(), Vec::new());
    let mut waiting = vec![(root, root, 0, 0.0)];
    while let Some((node, from, parent, length)) = waiting.pop() {
        let onward = neighbours[node].iter().filter(|(next, _)| *next != from);
        waiting.extend(onward.map(|&(next, length)| (next, node, parents.len() as u32, length)));
        parents.push(parent);
        lengths.push(length);
        labels.push(tree.labels().get(node));
    }
    Tree::new(parents, lengths, labels.into_iter().collect()).unwrap()
}

#[test]
fn rerooting_reordering_and_rescaling_change_only_the_scale() {
    for tree in trees([40]) {
        let inner = tree.parents()[tree.tip_nodes()[20] as usize] as usize;
        for (other, factor) in [
            (rerooted(&tree, 0), 1.0),
            (rerooted(&tree, inner), 1.0),
            (with_lengths(&tree, |w| w * 1e9), 1e9),
            (with_lengths(&tree, |w| w * 1e-40), 1e-40),
        ] {
            for richness in [2, 7, 38] {
                let want = prepared(&tree).of_richness(richness);
                let got = prepared(&other).of_richness(richness).scaled(1.0 / factor);
                assert_close(got.mean, want.mean, 1e-12);
                assert_close(got.sd, want.sd, 1e-12);
                assert_close(got.skewness, want.skewness, 1e-9);
                assert_close(got.kurtosis, want.kurtosis, 1e-9);
            }
            let classes = [&other, &tree].map(|tree| PathSums::new(tree).triple_classes());
            (0..8).for_each(|x| assert_close(classes[0][x] / factor.powi(3), classes[1][x], 1e-10));
        }
    }
}
