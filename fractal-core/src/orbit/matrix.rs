//! The Jacobian of a state: up to four rows and columns, with the unused ones zero.

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Matrix(pub(super) [[f64; 4]; 4]);

impl Matrix {
    /// The Frobenius norm.
    pub(super) fn norm(&self) -> f64 {
        self.0
            .as_flattened()
            .iter()
            .map(|entry: &f64| entry * entry)
            .sum::<f64>()
            .sqrt()
    }

    pub(super) fn minus(&self, other: &Self) -> Self {
        Self(std::array::from_fn(|row: usize| {
            std::array::from_fn(|col: usize| self.0[row][col] - other.0[row][col])
        }))
    }

    fn squared(&self) -> Self {
        Self(std::array::from_fn(|row: usize| {
            std::array::from_fn(|col: usize| {
                (0..4).map(|k: usize| self.0[row][k] * self.0[k][col]).sum()
            })
        }))
    }

    /// (I − self)⁻¹ on the first `size` rows, by Gauss–Jordan elimination; not finite if singular.
    pub(super) fn resolvent(&self, size: usize) -> Self {
        let mut rows: [[f64; 8]; 4] = [[0.0; 8]; 4];
        for (index, row) in rows.iter_mut().enumerate() {
            (0..4).for_each(|col: usize| row[col] = f64::from(col == index) - self.0[index][col]);
            row[4 + index] = f64::from(index < size);
        }
        for col in 0..size {
            let largest: Option<usize> = (col..size)
                .max_by(|&a: &usize, &b: &usize| rows[a][col].abs().total_cmp(&rows[b][col].abs()));
            rows.swap(col, largest.unwrap_or(col));
            let scale: f64 = 1.0 / rows[col][col];
            let pivot: [f64; 8] = rows[col].map(|entry: f64| entry * scale);
            for row in &mut rows[..size] {
                let factor: f64 = row[col];
                (0..8).for_each(|k: usize| row[k] -= factor * pivot[k]);
            }
            rows[col] = pivot;
        }
        Self(rows.map(|row: [f64; 8]| [row[4], row[5], row[6], row[7]]))
    }

    /// How much the matrix can change with its powers still shrinking; `None` if they do not shrink.
    pub(super) fn stability(&self) -> Option<f64> {
        let (mut power, mut steps, mut largest): (Self, f64, f64) = (*self, 1.0, 1.0);
        for _ in 0..48 {
            if power.norm() < 0.5 {
                return Some(0.25 / (steps * largest));
            }
            (largest, power, steps) = (largest.max(power.norm()), power.squared(), 2.0 * steps);
        }
        None
    }
}
