//! A study's report. Its parts are printed as they come, and kept for the HTML page.

use agrinet::{Plan, Problem};

use crate::table::PAGE_WIDTH;
use crate::{Claim, Effort, Fallible, Plot, Table, Verdict, html};

pub(crate) enum Block {
    Heading(String),
    Paragraph(String),
    /// Text whose lines and spaces matter.
    Listing(String),
    Table(Table),
    /// A caption, and panels that stand side by side.
    Figure(String, Vec<Plot>),
}

/// The text, tables, figures and verdicts of one run.
pub struct Study {
    pub(crate) title: String,
    pub(crate) blocks: Vec<Block>,
    pub(crate) claims: Vec<Claim>,
    pub(crate) main_plan: Option<(Problem, Plan)>,
}

impl Study {
    /// Opens the report.
    pub fn titled(title: &str) -> Self {
        println!("{title}\n{}", "=".repeat(title.chars().count()));
        Self { title: title.to_owned(), blocks: Vec::new(), claims: Vec::new(), main_plan: None }
    }

    /// Opens the report, and says how much of the paper's protocol it takes on.
    pub fn new(title: &str, effort: Effort) -> Self {
        let mut study = Self::titled(title);
        let run = effort.pick(
            "This is a tiny run, for the tests.",
            "This is the short run; --full takes on more of the paper's protocol.",
            "This is the full run, with the caps stated below, which keep it within about 20 minutes.",
        );
        study.say(format!(
            "{run} Effort is counted in iterations and nodes, so the results do not depend on the machine. Tables \
             and figures carry the paper's numbers; --out FILE.html draws the figures."
        ));
        study
    }

    /// Starts a section.
    pub fn heading(&mut self, heading: &str) {
        println!("\n\n{heading}\n{}", "-".repeat(heading.chars().count()));
        self.blocks.push(Block::Heading(heading.to_owned()));
    }

    /// Adds a paragraph.
    pub fn say(&mut self, text: impl Into<String>) {
        let text = text.into();
        println!("\n{}", textwrap::fill(&text, PAGE_WIDTH));
        self.blocks.push(Block::Paragraph(text));
    }

    /// Adds text that is already laid out.
    pub fn listing(&mut self, text: String) {
        println!("\n{}", text.trim_end());
        self.blocks.push(Block::Listing(text));
    }

    /// Adds a table.
    pub fn table(&mut self, table: Table) {
        print!("\n{table}");
        self.blocks.push(Block::Table(table));
    }

    /// Adds a figure, which only the HTML page shows.
    pub fn figure(&mut self, caption: impl Into<String>, panels: impl IntoIterator<Item = Plot>) {
        self.blocks.push(Block::Figure(caption.into(), panels.into_iter().collect()));
    }

    /// Keeps a verdict for the last table.
    pub fn claim(&mut self, claim: Claim) {
        self.claims.push(claim);
    }

    /// Sets the plan that `--out` writes in any form but HTML.
    pub fn main_plan(&mut self, problem: impl Into<Problem>, plan: Plan) {
        self.main_plan = Some((problem.into(), plan));
    }

    /// Prints the table of claims, which ends the report.
    #[must_use]
    pub fn conclude(self) -> Self {
        println!("\n\nVerdicts\n--------\n\n{}\n", self.tally());
        let mut table = Table::prose([("", 2), ("claim", 29), ("paper", 19), ("ours", 22), ("verdict", 40)]);
        for (claim, number) in self.claims.iter().zip(1..) {
            let verdict = format!("{}\n{}", claim.verdict.to_string().to_uppercase(), claim.reason);
            table.row([number.to_string(), claim.statement.clone(), claim.paper.clone(), claim.ours.clone(), verdict]);
        }
        print!("{table}");
        self
    }

    /// The verdict on the first claim whose statement has these words.
    pub fn verdict(&self, words: &str) -> Option<Verdict> {
        self.claims.iter().find(|claim| claim.statement.contains(words)).map(|claim| claim.verdict)
    }

    /// The whole study as one page that needs no other file.
    ///
    /// # Errors
    /// If a figure cannot be drawn.
    pub fn to_html(&self) -> Fallible<String> {
        html::page(self)
    }

    /// Checks what every study promises, for its test: a value in every cell, a reason for every verdict, and figures
    /// that can be drawn.
    ///
    /// # Panics
    /// If a promise is broken.
    pub fn assert_is_whole(&self) {
        let page = self.to_html().expect("the figures can be drawn");
        assert!(page.contains("<svg") && self.main_plan.is_some());
        for word in page.split(|letter: char| !letter.is_alphabetic()) {
            assert!(word != "NaN" && word != "inf", "the page has {word}");
        }
        assert!(!self.claims.is_empty());
        for claim in &self.claims {
            assert!([&claim.paper, &claim.ours, &claim.reason].iter().all(|text| !text.is_empty()), "{claim:?}");
        }
    }

    pub(crate) fn tally(&self) -> String {
        let count = |verdict| self.claims.iter().filter(|claim| claim.verdict == verdict).count();
        format!(
            "{} claims. Holds: {}. Does not hold: {}. Cannot tell: {}.",
            self.claims.len(),
            count(Verdict::Holds),
            count(Verdict::DoesNotHold),
            count(Verdict::CannotTell)
        )
    }
}
