//! The fast kernels against the plain loop, count for count. The input is a formula, a line break,
//! and bytes that choose the view and every setting.
#![no_main]

use fractal_color::TrapShape;
use fractal_core::{
    AnyFormula, Channels, Complex, Cx, Formula, Isa, NumberType, Plan, Real, Registry, Render,
    Samples, Trap, View, plain,
};
use fractal_fuzz::{accepted, use_one_thread};
use libfuzzer_sys::arbitrary::{Result, Unstructured};

#[derive(Debug)]
struct Case {
    formula: AnyFormula,
    center: Complex<f64>,
    radius: f64,
    degrees: f64,
    size: (usize, usize),
    julia: Option<Complex<f64>>,
    start: Option<Complex<f64>>,
    escape_radius: Option<f64>,
    max_iter: u64,
    number: NumberType,
    isa: Isa,
    channels: Channels,
    trap: bool,
    shortcuts: bool,
}

/// Mostly near the set, often on a round number, and sometimes anything at all.
fn coordinate(input: &mut Unstructured<'_>) -> Result<f64> {
    Ok(match input.int_in_range(0..=7_u8)? {
        0..=2 => f64::from(input.arbitrary::<i8>()?) / 32.0,
        3..=6 => f64::from(input.arbitrary::<i32>()?) / 1e9,
        _ => input.arbitrary()?,
    })
}

fn point(input: &mut Unstructured<'_>) -> Result<Complex<f64>> {
    Ok(Complex::new(coordinate(input)?, coordinate(input)?))
}

fn sometimes<T>(
    input: &mut Unstructured<'_>,
    make: fn(&mut Unstructured<'_>) -> Result<T>,
) -> Result<Option<T>> {
    (input.arbitrary::<u8>()? % 4 == 3)
        .then(|| make(input))
        .transpose()
}

impl Case {
    fn new(formula: AnyFormula, input: &mut Unstructured<'_>) -> Result<Self> {
        let channels: [Channels; 6] = [
            Channels::COUNT,
            Channels::SMOOTH,
            Channels::PERIOD,
            Channels::DISTANCE,
            Channels::INSIDE_DISTANCE,
            Channels::FINAL_Z,
        ];
        Ok(Self {
            formula,
            center: point(input)?,
            radius: 0.5_f64.powi(input.int_in_range(-3..=40)?),
            degrees: sometimes(input, coordinate)?.map_or(0.0, f64::to_degrees),
            size: (input.int_in_range(1..=37)?, input.int_in_range(1..=5)?),
            julia: sometimes(input, point)?,
            start: sometimes(input, point)?,
            escape_radius: sometimes(input, coordinate)?,
            max_iter: input.int_in_range(0..=300)?,
            number: *input.choose(&[NumberType::F64, NumberType::F32])?,
            isa: *input.choose(&Isa::available())?,
            channels: *input.choose(&channels)? | *input.choose(&channels)?,
            trap: input.arbitrary::<u8>()? % 8 == 7,
            shortcuts: !input.arbitrary::<bool>()?,
        })
    }

    fn render(&self, view: &View) -> Render {
        let mut render: Render = Render::new(self.formula.clone())
            .view(view.clone())
            .size(self.size.0, self.size.1)
            .max_iter(self.max_iter)
            .number(self.number)
            .isa(self.isa)
            .channels(self.channels)
            .shortcuts(self.shortcuts);
        render = self.julia.into_iter().fold(render, Render::julia);
        render = self.start.into_iter().fold(render, Render::start);
        render = self
            .escape_radius
            .into_iter()
            .fold(render, Render::escape_radius);
        if self.trap {
            render = render.trap(Trap::new("cross".parse::<TrapShape>().unwrap()));
        }
        render
    }

    fn plain_count<T: Real>(&self, like: T, pixel: Complex<f64>, plan: &Plan) -> Option<u64> {
        let zero: Cx<T> = Cx::from_real(like);
        let c: Cx<T> = zero.constant(self.julia.unwrap_or(pixel));
        let start: Cx<T> = match self.julia.and(Some(pixel)).or(self.start) {
            Some(start) => zero.constant(start),
            None => self.formula.start(&c),
        };
        plain::count(
            &self.formula,
            &start,
            &c,
            plan.escape_radius(),
            self.max_iter,
        )
    }

    fn check(&self) -> Option<()> {
        let view: View = accepted(
            View::new(self.center, self.radius).and_then(|view: View| view.rotated(self.degrees)),
        )?;
        let render: Render = self.render(&view);
        let (plan, samples): (Plan, Samples) =
            (accepted(render.plan())?, accepted(render.samples())?);
        // SSE2 has no fused multiply-add, so it rounds unlike the plain loop: it is held to itself.
        let unfused: Option<Samples> = (self.isa == Isa::Sse2).then(|| {
            render
                .shortcuts(false)
                .channels(Channels::COUNT)
                .samples()
                .unwrap()
        });
        let (width, height): (usize, usize) = self.size;
        for (index, sample) in samples.iter().enumerate() {
            let (col, row): (usize, usize) = (index % width, index / width);
            let pixel: Complex<f64> = view.pixel(col, row, width, height);
            let want: Option<u64> = match (&unfused, self.number) {
                (Some(unfused), _) => unfused.get(col, row).unwrap().count(),
                (None, NumberType::F32) => self.plain_count(0.0_f32, pixel, &plan),
                (None, _) => self.plain_count(0.0_f64, pixel, &plan),
            };
            assert_eq!(sample.count(), want, "at {pixel} of {self:?}\n{plan}");
            assert!(
                !sample.smooth().is_some_and(f64::is_nan),
                "at {pixel} of {self:?}"
            );
        }
        Some(())
    }
}

libfuzzer_sys::fuzz_target!(init: use_one_thread(), |bytes: &[u8]| {
    let (text, settings): (&[u8], &[u8]) = bytes.split_at(bytes.iter().position(|&byte: &u8| byte == b'\n').unwrap_or(0));
    // Long formulas are slow, and the `formula` target has them.
    if text.len() <= 40
        && let Ok(formula) = Registry::new().resolve(&String::from_utf8_lossy(text))
        && let Ok(case) = Case::new(formula, &mut Unstructured::new(settings.get(1..).unwrap_or_default()))
    {
        case.check();
    }
});
