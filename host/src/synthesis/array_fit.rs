//! An array fitted to a wanted pattern, with all its figures.

use super::array::{ArrayDesign, ArraySource};
use super::coverage::Across;
use super::export::{ShapedArray, write_trade_off};
use super::flatness::Flatness;
use super::layout::Layout;
use super::lobes::sidelobe_anywhere;
use super::method::FitOptions;
use super::ridge::TradeOffPoint;
use super::summary::{FitSummary, Outcome, cut_degrees};
use super::target::Target;
use crate::Result;
use crate::array::Array;
use crate::output::write_csv;
use beamwright_core::Angle;
use serde::Serialize;
use std::path::Path;

/// Where on an array's sphere a pattern that is given against θ is wanted.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Placement {
    /// The plane of the pattern. The default holds a line of elements, or else the z axis and the
    /// array's broadside.
    pub phi: Option<Angle>,
    /// What a planar array does across that plane.
    pub across: Option<Across>,
}

/// The weights of an array whose pattern comes near a wanted one.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ArrayFit {
    /// The plane of the pattern, if it holds the z axis. Otherwise angles are from broadside.
    pub phi_deg: Option<f64>,
    /// The angle of broadside in that plane.
    pub broadside_deg: f64,
    /// How well the exact weights do.
    #[serde(flatten)]
    pub summary: FitSummary,
    /// The highest side lobe anywhere in front of a planar array, in the plane or out of it.
    pub hemisphere_sidelobe_db: Option<f64>,
    /// J after rounding to the chips' codes.
    pub quantised_residual: f64,
    /// The Chebyshev residual then.
    pub quantised_chebyshev_residual: f64,
    /// The ripple then.
    pub quantised_ripple_db: Option<f64>,
    /// The highest side lobe then.
    pub quantised_sidelobe_db: Option<f64>,
    /// The array with its new weights.
    #[serde(flatten)]
    pub shaped: ShapedArray,
    /// What the user should know before trusting the design.
    pub warnings: Vec<String>,
    /// The design with exact weights, and after quantisation.
    #[serde(skip)]
    pub(crate) designs: [ArrayDesign; 2],
    #[serde(skip)]
    pub(crate) layout: Layout,
    /// What is wanted in the plane.
    #[serde(skip)]
    pub(crate) in_plane: Target,
    #[serde(skip)]
    request: (Target, Placement),
}

impl ArrayFit {
    /// Fits the weights of `array` to `target`.
    pub fn new(
        array: &Array,
        target: &Target,
        placement: Placement,
        options: FitOptions,
    ) -> Result<Self> {
        let source = ArraySource::new(array, target, placement.phi, placement.across)?;
        let (layout, in_plane) = (source.layout(), source.in_plane());
        let wavelengths = layout.wavelengths();
        let method = options.resolve(wavelengths)?;
        let design = source.design(method)?;
        let shaped = ShapedArray::new(array, layout.shared(&design.weights))?;
        let built = source.as_built(&design, shaped.steered().radiated());
        let [flatness, built_flatness] = [&design, &built].map(|design| {
            Flatness::of(&in_plane, wavelengths, |thetas| layout.cut(&design.weights, thetas))
        });
        let outcome = Outcome {
            target: source.target(),
            wavelengths,
            kind: options.method,
            method,
            choice: design.choice,
            figures: design.figures,
            flatness,
        };
        let across = placement.across.unwrap_or_default();
        let is_beam = |direction| across.holds(layout, source.target(), direction);
        let anywhere =
            (!layout.is_line).then(|| sidelobe_anywhere(layout, &design.weights, is_beam));
        Ok(Self {
            phi_deg: layout.plane.phi.map(Angle::degrees),
            broadside_deg: layout.plane.degrees(0.0),
            summary: outcome.summary()?,
            hemisphere_sidelobe_db: anywhere.transpose()?.flatten(),
            quantised_residual: built.figures.residual,
            quantised_chebyshev_residual: built.figures.chebyshev_residual,
            quantised_ripple_db: built_flatness.ripple_db,
            quantised_sidelobe_db: built_flatness.sidelobe_db,
            warnings: [
                shaped.warnings(),
                outcome.warnings(),
                Vec::from_iter(layout.plane.warning()),
            ]
            .concat(),
            shaped,
            designs: [design, built],
            layout: layout.clone(),
            in_plane,
            request: (target.clone(), placement),
        })
    }

    /// The regularised designs of the same array, as μ falls to 1e-6.
    pub fn trade_off(&self) -> Result<Vec<TradeOffPoint>> {
        let (target, placement) = &self.request;
        let source = ArraySource::new(&self.layout.array, target, placement.phi, placement.across)?;
        Ok(source.trade_off())
    }

    /// Writes the pattern before and after quantisation, and the wanted one, against θ as CSV.
    pub fn write_pattern(&self, path: &Path) -> Result<()> {
        let degrees = cut_degrees(self.summary.length_lambda);
        let thetas: Vec<f64> = degrees.iter().map(|theta| theta.to_radians()).collect();
        let [ideal, built] = self.designs.each_ref().map(|d| self.layout.cut(&d.weights, &thetas));
        let rows = (0..thetas.len()).map(|i| {
            let wanted = self.in_plane.at(thetas[i]).field.norm();
            [
                self.layout.plane.degrees(thetas[i]),
                ideal[i].norm(),
                ideal[i].arg().to_degrees(),
                wanted,
                built[i].norm(),
            ]
        });
        write_csv(path, &["theta_deg", "amplitude", "phase_deg", "wanted", "quantised"], rows)
    }

    /// Writes [`ArrayFit::trade_off`] as CSV.
    pub fn write_trade_off(&self, path: &Path) -> Result<()> {
        write_trade_off(path, &self.trade_off()?)
    }
}
