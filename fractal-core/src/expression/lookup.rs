//! A formula from whatever a person typed: a name or an expression.

use crate::error::quoted;
use crate::{AnyFormula, Error, Expression, Formula, Registry};

impl Registry {
    /// The formula called `text`, or else the [`Expression`] that it spells. The error for a
    /// misspelt name suggests the right one.
    pub fn resolve(&self, text: &str) -> Result<AnyFormula, Error> {
        if self.contains(text) {
            return self.get(text);
        }
        text.parse::<Expression>()
            .map(Formula::into_any)
            .map_err(|mistake: Error| self.explain(text).unwrap_or(mistake))
    }

    /// What to say if `text` looks more like a name than an expression.
    fn explain(&self, text: &str) -> Option<Error> {
        let (name, parameter): (&str, &str) = text.split_at(text.find(':').unwrap_or(text.len()));
        let name: String = name.trim().to_lowercase();
        let is_wordlike =
            |symbol: char| -> bool { symbol.is_alphanumeric() || " -_".contains(symbol) };
        if name.len() > 100
            || name
                .chars()
                .take_while(|symbol: &char| symbol.is_alphabetic())
                .count()
                < 3
            || !name.chars().all(is_wordlike)
        {
            return None;
        }
        let distance = |known: &&str| -> usize {
            if known.contains(&name) && name.len() > 3 {
                1
            } else {
                edit_distance(&name, known)
            }
        };
        let advice: String = match self
            .names()
            .min_by_key(distance)
            .filter(|known: &&str| distance(known) <= known.len().div_ceil(3))
        {
            Some(known) if parameter.is_empty() && self.get(known).is_err() => {
                format!("did you mean {known}:N?")
            }
            Some(known) => format!("did you mean {known}?"),
            None if name.contains([' ', '-'])
                && parameter.is_empty()
                && name.split([' ', '-']).any(|word: &str| word.len() == 1) =>
            {
                return None;
            }
            None => format!(
                "there are {}, or type one such as z^3 + c",
                self.names().collect::<Vec<&str>>().join(", ")
            ),
        };
        Some(Error::Invalid(format!(
            "no formula is called {}; {advice}",
            quoted(text)
        )))
    }
}

/// The fewest insertions, deletions and replacements that turn `a` into `b`.
fn edit_distance(a: &str, b: &str) -> usize {
    let mut row: Vec<usize> = (0..=b.chars().count()).collect();
    for (done, from) in a.chars().enumerate() {
        let mut diagonal: usize = std::mem::replace(&mut row[0], done + 1);
        for (column, to) in b.chars().enumerate() {
            let best: usize =
                (diagonal + usize::from(from != to)).min(row[column].min(row[column + 1]) + 1);
            diagonal = std::mem::replace(&mut row[column + 1], best);
        }
    }
    row[row.len() - 1]
}
