//! Works on a sequence of tasks with every core, and hands over their output in the tasks' order.
//!
//! Each task has a bounded queue of its own, and the queues wait in a bounded line. So memory is
//! bounded, and the oldest task can always go on, since its queue is the one being emptied.

use std::num::NonZeroUsize;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::sync::{Arc, Mutex};
use std::thread;

/// Runs `produce` on each task, and gives `consume` all that it sends, as one thread would.
///
/// About `backlog` items wait at most. If `consume` fails, this returns at once, and each thread
/// ends when it next sends or has done its task.
pub(crate) fn for_each<Task, Item: Send + 'static, E>(
    tasks: impl Iterator<Item = Task> + Send + 'static,
    backlog: usize,
    produce: impl Fn(Task, SyncSender<Item>) + Send + Clone + 'static,
    consume: impl FnMut(Item) -> Result<(), E>,
) -> Result<(), E> {
    let threads = thread::available_parallelism().map_or(1, NonZeroUsize::get);
    let (line, queues) = sync_channel(threads);
    let source = Arc::new(Mutex::new((tasks.fuse(), line)));
    let next = move || {
        // A queue joins the line under the same lock as its task is taken: that keeps the order.
        let (tasks, line) = &mut *source.lock().ok()?;
        let (task, (sender, queue)) = (tasks.next()?, sync_channel(backlog / (threads + 1)));
        line.send(queue).ok().map(|()| (task, sender))
    };
    let work = move || {
        while let Some((task, sender)) = next() {
            produce(task, sender);
        }
    };
    let workers: Vec<_> = std::iter::repeat_n(work, threads).map(thread::spawn).collect();
    queues.into_iter().flatten().try_for_each(consume)?;
    // A task that panicked looks like one that is done, and must not pass for it.
    for worker in workers {
        worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Tasks of very different lengths, most of them longer than a queue.
    fn items(task: usize) -> impl Iterator<Item = (usize, usize)> {
        (0..task * 37 % 101).map(move |item| (task, item))
    }

    fn produce(task: usize, sender: SyncSender<(usize, usize)>) {
        let _ = items(task).try_for_each(|item| sender.send(item));
    }

    #[test]
    fn the_order_is_that_of_one_thread() {
        let mut seen = Vec::new();
        let keep = |item| {
            seen.push(item);
            Ok::<_, ()>(())
        };
        for_each(0..200, 16, produce, keep).unwrap();
        assert_eq!(seen, Vec::from_iter((0..200).flat_map(items)));
    }

    #[test]
    fn a_failure_ends_endless_tasks() {
        let stop = |(task, _)| if task == 50 { Err(task) } else { Ok(()) };
        assert_eq!(for_each(0.., 16, produce, stop), Err(50));
    }

    #[test]
    #[should_panic(expected = "lost task")]
    fn a_panic_is_passed_on() {
        let produce = |task, _: SyncSender<()>| assert_ne!(task, 3, "lost task");
        let _ = for_each(0..9, 16, produce, |()| Ok::<_, ()>(()));
    }
}
