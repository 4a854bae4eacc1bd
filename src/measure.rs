//! What `cargo bench` times. This is not part of the public API, and may change in any release.

use std::hint::black_box;
use std::time::{Duration, Instant};

use crate::algebra::{Fe, Gf, Job, Representation, specialise};
use crate::curve::{Class, Curve, Jacobian};
use crate::isogeny::{Onto, fast};
use crate::lang::Value;
use crate::quotient::Lagrangian;
use crate::session::Session;

fn variable<'s>(session: &'s Session, name: &str) -> &'s Value {
    session.state.names.get(name).expect("the benchmark binds this name")
}

fn kernel(session: &Session, name: &str) -> std::sync::Arc<Lagrangian> {
    let Value::Kernel(kernel) = variable(session, name) else { panic!("{name} is not a kernel") };
    kernel.lagrangian().expect("it has prime level on a Jacobian")
}

/// A session that works on one thread.
pub fn session() -> Session {
    let session = Session::new();
    session.control().keep_to_one_thread();
    session
}

struct Products(Fe, u32);

impl Job for Products {
    type Output = Duration;

    /// Four independent chains, as in the sum over a kernel.
    fn run<R: Representation>(self, ring: &R) -> Duration {
        let factor = ring.import(&self.0);
        let start = Instant::now();
        black_box((0..self.1 / 4).fold([1, 2, 3, 4].map(|n| ring.integer(n)), |[a, b, c, d], _| {
            [ring.mul(&a, &factor), ring.mul(&b, &factor), ring.mul(&c, &factor), ring.mul(&d, &factor)]
        }));
        start.elapsed()
    }
}

/// The time of this many products by the element `name`: in the hot loops, and in the run-time field.
pub fn multiplications(session: &Session, name: &str, count: u32) -> [Duration; 2] {
    let Value::Element(field, a) = variable(session, name) else { panic!("{name} is not an element") };
    [specialise(field, Products(a.clone(), count)), Products(a.clone(), count).run(field)]
}

/// The time of this many additions of the class `name`.
pub fn additions(session: &Session, name: &str, count: u32) -> Duration {
    let (Value::Class(class), start) = (variable(session, name), Instant::now()) else {
        panic!("{name} is not a class")
    };
    black_box((0..count).fold(class.add(class), |sum, _| sum.add(class)));
    start.elapsed()
}

/// The times of the sum at the origin, and of the fractions with the choice of model, for the kernel `name`.
pub fn stages(session: &Session, name: &str) -> [Duration; 2] {
    let setting = fast::setting(&kernel(session, name)).expect("it has genus 2");
    let start = Instant::now();
    let system = fast::at_origin(&setting).expect("nothing is special");
    let middle = Instant::now();
    black_box(fast::finish(&setting, &system, Onto::Default).expect("nothing is special"));
    [middle - start, middle.elapsed()]
}

/// The field multiplications for the codomain with its fractions, for the kernel `name` with points over a prime field:
/// by the sum at the origin, by that sum alone, and by four sums.
pub fn operations(session: &Session, name: &str) -> [u64; 3] {
    let original = kernel(session, name);
    let field: Gf = original.jacobian().field().counting();
    let jacobian = Jacobian::new(&Curve::plain(&field, original.jacobian().model().f.clone()).expect("it is smooth"));
    let generators: Vec<Class> = original.generators().iter().map(|class| jacobian.lift(class)).collect();
    let kernel = Lagrangian::new(&jacobian, original.l(), &generators).expect("it is a kernel");
    let count = |work: &dyn Fn() -> bool| {
        let before = field.multiplications();
        assert!(work());
        field.multiplications() - before
    };
    let setting = || fast::setting(&kernel).expect("it has genus 2");
    [
        count(&|| fast::quotient_map(&kernel, Onto::Default).is_ok()),
        count(&|| fast::at_origin(&setting()).is_ok()),
        count(&|| fast::from_four_jets(&setting(), Onto::Default).is_ok()),
    ]
}
