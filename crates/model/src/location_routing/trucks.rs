//! What solvers ask about the types of truck.

use super::{LocationRouting, Vehicle};
use crate::{CAPACITY_TOLERANCE, GarageId, Place, SiteId, SourceId, VehicleId};

/// Methods that take an index panic if it is not one of this problem's.
impl LocationRouting {
    /// The types of truck, indexed by [`VehicleId`]; none in a problem with a [`fleet`](Self::fleet).
    pub fn vehicles(&self) -> &[Vehicle] {
        self.spec.vehicles.as_deref().unwrap_or_default()
    }

    /// The index of every type of truck.
    pub fn vehicle_ids(&self) -> impl ExactSizeIterator<Item = VehicleId> + Clone + use<> {
        (0..self.vehicles().len()).map(VehicleId::new)
    }

    /// The type of truck with exactly this id.
    pub fn find_vehicle(&self, id: &str) -> Option<VehicleId> {
        self.roster.by_id.get(id).copied()
    }

    /// The only site that a type works for.
    pub fn vehicle_site(&self, vehicle: VehicleId) -> Option<SiteId> {
        self.roster.sites[vehicle.index()]
    }

    /// Where the day of a type starts and ends, if not at its site.
    pub fn vehicle_garage(&self, vehicle: VehicleId) -> Option<GarageId> {
        self.roster.garages[vehicle.index()]
    }

    /// Whether the source lets this type in. Roads, loads and times are not considered.
    #[inline]
    pub fn may_reach(&self, vehicle: VehicleId, source: SourceId) -> bool {
        self.roster.access[source.index()].as_ref().is_none_or(|allowed| allowed.binary_search(&vehicle).is_ok())
    }

    /// The amount of each visit to a source: whole loads of the largest type that can reach it, then any remainder.
    /// There is at least one. A type with a `count` of 0 sets no load.
    ///
    /// With a `fleet` this is the whole supply; see [`pickup`](Self::pickup).
    pub fn pieces(&self, source: SourceId) -> Vec<f64> {
        let supply = self.network.supply(source);
        let load = self.roster.whole_loads.get(source.index()).copied().unwrap_or(f64::INFINITY);
        if supply <= load {
            return vec![supply];
        }
        let loads = (supply / load * (1.0 + CAPACITY_TOLERANCE)).floor();
        let mut pieces = vec![load; loads as usize];
        let rest = supply - loads * load;
        if rest > CAPACITY_TOLERANCE * supply {
            pieces.push(rest);
        }
        pieces
    }

    /// What a type pays for one leg, for distance and for fuel; `None` if there is no road.
    #[inline]
    pub fn vehicle_leg_cost(&self, vehicle: VehicleId, from: impl Into<Place>, to: impl Into<Place>) -> Option<f64> {
        let [from, to] = [from.into(), to.into()];
        let vehicle = &self.vehicles()[vehicle.index()];
        let rate = match self.roads() {
            Some(roads) => {
                let fuel = self.fuel_rate(from, to)? * roads.fuel_price * vehicle.fuel_factor;
                vehicle.cost_per_distance.unwrap_or(0.0) + fuel
            }
            None => vehicle.cost_per_distance.unwrap_or(1.0),
        };
        Some(self.network.distance(from, to)? * rate)
    }

    /// The minutes that a type takes for one leg; `None` if there is no road, or the problem has no travel times.
    #[inline]
    pub fn vehicle_minutes(&self, vehicle: VehicleId, from: impl Into<Place>, to: impl Into<Place>) -> Option<f64> {
        Some(self.network.minutes(from, to)? / self.vehicles()[vehicle.index()].speed_factor)
    }
}
