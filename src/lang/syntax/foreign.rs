//! Names from Sage, Magma and gp, with their spelling in isocalc.

/// Names separated by spaces, and what to write for them.
pub const SPELLINGS: &[(&str, &str)] = &[
    ("FiniteField GaloisField ffinit ffgen", "`GF(p)`, `GF(p^k)` or `GF(p, modulus)`"),
    ("Mod Zmod Integers IntegerModRing", "`GF(p)(n)`"),
    ("PolynomialRing polygen FunctionField RationalFunctionField", "`var u`: polynomials need no ring"),
    ("PowerSeriesRing Ser", "`1 + t + O(t^3)`, after `var t`"),
    ("HyperellipticCurve EllipticCurve Curve ellinit", "`curve(K, f)` or `curve(K, f, h)`"),
    ("HyperellipticPolynomials hyperelliptic_polynomials", "`equation(C)`"),
    ("BaseExtend BaseChange ChangeRing change_ring base_extend", "`base_change(J, L)`"),
    ("BaseField BaseRing base_ring base_field", "`field(value)`"),
    ("Random random_element", "`random(J)` or `random(K)`"),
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
    ("issquare", "`is_square(a)`"),
    ("RationalPoints rational_points", "`points(C)`"),
    ("IgusaClebschInvariants igusa_clebsch_invariants", "`igusa_invariants(C)`"),
    ("ellweilpairing", "`weil_pairing(l, a, b)`"),
    ("length", "`len(list)`"),
    ("range srange", "`0..n - 1`, which includes both ends"),
    ("True", "`true`"),
    ("False", "`false`"),
    ("printf show", "`print(value)`"),
    ("quit exit", "Ctrl-D, or `quit` alone at the prompt"),
];

pub fn spelling(name: &str) -> Option<&'static str> {
    SPELLINGS.iter().find(|(names, _)| names.split(' ').any(|foreign| foreign == name)).map(|(_, spelling)| *spelling)
}
