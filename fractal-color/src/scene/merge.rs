//! Joins the parts that shards wrote.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufReader};
use std::path::{Path, PathBuf};

use fractal_core::Cancel;
use fractal_precision::location::internal::picture_text;

use super::frames::{self, Target};
use super::record::{Record, Whole};
use super::rows::Rows;
use super::{KEYWORD, check_cancelled, in_file};
use crate::{Error, Format, Output, Writer};

/// Joins the parts of a picture, or the frames of a film, into the very file that one run writes.
///
/// `parts` may be in any order. A picture's parts are the files that its shards saved. A film's are
/// frames or folders of frames, and `path` is then anything that [`Job::save_film`](super::Job::save_film)
/// takes. A part that is missing, repeated, cut short or from other settings is an error, and
/// leaves an old file at `path` as it was.
pub fn merge(parts: &[PathBuf], path: impl AsRef<Path>, cancel: &Cancel) -> Result<(), Error> {
    let mut files: Vec<PathBuf> = Vec::new();
    for part in parts {
        if part.is_dir() {
            files.extend(frames::list(part)?);
        } else {
            files.push(part.clone());
        }
    }
    let ordered: Vec<(PathBuf, Record)> = in_order(files, cancel)?;
    if ordered[0].1.whole.fps.is_some() {
        Target::of(path.as_ref())?.assemble(&ordered, cancel)
    } else {
        join_rows(&ordered, path.as_ref(), cancel)
    }
}

/// The files with their records, if they are all the parts of one whole. The list is never empty.
pub(super) fn in_order(
    files: Vec<PathBuf>,
    cancel: &Cancel,
) -> Result<Vec<(PathBuf, Record)>, Error> {
    let mut found: BTreeMap<usize, (PathBuf, Record)> = BTreeMap::new();
    for file in files {
        check_cancelled(cancel)?;
        let refuse =
            |cause: String| -> Error { Error::Invalid(format!("{}: {cause}", file.display())) };
        let record: Record = Record::load(&file)?
            .ok_or_else(|| refuse("it is not a part that a shard wrote, nor a frame".to_owned()))?;
        if let Some((other, known)) = found.values().next()
            && let Some(difference) = record.whole.difference(&known.whole)
        {
            return Err(refuse(format!(
                "this part is foreign to {}: {difference}",
                other.display()
            )));
        }
        if let Some((other, _)) = found.get(&record.index) {
            return Err(refuse(format!(
                "{} {} is repeated; {} has it too",
                record.whole.noun(),
                record.index,
                other.display()
            )));
        }
        found.insert(record.index, (file, record));
    }
    let whole: &Whole = &found
        .values()
        .next()
        .ok_or_else(|| Error::Invalid("there are no parts or frames to merge".to_owned()))?
        .1
        .whole;
    let missing: usize = whole.count - found.len();
    if missing > 0 {
        let first: Vec<String> = (0..whole.count)
            .filter(|index: &usize| !found.contains_key(index))
            .take(20)
            .map(|index: usize| index.to_string())
            .collect();
        let more: &str = if missing > first.len() { ", …" } else { "" };
        return Err(Error::Invalid(format!(
            "missing {missing} of {} {}s: {}{more}",
            whole.count,
            whole.noun(),
            first.join(", ")
        )));
    }
    Ok(found.into_values().collect())
}

fn extension(format: Format) -> &'static str {
    match format {
        Format::Npy(_) => "npy",
        Format::Exr => "exr",
        _ => "png",
    }
}

/// `output` with the scene that the picture at `source` carries.
pub(super) fn with_scene_of(output: Output, source: &Path) -> Result<Output, Error> {
    let file: File = File::open(source).map_err(|error: io::Error| Error::io(source, error))?;
    let scene: Option<String> = picture_text(BufReader::new(file), &[KEYWORD])
        .map_err(|error: fractal_core::Error| in_file(source, error.into()))?;
    Ok(scene
        .into_iter()
        .fold(output, |output: Output, scene: String| {
            output.with_text(KEYWORD, scene)
        }))
}

fn join_rows(parts: &[(PathBuf, Record)], path: &Path, cancel: &Cancel) -> Result<(), Error> {
    let (first, Record { whole, .. }): &(PathBuf, Record) = &parts[0];
    let output: Output = Output::new(path)?;
    if extension(output.format()) != extension(whole.format) {
        return Err(Error::Invalid(format!(
            "{}: the parts can only be merged into a .{} file",
            path.display(),
            extension(whole.format)
        )));
    }
    let output: Output = with_scene_of(
        output
            .with_format(whole.format)
            .with_max_iter(whole.max_iter),
        first,
    )?;
    let mut writer: Writer = output.writer(whole.size.0, whole.size.1)?;
    let mut next_row: usize = 0;
    for (file, record) in parts
        .iter()
        .filter(|(_, record): &&(PathBuf, Record)| !record.rows.is_empty())
    {
        if record.rows.start != next_row {
            return Err(Error::Invalid(format!(
                "{}: it starts at row {}, not at {next_row}",
                file.display(),
                record.rows.start
            )));
        }
        let mut rows: Rows<'_> = Rows::open(file, record, writer.row_bytes())?;
        for _ in record.rows.clone() {
            check_cancelled(cancel)?;
            writer.write_rows(rows.next()?)?;
        }
        rows.finish()?;
        next_row = record.rows.end;
    }
    writer.finish()
}
