//! Fraktaler 3's `.f3.toml`.

use fractal_core::{Complex, Decimal, Error};

use super::fields::Fields;
use super::geometry::{self, Matrix, Polar, float_text, mirror, product, rotation, stretch};
use super::opcodes::{Line, Op};
use super::{Hybrid, Location};

/// An unknown key in one of these tables might change the shape. Elsewhere it is skipped.
const SHAPE_TABLES: [&str; 3] = ["location", "transform", "formula"];

fn table_of(key: &str) -> &str {
    key.split('.').next().unwrap_or(key)
}

pub(super) fn recognises(fields: &Fields) -> bool {
    fields.keys().any(|key: &str| {
        key == "program" || table_of(key) == "bailout" || SHAPE_TABLES.contains(&table_of(key))
    })
}

pub(super) fn read(mut fields: Fields) -> Result<Location, Error> {
    if fields.take("transform.exponential_map")? == Some(true) {
        return Err(Error::Unsupported(
            "transform.exponential_map is not supported".to_owned(),
        ));
    }
    let center: Complex<Decimal> = Complex::new(
        fields.take("location.real")?.unwrap_or_else(Decimal::zero),
        fields.take("location.imag")?.unwrap_or_else(Decimal::zero),
    );
    let zoom: Decimal = fields
        .take("location.zoom")?
        .unwrap_or(Decimal::try_from(1.0)?);
    let reflect: bool = fields.take("transform.reflect")?.unwrap_or(false);
    let degrees: f64 = fields.take("transform.rotate")?.unwrap_or(0.0);
    let transform: Matrix = product(&[
        rotation(if reflect { -degrees } else { degrees }),
        stretch(
            fields
                .take::<f64>("transform.stretch_amount")?
                .unwrap_or(0.0)
                / 100.0,
            fields.take("transform.stretch_angle")?.unwrap_or(0.0),
        ),
        mirror(reflect),
        mirror(fields.take("transform.vertical_flip")?.unwrap_or(false)),
    ]);
    let mut tables: Vec<Fields> = fields.take_tables("formula")?;
    if tables.is_empty() {
        tables.push(Fields::default());
    }
    let location: Location = Location {
        view: geometry::view(center, &zoom, transform)?,
        formula: Hybrid::from_lines(
            tables
                .into_iter()
                .map(line)
                .collect::<Result<Vec<Line>, Error>>()?,
        )?,
        start: Complex::new(Decimal::zero(), Decimal::zero()),
        max_iter: fields.take("bailout.iterations")?.unwrap_or(1024),
        escape_radius: Some(fields.take("bailout.escape_radius")?.unwrap_or(625.0)),
        size: Some((
            fields.take("image.width")?.unwrap_or(1024),
            fields.take("image.height")?.unwrap_or(576),
        )),
    };
    fields.refuse_rest(|key: &str| SHAPE_TABLES.contains(&table_of(key)) || fields.is_slip(key))?;
    Ok(location)
}

fn line(mut table: Fields) -> Result<Line, Error> {
    let mut before: Vec<Op> = Vec::new();
    for (key, op) in [
        ("abs_x", Op::AbsX),
        ("abs_y", Op::AbsY),
        ("neg_x", Op::NegX),
        ("neg_y", Op::NegY),
    ] {
        if table.take(key)? == Some(true) {
            before.push(op);
        }
    }
    let power: u32 = table.take("power")?.unwrap_or(2);
    let opcodes: String = table.take("opcodes")?.unwrap_or_default();
    table
        .refuse_rest(|_| true)
        .map_err(|error: Error| Error::Invalid(format!("[[formula]]: {error}")))?;
    if opcodes.trim().is_empty() {
        Line::around_power(&before, power, &[])
    } else {
        Line::parse(&opcodes)
    }
}

pub(super) fn write(location: &Location) -> Result<String, Error> {
    if !(location.start.re.is_zero() && location.start.im.is_zero()) {
        return Err(Error::Unsupported(
            "a .f3.toml file cannot hold a start z0 other than 0; a .kfr file can".to_owned(),
        ));
    }
    let matrix: Matrix = location.view.transform();
    let reflect: bool = geometry::determinant(matrix) < 0.0;
    let polar: Polar = Polar::of(product(&[matrix, mirror(reflect)]));
    let text = |value: &dyn std::fmt::Display| -> String { format!("\"{value}\"") };
    let mut entries: Vec<(&str, String)> = vec![
        ("program", text(&"fraktaler-3")),
        ("location.real", text(&location.view.center().re)),
        ("location.imag", text(&location.view.center().im)),
        (
            "location.zoom",
            text(&geometry::zoom_text(&location.view, polar.scale)?.to_lowercase()),
        ),
    ];
    // The other three limits do not follow the first, and low ones draw false interior.
    let limits: [&str; 4] = [
        "bailout.iterations",
        "bailout.maximum_reference_iterations",
        "bailout.maximum_perturb_iterations",
        "bailout.maximum_bla_steps",
    ];
    entries.extend(
        limits.map(|key: &'static str| (key, location.max_iter.min(i64::MAX as u64).to_string())),
    );
    entries.extend(
        location
            .escape_radius
            .map(|radius: f64| ("bailout.escape_radius", float_text(radius))),
    );
    if let Some((width, height)) = location.size {
        entries.extend([
            ("image.width", width.to_string()),
            ("image.height", height.to_string()),
        ]);
    }
    entries.extend([
        ("transform.reflect", reflect.to_string()),
        (
            "transform.rotate",
            float_text(if reflect {
                -polar.degrees
            } else {
                polar.degrees
            }),
        ),
        ("transform.stretch_angle", float_text(polar.stretch_degrees)),
        (
            "transform.stretch_amount",
            float_text(100.0 * polar.octaves),
        ),
    ]);
    let keys = entries
        .iter()
        .map(|(key, value): &(&str, String)| format!("{key} = {value}\n"));
    let tables = location
        .formula
        .lines()
        .iter()
        .map(|line: &Line| format!("\n[[formula]]\nopcodes = \"{line}\"\n"));
    Ok(keys.chain(tables).collect())
}
