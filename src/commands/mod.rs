//! A module for each command, with its arguments and its `execute`.

pub(crate) mod coordinator;
pub(crate) mod run;
pub(crate) mod status;
pub(crate) mod worker;
