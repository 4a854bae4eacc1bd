# Made from the table of builtins by `python -m isocalc._stubs`.
from typing import Any, overload

from ._functions import var as var
from ._native import Error as Error
from ._native import Value as Value
from ._native import run as run

__version__: str
QQ: Value
x: Value
y: Value

__all__ = ['Error', 'QQ', 'Value', 'run', 'var', 'x', 'y', 'string', 'kind', 'attempt', 'record', 'random', 'is_prime', 'next_prime', 'product', 'sort', 'reverse', 'unique', 'dictionary', 'keys', 'values', 'split', 'read', 'write', 'to_json', 'from_json', 'source', 'arguments', 'lcm', 'xgcd', 'crt', 'power_mod', 'isqrt', 'rational_reconstruction', 'cornacchia', 'GF', 'field', 'extension', 'generator', 'from_integer', 'to_integer', 'characteristic', 'elements', 'lift', 'sqrt', 'is_square', 'polynomial', 'coefficients', 'degree', 'numerator', 'denominator', 'subs', 'derivative', 'gcd', 'resultant', 'discriminant', 'is_proportional', 'factor', 'roots', 'is_irreducible', 'O', 'truncate', 'matrix', 'transpose', 'determinant', 'characteristic_polynomial', 'rank', 'null_space', 'solve', 'curve', 'plane_curve', 'equation', 'genus', 'points', 'points_at_infinity', 'coordinates', 'hyperelliptic_polynomials', 'elliptic_curve', 'j_invariant', 'division_polynomial', 'kernel_polynomial', 'igusa_invariants', 'igusa_clebsch_invariants', 'curve_from_invariants', 'p_rank', 'is_isomorphic', 'isomorphism', 'automorphisms', 'twist', 'twists', 'absolute_invariants', 'is_supersingular', 'montgomery_coefficients', 'places', 'place', 'function', 'divisor', 'terms', 'valuation', 'expansion', 'riemann_roch', 'canonical_divisor', 'beta', 'jacobian', 'origin', 'theta_characteristic', 'mumford', 'base_change', 'frobenius_polynomial', 'order', 'frobenius', 'torsion_basis', 'kernels', 'group_structure', 'discrete_log', 'weil_pairing', 'tate_pairing', 'cycle', 'alpha', 'eta', 'translate', 'tau', 'random_section', 'h0_basis', 'dual_points', 'express', 'quotient', 'descent', 'kummer', 'theta', 'theta_operator', 'commutator_pairing', 'half_pairing', 'kernel', 'generators', 'orbits', 'isogeny', 'identity', 'dual', 'factors', 'domain', 'codomain', 'is_split', 'is_twisted', 'rational_maps', 'tangent_matrix', 'minimal_model', 'isogeny_class', 'working_kernel', 'kummer_map', 'embedding', 'equations', 'conic', 'branch_points', 'theta_curve', 'hyperplanes', 'intersection', 'formal_image', 'integrate', 'reconstruct', 'explain', 'steps', 'log_derivatives', 'learn', 'isogeny_graph', 'plot', 'latex', 'export', 'variables', 'load', 'save', 'time', 'seed', 'assert_']

def print(*values: Any) -> Any:
    """print(values...)

    Writes the values on one line, separated by spaces. It never shortens them.
    """

@overload
def assert_(condition: Any) -> Any:
    """assert(condition)
    assert(condition, message)

    Stops with an error, and a script with status 1, unless the condition is true.
    """

@overload
def assert_(condition: Any, message: Any) -> Any:
    """assert(condition)
    assert(condition, message)

    Stops with an error, and a script with status 1, unless the condition is true.
    """

def string(value: Any) -> Any:
    """string(value)

    The text that `print` would write.
    """

def kind(value: Any) -> Any:
    """kind(value)

    What a value is, as a string such as "integer", "list", "curve", "elliptic curve" or "isogeny".
    """

def attempt(expression: Any) -> Any:
    """attempt(expression)

    A record of `ok`, and of the `value` of the expression or the message of its `error`. A failure
    changes no variable and draws no random value. Ctrl-C is not caught.
    """

def record(**fields: Any) -> Any:
    """record(name = value, ...)

    Values with names, which are read as `r.name`.
    """

def random(set: Any) -> Any:
    """random(set)

    A uniform random element of a field, a Jacobian, a list or a range a..b of any size, or rational
    point of a curve. `--seed` fixes the values.
    """

def abs(n: Any) -> Any:
    """abs(n)

    The absolute value of a rational number.
    """

def divmod(a: Any, b: Any) -> Any:
    """divmod(a, b)

    [quotient, remainder] for integers, rounding down, or for polynomials in one symbol.
    """

def is_prime(n: Any) -> Any:
    """is_prime(n)

    Whether n is prime, by the Baillie–PSW test: proved below 2^64, and with no known failure above.
    """

def next_prime(n: Any) -> Any:
    """next_prime(n)

    The least prime above n.
    """

def len(list: Any) -> Any:
    """len(list)

    The number of entries of a list or a dictionary, rows of a matrix or characters of a string.
    """

def sum(list: Any) -> Any:
    """sum(list)

    The sum of the entries, or 0 if there are none. For a cycle, the class Σ e·u.
    """

def product(list: Any) -> Any:
    """product(list)

    The product of the entries, or 1 if there are none.
    """

@overload
def min(list: Any) -> Any:
    """min(list)
    min(values...)

    The least of some numbers.
    """

@overload
def min(*values: Any) -> Any:
    """min(list)
    min(values...)

    The least of some numbers.
    """

@overload
def max(list: Any) -> Any:
    """max(list)
    max(values...)

    The greatest of some numbers.
    """

@overload
def max(*values: Any) -> Any:
    """max(list)
    max(values...)

    The greatest of some numbers.
    """

def sort(list: Any, *, key: Any = ...) -> Any:
    """sort(list, key = f)

    Numbers or strings in increasing order. Field elements are sorted by their coefficients, and lists
    by their first entry that differs. With `key`, by the values of that function. Equal entries keep
    their order.
    """

def reverse(list: Any) -> Any:
    """reverse(list)

    The entries from last to first.
    """

def unique(list: Any) -> Any:
    """unique(list)

    The entries without their repeats. Two entries are the same if they are of one kind and equal.
    """

def all(list: Any) -> Any:
    """all(list)

    Whether every entry is true.
    """

def any(list: Any) -> Any:
    """any(list)

    Whether some entry is true.
    """

@overload
def dictionary() -> Any:
    """dictionary()
    dictionary(pairs)

    A table in the order of insertion, from a list of [key, value] or from a record. `d[k]` reads it,
    `d[k] = v` changes it, `k in d` tests a key, and `for` runs through the keys. Any value is a key,
    and two are the same if `==` says so.
    """

@overload
def dictionary(pairs: Any) -> Any:
    """dictionary()
    dictionary(pairs)

    A table in the order of insertion, from a list of [key, value] or from a record. `d[k]` reads it,
    `d[k] = v` changes it, `k in d` tests a key, and `for` runs through the keys. Any value is a key,
    and two are the same if `==` says so.
    """

def keys(d: Any) -> Any:
    """keys(d)

    The keys of a dictionary, in the order of their insertion.
    """

def values(d: Any) -> Any:
    """values(d)

    The values of a dictionary, in the order of its keys.
    """

@overload
def split(text: Any) -> Any:
    """split(text)
    split(text, separator)

    The parts of a string between the separators, or with none its words. `from_json` turns a part into
    a number.
    """

@overload
def split(text: Any, separator: Any) -> Any:
    """split(text)
    split(text, separator)

    The parts of a string between the separators, or with none its words. `from_json` turns a part into
    a number.
    """

def read(path: Any) -> Any:
    """read(path)

    The text of a file, in any encoding that a script may have, with `\\n` for each end of a line. A
    relative path is looked for in the current directory, and then beside the running script.
    """

def write(path: Any, text: Any) -> Any:
    """write(path, text)

    Writes a string to a file, as UTF-8. A failure leaves the old file whole, and one that isocalc did
    not write is first copied to `.bak`.
    """

def to_json(value: Any) -> Any:
    """to_json(value)

    A value as JSON. Integers and elements of a prime field are numbers, lists and matrices are arrays,
    and records, dictionaries and graphs are objects. Any other value or key is the string that it
    prints as; `source` keeps it whole.
    """

def from_json(text: Any) -> Any:
    """from_json(text)

    The value that some JSON stands for. An object is a dictionary, and a number is exact at any size,
    so 0.1 is 1/10.
    """

def source(value: Any) -> Any:
    """source(value)

    A program whose last value is this one, in any session. It defines only the function `_value`, in
    which no variable hides a builtin. After `load`, the value is `_`. A function written with `fn` has
    none.
    """

def arguments() -> Any:
    """arguments()

    The strings after `--` in `isocalc FILE -- …`.
    """

@overload
def lcm(a: Any, b: Any) -> Any:
    """lcm(a, b)
    lcm(list)

    The least common multiple of integers, which is not negative, or of polynomials, with leading
    coefficient 1.
    """

@overload
def lcm(list: Any) -> Any:
    """lcm(a, b)
    lcm(list)

    The least common multiple of integers, which is not negative, or of polynomials, with leading
    coefficient 1.
    """

def xgcd(a: Any, b: Any) -> Any:
    """xgcd(a, b)

    [g, s, t], where g = s·a + t·b is the gcd of two integers, or of two polynomials in one symbol. The
    cofactors s and t are the smallest.
    """

def crt(residues: Any, moduli: Any) -> Any:
    """crt(residues, moduli)

    The least integer n ≥ 0 with these residues, by the Chinese remainder theorem. The moduli need not
    be coprime if the residues agree.
    """

def power_mod(a: Any, e: Any, m: Any) -> Any:
    """power_mod(a, e, m)

    a^e modulo m, for integers or for polynomials in one symbol. A negative e needs a and m coprime.
    """

def isqrt(n: Any) -> Any:
    """isqrt(n)

    The greatest integer whose square is at most n.
    """

def rational_reconstruction(a: Any, m: Any) -> Any:
    """rational_reconstruction(a, m)

    The fraction that is a modulo m, and whose numerator and denominator are at most √(m/2) in size. It
    is an error if there is none.
    """

def cornacchia(d: Any, n: Any) -> Any:
    """cornacchia(d, n)

    Every [a, b] with a² + d·b² = n and a, b ≥ 0, in order, whether or not a and b are coprime. Here d ≥
    1. It factors n.
    """

@overload
def GF(q: Any) -> Any:
    """GF(q)
    GF(q, modulus)

    The field with q elements. `GF(p^k)` has a fixed modulus and the generator `a`. In `GF(p^k,
    modulus)`, or `GF(p, modulus)`, the symbol of the modulus stands for the generator.
    """

@overload
def GF(q: Any, modulus: Any) -> Any:
    """GF(q)
    GF(q, modulus)

    The field with q elements. `GF(p^k)` has a fixed modulus and the generator `a`. In `GF(p^k,
    modulus)`, or `GF(p, modulus)`, the symbol of the modulus stands for the generator.
    """

def field(value: Any) -> Any:
    """field(value)

    The field that an element, polynomial, curve, Jacobian, class, kernel or isogeny is defined over.
    """

@overload
def extension(K: Any, degree: Any) -> Any:
    """extension(K, degree)
    extension(K, modulus)

    The extension of K of this degree, or by a root of an irreducible polynomial over K, for which its
    symbol then stands. Embeddings between fields are fixed, and compatible with one another.
    """

@overload
def extension(K: Any, modulus: Any) -> Any:
    """extension(K, degree)
    extension(K, modulus)

    The extension of K of this degree, or by a root of an irreducible polynomial over K, for which its
    symbol then stands. Embeddings between fields are fixed, and compatible with one another.
    """

def generator(K: Any) -> Any:
    """generator(K)

    The root of the modulus of K; 1 for a prime field.
    """

def from_integer(K: Any, n: Any) -> Any:
    """from_integer(K, n)

    The element whose coefficients are the digits of n in base p, the constant term being the last
    digit. In characteristic 2 they are its bits, as standards publish them. `K(n)` is n·1.
    """

def to_integer(a: Any) -> Any:
    """to_integer(a)

    The integer that `from_integer` turns into this element.
    """

def characteristic(K: Any) -> Any:
    """characteristic(K)

    The prime p of a field.
    """

def elements(K: Any) -> Any:
    """elements(K)

    Every element of a small field, every point of a kernel, or every rational point of a Jacobian or a
    product.
    """

def lift(a: Any) -> Any:
    """lift(a)

    The integer in 0..p - 1 that stands for an element of the prime field.
    """

def sqrt(a: Any) -> Any:
    """sqrt(a)

    A square root of a number, a field element or a power series. Of the two in a field, it is the one
    with the lesser coefficients.
    """

def is_square(a: Any) -> Any:
    """is_square(a)

    Whether a number or a field element is a square.
    """

@overload
def polynomial(coefficients: Any) -> Any:
    """polynomial(coefficients)
    polynomial(coefficients, symbol)

    The polynomial with these coefficients, constant term first, in x or another symbol.
    """

@overload
def polynomial(coefficients: Any, symbol: Any) -> Any:
    """polynomial(coefficients)
    polynomial(coefficients, symbol)

    The polynomial with these coefficients, constant term first, in x or another symbol.
    """

@overload
def coefficients(f: Any) -> Any:
    """coefficients(f)
    coefficients(f, symbol)

    The coefficients of a polynomial or series, constant term first. With a symbol, they are polynomials
    in the other symbols.
    """

@overload
def coefficients(f: Any, symbol: Any) -> Any:
    """coefficients(f)
    coefficients(f, symbol)

    The coefficients of a polynomial or series, constant term first. With a symbol, they are polynomials
    in the other symbols.
    """

@overload
def degree(value: Any) -> Any:
    """degree(value)
    degree(value, symbol)

    The degree of a polynomial, in all its symbols or in one, and -1 for zero. Also the degree of a
    field over its prime field, and that of a place, a divisor, a cycle or an isogeny.
    """

@overload
def degree(value: Any, symbol: Any) -> Any:
    """degree(value)
    degree(value, symbol)

    The degree of a polynomial, in all its symbols or in one, and -1 for zero. Also the degree of a
    field over its prime field, and that of a place, a divisor, a cycle or an isogeny.
    """

def numerator(f: Any) -> Any:
    """numerator(f)

    The numerator of a number or fraction in lowest terms.
    """

def denominator(f: Any) -> Any:
    """denominator(f)

    The denominator of a number or fraction in lowest terms. It is positive, or has leading coefficient
    1.
    """

def subs(f: Any, symbol: Any, value: Any) -> Any:
    """subs(f, symbol, value)

    A polynomial or fraction with a value in place of one symbol; a list entry by entry.
    """

@overload
def derivative(f: Any) -> Any:
    """derivative(f)
    derivative(f, symbol)

    The derivative of a polynomial, a fraction or a series.
    """

@overload
def derivative(f: Any, symbol: Any) -> Any:
    """derivative(f)
    derivative(f, symbol)

    The derivative of a polynomial, a fraction or a series.
    """

def gcd(a: Any, b: Any) -> Any:
    """gcd(a, b)

    The greatest common divisor of two integers, or of two polynomials with leading coefficient 1.
    """

def resultant(f: Any, g: Any) -> Any:
    """resultant(f, g)

    The resultant of two polynomials in the same symbol.
    """

def discriminant(f: Any) -> Any:
    """discriminant(f)

    The discriminant of a non-constant polynomial in one symbol. For a curve y² + hy = f of genus g,
    that of the model: 16^g times that of f + h²/4 as a form of degree 2g + 2, which also has a value in
    characteristic 2.
    """

def is_proportional(f: Any, g: Any) -> Any:
    """is_proportional(f, g)

    Whether each of two polynomials, fractions or lists is a non-zero constant times the other.
    """

def factor(f: Any) -> Any:
    """factor(f)

    The monic irreducible factors of a polynomial in one symbol over a finite field, or the primes of a
    positive integer, as a list of [factor, multiplicity].
    """

def roots(f: Any) -> Any:
    """roots(f)

    The distinct roots of a polynomial in its finite field.
    """

def is_irreducible(f: Any) -> Any:
    """is_irreducible(f)

    Whether a polynomial in one symbol is irreducible over its finite field.
    """

def O(power: Any) -> Any:
    """O(power)

    The unknown tail of a power series. Arithmetic keeps track of the precision, and two series are
    equal if they agree as far as both are known.
    """

def truncate(series: Any) -> Any:
    """truncate(series)

    The known terms of a power series, as a polynomial.
    """

def matrix(rows: Any) -> Any:
    """matrix(rows)

    A matrix of numbers or field elements. `M[i]` is a row, `M*list` applies it to a column, and `M^-1`
    is its inverse.
    """

def transpose(M: Any) -> Any:
    """transpose(M)

    The matrix whose rows are the columns of M.
    """

def determinant(M: Any) -> Any:
    """determinant(M)

    The determinant of a square matrix.
    """

def characteristic_polynomial(M: Any) -> Any:
    """characteristic_polynomial(M)

    det(x − M), for a square matrix. For an endomorphism of an elliptic curve, x² − trace·x + degree.
    """

def rank(M: Any) -> Any:
    """rank(M)

    The rank of a matrix.
    """

def null_space(M: Any) -> Any:
    """null_space(M)

    A basis of the columns v with Mv = 0.
    """

def solve(M: Any, b: Any) -> Any:
    """solve(M, b)

    Some column v with Mv = b.
    """

@overload
def curve(K: Any, f: Any) -> Any:
    """curve(K, f)
    curve(K, f, h)
    curve(value)

    The hyperelliptic curve y² + hy = f over any finite field, or over the rationals QQ in genus 1 and
    2, which may also be given as the one polynomial y² + hy − f. The degree may be odd or even, and f
    need not be monic. In characteristic 2 it is treated as a plane curve. With one argument, the curve
    of a Jacobian, a class, a kernel or a divisor.
    """

@overload
def curve(K: Any, f: Any, h: Any) -> Any:
    """curve(K, f)
    curve(K, f, h)
    curve(value)

    The hyperelliptic curve y² + hy = f over any finite field, or over the rationals QQ in genus 1 and
    2, which may also be given as the one polynomial y² + hy − f. The degree may be odd or even, and f
    need not be monic. In characteristic 2 it is treated as a plane curve. With one argument, the curve
    of a Jacobian, a class, a kernel or a divisor.
    """

@overload
def curve(value: Any) -> Any:
    """curve(K, f)
    curve(K, f, h)
    curve(value)

    The hyperelliptic curve y² + hy = f over any finite field, or over the rationals QQ in genus 1 and
    2, which may also be given as the one polynomial y² + hy − f. The degree may be odd or even, and f
    need not be monic. In characteristic 2 it is treated as a plane curve. With one argument, the curve
    of a Jacobian, a class, a kernel or a divisor.
    """

def plane_curve(K: Any, F: Any) -> Any:
    """plane_curve(K, F)

    The smooth curve with the plane model F(x, y) = 0, which must be absolutely irreducible. It may be
    singular, and the characteristic may be 2. In a homogeneous F(x, y, z), z is set to 1; with other
    symbols, the one that was declared last.
    """

def equation(C: Any) -> Any:
    """equation(C)

    The polynomial f of y² + hy = f, or F for a plane curve. `hyperelliptic_polynomials` also gives h.
    """

def genus(C: Any) -> Any:
    """genus(C)

    The genus of a curve, which is the dimension of its Jacobian.
    """

@overload
def points(C: Any) -> Any:
    """points(C)
    points(C, x0)

    The rational points of a curve over a small field, those at infinity first. With x0, those that have
    this first coordinate, over any field.
    """

@overload
def points(C: Any, x0: Any) -> Any:
    """points(C)
    points(C, x0)

    The rational points of a curve over a small field, those at infinity first. With x0, those that have
    this first coordinate, over any field.
    """

def points_at_infinity(C: Any) -> Any:
    """points_at_infinity(C)

    The places at infinity: one point for odd degree, and for even degree either [∞₊, ∞₋] or one place
    of degree 2. On a plane curve, the poles of the coordinates. Entry i prints as `infinity[i]`.
    """

def coordinates(P: Any) -> Any:
    """coordinates(P)

    [x, y] for an affine rational point, or for a non-zero point of an elliptic curve.
    """

def hyperelliptic_polynomials(C: Any) -> Any:
    """hyperelliptic_polynomials(C)

    [f, h] for a curve y² + hy = f.
    """

@overload
def elliptic_curve(K: Any, coefficients: Any, *, order: Any = ...) -> Any:
    """elliptic_curve(K, coefficients, order = N)
    elliptic_curve(K, j = value, origin = P, order = N)

    An elliptic curve as a group, which serves wherever a curve of genus 1 or its Jacobian does. The
    coefficients are [a1, a2, a3, a4, a6], or [a4, a6] for y² = x³ + a4·x + a6, or a cubic in x; `j`
    gives one curve with that j-invariant. In place of K, any curve of genus 1 is brought to
    Weierstrass's form, with `origin` or else its first point as zero. `order` is the number of points,
    where they cannot be counted. K may be the rationals QQ.
    """

@overload
def elliptic_curve(K: Any, *, j: Any = ..., origin: Any = ..., order: Any = ...) -> Any:
    """elliptic_curve(K, coefficients, order = N)
    elliptic_curve(K, j = value, origin = P, order = N)

    An elliptic curve as a group, which serves wherever a curve of genus 1 or its Jacobian does. The
    coefficients are [a1, a2, a3, a4, a6], or [a4, a6] for y² = x³ + a4·x + a6, or a cubic in x; `j`
    gives one curve with that j-invariant. In place of K, any curve of genus 1 is brought to
    Weierstrass's form, with `origin` or else its first point as zero. `order` is the number of points,
    where they cannot be counted. K may be the rationals QQ.
    """

def j_invariant(E: Any) -> Any:
    """j_invariant(E)

    The j-invariant of any curve of genus 1.
    """

def division_polynomial(E: Any, n: Any) -> Any:
    """division_polynomial(E, n)

    The polynomial in x whose roots are the abscissae of the non-zero points that n kills. As in gp, it
    is ψₙ for odd n, and ψₙ·ψ₂ for even n.
    """

def kernel_polynomial(phi: Any) -> Any:
    """kernel_polynomial(phi)

    For an isogeny of elliptic curves, or a kernel on one: the monic polynomial with a simple root at
    the abscissa of each non-zero point of the kernel.
    """

def igusa_invariants(C: Any) -> Any:
    """igusa_invariants(C)

    Igusa's [J2, J4, J6, J8, J10] of a genus 2 curve, in every odd characteristic. They are those of the
    sextic 4f + h².
    """

def igusa_clebsch_invariants(C: Any) -> Any:
    """igusa_clebsch_invariants(C)

    The Igusa–Clebsch [I2, I4, I6, I10] of the sextic f + h²/4, scaled as Sage and Magma scale those of
    a polynomial. Those of 4f + h² are 16, 16², 16³ and 16⁵ times these, and stand for the same curves.
    """

def curve_from_invariants(K: Any, invariants: Any) -> Any:
    """curve_from_invariants(K, invariants)

    A genus 2 curve over K, in any odd characteristic, from a list of four Igusa–Clebsch or five Igusa
    invariants. Its own are these times the powers of one constant, and `twists` gives the other such
    curves. In characteristic 3, the four do not determine a curve.
    """

def p_rank(C: Any) -> Any:
    """p_rank(C)

    The r for which the Jacobian has p^r points killed by the characteristic p, over the algebraic
    closure. It is the genus for an ordinary curve, and 0 for a supersingular one. Above genus 1, for p
    above about 10⁶/g and on a plane curve, it needs the Frobenius polynomial.
    """

def is_isomorphic(C: Any, D: Any) -> Any:
    """is_isomorphic(C, D)

    Whether two curves of genus 1, 2 or 3 are isomorphic over their field, in any characteristic and
    whatever their models. A curve and its twist usually are not.
    """

def isomorphism(C: Any, D: Any) -> Any:
    """isomorphism(C, D)

    An isomorphism over their field between two curves of genus 1 or 2. In genus 1 it takes the first
    point of C to that of D, which on a cubic is infinity.
    """

def automorphisms(C: Any) -> Any:
    """automorphisms(C)

    The automorphisms over its field of a curve of genus 2, or those of a curve of genus 1 that fix its
    first point. The identity and then −1 come first. `base_change` shows those over an extension.
    """

@overload
def twist(C: Any) -> Any:
    """twist(C)
    twist(C, d)

    The quadratic twist, whose Frobenius polynomial is χ(−x), of a curve y² + hy = f or of any curve of
    genus 1 or 2. A cubic comes out monic, over QQ if it was so. The twist by d is d·y² = f + h²/4,
    which over QQ is the only form. In odd characteristic it is given as C if d is a square, and
    otherwise as `twist(C)`.
    """

@overload
def twist(C: Any, d: Any) -> Any:
    """twist(C)
    twist(C, d)

    The quadratic twist, whose Frobenius polynomial is χ(−x), of a curve y² + hy = f or of any curve of
    genus 1 or 2. A cubic comes out monic, over QQ if it was so. The twist by d is d·y² = f + h²/4,
    which over QQ is the only form. In odd characteristic it is given as C if d is a square, and
    otherwise as `twist(C)`.
    """

def twists(C: Any) -> Any:
    """twists(C)

    For genus 1 or 2: one curve of each class over its field that becomes isomorphic to C over an
    extension. C comes first, and then `twist(C)` unless that is isomorphic to it.
    """

def absolute_invariants(C: Any) -> Any:
    """absolute_invariants(C)

    A list that is equal exactly for curves, or products, that are isomorphic over the algebraic
    closure. It is [j] in genus 1, and [j₁ + j₂, j₁·j₂] for a product or a list of two elliptic curves.
    In genus 2 it is [J2⁵/J10, J2³·J4/J10, J2²·J6/J10]; if J2 = 0, [0, J4⁵/J10², J4·J6/J10]; and if J4 =
    0 too, [0, 0, J6⁵/J10³]. In characteristic 2 it is three other numbers, from Igusa's normal forms.
    """

def is_supersingular(C: Any) -> Any:
    """is_supersingular(C)

    Whether the Jacobian of a curve, or a product, is isogenous over the algebraic closure to a power of
    an elliptic curve with no point of order p. In genus 1 the answer is proved at any size, with no
    counting. In a higher genus it needs `p_rank`, and above genus 2 also the Frobenius polynomial if
    that rank is 0.
    """

def montgomery_coefficients(E: Any) -> Any:
    """montgomery_coefficients(E)

    Every A for which y² = x³ + Ax² + x is isomorphic to the genus 1 curve E over its field, in order.
    The list may be empty.
    """

def places(C: Any, u: Any) -> Any:
    """places(C, u)

    The places above a monic irreducible polynomial in the first coordinate. Points and places add and
    scale to divisors, and `D >= 0` tells whether one is effective.
    """

@overload
def place(C: Any, u: Any) -> Any:
    """place(C, u)
    place(C, u, v)

    The one place where the irreducible u(x) is 0, and y = v(x). If v involves y, it is the place where
    u and v are both 0.
    """

@overload
def place(C: Any, u: Any, v: Any) -> Any:
    """place(C, u)
    place(C, u, v)

    The one place where the irreducible u(x) is 0, and y = v(x). If v involves y, it is the place where
    u and v are both 0.
    """

def function(C: Any, formula: Any) -> Any:
    """function(C, formula)

    A fraction in the coordinates, as a function on the curve. Functions add, multiply and divide.
    """

def divisor(value: Any) -> Any:
    """divisor(value)

    The zeros less the poles of a function on a curve, or the reduced divisor of a class. For a function
    on a Jacobian it is a record of two cycles, W and X, of the classes by which those divisors are
    translated.
    """

def terms(value: Any) -> Any:
    """terms(value)

    The [place, multiplicity] of a divisor, or the [class, coefficient] of a cycle, as a list.
    """

def valuation(f: Any, P: Any) -> Any:
    """valuation(f, P)

    The order of a non-zero function at a place, or the multiplicity of the place in a divisor. Also the
    exponent of an integer P ≥ 2 in a non-zero rational number, or of a polynomial in a fraction.
    """

def expansion(f: Any, P: Any, precision: Any) -> Any:
    """expansion(f, P, precision)

    The power series in t of a function without a pole at a place. Where x − x(P) is a uniformiser, t is
    that.
    """

def riemann_roch(D: Any) -> Any:
    """riemann_roch(D)

    A basis of L(D): the functions f with (f) + D effective.
    """

def canonical_divisor(C: Any) -> Any:
    """canonical_divisor(C)

    A divisor in the canonical class ω: that of dx/(2y + h) on a hyperelliptic curve, and of dx on a
    plane one.
    """

def beta(functions: Any, points: Any) -> Any:
    """beta(functions, points)

    The determinant β of the values of n functions at n rational points. On a basis of L(D) it vanishes
    when two points meet, or when D less the points is equivalent to an effective divisor.
    """

def jacobian(C: Any, *, origin: Any = ..., theta: Any = ..., frobenius: Any = ..., order: Any = ...) -> Any:
    """jacobian(C, origin = P, theta = D, frobenius = polynomial, order = N)

    The Jacobian of a curve, or the one that a class lies on, or for a list of two elliptic curves their
    product. `origin` is a rational point, by default the first, which is at infinity if one is. `theta`
    is a divisor in a Theta characteristic. `frobenius` is the Frobenius polynomial where it cannot be
    counted; it is checked on random classes, and codomains inherit it. `order` is the number of
    classes, which is checked likewise, and in genus 1 and 2 gives that polynomial.
    """

def origin(J: Any) -> Any:
    """origin(J)

    The point O from which `J(P)` and the Theta divisor W are measured.
    """

def theta_characteristic(J: Any) -> Any:
    """theta_characteristic(J)

    A divisor θ with 2θ canonical: the given one, or else one at infinity or made of branch points, or
    else one found from the order of the group. Every curve with a rational point has one.
    """

def mumford(a: Any) -> Any:
    """mumford(a)

    The reduced pair [u, v] of a class on y² + hy = f, in any characteristic, or [u, v, n] if it has a
    weight n at infinity.
    """

def base_change(J: Any, L: Any) -> Any:
    """base_change(J, L)

    A Jacobian, a product, a curve or a class over an extension L of its field. Classes over the two
    fields mix freely. Also the reduction to a finite field L of a curve, a Jacobian, a kernel or an
    isogeny over QQ.
    """

def frobenius_polynomial(C: Any) -> Any:
    """frobenius_polynomial(C)

    The characteristic polynomial of Frobenius on the Jacobian, in x. Beyond the limits of counting,
    give it to `jacobian`.
    """

def order(value: Any, *, multiple: Any = ...) -> Any:
    """order(value, multiple = N)

    The number of elements of a Jacobian, a kernel or a field, or the order of a class or of a non-zero
    field element. For those two it factors only as much of the group's order as it needs, or of a
    `multiple` that you know, which spares the counting.
    """

@overload
def frobenius(value: Any) -> Any:
    """frobenius(value)
    frobenius(value, K)

    The conjugate of a class or an element under the Frobenius of a subfield K. By default K is the
    field that a class's Jacobian or a point's product was base-changed from, or for an element the
    prime field.
    """

@overload
def frobenius(value: Any, K: Any) -> Any:
    """frobenius(value)
    frobenius(value, K)

    The conjugate of a class or an element under the Frobenius of a subfield K. By default K is the
    field that a class's Jacobian or a point's product was base-changed from, or for an element the
    prime field.
    """

def torsion_basis(J: Any, l: Any) -> Any:
    """torsion_basis(J, l)

    A record of the least `field` over which J[l] is rational, a `basis` of 2g classes, and the matrix
    `frobenius`, whose column j holds the coordinates of the conjugate of class j. Here l is any smooth
    number prime to p. The matrix is over GF(l) if l is prime, and has integers below l if not.
    """

def kernels(J: Any, l: Any, *, after: Any = ...) -> Any:
    """kernels(J, l, after = phi)

    Every maximal isotropic subgroup of J[l] that Frobenius preserves, once each, those whose points lie
    over smaller fields first. In genus 1 and 2 it needs no point count for small l. J may be a product.
    With `after`, only those that meet the kernel of the dual of phi in 0, so that a walk does not turn
    back. If there is none, the prompt says why, and which l or field has one. Over QQ, those that are
    defined over Q, for any prime l.
    """

def group_structure(J: Any) -> Any:
    """group_structure(J)

    The rational points of a Jacobian or a product as a sum of cyclic groups: a record of their
    `orders`, each of which divides the next and is not 1, and of their `generators`. It factors the
    order of the group.
    """

def discrete_log(a: Any, b: Any) -> Any:
    """discrete_log(a, b)

    The least n ≥ 0 with a = n·b, for points, classes or points of a product, or with a = bⁿ in a field.
    For a list b, a list of coefficients, each below the order of its base; they are unique if the bases
    are independent. It is an error if there is none. The primes of the order may have up to 56 bits.
    """

def weil_pairing(l: Any, a: Any, b: Any) -> Any:
    """weil_pairing(l, a, b)

    The Weil pairing of two classes killed by l: f_a(D_b)/f_b(D_a), where f_a has divisor l·D_a. On a
    product it is the product of the pairings on the factors.
    """

def tate_pairing(n: Any, a: Any, b: Any) -> Any:
    """tate_pairing(n, a, b)

    The reduced Tate pairing f_a(D_b)^((q − 1)/n) of a class a that n kills with any class b, where f_a
    has divisor n·D_a. Here F_q is the larger of their two fields, and n must divide q − 1. On a product
    it is the product of the pairings on the factors.
    """

def cycle(a: Any) -> Any:
    """cycle(a)

    The zero-cycle [a]. Cycles add and scale; `degree(z)` and `sum(z)` are the paper's deg and s.
    """

def alpha(J: Any, f: Any) -> Any:
    """alpha(J, f)

    The Alpha function of a function f on the curve: the product of its values on the effective divisor
    in x + gO.
    """

@overload
def eta(z: Any, y: Any, *, method: Any = ...) -> Any:
    """eta(z, y, method = "fast")
    eta(A, z, y, method = "fast")

    The Eta function of a cycle z = Σ e[u], with value 1 at y. Its divisor is Σ e·W[u] − W[s(z)] − (deg
    z − 1)·W, where W[u] is the Theta divisor W − (g − 1)O translated by u. On a quotient A the same
    holds for its Theta divisor Y, and the function is called on any class above a point of A. `method`
    is "deterministic" (Theorem 1) or "fast" (Proposition 1, which may fail); by default it is fast with
    a fallback.
    """

@overload
def eta(A: Any, z: Any, y: Any, *, method: Any = ...) -> Any:
    """eta(z, y, method = "fast")
    eta(A, z, y, method = "fast")

    The Eta function of a cycle z = Σ e[u], with value 1 at y. Its divisor is Σ e·W[u] − W[s(z)] − (deg
    z − 1)·W, where W[u] is the Theta divisor W − (g − 1)O translated by u. On a quotient A the same
    holds for its Theta divisor Y, and the function is called on any class above a point of A. `method`
    is "deterministic" (Theorem 1) or "fast" (Proposition 1, which may fail); by default it is fast with
    a fallback.
    """

def translate(F: Any, a: Any) -> Any:
    """translate(F, a)

    The function x ↦ F(x − a), whose divisor is that of F moved by a; or a cycle with each point moved
    by a.
    """

def tau(l: Any, u: Any, y: Any, *, a: Any = ...) -> Any:
    """tau(l, u, y, a = 1)

    One section of level l ≥ 2, such as `descent` can start from. It is the paper's Tau function: the
    Eta function of b[au] + a[−bu], where a + b = l, with value 1 at y.
    """

def random_section(J: Any, n: Any) -> Any:
    """random_section(J, n)

    A random function in H⁰(J, nW), or on a quotient in H⁰(A, nY): a Tau function, or over a small field
    the trace of one.
    """

def h0_basis(J: Any, n: Any) -> Any:
    """h0_basis(J, n)

    A basis of H⁰(J, nW), or on a quotient of H⁰(A, nY): n^g functions over the base field, the first
    being 1.
    """

def dual_points(basis: Any) -> Any:
    """dual_points(basis)

    As many classes as functions, at which their values form an invertible matrix: a basis of the dual
    space. Over a small field they may lie over an extension.
    """

def express(g: Any, basis: Any) -> Any:
    """express(g, basis)

    The coefficients of a function on independent functions. Twelve further classes confirm them.
    """

def quotient(V: Any) -> Any:
    """quotient(V)

    The quotient A = J/V, with the principal polarisation Y that descends from l times the Theta divisor
    of the Theta characteristic.
    """

def descent(A: Any, *, tau: Any = ...) -> Any:
    """descent(A, tau = 1)

    The function Φ_V = Σ a_v(τ), whose divisor is Y less l times the Theta divisor. Here Y stands for
    the classes that land on the Theta divisor of A, which the paper calls X. By default τ is a random
    section; a given one is a constant or a section of that multiple of the Theta divisor.
    """

def kummer(basis: Any, symbols: Any) -> Any:
    """kummer(basis, symbols)

    The quartic relation between four functions of level 2 in genus 2: the equation of the Kummer
    surface.
    """

def theta(l: Any, a: Any, *, method: Any = ...) -> Any:
    """theta(l, a, method = "fast")

    The canonical Theta function of a class killed by the odd prime l. Its divisor is l times the
    difference between the Theta divisor of the Theta characteristic translated by a, and that divisor.
    `method` is as for `eta`.
    """

def theta_operator(l: Any, a: Any) -> Any:
    """theta_operator(l, a)

    The operator that sends F to theta(l, a)*translate(F, a). A function in the place of l takes that of
    theta(l, a). Operators compose with `*` and have powers.
    """

def commutator_pairing(l: Any, a: Any, b: Any) -> Any:
    """commutator_pairing(l, a, b)

    The commutator of the operators of a and b, an l-th root of unity. It equals `weil_pairing(l, a,
    b)`.
    """

def half_pairing(l: Any, a: Any, b: Any) -> Any:
    """half_pairing(l, a, b)

    The l-th root of unity whose square is the commutator pairing.
    """

@overload
def kernel(J: Any, l: Any, generators: Any) -> Any:
    """kernel(J, l, generators)
    kernel(J, l, orbits = points)
    kernel(phi)

    A maximal isotropic subgroup V of J[l], for a prime l other than the characteristic: by generators,
    or by one point of each Frobenius orbit. The classes may lie over extensions, but Frobenius must
    preserve V. In genus 1 and 2, and on a product, l may be any smooth number prime to p, and V may
    need up to 2g generators. Also the kernel of an isogeny, a dual or a composite.
    """

@overload
def kernel(J: Any, l: Any, *, orbits: Any = ...) -> Any:
    """kernel(J, l, generators)
    kernel(J, l, orbits = points)
    kernel(phi)

    A maximal isotropic subgroup V of J[l], for a prime l other than the characteristic: by generators,
    or by one point of each Frobenius orbit. The classes may lie over extensions, but Frobenius must
    preserve V. In genus 1 and 2, and on a product, l may be any smooth number prime to p, and V may
    need up to 2g generators. Also the kernel of an isogeny, a dual or a composite.
    """

@overload
def kernel(phi: Any) -> Any:
    """kernel(J, l, generators)
    kernel(J, l, orbits = points)
    kernel(phi)

    A maximal isotropic subgroup V of J[l], for a prime l other than the characteristic: by generators,
    or by one point of each Frobenius orbit. The classes may lie over extensions, but Frobenius must
    preserve V. In genus 1 and 2, and on a product, l may be any smooth number prime to p, and V may
    need up to 2g generators. Also the kernel of an isogeny, a dual or a composite.
    """

def generators(V: Any) -> Any:
    """generators(V)

    Independent generators of a kernel. For a prime level on a Jacobian, they are over the least field
    that holds them.
    """

def orbits(V: Any) -> Any:
    """orbits(V)

    One point of each Frobenius orbit of a kernel, zero first.
    """

@overload
def isogeny(V: Any, *, method: Any = ..., codomain: Any = ...) -> Any:
    """isogeny(V, method = "fast", codomain = D)
    isogeny(E, kernel, method = "fast", codomain = D)

    The isogeny with kernel V, from an elliptic curve, a Jacobian of genus 2 or 3, or a product. After
    one of those, the kernel is a point or a list of generators, or on an elliptic curve a kernel
    polynomial. In genus 3 the curve is y² = f or a plane quartic, l is odd, p ≥ 5, and there are no
    options or duals. `method` is "fast", the default, or for odd l in genus 2 "paper". With `codomain`
    it lands on that curve, or list of two, and is then unique up to their automorphisms. `psi*phi` is
    psi after phi. Maps also have sums, multiples and powers, in which an integer n is n times the
    identity.
    """

@overload
def isogeny(E: Any, kernel: Any, *, method: Any = ..., codomain: Any = ...) -> Any:
    """isogeny(V, method = "fast", codomain = D)
    isogeny(E, kernel, method = "fast", codomain = D)

    The isogeny with kernel V, from an elliptic curve, a Jacobian of genus 2 or 3, or a product. After
    one of those, the kernel is a point or a list of generators, or on an elliptic curve a kernel
    polynomial. In genus 3 the curve is y² = f or a plane quartic, l is odd, p ≥ 5, and there are no
    options or duals. `method` is "fast", the default, or for odd l in genus 2 "paper". With `codomain`
    it lands on that curve, or list of two, and is then unique up to their automorphisms. `psi*phi` is
    psi after phi. Maps also have sums, multiples and powers, in which an integer n is n times the
    identity.
    """

def identity(A: Any) -> Any:
    """identity(A)

    The identity map of an elliptic curve, a Jacobian or a product. Sums and composites of maps give any
    endomorphism that they generate.
    """

def dual(phi: Any) -> Any:
    """dual(phi)

    The dual isogeny: after an (l,l)-isogeny it gives multiplication by l.
    """

def factors(phi: Any) -> Any:
    """factors(phi)

    The steps of prime level of an isogeny, in the order in which they are applied. The first has any
    multiplier, and a sum stays whole.
    """

def domain(phi: Any) -> Any:
    """domain(phi)

    The curve whose Jacobian an isogeny starts from, or the list of two elliptic curves. This and
    `codomain` also take an isomorphism.
    """

def codomain(phi: Any) -> Any:
    """codomain(phi)

    The curve D whose Jacobian is the quotient, over the base field and with the right twist: a quintic
    if D has a rational Weierstrass point, except after a gluing of level 2. If the quotient is a
    product, it is a list of two elliptic curves, over the quadratic extension if they are conjugate. In
    genus 3 it is a plane quartic, for which see `is_twisted`, or y² = h; or for a product, a list of an
    elliptic curve and one of genus 2, or of three elliptic curves.
    """

def is_split(phi: Any) -> Any:
    """is_split(phi)

    Whether the codomain is a product.
    """

def is_twisted(phi: Any) -> Any:
    """is_twisted(phi)

    Whether J/V is the quadratic twist of the Jacobian of the codomain, which only a plane quartic can
    be. Then the images and the tangent matrix lie over the quadratic extension, and the codomain's
    Frobenius polynomial is χ(−x).
    """

def rational_maps(phi: Any) -> Any:
    """rational_maps(phi)

    The record of the fractions S, P, Q, R, T: the class (u, v) − O goes to the Mumford pair (x² − Sx +
    P, v(T + Rx)), and Q is the product of its two ordinates. If the quotient is a product, it is a list
    of two records X, Y, for the maps (u, v) ↦ (X, vY), and between elliptic curves it is one. Each
    ordinate is that of the completed square, y + h/2, except from an `elliptic_curve` and in
    characteristic 2: there, if a1 or a3 is not 0, the image is (X, vY + Z). On a sextic, O is the least
    root of least degree, and the fractions are over its field. Duals and composites have them too, if
    they start from a Jacobian. Over QQ, a sextic with no rational root gets those of twice the isogeny,
    with the further field `multiplier = 2`.
    """

def tangent_matrix(phi: Any) -> Any:
    """tangent_matrix(phi)

    The matrix m of the pull-back of differentials, for an isogeny or from a formal image: column j
    gives that of Σ xʲ dx/y on the basis du/v, u du/v. In genus 3 the bases are (1, x, x²)·dx/y on y² =
    f, and (x, y, 1)·dx/F_y on a quartic F.
    """

def minimal_model(C: Any) -> Any:
    """minimal_model(C)

    For a curve of genus 1 or 2 over the rationals QQ: a model over Z of least discriminant, with small
    coefficients. In genus 1 it is the one with a1 and a3 in {0, 1} and a2 in {-1, 0, 1}. In genus 2, a
    minimal model that is already small is kept.
    """

def isogeny_class(C: Any, *, primes: Any = ...) -> Any:
    """isogeny_class(C, primes = list)

    The curves over QQ whose Jacobians are isogenous to that of C, in genus 1 or 2, as a graph for
    `plot`. Its `vertices` are minimal models, that of C first. Its `edges` are [from, to, degree], in
    both directions, for degrees l in genus 1, and l² and l⁴ in genus 2. Paths stop at the `products` of
    elliptic curves, which are listed as [from, product, degree]. `complete` says whether it is proved
    to be the whole class, which in genus 2 it is not with extra endomorphisms. `primes` are the l that
    were tried, and you may name them.
    """

def working_kernel(V: Any) -> Any:
    """working_kernel(V)

    The same kernel on a monic quintic model, over an extension that is large enough for the random
    draws of the stages. The paper's route starts with this.
    """

def kummer_map(A: Any, *, basis: Any = ..., symbols: Any = ...) -> Any:
    """kummer_map(A, basis = functions, symbols = list)

    The map e₂ from a quotient in genus 2 to P³, by a basis of H⁰(A, 2Y) whose first function is
    constant. Its coordinates are Z0 to Z3 by default. It has the fields `basis` and `symbols`.
    """

def embedding(e2: Any, *, symbols: Any = ..., basis: Any = ...) -> Any:
    """embedding(e2, symbols = list, basis = functions)

    The map e₃ to P⁸: five more functions complete those of e₂ to a basis of H⁰(A, 3Y). Their
    coordinates are Z4 to Z8 by default. They are random unless `basis` gives them.
    """

def equations(e: Any) -> Any:
    """equations(e)

    The equations of the image: the Kummer quartic for e₂, and nine quadrics for e₃.
    """

def conic(e2: Any, *, parameter: Any = ...) -> Any:
    """conic(e2, parameter = Z2/Z1)

    The conic e₂(Y), whose square is the quartic where the first coordinate is 0. Its fields are
    `equation`; `parameter`, the quotient of two linear forms that is x on it; and `point`, its
    coordinates in terms of x.
    """

def branch_points(Q: Any) -> Any:
    """branch_points(Q)

    The six branch points on a conic, as a record: the `polynomial` of their parameters, its `roots` in
    its splitting field, and whether one is `at_infinity`.
    """

def theta_curve(e3: Any, Q: Any) -> Any:
    """theta_curve(e3, Q)

    The curve Y ⊂ A, with an isomorphism from y² = h that has the right twist. Its fields are `curve`,
    the paper's D, and `coordinates`, those of e₃ that do not vanish on Y. `-Y` has the opposite y.
    """

def hyperplanes(Y: Any, z: Any) -> Any:
    """hyperplanes(Y, z)

    Linear forms [H1, H2], each cutting A in the translate of Y by the image of z and in two other
    translates, which are drawn at random.
    """

def intersection(Y: Any, H1: Any, H2: Any) -> Any:
    """intersection(Y, H1, H2)

    The divisor on D of the points of Y on both hyperplanes. For those of `hyperplanes(Y, z)` it is
    φ(z), and less a canonical divisor it is the image of z.
    """

@overload
def formal_image(Y: Any, P: Any, *, precision: Any = ...) -> Any:
    """formal_image(Y, P, precision = 3)
    formal_image(Y, precision = 3)

    The image of the formal point P(t) = (u + t, v(t)), by the same intersection over K[t]/tⁿ. By
    default P is random. Its fields are `point`; `Q1` and `Q2`, the two points of the image; and the
    series `S`, `P`, `R`, `T`.
    """

@overload
def formal_image(Y: Any, *, precision: Any = ...) -> Any:
    """formal_image(Y, P, precision = 3)
    formal_image(Y, precision = 3)

    The image of the formal point P(t) = (u + t, v(t)), by the same intersection over K[t]/tⁿ. By
    default P is random. Its fields are `point`; `Q1` and `Q2`, the two points of the image; and the
    series `S`, `P`, `R`, `T`.
    """

def integrate(G: Any, precision: Any) -> Any:
    """integrate(G, precision)

    A formal image to a higher precision, at most p, by the differential system alone.
    """

def reconstruct(G: Any) -> Any:
    """reconstruct(G)

    The record of the fractions S, P, Q, R, T, from a formal image of precision 4l + 2, or from a list
    of images whose precisions add up to that.
    """

def explain(value: Any) -> Any:
    """explain(value)

    Says what a value is and how it is computed, and for a variable, which statement made it.
    """

def steps(V: Any) -> Any:
    """steps(V)

    Goes through the isogeny of a kernel in genus 2 one stage at a time, saying what each computes and
    why, and ends on the curve and maps of `isogeny(V)`. At the prompt it waits at each step. It leaves
    V alone. Each step shows what it assigns: `phi` always, and others among V1, A, Phi, e2, the_conic,
    e3, Y, D, the_class, H1, H2, moving, m and p. Where it plays through, Q, z and G are also the conic,
    the class and the formal image.
    """

def log_derivatives(J: Any, classes: Any) -> Any:
    """log_derivatives(J, classes)

    The derivatives from which `isogeny` reads the new curve. For each rational class, a record of L2,
    L3 and L4: the derivatives of order 2, 3 and 4 of −log θ in the direction U, as forms in U1, …, Ug.
    Here θ vanishes on a translate of the Theta divisor of J, which may also be a quotient; a class then
    costs one sum over the kernel. U lists the values of the differentials of `tangent_matrix`. L2 is
    fixed up to a constant form, which is the same throughout one call. It needs a monic quintic, or in
    genus 3 a field of 1000 elements or more.
    """

def learn(name: Any) -> Any:
    """learn(name)

    Starts a walkthrough in this session, by the name or number that `isocalc --learn` lists, or steps
    through any script. In a notebook it plays through.
    """

def isogeny_graph(C: Any, l: Any, *, radius: Any = ..., products: Any = ...) -> Any:
    """isogeny_graph(C, l, radius = 2, products = false)

    The surfaces within `radius` rational (l,l)-isogenies of C, up to isomorphism over its field. C may
    also be an elliptic curve, or a list of two. Paths stop at a product, unless they start at one or
    `products` is true. Its fields are `vertices`, and `edges` as [from, to, number of kernels].
    """

def plot(value: Any, *, file: Any = ...) -> Any:
    """plot(value, file = path)

    Draws, over a small field: the points of a curve, or those with a divisor marked; for a list of two
    classes, their chord rule; all classes of a Jacobian, with W, the translates of W by a cycle, or the
    zeros and poles of a function; or a conic with its branch points. It also draws an isogeny graph or
    class. It draws in the terminal, or into a file that ends in `.svg`, or for a graph also `.dot`. A
    file that isocalc did not write is first copied to `name.bak`.
    """

def latex(value: Any) -> Any:
    """latex(value)

    A value as LaTeX for math mode, with the packages amsmath and amssymb.
    """

def export(path: Any) -> Any:
    """export(path)

    Writes the session so far as a handout, with the prose of its lessons, whole results and pictures:
    as Markdown to a path that ends in `.md`, or as LaTeX to one that ends in `.tex`. A file that
    isocalc did not write is first copied to `name.bak`. `isocalc --export` does this for a walkthrough.
    """

@overload
def help() -> Any:
    """help()
    help(topic)

    Lists the builtins, describes one, explains a term of the course, or searches for some words.
    `?topic` does the same.
    """

@overload
def help(topic: Any) -> Any:
    """help()
    help(topic)

    Lists the builtins, describes one, explains a term of the course, or searches for some words.
    `?topic` does the same.
    """

def variables() -> Any:
    """variables()

    Lists the variables with their kinds and values.
    """

def load(path: Any) -> Any:
    """load(path)

    Runs a script in this session. A relative path is looked for beside the running script, and then in
    the current directory. `load("demo")` binds the paper's example to K, C, J, T1, T2, b and V, and
    `load("course")` that of the lessons. At the prompt, a saved session opens without its output.
    """

def save(path: Any) -> Any:
    """save(path)

    Writes the statements that have succeeded so far as a script, which gives the same values again in
    any folder: it holds the scripts and texts that they read, and writes no file. It replaces only a
    file that `save` wrote.
    """

def time(value: Any) -> Any:
    """time(value)

    The value itself. The time that it took to compute goes to standard error.
    """

def seed(n: Any) -> Any:
    """seed(n)

    Starts the values of `random` again, as `--seed n` does.
    """
