//! Numbers with units, as mappers write them. What cannot be read is no limit.

const KM_PER_MILE: f64 = 1.609_344;
const METRES_PER_FOOT: f64 = 0.3048;

/// Splits a positive number from what follows it.
fn number_and_unit(text: &str) -> Option<(f64, &str)> {
    let text = text.trim();
    let end = text.find(|c: char| !c.is_ascii_digit() && c != '.' && c != ',').unwrap_or(text.len());
    let (digits, unit) = text.split_at(end);
    // A comma before three digits marks thousands, as in `10,000 lbs`. Any other is a decimal comma.
    let marks_thousands = digits.rsplit_once(',').is_some_and(|(_, last)| last.len() == 3);
    let number: f64 = digits.replace(',', if marks_thousands { "" } else { "." }).parse().ok()?;
    (number > 0.0).then_some((number, unit.trim()))
}

/// A speed limit in km/h; of several, the least.
pub(super) fn speed(text: &str) -> Option<f64> {
    text.split(';').filter_map(single_speed).min_by(f64::total_cmp)
}

fn single_speed(text: &str) -> Option<f64> {
    if let Some((number, unit)) = number_and_unit(text) {
        return match unit {
            "" | "km/h" | "kmh" | "kph" => Some(number),
            "mph" => Some(number * KM_PER_MILE),
            "knots" => Some(number * 1.852),
            _ => None,
        };
    }
    // A country's implied limit, as in `DE:urban`. Those outside towns are above a truck's speeds.
    let zone = text.split_once(':').map_or(text, |(_, zone)| zone).trim();
    match zone {
        "walk" | "living_street" => Some(7.0),
        "urban" => Some(50.0),
        _ => Some(number_and_unit(zone.strip_prefix("zone")?.trim_start_matches(':'))?.0),
    }
}

pub(super) fn tonnes(text: &str) -> Option<f64> {
    let (number, unit) = number_and_unit(text)?;
    match unit {
        "" | "t" | "T" | "tonnes" | "tons" => Some(number),
        "kg" => Some(number / 1000.0),
        "st" => Some(number * 0.907_184_74),
        "lt" => Some(number * 1.016_046_9),
        "lbs" | "lb" => Some(number * 0.000_453_592_37),
        _ => None,
    }
}

pub(super) fn metres(text: &str) -> Option<f64> {
    let (number, unit) = number_and_unit(text)?;
    match unit {
        "" | "m" => Some(number),
        "cm" => Some(number / 100.0),
        "ft" => Some(number * METRES_PER_FOOT),
        _ => {
            let inches = number_and_unit(unit.strip_prefix('\'')?).map_or(0.0, |(inches, _)| inches);
            Some((number + inches / 12.0) * METRES_PER_FOOT)
        }
    }
}

/// A duration as `mm`, `hh:mm`, `hh:mm:ss` or ISO 8601's `PT1H30M`.
pub(super) fn minutes(text: &str) -> Option<f64> {
    let total = if let Some(mut rest) = text.strip_prefix("PT") {
        let mut total = 0.0;
        for (letter, minutes) in [('H', 60.0), ('M', 1.0), ('S', 1.0 / 60.0)] {
            if let Some((number, after)) = rest.split_once(letter) {
                total += number.parse::<f64>().ok()? * minutes;
                rest = after;
            }
        }
        total
    } else {
        let parts: Vec<f64> = text.split(':').map(|part| part.trim().parse().ok()).collect::<Option<_>>()?;
        match parts[..] {
            [minutes] => minutes,
            [hours, minutes] => hours * 60.0 + minutes,
            [hours, minutes, seconds] => hours * 60.0 + minutes + seconds / 60.0,
            _ => return None,
        }
    };
    (total > 0.0 && total.is_finite()).then_some(total)
}
