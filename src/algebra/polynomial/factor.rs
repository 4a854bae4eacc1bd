//! Polynomials over finite fields: their factors and roots in a fixed order, random ones, and their text.

use super::frobenius::Frobenius;
use crate::algebra::{Fe, Gf, Matrix, Modular, Notation, Plain, Poly, PolyRing, Ring, Written};
use crate::runtime::draws::{Random, private_random};
use crate::runtime::interrupt;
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
        let f = &self.normalise(f);
        let mut factors = match self.0.word_view() {
            Some(view) => {
                let factors = PolyRing(&view.ring).unsorted_factors(&view.packed(f));
                factors.iter().map(|(g, multiplicity)| (self.map(g, view.unpack), *multiplicity)).collect()
            }
            None => self.unsorted_factors(f),
        };
        factors.arrange_by(|(g, _)| self.sort_key(g));
        factors
    }

    /// The monic polynomial with the roots of a non-zero one, each once.
    pub fn radical(&self, f: &Poly<Fe>) -> Poly<Fe> {
        self.squarefree_parts(&self.normalise(f)).iter().fold(self.one(), |product, (part, _)| self.mul(&product, part))
    }

    /// x to the powers q, q², …, qⁿ modulo a monic polynomial, where q is the order of the field.
    pub fn frobenius_powers(&self, modulus: &Poly<Fe>, n: usize) -> Vec<Poly<Fe>> {
        let frobenius = Frobenius::new(self.0, modulus, n);
        let next = |power: &mut Poly<Fe>, _| {
            *power = frobenius.over_field(power);
            Some(power.clone())
        };
        (0..n).scan(self.reduce(&self.x(), modulus), next).collect()
    }

    /// The degree of the least extension that holds all the roots.
    pub fn splitting_degree(&self, f: &Poly<Fe>) -> usize {
        self.factor(f).iter().fold(1, |lcm, (factor, _)| num_integer::lcm(lcm, factor.degree()))
    }

    /// The distinct roots of a non-zero polynomial, in order.
    pub fn roots(&self, f: &Poly<Fe>) -> Vec<Fe> {
        let (k, f, degree) = (self.0, &self.normalise(f), f.degree());
        let mut roots = match k.word_view() {
            Some(view) => PolyRing(&view.ring).unsorted_roots(&view.packed(f)).iter().map(view.unpack).collect(),
            // With the sum of the roots moved to 0, each of the many reductions modulo f has one term fewer.
            None if (3..=6).contains(&degree) && k.characteristic().bits() > 64 => {
                let mean = calc!(k; -f.coefficients()[degree - 1] * k.reciprocal(degree as i64));
                self.unsorted_roots(&self.translate(f, &mean)).iter().map(|root| k.add(root, &mean)).collect()
            }
            None => self.unsorted_roots(f),
        };
        roots.arrange_by(|root| self.0.sort_key(root));
        roots
    }

    /// For a monic polynomial.
    pub fn is_irreducible(&self, f: &Poly<Fe>) -> bool {
        self.0
            .word_view()
            .map_or_else(|| self.has_no_factor(f), |view| PolyRing(&view.ring).has_no_factor(&view.packed(f)))
    }

    /// Some root of a monic product of distinct linear factors.
    pub fn one_root(&self, f: &Poly<Fe>) -> Fe {
        if f.degree() == 1 {
            return self.0.neg(&f.coefficients()[0]);
        }
        let frobenius = Frobenius::new(self.0, f, 1);
        let mut f = f.clone();
        let mut random = private_random();
        while f.degree() > 1 {
            let [a, b] = self.split_once(&frobenius.modulo(&f, 1), 1, &mut random);
            f = std::cmp::min_by_key(a, b, Poly::degree);
        }
        self.0.neg(&f.coefficients()[0])
    }

    /// Some root of the modulus of a field that this one holds a copy of.
    ///
    /// Modulo it, the powers of x under Frobenius are the conjugates of the generator. So the trace of cx needs only
    /// conjugates of elements, and no product of polynomials.
    pub fn root_of_modulus(&self, subfield: &Gf) -> Fe {
        let (k, n, random) = (self.0, subfield.degree(), &mut private_random());
        let conjugates = subfield.conjugates(&subfield.generator());
        let rows = Matrix::from_rows(conjugates.iter().map(|own| subfield.coordinates(own)).collect()).transpose();
        let rows: Vec<Fe> = rows.rows().iter().map(|row| subfield.with_coordinates(row)).collect();
        let mut f = subfield.modulus_over(k);
        while f.degree() > 1 {
            let ring = Modular::new(k, &f);
            let [a, b] = self.split_by_traces(&ring, &mut || {
                let (mut folded, mut c) = (vec![k.zero(); n], k.random(random));
                for i in 0..k.degree() {
                    interrupt::poll();
                    (folded[i % n], c) = (k.add(&folded[i % n], &c), k.frobenius(&c));
                }
                let shift = self.constant(k.embed(k.scalars(), &k.scalars().random(random)));
                ring.reduce(&self.add(&self.poly(k.combinations(&folded, &rows)), &shift))
            });
            f = std::cmp::min_by_key(a, b, Poly::degree);
        }
        k.neg(&f.coefficients()[0])
    }
}
