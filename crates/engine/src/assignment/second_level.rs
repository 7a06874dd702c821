//! The second level: what open sites cost beyond opening them and delivering to them.

use agrinet_metaheuristics::Stream;

/// A cost that depends on which sites are open and on what each takes in. Implement `clone_from` without allocating:
/// it makes the checkpoint of every change of sites.
pub trait SecondLevel: Clone + Send + Sync {
    /// Whether it is always 0, so that a transportation problem bounds the cost of a set of sites.
    const IS_PLAIN: bool = false;
    /// Whether cost falls with size, so that a move may pay although its delivery is dearer.
    const HAS_ECONOMIES: bool = false;

    /// With penalties for the rules that it breaks.
    fn cost(&self) -> f64;

    fn is_feasible(&self) -> bool;

    /// The change if `source` goes from one site to another, and `back` the other way.
    fn delta(&self, from: usize, to: usize, source: usize, back: Option<usize>) -> f64;

    /// `from` is `None` for a source's first site.
    fn transfer(&mut self, source: usize, from: Option<usize>, to: usize);

    fn open(&mut self, site: usize);

    fn close(&mut self, site: usize);

    /// Finishes a change at these sites, once the sources have moved.
    fn settle(&mut self, _sites: &[usize], _stream: &mut Stream) {}

    /// The penalty that would go if the site's sources left; they try to, even if the site itself has room.
    fn strain(&self, _site: usize) -> f64 {
        0.0
    }

    /// Makes a random change to its own decisions. Returns whether it has any.
    fn shake(&mut self, _stream: &mut Stream) -> bool {
        false
    }

    /// An annealing step on its own decisions, near this site.
    fn refine(&mut self, _site: usize, _temperature: f64, _stream: &mut Stream) {}

    /// Makes its limits as good as hard, and tries to keep them.
    fn enforce(&mut self, _stream: &mut Stream) {}

    /// Gives its limits their usual weights.
    fn relax(&mut self) {}

    /// Shows its penalty manager whether it keeps its limits now.
    fn steer(&mut self) {}

    /// The same while prices stand in for capacities. No solution is a plan then, so its limits may stay broken for long.
    fn steer_patiently(&mut self) {}
}

/// No second level.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plain;

impl SecondLevel for Plain {
    const IS_PLAIN: bool = true;

    fn cost(&self) -> f64 {
        0.0
    }

    fn is_feasible(&self) -> bool {
        true
    }

    #[inline]
    fn delta(&self, _: usize, _: usize, _: usize, _: Option<usize>) -> f64 {
        0.0
    }

    fn transfer(&mut self, _: usize, _: Option<usize>, _: usize) {}

    fn open(&mut self, _: usize) {}

    fn close(&mut self, _: usize) {}
}
