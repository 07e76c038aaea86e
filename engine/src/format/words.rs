//! What several formats take for a separator, a number and a title.

/// Whether a character can stand between numbers. Spreadsheets put quotes around them.
pub(super) fn is_separator(c: char) -> bool {
    c.is_whitespace() || matches!(c, ',' | ';' | '"' | '|')
}

/// The words of a line of numbers, up to any comment.
pub(super) fn words(line: &str) -> impl Iterator<Item = &str> {
    let content = line.split('#').next().unwrap_or_default();
    content.split(is_separator).filter(|word| !word.is_empty())
}

/// Whether a word is a number of any kind.
pub(super) fn is_number(word: &str) -> bool {
    word.contains(|c: char| c.is_ascii_digit()) && word.parse::<f64>().is_ok()
}

/// Whether a line holds nothing but numbers.
pub(super) fn is_numbers(line: &str) -> bool {
    words(line).all(is_number)
}

/// The value of a whole number, also as `2.0` or numpy's `2.000e+00`. A huge one saturates.
pub(super) fn whole(word: &str) -> Option<usize> {
    word.parse().ok().or_else(|| {
        let value: f64 = word.parse().ok()?;
        (value >= 0.0 && value.fract() == 0.0).then_some(value as usize)
    })
}

/// Whether a line is prose, and not numbers with a slip in them, such as `2 l0` or `k=2 n=6`.
pub(super) fn is_title(line: &str) -> bool {
    let has_word = line.split(|c: char| !c.is_alphabetic()).any(|run| run.chars().count() >= 3);
    let has_digit = line.contains(|c: char| c.is_ascii_digit());
    words(line).next().is_some_and(|first| !is_number(first)) && (has_word || !has_digit)
}

/// How many lines of titles and headers may come before the data.
pub(super) const MAX_TITLES: usize = 16;
