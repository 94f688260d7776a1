//! A formula as a graph of real and complex values, simplified as it is built.

use std::collections::HashMap;

use num_complex::Complex;

use crate::Decimal;

/// The index of a node. Operands come before what uses them.
pub(super) type Id = usize;

pub(super) const Z: Id = 0;
pub(super) const C: Id = 1;
pub(super) const ZERO: Id = 2;
pub(super) const ONE: Id = 3;

/// Constants are combined only while that takes no more digits than this, so that it stays quick.
const FOLDED_DIGITS: i64 = 2000;

/// Unless it says otherwise, an operation keeps a real value real and a complex one complex.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Unary {
    Negate,
    Square,
    /// Of a real value, only if it cannot be negative.
    Sqrt,
    /// Of a real value, or of the real part of a complex one.
    AbsRe,
    // These take a complex value.
    AbsIm,
    NegateRe,
    Conjugate,
    Reciprocal,
    // These take a real value.
    Exp,
    Ln,
    Sin,
    Cos,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Binary {
    Add,
    Multiply,
    /// The complex value with these two parts.
    Join,
    // These take real values.
    Divide,
    Atan2,
    /// The first where the second is positive, else the second.
    Guard,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Z,
    C,
    /// A real number, by its index in the graph's constants.
    Constant(usize),
    Re(Id),
    Im(Id),
    Unary(Unary, Id),
    Binary(Binary, Id, Id),
}

impl Node {
    pub(super) fn operands(self) -> Vec<Id> {
        match self {
            Self::Z | Self::C | Self::Constant(_) => Vec::new(),
            Self::Re(a) | Self::Im(a) | Self::Unary(_, a) => vec![a],
            Self::Binary(_, a, b) => vec![a, b],
        }
    }
}

pub(super) struct Graph {
    nodes: Vec<Node>,
    real: Vec<bool>,
    constants: Vec<Decimal>,
    seen: HashMap<Node, Id>,
    /// Whether what is written twice is worked out once.
    share: bool,
}

impl Graph {
    pub(super) fn new(share: bool) -> Self {
        let mut graph: Self = Self {
            nodes: Vec::new(),
            real: Vec::new(),
            constants: Vec::new(),
            seen: HashMap::new(),
            share,
        };
        let first: [Id; 4] = [
            graph.push(Node::Z),
            graph.push(Node::C),
            graph.number(0.0),
            graph.number(1.0),
        ];
        assert_eq!(first, [Z, C, ZERO, ONE]);
        graph
    }

    pub(super) fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    pub(super) fn is_real(&self, id: Id) -> bool {
        self.real[id]
    }

    fn push(&mut self, node: Node) -> Id {
        if let Some(&id) = self
            .seen
            .get(&node)
            .filter(|_: &&Id| self.share || matches!(node, Node::Constant(_)))
        {
            return id;
        }
        self.real.push(match node {
            Node::Z | Node::C | Node::Binary(Binary::Join, ..) => false,
            Node::Constant(_) | Node::Re(_) | Node::Im(_) => true,
            Node::Unary(_, a) => self.real[a],
            Node::Binary(_, a, b) => self.real[a] && self.real[b],
        });
        self.nodes.push(node);
        self.seen.insert(node, self.nodes.len() - 1);
        self.nodes.len() - 1
    }

    pub(super) fn unary(&mut self, operation: Unary, a: Id) -> Id {
        self.push(Node::Unary(operation, a))
    }

    pub(super) fn binary(&mut self, operation: Binary, a: Id, b: Id) -> Id {
        let swap: bool = matches!(operation, Binary::Add | Binary::Multiply) && a > b;
        self.push(if swap {
            Node::Binary(operation, b, a)
        } else {
            Node::Binary(operation, a, b)
        })
    }

    pub(super) fn constant(&mut self, value: Decimal) -> Id {
        let index: usize = self
            .constants
            .iter()
            .position(|known: &Decimal| *known == value)
            .unwrap_or_else(|| {
                self.constants.push(value);
                self.constants.len() - 1
            });
        self.push(Node::Constant(index))
    }

    pub(super) fn number(&mut self, value: f64) -> Id {
        self.constant(Decimal::try_from(value).expect("our own constants are finite"))
    }

    pub(super) fn imaginary_unit(&mut self) -> Id {
        self.join(ZERO, ONE)
    }

    pub(super) fn real_constant(&self, id: Id) -> Option<&Decimal> {
        if let Node::Constant(index) = self.nodes[id] {
            Some(&self.constants[index])
        } else {
            None
        }
    }

    pub(super) fn complex_constant(&self, id: Id) -> Option<Complex<Decimal>> {
        let (re, im): (Id, Id) = self.known_parts(id)?;
        Some(Complex::new(
            self.real_constant(re)?.clone(),
            self.real_constant(im)?.clone(),
        ))
    }

    /// Two real constants that are small enough to combine.
    fn foldable(&self, a: Id, b: Id) -> Option<(&Decimal, &Decimal)> {
        let small = |value: &&Decimal| -> bool {
            value.digits().len() as i64 + value.exponent().abs() <= FOLDED_DIGITS
        };
        self.real_constant(a)
            .filter(small)
            .zip(self.real_constant(b).filter(small))
    }

    /// The parts of a value that was put together from them.
    fn known_parts(&self, id: Id) -> Option<(Id, Id)> {
        match self.nodes[id] {
            Node::Binary(Binary::Join, re, im) => Some((re, im)),
            _ => self.real[id].then_some((id, ZERO)),
        }
    }

    pub(super) fn parts(&mut self, id: Id) -> (Id, Id) {
        self.known_parts(id)
            .unwrap_or_else(|| (self.push(Node::Re(id)), self.push(Node::Im(id))))
    }

    pub(super) fn join(&mut self, re: Id, im: Id) -> Id {
        if im == ZERO {
            re
        } else {
            self.folded(re, im)
                .unwrap_or_else(|| self.binary(Binary::Join, re, im))
        }
    }

    /// Where `re` and `im` are the parts of one value but for their signs, that value, folded in place.
    fn folded(&mut self, re: Id, im: Id) -> Option<Id> {
        let (operation, inner): (Unary, Id) = match (self.nodes[re], self.nodes[im]) {
            (Node::Re(a), Node::Im(b)) => return (a == b).then_some(a),
            (Node::Unary(Unary::AbsRe, a), _) => (Unary::AbsRe, self.folded(a, im)?),
            (Node::Unary(Unary::Negate, a), _) => (Unary::NegateRe, self.folded(a, im)?),
            (_, Node::Unary(Unary::AbsRe, b)) => (Unary::AbsIm, self.folded(re, b)?),
            (_, Node::Unary(Unary::Negate, b)) => (Unary::Conjugate, self.folded(re, b)?),
            _ => return None,
        };
        Some(self.unary(operation, inner))
    }

    /// The same value, held as a complex one.
    pub(super) fn complex(&mut self, id: Id) -> Id {
        if self.real[id] {
            self.binary(Binary::Join, id, ZERO)
        } else {
            id
        }
    }

    pub(super) fn negate(&mut self, a: Id) -> Id {
        match self.nodes[a] {
            Node::Constant(index) => self.constant(-&self.constants[index]),
            Node::Unary(Unary::Negate, inner) => inner,
            Node::Binary(Binary::Join, re, im)
                if re == ZERO || self.real_constant(im).is_some() =>
            {
                let (re, im): (Id, Id) = (self.negate(re), self.negate(im));
                self.join(re, im)
            }
            Node::Binary(Binary::Multiply, x, y)
                if self.real_constant(x).or(self.real_constant(y)).is_some() =>
            {
                let (factor, other): (Id, Id) = if self.real_constant(x).is_some() {
                    (x, y)
                } else {
                    (y, x)
                };
                let factor: Id = self.negate(factor);
                self.binary(Binary::Multiply, factor, other)
            }
            _ => self.unary(Unary::Negate, a),
        }
    }

    pub(super) fn add(&mut self, a: Id, b: Id) -> Id {
        if a == ZERO || b == ZERO {
            return if a == ZERO { b } else { a };
        }
        if let Some((x, y)) = self.foldable(a, b) {
            return self.constant(x + y);
        }
        match (self.known_parts(a), self.known_parts(b)) {
            // Two full values are added whole, or what their parts share would be kept for long.
            (Some((x, y)), Some((u, v)))
                if !(self.real[a] && self.real[b])
                    && [x, y, u, v]
                        .iter()
                        .any(|&part: &Id| self.real_constant(part).is_some()) =>
            {
                let (re, im): (Id, Id) = (self.add(x, u), self.add(y, v));
                self.join(re, im)
            }
            _ => self.binary(Binary::Add, a, b),
        }
    }

    pub(super) fn subtract(&mut self, a: Id, b: Id) -> Id {
        let negated: Id = self.negate(b);
        self.add(a, negated)
    }

    pub(super) fn multiply(&mut self, a: Id, b: Id) -> Id {
        match (a, b) {
            (ZERO, _) | (_, ZERO) => return ZERO,
            (ONE, other) | (other, ONE) => return other,
            _ => {}
        }
        if let Some((x, y)) = self.foldable(a, b) {
            return self.constant(x * y);
        }
        for (factor, other) in [(a, b), (b, a)] {
            if self
                .real_constant(factor)
                .is_some_and(|value: &Decimal| value.to_f64() == -1.0 && value.digits() == "1")
            {
                return self.negate(other);
            }
        }
        if let (Some((x, y)), Some((u, v)), false) = (
            self.known_parts(a),
            self.known_parts(b),
            self.real[a] && self.real[b],
        ) && ([x, y, u, v].contains(&ZERO)
            || self.foldable(x, y).and(self.foldable(u, v)).is_some())
        {
            let [xu, yv, xv, yu]: [Id; 4] =
                [(x, u), (y, v), (x, v), (y, u)].map(|(p, q): (Id, Id)| self.multiply(p, q));
            let (re, im): (Id, Id) = (self.subtract(xu, yv), self.add(xv, yu));
            return self.join(re, im);
        }
        match self.nodes[a] {
            Node::Unary(Unary::Sqrt, inner) if a == b => inner,
            _ if a == b => self.unary(Unary::Square, a),
            _ => self.binary(Binary::Multiply, a, b),
        }
    }

    pub(super) fn divide(&mut self, a: Id, b: Id) -> Result<Id, String> {
        if b == ZERO {
            return Err("this divides by zero".to_owned());
        }
        if let Some(quotient) = self.foldable(a, b).and_then(exact_quotient) {
            return Ok(self.constant(quotient));
        }
        let reciprocal: Id = if let Some(exact) = self.foldable(ONE, b).and_then(exact_quotient) {
            self.constant(exact)
        } else if self.real[a] && self.real[b] {
            return Ok(self.binary(Binary::Divide, a, b));
        } else if self.real[b] {
            self.binary(Binary::Divide, ONE, b)
        } else if self
            .known_parts(b)
            .is_some_and(|(re, im): (Id, Id)| self.foldable(re, im).is_some())
        {
            let (norm, conjugate): (Id, Id) = (self.norm_sqr(b), self.conjugate(b));
            self.divide(conjugate, norm)?
        } else {
            self.unary(Unary::Reciprocal, b)
        };
        Ok(self.multiply(a, reciprocal))
    }

    pub(super) fn conjugate(&mut self, a: Id) -> Id {
        let (re, im): (Id, Id) = self.parts(a);
        let im: Id = self.negate(im);
        self.join(re, im)
    }

    pub(super) fn norm_sqr(&mut self, a: Id) -> Id {
        let (re, im): (Id, Id) = self.parts(a);
        let (across, up): (Id, Id) = (self.multiply(re, re), self.multiply(im, im));
        self.add(across, up)
    }

    /// Whether conjugating z and c conjugates the complex value `root`, bit for bit.
    pub(super) fn is_mirror_symmetric(&self, root: Id) -> bool {
        // For a real node, whether it keeps (1) or changes (−1) its sign; for a complex one, 1 if it
        // is conjugated. 0 if neither.
        let mut signs: Vec<i8> = Vec::with_capacity(root + 1);
        for (id, node) in self.nodes[..=root].iter().enumerate() {
            let sign: i8 = match *node {
                Node::Z | Node::C | Node::Constant(_) => 1,
                Node::Re(a) => signs[a],
                Node::Im(a) => -signs[a],
                Node::Unary(Unary::Square | Unary::AbsRe | Unary::Cos, a) => signs[a].abs(),
                Node::Unary(Unary::Exp | Unary::Ln | Unary::Sqrt, a) if self.real[a] => {
                    signs[a].max(0)
                }
                Node::Unary(Unary::Sqrt | Unary::AbsIm, _)
                | Node::Binary(Binary::Atan2 | Binary::Guard, ..) => 0,
                Node::Unary(_, a) => signs[a],
                Node::Binary(Binary::Add, a, b) => (signs[a] + signs[b]) / 2,
                Node::Binary(Binary::Multiply | Binary::Divide, a, b) => signs[a] * signs[b],
                Node::Binary(Binary::Join, a, b) => {
                    i8::from(signs[a] == 1 && (signs[b] == -1 || b == ZERO))
                }
            };
            signs.push(if self.real[id] { sign } else { sign.max(0) });
        }
        signs[root] == 1
    }
}

/// The quotient, if it is a short decimal.
fn exact_quotient((a, b): (&Decimal, &Decimal)) -> Option<Decimal> {
    let ((x, x_power), (y, y_power)): ((f64, i64), (f64, i64)) =
        (a.to_scientific(), b.to_scientific());
    let quotient: Decimal = Decimal::try_from(x / y)
        .ok()?
        .round_to(-14)
        .times_ten_to((x_power - y_power) as i32);
    (&quotient * b == *a).then_some(quotient)
}
