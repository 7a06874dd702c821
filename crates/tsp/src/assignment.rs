//! The assignment relaxation of a one-way tour: every stop gets a successor, and subtours are allowed.

use agrinet_metaheuristics::Interrupt;

use crate::costs::Costs;

const FREE: usize = usize::MAX;

/// The cheapest choice of successors, with prices that prove it: no arc costs less than `leaving` + `entering`.
pub(crate) struct Assignment {
    pub(crate) successor: Vec<usize>,
    pub(crate) leaving: Vec<f64>,
    pub(crate) entering: Vec<f64>,
}

/// Shortest augmenting paths. If interrupted, the stops that are left get any free successor; the prices stay valid.
pub(crate) fn solve(costs: &Costs<'_>, interrupt: &Interrupt) -> Assignment {
    let count = costs.count;
    let (mut successor, mut predecessor) = (vec![FREE; count], vec![FREE; count]);
    let (mut leaving, mut entering) = (vec![0.0; count], vec![0.0; count]);
    for first in (0..count).take_while(|_| !interrupt.is_due()) {
        let (mut distance, mut reached_from) = (vec![f64::INFINITY; count], vec![FREE; count]);
        let (mut unsettled, mut settled): (Vec<usize>, Vec<usize>) = ((0..count).collect(), Vec::new());
        let (mut row, mut radius) = (first, 0.0);
        let mut column = loop {
            let mut nearest = 0;
            for (slot, &column) in unsettled.iter().enumerate() {
                let through = radius + costs.get(row, column) - leaving[row] - entering[column];
                if column != row && through < distance[column] {
                    (distance[column], reached_from[column]) = (through, row);
                }
                let known = distance[unsettled[nearest]];
                if distance[column] < known || (distance[column] == known && predecessor[column] == FREE) {
                    nearest = slot;
                }
            }
            let column = unsettled.swap_remove(nearest);
            radius = distance[column];
            if predecessor[column] == FREE {
                break column;
            }
            settled.push(column);
            row = predecessor[column];
        };
        leaving[first] += radius;
        for column in settled {
            entering[column] -= radius - distance[column];
            leaving[predecessor[column]] += radius - distance[column];
        }
        while column != FREE {
            predecessor[column] = reached_from[column];
            column = std::mem::replace(&mut successor[reached_from[column]], column);
        }
    }
    let free_columns = (0..count).filter(|&column| predecessor[column] == FREE);
    successor.iter_mut().filter(|next| **next == FREE).zip(free_columns).for_each(|(next, column)| *next = column);
    Assignment { successor, leaving, entering }
}
