//! Greatest common divisors in several symbols, by Brown's evaluation and interpolation.

use std::collections::BTreeMap;

use crate::algebra::{MPoly, MPolyRing, Monomial, Poly, PolyRing, Ring, Scalar, Scalars, Symbol};
use crate::runtime::draws::private_random;
use crate::runtime::items::Gather;

/// A polynomial in the other symbols whose coefficients are dense polynomials in one.
type Layered = BTreeMap<Monomial, Poly<Scalar>>;

impl MPolyRing<'_> {
    /// With leading coefficient 1.
    pub fn gcd(&self, a: &MPoly, b: &MPoly) -> MPoly {
        if a.is_zero() || b.is_zero() {
            return self.normalise(&self.add(a, b));
        }
        if a.degree() == 0 || b.degree() == 0 {
            return self.one();
        }
        let symbols = &a.symbols() | &b.symbols();
        let symbol = *symbols.last().expect("the polynomials are not constant");
        if symbols.len() == 1 {
            return self.sparse(&PolyRing(self.0).gcd(&self.dense(a), &self.dense(b)), symbol);
        }
        // Interpolation needs many more points than there are unlucky ones.
        let room = 16.0 * (a.degree() + 1) as f64 * (b.degree() + 1) as f64;
        if let Some((field, Ok(large))) = self.0.field().map(|field| (field, field.at_least(room)))
            && large != *field
        {
            let scalars = Scalars::Finite(large.clone());
            let [a, b] = [a, b].map(|f| MPolyRing(&scalars).map(f, |c| Scalar::Finite(large.embed(field, c.finite()))));
            let descend = |c: &Scalar| large.restrict(field, c.finite()).expect("a gcd is rational");
            return self.map(&MPolyRing(&scalars).gcd(&a, &b), |c| Scalar::Finite(descend(c)));
        }
        let [(content_a, a), (content_b, b)] = [a, b].map(|f| self.primitive(self.layer(f, symbol)));
        let content = self.sparse(&PolyRing(self.0).gcd(&content_a, &content_b), symbol);
        self.normalise(&self.mul(&content, &self.interpolate_gcd(&a, &b, symbol)))
    }

    fn layer(&self, f: &MPoly, symbol: &Symbol) -> Layered {
        let mut terms: BTreeMap<Monomial, Vec<_>> = BTreeMap::new();
        for (m, c) in f.terms() {
            terms.entry(m.without(symbol)).or_default().push((Monomial::power(symbol, m.exponent(symbol)), c.clone()));
        }
        terms.into_iter().map(|(m, terms)| (m, self.dense(&self.collect(terms)))).gather()
    }

    fn flatten(&self, f: &Layered, symbol: &Symbol) -> MPoly {
        let terms = f.iter().flat_map(|(m, g)| g.coefficients().iter().enumerate().map(move |(n, c)| (m, n, c)));
        self.collect(terms.map(|(m, n, c)| (m.mul(&Monomial::power(symbol, n)), c.clone())))
    }

    /// The content and the primitive part.
    fn primitive(&self, f: Layered) -> (Poly<Scalar>, Layered) {
        let polys = PolyRing(self.0);
        let content = f.values().fold(polys.zero(), |content, c| PolyRing(self.0).gcd(&content, c));
        let part = f.into_iter().map(|(m, c)| (m, polys.quotient(&c, &content))).gather();
        (content, part)
    }

    /// The gcd of two primitive polynomials, up to a scalar.
    fn interpolate_gcd(&self, a: &Layered, b: &Layered, symbol: &Symbol) -> MPoly {
        let k = self.0;
        let polys = PolyRing(self.0);
        let mut random = private_random();
        let [top_a, top_b] = [a, b].map(|f| f.values().next_back().expect("the polynomials are not zero"));
        let leading = PolyRing(self.0).gcd(top_a, top_b);
        let mut known = Layered::new();
        let mut nodes = polys.one();
        let mut top = None;
        // A point is unlucky only at a root of a resultant, and the candidate is checked by division.
        for index in 1.. {
            let point = k.field().map_or_else(|| k.integer(index), |field| Scalar::Finite(field.random(&mut random)));
            let at = |f: &Poly<Scalar>| polys.evaluate(f, &point);
            let Some(weight) = k.inverse(&at(&nodes)).filter(|_| !k.is_zero(&at(&leading))) else { continue };
            let [image_a, image_b] = [a, b].map(|f| self.collect(f.iter().map(|(m, c)| (m.clone(), at(c)))));
            let image = self.scale(&self.gcd(&image_a, &image_b), &at(&leading));
            let monomial = image.terms().last().map(|(monomial, _)| monomial.clone());
            if image.degree() == 0 {
                break;
            } else if top.is_some() && monomial > top {
                continue;
            } else if monomial != top {
                (known, nodes, top) = (self.layer(&image, symbol), polys.linear(&point), monomial);
                continue;
            }
            let error = self.sub(&image, &self.collect(known.iter().map(|(m, c)| (m.clone(), at(c)))));
            if error.is_zero() {
                let candidate = self.flatten(&self.primitive(known.clone()).1, symbol);
                if [a, b].iter().all(|f| self.divide_exactly(&self.flatten(f, symbol), &candidate).is_some()) {
                    return candidate;
                }
            }
            for (monomial, c) in error.terms() {
                let slot = known.entry(monomial.clone()).or_insert_with(|| polys.zero());
                *slot = polys.add(slot, &polys.scale(&nodes, &k.mul(c, &weight)));
            }
            nodes = polys.mul(&nodes, &polys.linear(&point));
        }
        self.one()
    }
}
