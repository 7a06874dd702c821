//! The keys of `vehicles`, and those of sources and sites that need it.

use agrinet_model::Kind::{Clustering, LocationRouting};

use super::keys::Shape::{Count, Flag, Minutes, Number, Text, Texts};
use super::keys::Span::{Hours, Stay};
use super::keys::{Key, key};
use crate::units::Quantity;

const OPENS: &str = "ready time|ready|earliest time|window start|tw start|start time|open|opens|open time|\
                     opening time|open from|available from|เวลาเปิด|giờ mở cửa";
const CLOSES: &str = "due time|due date|due|latest time|window end|tw end|end time|close|closes|close time|\
                      closing time|open until|available until|เวลาปิด|giờ đóng cửa";

pub(super) const SOURCE_EARLIEST: Key =
    key("earliest", Minutes(Hours), "Loading begins no earlier.").with_vehicles().or(OPENS);
pub(super) const SOURCE_LATEST: Key =
    key("latest", Minutes(Hours), "Loading begins no later.").with_vehicles().or(CLOSES);
pub(super) const SERVICE_TIME: Key = key("service_time", Minutes(Stay), "What loading takes at each visit.")
    .with_vehicles()
    .or("loading time|load time|service duration|stop time");
pub(super) const DELIVER_BY: Key = key("deliver_by", Minutes(Hours), "The unloading of its trip begins no later.")
    .with_vehicles()
    .or("delivery deadline|deliver before");
pub(super) const ACCESS: Key = key("vehicles", Texts, "The types of truck that can reach it; all if absent.")
    .with_vehicles()
    .or("allowed vehicles|vehicle types|allowed trucks|truck types|vehicle|trucks|vehicles allowed|trucks allowed|\
         tankers allowed|allowed tankers|tanker types|lorries allowed|allowed lorries");
pub(super) const SKIP_COST: Key = key("skip_cost", Number, "The cost of leaving it out; it is collected if absent.")
    .with_vehicles()
    .only(&[Clustering, LocationRouting])
    .holding(Quantity::Money)
    .or("skip penalty|penalty");

pub(super) const SITE_EARLIEST: Key =
    key("earliest", Minutes(Hours), "Unloading begins no earlier.").with_vehicles().or(OPENS);
pub(super) const SITE_LATEST: Key =
    key("latest", Minutes(Hours), "Unloading begins no later.").with_vehicles().or(CLOSES);
pub(super) const UNLOAD_TIME: Key =
    key("unload_time", Minutes(Stay), "What unloading takes.").with_vehicles().or("unloading time|service time");

pub(super) const VEHICLE: &[Key] = &[
    key("id", Text, "Text that is unique in its list.")
        .required()
        .or("code|type|vehicle type|truck type|vehicle|truck|name|รหัส|ชื่อ|mã|tên|tanker type|tanker|lorry type|lorry"),
    key("count", Count, "How many there are in all; unlimited if absent.")
        .or("number|available|number available|number of trucks|number of vehicles|quantity|qty|จำนวน|số lượng"),
    key("capacity", Number, "What one carries; unlimited if absent.")
        .holding(Quantity::Amount)
        .or("cap|payload|max load|load|ความจุ|tải trọng"),
    key("fixed_cost", Number, "Paid for each truck that is used; 0 by default.")
        .holding(Quantity::Money)
        .or("daily cost|cost per day|cost per truck|cost per vehicle"),
    key("route_cost", Number, "Paid for each trip; 0 by default.")
        .holding(Quantity::Money)
        .or("trip cost|cost per trip|cost per route"),
    key("cost_per_distance", Number, "1 by default, or 0 with `roads`.").or("cost per km|cost km|cost per mile"),
    key("cost_per_hour", Number, "For the whole day, waiting included; 0 by default.").or("hourly cost|hourly rate"),
    key("fuel_factor", Number, "With `roads`: multiplies a leg's fuel cost; 1 by default."),
    key("max_trips", Count, "The most trips in one day; 1 by default.").or("trips|trips per day"),
    key("max_stops", Count, "The most stops of a trip.").or("stops|stops per trip"),
    key("max_route_length", Number, "The longest trip.").holding(Quantity::Distance).or("max distance|max trip length"),
    key("earliest", Minutes(Hours), "The day starts no earlier.").or("shift start|start|start time|available from"),
    key("latest", Minutes(Hours), "The day ends no later.").or("shift end|end|end time|available until"),
    key("max_duration", Minutes(Hours), "The longest day.").or("shift length|max shift|shift"),
    key("speed_factor", Number, "Travel times are divided by it; 1 by default."),
    key("site", Text, "The id of the only site that it works for.").or("depot|site id"),
    key("garage", Text, "The id of the garage where its day starts and ends.").or("yard|garage id"),
    key("hired", Flag, "Whether its day starts at its first stop."),
];
