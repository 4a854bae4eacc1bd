mod axioms;
mod fields;
mod matrices;
mod polynomials;
