//! A paper's claim, and what a run says of it.

use std::fmt;

/// What a run says of a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The run agrees with the paper.
    Holds,
    /// The run, or the paper's own figures, contradict it.
    DoesNotHold,
    /// The answer hangs on something that is unpublished, or that the run does not measure.
    CannotTell,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Holds => "holds",
            Self::DoesNotHold => "does not hold",
            Self::CannotTell => "cannot tell",
        })
    }
}

/// One row of a study's last table. It starts as `cannot tell`.
#[derive(Clone, Debug)]
pub struct Claim {
    pub(crate) statement: String,
    pub(crate) paper: String,
    pub(crate) ours: String,
    pub(crate) verdict: Verdict,
    pub(crate) reason: String,
}

impl Claim {
    /// What the paper says, with its figure and ours.
    pub fn new(statement: impl Into<String>, paper: impl Into<String>, ours: impl Into<String>) -> Self {
        Self {
            statement: statement.into(),
            paper: paper.into(),
            ours: ours.into(),
            verdict: Verdict::CannotTell,
            reason: String::new(),
        }
    }

    /// The run agrees.
    #[must_use]
    pub fn holds(self, reason: impl Into<String>) -> Self {
        Self { verdict: Verdict::Holds, reason: reason.into(), ..self }
    }

    /// The run disagrees.
    #[must_use]
    pub fn fails(self, reason: impl Into<String>) -> Self {
        Self { verdict: Verdict::DoesNotHold, reason: reason.into(), ..self }
    }

    /// The run leaves it open.
    #[must_use]
    pub fn cannot_tell(self, reason: impl Into<String>) -> Self {
        Self { verdict: Verdict::CannotTell, reason: reason.into(), ..self }
    }

    /// It holds or does not, by a test. The reason must be true either way.
    #[must_use]
    pub fn holds_if(self, is_met: bool, reason: impl Into<String>) -> Self {
        if is_met { self.holds(reason) } else { self.fails(reason) }
    }
}
