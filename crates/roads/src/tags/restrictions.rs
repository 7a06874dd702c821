//! Which turn restrictions bind the truck.

use super::{Tags, vehicle_classes};
use crate::Profile;

/// What a restriction says of the turn that it describes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TurnRule {
    Forbidden,
    /// It is the only one allowed.
    Mandatory,
}

/// The rule of a relation, if it is a turn restriction that holds for the truck at all hours.
pub(crate) fn turn_rule(tags: Tags<'_>, profile: &Profile) -> Option<TurnRule> {
    let classes = vehicle_classes(profile);
    let class = tags.get("type")?.strip_prefix("restriction")?;
    if !class.is_empty() && !classes.contains(&class.strip_prefix(':')?) {
        return None;
    }
    // Unlike on a road's access, `motorcar` among the exceptions means cars alone.
    let exempts_truck = |class: &str| class != "motorcar" && classes.contains(&class);
    if tags.get("except").is_some_and(|list| list.split(';').map(str::trim).any(exempts_truck)) {
        return None;
    }
    let value = tags.get_for_truck("restriction", profile)?;
    if value.ends_with("_on_red") {
        None
    } else if value.starts_with("no_") {
        Some(TurnRule::Forbidden)
    } else {
        value.starts_with("only_").then_some(TurnRule::Mandatory)
    }
}
