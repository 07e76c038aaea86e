//! What the binary says about itself.

use crate::common::Sandbox;

#[test]
fn the_version_is_the_package_s() {
    let stdout = Sandbox::new().succeed(&["--version"]);
    assert_eq!(stdout.trim(), concat!("syncolor ", env!("CARGO_PKG_VERSION")));
}
