//! `cargo bench` runs every part, and `cargo bench -- NAME…` some: steps, chains, kernels, uncounted, algebra, loops,
//! rationals, genus3, arithmetic, functions, fast, paper, threads, orbit.
//!
//! Times are the least of several runs, on one thread unless the part says otherwise. `docs/performance.md` has results.

use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use isocalc::{Session, measure};

const INPUTS: &str = include_str!("inputs.iso");

/// Where the plot goes, and the inputs that take minutes to make.
const FOLDER: &str = env!("CARGO_TARGET_TMPDIR");

fn run(session: &mut Session, program: &str) -> String {
    let mut output = Vec::new();
    session.run("benchmark", program, &mut output).unwrap_or_else(|error| panic!("{error}"));
    String::from_utf8_lossy(&output).into_owned()
}

fn prepared(setup: &str) -> Session {
    let mut session = measure::session();
    run(&mut session, &format!("{INPUTS}\n{setup}"));
    session
}

/// In seconds: the best of at most 20 runs, which stop after three seconds in all.
fn best(mut work: impl FnMut() -> Duration) -> f64 {
    let start = Instant::now();
    let more = (0..20).take_while(|&run| run == 0 || start.elapsed() < Duration::from_secs(3));
    more.map(|_| work().as_secs_f64()).fold(f64::INFINITY, f64::min)
}

fn clocked(work: impl FnOnce()) -> Duration {
    let start = Instant::now();
    work();
    start.elapsed()
}

fn timed(session: &mut Session, program: &str) -> f64 {
    best(|| clocked(|| drop(run(session, program))))
}

/// Times a program for each level, and reports the exponent of its growth between the first and the last.
fn growth(title: &str, levels: &[u32], setup: impl Fn(u32) -> String, program: &str) -> Vec<(f64, f64)> {
    println!("\n{title}");
    let time = |&l: &u32| {
        let seconds = timed(&mut prepared(&setup(l)), program);
        println!("  l = {l:<5}{:>12.2} ms", 1e3 * seconds);
        (f64::from(l), seconds)
    };
    let times: Vec<(f64, f64)> = levels.iter().map(time).collect();
    let (first, last) = (times[0], times[times.len() - 1]);
    println!(
        "  from l = {} to {} it grows as l^{:.2}",
        first.0,
        last.0,
        (last.1 / first.1).ln() / (last.0 / first.0).ln()
    );
    times
}

/// Times each statement after those before it.
fn statements(title: &str, setup: &str, programs: &[&str]) {
    let mut session = prepared(setup);
    println!("\n{title}");
    for program in programs {
        println!("  {program:<72}{:>10.2} ms", 1e3 * timed(&mut session, &format!("{program};")));
    }
}

const AROUND_AN_ISOGENY: [&str; 7] = [
    "V = kernel(A, N, points)",
    "phi = isogeny(V)",
    "c = random(A)",
    "image = phi(c)",
    "dual(phi)(image)",
    "isogeny(V)(c)",
    "3^160*c",
];

fn steps() {
    for l in [3, 5, 7] {
        let setup = format!(
            "N = {l}; [A, points] = long_chain(254, N, N^2); glue = isogeny(kernel(A, N, [N*P for P in points]))\n\
            A = jacobian(codomain(glue)); points = [glue(P) for P in points]"
        );
        statements(&format!("One ({l},{l})-isogeny of Jacobians over F_p², p of 254 bits"), &setup, &AROUND_AN_ISOGENY);
    }
}

fn chains() {
    for (bits, l, length) in [(254, 2, 126), (381, 2, 208), (1293, 2, 632), (217, 3, 66)] {
        let setup = format!("N = {l}^{length}; [A, points] = long_chain({bits}, {l}, N)");
        statements(
            &format!("A chain of level {l}^{length} over F_p², p of {bits} bits"),
            &setup,
            &AROUND_AN_ISOGENY[..5],
        );
    }
}

fn kernels() {
    statements(
        "Finding kernels on the paper's curve",
        "load(\"demo\")",
        &["kernels(J, 13)", "kernels(J, 19)", "isogeny_graph(C, 3, radius = 5)"],
    );
}

/// Searches that take seconds, so each runs once or twice.
fn uncounted() {
    let setup = "K = GF(2^256 - 2^224 + 2^192 + 2^96 - 1); E = elliptic_curve(K, [-3, 11])\n\
        [quintic, sextic] = [jacobian(curve(K, x^n + 3*x^3 + 7*x^2 + x + 2)) for n in [5, 6]]\n\
        g = GF(2*1124800395215099 + 1)(4); P = random(elliptic_curve(GF(2^50 - 27), [1, 4]))";
    let programs = [
        "[kernels(E, l) for l in 3..47 if is_prime(l)]",
        "kernels(E, 59)",
        "kernels(quintic, 3)",
        "kernels(sextic, 3)",
        "kernels(quintic, 5)",
        "kernels(sextic, 5)",
        "kernels(sextic, 7)",
        "discrete_log(g^(3^31), g)",
        "discrete_log(3^31*P, P)",
        "factor(next_prime(2^69)*next_prime(2^180))",
    ];
    statements("Kernels with no count over 256 bits, logarithms of 50 bits, and a factor of 70", setup, &programs);
}

fn algebra() {
    let setup = "fn dense(K, n) = x^n + sum([random(K)*x^i for i in 0..n - 1])\n\
        [f2, f1009] = [dense(GF(p), 1000) for p in [2, 1009]]; f = sum([lift(random(GF(101)))*x^i for i in 0..60])\n\
        M = matrix([[random(GF(1009)) for i in 1..300] for j in 1..300]); z = random(GF(2^113))\n\
        Z = matrix([[lift(random(GF(1009))) for i in 1..60] for j in 1..60])";
    let programs = [
        "factor(f2)",
        "factor(f1009)",
        "discriminant(f)",
        "determinant(M)",
        "determinant(Z)",
        "z^(2^112 + 1)",
        "order(jacobian(curve(GF(2^64 - 59), x^3 + 3*x + 7)))",
        "s = 0; for n in 1..10^6 { s = s + n*n%7 }",
    ];
    statements("Everyday algebra", setup, &programs);
}

fn loops() {
    let setup = "fn walk(C, n) {\n\
            for i in 1..n { phi = isogeny(random(kernels(jacobian(C), 2))); if not is_split(phi) { C = codomain(phi) } }\n\
            C\n\
        }\n\
        C = walk(curve(GF((2^127 - 1)^2), x^5 - x), 20)\n\
        fn superspecial(p) = isogeny_graph([curve(GF(p^2), x^3 + 1) for i in 1..2], 2, radius = 1000)\n\
        E = elliptic_curve(curve(supersingular(254, 10007))); [T, P] = torsion(E, 10007, 10007); psi = isogeny(E, T)\n\
        M = matrix([[random(-99..99)/random(1..9) for i in 1..40] for j in 1..40])";
    let programs = [
        "walk(C, 100)",
        "superspecial(137)",
        "superspecial(401)",
        "codomain(isogeny(E, T))",
        "psi(P)",
        "dual(isogeny(E, T))(psi(P))",
        "dual(psi)(psi(P))",
        "characteristic_polynomial(M)",
    ];
    statements("Walks, graphs, Vélu's formulas of degree 10007, and a matrix over Q", setup, &programs);
}

fn rationals() {
    let setup = "C = curve(QQ, -x^2 - x, x^3 + x^2 + x + 1)";
    let programs = [
        "isogeny_class(C)",
        "rational_maps(isogeny(kernels(curve(QQ, x*(x^2 + 1)*(x^2 - x + 3)), 2)[0]))",
        "isogeny_class(curve(QQ, x^5 + x^4, x^3 + x + 1))",
        "isogeny_class(curve(QQ, x^6 + 1))",
        "isogeny_class(elliptic_curve(QQ, [1, 1, 1, -10, -10]))",
        "isogeny_class(elliptic_curve(QQ, j = -640320^3))",
    ];
    statements("Over Q", setup, &programs);
}

fn genus_three() {
    let setup = |l: u32| format!("V = rational_kernel_in_genus_three(61, {l})");
    growth("The codomain in genus 3, over 61 bits", &[3, 7, 13, 31], setup, "codomain(isogeny(V));");
    let with_map = |l: u32| format!("{}; phi = isogeny(V); c = random(jacobian(curve(V))); phi(c);", setup(l));
    growth("One image in genus 3", &[3, 7, 13], with_map, "phi(c);");
}

fn arithmetic() {
    println!("\nOne field multiplication: in the sum over a kernel, and elsewhere");
    for order in ["2^61 - 1", "2^127 - 1", "2^255 - 19", "2^521 - 1", "(2^89 - 1)^2", "11549^48"] {
        let session = prepared(&format!("z = random(GF({order}))"));
        let [fixed, general] = [0, 1].map(|kind| best(|| measure::multiplications(&session, "z", 100_000)[kind]) * 1e4);
        println!("  {order:<14}{fixed:>9.1} ns{general:>9.1} ns");
    }
    println!("\nOne addition on a Jacobian");
    for curve in [
        "curve(GF(2^61 - 1), x^5 + x + 3)",
        "curve(GF(2^255 - 19), x^5 + x + 3)",
        "curve(GF(1009), x^7 + x + 3)",
        "plane_curve(GF(1009), x^4 + x*y^3 + 5*y^4 + 3*x^2*y + y + 7)",
    ] {
        let session = prepared(&format!("c = random(jacobian({curve}))"));
        println!("  {curve:<64}{:>9.1} µs", best(|| measure::additions(&session, "c", 1_000)) * 1e3);
    }
}

fn functions() {
    println!("\nMaking a function and taking 100 values, over 61 bits\n  {:>10}{:>12}{:>12}", "l", "Eta", "Theta");
    for l in [11, 1009, 100_003, 10_000_019, 1_000_000_007] {
        let setup = format!(
            "p = 10*{l}*(divmod(2^60, 10*{l})[0] + 1) - 1\nwhile not is_prime(p) {{ p = p + 10*{l} }}\nJ = jacobian(curve(GF(p), x^5 + 1))\n\
            w = (p + 1)/{l}*random(J); classes = [random(J) for i in 1..100]"
        );
        let mut session = prepared(&setup);
        let [eta, theta] = [format!("eta({l}*cycle(w), classes[0])"), format!("theta({l}, w)")]
            .map(|f| timed(&mut session, &format!("f = {f}; [f(c) for c in classes];")));
        println!("  {l:>10}{:>9.2} ms{:>9.2} ms", 1e3 * eta, 1e3 * theta);
    }
    let setup =
        |l: u32| format!("V = rational_kernel(61, {l}); J = jacobian(curve(V)); f = descent(quotient(V), tau = 1)");
    growth("One value of Phi_V, over 61 bits", &[11, 31, 101], setup, "f(random(J));");
}

const WITH_FRACTIONS: &str = "rational_maps(isogeny(V));";

fn rational(l: u32) -> String {
    format!("V = rational_kernel(61, {l})")
}

fn fast() -> Vec<(f64, f64)> {
    let times = growth(
        "The fast route with its fractions, over 61 bits",
        &[11, 31, 101, 331, 1009, 3001],
        rational,
        WITH_FRACTIONS,
    );
    let session = prepared(&rational(1009));
    let [sum, fractions] = [0, 1].map(|stage| best(|| measure::stages(&session, "V")[stage]));
    println!(
        "  at l = 1009 the sum takes {:.0} ms and the fractions {:.0} ms: {:.0}% of the time",
        1e3 * sum,
        1e3 * fractions,
        100.0 * fractions / (sum + fractions)
    );
    println!(
        "\nField multiplications for each kernel point\n  {:<9}{:>14}{:>16}{:>12}",
        "", "at the origin", "its sum alone", "four sums"
    );
    for l in [331, 1009] {
        let [whole, sum, four] =
            measure::operations(&prepared(&rational(l)), "V").map(|count| count as f64 / f64::from(l * l));
        println!("  l = {l:<5}{whole:>14.0}{sum:>16.0}{four:>12.0}");
    }
    times
}

fn paper() -> Vec<(f64, f64)> {
    growth(
        "The paper's route, over 61 bits",
        &[11, 31, 101],
        rational,
        "rational_maps(isogeny(V, method = \"paper\"));",
    )
}

fn threads() {
    let process = |threads: &str, program: &str| {
        let mut output = Vec::new();
        let mut command = Command::new(env!("CARGO_BIN_EXE_isocalc"));
        command.env("RAYON_NUM_THREADS", threads).args(["-e", program]);
        (clocked(|| output = command.output().expect("the command runs").stdout), output)
    };
    let setup = run(
        &mut prepared(&rational(1009)),
        "[v, w] = generators(V); print(\"J = jacobian(curve(\", field(V), \", x^5 + 1)); V = kernel(J, 1009, [J\", v, \", J\", w, \"])\")",
    );
    let program = format!("{setup}m = rational_maps(isogeny(V)); print(m.S, m.P, m.R, m.T)");
    // They take turns, so that a busy spell on the machine slows all of them.
    let [mut one, mut two, mut pair] = [f64::INFINITY; 3];
    for _ in 0..40 {
        let [(alone, first), (shared, second)] = ["1", "2"].map(|threads| process(threads, &program));
        assert!(first == second && !first.is_empty(), "the output must not depend on the threads");
        let single = || drop(process("1", &program));
        let together = clocked(|| std::thread::scope(|scope| [0, 1].iter().for_each(|_| drop(scope.spawn(single)))));
        [one, two, pair] = [(one, alone), (two, shared), (pair, together)].map(|(least, t)| least.min(t.as_secs_f64()));
    }
    println!(
        "\nThe whole process at l = 1009: {:.0} ms on one thread, {:.0} ms on two, {:.2} times as fast",
        1e3 * one,
        1e3 * two,
        one / two
    );
    println!("Two separate processes, which share nothing, work {:.2} times as fast as one", 2.0 * one / pair);
    println!("Starting the process for 1+1: {:.1} ms", 1e3 * best(|| process("2", "1+1").0));
}

fn orbit() -> Vec<(f64, f64)> {
    let setup = |l: u32| {
        let file = Path::new(FOLDER).join(format!("orbit{l}.iso"));
        std::fs::read_to_string(&file).unwrap_or_else(|_| {
            let script = run(&mut prepared(""), &format!("single_orbit({l})"));
            std::fs::write(&file, &script).map(|()| script).expect("the input can be kept")
        })
    };
    growth(
        "The fast route on a kernel that is one Frobenius orbit, over GF(11549)",
        &[7, 13, 19, 31],
        setup,
        WITH_FRACTIONS,
    )
}

/// Time against l on logarithmic axes.
fn plot(series: &[(&str, Vec<(f64, f64)>)]) -> String {
    let at = |(l, seconds): (f64, f64)| (70.0 + 190.0 * (l.log10() - 0.7), 380.0 - 70.0 * (seconds.log10() + 3.0));
    let text =
        |(x, y): (f64, f64), style: &str, words: &str| format!("<text x='{x:.0}' y='{y:.0}' {style}>{words}</text>\n");
    let mut svg =
        "<svg xmlns='http://www.w3.org/2000/svg' width='700' height='430' font-family='sans-serif' font-size='13'>\n\
        <rect width='100%' height='100%' fill='white'/>\n"
            .to_string();
    for (seconds, label) in
        [(1e-3, "1 ms"), (1e-2, "10 ms"), (0.1, "0.1 s"), (1.0, "1 s"), (10.0, "10 s"), (100.0, "100 s")]
    {
        let y = at((1.0, seconds)).1;
        svg += &(format!("<path d='M70 {y:.0}H640' stroke='#ddd'/>\n")
            + &text((62.0, y + 4.0), "text-anchor='end'", label));
    }
    for l in [10.0, 30.0, 100.0, 300.0, 1000.0, 3000.0] {
        let x = at((l, 1.0)).0;
        svg += &(format!("<path d='M{x:.0} 30V380' stroke='#ddd'/>\n")
            + &text((x, 400.0), "text-anchor='middle'", &format!("l = {l}")));
    }
    for ((name, times), colour) in series.iter().zip(["#1f66c1", "#c1351f", "#2b8a3e"]) {
        let points: Vec<(f64, f64)> = times.iter().copied().map(at).collect();
        let (path, (x, y)) =
            (points.iter().map(|(x, y)| format!("{x:.0},{y:.0} ")).collect::<String>(), points[points.len() - 1]);
        svg += &format!("<polyline points='{path}' fill='none' stroke='{colour}' stroke-width='2'/>\n");
        svg.extend(points.iter().map(|(x, y)| format!("<circle cx='{x:.0}' cy='{y:.0}' r='3' fill='{colour}'/>\n")));
        svg += &text((x + 8.0, y + 4.0), &format!("fill='{colour}'"), name);
    }
    svg + "</svg>\n"
}

fn main() {
    let names: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let wanted = |part: &str| names.is_empty() || names.iter().any(|name| name == part);
    let parts: [(&str, fn()); 11] = [
        ("steps", steps),
        ("chains", chains),
        ("kernels", kernels),
        ("uncounted", uncounted),
        ("algebra", algebra),
        ("loops", loops),
        ("rationals", rationals),
        ("genus3", genus_three),
        ("arithmetic", arithmetic),
        ("functions", functions),
        ("threads", threads),
    ];
    parts.iter().filter(|(name, _)| wanted(name)).for_each(|(_, part)| part());
    let series = [
        wanted("fast").then(|| ("fast route", fast())),
        wanted("paper").then(|| ("paper's route", paper())),
        wanted("orbit").then(|| ("one orbit", orbit())),
    ];
    let series: Vec<_> = series.into_iter().flatten().collect();
    if !series.is_empty() {
        let file = Path::new(FOLDER).join("performance.svg");
        std::fs::write(&file, plot(&series)).expect("the plot can be written");
        println!("\nThe plot is in {}", file.display());
    }
}
