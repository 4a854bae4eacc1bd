//! Functions on a Jacobian and on its quotients: sections 2, 3 and 5.

use std::sync::Arc;

use super::shared::{function_list, lagrangian, method, non_zero, symbols};
use super::{Call, Topic};

use crate::curve::{Class, Jacobian};
use crate::functions::{self, Cycle, Function, Method, Space};
use crate::isogeny::paper::form;
use crate::lang::{Builtin, CALLED, Value};
use crate::quotient::Quotient;
use crate::runtime::error::Result;

pub static TOPIC: Topic = Topic {
    title: "Functions on Jacobians and their quotients",
    uses_demo: true,
    builtins: &[
        Builtin {
            usage: "cycle(a)",
            about: "The zero-cycle [a]. Cycles add and scale; `degree(z)` and `sum(z)` are the paper's deg and s.",
            paper: "section 2.1",
            example: "z = 2*cycle(T1) - cycle(b)\nz\nsum(z)",
            body: |call| Ok(Value::Cycle(Arc::new(Cycle::of(&[(1, &call.get("a")?)])))),
        },
        Builtin {
            usage: "alpha(J, f)",
            about: "The Alpha function of a function f on the curve: the product of its values on the effective divisor \
                in x + gO.",
            paper: "section 2.2",
            example: "alpha(J, u - 1)(b)",
            body: |call| {
                let jacobian: Jacobian = call.get("J")?;
                Ok(Function::alpha(&jacobian, &non_zero(call, jacobian.curve(), "f")?)?.into())
            },
        },
        Builtin {
            usage: "eta(z, y, method = \"fast\") | eta(A, z, y, method = \"fast\")",
            about: "The Eta function of a cycle z = Σ e[u], with value 1 at y. Its divisor is Σ e·W[u] − W[s(z)] − \
                (deg z − 1)·W, where W[u] is the Theta divisor W − (g − 1)O translated by u. On a quotient A the same holds \
                for its Theta divisor Y, and the function is called on any class above a point of A. `method` is \"deterministic\" \
                (Theorem 1) or \"fast\" (Proposition 1, which may fail); by default it is fast with a fallback.",
            paper: "sections 2.6 and 5.1",
            example: "f = eta(3*cycle(T1), b)\nf\nf(2*b)\neta(quotient(V), 2*cycle(J(C(0, 0))), b)(2*b)",
            body: |call| {
                let cycle = match call.value("z") {
                    Value::Class(_) => {
                        return call.read(
                            "z",
                            |_| bail!("z must be a cycle, and this is a class"; "cycle(a) is the cycle [a]"),
                        );
                    }
                    _ => call.get::<Arc<Cycle>>("z")?,
                };
                normalised(call, &make(call.optional("A")?.as_ref(), &cycle, method(call)?)?)
            },
        },
        Builtin {
            usage: "F(a)",
            about: "For a function F on a Jacobian: its value at a class over any extension. Only a pole is an error. \
                Functions add, multiply and divide, and `==` compares them at random classes. Where the poles of the terms \
                of a sum cancel, the value is the limit along two random directions, which must agree.",
            paper: "section 2.6",
            example: "F = theta(3, T1)\n(F^2 + 1)(b)",
            body: |call| {
                let (function, class): (Arc<Function>, Class) = (call.get(CALLED)?, call.get("a")?);
                let field = function.jacobian().join(class.jacobian())?.field().clone();
                Ok(Value::element(
                    &field,
                    &function.value(&class)?.ok_or_else(|| error!("the function has a pole at {class}"))?,
                ))
            },
        },
        Builtin {
            usage: "translate(F, a)",
            about: "The function x ↦ F(x − a), whose divisor is that of F moved by a; or a cycle with each point moved by a.",
            paper: "section 2.1",
            example: "translate(theta(3, T1), b)(2*b) == theta(3, T1)(b)",
            body: |call| {
                let class: Class = call.get("a")?;
                match call.value("F") {
                    Value::Cycle(cycle) => Ok(Value::Cycle(Arc::new(
                        cycle.translated(&cycle.jacobian().join(class.jacobian())?.lift(&class)),
                    ))),
                    _ => Ok(call.get::<Arc<Function>>("F")?.translated(&class)?.into()),
                }
            },
        },
        Builtin {
            usage: "tau(l, u, y, a = 1)",
            about: "One section of level l ≥ 2, such as `descent` can start from. It is the paper's Tau function: the Eta function of b[au] + a[−bu], where a + b = l, with value 1 at y.",
            paper: "section 3",
            example: "tau(3, b, 2*b + T1)",
            body: |call| {
                let l = call.word("l", 2, u64::MAX)?;
                let u = call.get::<Class>("u")?;
                let a = if call.has("a") { call.word("a", 1, l - 1)? } else { 1 };
                if num_integer::gcd(a, l) > 1 {
                    bail!("a and l - a must be coprime");
                }
                normalised(call, &make(None, &functions::tau_cycle(a, l - a, &u), Method::Automatic)?)
            },
        },
        Builtin {
            usage: "random_section(J, n)",
            about: "A random function in H⁰(J, nW), or on a quotient in H⁰(A, nY): a Tau function, or over a small field the \
                trace of one.",
            paper: "section 3, Proposition 2",
            example: "random_section(J, 2)",
            body: |call| {
                let space = space(call)?;
                let level = call.count("n", 2, 1 << 30)? as u64;
                Ok(functions::random_section(&*space, level, call.random())?.into())
            },
        },
        Builtin {
            usage: "h0_basis(J, n)",
            about: "A basis of H⁰(J, nW), or on a quotient of H⁰(A, nY): n^g functions over the base field, the first \
                being 1.",
            paper: "section 3, Proposition 3",
            example: "len(h0_basis(J, 3))",
            body: |call| {
                let space = space(call)?;
                let level = call.count("n", 1, 1 << 30)? as u64;
                Value::list(functions::basis(&*space, level, call.random())?.into_iter().map(Value::from))
            },
        },
        Builtin {
            usage: "dual_points(basis)",
            about: "As many classes as functions, at which their values form an invertible matrix: a basis of the dual \
                space. Over a small field they may lie over an extension.",
            paper: "section 3, Proposition 3",
            example: "basis = h0_basis(J, 2)\nrank(matrix([[F(w) for F in basis] for w in dual_points(basis)]))",
            body: |call| {
                Value::list(
                    functions::dual_points(&function_list(call, "basis", None)?, call.random())?
                        .into_iter()
                        .map(Value::Class),
                )
            },
        },
        Builtin {
            usage: "express(g, basis)",
            about: "The coefficients of a function on independent functions. Twelve further classes confirm them.",
            paper: "sections 6.3 and 7",
            example: "basis = h0_basis(J, 2)\nexpress(5*basis[1] + 2, basis)",
            body: |call| {
                let basis = function_list(call, "basis", None)?;
                let (field, coefficients) =
                    functions::express(&call.read("g", |g| g.function_on(basis[0].jacobian()))?, &basis)?;
                Value::elements(&field, &coefficients)
            },
        },
        Builtin {
            usage: "quotient(V)",
            about: "The quotient A = J/V, with the principal polarisation Y that descends from l times the Theta divisor of \
                the Theta characteristic.",
            paper: "section 5",
            example: "quotient(V)",
            body: |call| Ok(Value::Quotient(Arc::new(Quotient::new(lagrangian(call)?)?))),
        },
        Builtin {
            usage: "descent(A, tau = 1)",
            about: "The function Φ_V = Σ a_v(τ), whose divisor is Y less l times the Theta divisor. Here Y stands for the classes that land on the Theta divisor of A, which the paper calls X. By default τ is a random \
                section; a given one is a constant or a section of that multiple of the Theta divisor.",
            paper: "sections 5.1 and 5.2",
            example: "descent(quotient(V), tau = 1)(b)",
            body: |call| {
                let quotient: Arc<Quotient> = call.get("A")?;
                if !call.has("tau") {
                    return Ok(quotient.random_descent(call.random())?.into());
                }
                let phi = call.read("tau", |tau| quotient.descend(&tau.function_on(quotient.jacobian())?))?;
                phi.map(Value::from).ok_or_else(|| error!("the sum over the kernel is identically zero for this tau"; "leave out `tau` for a random one"))
            },
        },
        Builtin {
            usage: "kummer(basis, symbols)",
            about: "The quartic relation between four functions of level 2 in genus 2: the equation of the Kummer surface.",
            paper: "sections 6.3 and 7",
            example: "var Z0, Z1, Z2, Z3\ndegree(kummer(h0_basis(J, 2), [Z0, Z1, Z2, Z3]))",
            body: kummer,
        },
    ],
};

fn make(quotient: Option<&Arc<Quotient>>, cycle: &Cycle, method: Method) -> Result<Function> {
    quotient.map_or_else(|| Function::unscaled_eta(cycle, method), |quotient| quotient.unscaled_eta(cycle, method))
}

fn normalised(call: &Call, function: &Function) -> Result<Value> {
    let y: Class = call.get("y")?;
    call.read("y", |_| function.normalised(&y)).map(Value::from)
}

/// The argument J, which may be a quotient.
fn space(call: &Call) -> Result<Arc<dyn Space>> {
    match call.value("J") {
        Value::Quotient(quotient) => Ok(quotient.clone()),
        _ => Ok(Arc::new(call.get::<Jacobian>("J")?)),
    }
}

fn kummer(call: &mut Call) -> Result<Value> {
    let basis = function_list(call, "basis", None)?;
    let monomials = functions::monomials(4, 4);
    if basis.len() != 4 || basis[0].jacobian().genus() != 2 {
        bail!("a Kummer surface needs four functions in genus 2"; "h0_basis(J, 2) or h0_basis(A, 2) gives them");
    }
    let (field, relations) = functions::relations(&basis, &monomials)?;
    let symbols = symbols(call, 4, &field)?;
    match &relations[..] {
        [quartic] => Ok(Value::multivariate(&field, form(&field, &symbols, &monomials, quartic))),
        [] => bail!("the functions satisfy no quartic equation, so they are not a basis of level 2"),
        _ => bail!(
            "the functions satisfy an equation of lower degree: they are dependent, or the surface is a product of elliptic curves"
        ),
    }
}
