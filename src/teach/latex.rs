//! Text and values in LaTeX.

use num_bigint::BigUint;

use super::fitting::{WIDTH, fitted};
use crate::algebra::{Gf, Notation, Written};
use crate::curve::Curve;
use crate::isogeny::Variety;
use crate::lang::{OverQ, Value};
use crate::rational;
use crate::runtime::items::Gather;

/// Characters, each followed by its command in math mode.
const SYMBOLS: &str = "α\\alpha β\\beta γ\\gamma δ\\delta ε\\varepsilon ζ\\zeta η\\eta θ\\theta ϑ\\vartheta ι\\iota κ\\kappa λ\\lambda \
    μ\\mu ν\\nu ξ\\xi οo π\\pi ρ\\rho σ\\sigma ς\\varsigma τ\\tau υ\\upsilon φ\\varphi ϕ\\phi χ\\chi ψ\\psi ω\\omega Γ\\Gamma Δ\\Delta \
    Θ\\Theta Λ\\Lambda Ξ\\Xi Π\\Pi Σ\\Sigma Φ\\Phi Ψ\\Psi Ω\\Omega −- ×\\times ·\\cdot ±\\pm ∞\\infty ≤\\leq ≥\\geq ≠\\neq ≡\\equiv \
    ∈\\in ⊂\\subset ∩\\cap →\\to ↦\\mapsto ∂\\partial ℘\\wp ∏\\prod √\\surd …\\ldots ′' ⁰^0 ¹^1 ²^2 ³^3 ⁴^4 ⁵^5 ⁶^6 ⁷^7 ⁸^8 ⁹^9 ⁿ^n ˡ^l \
    ⁻^- ₀_0 ₁_1 ₂_2 ₃_3 ₄_4 ₅_5 ₆_6 ₇_7 ₈_8 ₉_9 ₊_+ ₋_- ᵢ_i ⱼ_j ─- ●\\bullet │| ├+ └+ ↓\\downarrow";

/// Letters that LaTeX reads as they are, whatever the font.
const ACCENTED: &str = "àáâãäåæçèéêëìíîïñòóôõöøùúûüýÿßœÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝŒčćšžłőű–—‘’“”";

/// The most that amsmath allows.
const PMATRIX_COLUMNS: usize = 10;

pub(super) fn symbol(c: char) -> Option<&'static str> {
    SYMBOLS.split(' ').find_map(|entry| entry.strip_prefix(c))
}

/// Any text as text, in the roman or the typewriter font. A character that has no form is given by its number.
pub fn escape(text: &str, is_code: bool) -> String {
    let one = |c: char| match c {
        '\\' | '{' | '}' | '_' | '^' | '~' | '<' | '>' | '|' | '"' if is_code => {
            format!("\\symbol{{{}}}", u32::from(c))
        }
        '─' if is_code => "-".to_string(),
        '#' | '$' | '%' | '&' | '_' => format!("\\{c}").replace("\\$", "\\symbol{36}"),
        '{' | '}' => format!("$\\{c}$"),
        '\\' => "$\\backslash$".to_string(),
        '<' | '>' | '|' => format!("${c}$"),
        '^' | '~' => format!("\\{c}{{}}"),
        '"' => "\\texttt{\"}".to_string(),
        '`' | '\'' | '-' => format!("{c}{{}}"),
        '\t' | '\n' | '\u{A0}' => " ".to_string(),
        _ if c == ' ' || c.is_ascii_graphic() || (ACCENTED.contains(c) && (!is_code || c.is_alphabetic())) => {
            c.to_string()
        }
        _ => match symbol(c) {
            Some(command) if is_code => format!("\\makebox[0.525em]{{${{}}{command}$}}"),
            Some(command) => format!("${{}}{command}{{}}$"),
            None => format!("[U+{:04X}]", u32::from(c)),
        },
    };
    text.chars().map(one).gather()
}

/// A name: Z0 has a subscript.
pub(super) fn name(word: &str) -> String {
    let (stem, digits) = word.split_at(word.trim_end_matches(|c: char| c.is_ascii_digit()).len());
    let stem = match stem.chars().gather::<Vec<_>>()[..] {
        [c] if c.is_ascii_alphabetic() => c.to_string(),
        [c] if symbol(c).is_some() => format!("{{{}}}", symbol(c).unwrap_or_default()),
        _ if stem == "infinity" => "\\infty ".to_string(),
        _ if SYMBOLS
            .split(' ')
            .any(|entry| entry.starts_with(|c| ('Γ'..='ϕ').contains(&c)) && entry.ends_with(&format!("\\{stem}"))) =>
        {
            format!("{{\\{stem}}}")
        }
        _ => format!("\\textit{{{}}}", escape(stem, false)),
    };
    if digits.is_empty() { stem } else { format!("{stem}_{{{digits}}}") }
}

struct Latex;

impl Notation for Latex {
    fn name(&self, word: &str) -> String {
        name(word)
    }

    fn power(&self, base: &str, exponent: usize) -> String {
        format!("{base}^{{{exponent}}}")
    }

    fn ratio(&self, numerator: &BigUint, denominator: &BigUint) -> String {
        format!("\\frac{{{numerator}}}{{{denominator}}}")
    }

    fn times(&self) -> &'static str {
        " "
    }

    fn infinity(&self, index: Option<usize>) -> String {
        index.map_or("\\infty ".to_string(), |index| format!("\\infty_{{{index}}}"))
    }
}

fn variety(variety: &Variety) -> String {
    variety.curves().map(jacobian).gather::<Vec<_>>().join(" \\times ")
}

fn jacobian(curve: &Curve) -> String {
    if curve.is_group() {
        return format!("\\left({}\\right)", curve.write_equation(&Latex));
    }
    format!("\\operatorname{{Jac}}\\left({}\\right)", curve.write_equation(&Latex))
}

fn field(own: &Gf) -> String {
    match own.degree() {
        1 => format!("\\mathbb{{F}}_{{{}}}", own.characteristic()),
        degree => format!("\\mathbb{{F}}_{{{}^{{{degree}}}}}", own.characteristic()),
    }
}

fn over(object: &str, field: &str) -> String {
    format!("{object} \\text{{ over }} {field}")
}

fn rational_variety(variety: &rational::Variety) -> String {
    if let rational::Variety::Conjugates(own) = variety {
        let root = format!("\\sqrt{{{}}}", own.d);
        let equation = own.write_equation(&Latex, &root);
        return format!("\\operatorname{{Res}}_{{\\mathbb{{Q}}({root})/\\mathbb{{Q}}}}\\left({equation}\\right)");
    }
    let factor = |curve: &rational::Curve| {
        let name = if curve.is_group { "" } else { "\\operatorname{Jac}" };
        format!("{name}\\left({}\\right)", curve.write_equation(&Latex))
    };
    variety.curves().iter().map(factor).gather::<Vec<_>>().join(" \\times ")
}

/// A kernel and a class are shown in words.
fn over_q(own: &OverQ) -> Option<String> {
    let field = "\\mathbb{Q}";
    let object = match own {
        OverQ::Field => return Some(field.to_string()),
        OverQ::Curve(curve) => curve.write_equation(&Latex),
        OverQ::Variety(variety) => rational_variety(variety),
        OverQ::Isogeny(isogeny) => {
            let domain = rational::Variety::Jacobian(isogeny.kernel.curve.clone());
            format!("{} \\to {}", rational_variety(&domain), rational_variety(&isogeny.codomain))
        }
        OverQ::Kernel(_) | OverQ::Class(_) => return None,
    };
    Some(over(&object, field))
}

/// For math mode, with amsmath and amssymb.
pub fn latex(value: &Value) -> String {
    formula(value).unwrap_or_else(|| format!("\\text{{{}}}", escape(&value.bare(), false)))
}

/// Whether it is a formula throughout. A string is not, a cycle reads better with the names of its classes, and an empty list
/// may come with its reason.
pub fn is_mathematics(value: &Value) -> bool {
    let is_entry = |item: &Value| match item {
        Value::Bool(_) => true,
        Value::List(list) if list.items().is_empty() => true,
        _ => is_mathematics(item),
    };
    match value {
        Value::List(list) | Value::Record(_, list) => !list.items().is_empty() && list.items().iter().all(is_entry),
        Value::Cycle(_) => false,
        _ => formula(value).is_some(),
    }
}

/// The LaTeX that a screen should show for a value, if any.
pub fn typeset(value: &Value) -> Option<String> {
    is_mathematics(value).then(|| fitted(value, WIDTH))?
}

/// [`latex`], unless the value is shown in words.
fn formula(value: &Value) -> Option<String> {
    let join = |items: &[Value], glue: &str| items.iter().map(latex).gather::<Vec<_>>().join(glue);
    Some(match value {
        Value::Formula(f) => {
            let write = |part| f.ring().0.write(&Latex, part);
            match f.as_polynomial() {
                Some(polynomial) => write(polynomial).into(),
                None => format!("\\frac{{{}}}{{{}}}", write(&f.fraction.numerator), write(&f.fraction.denominator)),
            }
        }
        Value::CurveFunction(curve, f) => latex(&Value::in_coordinates(curve, f)),
        Value::Matrix(matrix) => {
            let row = |row: &Value| row.as_list().map_or(String::new(), |row| join(row.items(), " & "));
            let rows: Vec<String> = value.as_list().iter().flat_map(|rows| rows.items()).map(row).gather();
            let body = rows.join(" \\\\ ");
            let columns = matrix.entries.width();
            if columns <= PMATRIX_COLUMNS {
                format!("\\begin{{pmatrix}} {body} \\end{{pmatrix}}")
            } else {
                format!("\\left(\\begin{{array}}{{{}}} {body} \\end{{array}}\\right)", "c".repeat(columns))
            }
        }
        Value::List(_) | Value::ProductPoint(_) => format!("\\left[{}\\right]", join(value.as_list()?.items(), ", ")),
        Value::Record(names, values) => {
            let lines: Vec<String> = names
                .iter()
                .zip(values.items())
                .map(|(field, value)| format!("{} &= {}", name(field), latex(value)))
                .gather();
            format!("\\begin{{aligned}} {} \\end{{aligned}}", lines.join(" \\\\ "))
        }
        Value::Field(own) => field(own),
        Value::Curve(curve) => over(&curve.write_equation(&Latex), &field(curve.field())),
        Value::Jacobian(own) => over(&jacobian(own.curve()), &field(own.field())),
        Value::Product(product) => over(&variety(product), &field(product.field())),
        Value::OverQ(own) => over_q(own)?,
        Value::Isogeny(isogeny) => {
            let twist = if isogeny.is_twisted() { "^{\\text{twist}}" } else { "" };
            let map = format!("{} \\to {}{twist}", variety(isogeny.domain()), variety(&isogeny.codomain()));
            over(&map, &field(isogeny.field()))
        }
        Value::Kernel(kernel) if kernel.field_of_points().is_none() => {
            format!("\\text{{kernel of order }} {}^{{{}}}", kernel.level(), kernel.variety().dimension())
        }
        Value::Kernel(kernel) => {
            let generators: Vec<Value> = kernel.basis().ok()?.into_iter().map(|(_, point)| point.into()).gather();
            format!("\\left\\langle {}\\right\\rangle", join(&generators, ", "))
        }
        Value::Number(a) => Written::ratio(&Latex, a.numerator(), a.denominator()).into(),
        Value::Element(field, a) => field.write(&Latex, a).into(),
        Value::Series(series) => series.write(&Latex).into(),
        Value::Place(curve, place) => curve.write_place(&Latex, place),
        Value::Divisor(curve, divisor) => curve.write_divisor(&Latex, divisor).into(),
        Value::Class(class) => class.write(&Latex),
        Value::Cycle(cycle) => cycle.write(&Latex).into(),
        _ => return None,
    })
}
