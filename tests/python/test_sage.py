"""Sage both ways. These are skipped unless it is installed; docs/scripts.md has the command."""

import importlib
import pickle
import re
import warnings
from pathlib import Path

import isocalc as ic
import pytest

sage = pytest.importorskip("sage")
try:
    sage = importlib.import_module("sage.all")
except ImportError:
    sage = importlib.import_module("sage.all__sagemath_schemes")

GF, ZZ, QQ = sage.GF, sage.ZZ, sage.QQ
FIELDS = [
    GF(101),
    GF(2**127 - 1),
    GF(7**2, "i", modulus=[1, 0, 1]),
    GF(2**8, "b"),
    GF(2**40, "z"),
    GF(3**20),
    GF((2**61 - 1) ** 2, "i", modulus=[1, 0, 1]),
]


def there_and_back(own):
    back = ic.run("given", given=own).sage()
    assert back == own
    return back


def test_a_field_of_isocalc_keeps_its_modulus():
    j = ic.var("j")
    a = ic.generator(ic.GF(7, j**3 + 3)).sage()
    assert str(a) == "j" and a**3 == 4 and a.parent().order() == 343


def test_numbers():
    assert ic.gcd(ZZ(2) ** 100, ZZ(12)) == 4 and ic.denominator(QQ(3) / 4) == 4 and ZZ(2) * ic.x == 2 * ic.x


@pytest.mark.parametrize("K", FIELDS, ids=str)
def test_fields_and_polynomials(K):
    assert there_and_back(K).modulus() == K.modulus()
    a, b = K.random_element(), K.random_element()
    assert (ic.field(K)(a) * b).sage() == a * b and there_and_back(a).parent() == K
    t, (u, v) = K["t"].gen(), K["u, v"].gens()
    for own in [t**3 + a * t + b, (t + a) / (t**2 + b * t + K.gen()), a * u * v**2 + u + v, sage.matrix(K, [[a, b]])]:
        there_and_back(own)
    assert ic.field(t - t) == K and ic.degree(QQ["t"]([1, 0, QQ(1) / 2])) == 2


@pytest.mark.parametrize("K", FIELDS, ids=str)
def test_elliptic_curves(K):
    E = sage.EllipticCurve(K, [1, 0, 1, K.gen() + 5, 2])
    P, Q = E.random_point(), E.random_point()
    assert there_and_back(E).base_ring() == K and ic.j_invariant(E).sage() == E.j_invariant()
    assert ic.sum([P, Q]).sage() == P + Q and there_and_back(E(0)) == 0
    if K.order() < 2**20:
        assert ic.order(E) == E.order() and ic.order(P) == P.order()
        assert ic.codomain(ic.isogeny(E, P)).sage() == E.isogeny(P).codomain()


@pytest.mark.parametrize("K", FIELDS[:3], ids=str)
@pytest.mark.parametrize("top", [5, 6, 7])
def test_hyperelliptic_curves(K, top):
    x = K["x"].gen()
    C = sage.HyperellipticCurve(x**top + 3 * x**2 + x + K.gen() + 4, x)
    there_and_back(C)
    P = ic.random(C)
    while P in ic.points_at_infinity(C):
        P = ic.random(C)
    assert ic.coordinates(P.sage()) == ic.coordinates(P)
    J = ic.jacobian(C)
    assert J.sage() == C.jacobian() and ic.genus(C.jacobian()) == C.genus() and J(0).sage() == J(0).sage() * 2
    if top % 2 == 1:
        a, b = ic.random(J), ic.random(J)
        assert a + b == a.sage() + b.sage() and (a + b).sage() == a.sage() + b.sage()
        assert ic.origin(J) == ic.origin(J).sage()


def test_curves_over_the_rationals():
    E, x = sage.EllipticCurve([0, -1, 1, 0, QQ(1) / 4]), QQ["x"].gen()
    for C in [E, sage.HyperellipticCurve(x**5 / 3 + 1, x)]:
        there_and_back(C)
        assert ic.field(C) == QQ and ic.field(C).sage() is QQ


def test_the_example_of_the_manual():
    page = (Path(__file__).parents[2] / "docs/scripts.md").read_text()
    [block] = re.findall(r"```sage\n(.*?)```", page, re.DOTALL)
    exec(importlib.import_module("sage.repl.preparse").preparse_file(block), dict(vars(sage)))  # noqa: S102


def test_a_generator_named_x_is_not_the_abscissa():
    K = GF(431**2, "x", modulus=[1, 0, 1])
    E = sage.EllipticCurve(K, [K.gen(), 0])
    made = pickle.loads(pickle.dumps(ic.division_polynomial(E, 3)))
    assert made.sage().list() == E.division_polynomial(3).list()
    assert pickle.loads(pickle.dumps(ic.run("E", E=E))).sage() == E


def test_zero_with_two_points_at_infinity():
    J = ic.jacobian(sage.HyperellipticCurve(GF(7)["x"]([1, 1, 0, 0, 0, 0, 1])))
    assert J(0) == J(0).sage()


def test_embeddings_that_differ_are_warned_of():
    for p in [11, 13, 17, 19]:
        K, L = GF(p**2), GF(p**4)
        with warnings.catch_warnings(record=True) as given:
            warnings.simplefilter("always")
            image = ic.run("L(a)", a=K.gen(), L=L).sage()
        assert any("embeds" in str(own.message) for own in given) == (image != L(K.gen()))
