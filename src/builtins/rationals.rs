//! Curves over Q and their isogeny classes. `over_rationals.rs` has what the other builtins do with them.

use super::shared::rational_curve;
use super::{Call, Topic};
use crate::lang::{Builtin, OverQ, Value};
use crate::rational::{IsogenyClass, Kernel};
use crate::runtime::error::Result;

pub static TOPIC: Topic = Topic {
    title: "Curves over Q",
    uses_demo: false,
    builtins: &[
        Builtin {
            usage: "minimal_model(C)",
            about: "For a curve of genus 1 or 2 over the rationals QQ: a model over Z of least discriminant, with small \
                coefficients. In genus 1 it is the one with a1 and a3 in {0, 1} and a2 in {-1, 0, 1}. In genus 2, a minimal \
                model that is already small is kept.",
            paper: "",
            example: "minimal_model(elliptic_curve(QQ, [-432, 8208]))\nminimal_model(curve(QQ, (x + 7)^5/9 + 1/36))",
            body: |call| {
                let curve = rational_curve(call, "C")?;
                call.read("C", |_| curve.minimal_model()).map(Value::from)
            },
        },
        Builtin {
            usage: "isogeny_class(C, primes = list)",
            about: "The curves over QQ whose Jacobians are isogenous to that of C, in genus 1 or 2, as a graph for `plot`. Its \
                `vertices` are minimal models, that of C first. Its `edges` are [from, to, degree], in both directions, for \
                degrees l in genus 1, and l² and l⁴ in genus 2. Paths stop at the `products` of elliptic curves, which are \
                listed as [from, product, degree]. `complete` says whether it is proved to be the whole class, which in genus \
                2 it is not with extra endomorphisms. `primes` are the l that were tried, and you may name them.",
            paper: "",
            example: "G = isogeny_class(curve(QQ, x^5 + x^4, x^3 + x + 1))\nG\nG.edges\n\
                plot(isogeny_class(elliptic_curve(QQ, [0, -1, 1, 0, 0])))",
            body: isogeny_class,
        },
    ],
};

fn isogeny_class(call: &mut Call) -> Result<Value> {
    let curve = rational_curve(call, "C")?;
    let mut named = None;
    if let Some(given) = call.optional::<Vec<num_bigint::BigInt>>("primes")? {
        let primes: &mut Vec<u64> = named.insert(Vec::new());
        for l in &given {
            let l = call.read("primes", |_| Kernel::check_prime(l))?;
            primes.extend((!primes.contains(&l)).then_some(l));
        }
    }
    Ok(OverQ::Class(call.read("C", |_| IsogenyClass::new(&curve, named.as_deref()))?).into())
}
