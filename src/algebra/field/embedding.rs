//! Embeddings between finite fields, chosen so that every diagram commutes.
//!
//! For each prime power r^i dividing its degree, a field has a *mark*: a root of the standard modulus of that degree,
//! chosen by a fixed rule so that it lies above the mark for r^(i−1). The marks generate the field, and the embedding
//! is the one that sends marks to marks. It depends on the two fields alone, never on what was computed before.

use std::sync::Arc;

use crate::algebra::{Fe, Gf, Matrix, Poly, PolyRing, Ring, primes};
use crate::runtime::parallel::lock;
use crate::runtime::sorting::Arrange;

pub struct Embedding {
    /// Sends coefficients in the source to coefficients in the target.
    forward: Vec<u64>,
    /// A left inverse of `forward`.
    backward: Vec<u64>,
}

impl Gf {
    /// The image of an element of a subfield. Galois rings must have the same digits.
    #[inline(never)]
    pub fn embed(&self, source: &Gf, a: &Fe) -> Fe {
        if source.degree() == 1 || source == self || source.modulus() == self.modulus() {
            return self.written(|image| image[..a.0.len()].copy_from_slice(&a.0));
        }
        self.apply(&self.embedding(source).forward, a)
    }

    /// The element of the subfield whose image is `a`, if there is one.
    #[inline(never)]
    pub fn restrict(&self, subfield: &Gf, a: &Fe) -> Option<Fe> {
        if self == subfield {
            return Some(a.clone());
        }
        let candidate = if subfield.degree() == 1 || subfield.modulus() == self.modulus() {
            subfield.with_coordinates(&self.coordinates(a))
        } else {
            subfield.apply(&self.embedding(subfield).backward, a)
        };
        (self.embed(subfield, &candidate) == *a).then_some(candidate)
    }

    /// Some element of this Galois ring above an element of a subfield of its residue field.
    pub fn lift(&self, subfield: &Gf, a: &Fe) -> Fe {
        self.change_digits(self.residue_field(), &self.residue_field().embed(subfield, a))
    }

    #[inline(never)]
    pub fn embed_poly(&self, source: &Gf, f: &Poly<Fe>) -> Poly<Fe> {
        PolyRing(self).map(f, |c| self.embed(source, c))
    }

    #[inline(never)]
    pub fn restrict_poly(&self, subfield: &Gf, f: &Poly<Fe>) -> Option<Poly<Fe>> {
        let coefficients = f.coefficients().iter().map(|c| self.restrict(subfield, c));
        Some(PolyRing(subfield).poly(coefficients.collect::<Option<_>>()?))
    }

    /// The orbit of `a` under Frobenius, starting with `a`.
    pub fn conjugates(&self, a: &Fe) -> Vec<Fe> {
        std::iter::successors(Some(a.clone()), |b| Some(self.frobenius(b)).filter(|next| next != a)).collect()
    }

    /// The distinct conjugates of `a` over a subfield.
    pub fn conjugates_over(&self, subfield: &Gf, a: &Fe) -> impl Iterator<Item = Fe> {
        std::iter::successors(Some(a.clone()), move |b| {
            Some(self.frobenius_power(b, subfield.degree())).filter(|next| next != a)
        })
    }

    pub fn minimal_polynomial(&self, subfield: &Gf, a: &Fe) -> Poly<Fe> {
        let polys = PolyRing(self);
        let product = self
            .conjugates_over(subfield, a)
            .fold(polys.one(), |product, root| polys.mul(&product, &polys.linear(&root)));
        self.restrict_poly(subfield, &product).expect("it is fixed by Frobenius")
    }

    pub fn norm(&self, subfield: &Gf, a: &Fe) -> Fe {
        let step = |product: Fe, _| self.mul(&self.frobenius_power(&product, subfield.degree()), a);
        self.restrict(subfield, &(1..self.degree() / subfield.degree()).fold(a.clone(), step))
            .expect("it is fixed by Frobenius")
    }

    /// The matrix that takes coordinates to those on the powers of an element, if that generates the field over a subfield.
    pub fn to_powers(&self, subfield: &Gf, generator: &Fe) -> Option<Matrix<Fe>> {
        let below = self.powers(&self.embed(subfield, &subfield.generator()), subfield.degree());
        let above = self.powers(generator, self.degree() / subfield.degree());
        let basis = above.iter().flat_map(|a| below.iter().map(|b| self.coordinates(&self.mul(a, b))));
        Matrix::from_rows(basis.collect()).transpose().inverse(self.scalars())
    }

    /// The coefficients in the subfield, given such a matrix.
    pub fn on_powers(&self, subfield: &Gf, change: &Matrix<Fe>, a: &Fe) -> Vec<Fe> {
        let coordinates = change.apply(self.scalars(), &self.coordinates(a));
        coordinates.chunks(subfield.degree()).map(|c| subfield.with_coordinates(c)).collect()
    }

    /// The map to coefficients in a subfield, on the powers of the generator.
    pub fn coordinates_over<'a>(&'a self, subfield: &'a Gf) -> impl Fn(&Fe) -> Vec<Fe> + 'a {
        let degree = self.degree() / subfield.degree();
        let change = (degree > 1 && subfield.degree() > 1)
            .then(|| self.to_powers(subfield, &self.generator()).expect("the products are a basis"));
        move |a| match &change {
            Some(change) => self.on_powers(subfield, change, a),
            None if degree == 1 => self.restrict(subfield, a).into_iter().collect(),
            None => self.coordinates(a),
        }
    }

    fn embedding(&self, source: &Gf) -> Arc<Embedding> {
        let known = || lock(self.embeddings());
        if let Some((_, embedding)) = known().iter().find(|(field, _)| field == source) {
            return embedding.clone();
        }
        let image = match self.digits() {
            1 => self.image_of_generator(source),
            _ => {
                let (field, subfield) = (self.residue_field(), source.residue_field());
                let root = self.change_digits(field, &field.embed(subfield, &subfield.generator()));
                self.lift_root(&source.modulus_over(self), root)
            }
        };
        let embedding = Arc::new(self.embedding_by(&image, source.degree()));
        known().push((source.clone(), embedding.clone()));
        embedding
    }

    fn embedding_by(&self, image: &Fe, degree: usize) -> Embedding {
        let scalars = self.scalars();
        let powers = self.powers(image, degree);
        let transpose = Matrix::from_rows(powers.iter().map(|power| self.coordinates(power)).collect());
        let rows =
            transpose.solve_many(scalars, &Matrix::identity(scalars, degree)).expect("an embedding is injective");
        let backward = rows.transpose().rows().iter().flatten().flat_map(|entry| entry.0.iter().copied()).collect();
        Embedding { forward: self.residues().matrix(powers.iter().map(|power| &power.0[..])), backward }
    }

    fn image_of_generator(&self, source: &Gf) -> Fe {
        let mut root = PolyRing(self).root_of_modulus(source);
        let mut marks: Vec<(Fe, Fe)> = primes::factor_small(source.degree())
            .into_iter()
            .map(|(r, i)| (self.substitute(source, &source.mark(r, i), &root), self.mark(r, i)))
            .collect();
        while marks.iter().any(|(image, mark)| image != mark) {
            root = self.frobenius(&root);
            marks.iter_mut().for_each(|(image, _)| *image = self.frobenius(image));
        }
        root
    }

    /// `a`, read as a polynomial in the generator of `source`, at `value`.
    fn substitute(&self, source: &Gf, a: &Fe, value: &Fe) -> Fe {
        let polys = PolyRing(self);
        let coefficients = source.coordinates(a).into_iter().map(|c| self.with_coordinates(&[c])).collect();
        polys.evaluate(&polys.poly(coefficients), value)
    }

    fn mark(&self, prime: usize, exponent: u32) -> Fe {
        let standard = |i: u32| self.standard(prime.pow(i)).expect("the degree divides that of a field");
        let field = standard(exponent);
        let mut roots = self.roots_of_modulus(&field);
        if exponent > 1 {
            let inclusion = field.roots_of_modulus(&standard(exponent - 1)).swap_remove(0);
            let below = self.mark(prime, exponent - 1);
            roots.retain(|root| self.substitute(&field, &inclusion, root) == below);
        }
        roots.swap_remove(0)
    }

    /// In increasing order.
    fn roots_of_modulus(&self, subfield: &Gf) -> Vec<Fe> {
        let root = match subfield.modulus() == self.modulus() {
            true => self.generator(),
            false => PolyRing(self).root_of_modulus(subfield),
        };
        let mut roots = self.conjugates(&root);
        roots.arrange_by(|root| self.sort_key(root));
        roots
    }
}
