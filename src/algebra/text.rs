//! Sums of terms as one line of text that isocalc, gp and Sage read back.

/// Whether the text is a sum, and so needs brackets as a factor.
pub fn is_sum(text: &str) -> bool {
    let mut depth = 0;
    text.chars().any(|c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth == 0 && c == ' '
    })
}

pub fn power(symbol: &str, exponent: usize) -> String {
    match exponent {
        0 => String::new(),
        1 => symbol.to_string(),
        _ => format!("{symbol}^{exponent}"),
    }
}

/// Joins (coefficient, monomial) pairs. The empty monomial is 1, and zero terms are left out.
pub fn sum(terms: impl Iterator<Item = (String, String)>) -> String {
    let mut text = String::new();
    for (coefficient, monomial) in terms.filter(|(coefficient, _)| coefficient != "0") {
        let term = match coefficient.as_str() {
            _ if monomial.is_empty() => coefficient,
            "1" => monomial,
            "-1" => format!("-{monomial}"),
            _ if is_sum(&coefficient) => format!("({coefficient})*{monomial}"),
            _ => format!("{coefficient}*{monomial}"),
        };
        match term.strip_prefix('-') {
            _ if text.is_empty() => text = term,
            Some(size) => text.extend([" - ", size]),
            None => text.extend([" + ", &term]),
        }
    }
    if text.is_empty() { "0".to_string() } else { text }
}

/// A polynomial from its coefficients, constant term first.
pub fn univariate(coefficients: impl DoubleEndedIterator<Item = String> + ExactSizeIterator, symbol: &str) -> String {
    sum(coefficients.enumerate().rev().map(|(exponent, coefficient)| (coefficient, power(symbol, exponent))))
}
