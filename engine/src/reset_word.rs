//! Finds a reset word of a synchronizing automaton, greedily: merge two vertices of the image by a
//! shortest word for them, until one is left.
//!
//! Some automata have no reset word under about `n^2` letters, and each letter moves up to `n`
//! vertices. So both the length and the moves have a limit.

use crate::automaton::{merge_pairs, pair_number, pairs};

const MOST_LETTERS: usize = 10_000_000;
const MOST_MOVES: u64 = 5_000_000_000;
/// The pair to merge next is the nearest among this many vertices of the image.
const CANDIDATES: usize = 8;

/// A word that sends every vertex to one vertex.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ResetWord {
    /// The letters, from 0, in the order in which they are applied.
    pub letters: Vec<u8>,
    /// The vertex where all end.
    pub target: usize,
}

/// The automaton synchronizes so slowly that the search for a reset word gave up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "the coloring found synchronizes, but too slowly: its reset word passes the limit of \
     {} million letters, or of {} billion steps to apply it",
    MOST_LETTERS / 1_000_000,
    MOST_MOVES / 1_000_000_000
)]
pub struct LongResetWord;

pub(crate) fn find(k: usize, automaton: &[u16]) -> Result<Vec<u8>, LongResetWord> {
    find_within(k, automaton, MOST_LETTERS, MOST_MOVES)
}

fn find_within(
    k: usize,
    automaton: &[u16],
    most_letters: usize,
    most_moves: u64,
) -> Result<Vec<u8>, LongResetWord> {
    let merger = Merger::new(k, automaton);
    let mut image: Vec<u16> = (0..(automaton.len() / k) as u16).collect();
    let (mut word, mut moves) = (Vec::new(), 0);
    while image.len() > 1 {
        // Both ends, as vertices that follow one another along a path often merge at one of them.
        let ends = image.iter().take(CANDIDATES / 2);
        let ends = ends.chain(image.iter().skip(CANDIDATES / 2).rev().take(CANDIDATES / 2));
        let piece = merger.shortest(&ends.copied().collect::<Vec<_>>());
        if word.len() + piece.len() > most_letters {
            return Err(LongResetWord);
        }
        for stretch in piece.chunks(STRETCH) {
            moves += (stretch.len() * image.len()) as u64;
            if moves > most_moves {
                return Err(LongResetWord);
            }
            apply(k, automaton, &mut image, stretch);
        }
        word.extend(piece);
    }
    Ok(word)
}

/// The vertices to which `word` sends some vertex.
pub(crate) fn image(k: usize, automaton: &[u16], word: &[u8]) -> Vec<u16> {
    let mut image: Vec<u16> = (0..(automaton.len() / k) as u16).collect();
    word.chunks(STRETCH).for_each(|stretch| apply(k, automaton, &mut image, stretch));
    image
}

/// How many letters are applied before the vertices that have met are looked for.
const STRETCH: usize = 256;

/// Replaces an ascending set of vertices with its image.
fn apply(k: usize, automaton: &[u16], set: &mut Vec<u16>, word: &[u8]) {
    for &letter in word {
        let column = &automaton[letter.into()..];
        set.iter_mut().for_each(|v| *v = column[*v as usize * k]);
    }
    set.sort();
    set.dedup();
}

/// Knows a shortest merging word for every pair of vertices.
struct Merger<'a> {
    k: usize,
    automaton: &'a [u16],
    first_letters: Vec<u8>,
}

impl<'a> Merger<'a> {
    fn new(k: usize, automaton: &'a [u16]) -> Self {
        let mut first_letters = vec![0; pairs(automaton.len() / k)];
        let all = merge_pairs(k, automaton, |pair, letter| first_letters[pair] = letter);
        assert!(all, "the automaton must synchronize");
        Self { k, automaton, first_letters }
    }

    /// Applies the next letter of a pair's word to it, and returns the letter.
    fn advance(&self, pair: &mut [u16; 2]) -> u8 {
        let letter = self.first_letters[pair_number(pair[0], pair[1])];
        *pair = pair.map(|v| self.automaton[v as usize * self.k + letter as usize]);
        letter
    }

    /// A shortest word that merges two of some distinct vertices: their pairs run a race.
    fn shortest(&self, vertices: &[u16]) -> Vec<u8> {
        let with_earlier = |i: usize| vertices[..i].iter().map(move |&p| [p, vertices[i]]);
        let starts: Vec<[u16; 2]> = (1..vertices.len()).flat_map(with_earlier).collect();
        let mut runners = starts.clone();
        let winner = loop {
            let arrives = |pair: &mut [u16; 2]| {
                self.advance(pair);
                pair[0] == pair[1]
            };
            if let Some(winner) = runners.iter_mut().position(arrives) {
                break winner;
            }
        };
        let mut pair = starts[winner];
        std::iter::from_fn(|| (pair[0] != pair[1]).then(|| self.advance(&mut pair))).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automaton::synchronizes;
    use crate::random::Random;
    use std::collections::BTreeSet;

    fn plain_image(k: usize, automaton: &[u16], word: &[u8]) -> Vec<u16> {
        let end = |v| word.iter().fold(v, |v, &a| automaton[v as usize * k + a as usize]);
        Vec::from_iter((0..(automaton.len() / k) as u16).map(end).collect::<BTreeSet<_>>())
    }

    #[test]
    fn words_reset_and_their_halves_have_the_right_images() {
        let (mut random, mut found) = (Random::new(1, 0), 0);
        for case in 0..2_000 {
            let (k, n) = (1 + case % 3, 1 + case % 40);
            let automaton: Vec<u16> = (0..k * n).map(|_| random.below(n as u32) as u16).collect();
            if synchronizes(k, &automaton) {
                let word = find(k, &automaton).unwrap();
                assert_eq!(plain_image(k, &automaton, &word).len(), 1, "{automaton:?}");
                let half = &word[..word.len() / 2];
                assert_eq!(image(k, &automaton, half), plain_image(k, &automaton, half));
                found += 1;
            }
        }
        assert!(found > 1_000);
    }

    #[test]
    fn a_slow_automaton_meets_either_limit() {
        // Its shortest reset word has n^2 - 3n + 3 letters.
        let wielandt: Vec<u16> = (1..60).flat_map(|v| [v, v]).chain([0, 1]).collect();
        let word = find(2, &wielandt).unwrap();
        assert!(word.len() >= 3_423 && plain_image(2, &wielandt, &word).len() == 1);
        assert_eq!(find_within(2, &wielandt, 3_000, u64::MAX), Err(LongResetWord));
        assert_eq!(find_within(2, &wielandt, usize::MAX, 10_000), Err(LongResetWord));
    }
}
