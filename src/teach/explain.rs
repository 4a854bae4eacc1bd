//! What a value is, in words.

use crate::algebra::primes;
use crate::isogeny::Isogeny;
use crate::lang::{OverQ, Value};

/// A description of the value and of how isocalc computes such a thing, with what can be done next.
pub fn explain(value: &Value) -> String {
    match value {
        Value::Field(field) if field.degree() == 1 => format!("The field of the integers modulo {}.", field.characteristic()),
        Value::Field(field) => format!(
            "The field with {}^{} elements. They are polynomials in the generator {}, reduced by the modulus in {field}.",
            field.characteristic(), field.degree(), field.generator_name()
        ),
        Value::Element(field, _) => format!("An element of {field}."),
        Value::Curve(curve) => format!(
            "A smooth projective curve of genus {}, {}. Its divisors of degree 0, up to those of functions, form `jacobian(C)`.",
            curve.genus(),
            if curve.is_hyperelliptic() { "a double cover of the line" } else { "found from its plane model by taking integral closures" }
        ),
        Value::Place(curve, place) => format!(
            "A place of degree {0} on {curve}: an orbit of {0} conjugate point(s). Places add up to divisors.", curve.degree(place)
        ),
        Value::Divisor(curve, divisor) => format!(
            "A divisor of degree {} on {curve}: a formal sum of places. `riemann_roch(D)` gives the functions whose poles it bounds (section 2.3).",
            curve.degree_of(divisor)
        ),
        Value::CurveFunction(curve, _) => format!("A rational function on {curve}. `divisor(f)` gives its zeros and poles."),
        Value::Jacobian(group) if group.curve().is_group() => format!(
            "An elliptic curve over {}. Its points add by chords and tangents, and zero is the point at infinity. `curve(E)` is the same curve \
            with points that add as divisors.", group.field()
        ),
        Value::Class(class) if class.jacobian().curve().is_group() => format!(
            "A point of the elliptic curve {}. It stands for the class of that point less the one at infinity.", class.jacobian().curve()
        ),
        Value::Jacobian(jacobian) => format!(
            "An abelian variety of dimension {}: the divisor classes of degree 0 on {} (section 2.1). Classes are added {}.",
            jacobian.genus(), jacobian.curve(),
            if jacobian.curve().is_hyperelliptic() { "by Cantor's algorithm" } else { "as ideals of the ring of functions whose only pole is the origin" }
        ),
        Value::Class(class) => format!(
            "A divisor class of degree 0 on {}. It is stored as its one reduced divisor, which `divisor(a)` shows.{}",
            class.jacobian().curve(),
            if class.jacobian().curve().is_hyperelliptic() { " The pair (u, v) stands for the points with u(x) = 0 and y = v(x), less as many at infinity." } else { "" }
        ),
        Value::Cycle(cycle) => format!(
            "A zero-cycle of degree {}: a formal sum of classes, which add up to {}. It prescribes the divisor of `eta(z, y)` (section 2.1).",
            cycle.degree(), cycle.sum()
        ),
        Value::Function(_) => "A rational function on a Jacobian. In its divisor, W[u] is the Theta divisor translated by u, and Y[u] the \
            same for the preimage of the Theta divisor of a quotient. It has no formula: a value is a product of norms and \
            determinants (section 2.6), and for Y of sums over the kernel (section 5.2).".to_string(),
        Value::Operator(_) => "An element of the Theta group (section 4.1): it translates a function, and multiplies it by the Theta function \
            that puts its poles back.".to_string(),
        Value::Kernel(kernel) => format!(
            "A subgroup of J[{}] of order {} on which the Weil pairing is trivial, and which Frobenius preserves (section 5). {} {}",
            kernel.level(), kernel.order(),
            kernel.field_of_points().map_or("Its points are found when they are asked for.".to_string(), |field| format!("Its points lie over {field}.")),
            if !kernel.variety().is_product() && primes::is_prime(&kernel.level()) { "`steps(V)` goes through its isogeny in genus 2." } else { "Its isogeny is a chain of steps of prime level, which `factors` lists." }
        ),
        Value::Quotient(quotient) => format!(
            "The abelian variety J/V, for a kernel of order {} (section 5). Its points are named by classes of J, and its functions are \
            those on J that V leaves invariant: see `eta(A, z, y)` and `h0_basis(A, n)`.", quotient.kernel.order()
        ),
        Value::Map(map) => format!(
            "The map given by a basis of the functions on the quotient with poles of order at most {} along Y (section 6.3). {} Its \
            `equations` are found by linear algebra on values.", map.level(),
            if map.level() == 2 { "It identifies opposite points, so its image is the Kummer surface." } else { "It is an embedding." }
        ),
        Value::Conic(_) => "The image of the Theta divisor Y on the Kummer surface, which is Y modulo its involution (section 6.3). It is the \
            square root of the quartic where the first coordinate vanishes. `branch_points(Q)` gives the six nodes on it.".to_string(),
        Value::ThetaCurve(y) => format!(
            "The Theta divisor Y of the quotient, a curve of genus 2 whose Jacobian is that quotient (section 6.3). The quadrics of the \
            embedding, restricted to Y, gave the equation {}.", y.curve
        ),
        Value::FormalImage(image, _) => format!(
            "The image under the isogeny of a point that moves with a formal parameter, to {} terms (section 6.2). `tangent_matrix` \
            reads the differential system off it, `integrate` extends it, and `reconstruct` gives the fractions.", image.precision
        ),
        Value::Isogeny(map) => isogeny(map),
        Value::Isomorphism(_) => "An isomorphism of curves. It moves the abscissa by a Möbius map that matches the branch points, and \
            applies to points, divisors and classes.".to_string(),
        Value::Graph(graph) => format!(
            "Curves up to isomorphism, joined by their rational ({0},{0})-isogenies. It was explored with `kernels` and `isogeny`, and \
            `plot` draws it.", graph.l
        ),
        Value::OverQ(own) => over_q(own),
        Value::Record(names, _) => record(&names.join(" ")),
        Value::List(list) => match list.items() {
            [] => list.why_empty().unwrap_or_else(|| "An empty list.".to_string()),
            [first, ..] => format!("A list of length {}. As for its first entry: {}", list.items().len(), explain(first)),
        },
        Value::Series(_) => "A power series, known up to the power in its O(…). In a formal image it is a coordinate of a point that moves \
            with the parameter.".to_string(),
        Value::Product(_) => "An abelian surface that is a product of two elliptic curves. `A(P, Q)` is one of its points, and \
            `kernel(A, n, [a, b])` a kernel on it.".to_string(),
        Value::ProductPoint(_) => "A point of a product of two elliptic curves: one class on each.".to_string(),
        Value::Builtin(builtin) => builtin.about.to_string(),
        _ => format!("It is {}{}.", value.kind(), value.field().map_or(String::new(), |field| format!(" over {field}"))),
    }
}

fn isogeny(map: &Isogeny) -> String {
    let Ok(Some(level)) = map.level() else {
        return "A sum of maps, which is applied term by term. Its dual after it is not known to be a multiple of the identity.".to_string();
    };
    match map.domain().dimension() {
        _ if level.bits() == 0 => "The map that sends every point to zero.".to_string(),
        1 => format!(
            "An isogeny of degree {level} between elliptic curves. Each of its `factors` comes from Vélu's formulas."
        ),
        2 => format!(
            "An isogeny of degree {level}^2 between principally polarised surfaces (section 6). It is stored as the `rational_maps` that give \
            the image of P - O, and a class is mapped by writing it as a sum of such points."
        ),
        genus => format!(
            "An isogeny of degree {level}^{genus} from the Jacobian of a curve of genus {genus}. Its codomain was read off derivatives of the descended Theta \
            function, and each image takes one more sum over the kernel."
        ),
    }
}

fn over_q(own: &OverQ) -> String {
    match own {
        OverQ::Field => "The field of rational numbers. `curve(QQ, f, h)` and `elliptic_curve(QQ, coefficients)` make curves over it.".to_string(),
        OverQ::Curve(curve) => format!(
            "A curve of genus {} over the rationals. It has `kernels`, a `minimal_model` and an `isogeny_class`. Points and classes belong \
            to its reductions, which `base_change(C, GF(p))` gives.", curve.genus()
        ),
        OverQ::Variety(_) => "An abelian variety over the rationals. Its points belong to its reductions, which `base_change(J, GF(p))` gives.".to_string(),
        OverQ::Kernel(kernel) => format!(
            "A subgroup of J[{}] of order {} on which the Weil pairing is trivial, and which the Galois group of Q preserves. It was found \
            modulo a prime and lifted p-adically until its quotient was recognised. Its points lie in a number field, and \
            `base_change(V, GF(p))` has their reductions.", kernel.level, kernel.order()
        ),
        OverQ::Isogeny(isogeny) => format!(
            "An isogeny of degree {} over the rationals. Its two ends and its `tangent_matrix` determine it. Its `rational_maps` are \
            checked exactly, and `base_change(phi, GF(p))` applies to classes.", isogeny.kernel.order()
        ),
        OverQ::Class(class) => format!(
            "Curves up to isomorphism over the rationals, joined by the isogenies of their Jacobians, which `plot` draws. Its fields are \
            `vertices`, `edges`, `products`, `primes` and `complete`. It is {}.{}", class.verdict(),
            if class.doubt.is_some() { " `isogeny_class(C, primes = [...])` tries the primes that you name." } else { "" }
        ),
    }
}

/// The records that builtins give are known by their fields.
fn record(fields: &str) -> String {
    match fields {
        "orders generators" => "The rational classes as a product of cyclic groups. Each of the `orders` divides the next, and every \
            class is one sum of multiples of the `generators`, with each multiplier below its order.",
        "S P Q R T" => "The rational maps of an isogeny (section 6.1). A point of the first curve, less the origin, goes to a class of two \
            points (x1, y1) and (x2, y2) of the second. The fields are fractions in the abscissa of that point: S = x1 + x2, \
            P = x1·x2 and Q = y1·y2, and the line through the two points is y = v·(T + R·x), where v is its ordinate. \
            Q follows from the other four.",
        "S P Q R T multiplier" | "X Y multiplier" => "The rational maps of twice an isogeny over Q. The curve has no rational Weierstrass \
            point to be the origin, so these give the image of a point less its opposite. The other fields are as in `?rational_maps`.",
        "X Y" => "A map from a curve of genus 2 onto an elliptic curve: the point (u, v) goes to (X(u), v·Y(u)).",
        "polynomial roots at_infinity" => "The six branch points on the conic (section 6.3). Their parameters are the `roots` of the \
            `polynomial`, and infinity if `at_infinity` is true. Up to a twist, the quotient is the Jacobian of y² = that polynomial.",
        "field basis frobenius" => "The classes that a prime kills: the `field` over which they lie, a `basis` of them, and the matrix \
            of `frobenius`, whose columns are the images of that basis.",
        _ => return format!("A record. Its fields, which a dot reads, are: {}.", fields.replace(' ', ", ")),
    }
    .to_string()
}
