//! Factoring polynomials over finite fields (Cantor and Zassenhaus, with the trace map of von zur Gathen and Shoup).

use super::frobenius::Frobenius;
use crate::algebra::{Fe, Gf, Modular, Notation, Plain, Poly, PolyRing, Ring, Written, primes};
use crate::runtime::draws::{Random, private_random};
use crate::runtime::sorting::Arrange;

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
            factors.extend(self.split_squarefree(&part).into_iter().map(|g| (g, multiplicity)));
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
        let f = self.normalise(f);
        let factors = self.short_linear_factors(&f).unwrap_or_else(|| {
            let frobenius = Frobenius::new(self.0, &f);
            self.split_equal_degree(&frobenius, self.gcd(&self.sub(&frobenius.over_field(&self.x()), &self.x()), &f), 1)
        });
        let mut roots: Vec<Fe> = factors.iter().map(|g| self.0.neg(&g.coefficients()[0])).collect();
        roots.arrange_by(|root| self.0.sort_key(root));
        roots
    }

    /// Some root of a monic product of distinct linear factors.
    pub fn one_root(&self, f: &Poly<Fe>) -> Fe {
        if f.degree() == 1 {
            return self.0.neg(&f.coefficients()[0]);
        }
        let frobenius = Frobenius::new(self.0, f);
        let mut f = f.clone();
        let mut random = private_random();
        while f.degree() > 1 {
            let [a, b] = self.split_once(&frobenius.modulo(&f), 1, &mut random);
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

    /// The distinct linear factors of a monic polynomial, if it is so short that a square root gives them.
    fn short_linear_factors(&self, f: &Poly<Fe>) -> Option<Vec<Poly<Fe>>> {
        let k = self.0;
        match f.coefficients() {
            [] | [_] => Some(Vec::new()),
            [_, _] => Some(vec![f.clone()]),
            [c, b, _] if k.characteristic().bit(0) => {
                let half = k.mul(b, &k.reciprocal(-2));
                let radicals = k.sqrt(&calc!(k; half * half - c)).into_iter().flat_map(|root| [k.neg(&root), root]);
                let mut factors: Vec<_> = radicals.map(|radical| self.linear(&k.add(&half, &radical))).collect();
                factors.dedup();
                Some(factors)
            }
            _ => None,
        }
    }

    /// The irreducible factors of a monic squarefree f, first apart by degree.
    fn split_squarefree(&self, f: &Poly<Fe>) -> Vec<Poly<Fe>> {
        if let Some(factors) = self.short_linear_factors(f) {
            return if factors.is_empty() { vec![f.clone()] } else { factors };
        }
        let frobenius = Frobenius::new(self.0, f);
        let mut factors = Vec::new();
        let mut rest = f.clone();
        let mut power = self.x();
        let mut degree = 1;
        while 2 * degree <= rest.degree() {
            power = frobenius.over_field(&power);
            let product = self.gcd(&self.sub(&power, &self.x()), &rest);
            rest = self.quotient(&rest, &product);
            factors.extend(self.split_equal_degree(&frobenius, product, degree));
            degree += 1;
        }
        factors.extend((rest.degree() > 0).then_some(rest));
        factors
    }

    /// For a divisor f of the modulus of `frobenius`.
    fn split_equal_degree(&self, frobenius: &Frobenius, f: Poly<Fe>, degree: usize) -> Vec<Poly<Fe>> {
        let mut pending = vec![f];
        let mut factors = Vec::new();
        let mut random = private_random();
        while let Some(f) = pending.pop() {
            if f.degree() == degree {
                factors.push(f);
            } else if let Some(linear) = self.short_linear_factors(&f) {
                factors.extend(linear);
            } else {
                pending.extend(self.split_once(&frobenius.modulo(&f), degree, &mut random));
            }
        }
        factors
    }

    /// Two proper factors of the modulus, which is a product of several distinct irreducible polynomials of this degree.
    fn split_once(&self, frobenius: &Frobenius, degree: usize, random: &mut Random) -> [Poly<Fe>; 2] {
        let f = frobenius.ring.modulus;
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
