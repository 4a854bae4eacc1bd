"""`Value.sage()`. This is the one module that imports Sage, and only when it is first used."""

import re
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import Any

from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.schemes.elliptic_curves.constructor import EllipticCurve
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

import isocalc as ic

from ._foreign import ORIGINS, RENAMED


@cache
def _field(own: Any, written: str) -> Any:
    p, n, root = ic.characteristic(own), ic.degree(own), ic.generator(own)
    if n == 1:
        return GF(ZZ(p))
    if written.startswith("extension("):
        raise TypeError(f"Sage's finite fields lie over their prime field: move the value into GF({p}^{n}) first")
    lower = ZZ(ic.to_integer(-(root**n))).digits(p, padto=n)
    name = {new: old for old, new in RENAMED.items()}.get(str(root), str(root))
    return GF(ZZ(p) ** n, name=name, modulus=PolynomialRing(GF(ZZ(p)), "x")([*lower, 1]))


def field(own: Any) -> Any:
    if own == ic.QQ:
        return QQ
    origin = ORIGINS.get((own, str(ic.generator(own))))
    return _field(own, str(own)) if origin is None else origin


def element(own: Any) -> Any:
    target, n = field(ic.field(own)), ZZ(ic.to_integer(own))
    return target(n) if target.is_prime_field() else target(n.digits(target.characteristic()))


def _base(own: Any) -> Any:
    try:
        return field(ic.field(own))
    except ic.Error:
        return QQ


def _symbols(own: Any, base: Any) -> list[str]:
    names = set(re.findall(r"[^\W\d]\w*", str(own)))
    return sorted(names if base.is_prime_field() else names - {RENAMED.get(base.variable_name(), base.variable_name())})


def polynomial(own: Any, names: list[str] | None = None) -> Any:
    base = _base(own)
    names = names or _symbols(own, base) or ["x"]
    if len(names) == 1:
        return PolynomialRing(base, names[0])(convert(ic.coefficients(own)))

    def terms(part: Any, rest: list[str]) -> dict[tuple[int, ...], Any]:
        if not rest:
            return {(): convert(ic.coefficients(part)[0])} if part != 0 else {}
        inner = enumerate(ic.coefficients(part, ic.var(rest[0])))
        return {(n, *powers): c for n, own in inner for powers, c in terms(own, rest[1:]).items()}

    return PolynomialRing(base, names)(terms(own, names))


def fraction(own: Any) -> Any:
    names = _symbols(own, _base(own))
    return polynomial(ic.numerator(own), names) / polynomial(ic.denominator(own), names)


def _sides(own: Any) -> list[Any]:
    f, h = ic.hyperelliptic_polynomials(own)
    return [polynomial(side, _symbols([f, h], _base(own))) for side in (f, h)]


def elliptic_curve(own: Any) -> Any:
    f, h = _sides(own)
    if f.degree() != 3 or not f.is_monic() or h.degree() > 1:
        raise TypeError("Sage takes a monic cubic: isocalc.elliptic_curve(C) brings the curve to that form")
    return EllipticCurve(_base(own), [h[1], f[2], h[0], f[1], f[0]])


def elliptic_point(own: Any) -> Any:
    curve = elliptic_curve(ic.curve(own))
    return curve(0) if own == 0 else curve(convert(ic.coordinates(own)))


def curve(own: Any) -> Any:
    f, h = _sides(own)
    is_elliptic = ic.genus(own) == 1 and f.degree() == 3 and f.is_monic() and h.degree() <= 1
    return elliptic_curve(own) if is_elliptic else HyperellipticCurve(f, h)


def point(own: Any) -> Any:
    model = curve(ic.curve(own))
    at_infinity = ic.points_at_infinity(ic.curve(own))
    if own not in at_infinity:
        return model(convert(ic.coordinates(own)))
    if len(at_infinity) > 1:
        raise TypeError("systems differ on the two points at infinity of this curve")
    is_weighted = "Weighted" in type(model.ambient_space()).__name__
    return model.points_at_infinity()[0] if is_weighted else model([0, 1, 0])


def jacobian(own: Any) -> Any:
    model = curve(ic.curve(own))
    return model.jacobian() if hasattr(model, "jacobian") and not hasattr(model, "a_invariants") else model


def jacobian_class(own: Any) -> Any:
    group, (u, v, *weight) = jacobian(ic.jacobian(own)), ic.mumford(own)
    if hasattr(group, "a_invariants"):
        return group(0) if own == 0 else group([convert(ic.roots(u)[0]), polynomial(v)[0]])
    has_two = len(ic.points_at_infinity(ic.curve(own))) > 1
    if own != 0 and has_two and (weight or ic.degree(u) != ic.genus(ic.curve(own))):
        raise TypeError("with two points at infinity, systems differ on this class")
    ring, points = group.curve().hyperelliptic_polynomials()[0].parent(), group(group.base_ring())
    return points(0) if own == 0 else points([ring(polynomial(part).list()) for part in (u, v)])


KINDS: dict[str, Callable[[Any], Any]] = {
    "field": field,
    "field element": element,
    "polynomial": polynomial,
    "fraction": fraction,
    "matrix": lambda own: matrix(_base(own), convert(list(own))),
    "list": lambda own: [convert(item) for item in own],
    "elliptic curve": elliptic_curve,
    "point of an elliptic curve": elliptic_point,
    "curve": curve,
    "point": point,
    "Jacobian": jacobian,
    "class": jacobian_class,
}


def convert(own: Any) -> Any:
    if isinstance(own, (bool, str)):
        return own
    if isinstance(own, (int, Fraction)):
        return QQ(own) if isinstance(own, Fraction) else ZZ(own)
    kind = "list" if isinstance(own, list) else ic.kind(own)
    if kind not in KINDS:
        raise TypeError(f"a value of the kind {kind} is not converted to Sage; its curves, points and formulas are")
    return KINDS[kind](own)
