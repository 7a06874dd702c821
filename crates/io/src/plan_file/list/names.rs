//! Finding an id as a spreadsheet or a person has respelt it.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

/// Without what typing and saving change: capitals, spaces, the form of accents, the apostrophe that keeps a formula
/// text, and the zeros before a number.
fn loose(id: &str) -> String {
    let letters = id.trim().trim_start_matches('\'').nfkc().filter(|letter| !letter.is_whitespace());
    let text: String = letters.flat_map(char::to_lowercase).collect();
    if text.bytes().all(|byte| byte.is_ascii_digit()) { text.trim_start_matches('0').to_owned() } else { text }
}

/// The ids of one list.
pub(super) struct Names<'a> {
    exact: HashMap<&'a str, usize>,
    /// `None` where several ids are alike, so that only their own spellings will do.
    loose: HashMap<String, Option<usize>>,
    ids: Vec<&'a str>,
}

impl<'a> Names<'a> {
    pub(super) fn new(ids: impl Iterator<Item = &'a str>) -> Self {
        let mut names = Self { exact: HashMap::new(), loose: HashMap::new(), ids: ids.collect() };
        for (index, &id) in names.ids.iter().enumerate() {
            names.exact.insert(id, index);
            names.loose.entry(loose(id)).and_modify(|alike| *alike = None).or_insert(Some(index));
        }
        names
    }

    pub(super) fn find(&self, text: &str) -> Option<usize> {
        let exact = self.exact.get(text).or_else(|| self.exact.get(text.strip_prefix('\'')?));
        exact.copied().or_else(|| *self.loose.get(&loose(text)).filter(|_| !text.is_empty())?)
    }

    /// The id that a mistyped one is close to.
    pub(super) fn nearest(&self, text: &str) -> Option<&'a str> {
        /// Comparing takes the product of two lengths, for every id.
        const LONGEST: usize = 60;
        let ids = self.ids.iter().filter(|id| id.len().max(text.len()) <= LONGEST);
        let (slips, id) = ids.map(|&id| (strsim::osa_distance(text, id), id)).min_by_key(|close| close.0)?;
        (4 * slips <= text.chars().count()).then_some(id)
    }
}
