//! Synthesis to bounds on the size of the pattern, with its phase left free.
//!
//! Every request becomes one problem: make the largest |F|/upper over the least |F|/lower as small
//! as it can be. A pencil beam has a lower bound in one direction, which makes the problem convex.
//!
//! 1. `unknowns` removes what symmetry, dead elements and shared phase shifters fix.
//! 2. `search` descends a smooth form of the ratio from many seeded starts.
//! 3. `polish` gives the constraints that are then nearly active to Clarabel, and adds others as
//!    they are violated. The cone program on all directions at once would be too dense for it.
//! 4. `codes` searches among the chips' real states.

mod bounds;
mod codes;
mod descent;
mod design;
mod levels;
mod objective;
mod polish;
mod problem;
mod request;
mod samples;
mod search;
mod unknowns;

pub use bounds::Mask;
pub use design::MaskDesign;
pub use levels::DesignLevels;
pub use request::{DesignOptions, Specification};
