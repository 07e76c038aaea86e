use super::*;
use syncolor_engine::{Bin, Digraph};
use tempfile::TempDir;

fn job() -> Job {
    Job::census(3, 9).unwrap()
}

fn tally(bins: u128) -> Tally {
    let witness = Digraph::new(3, (0..27).map(|edge| edge % 9)).unwrap();
    let bin = |index| (6 * index, Bin { digraphs: 1, labelled: 5, witness: witness.clone() });
    Tally { bins: (1..=bins).map(bin).collect(), ..Tally::default() }
}

fn unit(number: u64, bins: u128) -> Record {
    Record::unit(&job(), number, 77, "node-1", pb::Tally::pack(&tally(bins)))
}

fn store_with(records: &[Record]) -> (TempDir, Store) {
    let dir = TempDir::new().unwrap();
    let store = Store::open(dir.path()).unwrap();
    store.commit(records).unwrap();
    (dir, store)
}

fn numbers(store: &Store) -> Vec<u64> {
    store.load(&job()).unwrap().digests.into_keys().collect()
}

/// A copy of the files of an open store, as a kill would leave them.
fn copy_of(dir: &TempDir) -> TempDir {
    let copy = TempDir::new().unwrap();
    for entry in fs::read_dir(dir).unwrap().map(Result::unwrap) {
        if entry.path().is_file() {
            fs::copy(entry.path(), copy.path().join(entry.file_name())).unwrap();
        }
    }
    copy
}

#[test]
fn large_records_are_whole_in_the_synced_log_and_never_in_blobs() {
    let records: Vec<_> = (0..12).map(|number| unit(number, 4000)).collect();
    assert!(records[0].len() > 128 << 10);
    let (dir, _store) = store_with(&records);
    assert_eq!(fs::read_dir(dir.path().join("blobs")).unwrap().count(), 0);

    let copy = copy_of(&dir);
    let stored = Store::open(copy.path()).unwrap().load(&job()).unwrap();
    assert_eq!((stored.totals.units, stored.totals.tally.digraphs()), (12, 12 * 4000));
}

#[test]
fn a_unit_keeps_the_name_of_its_worker() {
    let (_dir, store) = store_with(&[unit(0, 1)]);
    let mut workers = Vec::new();
    let visit = |record: &Record| workers.push(record.content::<UnitContent>().unwrap().worker);
    store.scan(&prefix(&job(), UNIT), visit).unwrap();
    assert_eq!(workers, ["node-1"]);
}

#[test]
fn jobs_are_kept_apart() {
    let (_dir, store) = store_with(&[unit(0, 1)]);
    assert_eq!(store.load(&Job::census(3, 8).unwrap()).unwrap(), Stored::default());
}

#[test]
fn a_damaged_record_is_a_unit_to_do_again() {
    let (mut flipped, mut cut, mut moved) = (unit(1, 3), unit(2, 500), unit(3, 3));
    flipped.value[20] ^= 1;
    cut.value.truncate(PIECE_BYTES);
    moved.value = unit(0, 3).value;
    let (_dir, store) = store_with(&[unit(0, 3), flipped, cut, moved, unit(4, 3)]);
    assert_eq!(numbers(&store), [0, 4]);

    store.commit(&[unit(1, 3), unit(2, 500), unit(3, 3)]).unwrap();
    assert_eq!(numbers(&store), [0, 1, 2, 3, 4]);
}

#[test]
fn a_shorter_record_replaces_a_longer_one() {
    let (_dir, store) = store_with(&[unit(0, 500), unit(0, 2)]);
    assert_eq!(store.load(&job()).unwrap().totals, Totals { units: 1, tally: tally(2) });
}

#[test]
fn a_result_stands_for_its_units_unless_it_is_damaged() {
    let totals = Totals { units: 1, tally: tally(3) };
    let mut result = Record::result(&job(), &totals);
    let (_dir, store) = store_with(&[unit(0, 3), Record::result(&job(), &totals)]);
    assert!(store.load(&job()).unwrap().complete);

    result.value[9] ^= 4;
    store.commit(&[result]).unwrap();
    let expected = Stored { totals, complete: false, digests: [(0, 77)].into() };
    assert_eq!(store.load(&job()).unwrap(), expected);
}

#[test]
fn a_kill_while_sled_opens_does_no_harm() {
    let (dir, _store) = store_with(&[unit(0, 1)]);
    let copy = copy_of(&dir);
    fs::write(copy.path().join("snap.00000000FFFFFFFF.generating"), "half").unwrap();
    assert_eq!(numbers(&Store::open(copy.path()).unwrap()), [0]);

    let new = TempDir::new().unwrap();
    fs::write(new.path().join("conf"), "segment_size: 524288\nuse_c").unwrap();
    assert!(numbers(&Store::open(new.path()).unwrap()).is_empty());
}
