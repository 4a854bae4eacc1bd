//! Names from Sage, Magma and gp: their counterpart in isocalc, or that there is none. A hint never leads to different
//! mathematics without saying so. Case and underscores do not matter, so that one entry serves Sage and Magma.

use crate::runtime::items::Gather;

/// Names separated by spaces, and what to write for them.
const SPELLINGS: &[(&str, &str)] = &[
    ("FiniteField GaloisField ffinit ffgen", "`GF(p)`, `GF(p^k)` or `GF(p, modulus)`"),
    ("Rationals RationalField", "`QQ`"),
    ("Mod Zmod Integers IntegerModRing", "`GF(p)(n)`"),
    ("PolynomialRing polygen FunctionField RationalFunctionField", "`var u`: polynomials need no ring"),
    ("PowerSeriesRing Ser", "`1 + t + O(t^3)`, after `var t`"),
    ("HyperellipticCurve Curve", "`curve(K, f)` or `curve(K, f, h)`"),
    ("EllipticCurve ellinit", "`elliptic_curve(K, [a1, a2, a3, a4, a6])` or `elliptic_curve(K, [a4, a6])`"),
    ("EllipticCurve_from_j EllipticCurveFromjInvariant ellfromj", "`elliptic_curve(K, j = j0)`"),
    ("ellfromeqn EllipticCurve_from_cubic", "`elliptic_curve(plane_curve(K, F))`"),
    ("elladd ellsub ellmul ellneg", "`P + Q`, `P - Q`, `n*P` or `-P`, for points `E(x0, y0)`"),
    ("log elllog fflog znlog", "`discrete_log(a, b)`, for a = n*b or a = b^n"),
    ("trace", "`characteristic_polynomial(value)`, whose second highest coefficient is its opposite"),
    ("elldivpol", "`division_polynomial(E, n)`"),
    ("IsogenyFromKernel", "`isogeny(E, h)`, for a kernel polynomial h"),
    ("ellisogenyapply", "`phi(P)`"),
    ("identity_morphism IdentityIsogeny IdentityMap", "`identity(E)`"),
    ("scalar_multiplication multiplication_by_m MultiplicationByMMap", "`n*identity(E)`"),
    ("BaseExtend BaseChange ChangeRing change_ring base_extend", "`base_change(J, L)`"),
    ("BaseField BaseRing base_ring base_field", "`field(value)`"),
    ("Random random_element rand", "`random(J)` or `random(K)`"),
    ("Factorization Factorisation factormod", "`factor(K(f))`"),
    ("polrootsmod", "`roots(K(f))`"),
    ("Eltseq Vec Vecrev list", "`coefficients(f)`"),
    ("poldegree", "`degree(f)`"),
    ("polresultant", "`resultant(f, g)`"),
    ("deriv diff", "`derivative(f)`"),
    ("Evaluate subst substitute", "`subs(f, x, value)` or `f(value)`"),
    ("matdet det", "`determinant(M)`"),
    ("matker Nullspace right_kernel", "`null_space(M)`"),
    ("Mat", "`matrix([[1, 2], [3, 4]])`"),
    ("charpoly CharacteristicPolynomial", "`characteristic_polynomial(M)`"),
    ("poldisc disc", "`discriminant(f)`"),
    ("infinity Infinity oo", "`points_at_infinity(C)[0]`"),
    ("isprime", "`is_prime(n)`"),
    ("nextprime", "`next_prime(n)`"),
    ("LeastCommonMultiple", "`lcm(a, b)` or `lcm(list)`"),
    ("ExtendedGreatestCommonDivisor", "`xgcd(a, b)`"),
    ("gcdext bezout", "`xgcd(a, b)`, which gives the gcd first"),
    ("chinese CRT_list ChineseRemainderTheorem", "`crt(residues, moduli)`"),
    ("Modexp powmod", "`power_mod(a, e, m)`"),
    ("inverse_mod Modinv", "`power_mod(a, -1, m)`"),
    ("sqrtint", "`isqrt(n)`"),
    ("bestappr", "`rational_reconstruction(a, m)` for a residue"),
    ("qfbcornacchia qfbsolve NormEquation", "`cornacchia(d, n)`, which lists the solutions of a^2 + d*b^2 = n"),
    ("two_squares", "`cornacchia(1, n)`, which lists them all"),
    ("randint", "`random(a..b)`"),
    ("factorint ecm", "`factor(n)`"),
    ("issquare", "`is_square(a)`"),
    ("RationalPoints rational_points", "`points(C)`"),
    ("lift_x ellordinate hyperellordinate", "`points(C, x0)`"),
    ("JInvariants genus2igusa", "`igusa_invariants(C)`; in genus 1, `j_invariant(E)`"),
    (
        "HyperellipticCurve_from_invariants HyperellipticCurveFromIgusaClebsch HyperellipticCurveFromIgusaInvariants",
        "`curve_from_invariants(K, invariants)`",
    ),
    ("quadratic_twist elltwist", "`twist(C)` or `twist(C, d)`"),
    (
        "ellminimalmodel hyperellminimalmodel hyperellred MinimalWeierstrassModel ReducedMinimalWeierstrassModel",
        "`minimal_model(C)`",
    ),
    ("ellisomat IsogenousCurves", "`isogeny_class(C)`"),
    ("QuadraticTwists", "`[C, twist(C)]`; `twists(C)` lists every twist"),
    ("isomorphism_to ellisisom", "`isomorphism(C, D)`"),
    ("isomorphisms", "`[a*isomorphism(C, D) for a in automorphisms(D)]`"),
    ("AutomorphismGroup", "`automorphisms(C)`, which lists its elements"),
    ("AbelianGroup ellgroup", "`group_structure(J)`"),
    ("AbelianInvariants Invariants", "`group_structure(J).orders`"),
    ("gens ellgenerators", "`group_structure(J).generators`, or `generators(V)` for a kernel"),
    ("gen", "`generator(K)` for a field"),
    ("ReducedTatePairing", "`tate_pairing(n, a, b)`"),
    ("elltatepairing", "`tate_pairing(n, a, b)`, which is reduced"),
    ("HasseWittInvariant", "`p_rank(C)`"),
    ("is_ordinary", "`p_rank(C) == genus(C)`"),
    ("ellissupersingular", "`is_supersingular(E)`"),
    ("montgomery_model MontgomeryCurve", "`curve(K, x^3 + A*x^2 + x)`, for an A in `montgomery_coefficients(E)`"),
    ("G2Invariants", "`absolute_invariants(C)`; compare the formulas in its help"),
    ("IsIsomorphicPlaneQuartics IsIsomorphicHyperellipticCurves", "`is_isomorphic(C, D)`"),
    ("hyperelldisc", "`discriminant(C)`"),
    ("cardinality ellcard ClassNumber", "`order(J)` for classes, and `len(points(C))` for points"),
    ("count_points NumberOfPoints", "`len(points(C))`; `frobenius_polynomial(C)` also determines it"),
    ("ellorder additive_order multiplicative_order fforder znorder", "`order(a)`"),
    ("order_from_multiple", "`order(a, multiple = N)`"),
    ("set_order", "`jacobian(C, order = N)`"),
    ("hyperellcharpoly weil_polynomial", "`frobenius_polynomial(C)`"),
    ("LPolynomial EulerFactor", "`frobenius_polynomial(C)`, whose coefficients are in the reverse order"),
    ("trace_of_frobenius ellap", "`-reverse(coefficients(frobenius_polynomial(C)))[1]`"),
    ("FrobeniusMap frobenius_endomorphism", "`frobenius(a, K)` for the image of a"),
    ("random_point RandomPoint", "`random(C)` or `random(J)`"),
    ("fetch_int", "`from_integer(K, n)`"),
    ("integer_representation", "`to_integer(a)`"),
    ("ext", "`extension(K, modulus)`"),
    ("PlaneCurve ProjectivePlaneCurve AffinePlaneCurve", "`plane_curve(K, F)`"),
    ("DefiningPolynomial DefiningEquation", "`equation(C)`, or `hyperelliptic_polynomials(C)` for [f, h]"),
    ("geometric_genus", "`genus(C)`"),
    ("RiemannRochSpace riemann_roch_basis", "`riemann_roch(D)`"),
    ("PrincipalDivisor", "`divisor(function(C, formula))`"),
    ("xy", "`coordinates(P)`"),
    ("TwoTorsionSubgroup", "`group_structure(J)` for the rational points, or `torsion_basis(J, 2)` for all of J[2]"),
    ("RichelotIsogenousSurfaces", "`[codomain(isogeny(V)) for V in kernels(J, 2)]`"),
    ("isogenies isogenies_prime_degree", "`[isogeny(V) for V in kernels(J, l)]`"),
    ("EllipticCurveIsogeny ellisogeny isogeny_codomain", "`isogeny(E, P)` or `isogeny(E, h)`, and `codomain` of that"),
    ("DualIsogeny", "`dual(phi)`"),
    (
        "is_isogenous",
        "`frobenius_polynomial(C) == frobenius_polynomial(D)`, or over QQ look through `isogeny_class(C).vertices`",
    ),
    ("ellweilpairing", "`weil_pairing(l, a, b)`"),
    ("length", "`len(list)`"),
    ("range srange", "`0..n - 1`, which includes both ends"),
    ("True", "`true`"),
    ("False", "`false`"),
    ("printf show", "`print(value)`"),
    ("quit exit", "Ctrl-D, or `quit` alone at the prompt"),
];

/// Names of what isocalc lacks, and what comes nearest, if anything does.
const ABSENT: &[(&str, &str)] = &[
    (
        "clebsch_invariants absolute_igusa_invariants_kohel absolute_igusa_invariants_wamelen ScaledIgusaInvariants",
        "`absolute_invariants`, `igusa_invariants` and `igusa_clebsch_invariants` are other invariants, which determine these",
    ),
    (
        "HyperellipticCurveFromG2Invariants Mestre_conic",
        "`curve_from_invariants` takes Igusa or Igusa–Clebsch invariants",
    ),
    ("a_invariants b_invariants c_invariants", "`hyperelliptic_polynomials(E)` holds the coefficients"),
    ("GeometricAutomorphismGroup ReducedAutomorphismGroup", "`automorphisms(base_change(C, L))` lists those over L"),
    ("quartic_twist sextic_twist is_quadratic_twist IsTwist", "`twists(C)` lists every twist"),
    (
        "a_number Cartier_matrix Hasse_Witt HasseWittMatrix CartierRepresentation hasse_invariant",
        "`p_rank(C)` is a different invariant",
    ),
    (
        "ate_pairing AteqPairing AteTPairing EtaqPairing EtaTPairing ReducedEtaTPairing",
        "the pairings are `weil_pairing` and `tate_pairing`",
    ),
    (
        "zeta zeta_function zeta_series",
        "`frobenius_polynomial(C)` is the reverse of the numerator of the zeta function",
    ),
    ("frobenius_matrix", "`torsion_basis(J, l).frobenius` is the matrix on J[l]"),
    ("torsion_subgroup torsion_points torsion_order Sylow", "`group_structure(J)` describes every rational class"),
    ("ShiodaInvariants DixmierOhnoInvariants", "`is_isomorphic(C, D)` compares curves of genus 3 over their field"),
    ("KummerSurface", "`kummer_map` gives that of a quotient"),
    ("divisors prime_divisors", "`factor(n)` gives the primes of an integer"),
    (
        "odd_degree_model SimplifiedModel short_weierstrass_model WeierstrassModel",
        "`isomorphism(C, D)` maps onto a model that you give",
    ),
    (
        "multiplicative_generator primitive_element ffprimroot znprimroot",
        "`generator(K)` is the root of the modulus, whose order may be lower",
    ),
    ("nth_root sqrtn", "`roots(x^n - a)` lists them"),
    (
        "division_points endomorphism_ring EndomorphismAlgebra \
         is_simple is_singular is_smooth is_hyperelliptic singular_points conductor height two_rank gamma minimal_polynomial \
         norm sqr LLL qflll BKZ",
        "",
    ),
];

/// In lower case and without underscores.
pub fn plain(name: &str) -> String {
    name.chars().take(100).flat_map(char::to_lowercase).filter(|&c| c != '_').gather()
}

/// What to write for a name from elsewhere, if isocalc has its counterpart.
pub fn spelling(name: &str) -> Option<&'static str> {
    find(SPELLINGS, name)
}

fn find(table: &[(&str, &'static str)], name: &str) -> Option<&'static str> {
    let name = plain(name);
    table.iter().find(|(names, _)| names.split(' ').any(|foreign| plain(foreign) == name)).map(|(_, text)| *text)
}

/// What to tell a user who wrote this name, if it is known from elsewhere.
pub fn advice(name: &str) -> Option<String> {
    Some(match (spelling(name), find(ABSENT, name)) {
        (Some(spelling), _) => format!("in isocalc, write {spelling}"),
        (_, Some("")) => "isocalc has no counterpart of this".to_string(),
        (_, nearest) => format!("isocalc has no counterpart of this; {}", nearest?),
    })
}
