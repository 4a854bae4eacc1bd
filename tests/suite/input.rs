//! Input as people have it, input beyond the limits, and input at random.

use rand::rngs::ChaCha8Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use crate::*;

#[test]
fn a_script_gives_the_same_in_every_encoding() {
    let clean = "# Théorème 3\nif true {\n    print(\"é\", 2 + 3)\n}\n";
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let variants = [
        format!("\u{FEFF}{clean}").into_bytes(),
        clean.replace('\n', "\r\n").into_bytes(),
        clean.replace('\n', "\r").into_bytes(),
        clean.replace("    ", "\t").replace(' ', "\u{A0}").trim_end().into(),
        clean.chars().map(|c| c as u8).collect(),
        utf16(&format!("\u{FEFF}{clean}"), u16::to_le_bytes),
        utf16(&format!("\u{FEFF}{clean}"), u16::to_be_bytes),
        utf16(clean, u16::to_le_bytes),
    ];
    let file = tempfile::NamedTempFile::new().unwrap();
    for bytes in variants {
        std::fs::write(&file, bytes).unwrap();
        assert_eq!(printed(&mut command(&[file.path().to_str().unwrap()])), "é 5\n");
    }
}

#[test]
fn colour_codes_are_named() {
    assert!(run("\x1b[32mprint\x1b[0m(1)").contains("colour codes"));
}

#[test]
fn what_is_beyond_a_limit_is_refused() {
    let many = |part: &str| part.repeat(100_000);
    let programs = [
        "2^2^2^2^2^2".to_string(),
        "x^(10^12)".to_string(),
        "(x + y + 1)^100000".to_string(),
        "1..10^12".to_string(),
        "var t; K = GF(2^100); 1/(K(a) + t + O(t^1000000))".to_string(),
        "var t; K = GF(3^40); sqrt(1 + K(a)*t + O(t^1000000))".to_string(),
        "load(\"demo\"); F = theta(3, T1); F^(2^100000) + 1 == 1 + F^(2^100000)".to_string(),
        "GF(2^100000)".to_string(),
        "fn f(n) = f(n + 1)\nf(0)".to_string(),
        "a = [1]\nwhile true { a = [a, a] }".to_string(),
        "a = []\nwhile true { a = [a] }".to_string(),
        "a = \"ab\"\nwhile true { a = a + a }".to_string(),
        "a = 3\nwhile true { a = a*a }".to_string(),
        "load(\"demo\")\nh0_basis(J, 1000)".to_string(),
        "load(\"demo\")\nkernel(J, 1000003, [T1, T2])".to_string(),
        "load(\"demo\")\nriemann_roch(10^6*origin(J))".to_string(),
        "order(jacobian(curve(GF(2^127 - 1), x^5 + x + 3)))".to_string(),
        format!("{}1{}", many("("), many(")")),
        format!("{}1", many("-")),
        format!("{}true{}", many("if "), many(" { 1 }")),
        format!("{}true", many("if if true { 1 } else { 2 } + ")),
        format!("{}1", many("2^")),
    ];
    for program in programs {
        let report = run(&program);
        assert!((report.contains("limit") || report.contains("deep")) && report.len() < 3_000, "{report}");
    }
    let flat = format!("{} {{ [n for n in [1] if true] }}", "if false { 0 } else ".repeat(1_000));
    assert_eq!(run(&format!("{flat}\n").repeat(3)), "[1]\n".repeat(3));
}

#[test]
fn a_sum_of_a_hundred_thousand_terms_works() {
    let terms: Vec<String> = (1..=100_000).map(|n| format!("{n}*x^{n}")).collect();
    assert_eq!(run(&format!("f = {}\nf(1)", terms.join(" + "))), "5000050000\n");
}

#[test]
fn a_failed_statement_changes_nothing() {
    let mut session = Session::new();
    run_in(&mut session, "test", "a = [1, 2]; n = 0");
    assert!(run_in(&mut session, "test", "for i in 0..2 { n = n + 1; var z; a[i] = 7 }").starts_with("error"));
    assert_eq!(run_in(&mut session, "test", "[a, n]"), "[[1, 2], 0]\n");
    assert!(run_in(&mut session, "test", "z").contains("unknown name"));
}

#[test]
fn printed_values_read_back() {
    let setup = "var t; K = GF(7^2); ";
    for value in [
        "-3/4",
        "(x - 1/2)^3*y",
        "(x + 1)/(2*x*y)",
        "K(a)^5",
        "K((a*x + 3)^2)/(x + a)",
        "[1, [x, \"a\\\"b\"]]",
        "1/(1 + t + O(t^4))",
        "record(f = -x)",
    ] {
        let text = run(&format!("{setup}[{value}]"));
        assert_eq!(run(&format!("{setup}[{value}] == {text}")), "true\n", "{text}");
    }
}

/// `FUZZ=n` multiplies the number of cases, with the seed n.
fn effort() -> (u64, ChaCha8Rng) {
    let factor = std::env::var("FUZZ").map_or(1, |n| n.parse().unwrap());
    (factor, ChaCha8Rng::seed_from_u64(factor))
}

fn assert_no_fault(session: &mut Session, program: &str) {
    let report = run_in(session, "test", program);
    assert!(!report.contains("please report"), "{program}\n{report}");
}

#[test]
fn no_text_makes_a_fault() {
    let tokens: Vec<&str> =
        "1 2 0 x y a _ ( ) ( ) [ ] [ ] { } + - * / % ^ ² − .. . , ; \n = == < in not and if else for fn return var \
        \" “ # é 0x 1.5 true O GF(5) \\ \u{A0} 𝔽"
            .split(' ')
            .collect();
    let (factor, mut random) = effort();
    for _ in 0..3_000 * factor {
        let (length, gap) = (random.random_range(1..10), *["", " "].choose(&mut random).unwrap());
        let program: Vec<&str> = (0..length).map(|_| *tokens.choose(&mut random).unwrap()).collect();
        assert_no_fault(&mut Session::new(), &program.join(gap));
    }
}

#[test]
fn no_arguments_make_a_fault() {
    let setup = "load(\"demo\"); var t; A = quotient(V); phi = isogeny(V); e2 = kummer_map(A); e3 = embedding(e2); Q = conic(e2)\n\
        Y = theta_curve(e3, Q); G = formal_image(Y); F = theta(3, T1); P = C(832, 361); C3 = plane_curve(GF(2), x^3*y + y^3 + x)\n\
        J3 = jacobian(C3); C0 = plane_curve(GF(3), x*y - 1); J0 = jacobian(C0); J1 = jacobian(curve(GF(5), 2*x^4 + 1))\n\
        J6 = jacobian(curve(GF(3), 2*x^6 + 2*x^5 + 2*x + 1)); f = function(C, y/u); L = GF(9); M = matrix([[1, 2], [2, 4]])\n\
        E = curve(GF(5), x^3 - x); JE = jacobian(E); B = jacobian([E, curve(GF(5), 2*x^3 + x)]); velu = isogeny(kernels(JE, 2)[0])\n\
        U = kernels(jacobian([E, E]), 2)[-1]; psi = isogeny(U); R = curve(QQ, x^5 - x); N = elliptic_curve(QQ, [-1, 0])\n\
        W = kernels(R, 2); chi = isogeny(W[0]); H = isogeny_class(N)";
    let values: Vec<&str> = "0|1|-1|2|3|1/2|x|y|u|x*y + 1|1/x|K(x^2)|K(0)|L(a)|t + O(t^2)|O(t)|M|[]|[0]|[1, x]|[[]]|[T1, T2]|[F, 1]|[P]|\"\"|true|\
        K|L|GF(2)|C|C3|C0|J|J3|J0|J1|J6|curve(J6)|P|origin(J)|origin(J3)|2*P|P - P|f|0*f|b|T1|J(0)|random(J3)|random(J6)|random(J1)|J0(0)|\
        cycle(b)|0*cycle(b)|cycle(random(J6))|F|F - F|theta_operator(3, T2)|V|A|phi|dual(phi)|e2|e3|Q|Y|G|print|record()|\
        E|JE|JE(E(0, 0))|[E, E]|B|random(B)|B(0, 0)|U|generators(U)|psi|dual(psi)|velu|kernels(J, 2)[0]|4|\
        QQ|jacobian(twist(N, 2))|curve(QQ, x^5 - x + 1)|N|[N, N]|curve(QQ, -x^4 - 1)|W[0]|chi|isogeny(W[1])|codomain(isogeny(W[1]))|H".split('|').collect();
    let reference = std::fs::read_to_string(path("docs/builtins.md")).unwrap();
    let touches_files = ["load", "save", "export", "learn", "steps", "time", "help"];
    let names: Vec<&str> = reference
        .lines()
        .filter_map(|line| line.strip_prefix("### "))
        .filter(|name| !touches_files.contains(name))
        .collect();
    let (mut session, (factor, mut random)) = (Session::new(), effort());
    assert_eq!(run_in(&mut session, "test", setup), "");
    for _ in 0..6_000 * factor {
        let [a, b, c] = [(); 3].map(|()| *values.choose(&mut random).unwrap());
        let (name, sign) = (
            names.choose(&mut random).unwrap(),
            ["+", "-", "*", "/", "%", "^", "==", "<=", "in"].choose(&mut random).unwrap(),
        );
        let programs = [
            format!("{name}({a})"),
            format!("{name}({a}, {b})"),
            format!("{name}({a}, {b}, {c})"),
            format!("({a}) {sign} ({b})"),
            format!("({a})({b})"),
        ];
        assert_no_fault(&mut session, programs.choose(&mut random).unwrap());
    }
}
