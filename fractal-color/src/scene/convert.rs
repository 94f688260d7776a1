//! Between scenes and other programs' locations.

use fractal_core::internal::quoted;
use fractal_core::{AnyFormula, Complex, Decimal, Formula, Registry};
use fractal_precision::location::{Hybrid, Location};

use super::Scene;
use crate::{Error, Palette, Style};

impl From<&Location> for Scene {
    fn from(location: &Location) -> Self {
        let formula: &Hybrid = location.formula();
        let scene: Self = Self::new(formula.built_in_name().unwrap_or_else(|| formula.name()))
            .with_view(location.view().clone());
        Self {
            start: Some(location.start().clone())
                .filter(|start: &Complex<Decimal>| !(start.re.is_zero() && start.im.is_zero())),
            max_iter: Some(location.max_iter()),
            escape_radius: location.escape_radius(),
            size: location.size().unwrap_or(scene.size),
            ..scene
        }
    }
}

/// Whether `text` has the colours of a Kalles Fraktaler file.
fn has_colors(text: &str) -> bool {
    let mut entries = text.lines().filter_map(|line: &str| line.split_once(':'));
    entries
        .find(|(key, _): &(&str, &str)| key.trim().eq_ignore_ascii_case("Colors"))
        .is_some_and(|(_, list): (&str, &str)| !list.trim().is_empty())
}

pub(super) fn from_location_text(text: &str) -> Result<Scene, Error> {
    let scene: Scene = Scene::from(&text.parse::<Location>()?);
    Ok(if has_colors(text) {
        scene.with_style(Style::default().with_palette(text.parse::<Palette>()?))
    } else {
        scene
    })
}

/// A palette that came from a Kalles Fraktaler file goes back into one.
pub(super) fn kfr(scene: &Scene) -> Result<String, Error> {
    let palette: String = scene.style.palette().to_string();
    let colors: String = if has_colors(&palette) {
        palette.replace('\n', "\r\n")
    } else {
        String::new()
    };
    Ok(scene.to_location()?.to_kfr()? + &colors)
}

impl Scene {
    /// The scene without its colours, for other programs. It is an error if they have no way to say
    /// it: a Julia plane, or a formula that no [`Hybrid`] matches.
    pub fn to_location(&self) -> Result<Location, Error> {
        let refuse = |what: String| -> Error {
            fractal_core::Error::Unsupported(format!(
                "a .kfr or .f3.toml file cannot hold {what}; a .toml scene can"
            ))
            .into()
        };
        if self.julia.is_some() {
            return Err(refuse("a Julia set".to_owned()));
        }
        let formula: AnyFormula = self.resolve(&Registry::new())?;
        let hybrid: Hybrid = match self.hybrid() {
            Some(hybrid) => hybrid?,
            None => Hybrid::matching(&formula)
                .ok_or_else(|| refuse(format!("the formula {}", quoted(&self.formula))))?,
        };
        let mut location: Location = Location::new(self.view(&formula)?, hybrid)
            .with_max_iter(self.max_iter())
            .with_size(self.size.0, self.size.1);
        if let Some(start) = &self.start {
            location = location.with_start(start.clone());
        }
        Ok(self
            .escape_radius
            .into_iter()
            .fold(location, Location::with_escape_radius))
    }
}
