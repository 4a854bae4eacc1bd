//! Scripts that read and write data, and values as programs.

use crate::*;

fn in_folder(folder: &Path, program: &str) -> String {
    printed(command(&["-e", program]).current_dir(folder))
}

fn names(folder: &Path) -> Vec<String> {
    let mut names: Vec<_> =
        std::fs::read_dir(folder).unwrap().map(|file| file.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn text_is_read_in_the_encodings_of_scripts() {
    let folder = tempfile::tempdir().unwrap();
    let utf16 = "\u{FEFF}p,é\r\n7\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in
        [b"p,\xC3\xA9\n7\n".to_vec(), b"\xEF\xBB\xBFp,\xC3\xA9\r\n7\r\n".to_vec(), b"p,\xE9\r7\r".to_vec(), utf16]
    {
        std::fs::write(folder.path().join("rows.csv"), bytes).unwrap();
        assert_eq!(in_folder(folder.path(), r#"split(read("rows.csv"), "\n")"#), "[\"p,é\", \"7\", \"\"]\n");
    }
}

#[test]
fn only_a_foreign_file_is_kept_when_data_is_written() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, write) =
        (folder.path(), |text: &str| in_folder(folder.path(), &format!("write('out.txt', '{text}')")));
    ["first", "second"].into_iter().for_each(|text| drop(write(text)));
    assert_eq!(names(folder), ["out.txt"]);
    std::fs::write(folder.join("out.txt"), "edited").unwrap();
    write("third");
    assert_eq!(
        names(folder).iter().map(|name| std::fs::read_to_string(folder.join(name)).unwrap()).collect::<Vec<_>>(),
        ["third", "edited"]
    );
}

#[test]
fn a_session_that_met_files_and_arguments_opens_anywhere() {
    let [home, away] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    std::fs::write(home.path().join("data"), "a \"b\" \\n\u{2028}").unwrap();
    let program = "fn f(name) = attempt(read(name)); found = [f('data'), f('absent'), attempt(load('absent')), \
        attempt(write('no/folder', '')), write('out', 'text'), arguments(), random(1..10^9)]; save('saved.iso'); found";
    let first = printed(command(&["-e", program, "--", "-x", "two words"]).current_dir(home.path()));
    assert!(first.contains("[\"-x\", \"two words\"]") && first.matches("ok = false").count() == 3, "{first}");
    std::fs::copy(home.path().join("saved.iso"), away.path().join("saved.iso")).unwrap();
    assert_eq!(printed(command(&["saved.iso", "-e", "found"]).current_dir(away.path())), first);
    assert_eq!(names(away.path()), ["saved.iso"]);
}

#[test]
fn a_script_may_stand_after_the_dashes() {
    let folder = tempfile::tempdir().unwrap();
    ["a.iso", "-a.iso"].into_iter().for_each(|name| std::fs::write(folder.path().join(name), "arguments()").unwrap());
    for arguments in [["a.iso", "--", "1"], ["--", "a.iso", "1"], ["--", "-a.iso", "1"]] {
        assert_eq!(printed(command(&arguments).current_dir(folder.path())), "[\"1\"]\n");
    }
}

#[test]
fn bad_json_is_refused_with_its_place() {
    assert!(run("from_json('[1,\\n 2 3]')").contains("line 2 column 4"));
    assert!(
        run(&format!("from_json('{}')", "[".repeat(100_000)))
            .contains("nested more than 127 deep at line 1 column 128")
    );
    assert!(run("from_json('1e999999999')").contains("limit"));
    assert!(run("to_json(dictionary([[1, 0], ['1', 0]]))").contains("two keys"));
}

const SETUP: &str = "load('demo'); var t, i
    L = GF(7, i^2 + 1); T = extension(L, t^2 - i - 2); E = elliptic_curve(L, [1, 2, 3, 4, i]); S = elliptic_curve(GF(23^2), [1, 0])
    B = elliptic_curve(GF(8), [1, 0, 0, 0, 1]); Q = plane_curve(GF(9), x^3*y + y^3 + x); H = curve(GF(7), x^6 + x + 1, x)
    phi = isogeny(V); [P1, P2] = torsion_basis(S, 12).basis; A = jacobian([S, S]); glue = isogeny(reverse(kernels(A, 2))[0])
    w = automorphisms(S)[2]; big = elliptic_curve(GF(2^127 - 1), [3, 11]); G = torsion_basis(jacobian(curve(GF(121), x^6 + 1)), 4).basis
    R = curve(QQ, t*(t^2 + 1)*(t^2 - t + 3)/2); U = kernels(R, 2)[0]; N = elliptic_curve(QQ, [0, -1, 1, 0, 0])\n";

const VALUES: &str = r#"[-2/3, true, "a\"\n", from_json('"\\r"'), from_json("null"), x - x, t/(x + 1), T, random(T), L(i*t + x)/t, L(1 + t) + O(t^3)]
    [matrix([[L(i), 1]]), record(a = [K(1)]), dictionary([[K(2), x]]), C, H, Q, curve(B), plane_curve(GF(2), x^3 + y^2 + x^2*y^4 + x)]
    [random(C), points_at_infinity(H)[1], places(H, x^2 + 1), points(Q), canonical_divisor(Q), 0*random(C), function(C, y/u)]
    [J, jacobian(C, origin = C(832, 361), theta = C(0, 0)), E, A, elliptic_curve(K, 3*x^3 + 1), base_change(E, T), cycle(b) - 2*cycle(T1)]
    [b, J(0), random(E), random(B), random(A), random(jacobian(Q)), elements(jacobian(H))[0..20], random(base_change(E, T))]
    [V, kernel(dual(phi)), kernels(big, 3), kernel(isogeny(S, [P1, 6*P2])), kernel(isogeny(B, B(0, 1))), quotient(V), kernel(glue)]
    [phi, -dual(phi)*phi, isogeny(V, method = "paper"), identity(J), glue, dual(glue), w, 3 - 2*w*w*w, 0*phi, isogeny(S, x)]
    [isogeny(S, P1), factors(isogeny(S, P1)), factors(dual(isogeny(S, x^3 + x))), automorphisms(H), isogeny(V, codomain = codomain(phi))]
    [dual(isogeny(jacobian(G[0]), [2*g for g in G])), factors(dual(glue)*glue)]
    [QQ, R, jacobian(R), N, jacobian([N, N]), U, isogeny(U), dual(isogeny(U, codomain = minimal_model(codomain(isogeny(U)))))]
    [kernels(N, 5), isogeny_class(N), isogeny_class(R, primes = [2]), isogeny(kernels(curve(QQ, x^5 - x), 2)[1])]"#;

#[test]
fn the_source_of_a_value_makes_it_in_another_session() {
    for values in VALUES.lines() {
        let mut home = Session::new();
        let program = run_in(&mut home, "test", &format!("{SETUP}wanted = {values}; print(source(wanted))"));
        assert!(!program.contains("error"), "{program}");
        let shown = run_in(&mut home, "test", "wanted");
        assert_eq!(run(&format!("var t, i, u; x = 1; a = 2; _1 = 3\n{program}\n[x, a, _1]")), shown + "[1, 2, 3]\n");
        let again = program.trim_end().strip_suffix("_value()").unwrap();
        assert_eq!(run_in(&mut home, "test", &format!("{again}\nassert(_value() == wanted)")), "");
    }
}

#[test]
fn the_source_of_a_function_or_a_graph_makes_it_in_another_session() {
    let setup = "load('demo'); A = quotient(V); I = jacobian(curve(GF(5), 2*x^6 + x + 1)); c = elements(I)[3]\n";
    let values = "[theta(3, T1), translate(eta(3*cycle(T1), b), 5*b)^-2 + 7, theta(3, 0*T1), descent(A), h0_basis(A, 2)[2],
        eta(A, 2*cycle(J(C(0, 0))), b), alpha(J, function(C, y/(u - 1))), random_section(I, 2), isogeny_graph(C, 3), gcd]";
    let values = values.replace('\n', " ");
    let mut home = Session::new();
    let program = run_in(&mut home, "test", &format!("{setup}wanted = {values}; print(source(wanted))"));
    assert!(!run(&program).contains("error"), "{program}");
    let again = program.trim_end().strip_suffix("_value()").unwrap();
    let check = "made = _value(); assert(made[0..7] == wanted[0..7] and made[8].edges == wanted[8].edges and made[9](4, 6) == 2)";
    assert_eq!(run_in(&mut home, "test", &format!("{again}\n{check}")), "");
}

#[test]
fn the_source_of_a_stage_of_the_paper_keeps_its_choices() {
    let setup = "load('demo'); var t; e2 = kummer_map(quotient(V)); e3 = embedding(e2); Q = conic(e2)
        other = conic(e2, parameter = 1/(Q.parameter + 2)); Y = -theta_curve(e3, other); G = formal_image(Y, C(832, 361))
        op = theta_operator(3, T1)*theta_operator(3, T2)^-1; wanted = [e2, e3, Q, Y, G, integrate(G, 30), op]\n";
    let looks = "fn looks(all) { [e2, e3, Q, Y, G, H, op] = all
        [e2(b), e3(b), Q.point, Y.curve, Y.coordinates, G.S, H.R, op(theta(3, T1))(b)] }\n";
    let mut home = Session::new();
    let program = run_in(&mut home, "test", &format!("{setup}print(source(wanted))"));
    let expected = run_in(&mut home, "test", &format!("{looks}print(looks(wanted))"));
    assert!(!expected.contains("error"), "{expected}");
    let again = program.trim_end().strip_suffix("_value()").unwrap();
    assert_eq!(run(&format!("load('demo'); seed(5); {looks}{again}\nprint(looks(_value()))")), expected);
}

#[test]
fn a_source_is_misread_in_no_session() {
    let program = run("print(source(jacobian(curve(GF(7), x^5 + 1))))");
    let hiding = "fn curve(a, b, c) = 0; jacobian = GF(5)\n";
    assert_eq!(run(&format!("{hiding}{program}")), run(&program));
    for value in ["C", "equation(C)", "random(jacobian(C))"] {
        let refusal = run(&format!("var a; C = base_change(curve(GF(7), a^5 + 1), GF(49)); source({value})"));
        assert!(refusal.contains("both a symbol"), "{refusal}");
    }
}

#[test]
fn the_batch_of_the_manual_runs() {
    let (script, folder) = (path("examples/batch/survey.iso"), tempfile::tempdir().unwrap());
    assert!(
        std::fs::read_to_string(path("docs/scripts.md")).unwrap().contains(&std::fs::read_to_string(&script).unwrap())
    );
    let skipped =
        printed(command(&[script.to_str().unwrap(), "--", "curves.csv", "out.json"]).current_dir(folder.path()));
    assert_eq!(skipped.lines().count(), 2, "{skipped}");
    // The second row is the first with x + 1 for x.
    assert_eq!(in_folder(folder.path(), "[len(family) for family in from_json(read('out.json'))]"), "[1, 2]\n");
}
