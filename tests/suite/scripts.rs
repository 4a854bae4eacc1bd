//! The scripts in `tests/scripts`, which assert identities and known values and print nothing.

use crate::*;

macro_rules! scripts {
    ($($name:ident),+) => {
        $(#[test]
        fn $name() {
            let file = path(concat!("tests/scripts/", stringify!($name), ".iso"));
            assert_eq!(run_in(&mut Session::new(), file.to_str().unwrap(), &std::fs::read_to_string(&file).unwrap()), "");
        })+

        #[test]
        fn every_script_is_listed() {
            let found: Vec<_> = files("tests/scripts", "iso").iter().map(|file| file.file_stem().unwrap().to_owned()).collect();
            assert_eq!(found, [$(stringify!($name)),+]);
        }
    };
}

scripts!(
    algebra,
    all_kernels,
    chains,
    composites,
    counting,
    data,
    elliptic,
    elliptic_groups,
    eta_and_theta,
    every_builtin,
    genus_three,
    groups,
    integers,
    invariants,
    isogenies,
    known_orders,
    language,
    large_kernels,
    level_two,
    log_derivatives,
    logarithms,
    maps,
    moduli,
    origins,
    paper,
    plane_curves,
    products,
    random_tests,
    rational_curves,
    rational_isogenies,
    sections,
    special_classes,
    spellings,
    sweep
);
