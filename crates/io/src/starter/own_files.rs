//! A starter problem around the user's own files.

use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf};

use agrinet_model::Kind;

use super::{files, make_room};
use crate::document::Node;
use crate::error::ErrorKind;
use crate::geo::frames::look_like_degrees;
use crate::geo::is_on_globe;
use crate::sheet::{self, Content, Sketch};
use crate::{Error, write_file};

/// Each list, with the words that point to it in the name of a file or a sheet.
const ROLES: [(&str, &str); 4] = [
    ("sources", "source|farm|field|household|grower|supplier|supply"),
    ("sites", "site|depot|centre|center|storage|warehouse|candidate"),
    ("facilities", "facilit|base|garage"),
    ("markets", "market|buyer"),
];

/// Whether a part suits the list that has this name and these words.
type Test = fn(&Part, &str, &str) -> bool;

/// A sheet of the user's.
struct Part {
    /// As the problem file names it.
    file: String,
    /// The name of the sheet or of the file, in lower case.
    name: String,
    sketch: Sketch,
}

fn toml_text(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

impl Part {
    fn records(&self) -> impl Iterator<Item = &Node> {
        self.sketch.listing.iter().flat_map(|listing| &listing.records).map(|row| &row.record)
    }

    /// Whether its `x` and `y` look like degrees, and nothing says what they are.
    fn has_bare_degrees(&self) -> bool {
        let points: Vec<[f64; 2]> =
            self.records().filter_map(|record| Some([record.get("x").number()?, record.get("y").number()?])).collect();
        let has_crs = self.sketch.listing.as_ref().is_some_and(|listing| listing.frame.crs.is_some());
        !has_crs && look_like_degrees(&points) && points.into_iter().all(is_on_globe)
    }

    fn is_on_earth(&self) -> bool {
        let crs = self.sketch.listing.as_ref().and_then(|listing| listing.frame.crs.as_ref());
        crs.is_some_and(|crs| !crs.is_unknown())
            || self.has_bare_degrees()
            || self.records().any(|record| record.get("lat").number().is_some())
    }

    fn reference(&self) -> String {
        let mut entries = vec![format!("file = {}", toml_text(&self.file))];
        entries.extend(self.sketch.sheet.as_deref().map(|sheet| format!("sheet = {}", toml_text(sheet))));
        entries.extend(self.has_bare_degrees().then(|| "crs = \"EPSG:4326\"".to_owned()));
        format!("{{ {} }}", entries.join(", "))
    }

    /// The lines that name it as a list.
    fn lines(&self, list: &str) -> String {
        let account = self.sketch.account.first();
        let unread = account.map_or(&[][..], |account| &account.unread);
        let mut lines = String::new();
        if !unread.is_empty() {
            lines += &format!(
                "# Columns that are not used: {}\n",
                crate::error::some_of(unread.iter().map(|heading| crate::error::quoted(heading)), 30)
            );
        }
        if list == "sources" && self.sketch.content != Content::Sources {
            lines += "# TO DO: name the column of amounts, by adding after the file's name: , columns = { supply = \"its heading\" }\n";
        }
        if let Some(account) = account.filter(|account| list == "sources" && !account.seasons.is_empty()) {
            lines += "# Each year is a season that the same sites must serve. All count alike, unless each has a `weight`.\n";
            lines += &(sheet::seasons_line(account.seasons.iter().map(|season| season.id.as_str())) + "\n");
        }
        if unread.iter().any(|heading| heading == "folder") {
            lines += &format!(
                "# TO DO: if only one folder of pins holds the {list}, add after the file's name: , filter = {{ folder = \"its name\" }}\n"
            );
        }
        if self.has_bare_degrees() {
            lines += "# Its x and y look like degrees. If they are not, set crs = \"plane\".\n";
        }
        lines + &format!("{list} = {}", self.reference())
    }
}

/// The way from the folder to the file, so that the two can be moved together.
fn relative(file: &Path, folder: &Path) -> Result<String, Error> {
    let whole = |path: &Path| {
        path.canonicalize()
            .map_err(|why| Error::new(ErrorKind::Unreadable, path.display(), format_args!("cannot be read: {why}")))
    };
    // The file itself may be a link, beside which its companions lie.
    let parent = file.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let (target, folder) = (whole(parent)?.join(file.file_name().unwrap_or_default()), whole(folder)?);
    let shared = target.components().zip(folder.components()).take_while(|(a, b)| a == b).count();
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    let path = if shared > 1 { up.chain(target.components().skip(shared)).collect() } else { target.clone() };
    let text = path.to_str().ok_or_else(|| Error::at(file.display(), "has a name that is not Unicode; rename it"))?;
    Ok(text.replace(std::path::MAIN_SEPARATOR, "/"))
}

/// Gives each list a part: by name, then by columns, then in the order given.
fn cast<'a>(lists: &[(&'static str, &str)], parts: &'a [Part]) -> Vec<Option<&'a Part>> {
    let mut cast = vec![None; lists.len()];
    let mut free: Vec<&Part> = parts.iter().filter(|part| part.sketch.content != Content::Table).collect();
    let tests: [Test; 4] = [
        |part, _, words| part.sketch.content != Content::Other && words.split('|').any(|word| part.name.contains(word)),
        |part, list, _| {
            matches!((list, part.sketch.content), ("sources", Content::Sources) | ("sites", Content::Sites))
        },
        |part, _, _| part.sketch.content != Content::Other,
        // A file that was named on purpose may need only its columns named, but a workbook has sheets of notes too.
        |part, list, words| {
            part.sketch.sheet.is_none() || list == "sources" || words.split('|').any(|word| part.name.contains(word))
        },
    ];
    for test in tests {
        for (slot, (list, words)) in cast.iter_mut().zip(lists).filter(|(slot, _)| slot.is_none()) {
            *slot = free.iter().position(|part| test(part, list, words)).map(|index| free.remove(index));
        }
    }
    cast
}

/// The starter's own lines, from the lists on, with every stand-in number made a comment.
fn settings(kind: Kind, sources: &Part, tables: &[String]) -> String {
    let starter = files(kind)[0].1;
    let is_list = |line: &str| ROLES.iter().any(|role| line.starts_with(role.0));
    let is_choice = |line: &str| ["transport", "repeat"].iter().any(|key| line.starts_with(key));
    let mut text = String::new();
    for line in starter.lines().skip_while(|line| !is_list(line)).skip_while(|line| is_list(line)) {
        if line.starts_with("# tables") && !tables.is_empty() {
            text += &format!("tables = [{}]\n", tables.join(", "));
        } else if line.is_empty() || line.starts_with(['#', '[']) || is_choice(line) {
            text += &format!("{line}\n");
        } else {
            text += &format!("# {line}\n");
        }
    }
    let feedstocks: BTreeSet<&str> = sources.records().filter_map(|record| record.get("feedstock").text()).collect();
    if kind == Kind::PlantSiting && !feedstocks.is_empty() {
        let rows: String = feedstocks.iter().map(|id| format!("  {{ id = {} }},\n", toml_text(id))).collect();
        text = format!("\n# Give each its figures, as in the example below.\nfeedstocks = [\n{rows}]\n{text}");
    }
    // With no cost of haulage, every plan would be as good as any other.
    text.replace("# inbound = { cost = 2, emissions = 0.000073 }", "inbound = { cost = 1, emissions = 0 }")
}

/// Writes a commented `problem.toml` of this kind that names these files, which stay where they are. Each file or sheet
/// becomes a list or a table of distances by its name, by its columns, or else by its order: sources, sites, and then
/// facilities or markets. A list that no file gives is the list before it. Returns the path of the problem file, which
/// may still need a column named before it can be read.
///
/// # Errors
/// A file that cannot be read or has no use, no list of places, or a problem file that is there already.
pub fn init_from(kind: Kind, folder: impl AsRef<Path>, from: &[impl AsRef<Path>]) -> Result<PathBuf, Error> {
    let folder = folder.as_ref();
    let mut parts = Vec::new();
    for path in from.iter().map(AsRef::as_ref) {
        for sketch in sheet::sketch(path)? {
            let name = sketch
                .sheet
                .clone()
                .unwrap_or_else(|| path.file_stem().unwrap_or_default().to_string_lossy().into_owned());
            parts.push((path, Part { file: path.display().to_string(), name: name.to_lowercase(), sketch }));
        }
    }
    let (paths, mut parts): (Vec<&Path>, Vec<Part>) = parts.into_iter().unzip();
    let is_wanted = |role: &(&str, &str)| files(kind)[0].1.lines().any(|line| line.starts_with(role.0));
    let lists: Vec<(&str, &str)> = ROLES.into_iter().filter(is_wanted).collect();
    require_uses(&lists, &parts, kind, folder)?;
    make_room(folder, ["problem.toml"].into_iter())?;
    for (part, path) in parts.iter_mut().zip(paths) {
        part.file = relative(path, folder)?;
    }
    let path = folder.join("problem.toml");
    write_file(&path, compose(kind, &lists, &parts).as_bytes()).map(|()| path)
}

fn require_uses(lists: &[(&'static str, &str)], parts: &[Part], kind: Kind, folder: &Path) -> Result<(), Error> {
    let cast = cast(lists, parts);
    let is_used = |file: &str| {
        cast.iter().flatten().any(|part| part.file == file)
            || parts.iter().any(|part| part.file == file && part.sketch.content == Content::Table)
    };
    if cast.iter().all(Option::is_none) {
        return Err(Error::at(folder.display(), "none of the files is a list of places"));
    } else if let Some(spare) = parts.iter().find(|part| !is_used(&part.file)) {
        let lists = lists.iter().map(|list| list.0).collect::<Vec<_>>().join(", ");
        return Err(Error::at(
            &spare.file,
            format_args!("is one list too many: {kind} has {lists}, and tables of distances"),
        ));
    }
    Ok(())
}

fn compose(kind: Kind, lists: &[(&'static str, &str)], parts: &[Part]) -> String {
    let cast = cast(lists, parts);
    let Some(mut previous) = cast.iter().copied().flatten().next() else { return String::new() };
    let sources = previous;
    let units = if sources.is_on_earth() {
        "units = { distance = \"km\" } # add"
    } else {
        "# units = { distance = \"km\" } # and"
    };
    let mut text = format!(
        "{}\n# The numbers below are examples, and are switched off: remove the # before a key, and put in your own. Then run\n\
         #   agrinet inspect problem.toml\n#   agrinet solve problem.toml --out report.html\n\n\
         format = 1\nproblem = \"{kind}\"\n{units} amount = \"t\" and money = \"baht\", or your own\n\n\
         # Beside `file`, columns = {{ id = \"Owner\" }} names a column, filter = {{ Province = \"Khon Kaen\" }} chooses rows,\n\
         # and incomplete = \"skip\" leaves out those with gaps.\n",
        files(kind)[0].1.lines().next().unwrap_or_default()
    );
    let is_cast = |part: &Part| cast.iter().flatten().any(|&chosen| std::ptr::eq(chosen, part));
    for part in
        parts.iter().filter(|part| !is_cast(part) && !matches!(part.sketch.content, Content::Table | Content::Other))
    {
        text += &format!(
            "# TO DO: {} also lists places, but is not used; if they belong to a list below, copy them into its sheet\n",
            part.reference()
        );
    }
    for ((list, _), part) in lists.iter().zip(cast) {
        match part {
            Some(part) => {
                text += &format!("{}\n", part.lines(list));
                previous = part;
            }
            None if *list == "sources" => text += &format!("{}\n", previous.lines(list)),
            None => {
                text += &format!(
                    "{list} = {} # no file of {list} was given, so each of these places is one\n",
                    previous.reference()
                )
            }
        }
    }
    let tables: Vec<String> =
        parts.iter().filter(|part| part.sketch.content == Content::Table).map(Part::reference).collect();
    text + &settings(kind, sources, &tables)
}
