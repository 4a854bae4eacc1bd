//! Factoring polynomials over finite fields (Cantor and Zassenhaus, with the trace map of von zur Gathen and Shoup).

use crate::algebra::{Fe, Gf, Modular, Notation, Plain, Poly, PolyRing, Ring, Written, primes};
use crate::runtime::draws::{Random, private_random};
use crate::runtime::interrupt;
use crate::runtime::sorting::Arrange;

/// The p-th power map on K[x]/(f). It is semilinear, so after one exponentiation it costs a matrix product.
struct Frobenius<'r> {
    ring: Modular<'r, Gf>,
    /// Row k holds the coefficients of xᵏ in 1, x^p, x^2p, …. Empty when p is so small that powering is cheaper.
    rows: Vec<Vec<Fe>>,
}

impl<'r> Frobenius<'r> {
    fn new(field: &'r Gf, f: &'r Poly<Fe>) -> Self {
        let ring = Modular::new(field, f);
        let mut rows = Vec::new();
        if field.characteristic().bits() > 2 {
            let image = ring.pow_big(&ring.polys.x(), field.characteristic());
            let powers = std::iter::successors(Some(ring.one()), |power| Some(ring.mul(power, &image)));
            let powers: Vec<_> = powers.take(f.degree()).collect();
            rows.extend((0..f.degree()).map(|k| powers.iter().map(|power| ring.polys.coefficient(power, k)).collect()));
        }
        Frobenius { ring, rows }
    }

    fn apply(&self, a: &Poly<Fe>) -> Poly<Fe> {
        interrupt::poll();
        let polys = self.ring.polys;
        let field = self.ring.polys.0;
        if self.rows.is_empty() {
            return self.ring.pow_big(a, field.characteristic());
        }
        let conjugate = polys.map(a, |c| field.frobenius(c));
        polys.poly(self.rows.iter().map(|row| field.dot(row.iter().zip(conjugate.coefficients()))).collect())
    }

    /// The q-th power.
    fn over_field(&self, a: &Poly<Fe>) -> Poly<Fe> {
        (0..self.ring.polys.0.degree()).fold(a.clone(), |a, _| self.apply(&a))
    }
}

impl PolyRing<'_, Gf> {
    /// A uniform polynomial of degree below `length`.
    pub fn random(&self, length: usize, random: &mut Random) -> Poly<Fe> {
        self.poly((0..length).map(|_| self.0.random(random)).collect())
    }

    pub fn random_monic(&self, degree: usize, random: &mut Random) -> Poly<Fe> {
        self.add(&self.random(degree, random), &self.monomial(self.0.one(), degree))
    }

    pub fn write(&self, notation: &dyn Notation, f: &Poly<Fe>, symbol: &str) -> Written {
        Written::polynomial(notation, f.coefficients().iter().map(|c| self.0.write(notation, c)).collect(), symbol)
    }

    pub fn show(&self, f: &Poly<Fe>, symbol: &str) -> String {
        self.write(&Plain, f, symbol).into()
    }

    /// The order in which polynomials are listed: by degree, then by coefficients from the top down.
    pub fn sort_key(&self, f: &Poly<Fe>) -> impl Ord + use<> {
        (f.degree(), f.coefficients().iter().rev().map(|c| self.0.sort_key(c)).collect::<Vec<_>>())
    }

    /// The monic irreducible factors of a non-zero polynomial with their multiplicities, in order.
    pub fn factor(&self, f: &Poly<Fe>) -> Vec<(Poly<Fe>, usize)> {
        let mut factors = Vec::new();
        for (part, multiplicity) in self.squarefree_parts(&self.normalise(f)) {
            for (product, degree) in self.split_by_degree(&part) {
                factors.extend(self.split_equal_degree(product, degree).into_iter().map(|g| (g, multiplicity)));
            }
        }
        factors.arrange_by(|(g, _)| self.sort_key(g));
        factors
    }

    /// The degree of the least extension that holds all the roots.
    pub fn splitting_degree(&self, f: &Poly<Fe>) -> usize {
        self.factor(f).iter().fold(1, |lcm, (factor, _)| num_integer::lcm(lcm, factor.degree()))
    }

    /// The distinct roots of a non-zero polynomial, in order.
    pub fn roots(&self, f: &Poly<Fe>) -> Vec<Fe> {
        if f.degree() == 0 {
            return Vec::new();
        }
        let f = self.normalise(f);
        let power = Modular::new(self.0, &f).pow_big(&self.x(), &self.0.order());
        let factors = self.split_equal_degree(self.gcd(&self.sub(&power, &self.x()), &f), 1);
        let mut roots: Vec<Fe> = factors.iter().map(|g| self.0.neg(&g.coefficients()[0])).collect();
        roots.arrange_by(|root| self.0.sort_key(root));
        roots
    }

    /// Some root of a monic product of distinct linear factors.
    pub fn one_root(&self, f: &Poly<Fe>) -> Fe {
        let mut f = f.clone();
        let mut random = private_random();
        while f.degree() > 1 {
            let [a, b] = self.split_once(&f, 1, &mut random);
            f = std::cmp::min_by_key(a, b, Poly::degree);
        }
        self.0.neg(&f.coefficients()[0])
    }

    /// Rabin's test for a monic polynomial, after a search for the small factors that most polynomials have.
    pub fn is_irreducible(&self, f: &Poly<Fe>) -> bool {
        let degree = f.degree();
        let ring = Modular::new(self.0, f);
        if degree < 2 {
            return degree == 1;
        }
        let has_factor = |power: &Poly<Fe>| self.gcd(&self.sub(power, &self.x()), f).degree() > 0;
        let searched = (degree / 2).min((degree / self.0.order().bits() as usize).clamp(1, 32));
        let mut power = self.x();
        for _ in 0..searched {
            power = ring.pow_big(&power, &self.0.order());
            if has_factor(&power) {
                return false;
            }
        }
        if searched == degree / 2 {
            return true;
        }
        let frobenius = Frobenius::new(self.0, f);
        let maximal: Vec<usize> = primes::factor_small(degree).iter().map(|(prime, _)| degree / prime).collect();
        for step in searched + 1..=degree {
            power = frobenius.over_field(&power);
            if maximal.contains(&step) && has_factor(&power) {
                return false;
            }
        }
        power == self.x()
    }

    /// Coprime squarefree polynomials with multiplicities, whose product is the monic f.
    pub fn squarefree_parts(&self, f: &Poly<Fe>) -> Vec<(Poly<Fe>, usize)> {
        let mut parts = Vec::new();
        let mut rest = self.gcd(f, &self.derivative(f));
        let mut radical = self.quotient(f, &rest);
        for multiplicity in 1.. {
            if radical.degree() == 0 {
                break;
            }
            let higher = self.gcd(&radical, &rest);
            if higher.degree() < radical.degree() {
                parts.push((self.quotient(&radical, &higher), multiplicity));
            }
            (rest, radical) = (self.quotient(&rest, &higher), higher);
        }
        if rest.degree() > 0 {
            // What is left is a p-th power.
            let field = self.0;
            let p = usize::try_from(field.characteristic()).expect("p divides the degree");
            let root = rest.coefficients().iter().step_by(p).map(|c| field.frobenius_power(c, field.degree() - 1));
            parts.extend(self.squarefree_parts(&self.poly(root.collect())).into_iter().map(|(g, e)| (g, e * p)));
        }
        parts
    }

    /// For a monic squarefree f, the product of its irreducible factors of each degree.
    fn split_by_degree(&self, f: &Poly<Fe>) -> Vec<(Poly<Fe>, usize)> {
        let mut products = Vec::new();
        let mut rest = f.clone();
        if f.degree() > 1 {
            let frobenius = Frobenius::new(self.0, f);
            let mut power = self.x();
            let mut degree = 1;
            while 2 * degree <= rest.degree() {
                power = frobenius.over_field(&power);
                let product = self.gcd(&self.sub(&power, &self.x()), &rest);
                if product.degree() > 0 {
                    rest = self.quotient(&rest, &product);
                    products.push((product, degree));
                }
                degree += 1;
            }
        }
        products.extend((rest.degree() > 0).then(|| (rest.clone(), rest.degree())));
        products
    }

    fn split_equal_degree(&self, f: Poly<Fe>, degree: usize) -> Vec<Poly<Fe>> {
        let mut pending = vec![f];
        let mut factors = Vec::new();
        let mut random = private_random();
        while let Some(f) = pending.pop() {
            if f.degree() > degree {
                pending.extend(self.split_once(&f, degree, &mut random));
            } else if f.degree() == degree {
                factors.push(f);
            }
        }
        factors
    }

    /// Two proper factors of a product of several distinct irreducible polynomials of the given degree.
    fn split_once(&self, f: &Poly<Fe>, degree: usize, random: &mut Random) -> [Poly<Fe>; 2] {
        let frobenius = Frobenius::new(self.0, f);
        let p = self.0.characteristic();
        let attempt = |_| {
            // The trace of a random element takes an independent value of F_p modulo each factor.
            let start = self.random(f.degree(), random);
            let trace =
                (1..self.0.degree() * degree).fold(start.clone(), |sum, _| self.add(&frobenius.apply(&sum), &start));
            let factor = self.gcd(&self.sub(&frobenius.ring.pow_big(&trace, &(p >> 1u32)), &self.one()), f);
            (0 < factor.degree() && factor.degree() < f.degree()).then(|| [self.quotient(f, &factor), factor])
        };
        (0..1000).find_map(attempt).expect("each draw splits with probability at least 4/9")
    }
}
