//! Special functions that `libm` lacks.

pub mod bessel;
mod elliptic;
mod fresnel;
mod fresnel_table;
mod modified_bessel;
mod real;

pub use elliptic::EllipticE;
pub use fresnel::{Method, fresnel};
pub use real::{Real, cis_pi};

pub(crate) use fresnel::Chirp;
