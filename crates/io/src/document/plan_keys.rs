//! Every key of a plan file.

use agrinet_model::Kind::{Clustering, LocationRouting, PlantSiting, StorageNetwork};

use super::keys::Shape::{Choice, Count, Flag, Number, NumberList, Numbers, Object, Records, Rows, Text, Texts};
use super::keys::{HEADER, Key, OBJECTIVES, UNITS, key};

const SOURCE_ID: Key = key("source", Text, "A source's id.").required();
const SITE_ID: Key = key("site", Text, "A site's id.").required();

const COMPARISON: &[Key] = &[
    key("baseline", Numbers, "The baseline's key figures."),
    key("plan", Numbers, "The plan's."),
    key("saving", Numbers, "The first less the second."),
    key("baseline_violations", Texts, "The rules that the baseline breaks."),
    key("opened", Texts, "The sites that only the plan opens."),
    key("closed", Texts, "The sites that only the baseline opens."),
    key(
        "changes",
        Records(&[
            SOURCE_ID,
            key("season", Text, "The season in which it changes."),
            key("from", Texts, "Its sites in the baseline."),
            key("to", Texts, "Its sites in the plan."),
            key("truck", Text, "The truck that now calls, if that changes."),
            key("loading", NumberList, "When loading begins, before and now, in minutes after midnight."),
        ]),
        "The sources for which something changes.",
    ),
];

const ASSIGNMENTS: Key = key(
    "assignments",
    Records(&[SOURCE_ID, SITE_ID, key("amount", Number, "The whole supply if absent.")]),
    "Where supply goes. A plan has either this or `seasons`.",
);

const ROUTES: Key = key(
    "routes",
    Records(&[
        key("depot", Text, "Where it starts and ends.").required(),
        key("stops", Texts, "Where it calls, in order.").required(),
        key("load", Number, "What it collects."),
        key("distance", Number, "Of one round."),
        key("drives", Count, "With `fleet.repeat`: how often it is driven. It follows from the load, and is not read.")
            .only(&[StorageNetwork]),
        key("driving_minutes", Number, "Of one round, if the problem gives travel times."),
        key("vehicle", Text, "The type of its truck; may be left out where there is only one.").with_vehicles(),
        key("truck", Count, "Tells trucks of a type apart; a truck of its own if absent.").with_vehicles(),
        key("amounts", NumberList, "What it collects at each stop.").with_vehicles(),
        key("departure", Text, "When it sets out. Times are for people, and are not read.").with_vehicles(),
        key("arrivals", Texts, "When it gets to each stop.").with_vehicles(),
        key("loading", Texts, "When loading begins at each stop.").with_vehicles(),
        key("site_arrival", Text, "When it gets to its site.").with_vehicles(),
        key("unloading", Text, "When unloading begins.").with_vehicles(),
        key("end", Text, "When the truck is empty, or after its last trip back at its garage.").with_vehicles(),
    ]),
    "The trucks' routes.",
);

const SKIPPED: Key = key("skipped", Texts, "The sources that are left out.").only(&[Clustering, LocationRouting]);

const DIRECT_TRIPS: Key = key(
    "direct_trips",
    Records(&[SOURCE_ID, SITE_ID, key("trips", Count, "Round trips with a full truck.").required()]),
    "The full loads.",
);

const PLANTS: Key = key(
    "plants",
    Records(&[
        SITE_ID,
        key("design", Text, "Its design's id, or null."),
        key("market", Text, "Who takes its output.").required(),
        key("intake", Number, "What it takes in."),
        key("output", Number, "What it ships."),
    ]),
    "What is built at each open site.",
);

const SEASON: &[Key] = &[
    key("id", Text, "The season's id.").required(),
    key("weight", Number, "What its costs are multiplied by in the objective. It is not read."),
    key("costs", Numbers, "Its costs: not weighted, and without the sites' costs."),
    key("objectives", OBJECTIVES, "Likewise.").only(&[PlantSiting]),
    ASSIGNMENTS.required(),
    ROUTES,
    SKIPPED,
    DIRECT_TRIPS,
    PLANTS,
];

const MEAN_HARVEST: &[Key] = &[
    key(
        "outcome",
        Choice(&["serves", "fails", "infeasible", "not-found"]),
        "Whether its sites serve every season; the last two say that the mean harvest itself has no plan.",
    ),
    key("open", Texts, "The sites that it opens."),
    key("facility", Text, "Its trucks' base.").only(&[StorageNetwork]),
    key("objective", Number, "Of the best plan found for all seasons with those sites."),
    key("saving", Number, "That objective less the plan's."),
    key("infeasible", Texts, "The seasons in which the sites are proved to fail."),
    key("unsolved", Texts, "The seasons for which no plan was found with them."),
];

pub(crate) const PLAN: &[Key] = &[
    HEADER[0],
    HEADER[1].optional(),
    HEADER[2].optional(),
    UNITS,
    key("method", Text, "The method that found it."),
    key("seed", Count, "Its seed."),
    key("seconds", Number, "The time that it took."),
    key("status", Choice(&["optimal", "feasible"]), "`optimal` only if proved."),
    key("objective", Number, "The problem's objective."),
    key("bound", Number, "A valid lower bound, or null."),
    key("costs", Numbers, "The parts of the objective."),
    key("objectives", OBJECTIVES, "Unweighted.").only(&[PlantSiting]),
    key("model_objective", Number, "The objective of a published clustering model."),
    key("model_solved", Flag, "Whether that is the model's optimum."),
    key("facility", Text, "The trucks' base.").only(&[StorageNetwork]),
    key("open", Texts, "The open sites."),
    ASSIGNMENTS,
    ROUTES,
    SKIPPED,
    DIRECT_TRIPS,
    PLANTS,
    key("seasons", Records(SEASON), "What is decided anew in each season of a problem that has them."),
    key("mean_harvest", Object(MEAN_HARVEST), "What planning for the mean harvest would come to. It is not read."),
    key("comparison", Object(COMPARISON), "With a baseline: the saving, and what changes. It is not read."),
    key("history", Rows, "The seconds and the objective of each better plan on the way."),
];
