//! Runs a typed formula: one complex accumulator, a few slots, and fused instructions.
//!
//! This is inlined into every kernel, where a value is several SIMD registers. So the accumulator
//! stays in registers, a slot costs nothing until it is written, and each real function appears once.

use num_complex::Complex;

use crate::number::outlined::Outlined;
use crate::{Cx, Decimal, Real};

/// How many values can be put aside at once.
pub(super) const SLOTS: usize = 16;

/// A complex operand: a slot, z or c.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Place(pub(super) u8);

impl Place {
    pub(super) const Z: Self = Self(SLOTS as u8);
    pub(super) const C: Self = Self(SLOTS as u8 + 1);
}

/// A real operand.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Part {
    pub(super) place: Place,
    pub(super) imaginary: bool,
}

/// What happens to the accumulator a. A real value is kept in its real part, x.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Instruction {
    Load(Place),
    Store(Place),
    Negate,
    Conjugate,
    AbsIm,
    AbsParts,
    /// Exchanges the parts.
    Swap,
    SetIm(Part),
    Add(Place),
    Subtract(Place),
    Offset(Box<Complex<Decimal>>),
    Square,
    /// a² + p.
    SquareAdd(Place),
    Multiply(Place),
    /// a·p + q.
    MultiplyAdd(Place, Place),
    /// a + p·q.
    AddProduct(Place, Place),
    MultiplyConstant(Box<Complex<Decimal>>),
    Scale(Box<Decimal>),
    /// a + k·p.
    AddScaled(Box<Decimal>, Place),
    ScaleBy(Part),
    ScaleByRatio(Box<[Decimal; 2]>),
    Reciprocal,
    Sqrt,
    // From here on, the imaginary part is left alone.
    LoadRe(Part),
    ConstantRe(Box<Decimal>),
    RatioRe(Box<[Decimal; 2]>),
    /// p·q.
    ProductRe(Part, Part),
    NegateRe,
    AbsRe,
    AddRe(Part),
    SubtractRe(Part),
    OffsetRe(Box<Decimal>),
    SquareRe,
    MultiplyRe(Part),
    /// x + p·q.
    AddProductRe(Part, Part),
    /// x − p·q.
    SubtractProductRe(Part, Part),
    ScaleRe(Box<Decimal>),
    DivideRe(Part),
    SqrtRe,
    ExpRe,
    LnRe,
    SinRe,
    CosRe,
    Atan2Re(Part),
    /// x where p is positive, else p.
    GuardRe(Part),
}

#[derive(Clone, Debug)]
pub(super) struct Program {
    pub(super) instructions: Vec<Instruction>,
    ending: Ending,
    uses_slots: bool,
    pub(super) is_mirror_symmetric: bool,
}

/// The usual last instructions, taken out of the loop: they are most of a short formula's time.
#[derive(Clone, Copy, Debug)]
enum Ending {
    None,
    SquareAddC,
    MultiplyZAddC,
}

struct Memory<'a, T> {
    z: &'a Cx<T>,
    c: &'a Cx<T>,
    slots: &'a mut [Option<Cx<T>>],
}

impl<T> Memory<'_, T> {
    #[inline(always)]
    fn at(&self, place: Place) -> &Cx<T> {
        match self.slots.get(usize::from(place.0)) {
            Some(Some(value)) => value,
            _ if place == Place::Z => self.z,
            _ => self.c,
        }
    }

    #[inline(always)]
    fn part(&self, part: Part) -> &T {
        let value: &Cx<T> = self.at(part.place);
        if part.imaginary { &value.im } else { &value.re }
    }
}

impl Program {
    pub(super) fn new(mut instructions: Vec<Instruction>, is_mirror_symmetric: bool) -> Self {
        let ending: Ending = match instructions.last() {
            Some(Instruction::SquareAdd(Place::C)) => Ending::SquareAddC,
            Some(Instruction::MultiplyAdd(Place::Z, Place::C)) => Ending::MultiplyZAddC,
            _ => Ending::None,
        };
        instructions.truncate(instructions.len() - usize::from(!matches!(ending, Ending::None)));
        let uses_slots: bool = instructions
            .iter()
            .any(|instruction: &Instruction| matches!(instruction, Instruction::Store(_)));
        Self {
            instructions,
            ending,
            uses_slots,
            is_mirror_symmetric,
        }
    }

    #[inline(always)]
    pub(super) fn run<T: Real>(&self, z: &Cx<T>, c: &Cx<T>) -> Cx<T> {
        if const { T::IS_LIGHT } {
            self.interpret(z, c)
        } else {
            self.run_outlined(z, c)
        }
    }

    /// For where speed matters less than the minutes that inlining would take to compile.
    #[inline(never)]
    pub(super) fn run_outlined<T: Real>(&self, z: &Cx<T>, c: &Cx<T>) -> Cx<T> {
        Outlined::unwrap(self.interpret(&Outlined::wrap(z), &Outlined::wrap(c)))
    }

    /// The accumulator starts as z and ends as the result.
    #[inline(always)]
    fn interpret<T: Real>(&self, z: &Cx<T>, c: &Cx<T>) -> Cx<T> {
        use Instruction as I;
        let mut storage: [Option<Cx<T>>; SLOTS];
        let slots: &mut [Option<Cx<T>>] = if self.uses_slots {
            // Spelt out, because `[None; SLOTS]` may be compiled to a copy of all the kilobytes.
            storage = [
                None, None, None, None, None, None, None, None, None, None, None, None, None, None,
                None, None,
            ];
            &mut storage
        } else {
            &mut []
        };
        // Operands are found by address. A copy lets the caller's z stay in registers.
        let stored_z: Cx<T> = Cx::new(z.re(), z.im());
        let memory: Memory<'_, T> = Memory {
            z: &stored_z,
            c,
            slots,
        };
        let mut a: Cx<T> = Cx::new(z.re(), z.im());
        for instruction in &self.instructions {
            match instruction {
                I::Load(p) => a = Cx::new(memory.at(*p).re(), memory.at(*p).im()),
                I::Store(p) => memory.slots[usize::from(p.0)] = Some(Cx::new(a.re(), a.im())),
                I::Negate => a = -a,
                I::Conjugate => a.im = -a.im,
                I::AbsIm => a.im = a.im.abs(),
                I::AbsParts => a = a.abs_parts(),
                I::Swap => a = Cx::new(a.im, a.re),
                I::SetIm(p) => a.im = memory.part(*p).clone(),
                I::Add(p) => a = a + memory.at(*p),
                I::Subtract(p) => a = a - memory.at(*p),
                I::Offset(k) => a = &a + a.decimal(k),
                I::Square => a = a.sqr(),
                I::SquareAdd(p) => a = a.sqr_add(memory.at(*p)),
                I::Multiply(p) => a = a.times(memory.at(*p)),
                I::MultiplyAdd(p, q) => a = a.mul_add(memory.at(*p), memory.at(*q)),
                I::AddProduct(p, q) => a = memory.at(*p).mul_add(memory.at(*q), &a),
                I::MultiplyConstant(k) => a = a.times(&a.decimal(k)),
                I::Scale(k) => a = a.scale(&a.re.decimal(k)),
                I::AddScaled(k, p) => {
                    let (k, p): (T, &Cx<T>) = (a.re.decimal(k), memory.at(*p));
                    a = Cx::new(k.mul_add(&p.re, &a.re), k.mul_add(&p.im, &a.im));
                }
                I::ScaleBy(p) => a = a.scale(memory.part(*p)),
                I::ScaleByRatio(k) => a = a.scale(&a.re.decimal(&k[0]).over(&a.re.decimal(&k[1]))),
                I::Reciprocal => a = a.recip(),
                I::Sqrt => a = a.sqrt(),
                I::LoadRe(p) => a.re = memory.part(*p).clone(),
                I::ConstantRe(k) => a.re = a.re.decimal(k),
                I::RatioRe(k) => a.re = a.re.decimal(&k[0]).over(&a.re.decimal(&k[1])),
                I::ProductRe(p, q) => a.re = memory.part(*p).times(memory.part(*q)),
                I::NegateRe => a.re = -a.re,
                I::AbsRe => a.re = a.re.abs(),
                I::AddRe(p) => a.re = a.re.plus(memory.part(*p)),
                I::SubtractRe(p) => a.re = a.re.minus(memory.part(*p)),
                I::OffsetRe(k) => a.re = a.re.plus(&a.re.decimal(k)),
                I::SquareRe => a.re = a.re.sqr(),
                I::MultiplyRe(p) => a.re = a.re.times(memory.part(*p)),
                I::AddProductRe(p, q) => a.re = memory.part(*p).mul_add(memory.part(*q), &a.re),
                I::SubtractProductRe(p, q) => {
                    a.re = (-memory.part(*p).clone()).mul_add(memory.part(*q), &a.re)
                }
                I::ScaleRe(k) => a.re = a.re.times(&a.re.decimal(k)),
                I::DivideRe(p) => a.re = a.re.over(memory.part(*p)),
                I::SqrtRe => a.re = a.re.sqrt(),
                I::ExpRe => a.re = a.re.exp(),
                I::LnRe => a.re = a.re.ln(),
                I::SinRe => a.re = a.re.sin(),
                I::CosRe => a.re = a.re.cos(),
                // As in `Cx::arg`, adding zero gives the negative axis one angle.
                I::Atan2Re(p) => a.re = a.re.offset(0.0).atan2(memory.part(*p)),
                I::GuardRe(p) => {
                    a.re = (-memory.part(*p).clone()).if_negative(&a.re, memory.part(*p))
                }
            }
        }
        match self.ending {
            Ending::None => a,
            Ending::SquareAddC => a.sqr_add(c),
            Ending::MultiplyZAddC => a.mul_add(&stored_z, c),
        }
    }
}
