//! Storage and loops for the 64-bit words of a significand, least significant first.
//!
//! An orbit is millions of sums and products of a few dozen words, where allocating, shifting and
//! working out low words that will be dropped would cost more than the arithmetic. So these are
//! done here, and long products, quotients and roots by `dashu-int`.

use dashu_int::UBig;

/// Up to this many words need no allocation.
const INLINE: usize = 16;
/// From this many words on, `dashu-int`'s subquadratic products win.
const LONG: usize = 320;

#[derive(Clone)]
pub(super) enum Buffer {
    Inline([u64; INLINE]),
    Heap(Vec<u64>),
}

impl Buffer {
    /// At least `len` zeros.
    #[inline(always)]
    pub(super) fn zeros(len: usize) -> Self {
        if len <= INLINE {
            Self::Inline([0; INLINE])
        } else {
            Self::Heap(heap_zeros(len))
        }
    }

    #[inline(always)]
    pub(super) fn words(&self) -> &[u64] {
        match self {
            Self::Inline(words) => words,
            Self::Heap(words) => words,
        }
    }

    #[inline(always)]
    pub(super) fn words_mut(&mut self) -> &mut [u64] {
        match self {
            Self::Inline(words) => words,
            Self::Heap(words) => words,
        }
    }
}

/// Hiding the zero keeps this from becoming `calloc`, which bypasses glibc's per-thread cache.
fn heap_zeros(len: usize) -> Vec<u64> {
    let mut words: Vec<u64> = std::hint::black_box(Vec::with_capacity(len));
    words.resize(len, 0);
    words
}

pub(super) fn to_integer(words: &[u64]) -> UBig {
    let mut bytes: Vec<u8> = vec![0; 8 * words.len()];
    for (chunk, word) in bytes.as_chunks_mut::<8>().0.iter_mut().zip(words) {
        *chunk = word.to_le_bytes();
    }
    UBig::from_le_bytes(&bytes)
}

/// The words of `integer`, and how many there are.
pub(super) fn from_integer(integer: &UBig) -> (Buffer, usize) {
    let mut bytes: Vec<u8> = integer.to_le_bytes().into_vec();
    let len: usize = bytes.len().div_ceil(8);
    bytes.resize(8 * len, 0);
    let mut buffer: Buffer = Buffer::zeros(len);
    for (word, chunk) in buffer.words_mut().iter_mut().zip(bytes.as_chunks::<8>().0) {
        *word = u64::from_le_bytes(*chunk);
    }
    (buffer, len)
}

/// Adds or subtracts `term` in place. The result must fit in `total` and not be negative.
#[inline(always)]
pub(super) fn accumulate<const SUBTRACT: bool>(total: &mut [u64], term: &[u64]) {
    let step = |word: &mut u64, other: u64, carry: bool| -> bool {
        let combine = if SUBTRACT {
            u64::overflowing_sub
        } else {
            u64::overflowing_add
        };
        let (partial, first): (u64, bool) = combine(*word, other);
        let (result, second): (u64, bool) = combine(partial, u64::from(carry));
        *word = result;
        first | second
    };
    let (low, high): (&mut [u64], &mut [u64]) = total.split_at_mut(term.len());
    let (blocks, rest): (&mut [[u64; 4]], &mut [u64]) = low.as_chunks_mut();
    let (term_blocks, term_rest): (&[[u64; 4]], &[u64]) = term.as_chunks();
    let mut carry: bool = false;
    for (block, other) in blocks.iter_mut().zip(term_blocks) {
        for index in 0..4 {
            carry = step(&mut block[index], other[index], carry);
        }
    }
    for (word, other) in rest.iter_mut().zip(term_rest) {
        carry = step(word, *other, carry);
    }
    for word in high {
        carry = step(word, 0, carry);
        if !carry {
            break;
        }
    }
}

/// A sum of products of words.
#[derive(Clone, Copy, Default)]
struct Column {
    low: u128,
    high: u64,
}

impl Column {
    #[inline(always)]
    fn add_product(&mut self, a: u64, b: u64) {
        let (low, carry): (u128, bool) = self.low.overflowing_add(u128::from(a) * u128::from(b));
        *self = Self {
            low,
            high: self.high + u64::from(carry),
        };
    }

    #[inline(always)]
    fn add(&mut self, other: Self) {
        let (low, carry): (u128, bool) = self.low.overflowing_add(other.low);
        *self = Self {
            low,
            high: self.high + other.high + u64::from(carry),
        };
    }

    /// Adds the sum of `a[i] * b[column - i]`, and shifts. A square needs only half the terms, twice.
    #[inline(always)]
    fn next_word<const SQUARE: bool>(&mut self, a: &[u64], b: &[u64], column: usize) -> u64 {
        let from: usize = (column + 1).saturating_sub(b.len());
        let to: usize = if SQUARE {
            column.div_ceil(2)
        } else {
            a.len().min(column + 1)
        };
        let mut terms: Column = if SQUARE { Column::default() } else { *self };
        for (x, y) in a[from..to]
            .iter()
            .zip(b[column + 1 - to..column + 1 - from].iter().rev())
        {
            terms.add_product(*x, *y);
        }
        if SQUARE {
            terms.add(terms);
            terms.add(*self);
            if column.is_multiple_of(2) {
                terms.add_product(a[to], a[to]);
            }
        }
        *self = terms;
        self.shift()
    }

    /// Takes off the lowest word and leaves the carry.
    #[inline(always)]
    fn shift(&mut self) -> u64 {
        let word: u64 = self.low as u64;
        *self = Self {
            low: self.low >> 64 | u128::from(self.high) << 64,
            high: 0,
        };
        word
    }
}

/// Fills `out` with the top words of `a * b`. What the words below would carry is left out, which
/// is less than `out.len()` units of the second word.
#[inline(always)]
pub(super) fn high_product(out: &mut [u64], a: &[u64], b: &[u64]) {
    match (a, b) {
        ([factor], other) | (other, [factor]) => word_product(out, other, *factor),
        _ if a.len().min(b.len()) >= LONG => long_product(out, a, b),
        _ if a[0] == b[0] && a == b => short_product::<true>(out, a, a),
        _ => short_product::<false>(out, a, b),
    }
}

/// Operands at full precision get code for their length: short loops cost more than their products.
#[inline(always)]
fn short_product<const SQUARE: bool>(out: &mut [u64], a: &[u64], b: &[u64]) {
    macro_rules! for_lengths {
        ($($len:literal)*) => {
            match (a.len(), b.len(), out.len().wrapping_sub(2)) {
                $(($len, $len, $len) => unrolled_product::<SQUARE, $len>(out, a, b),)*
                _ => column_product::<SQUARE>(out, a, b),
            }
        };
    }
    for_lengths!(4 5 6 7 8 9 10 11 12 13 14);
}

/// [`column_product`] of two operands of `LEN` words, into `LEN + 2`.
#[inline(never)]
fn unrolled_product<const SQUARE: bool, const LEN: usize>(out: &mut [u64], a: &[u64], b: &[u64]) {
    let (out, a, b): (&mut [u64], &[u64], &[u64]) = (&mut out[..LEN + 2], &a[..LEN], &b[..LEN]);
    let mut sum: Column = Column::default();
    macro_rules! columns {
        ($($word:literal)*) => {$(
            if const { $word < LEN + 1 } {
                out[$word] = sum.next_word::<SQUARE>(a, b, LEN - 2 + $word);
            }
        )*};
    }
    columns!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14);
    out[LEN + 1] = sum.shift();
}

fn word_product(out: &mut [u64], words: &[u64], factor: u64) {
    let Some((top, below)) = out.split_last_mut() else {
        return;
    };
    let skipped: usize = words.len() - below.len();
    let mut carry: u64 = 0;
    for (result, word) in below.iter_mut().zip(&words[skipped..]) {
        let product: u128 = u128::from(*word) * u128::from(factor) + u128::from(carry);
        (*result, carry) = (product as u64, (product >> 64) as u64);
    }
    *top = carry;
}

#[inline(always)]
fn column_product<const SQUARE: bool>(out: &mut [u64], a: &[u64], b: &[u64]) {
    let first: usize = a.len() + b.len() - out.len();
    let Some((top, below)) = out.split_last_mut() else {
        return;
    };
    let mut sum: Column = Column::default();
    for (word, column) in below.iter_mut().zip(first..) {
        *word = sum.next_word::<SQUARE>(a, b, column);
    }
    *top = sum.shift();
}

#[inline(never)]
fn long_product(out: &mut [u64], a: &[u64], b: &[u64]) {
    let product: UBig = if a == b {
        to_integer(a).sqr()
    } else {
        to_integer(a) * to_integer(b)
    };
    let (buffer, len): (Buffer, usize) =
        from_integer(&(product >> (64 * (a.len() + b.len() - out.len()))));
    out[..len].copy_from_slice(&buffer.words()[..len]);
}

/// Divides in place, dropping the remainder.
pub(super) fn divide_by_word(words: &mut [u64], divisor: u64) {
    let mut remainder: u64 = 0;
    for word in words.iter_mut().rev() {
        let quotient: u64 =
            ((u128::from(remainder) << 64 | u128::from(*word)) / u128::from(divisor)) as u64;
        remainder = word.wrapping_sub(quotient.wrapping_mul(divisor));
        *word = quotient;
    }
}
