//! Other people's words in messages.

/// Text from a file, made short and harmless for a message.
pub(crate) fn quoted(text: &str) -> String {
    let short: String = text.chars().take(60).map(printable).collect();
    format!("`{short}{}`", if text.chars().nth(60).is_some() { "..." } else { "" })
}

/// A space in place of a character that would command a terminal or is not allowed in XML.
pub(crate) fn printable(c: char) -> char {
    if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { ' ' } else { c }
}
