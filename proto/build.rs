//! Generates the gRPC code. protox parses the schema, so that building needs no protoc.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=grid.proto");
    let schema = protox::compile(["grid.proto"], ["."])?;
    tonic_prost_build::configure().bytes(".").compile_fds(schema)?;
    Ok(())
}
