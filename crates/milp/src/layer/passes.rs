//! A solve that holds at any spread of magnitudes. An ordinary model takes one run of HiGHS; another is run again until
//! its prices suit the answer and its loosened rows hold.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::answer::{Answer, End, Point};
use super::pricing::Pricing;
use super::worker::Watch;
use super::{Model, Var, ones};
use crate::{Error, Settings};

/// A pass gains at least six of the 120 orders of magnitude that products of our numbers can span, and usually all.
const MAX_PRICINGS: usize = 8;
/// Each round settles one way to fill a site with large supplies; few sites are filled to the brim.
const MAX_CUT_ROUNDS: usize = 40;
/// Costs beyond a gap this wide are a tier of their own, beside which the others are within the tolerance of a proof.
const TIER_GAP: f64 = 1e4;

impl Model {
    pub(crate) fn solve(&self, settings: &Settings) -> Result<Answer, Error> {
        self.solve_watched(settings, &|_| ())
    }

    pub(crate) fn solve_watched(&self, settings: &Settings, watch: Watch<'_>) -> Result<Answer, Error> {
        if self.has_impossible_row() {
            return Ok(Answer::infeasible());
        } else if self.columns.is_empty() {
            return Ok(Answer {
                end: End::Optimal,
                point: Some(Point::default()),
                bound: self.offset,
                ..Answer::unknown()
            });
        }
        self.require_finite()?;
        let mut answer = self.solve_with_cuts(settings, watch)?;
        if let Some(point) = answer.point.as_ref().filter(|_| answer.end == End::Optimal && self.has_whole_variables())
            && let Some(rest) = self.below_top_tier(point)
            && let Some(better) = rest.solve(settings)?.point
            && self.outlay(&better) <= self.outlay(point)
        {
            answer.point = Some(better);
        }
        Ok(answer)
    }

    fn solve_with_cuts(&self, settings: &Settings, watch: Watch<'_>) -> Result<Answer, Error> {
        let mut model = Cow::Borrowed(self);
        let mut bound = f64::NEG_INFINITY;
        for _ in 0..MAX_CUT_ROUNDS {
            let answer = model.solve_with_prices(settings, watch)?;
            bound = bound.max(answer.bound);
            let cuts = answer.point.as_ref().map(|point| model.cuts_against(point)).unwrap_or_default();
            if cuts.is_empty() {
                return Ok(Answer { bound, ..answer });
            }
            for cut in cuts {
                model.to_mut().add("tiny_terms", cut);
            }
        }
        Ok(Answer { bound, ..Answer::unknown() })
    }

    fn solve_with_prices(&self, settings: &Settings, watch: Watch<'_>) -> Result<Answer, Error> {
        let mut pricing = self.first_pricing(settings)?;
        let mut model = Cow::Borrowed(self);
        let mut best = Answer::unknown();
        for _ in 0..MAX_PRICINGS {
            let pass = model.run(pricing, settings, watch)?;
            if pass.end == End::Infeasible && !model.skips_presolve && self.has_wide_rows() {
                // Presolve is what most often goes wrong on numbers that differ only in their last digits.
                model.to_mut().skips_presolve = true;
                continue;
            } else if pass.end == End::Infeasible {
                return Ok(if best.point.is_none() { pass } else { best });
            }
            let bound = pricing.valid_bound(self, pass.bound);
            best.bound = best.bound.max(bound);
            let Some(point) = pass.point else { break };
            if self.paid(&point).next().is_none() && self.free_columns().all(|column| column.cost >= 0.0) {
                // Nothing costs less than nothing.
                return Ok(Answer {
                    end: End::Optimal,
                    point: Some(point),
                    bound: self.constant(),
                    reduced_costs: None,
                });
            }
            let is_suited = pricing.suits(self, &point);
            let is_finished = is_suited && pass.end == End::Optimal;
            if is_finished && self.meets(&point, pass.bound) {
                return Ok(Answer { point: Some(point), bound, ..pass });
            }
            let next = Pricing::for_point(self, &point);
            if best.point.as_ref().is_none_or(|best| self.outlay(&point) < self.outlay(best)) {
                if self.has_whole_variables() && !is_suited {
                    model.to_mut().start = Some(point.ones());
                }
                best.point = Some(point);
            }
            if is_finished && model.start.is_some() {
                // From a start, HiGHS now and then says "optimal" with its bound still far below.
                model.to_mut().start = None;
                continue;
            } else if is_suited || next == pricing {
                break;
            }
            pricing = next;
        }
        Ok(best)
    }

    /// Where costs spread widely, the start or the linear relaxation shows which of them matter.
    fn first_pricing(&self, settings: &Settings) -> Result<Pricing, Error> {
        if let Some(pricing) = Pricing::ordinary(self) {
            return Ok(pricing);
        }
        let guess = match &self.start {
            Some(ones) => Some(Point::of_ones(self.columns.len(), ones)),
            None if self.has_whole_variables() => self.relaxed().solve_with_prices(settings, &|_| ())?.point,
            None => None,
        };
        Ok(match guess {
            Some(point) => Pricing::for_point(self, &point),
            None => Pricing::for_size(self, self.cost_sizes().fold(0.0, f64::max)),
        })
    }

    /// Where a point cannot avoid huge costs, any choice of the rest passes for optimal. This is the model of that
    /// choice: it may pay each huge cost as often as the point does, for free.
    fn below_top_tier(&self, point: &Point) -> Option<Self> {
        let dearest = self.paid(point).map(|(column, _)| column.cost).fold(0.0, f64::max);
        let mut sizes: Vec<f64> = self.cost_sizes().filter(|&size| size <= dearest).collect();
        sizes.sort_unstable_by(f64::total_cmp);
        let huge = sizes.windows(2).rfind(|pair| pair[1] > TIER_GAP * pair[0])?[1];
        if self.paid(point).all(|(column, _)| column.cost >= huge)
            || self.paid(point).any(|(column, _)| column.cost >= huge && !column.is_integer)
        {
            return None;
        }
        let mut rest = self.clone();
        rest.start = Some(point.ones());
        let mut by_cost: BTreeMap<u64, Vec<Var>> = BTreeMap::new();
        for (index, column) in rest.columns.iter_mut().enumerate() {
            if column.cost >= huge && !column.is_fixed() {
                by_cost.entry(std::mem::take(&mut column.cost).to_bits()).or_default().push(Var(index));
            }
        }
        for alike in by_cost.into_values() {
            match alike.iter().filter(|&&var| point.is_set(var)).count() {
                0 => alike.into_iter().for_each(|var| rest.fix(var, 0.0)),
                count => rest.at_most("huge_costs", ones(alike), count as f64),
            }
        }
        Some(rest)
    }
}
