//! rust-fractal's flat `.toml`.

use fractal_core::internal::quoted;
use fractal_core::{Complex, Decimal, Error};

use super::fields::Fields;
use super::geometry::{self, Matrix, mirror, product, rotation};
use super::{Hybrid, Location};

pub(super) fn recognises(fields: &Fields) -> bool {
    fields
        .keys()
        .any(|key: &str| ["real", "imag", "zoom"].contains(&key))
}

pub(super) fn read(mut fields: Fields) -> Result<Location, Error> {
    for (key, drawn) in [("fractal_type", "mandelbrot"), ("fractal_power", "2")] {
        if let Some(value) = fields.take::<String>(key)?
            && !value.eq_ignore_ascii_case(drawn)
        {
            return Err(Error::Unsupported(format!(
                "{key} = {} is not supported; only {drawn} is",
                quoted(&value)
            )));
        }
    }
    let center: Complex<Decimal> = Complex::new(
        fields.take("real")?.unwrap_or(Decimal::try_from(-0.75)?),
        fields.take("imag")?.unwrap_or_else(Decimal::zero),
    );
    let zoom: Decimal = fields.take("zoom")?.unwrap_or(Decimal::try_from(1.0)?);
    let transform: Matrix = product(&[
        rotation(fields.take("rotate")?.unwrap_or(0.0)),
        mirror(true),
    ]);
    let (width, height): (Option<usize>, Option<usize>) =
        (fields.take("image_width")?, fields.take("image_height")?);
    let location: Location = Location {
        max_iter: fields.take("iterations")?.unwrap_or(1000),
        size: width
            .or(height)
            .map(|_| (width.unwrap_or(1000), height.unwrap_or(1000))),
        ..Location::new(geometry::view(center, &zoom, transform)?, Hybrid::default())
    };
    fields.refuse_rest(|key: &str| fields.is_slip(key))?;
    Ok(location)
}
