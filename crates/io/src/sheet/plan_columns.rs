//! The headings of a plan in a spreadsheet.

use super::grid::{Grid, Row};
use super::headings::{Heading, plain};
use crate::units::Measure;

/// A title and notes may fill this many rows above the headings.
const MAX_TITLE_ROWS: usize = 30;

/// What a column of a plan says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Field {
    Source,
    Site,
    /// Where a route starts: the site again, or a storage network's facility.
    Depot,
    Vehicle,
    Truck,
    Trip,
    Order,
    Amount,
    Skipped,
    Design,
    Market,
    /// Which plan of a front.
    Plan,
    Season,
}

impl Field {
    pub(crate) const ALL: [Self; 13] = [
        Self::Source,
        Self::Site,
        Self::Depot,
        Self::Vehicle,
        Self::Truck,
        Self::Trip,
        Self::Order,
        Self::Amount,
        Self::Skipped,
        Self::Design,
        Self::Market,
        Self::Plan,
        Self::Season,
    ];

    /// Its headings, apart by `|`, the best first.
    fn headings(self) -> &'static str {
        match self {
            Self::Source => {
                "source|source id|source name|farm|farm id|farm code|farm name|farm no|id|code|farmer|supplier|\
                 producer|grower|field|field id|household|mill|customer|name|village|from|\
                 ฟาร์ม|เกษตรกร|รหัส|ชื่อ|trang trại|nông hộ|hộ|mã|tên"
            }
            Self::Site => {
                "site|site id|site name|centre|center|centre id|center id|centre name|center name|collection centre|\
                 collection center|collection point|chilling centre|chilling center|storage|store|plant|hub|\
                 delivers to|deliver to|assigned to|destination|to|ศูนย์|ศูนย์รวบรวม|จุดรับซื้อ|trạm|điểm thu gom|kho"
            }
            Self::Depot => "facility|depot|base",
            Self::Vehicle => "vehicle type|truck type|type of truck|vehicle|ประเภทรถ|loại xe",
            Self::Truck => {
                "truck|truck no|truck number|truck id|truck name|tanker|tanker no|lorry|vehicle no|vehicle number|\
                 vehicle id|driver|รถ|คันที่|xe|số xe"
            }
            Self::Trip => {
                "trip|trip no|trip number|route|route no|route number|route id|route name|tour|round|run|\
                 เที่ยว|สาย|เส้นทาง|chuyến|tuyến"
            }
            Self::Order => {
                "order|stop order|visit order|pickup order|stop|stop no|stop number|sequence|seq|stop sequence|\
                 ลำดับ|ลำดับที่|thứ tự"
            }
            Self::Amount => "amount|quantity|qty|tonnes|ปริมาณ|khối lượng",
            Self::Skipped => "skipped|left out",
            Self::Design => "design",
            Self::Market => "market",
            Self::Plan => "plan",
            Self::Season => "season|season id|year|harvest|scenario|ฤดู|ปี|mùa|vụ|năm",
        }
    }

    pub(crate) fn name(self) -> &'static str {
        self.headings().split('|').next().unwrap_or_default()
    }

    /// How well the heading names it, 0 being best.
    fn rank(self, heading: &Heading) -> Option<usize> {
        // `Trip km` and `Truck (t)` measure a trip or a truck, and name none.
        let measures = matches!(
            heading.stated.measure(),
            Some(Measure::Mass | Measure::Volume | Measure::Length | Measure::Time | Measure::Money(_))
        );
        if measures && self != Self::Amount {
            return None;
        }
        self.headings().split('|').position(|known| heading.is_named(&plain(known)))
    }
}

/// Whether the reader of plans would take a column with this heading for one of its own.
pub(crate) fn is_plan_heading(text: &str) -> bool {
    let heading = Heading::new(text);
    // Beside the columns that we write, the other words for a source, a site or an amount lose.
    let is_rival = |field: Field| match field {
        Field::Source | Field::Site | Field::Amount => field.rank(&heading) == Some(0),
        // It is read only in a problem with seasons, where our own column has the best heading.
        Field::Season => false,
        _ => field.rank(&heading).is_some(),
    };
    Field::ALL.into_iter().any(is_rival)
}

/// The row of headings in a grid.
pub(super) struct PlanHeader {
    pub(super) index: usize,
    pub(super) headings: Vec<Heading>,
}

impl PlanHeader {
    /// The first of the early rows that name most fields.
    pub(super) fn find(grid: &Grid) -> Option<Self> {
        let of_row = |(index, row): (usize, &Row)| Self { index, headings: Heading::of_row(row) };
        let score = |header: &Self| Field::ALL.into_iter().filter(|&field| header.has(field)).count();
        grid.rows.iter().take(MAX_TITLE_ROWS).enumerate().map(of_row).rev().max_by_key(score)
    }

    /// The columns that may hold the field, each after its rank, the best first.
    pub(super) fn candidates(&self, field: Field) -> Vec<(usize, usize)> {
        let ranked = self.headings.iter().enumerate().filter_map(|(column, own)| Some((field.rank(own)?, column)));
        let mut ranked: Vec<_> = ranked.collect();
        ranked.sort_unstable();
        ranked
    }

    pub(super) fn has(&self, field: Field) -> bool {
        self.headings.iter().any(|heading| field.rank(heading).is_some())
    }

    pub(super) fn names_sites(&self) -> bool {
        self.has(Field::Site) || self.has(Field::Depot)
    }
}
