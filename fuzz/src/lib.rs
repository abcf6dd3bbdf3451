//! What the libFuzzer targets do with an input. `cargo test` does the same with the inputs in `seeds/`.

mod obligations;
mod readers;
mod rodin;
mod rsl;
mod totality;

/// What one target does with an input. It panics on a fault.
pub type Harness = Box<dyn Fn(&[u8]) + Send + Sync>;

/// The harness of the target with this name. Panics if there is none.
pub fn harness(target: &'static str) -> Harness {
    obligations::harness(target)
        .or_else(|| totality::harness(target))
        .or_else(|| rodin::harness(target))
        .or_else(|| (target == "rsl").then(|| Box::new(rsl::run) as _))
        .or_else(|| readers::harness(target))
        .unwrap_or_else(|| panic!("no target is named {target}"))
}

/// Makes this file the libFuzzer target of the given name.
#[macro_export]
macro_rules! target {
    ($name:literal) => {
        #[cfg(fuzzing)]
        libfuzzer_sys::fuzz_target!(|input: &[u8]| {
            static HARNESS: std::sync::OnceLock<$crate::Harness> = std::sync::OnceLock::new();
            HARNESS.get_or_init(|| $crate::harness($name))(input);
        });

        #[cfg(not(fuzzing))]
        fn main() {
            eprintln!("run this target with `cargo fuzz run -s none {}`", $name);
            std::process::exit(2);
        }
    };
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::path::Path;

    #[test]
    fn every_target_has_seeds_and_survives_them() {
        let root = Path::new(env!("CARGO_MANIFEST_DIR"));
        for file in fs::read_dir(root.join("fuzz_targets")).unwrap() {
            let target = file.unwrap().path().file_stem().unwrap().to_str().unwrap().to_owned().leak();
            let harness = super::harness(target);
            let seeds = fs::read_dir(root.join("seeds").join(&*target)).unwrap();
            let count = seeds.map(|seed| harness(&fs::read(seed.unwrap().path()).unwrap())).count();
            assert!(count > 0, "{target} has no seeds");
        }
    }
}
