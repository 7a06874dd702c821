//! Why there is no result.

use agrinet_model::Invalid;

/// Why there is no plan, front or tour.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read or written.
    #[error(transparent)]
    File(#[from] agrinet_io::Error),
    /// A builder was given bad data.
    #[error(transparent)]
    Invalid(#[from] Invalid),
    /// The method does not suit this problem, one of its keys, its size, the options or this build.
    #[error("{0}")]
    Unsupported(String),
    /// It is proved that there is no plan; the text says why, and what would mend it where that is known.
    ///
    /// [`Problem::screen`](crate::Problem::screen) gives the same causes as data. If it finds none, the proof is the
    /// exact solver's, and holds only for all the limits together.
    #[error("the problem is infeasible:\n{0}")]
    Infeasible(String),
    /// The search ended without a plan. One may exist.
    #[error("no plan was found before the search ended; one may exist, so try a longer time limit or looser limits")]
    NotFound,
    /// The exact solver, or the machine, failed.
    #[error("{0}")]
    Solver(String),
    /// With `vehicles`: the search ended without a plan, and says which sources it could not place. One may exist.
    #[error("no plan was found; one may exist, so try a longer time limit or looser limits\n{0}")]
    Unplaced(agrinet_engine::Shortfall),
}

impl Error {
    /// Whether the input is at fault, rather than the problem having no plan or none being found.
    pub fn is_bad_input(&self) -> bool {
        matches!(self, Self::File(_) | Self::Invalid(_) | Self::Unsupported(_))
    }
}

impl From<agrinet_model::Obstacles> for Error {
    fn from(obstacles: agrinet_model::Obstacles) -> Self {
        Self::Infeasible(obstacles.to_string())
    }
}

impl From<agrinet_engine::BadParams> for Error {
    fn from(error: agrinet_engine::BadParams) -> Self {
        Self::Unsupported(error.to_string())
    }
}

impl From<agrinet_tsp::Error> for Error {
    fn from(error: agrinet_tsp::Error) -> Self {
        match error {
            agrinet_tsp::Error::NotFound => Self::NotFound,
            agrinet_tsp::Error::Infeasible => Self::Infeasible(error.to_string()),
            _ => Self::Unsupported(error.to_string()),
        }
    }
}

#[cfg(feature = "milp")]
impl From<agrinet_milp::Error> for Error {
    fn from(error: agrinet_milp::Error) -> Self {
        match error {
            agrinet_milp::Error::Solver(message) => Self::Solver(message),
            _ => Self::Unsupported(error.to_string()),
        }
    }
}
