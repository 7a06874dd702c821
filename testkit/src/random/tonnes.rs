//! Random stars by the tonne, and storage networks with repeated routes.

use agrinet_metaheuristics::Stream;
use agrinet_model::clustering::{Clustering, Transport};
use agrinet_model::storage_network::StorageNetwork;
use agrinet_model::{Fleet, Limits};

use super::Draw;

impl Draw {
    /// A star with `delivery_cost`, with sources that may be skipped, or with both.
    pub fn weighted_stars(mut self) -> Clustering {
        let (mut sources, sites) = self.places();
        let skippable = [0.0, 0.5, 1.0][self.stream.below(3)];
        for source in &mut sources {
            source.skip_cost = self.maybe(skippable, |own| own.fixed_cost(0, 40));
        }
        let mut builder = Clustering::builder().transport(Transport::Star).sources(sources).sites(sites);
        let open = if self.stream.chance(0.05) { Limits::exactly(0) } else { self.limits(self.sites) };
        builder = builder.open_sites(open).distance(self.distance());
        if skippable == 0.0 || self.stream.chance(0.7) {
            builder = builder.delivery_cost(self.whole(0, 4) / self.units.0);
        }
        if self.stream.chance(0.3) {
            builder = builder.fleet(Fleet::new().with_cost_per_distance(self.whole(0, 3) / 2.0));
        }
        if self.stream.chance(0.4) {
            builder = builder.radius(self.length_limit(8, 20));
        }
        builder.build().expect("the draw is valid")
    }

    /// A storage network with `fleet.repeat`, whose trucks mostly hold less than a storage takes in.
    pub fn repeated_routes(mut self) -> StorageNetwork {
        let mut stream = Stream::new(self.stream.seed());
        let truck = self.amount(2, 12);
        let plain = self.storage_network();
        let mut fleet = plain.fleet().clone().with_rounds(1).with_repeat(true);
        if stream.chance(0.9) {
            fleet.capacity = Some(truck);
        }
        // More truckloads than this are refused.
        fleet.capacity = fleet.capacity.map(|truck| truck.max(plain.network().total_supply() / 1e5));
        plain.to_builder().fleet(fleet).build().expect("the draw is valid")
    }
}
