mod axioms;
mod fields;
mod polynomials;
