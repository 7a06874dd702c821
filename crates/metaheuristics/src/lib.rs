//! Seeded metaheuristics for any minimisation problem.
//!
//! Describe a candidate with [`Solution`] and its moves with [`Neighbourhood`]; the same neighbourhood then serves
//! [`Descent`], [`Vns`], [`Ils`], [`Tabu`] and [`WaterFlow`]. [`Alns`] takes destroy and repair [`Operator`]s,
//! [`SwapSearch`] a [`Sequence`], and [`DifferentialEvolution`] and [`Vansas`] a [`Decoder`] of random keys.
//!
//! Every algorithm is seeded, stopped, cancelled and observed through a [`Control`], and returns an [`Outcome`] that
//! says why it stopped. Parallel steps run on the current rayon pool, and no result depends on its size.
//!
//! ```
//! use agrinet_metaheuristics::{Control, Neighbourhood, Solution, StopReason, Tabu};
//!
//! /// Splits numbers into two piles of equal sum.
//! #[derive(Clone)]
//! struct Piles(Vec<f64>);
//!
//! impl Solution for Piles {
//!     fn cost(&self) -> f64 {
//!         self.0.iter().sum::<f64>().abs()
//!     }
//! }
//!
//! /// Move `index` sends that number to the other pile.
//! struct Flip;
//!
//! impl Neighbourhood<Piles> for Flip {
//!     fn size(&self, piles: &Piles) -> usize {
//!         piles.0.len()
//!     }
//!     fn delta(&self, piles: &Piles, index: usize) -> Option<f64> {
//!         Some((piles.0.iter().sum::<f64>() - 2.0 * piles.0[index]).abs() - piles.cost())
//!     }
//!     fn apply(&self, piles: &mut Piles, index: usize) {
//!         piles.0[index] *= -1.0;
//!     }
//! }
//!
//! let start = Piles(vec![8.0, 7.0, 6.0, 5.0, 4.0]);
//! let outcome = Tabu::new(Flip).tenure(2).run(start, &Control::new().target(0.0));
//! assert_eq!((outcome.best.cost(), outcome.reason), (0.0, StopReason::Target));
//! ```

mod acceptance;
mod alns;
mod clock;
mod control;
mod descent;
mod evolution;
mod ils;
mod neighbourhood;
mod pareto;
mod run;
mod selection;
mod solution;
mod stream;
mod swap;
mod tabu;
mod vansas;
mod vns;
mod water_flow;

pub use acceptance::{Acceptance, Annealing, Comparison, Greedy, RecordToRecord};
#[doc(hidden)]
pub use acceptance::{Effort, Phase};
pub use alns::{Alns, Operator};
#[doc(hidden)]
pub use clock::Clock;
pub use control::{BadParameter, Cancel, Control, Event, Interrupt};
pub use descent::Descent;
pub use evolution::DifferentialEvolution;
pub use ils::{Ils, Perturbation, RandomMoves};
/// The version of ndarray that the API uses.
pub use ndarray;
pub use neighbourhood::{Neighbourhood, Pivot};
pub use pareto::{Archive, anp, arp, hypervolume};
/// The version of rand whose traits a [`Stream`] implements.
pub use rand;
pub use run::{OperatorStats, Outcome, Run, StopReason, Verdict};
pub use selection::{Roulette, Scores, Segmented, Selection};
pub use solution::{Decoder, Solution};
pub use stream::Stream;
pub use swap::{Sequence, SwapSearch};
pub use tabu::Tabu;
pub use vansas::{BlackBox, BoxSelection, Track, TrackUpdate, Vansas};
pub use vns::{ShakeOrder, Vns};
pub use water_flow::{Landmark, WaterFlow};
