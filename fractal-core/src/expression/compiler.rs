//! From a graph to the machine's instructions.
//!
//! Each use of a node is either [`Compiler::load`], which brings it to the accumulator, or
//! [`Compiler::hold`] and later [`Compiler::release`], between which it is an operand.

use super::graph::{Binary, C, Graph, Id, Node, Unary, Z};
use super::machine::{Instruction as I, Part, Place, Program, SLOTS};
use crate::Decimal;

/// The longest chain of operations, which bounds the compiler's recursion.
const MAX_DEPTH: usize = 600;

struct Compiler<'a> {
    graph: &'a Graph,
    code: Vec<I>,
    /// For each node, the uses still to come. A use of a part counts as one of its whole.
    uses: Vec<usize>,
    /// For each node, its size as a tree. Doing the larger operand first needs the fewest slots.
    sizes: Vec<usize>,
    slots: [Option<Id>; SLOTS],
    in_accumulator: Option<Id>,
    /// How many instructions so far write the accumulator's imaginary part.
    complex_instructions: usize,
}

/// The program for the complex value `root`, unless it needs too many slots or is too deep.
pub(super) fn compile(graph: &Graph, root: Id) -> Option<Program> {
    let nodes: &[Node] = &graph.nodes()[..=root.max(C)];
    let (mut sizes, mut depths): (Vec<usize>, Vec<usize>) = (Vec::new(), Vec::new());
    for node in nodes {
        sizes.push(
            node.operands()
                .iter()
                .fold(1, |size: usize, &id: &Id| size.saturating_add(sizes[id])),
        );
        depths.push(
            node.operands()
                .iter()
                .map(|&id: &Id| depths[id] + 1)
                .max()
                .unwrap_or(0),
        );
    }
    if depths[root] > MAX_DEPTH {
        return None;
    }
    let uses: Vec<usize> = vec![0; nodes.len()];
    let mut compiler: Compiler<'_> = Compiler {
        graph,
        code: Vec::new(),
        uses,
        sizes,
        slots: [None; SLOTS],
        in_accumulator: Some(Z),
        complex_instructions: 0,
    };
    compiler.uses[root] = 1;
    for (id, node) in nodes.iter().enumerate().rev() {
        if compiler.uses[id] > 0 {
            for operand in node.operands() {
                let whole: Id = compiler.whole(operand);
                compiler.uses[whole] += 1;
            }
        }
    }
    compiler.load(root)?;
    Some(Program::new(compiler.code, graph.is_mirror_symmetric(root)))
}

impl Compiler<'_> {
    fn node(&self, id: Id) -> Node {
        self.graph.nodes()[id]
    }

    fn whole(&self, id: Id) -> Id {
        if let Node::Re(whole) | Node::Im(whole) = self.node(id) {
            whole
        } else {
            id
        }
    }

    fn place(&self, id: Id) -> Option<Part> {
        let place: Place = match self.whole(id) {
            Z => Place::Z,
            C => Place::C,
            whole => Place(
                self.slots
                    .iter()
                    .position(|held: &Option<Id>| *held == Some(whole))? as u8,
            ),
        };
        Some(Part {
            place,
            imaginary: matches!(self.node(id), Node::Im(_)),
        })
    }

    fn constant(&self, id: Id) -> Option<Box<Decimal>> {
        self.graph.real_constant(id).cloned().map(Box::new)
    }

    fn ratio(&self, id: Id) -> Option<Box<[Decimal; 2]>> {
        let Node::Binary(Binary::Divide, a, b) = self.node(id) else {
            return None;
        };
        Some(Box::new([*self.constant(a)?, *self.constant(b)?]))
    }

    /// The node, if this is its only use, so that it can be fused into its user.
    fn fusible(&self, id: Id) -> Option<Node> {
        (self.uses[id] == 1 && self.place(id).is_none()).then(|| self.node(id))
    }

    /// Whether it is in memory, or will have to be put there anyway.
    fn is_at_hand(&self, id: Id) -> bool {
        self.place(id).is_some()
            || self.uses[self.whole(id)] > 1 && self.graph.real_constant(id).is_none()
    }

    /// Appends an instruction whose result is real or not.
    fn emit(&mut self, instruction: I, real: bool) {
        self.complex_instructions += usize::from(!real);
        self.in_accumulator = None;
        match (self.code.last_mut(), instruction) {
            (Some(last @ I::AbsIm), I::AbsRe) => *last = I::AbsParts,
            (_, instruction) => self.code.push(instruction),
        }
    }

    fn store(&mut self, id: Id) -> Option<()> {
        let slot: usize = self.slots.iter().position(Option::is_none)?;
        self.slots[slot] = Some(id);
        self.code.push(I::Store(Place(slot as u8)));
        Some(())
    }

    fn hold(&mut self, id: Id) -> Option<Part> {
        if self.place(id).is_none() {
            self.compute(self.whole(id))?;
            self.store(self.whole(id))?;
        }
        self.place(id)
    }

    fn release(&mut self, id: Id) {
        let whole: Id = self.whole(id);
        self.uses[whole] -= 1;
        if let (0, Some(slot)) = (
            self.uses[whole],
            self.slots
                .iter_mut()
                .find(|held: &&mut Option<Id>| **held == Some(whole)),
        ) {
            *slot = None;
        }
    }

    fn load(&mut self, id: Id) -> Option<()> {
        let whole: Id = self.whole(id);
        if self.place(id).is_none() {
            self.compute(whole)?;
            if self.uses[whole] > 1 && self.graph.real_constant(id).is_none() {
                self.store(whole)?;
            }
        }
        match (self.place(id), self.node(id)) {
            (None, Node::Im(_)) => self.emit(I::Swap, false),
            (_, node) if self.in_accumulator == Some(whole) && !matches!(node, Node::Im(_)) => {}
            (Some(part), _) if self.graph.is_real(id) => self.emit(I::LoadRe(part), true),
            (Some(part), _) => self.emit(I::Load(part.place), false),
            (None, _) => unreachable!("what is not in memory has just been computed"),
        }
        self.release(id);
        Some(())
    }

    /// Emits `instruction` with `first`, if any, in the accumulator and `operands` in memory.
    fn apply<const N: usize>(
        &mut self,
        first: Option<Id>,
        operands: [Id; N],
        real: bool,
        instruction: impl FnOnce([Part; N]) -> I,
    ) -> Option<()> {
        self.hold_largest_first(first, &operands)?;
        let parts: [Part; N] = operands.map(|id: Id| self.place(id).expect("it was just held"));
        if let Some(first) = first {
            self.load(first)?;
        }
        self.emit(instruction(parts), real);
        operands.into_iter().for_each(|id: Id| self.release(id));
        Some(())
    }

    /// Puts `operands` in memory, and `first` too if it is much larger than they are.
    fn hold_largest_first(&mut self, first: Option<Id>, operands: &[Id]) -> Option<()> {
        let size = |id: &Id| -> usize { self.sizes[*id] };
        let mut order: Vec<Id> = operands.to_vec();
        let waiting: usize = operands
            .iter()
            .filter(|&&id: &&Id| self.place(id).is_none())
            .map(size)
            .max()
            .unwrap_or(0);
        order.extend(first.filter(|id: &Id| waiting > 0 && size(id) > 8 + waiting));
        while let Some(largest) = (0..order.len())
            .rev()
            .max_by_key(|&index: &usize| self.sizes[order[index]])
        {
            self.hold(order.remove(largest))?;
        }
        Some(())
    }

    /// Two operands that may change places: the one for the accumulator, and the one for memory.
    fn ordered(&self, a: Id, b: Id) -> (Id, Id) {
        let rank = |id: Id| -> (bool, bool, bool, usize) {
            (
                self.graph.is_real(id),
                self.is_at_hand(id),
                self.in_accumulator != Some(id) && self.place(id).is_some(),
                self.sizes[id],
            )
        };
        if rank(a) <= rank(b) { (a, b) } else { (b, a) }
    }

    fn compute(&mut self, id: Id) -> Option<()> {
        let real: bool = self.graph.is_real(id);
        match self.node(id) {
            Node::Z | Node::C | Node::Re(_) | Node::Im(_) => {
                unreachable!("these are read from memory")
            }
            Node::Constant(_) => self.emit(I::ConstantRe(self.constant(id)?), true),
            Node::Unary(Unary::Square, a) if real && self.is_at_hand(a) => {
                self.apply(None, [a], true, |[p]: [Part; 1]| I::ProductRe(p, p))?;
            }
            Node::Unary(operation, a) => {
                self.apply(Some(a), [], real, |_: [Part; 0]| unary(operation, real))?
            }
            Node::Binary(Binary::Add, a, b) => self.sum(a, b, real)?,
            Node::Binary(Binary::Multiply, a, b) => self.product(a, b, real)?,
            Node::Binary(Binary::Join, re, im) => self.join(re, im)?,
            Node::Binary(Binary::Divide, a, b) => match self.ratio(id) {
                Some(ratio) => self.emit(I::RatioRe(ratio), true),
                None => self.apply(Some(a), [b], true, |[p]: [Part; 1]| I::DivideRe(p))?,
            },
            Node::Binary(Binary::Atan2, y, x) => {
                self.apply(Some(y), [x], true, |[p]: [Part; 1]| I::Atan2Re(p))?
            }
            Node::Binary(Binary::Guard, a, b) => {
                self.apply(Some(a), [b], true, |[p]: [Part; 1]| I::GuardRe(p))?
            }
        }
        self.in_accumulator = Some(id);
        Some(())
    }

    fn join(&mut self, re: Id, im: Id) -> Option<()> {
        if self.is_at_hand(im) || self.whole(im) != im || self.sizes[re] > 8 + self.sizes[im] {
            return self.apply(Some(re), [im], false, |[p]: [Part; 1]| I::SetIm(p));
        }
        let part: Part = self.hold(im)?;
        let (store, complex_before, alone): (usize, usize, bool) = (
            self.code.len() - 1,
            self.complex_instructions,
            self.uses[im] == 1,
        );
        self.in_accumulator = None;
        self.load(re)?;
        if alone && self.complex_instructions == complex_before {
            // Nothing touched the imaginary part meanwhile, so the value can wait there.
            self.code[store] = I::Swap;
            self.complex_instructions += 1;
        } else {
            self.emit(I::SetIm(part), false);
        }
        self.release(im);
        Some(())
    }

    fn product(&mut self, a: Id, b: Id, real: bool) -> Option<()> {
        for (factor, other) in [(a, b), (b, a)] {
            let by_constant: Option<I> = match (real, self.graph.is_real(other)) {
                (true, _) => self.constant(factor).map(I::ScaleRe),
                (false, true) => None,
                (false, false) => (self
                    .constant(factor)
                    .map(I::Scale)
                    .or_else(|| self.ratio(factor).map(I::ScaleByRatio)))
                .or_else(|| {
                    self.graph
                        .complex_constant(factor)
                        .map(Box::new)
                        .map(I::MultiplyConstant)
                }),
            };
            if let Some(instruction) = by_constant {
                self.release(factor);
                return self.apply(Some(other), [], real, |_: [Part; 0]| instruction);
            }
        }
        let (a, b): (Id, Id) = self.ordered(a, b);
        match (real, self.graph.is_real(b)) {
            (true, _) if self.is_at_hand(a) => {
                self.apply(None, [a, b], true, |[p, q]: [Part; 2]| I::ProductRe(p, q))
            }
            (true, _) => self.apply(Some(a), [b], true, |[p]: [Part; 1]| I::MultiplyRe(p)),
            (false, true) => self.apply(Some(a), [b], false, |[p]: [Part; 1]| I::ScaleBy(p)),
            (false, false) => {
                self.apply(Some(a), [b], false, |[p]: [Part; 1]| I::Multiply(p.place))
            }
        }
    }

    /// The factors of a product or square that is used once and is real or complex throughout.
    fn factors(&self, id: Id, real: bool) -> Option<(Id, Id)> {
        let (a, b): (Id, Id) = match self.fusible(id)? {
            Node::Unary(Unary::Square, a) => (a, a),
            Node::Binary(Binary::Multiply, a, b) => self.ordered(a, b),
            _ => return None,
        };
        let fits = |id: Id| -> bool {
            self.graph.is_real(id) == real && self.graph.complex_constant(id).is_none()
        };
        (fits(a) && fits(b)).then_some((a, b))
    }

    fn sum(&mut self, a: Id, b: Id, real: bool) -> Option<()> {
        for (term, other) in [(a, b), (b, a)] {
            let by_constant: Option<I> = match self.constant(term) {
                Some(constant) => Some(I::OffsetRe(constant)),
                None if self.graph.is_real(other) => None,
                None => self
                    .graph
                    .complex_constant(term)
                    .map(Box::new)
                    .map(I::Offset),
            };
            if let Some(instruction) = by_constant {
                self.release(term);
                return self.apply(Some(other), [], real, |_: [Part; 0]| instruction);
            }
        }
        let (a, b): (Id, Id) = self.ordered(a, b);
        if self.graph.is_real(b) == real {
            if let Some(fused) = self
                .added_from_memory(a, b, real)
                .or_else(|| self.added_from_memory(b, a, real))
            {
                return fused;
            }
            for (term, other) in [(a, b), (b, a)] {
                match self.factors(term, real).filter(|_: &(Id, Id)| !real) {
                    Some((x, y)) if x == y => {
                        return self.apply(Some(x), [other], false, |[p]: [Part; 1]| {
                            I::SquareAdd(p.place)
                        });
                    }
                    Some((x, y)) => {
                        return self.apply(Some(x), [y, other], false, |[p, q]: [Part; 2]| {
                            I::MultiplyAdd(p.place, q.place)
                        });
                    }
                    None => {}
                }
            }
        }
        let part: bool = self.graph.is_real(b);
        match self.fusible(b) {
            Some(Node::Unary(Unary::Negate, b)) => {
                self.apply(Some(a), [b], real, |[p]: [Part; 1]| {
                    if part {
                        I::SubtractRe(p)
                    } else {
                        I::Subtract(p.place)
                    }
                })
            }
            _ => self.apply(Some(a), [b], real, |[p]: [Part; 1]| {
                if part { I::AddRe(p) } else { I::Add(p.place) }
            }),
        }
    }

    /// Compiles `first + term` if `term` can be read from memory by one instruction, which saves a store.
    fn added_from_memory(&mut self, first: Id, term: Id, real: bool) -> Option<Option<()>> {
        if !real && self.is_at_hand(first) && self.factors(term, real).is_some() {
            return None;
        }
        let (term, negated): (Id, bool) = match self.fusible(term)? {
            Node::Unary(Unary::Negate, inner) if self.is_at_hand(inner) => {
                return Some(self.apply(Some(first), [inner], real, |[p]: [Part; 1]| {
                    if real {
                        I::SubtractRe(p)
                    } else {
                        I::Subtract(p.place)
                    }
                }));
            }
            Node::Unary(Unary::Negate, inner) if real => (inner, true),
            _ => (term, false),
        };
        if let Some((x, y)) = self
            .factors(term, real)
            .filter(|&(x, y): &(Id, Id)| self.is_at_hand(x) && self.is_at_hand(y))
        {
            // A square uses its operand once, but is given it twice.
            let whole: Id = self.whole(x);
            self.uses[whole] += usize::from(x == y);
            return Some(self.apply(Some(first), [x, y], real, |[p, q]: [Part; 2]| {
                match (real, negated) {
                    (true, true) => I::SubtractProductRe(p, q),
                    (true, false) => I::AddProductRe(p, q),
                    (false, _) => I::AddProduct(p.place, q.place),
                }
            }));
        }
        let (Node::Binary(Binary::Multiply, x, y), false) = (self.node(term), real) else {
            return None;
        };
        let (factor, other): (Box<Decimal>, Id) = self
            .constant(x)
            .zip(Some(y))
            .or_else(|| self.constant(y).zip(Some(x)))?;
        self.is_at_hand(other).then(|| {
            self.apply(Some(first), [other], false, |[p]: [Part; 1]| {
                I::AddScaled(factor, p.place)
            })
        })
    }
}

fn unary(operation: Unary, real: bool) -> I {
    match (operation, real) {
        (Unary::Negate, true) | (Unary::NegateRe, _) => I::NegateRe,
        (Unary::Negate, false) => I::Negate,
        (Unary::Square, true) => I::SquareRe,
        (Unary::Square, false) => I::Square,
        (Unary::Sqrt, true) => I::SqrtRe,
        (Unary::Sqrt, false) => I::Sqrt,
        (Unary::AbsRe, _) => I::AbsRe,
        (Unary::AbsIm, _) => I::AbsIm,
        (Unary::Conjugate, _) => I::Conjugate,
        (Unary::Reciprocal, _) => I::Reciprocal,
        (Unary::Exp, _) => I::ExpRe,
        (Unary::Ln, _) => I::LnRe,
        (Unary::Sin, _) => I::SinRe,
        (Unary::Cos, _) => I::CosRe,
    }
}
