//! Counts the colorings that close a subfamily, by choosing preimages instead of colors.
//!
//! From a start set, give each letter a preimage of it, then a preimage of each set so reached,
//! until no new set appears. That leaves every letter a block of edges at each vertex, and the
//! colorings that fit are counted by a product. Only minimal closed subfamilies are counted, each
//! from its first set; a coloring that closes several is counted by the last of them.
//!
//! Letters that have acted alike so far take their preimages in one order only, so the cost grows
//! gently with `k`, and every count is in units of `k!`.

use super::edges::Fields;
use crate::bits::ones;
use crate::digraph::MAX_DEGREE;
use fearless_simd::Simd;

/// The most sets that a search takes.
pub(super) const MOST_SETS: usize = 64;

/// A possible preimage of a set.
#[derive(Clone, Copy, Default)]
struct Candidate {
    /// The edges that a letter with this preimage may take.
    agreeing: u64,
    /// The preimage, as a bit.
    set: u64,
}

/// A subfamily under construction. All four are sets of sets.
#[derive(Clone, Copy)]
struct Subfamily {
    start: u64,
    allowed: u64,
    reached: u64,
    /// Those whose preimages are chosen.
    closed: u64,
}

pub(super) struct Search {
    fields: Fields,
    sets: usize,
    linked: usize,
    entering: [u64; MOST_SETS],
    leaving: [u64; MOST_SETS],
    candidates: Vec<Candidate>,
    /// Where each set's candidates start.
    first: [usize; MOST_SETS + 1],
    /// The edges that each letter may still take. At a vertex, two letters' are equal or disjoint.
    letters: [u64; MAX_DEGREE],
    /// The chosen preimages of each closed set.
    preimages: [u64; MOST_SETS],
    overlapping: bool,
    steps_left: i64,
}

impl Search {
    pub(super) fn new(fields: Fields) -> Self {
        Self {
            fields,
            sets: 0,
            linked: 0,
            entering: [0; MOST_SETS],
            leaving: [0; MOST_SETS],
            candidates: vec![Candidate::default(); MOST_SETS * (MOST_SETS + 1) + 1],
            first: [0; MOST_SETS + 1],
            letters: [fields.all; MAX_DEGREE],
            preimages: [0; MOST_SETS],
            overlapping: true,
            steps_left: 0,
        }
    }

    pub(super) fn clear(&mut self) {
        (self.sets, self.linked) = (0, 0);
    }

    pub(super) fn sets(&self) -> usize {
        self.sets
    }

    /// Adds a set, given by the edges that enter it and the edges that leave it.
    #[inline(always)]
    pub(super) fn push(&mut self, entering: u64, leaving: u64) {
        (self.entering[self.sets], self.leaving[self.sets]) = (entering, leaving);
        self.sets += 1;
    }

    /// Finds the candidates of the sets just added, which are those of one prime.
    #[inline(always)]
    pub(super) fn link(&mut self, complements: bool) {
        let (fields, new) = (self.fields, self.linked..self.sets);
        let mut len = self.first[new.start];
        for set in new.clone() {
            for preimage in new.clone() {
                let differing = self.entering[set] ^ self.leaving[preimage];
                for (agreeing, possible) in
                    [(fields.all ^ differing, true), (differing, complements)]
                {
                    self.candidates[len] = Candidate { agreeing, set: 1 << preimage };
                    len += usize::from(possible & fields.covers(agreeing));
                }
            }
            self.first[set + 1] = len;
        }
        self.linked = self.sets;
    }

    /// The non-synchronizing colorings over `k!`, unless that takes more than `steps` steps.
    ///
    /// `overlapping` may be false if no coloring can close two minimal subfamilies.
    #[inline(always)]
    pub(super) fn run<S: Simd>(&mut self, simd: S, overlapping: bool, steps: i64) -> Option<u64> {
        (self.overlapping, self.steps_left) = (overlapping, steps);
        let failing = self.closing_any(simd, u64::MAX >> (64 - self.sets));
        (self.steps_left >= 0).then_some(failing)
    }

    /// The colorings that fit the letters and close a subfamily of `allowed`.
    #[inline(always)]
    fn closing_any<S: Simd>(&mut self, simd: S, mut allowed: u64) -> u64 {
        let mut total = 0;
        while allowed != 0 {
            allowed = self.prune(allowed);
            if allowed == 0 {
                break;
            }
            let start = allowed & allowed.wrapping_neg();
            total +=
                self.close_next(simd, &Subfamily { start, allowed, reached: start, closed: 0 });
            allowed ^= start;
        }
        total
    }

    /// Every edge gets some letter, so a set stays only while each edge agrees with a candidate.
    #[inline(always)]
    fn prune(&self, mut allowed: u64) -> u64 {
        while !allowed.is_power_of_two() {
            let before = allowed;
            for set in ones(before) {
                let candidates = self.candidates[self.first[set]..self.first[set + 1]].iter();
                let usable = candidates.fold(0, |usable, c| {
                    usable | if c.set & allowed != 0 { c.agreeing } else { 0 }
                });
                allowed ^= u64::from(usable != self.fields.all) << set;
            }
            if allowed == before {
                break;
            }
        }
        allowed
    }

    #[inline(always)]
    fn close_next<S: Simd>(&mut self, simd: S, family: &Subfamily) -> u64 {
        let set = (family.reached & !family.closed).trailing_zeros() as usize;
        self.choose(simd, family, set, 0, self.first[set], self.fields.all, 0)
    }

    /// Gives `letter` and those after it a preimage of `set`, from candidate `from` on. The
    /// earlier letters have chosen `preimages`, and have left the edges `free`.
    #[allow(clippy::too_many_arguments)]
    fn choose<S: Simd>(
        &mut self,
        simd: S,
        family: &Subfamily,
        set: usize,
        letter: usize,
        from: usize,
        free: u64,
        preimages: u64,
    ) -> u64 {
        simd.vectorize(
            #[inline(always)]
            || {
                self.steps_left -= 1;
                if self.steps_left < 0 {
                    return 0;
                }
                let (before, mut total) = (self.letters[letter], 0);
                let last = letter + 1 == self.fields.k;
                let twin = !last && self.letters[letter + 1] == before;
                for i in from..self.first[set + 1] {
                    let candidate = self.candidates[i];
                    let open = before & candidate.agreeing & free;
                    if !(self.fields.covers(open) & (candidate.set & family.allowed != 0)) {
                        continue;
                    }
                    self.letters[letter] = before & candidate.agreeing;
                    let preimages = preimages | candidate.set;
                    if last {
                        self.preimages[set] = preimages;
                        let (reached, closed) =
                            (family.reached | preimages, family.closed | 1 << set);
                        let family = Subfamily { reached, closed, ..*family };
                        total += if reached == closed {
                            self.closed(simd, &family)
                        } else {
                            self.close_next(simd, &family)
                        };
                        break;
                    }
                    let from = if twin { i } else { self.first[set] };
                    let free = free ^ self.fields.firsts(open);
                    total += self.choose(simd, family, set, letter + 1, from, free, preimages);
                }
                self.letters[letter] = before;
                total
            },
        )
    }

    /// The colorings whose last minimal closed subfamily is `family`.
    #[inline(always)]
    fn closed<S: Simd>(&mut self, simd: S, family: &Subfamily) -> u64 {
        let mut returning = family.start;
        while returning != family.closed {
            let more = ones(family.closed & !returning)
                .fold(0, |more, set| more | u64::from(self.preimages[set] & returning != 0) << set);
            if more == 0 {
                return 0;
            }
            returning |= more;
        }
        let later = if self.overlapping { family.allowed & !family.closed } else { 0 };
        self.fitting() - self.closing_any(simd, later)
    }

    /// The colorings that fit the letters in some order, over `k!`.
    #[inline(always)]
    fn fitting(&self) -> u64 {
        let (fields, letters) = (&self.fields, &self.letters[..self.fields.k]);
        let (mut free, mut alike) = (fields.all, 0);
        let (mut pinned, mut reorderings, mut others) = (1, 1, 1);
        for (letter, &edges) in letters.iter().enumerate() {
            let open = edges & free;
            free ^= fields.firsts(open);
            alike = if letter > 0 && letters[letter - 1] == edges { alike + 1 } else { 1 };
            reorderings *= alike;
            if free != 0 {
                pinned *= fields.count(open, 0);
                others *= (1..fields.n).map(|v| fields.count(open, v)).product::<u64>();
            }
        }
        pinned / reorderings * others
    }
}
