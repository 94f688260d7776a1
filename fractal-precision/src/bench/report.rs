//! A measured matrix, as plain data.

use std::fmt;

/// The speed of one number type on one kind of lanes.
#[derive(Clone, Debug, PartialEq)]
pub struct Measurement {
    pub(super) number: String,
    pub(super) lanes: String,
    pub(super) steps_per_second: f64,
}

impl Measurement {
    /// The number type, such as `f64` or `big-float 512`.
    pub fn number(&self) -> &str {
        &self.number
    }

    /// An instruction set such as `avx2`, a `wide` vector, or `plain loop`.
    pub fn lanes(&self) -> &str {
        &self.lanes
    }

    /// Steps a second on one thread.
    pub fn steps_per_second(&self) -> f64 {
        self.steps_per_second
    }
}

/// What [`Matrix::measure`](super::Matrix::measure) found. It prints as a table.
#[derive(Clone, Debug, PartialEq)]
pub struct Report {
    pub(super) formula: String,
    pub(super) limit: f64,
    pub(super) quadratic: f64,
    pub(super) cells: Vec<Measurement>,
}

impl Report {
    /// The formula's name.
    pub fn formula(&self) -> &str {
        &self.formula
    }

    /// One for each case.
    pub fn cells(&self) -> &[Measurement] {
        &self.cells
    }

    /// Steps of z² + c a second, if the core did nothing but each step's three `f64` multiply-adds.
    pub fn multiply_add_limit(&self) -> f64 {
        self.limit
    }

    /// The share of that limit which the renderer reaches for z² + c, whatever the report's formula.
    pub fn share_of_limit(&self) -> f64 {
        self.quadratic / self.limit
    }

    /// An object with `formula`, `multiply_add_limit`, `share_of_limit` and `cells`, each of which
    /// has `number`, `lanes` and `steps_per_second`.
    pub fn to_json(&self) -> String {
        let cell = |cell: &Measurement| -> String {
            format!(
                r#"{{"number":{},"lanes":{},"steps_per_second":{:.0}}}"#,
                json_text(&cell.number),
                json_text(&cell.lanes),
                cell.steps_per_second
            )
        };
        format!(
            r#"{{"formula":{},"multiply_add_limit":{:.0},"share_of_limit":{:.3},"cells":[{}]}}"#,
            json_text(&self.formula),
            self.limit,
            self.share_of_limit(),
            self.cells
                .iter()
                .map(cell)
                .collect::<Vec<String>>()
                .join(",")
        )
    }
}

fn json_text(text: &str) -> String {
    let escaped = |symbol: char| -> String {
        if symbol < ' ' || matches!(symbol, '"' | '\\') {
            format!("\\u{:04x}", u32::from(symbol))
        } else {
            symbol.to_string()
        }
    };
    format!("\"{}\"", text.chars().map(escaped).collect::<String>())
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}, on one thread with no shortcuts\n", self.formula)?;
        writeln!(
            f,
            "{:<18}{:<12}{:>18}{:>12}",
            "number type", "lanes", "million steps/s", "ns a step"
        )?;
        for Measurement {
            number,
            lanes,
            steps_per_second: rate,
        } in &self.cells
        {
            writeln!(
                f,
                "{number:<18}{lanes:<12}{:>18.3}{:>12.2}",
                rate / 1e6,
                1e9 / rate
            )?;
        }
        write!(
            f,
            "\nz² + c in f64 reaches {:.0}% of this core's multiply-add limit, {:.0} million steps/s",
            100.0 * self.share_of_limit(),
            self.limit / 1e6
        )
    }
}
