//! What a stretch of route collects. Every problem has it, and it does not depend on the order of the stops, so a route
//! keeps only its total and a stretch can be taken out again.

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Load {
    /// What it puts on the truck.
    pub truck: f64,
    /// What it adds to the depot, with the full loads that go there directly.
    pub supply: f64,
    /// Those direct trips; in a route's total, the route itself too.
    pub(crate) trips: usize,
}

impl Load {
    /// A route before its first stop.
    pub(crate) const TRIP: Self = Self { truck: 0.0, supply: 0.0, trips: 1 };

    #[inline]
    #[must_use]
    pub(crate) fn join(self, other: Self) -> Self {
        Self { truck: self.truck + other.truck, supply: self.supply + other.supply, trips: self.trips + other.trips }
    }

    #[inline]
    #[must_use]
    pub(crate) fn without(self, part: Self) -> Self {
        Self { truck: self.truck - part.truck, supply: self.supply - part.supply, trips: self.trips - part.trips }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stretch_joins_and_leaves_again() {
        // A farm of 23 t with trucks of 10 t: two full loads go directly, and 3 t ride along.
        let farm = Load { truck: 3.0, supply: 23.0, trips: 2 };
        let route = Load::TRIP.join(Load { truck: 4.0, supply: 4.0, trips: 0 });
        assert_eq!(route.join(farm), Load { truck: 7.0, supply: 27.0, trips: 3 });
        assert_eq!(route.join(farm).without(farm), route);
    }
}
