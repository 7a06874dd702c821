//! The CO2 that pellets save over burning in the field.

use agrinet::clustering::Co2Factors;
use agrinet_examples::numbers::{grouped, per_cent_above, span};
use agrinet_examples::{Claim, Study, Table};

/// Tonnes of cobs and husks a year.
pub(crate) const CHIANG_MAI_TONNES: f64 = 48_391.0;
pub(crate) const PROVINCES_TONNES: f64 = 699_768.0;
/// The 15% of Chiang Mai's that reach the co-ops.
const SOLD_TONNES: f64 = 7_258.61;

/// For each region, tonnes of CO2 a year from open burning, making pellets, burning them, and haulage under SCVRP, and
/// the saving.
const PUBLISHED: [[f64; 5]; 2] = [
    [92_798.46, 5_177.81, 74_899.20, 713.05, 12_008.40],
    [1_341_938.25, 74_875.18, 1_083_101.03, 3_763.89, 180_198.14],
];
/// The km and the tonnes of CO2 of each of the paper's four plans.
const HAULAGE: [(f64, f64); 4] =
    [(7_042.50, 2_255.42), (4_827.82, 1_546.15), (2_226.49, 713.05), (11_752.66, 3_763.89)];

/// `hauled` is the CO2 of haulage on our stand-ins for the two regions.
pub(crate) fn run(study: &mut Study, hauled: [f64; 2]) {
    let factors = Co2Factors::default();
    let accounts = [CHIANG_MAI_TONNES, PROVINCES_TONNES].map(|tonnes| factors.account(tonnes, 0.0));
    let ours = [0, 1].map(|region| {
        let account = accounts[region];
        [
            account.open_burning,
            account.pelleting,
            account.pellet_burning,
            hauled[region],
            account.saving() - hauled[region],
        ]
    });

    study.heading("CO2");
    let mut table =
        Table::new("Tonnes of CO2 a year", ["", "Chiang Mai\nours", "\npaper", "nine provinces\nours", "\npaper"]);
    let lines =
        ["burning in the field", "making pellets", "burning the pellets", "haulage, on our stand-ins", "saving"];
    for (line, name) in lines.into_iter().enumerate() {
        let figures =
            [0, 1].map(|region| [ours[region][line], PUBLISHED[region][line]].map(|tonnes| grouped(tonnes, 0)));
        table.row([name.to_owned()].into_iter().chain(figures.into_iter().flatten()));
    }
    study.table(table.note(
        "The first three lines use the paper's tonnes and factors. Our haulage carries each tonne from its field along \
         SCVRP's tour, at the paper's 0.0728 kg a tonne-km, and owes nothing to the paper's answers.",
    ));

    let both = |figure: &dyn Fn(usize) -> f64| format!("{} and {} t", grouped(figure(0), 0), grouped(figure(1), 0));
    let before_haulage = |region: usize| PUBLISHED[region][4] + PUBLISHED[region][3];
    let claim = Claim::new(
        "Pellets emit less than open burning, before haulage",
        both(&before_haulage),
        both(&|region| accounts[region].saving()),
    );
    let is_equal = (0..2).all(|region| (accounts[region].saving() - before_haulage(region)).abs() < 1.0);
    study.claim(claim.holds_if(
        is_equal,
        "The saving a year in the two regions, from the paper's factors, compared to within a tonne.",
    ));

    let loads = HAULAGE.map(|(km, tonnes)| tonnes / km / factors.haulage);
    let claim = Claim::new("The CO2 of haulage", both(&|region| PUBLISHED[region][3]), both(&|region| hauled[region]));
    study.claim(claim.cannot_tell(format!(
        "The roads are unpublished. All four of its figures imply {} t on board over every km, in both regions alike; it \
         never states that load.",
        span(loads, 0)
    )));

    let claim = Claim::new(
        "With haulage, the two regions save about 12,000 and 180,000 t a year",
        both(&|region| PUBLISHED[region][4]),
        both(&|region| ours[region][4]),
    );
    let is_near = (0..2).all(|region| per_cent_above(ours[region][4], PUBLISHED[region][4]).abs() < 10.0);
    study.claim(claim.holds_if(
        is_near,
        "Judged to within a tenth, if all the residue is made into pellets. Haulage is a small part.",
    ));

    let sold = factors.account(SOLD_TONNES, 0.0).saving();
    let claim = Claim::new(
        "That saving comes from only the 15% of the residue that reaches the co-ops",
        format!("{} t in Chiang Mai", grouped(PUBLISHED[0][4], 0)),
        format!("at most {} t", grouped(sold, 0)),
    );
    study.claim(claim.holds_if(
        sold >= PUBLISHED[0][4],
        format!(
            "The paper's sums use all {} t, but by its own text only {} t reach the co-ops.",
            grouped(CHIANG_MAI_TONNES, 0),
            grouped(SOLD_TONNES, 0)
        ),
    ));
}
