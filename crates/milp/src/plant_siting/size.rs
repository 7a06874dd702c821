//! The size of a plant, which is paid for along straight pieces.

use agrinet_model::SiteId;
use agrinet_model::plant_siting::ScaleCost;

use crate::layer::{Model, Sum, Var, negated, ones};

#[derive(Default)]
pub(super) struct Size {
    pub(super) amount: Sum,
    pub(super) cost: Sum,
    /// Each piece, with the largest size that it covers.
    pieces: Vec<(f64, Var)>,
}

impl Size {
    /// The size lies on a piece between two of the `bends`, some share of the way along it.
    pub(super) fn new(model: &mut Model, site: SiteId, law: ScaleCost, bends: &[f64]) -> Self {
        let mut size = Self::default();
        for (index, ends) in bends.windows(2).enumerate() {
            let indices = [site.index(), index];
            let piece = model.binary("piece", &indices, 0.0);
            let along = model.continuous("along", &indices, 0.0, 1.0);
            model.at_most("on_piece", [(along, 1.0), (piece, -1.0)], 0.0);
            size.cost.extend([(piece, law.at(ends[0])), (along, law.at(ends[1]) - law.at(ends[0]))]);
            size.amount.extend([(piece, ends[0]), (along, ends[1] - ends[0])]);
            size.pieces.push((ends[1], piece));
        }
        size
    }

    /// An open site has one piece, and a closed one none.
    pub(super) fn tie_to(&self, model: &mut Model, open: Var) {
        model.equal("one_piece", ones(self.pieces.iter().map(|piece| piece.1)).chain(negated([open])), 0.0);
    }

    /// The piece of a plant with this intake.
    pub(super) fn piece(&self, intake: f64) -> Option<Var> {
        self.pieces.iter().find(|piece| intake <= piece.0).or(self.pieces.last()).map(|piece| piece.1)
    }
}
