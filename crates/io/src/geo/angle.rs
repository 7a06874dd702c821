//! Latitudes and longitudes in text: with minutes and seconds, with a hemisphere, or both in one cell.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Axis {
    Latitude,
    Longitude,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Angle {
    pub(crate) degrees: f64,
    /// What its N, S, E or W shows.
    pub(crate) axis: Option<Axis>,
}

/// The axis and the sign that a word such as `S` or `west` names.
pub(crate) fn hemisphere(word: &str) -> Option<(Axis, f64)> {
    match word.to_lowercase().as_str() {
        "n" | "north" | "เหนือ" => Some((Axis::Latitude, 1.0)),
        "s" | "south" | "ใต้" => Some((Axis::Latitude, -1.0)),
        "e" | "east" | "ตะวันออก" => Some((Axis::Longitude, 1.0)),
        "w" | "west" | "ตะวันตก" => Some((Axis::Longitude, -1.0)),
        _ => None,
    }
}

/// What may follow degrees, minutes and seconds.
const MARKS: [&str; 3] = ["°º˚d", "'′’´`", "\"″”"];

/// One angle, such as `16°24'00"N`, `S 16 24.5` or `16,42 N`.
pub(crate) fn parse(text: &str) -> Option<Angle> {
    let text = text.trim().replace("''", "\"").replace("’’", "\"").replace(['−', '–'], "-");
    let is_letter = |letter: char| letter.is_alphabetic() && letter != 'º';
    let body = text.trim_matches(is_letter);
    let side = match text.split_once(body)? {
        ("", "") => None,
        (word, "") | ("", word) => Some(hemisphere(word)?),
        _ => return None,
    };
    let body = body.trim();
    let is_negative = body.starts_with('-');
    let body = body.strip_prefix(['-', '+']).unwrap_or(body);
    // Without its hemisphere, `16-24-36` could be a date.
    let parts = sixtieths(&if side.is_some() { body.replace('-', ":") } else { body.to_owned() })?;
    let size = parts[0] + parts[1] / 60.0 + parts[2] / 3600.0;
    let sign = match side {
        Some((_, sign)) if is_negative && sign > 0.0 => return None,
        Some((_, sign)) => sign,
        None if is_negative => -1.0,
        None => 1.0,
    };
    // The divisions leave noise that would show in a converted file.
    let size = if parts[1..] == [0.0; 2] { size } else { (size * 1e10).round() / 1e10 };
    Some(Angle { degrees: sign * size, axis: side.map(|side| side.0) })
}

/// Degrees, minutes and seconds, of which only the last that is given may have a fraction.
fn sixtieths(mut text: &str) -> Option<[f64; 3]> {
    let mut parts = [0.0; 3];
    for (index, marks) in MARKS.into_iter().enumerate() {
        let end = text.find(|letter: char| !letter.is_ascii_digit() && !".,".contains(letter)).unwrap_or(text.len());
        let (number, rest) = text.split_at(end);
        parts[index] =
            number.replace(',', ".").parse().ok().filter(|&part| part < if index == 0 { 361.0 } else { 60.005 })?;
        let rest = rest.trim_start();
        text = rest.strip_prefix(|mark| marks.contains(mark) || mark == ':').unwrap_or(rest).trim_start();
        if text.is_empty() {
            return Some(parts);
        } else if number.contains(['.', ',']) {
            return None;
        }
    }
    None
}

/// Two angles in one cell, in the order written.
pub(crate) fn parse_pair(text: &str) -> Option<[Angle; 2]> {
    let text = text.trim().trim_start_matches(['(', '[']).trim_end_matches([')', ']']);
    if text.len() > 120 {
        return None;
    }
    let halves = |first: &str, second: &str| Some([parse(first)?, parse(second)?]);
    let is_decimal = |word: &str| word.contains('.') && word.parse::<f64>().is_ok();
    // Survey apps and KML add a height, and perhaps an accuracy.
    let words: Vec<&str> = text.split([' ', ',', ';', '\n']).filter(|word| !word.is_empty()).collect();
    if let [first, second, rest @ ..] = &words[..]
        && is_decimal(first)
        && is_decimal(second)
        && rest.len() <= 2
        && rest.iter().all(|word| word.parse::<f64>().is_ok())
    {
        return halves(first, second);
    }
    for separator in [";", "/", ", ", "\n"] {
        if let Some(pair) = text.split_once(separator).and_then(|(first, second)| halves(first, second)) {
            return Some(pair);
        }
    }
    // Elsewhere a cut is sure only if it is the one that leaves two marked angles: `16,42` is a single number.
    let is_marked = |half: &str| half.contains(|letter: char| !letter.is_ascii_digit() && !" -+".contains(letter));
    let mut pairs = text.match_indices([' ', ',']).filter_map(|(at, _)| {
        let (first, second) = (&text[..at], &text[at + 1..]);
        halves(first, second)
            .filter(|pair| is_marked(first) && is_marked(second) && pair[0].axis.is_some() == pair[1].axis.is_some())
    });
    let pair = pairs.next()?;
    pairs.all(|other| other == pair).then_some(pair)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_angle_is_read_in_each_of_its_spellings() {
        for text in [
            "16°24'36\"S",
            "S 16° 24′ 36″",
            "16 24 36 s",
            "-16:24:36",
            "16-24-36S",
            "16º24.6'S",
            "16,41 S",
            "16d24'36''South",
        ] {
            assert_eq!(parse(text).map(|angle| angle.degrees), Some(-16.41), "{text}");
        }
        assert_eq!(parse("-0 30").map(|angle| angle.degrees), Some(-0.5));
        for text in ["", "N", "16 61 N", "16.5 30", "-16 N", "N 16 S", "16 24 36 10", "16'24°", "Plot 7", "16.24.36"] {
            assert_eq!(parse(text), None, "{text}");
        }
    }

    #[test]
    fn a_pair_is_cut_only_where_that_is_sure() {
        for text in [
            "16.5, 102.75",
            "(16.5,102.75)",
            "16.5 102.75 180.0 4.5",
            "16,5; 102,75",
            "16,5 102,75",
            "16°30'N 102°45'E",
            "N 16 30 00 E 102 45 00",
            "16.5° N, 102.75° E",
        ] {
            assert_eq!(parse_pair(text).map(|pair| pair.map(|angle| angle.degrees)), Some([16.5, 102.75]), "{text}");
        }
        for text in ["16,42", "16 30", "16.5", "Khon Kaen, Thailand", "16°30'"] {
            assert_eq!(parse_pair(text), None, "{text}");
        }
    }
}
