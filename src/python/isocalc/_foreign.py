"""Objects of other types as arguments, above all those of Sage. Sage is not imported: its classes are known by name."""

import operator
import os
import warnings
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import Any

import isocalc as ic

# The field of Sage that each one came from, with the name of its generator. Values go back into that very field.
ORIGINS: dict[tuple[Any, str], Any] = {}


# The symbols of curves are x and y, so a generator of that name takes another here.
RENAMED = {"x": "x_", "y": "y_"}


def _generator(own: Any) -> str:
    name: str = own.variable_name()
    return RENAMED.get(name, name)


def _compare_embeddings(small: Any, large: Any) -> None:
    """Each system has its own choice of the image of a generator in an extension."""
    if not large.has_coerce_map_from(small):
        return
    try:
        image = _made(large)(ic.generator(_made(small)))
    except ic.Error:
        return
    if ic.to_integer(image) != _digits(large(small.gen())):
        warnings.warn(
            f"isocalc embeds the {small} in the {large} otherwise than Sage, so a value that isocalc moves between them "
            "is a conjugate of Sage's; move your curves to the larger field in Sage, with change_ring, and start there",
            stacklevel=1,
        )


@cache
def _made(own: Any) -> Any:
    modulus = ic.polynomial([int(c) for c in own.modulus().list()], ic.var(_generator(own)))
    return ic.GF(int(own.characteristic()), modulus)


@cache
def field(own: Any) -> Any:
    """With the same modulus, and the same name for its generator."""
    if own.is_prime_field():
        return ic.GF(int(own.characteristic()))
    for other in list(ORIGINS.values()):
        if other.characteristic() == own.characteristic() and other.degree() != own.degree():
            _compare_embeddings(*sorted([own, other], key=lambda each: each.degree()))
    ORIGINS[_made(own), _generator(own)] = own
    return _made(own)


def _digits(own: Any) -> int:
    p = int(own.parent().characteristic())
    return sum(int(c) * p**n for n, c in enumerate(own.polynomial().list()))


def element(own: Any) -> Any:
    parent, p = own.parent(), int(own.parent().characteristic())
    if not parent.is_field():
        raise TypeError(f"isocalc has no values in {parent}")
    if parent.order() == p:
        return _prime_field(p)(int(own))
    return ic.from_integer(field(parent), _digits(own))


@cache
def _prime_field(p: int) -> Any:
    return ic.GF(p)


def _over(base: Any, value: Any) -> Any:
    """A polynomial with no terms has lost its field."""
    return field(base)(value) if base.is_finite() else value


def _symbols(own: Any) -> list[Any]:
    base, names = own.base_ring(), own.parent().variable_names()
    if base.is_finite() and not base.is_prime_field() and _generator(base) in names:
        raise TypeError(f"{_generator(base)} is both a variable and the generator of the field: rename one of them")
    return [ic.var(name) for name in names]


def polynomial(own: Any) -> Any:
    return _over(own.base_ring(), ic.polynomial(own.list(), *_symbols(own)))


def multivariate(own: Any) -> Any:
    symbols = _symbols(own)
    terms = [ic.product([c, *map(pow, symbols, map(int, powers))]) for powers, c in own.dict().items()]
    return _over(own.base_ring(), ic.sum(terms))


def fraction(own: Any) -> Any:
    return convert(own.numerator()) / convert(own.denominator())


def _base(curve: Any) -> Any:
    if curve.base_ring().characteristic() == 0 and curve.base_ring().is_prime_field():
        return ic.QQ
    if not curve.base_ring().is_finite():
        raise TypeError(f"isocalc takes curves over finite fields and QQ, and this is over {curve.base_ring()}")
    return field(curve.base_ring())


def elliptic_curve(own: Any) -> Any:
    # An order that Sage knows spares a count.
    known = {"order": own._order} if "_order" in vars(own) and own._order > 2**64 else {}
    return _elliptic_curve(_base(own), tuple(map(convert, own.a_invariants())), **known)


@cache
def _elliptic_curve(base: Any, invariants: tuple[Any, ...], **known: Any) -> Any:
    """Points that come one by one share their curve, and its order once that is counted."""
    return ic.elliptic_curve(base, invariants, **known)


def elliptic_point(own: Any) -> Any:
    curve = elliptic_curve(own.curve())
    if own.curve().base_ring().characteristic() == 0:
        raise TypeError("points need a finite field; over QQ, give isogeny the polynomial of its kernel")
    return curve(0) if own.is_zero() else curve(*own.xy())


def hyperelliptic_curve(own: Any) -> Any:
    return ic.curve(_base(own), *own.hyperelliptic_polynomials())


def scheme_point(own: Any) -> Any:
    scheme = own.codomain()
    if not hasattr(scheme, "hyperelliptic_polynomials"):
        raise TypeError(f"isocalc takes no points of {scheme}")
    curve = hyperelliptic_curve(scheme)
    if own[2] != 0:
        weight = scheme.genus() + 1 if "Weighted" in type(scheme.ambient_space()).__name__ else 1
        return curve(own[0] / own[2], own[1] / own[2] ** weight)
    at_infinity = ic.points_at_infinity(curve)
    if len(at_infinity) > 1:
        raise TypeError("this curve has two points at infinity: take one of isocalc.points_at_infinity(C)")
    return at_infinity[0]


def jacobian(own: Any) -> Any:
    return ic.jacobian(hyperelliptic_curve(own.curve()))


def jacobian_points(own: Any) -> Any:
    return ic.base_change(jacobian(own), field(own.value_ring() if hasattr(own, "value_ring") else own.base_ring()))


def jacobian_class(own: Any) -> Any:
    group, (u, v) = jacobian_points(own.parent()), (own[0], own[1])
    if own.is_zero():
        return group(0)
    if len(ic.points_at_infinity(ic.curve(group))) > 1 and u.degree() != ic.genus(group):
        raise TypeError("with two points at infinity, systems differ on this class: write isocalc's J(u, v, n)")
    return group(u, v)


# The first class in the order of an object's bases decides.
SAGE: dict[str, Callable[[Any], Any]] = {
    "Integer": int,
    "Rational": lambda own: Fraction(int(own.numerator()), int(own.denominator())),
    "RationalField": lambda _: ic.QQ,
    "FiniteField": field,
    "FiniteRingElement": element,
    "Polynomial": polynomial,
    "MPolynomial": multivariate,
    "FractionFieldElement": fraction,
    "FpTElement": fraction,
    "Matrix": lambda own: ic.matrix([row.list() for row in own.rows()]),
    "FreeModuleElement": lambda own: own.list(),
    "EllipticCurve_generic": elliptic_curve,
    "EllipticCurvePoint_field": elliptic_point,
    "HyperellipticCurve_generic": hyperelliptic_curve,
    "HyperellipticJacobian_generic": jacobian,
    "JacobianHomset_divisor_classes": jacobian_points,
    "HyperellipticJacobianHomset": jacobian_points,
    "JacobianMorphism_divisor_class_field": jacobian_class,
    "MumfordDivisorClassField": jacobian_class,
    "SchemeMorphism_point": scheme_point,
}


def convert(own: Any) -> Any:
    """Something nearer to a value, or a TypeError."""
    for base in type(own).__mro__:
        if base.__module__.startswith("sage.") and base.__name__ in SAGE:
            return SAGE[base.__name__](own)
    if hasattr(own, "_builtin"):
        return own._builtin
    if isinstance(own, os.PathLike):
        return os.fspath(own)
    if hasattr(own, "__index__") and not type(own).__module__.startswith("sage."):
        return operator.index(own)
    if isinstance(own, float):
        raise TypeError(f"isocalc is exact, and {own} is a float: write Fraction(a, b), or // between integers")
    raise TypeError(f"isocalc has no value for an object of the type {type(own).__name__}")
