//! Every key of a problem file.
//!
//! The reader, the schemas, the spreadsheet columns and the messages all follow this table. The model's structs must
//! name the same keys, which the tests in `agreement` enforce.

use agrinet_model::Kind;

pub(crate) use super::sheet_keys::{CONDITION, PAIR, PAIR_DISTANCE, SPREADSHEET, TABLE_VALUE, TIME_PAIR};
use super::vehicle_keys as trucks;
use crate::road_map::keys as map;
use crate::units::Quantity;

/// What a key's value must be.
#[derive(Clone, Copy)]
pub(crate) enum Shape {
    Number,
    Count,
    /// A number of minutes, or `"HH:MM"`.
    Minutes(Span),
    Flag,
    /// A whole number is taken for text too, since ids often are numbers.
    Text,
    Choice(&'static [&'static str]),
    Texts,
    NumberList,
    /// Names of the user's own, each with a number.
    Numbers,
    /// Likewise with text.
    Names,
    Object(&'static [Key]),
    /// A list of objects, or a spreadsheet of them.
    Records(&'static [Key]),
    /// Tables of numbers or of text, each inline or a spreadsheet.
    Tables {
        of_text: bool,
    },
    /// Rows of numbers.
    Rows,
    /// Headings, each with a value, a list of values, or [`CONDITION`].
    Conditions,
}

/// What some minutes measure, which says how small a number may have been meant as hours.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Span {
    /// A time of day, or the length of a shift.
    Hours,
    /// Loading or unloading.
    Stay,
}

#[derive(Clone, Copy)]
pub(crate) struct Key {
    pub(crate) name: &'static str,
    pub(crate) shape: Shape,
    pub(crate) about: &'static str,
    pub(crate) is_required: bool,
    /// The problems that have it; all if empty.
    kinds: &'static [Kind],
    /// Other headings of its spreadsheet column, apart by `|`, in the order of preference.
    pub(crate) headings: &'static str,
    /// What its column holds, if that is to be converted to the problem's units.
    pub(crate) quantity: Option<Quantity>,
    /// Whether a spreadsheet column feeds it only in a problem with `vehicles`; `skip_cost` also in a star.
    pub(crate) needs_vehicles: bool,
    /// Whether it may also be an object with a number for each season.
    pub(crate) is_seasonal: bool,
    /// Whether the reader uses it up, so that the model has no such key.
    #[cfg_attr(not(test), expect(dead_code, reason = "only the tests of agreement ask"))]
    pub(crate) is_for_reader: bool,
}

pub(crate) const fn key(name: &'static str, shape: Shape, about: &'static str) -> Key {
    Key {
        name,
        shape,
        about,
        is_required: false,
        kinds: &[],
        headings: "",
        quantity: None,
        needs_vehicles: false,
        is_seasonal: false,
        is_for_reader: false,
    }
}

impl Key {
    pub(crate) const fn required(self) -> Self {
        Self { is_required: true, ..self }
    }

    pub(super) const fn optional(self) -> Self {
        Self { is_required: false, ..self }
    }

    pub(super) const fn only(self, kinds: &'static [Kind]) -> Self {
        Self { kinds, ..self }
    }

    pub(crate) const fn with_vehicles(self) -> Self {
        Self { needs_vehicles: true, ..self.only(&[LocationRouting]) }
    }

    const fn seasonal(self) -> Self {
        Self { is_seasonal: true, ..self }
    }

    pub(crate) const fn for_reader(self) -> Self {
        Self { is_for_reader: true, ..self }
    }

    pub(crate) const fn or(self, headings: &'static str) -> Self {
        Self { headings, ..self }
    }

    pub(crate) const fn holding(self, quantity: Quantity) -> Self {
        Self { quantity: Some(quantity), ..self }
    }

    pub(crate) fn belongs_to(&self, kind: Option<Kind>) -> bool {
        self.kinds.is_empty() || kind.is_none_or(|kind| self.kinds.contains(&kind))
    }
}

/// Who brings the supply in, which decides whether some columns are read.
#[derive(Clone, Copy)]
pub(crate) enum Carriers {
    Fleet,
    Vehicles,
    /// The sources of a star.
    Sources,
}

/// The keys of a list that spreadsheet columns can feed.
pub(crate) fn columns(keys: &[Key], kind: Option<Kind>, carriers: Carriers) -> Vec<Key> {
    let column = |&key: &Key| match (carriers, key.name) {
        // With `vehicles`, the heading "service time" has a key of its own.
        (Carriers::Vehicles, "service") => Some(key.or("")),
        (Carriers::Vehicles, _) => Some(key),
        // A bare "penalty" stays unread, so that the sheet of an older star keeps its meaning.
        (Carriers::Sources, "skip_cost") => Some(Key { needs_vehicles: false, ..key.or("skip penalty") }),
        (Carriers::Sources | Carriers::Fleet, _) => (!key.needs_vehicles).then_some(key),
    };
    keys.iter().filter(|key| key.belongs_to(kind)).filter_map(column).collect()
}

use Kind::{Clustering, LocationRouting, PlantSiting, StorageNetwork};
use Shape::{Choice, Count, Flag, Number, Numbers, Object, Records, Tables, Text, Texts};

const PLANTS: &[Kind] = &[PlantSiting];
const STORAGE: &[Kind] = &[StorageNetwork];
const KINDS: Shape = Choice(&{
    let mut names = [""; Kind::ALL.len()];
    let mut index = 0;
    while index < names.len() {
        names[index] = Kind::ALL[index].name();
        index += 1;
    }
    names
});

const ID: Key = key("id", Text, "Text that is unique in its list.").required().or(
    "code|รหัส|mã|mã số|farm id|field id|source id|site id|name|ชื่อ|tên|farm name|site name|farm|field|household|source|site|centre|center|storage|depot|plant|facility|market|place|location|village|city|label|node|index|no|number|ลำดับ|stt",
);
const X: Key = key("x", Number, "To the east, on a plane.").or("easting|x coordinate|x coord|coord x");
const Y: Key = key("y", Number, "To the north, on a plane.").or("northing|y coordinate|y coord|coord y");
const LAT: Key = key("lat", Number, "Degrees north.").or("latitude|gps lat|gps latitude|lat deg|ละติจูด|vĩ độ");
const LON: Key =
    key("lon", Number, "Degrees east.").or("longitude|lng|long|gps lon|gps lng|gps longitude|lon deg|ลองจิจูด|kinh độ");
const CAPACITY: Key = key("capacity", Number, "The most that it takes in; unlimited if absent.")
    .holding(Quantity::Amount)
    .or("cap|max capacity|storage capacity|ความจุ|sức chứa|công suất");
const OPENING_COST: Key = key("opening_cost", Number, "Paid when it is open; 0 by default.")
    .holding(Quantity::Money)
    .or("fixed cost|open cost|building cost|construction cost|setup cost|cost|ต้นทุน|chi phí");

pub(crate) const SUPPLY: Key = key("supply", Number, "The amount to collect; with seasons, perhaps one for each id.")
    .required()
    .seasonal()
    .holding(Quantity::Amount)
    .or("demand|tonnes|tons|tonnage|tonne|ton|amount|quantity|qty|weight|production|harvest|volume|kg|ปริมาณ|ผลผลิต|ตัน|sản lượng|khối lượng|tấn");

const SEASON: &[Key] = &[
    ID.or("season|year|harvest|scenario|name|ฤดู|ปี|vụ|mùa|năm"),
    key("weight", Number, "A probability or a number of days, used as given; 1 / the number of seasons by default.")
        .or("probability|chance|share|days"),
];

pub(crate) const SOURCE: &[Key] = &[
    ID,
    X,
    Y,
    LAT,
    LON,
    SUPPLY,
    key("service", Number, "Counts towards a route's length limit, and costs nothing.")
        .holding(Quantity::Distance)
        .or("service time"),
    key("feedstock", Text, "The id of what it supplies.").only(PLANTS).or("material|crop"),
    trucks::SOURCE_EARLIEST,
    trucks::SOURCE_LATEST,
    trucks::SERVICE_TIME,
    trucks::DELIVER_BY,
    trucks::ACCESS,
    trucks::SKIP_COST,
];

const DESIGN: &[Key] =
    &[ID, key("feedstocks", Texts, "The feedstocks that it accepts; all if absent."), CAPACITY, OPENING_COST];

pub(crate) const SITE: &[Key] = &[
    ID,
    X,
    Y,
    LAT,
    LON,
    key("at", Text, "The id of the source whose place it shares."),
    CAPACITY,
    OPENING_COST,
    key("required", Flag, "Whether every plan must open it.").or("must open|mandatory"),
    key("max_routes", Count, "The most trips that start here.").only(&[LocationRouting]).or("max trips"),
    key("population", Number, "The people at risk around a plant here.").only(PLANTS).or("people|ประชากร|dân số"),
    key("designs", Records(DESIGN), "The plants that could be built here.").only(PLANTS),
    trucks::SITE_EARLIEST,
    trucks::SITE_LATEST,
    trucks::UNLOAD_TIME,
];

/// A place with nothing but a position: a market, or a stop of a tour.
pub(crate) const PLACE: &[Key] = &[ID, X, Y, LAT, LON];

/// A column that holds both coordinates. It is a key of `columns` only.
pub(crate) const POSITION: Key = key("position", Text, "");

pub(super) const UNITS: Key = key(
    "units",
    Object(&[
        key("amount", Text, "Of supplies and capacities, such as `t` or `kg`.").or("weight|mass|supply"),
        key("distance", Text, "Such as `km`, `m` or `mi`; great circles are worked out in it.").or("length"),
        key("money", Text, "Of costs, such as `baht`.").or("currency|cost"),
    ]),
    "The units of the numbers. They label the output, and spreadsheet columns in other units are converted to them.",
);

const LIMITS: Shape = Object(&[key("min", Count, "The fewest."), key("max", Count, "The most.")]);
const HAULAGE: Shape = Object(&[
    key("cost", Number, "For one unit over one unit of distance; 0 by default."),
    key("emissions", Number, "Likewise."),
]);
pub(super) const OBJECTIVES: Shape = Object(&[
    key("cost", Number, "Money."),
    key("emissions", Number, "Greenhouse gas."),
    key("risk", Number, "People exposed."),
]);

pub(crate) const HEADER: [Key; 3] = [
    key("$schema", Text, "For editors; not read."),
    key("format", Count, "The version of the file format: 1.").required(),
    key("problem", KINDS, "Which problem this is.").required(),
];

pub(crate) const PROBLEM: &[Key] = &[
    HEADER[0],
    HEADER[1],
    HEADER[2],
    key("name", Text, "Free text."),
    UNITS,
    key("sources", Records(SOURCE), "The farms, fields or mills.").required(),
    key("sites", Records(SITE), "The candidate centres, storages or plants.").required(),
    key("seasons", Records(SEASON), "The harvests that the same sites must serve."),
    key("open_sites", LIMITS, "How many sites may open."),
    key(
        "distance",
        Object(&[
            key("scale", Number, "Multiplies distances from positions; 1 by default."),
            key(
                "rounding",
                Choice(&["none", "nearest", "up", "down"]),
                "Rounds distances from positions, after scaling.",
            ),
            key("tables", Tables { of_text: false }, "Distances that override positions."),
            key(
                "unlisted",
                Choice(&["positions", "no-road"]),
                "What holds for pairs that no table gives; `positions` by default.",
            )
            .or("missing"),
            map::MAP,
            map::PROFILE,
            map::MARGIN,
            map::MAX_OFFROAD,
        ]),
        "Where distances come from.",
    ),
    key(
        "time",
        Object(&[
            key("speed", Number, "Units of distance in an hour."),
            key("tables", Tables { of_text: false }, "Minutes that override the speed and the map."),
        ]),
        "Where travel times come from.",
    ),
    key(
        "fleet",
        Object(&[
            key("capacity", Number, "What a truck carries; unlimited if absent.")
                .only(&[LocationRouting, StorageNetwork]),
            key("cost_per_distance", Number, "1 by default, or 0 in a star with `delivery_cost`."),
            key("route_cost", Number, "The fixed cost of a trip; 0 by default."),
            key("max_route_length", Number, "The longest trip."),
            key("routes", LIMITS, "How many trips there may be."),
            key("rounds", Count, "How often each route is driven; 1 by default.").only(STORAGE),
            key("repeat", Flag, "Whether each route is driven as often as its load needs, in place of `rounds`.")
                .only(STORAGE),
        ]),
        "The trucks.",
    )
    .only(&[Clustering, LocationRouting, StorageNetwork]),
    key("vehicles", Records(trucks::VEHICLE), "The types of truck, in place of `fleet`.").with_vehicles(),
    key(
        "garages",
        Records(&[ID.or("garage|code|name|yard|depot|place|location"), X, Y, LAT, LON]),
        "Where trucks start and end their day.",
    )
    .with_vehicles(),
    key("transport", Choice(&["tour", "star"]), "How supply reaches a centre; `tour` by default.").only(&[Clustering]),
    key("radius", Number, "The cap on the distance from a source to its site.").only(&[Clustering, StorageNetwork]),
    key(
        "co2",
        Object(&[
            key("open_burning", Number, "Burning a tonne in the field."),
            key("pelleting", Number, "Making pellets of a tonne."),
            key("pellet_burning", Number, "Burning those pellets."),
            key("haulage", Number, "Hauling a tonne one km."),
        ]),
        "Turns on the CO2 account, in tonnes of CO2. The defaults are for corn cobs and husks.",
    )
    .only(&[Clustering]),
    key(
        "roads",
        Object(&[
            key("fuel_price", Number, "The price of a litre.").required(),
            key("classes", Numbers, "Litres per unit of distance, by class.").required(),
            key("tables", Tables { of_text: true }, "The class of each road."),
            key("rates", Tables { of_text: false }, "Litres per unit of distance, for pairs that have no class."),
            map::KINDS,
        ]),
        "Prices legs by fuel.",
    )
    .only(&[LocationRouting]),
    key("facilities", Records(&[ID, X, Y, LAT, LON, OPENING_COST]), "The candidate bases of the trucks.")
        .required()
        .only(STORAGE),
    key("delivery_cost", Number, "For one unit over one unit of distance; 1 by default, or 0 in a star.")
        .only(&[Clustering, StorageNetwork]),
    key("split", Flag, "Whether a source may divide its supply.").only(STORAGE),
    key("markets", Records(PLACE), "The buyers of the output.").required().only(PLANTS),
    key("max_markets", Count, "The most markets in use.").only(PLANTS),
    key(
        "feedstocks",
        Records(&[
            ID.or("feedstock|name|code"),
            key("price", Number, "For one unit; 0 by default."),
            key("yield", Number, "The output of one unit; 1 by default."),
            key("emissions", Number, "For one unit; may be negative."),
        ]),
        "The raw materials.",
    )
    .only(PLANTS),
    key("inbound", HAULAGE, "Haulage from sources to plants.").only(PLANTS),
    key("outbound", HAULAGE, "Haulage from plants to markets.").only(PLANTS),
    key(
        "scale_cost",
        Object(&[
            key("base_cost", Number, "The cost of a plant of the base size.").required(),
            key("base_size", Number, "The intake of that plant.").required(),
            key("exponent", Number, "Above 0 and at most 1.").required(),
        ]),
        "Economies of scale.",
    )
    .only(PLANTS),
    key(
        "exposure",
        Object(&[
            key("people_per_distance", Number, "For links that no table gives."),
            key("tables", Tables { of_text: false }, "People, from site ids to market ids."),
            key("per", Choice(&["link", "unit"]), "Whether they count once or for each unit of output."),
        ]),
        "The people along links to market.",
    )
    .only(PLANTS),
    key("weights", OBJECTIVES, "How much each objective matters; 1 by default.").only(PLANTS),
    key("prices", OBJECTIVES, "What a unit of each objective is worth; 1 by default.").only(PLANTS),
];

/// The lists of a problem whose records have positions.
pub(crate) fn place_lists() -> impl Iterator<Item = &'static str> {
    let has_positions =
        |list: &&Key| matches!(list.shape, Records(keys) if keys.iter().any(|key| key.name == LAT.name));
    PROBLEM.iter().filter(has_positions).map(|list| list.name)
}
