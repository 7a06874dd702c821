//! The best choice among the routes that the engine has listed.

use agrinet_model::{Programme, Selection};

use crate::layer::{Model, Sum, Var};
use crate::{Error, Settings};

/// Solves a programme as far as the settings allow. It serves `agrinet::solve`, and is no part of the API.
///
/// # Errors
/// If HiGHS fails.
pub fn select(programme: &Programme, settings: &Settings) -> Result<Selection, Error> {
    let mut model = Model::default();
    model.skips_presolve = true;
    let mut rows = vec![Sum::new(); programme.rows.len()];
    let mut vars: Vec<Var> = Vec::new();
    for (index, column) in programme.columns.iter().enumerate() {
        let var = model.binary("column", &[index], column.cost);
        for &(row, value) in &column.entries {
            rows[row].push((var, value));
        }
        vars.push(var);
    }
    // The known plan may lie outside the programme. A column that meets every row by itself stands in for it, so that
    // HiGHS looks at nothing dearer.
    let known = model.binary("known", &[], programme.ceiling);
    for (mut terms, &[least, most]) in rows.into_iter().zip(&programme.rows) {
        terms.push((known, least.max(0.0)));
        model.between("row", terms, least, most);
    }
    model.start = Some(vec![known]);

    let answer = model.solve(settings)?;
    let better = answer.point.filter(|point| !point.is_set(known));
    let chosen = better.map(|point| (0..vars.len()).filter(|&index| point.is_set(vars[index])).collect());
    Ok(Selection { chosen, bound: answer.bound.min(programme.ceiling) })
}

#[cfg(test)]
mod tests {
    use agrinet_model::ProgrammeColumn;

    use super::*;

    /// Three farms, a route for each pair at 4, and one for the last alone at 3. Half of each pair would cost 6.
    fn three_farms(ceiling: f64) -> Selection {
        let column =
            |cost, farms: &[usize]| ProgrammeColumn { cost, entries: farms.iter().map(|&farm| (farm, 1.0)).collect() };
        let columns = vec![column(4.0, &[0, 1]), column(4.0, &[1, 2]), column(4.0, &[0, 2]), column(3.0, &[2])];
        select(&Programme { columns, rows: vec![[1.0; 2]; 3], ceiling }, &Settings::new()).unwrap()
    }

    #[test]
    fn the_best_whole_choice_below_the_ceiling_is_found_and_proved() {
        let selection = three_farms(9.0);
        assert_eq!(selection.chosen, Some(vec![0, 3]));
        assert!((selection.bound - 7.0).abs() < 1e-6);
    }

    #[test]
    fn with_nothing_below_the_ceiling_that_is_the_bound() {
        let selection = three_farms(6.5);
        assert_eq!(selection.chosen, None);
        assert!((selection.bound - 6.5).abs() < 1e-6);
    }
}
