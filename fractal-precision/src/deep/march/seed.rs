//! Puts pixels on their first orbit.

use fractal_core::internal::{Dual, Element, Row};
use fractal_core::{Complex, Cx, Real};

use super::March;
use crate::Fastest;
use crate::deep::cohort::{Cohort, Layout, OFFSET};
use crate::deep::head_start::{HeadStart, Values};
use crate::deep::program::Scales;
use crate::deep::reference::TrackId;
use crate::deep::{Wide, map_parts, to_big, to_wide};

pub(super) fn empty_trap(layout: &Layout, cohort: &mut Cohort, point: usize) {
    if let Some(row) = layout.catch {
        cohort.set(row + 2, point, Wide::of(f64::MAX));
    }
}

fn wide(value: Complex<f64>) -> Cx<Wide> {
    Cx::new(Wide::of(value.re), Wide::of(value.im))
}

impl March<'_> {
    /// Adds pixels by number and place: their offset from the reference point, in radii. Each starts
    /// at the latest stage of `head_start` that is accurate for it.
    pub(in crate::deep) fn seed(
        &mut self,
        mut pixels: Vec<(usize, Complex<f64>)>,
        head_start: Option<&HeadStart>,
    ) {
        let scales: Scales = self.engine.scales;
        let farthest: f64 = pixels
            .iter()
            .map(|(_, place): &(usize, Complex<f64>)| place.l1_norm())
            .fold(0.0, f64::max);
        self.c_size = scales.c_radius.scale(farthest).log2() + 0.1;
        pixels
            .iter()
            .for_each(|&(index, _): &(usize, Complex<f64>)| self.forget(index));
        if let Some(head_start) = head_start {
            pixels = self.seed_from_series(pixels, head_start);
        }
        let (layout, varies): (&Layout, bool) = (
            self.layout,
            self.job.julia.is_none() && self.job.fixed_start().is_none(),
        );
        for (index, place) in pixels {
            let offset: Cx<Wide> = wide(place).scale(&scales.radius);
            let directions: [Cx<Wide>; 2] = [
                Cx::new(scales.pixel, Wide::ZERO),
                Cx::new(Wide::ZERO, scales.pixel),
            ];
            let start: Option<(Cx<Wide>, [Cx<Wide>; 2])> = if varies {
                Some(self.start_from_c(offset, directions))
            } else {
                self.job.julia.as_ref().map(|_| (offset, directions))
            };
            let cohort: &mut Cohort = self.pool(0, TrackId::Own);
            let point: usize = cohort.push(index, 0, [place.re, place.im]);
            empty_trap(layout, cohort, point);
            if let Some((offset, slopes)) = start {
                cohort.set_complex(OFFSET, point, offset);
                layout
                    .tangents
                    .iter()
                    .zip(slopes)
                    .for_each(|(&row, slope): (&usize, Cx<Wide>)| {
                        cohort.set_complex(row, point, slope)
                    });
            }
        }
    }

    /// The offset and slopes of a start that depends on c.
    fn start_from_c(
        &self,
        c_offset: Cx<Wide>,
        directions: [Cx<Wide>; 2],
    ) -> (Cx<Wide>, [Cx<Wide>; 2]) {
        let base: &Cx<Fastest> = &self.reference.setup.c;
        let big = |value: &Cx<Wide>| -> Cx<Fastest> {
            map_parts(value, |part: &Wide| to_big(*part, base.parts().0))
        };
        let c: Cx<Fastest> = base + big(&c_offset);
        let slope = |direction: Cx<Wide>| -> Cx<Wide> {
            map_parts(
                &Dual::split(self.job.start_at(&Dual::join(&c, &big(&direction)))).1,
                to_wide,
            )
        };
        (
            map_parts(&(self.job.start_at(&c) - self.job.start_at(base)), to_wide),
            directions.map(slope),
        )
    }

    /// Returns the pixels that no stage serves.
    fn seed_from_series(
        &mut self,
        mut pixels: Vec<(usize, Complex<f64>)>,
        head_start: &HeadStart,
    ) -> Vec<(usize, Complex<f64>)> {
        let (job, layout): (&fractal_core::internal::Job, &Layout) = (self.job, self.layout);
        let per_radius: f64 = 1.0 / head_start.reach;
        let spacing: f64 = 2.0 / job.grid.height as f64 * per_radius;
        for stage in &head_start.stages {
            let per_pixel: Wide = stage.scale.scale(spacing * job.supersampling as f64);
            let mut refused: Vec<(usize, Complex<f64>)> = Vec::new();
            let mut cohort: Cohort = Cohort::new(layout);
            for group in pixels.chunks(f64::ROW) {
                let mut t: [Row<f64>; 2] = [f64::EMPTY_ROW; 2];
                for (lane, (_, place)) in group.iter().enumerate() {
                    (t[0][lane], t[1][lane]) = (place.re * per_radius, place.im * per_radius);
                }
                let values: Values = stage.at(job.isa, &t, spacing * job.grid.squeeze());
                for (lane, &(index, place)) in group.iter().enumerate() {
                    if values.trusted >> lane & 1 == 0 || (place * per_radius).norm_sqr() > 1.0 {
                        refused.push((index, place));
                        continue;
                    }
                    let value = |rows: &[Row<f64>; 2]| -> Cx<Wide> {
                        wide(Complex::new(rows[0][lane], rows[1][lane]))
                    };
                    let point: usize = cohort.push(index, 0, [place.re, place.im]);
                    cohort.set_complex(OFFSET, point, value(&values.offset).scale(&stage.scale));
                    layout.tangents.iter().for_each(|&row: &usize| {
                        cohort.set_complex(row, point, value(&values.slope).scale(&per_pixel))
                    });
                }
            }
            if cohort.len > 0 {
                self.pools.insert((stage.m, TrackId::Own), cohort);
            }
            pixels = refused;
        }
        pixels
    }
}
