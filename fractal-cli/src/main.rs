//! The `fractal` command.

use std::error::Error;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, Parser};
use fractal_color::{Channel, Format, Output, Palette, Style};
use fractal_core::{
    AnyFormula, Complex, Decimal, Formula, Isa, NumberType, Registry, Render, View,
};

/// Draws escape-time fractals.
#[derive(Parser)]
#[command(name = "fractal", version)]
enum Command {
    /// Draws a picture.
    Render(Flags),
}

#[derive(Args)]
struct Flags {
    #[arg(short, long)]
    output: PathBuf,
    #[arg(long, allow_hyphen_values = true, default_value = "mandelbrot")]
    formula: String,
    #[arg(long, allow_hyphen_values = true, value_parser = point)]
    julia: Option<Complex<Decimal>>,
    #[arg(long, allow_hyphen_values = true, value_parser = point)]
    center: Option<Complex<Decimal>>,
    #[arg(long, allow_hyphen_values = true)]
    radius: Option<Decimal>,
    #[arg(long, default_value = "1280x960")]
    size: String,
    #[arg(long, default_value_t = 1000)]
    max_iter: u64,
    #[arg(long)]
    escape_radius: Option<f64>,
    #[arg(long, default_value = "auto")]
    number: NumberType,
    #[arg(long)]
    isa: Option<Isa>,
    #[arg(long, default_value_t = 0)]
    threads: usize,
    #[arg(long)]
    no_shortcuts: bool,
    #[arg(long)]
    plan: bool,
    #[arg(long)]
    palette: Option<String>,
    #[arg(long, default_value = "count")]
    channel: Channel,
}

fn point(text: &str) -> Result<Complex<Decimal>, fractal_core::Error> {
    let (re, im): (&str, &str) = text.split_once(',').unwrap_or((text, ""));
    Ok(Complex::new(re.parse()?, im.parse()?))
}

fn run(flags: Flags) -> Result<(), Box<dyn Error>> {
    rayon::ThreadPoolBuilder::new()
        .num_threads(flags.threads)
        .use_current_thread()
        .build_global()?;
    let formula: AnyFormula = Registry::new().get(&flags.formula)?;
    let home: View = if flags.julia.is_some() {
        View::new(Complex::ZERO, 1.5)?
    } else {
        formula.home()
    };
    let view: View = View::exact(
        flags.center.unwrap_or(home.center().clone()),
        flags.radius.unwrap_or(home.radius().clone()),
    )?;
    let (width, height): (&str, &str) = flags.size.split_once('x').ok_or("the size is not WxH")?;
    let mut render: Render = Render::new(formula)
        .view(view)
        .size(width.parse()?, height.parse()?)
        .max_iter(flags.max_iter)
        .number(flags.number)
        .shortcuts(!flags.no_shortcuts);
    render = flags.julia.into_iter().fold(render, Render::julia_exact);
    render = flags
        .escape_radius
        .into_iter()
        .fold(render, Render::escape_radius);
    render = flags.isa.into_iter().fold(render, Render::isa);
    if flags.plan {
        eprintln!("{}", render.plan()?);
    }
    let palette: Palette = flags
        .palette
        .as_deref()
        .map(Palette::find)
        .transpose()?
        .unwrap_or_default();
    let mut output: Output = Output::new(&flags.output)?;
    if let Format::Npy(_) = output.format() {
        output = output.with_format(Format::Npy(flags.channel));
    }
    Ok(output.save(&render, Style::default().with_palette(palette).colorer()?)?)
}

fn main() -> ExitCode {
    let Command::Render(flags): Command = Command::parse();
    match run(flags) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
