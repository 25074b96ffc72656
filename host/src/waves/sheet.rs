//! Physical optics: the field of a surface that carries a known field.

use super::Patch;
use super::batch::{self, Batch, NODES};
use super::panel::{FINE, Panel};
use crate::{Error, Result, progress};
use beamwright_core::waves::optics::{self, Current, Source, StrattonChu};
use beamwright_core::waves::{ComplexVec3, Field, Hand, Polarised, Triad};
use beamwright_core::{Angle, Frequency, Vec3};
use rayon::prelude::*;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};

/// The most panels, of up to 256 nodes each: about 1 GB.
const MAX_PANELS: f64 = 30_000.0;
/// The most halvings of a panel on the way to a point, which is then 1e-5 of its size away.
const MAX_DEPTH: usize = 36;
/// The most cells whose halves are kept, at up to 74 kB each.
const KEPT_CELLS: isize = 4000;

/// The integral that gives the field of a surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// The equivalence theorem, which needs only the tangential field.
    Equivalence,
    /// Stratton and Chu's, with Kottler's rim integral. The field must obey Maxwell's equations.
    StrattonChu,
}

/// A surface and the field on it, ready to radiate to the side that its normals point to.
///
/// Panels near a point are halved until they are small beside their distance, so the error is
/// about 1e-9 of the field on the surface at any distance, if that field is smooth.
///
/// ```
/// use beamwright::waves::{Annulus, Form, Sheet};
/// use beamwright_core::waves::{Field, Hand, Triad};
/// use beamwright_core::{Angle, Frequency, Length, Vec3};
///
/// let front = Triad::new(Angle::ZERO, Angle::ZERO);
/// let wave = Field::plane_wave(front.helical(Hand::Right), front.radial);
/// let disc = [Annulus { inner: Length::default(), outer: Length::from_metres(0.1) }];
/// let sheet = Sheet::new(Frequency::from_hz(10e9)?, &disc, 0.0, |_| wave)?;
/// let field = sheet.fields(Form::Equivalence, &[Vec3::new(0.0, 0.0, 0.32)])?[0];
/// assert!(field.e().norm() > 1.9); // One Fresnel zone doubles the field.
/// # Ok::<(), beamwright::Error>(())
/// ```
pub struct Sheet<'a, P, F> {
    k: f64,
    field: F,
    cells: Vec<Cell<'a, P>>,
    /// How many more cells may keep their halves for the next point.
    room: AtomicIsize,
}

/// A panel, with what has been worked out for it so far.
struct Cell<'a, P> {
    panel: Panel<'a, P>,
    /// Of each hand; none for a hand that the panel does not carry.
    currents: OnceLock<[Vec<Batch>; 2]>,
    halves: OnceLock<Vec<Self>>,
}

impl<'a, P: Patch> Cell<'a, P> {
    fn new(panel: Panel<'a, P>) -> Self {
        Self { panel, currents: OnceLock::new(), halves: OnceLock::new() }
    }

    fn halve(&self) -> Vec<Self> {
        let [u, v] = self.panel.sides;
        self.panel.split(usize::from(v > u), 2).map(Self::new).collect()
    }
}

impl<'a, P: Patch, F: Fn(Vec3) -> Field + Sync> Sheet<'a, P, F> {
    /// The surface made of `patches`, with `field` on it as a function of position.
    ///
    /// `slope` bounds how fast the field varies along the surface, in units of the wavenumber:
    /// 0 for a smooth taper in phase, sin θ for a wave that arrives at θ, and 1 if unknown.
    pub fn new(frequency: Frequency, patches: &'a [P], slope: f64, field: F) -> Result<Self> {
        if !(0.0..=1e6).contains(&slope) {
            return Err(Error::input("the slope of a surface's field must be from 0 to 1e6"));
        }
        let k = frequency.wavenumber();
        let cells = divide(patches, k * (1.0 + slope))?.into_iter().map(Cell::new).collect();
        let sheet = Self { k, field, cells, room: AtomicIsize::new(KEPT_CELLS) };
        let is_finite = |cell| sheet.batches(cell).iter().flatten().all(Batch::is_finite);
        if !sheet.cells.par_iter().all(is_finite) {
            return Err(Error::input("the surface or its field is not a number somewhere"));
        }
        Ok(sheet)
    }

    /// The number of quadrature nodes, counted once for each hand that they carry.
    pub fn nodes(&self) -> usize {
        self.cells.iter().flat_map(|cell| self.batches(cell)).map(|hand| NODES * hand.len()).sum()
    }

    /// The equivalent currents of one hand.
    pub fn currents(&self, hand: Hand) -> impl Iterator<Item = Current> {
        self.hand(hand).flat_map(Batch::currents)
    }

    /// The field at each of `points`. A point on the surface is an error.
    pub fn fields(&self, form: Form, points: &[Vec3]) -> Result<Vec<Field>> {
        let bar = progress::bar("Integrating", points.len());
        let at = |&point: &Vec3| {
            bar.inc(1);
            self.field_at(form, point).ok_or_else(|| {
                let Vec3 { x, y, z } = point;
                Error::input(format!("the point ({x}, {y}, {z}) m is on the surface or not finite"))
            })
        };
        points.par_iter().map(at).collect()
    }

    /// The field at one point, unless it is on the surface.
    pub(crate) fn field_at(&self, form: Form, point: Vec3) -> Option<Field> {
        self.sum(form, &self.cells, point, 0).filter(|field| field.e().norm_sqr().is_finite())
    }

    /// r·E in volts, without e^{−ikr}, towards each (θ, φ).
    pub fn far_field(&self, directions: &[(Angle, Angle)]) -> Vec<Polarised> {
        let towards = |&(theta, phi): &(Angle, Angle)| {
            let triad = Triad::new(theta, phi);
            Polarised::from_amplitudes(Hand::BOTH.map(|hand| {
                let radiation = batch::radiation_vector(self.k, self.hand(hand), triad.radial);
                optics::far_amplitude(self.k, hand, &triad, radiation)
            }))
        };
        directions.par_iter().map(towards).collect()
    }

    fn hand(&self, hand: Hand) -> impl Iterator<Item = &Batch> {
        self.cells.iter().flat_map(move |cell| &self.batches(cell)[hand as usize])
    }

    fn batches<'c>(&self, cell: &'c Cell<'a, P>) -> &'c [Vec<Batch>; 2] {
        cell.currents.get_or_init(|| currents(&cell.panel, &self.field))
    }

    fn sum(&self, form: Form, cells: &[Cell<'a, P>], point: Vec3, depth: usize) -> Option<Field> {
        cells.iter().try_fold(Field::default(), |sum, cell| {
            let part = if cell.panel.is_clear_of(point) {
                self.radiate(form, cell, point)
            } else if depth == MAX_DEPTH {
                return None;
            } else if cell.halves.get().is_some() || self.room.fetch_sub(1, Relaxed) > 0 {
                self.sum(form, cell.halves.get_or_init(|| cell.halve()), point, depth + 1)?
            } else {
                self.sum(form, &cell.halve(), point, depth + 1)?
            };
            Some(sum + part)
        })
    }

    fn radiate(&self, form: Form, cell: &Cell<'a, P>, point: Vec3) -> Field {
        match form {
            Form::StrattonChu => self.stratton_chu(&cell.panel, point),
            Form::Equivalence => Field::from_fn(|hand| {
                batch::field(self.k, hand, &self.batches(cell)[hand as usize], point)
            }),
        }
    }

    /// Each panel has its own rim integral; those along shared edges cancel.
    fn stratton_chu(&self, panel: &Panel<'a, P>, point: Vec3) -> Field {
        let k = self.k;
        let surface = panel.nodes().map(|(at, area)| {
            let on = (self.field)(at);
            Field::from_fn(|h| StrattonChu::surface(at, area, on.hand(h)).field(k, h, point))
        });
        let rim = panel.outline().map(|(at, step)| {
            let on = (self.field)(at);
            Field::from_fn(|h| StrattonChu::rim(k, h, at, step, on.hand(h)).field(k, h, point))
        });
        surface.chain(rim).fold(Field::default(), |sum, part| sum + part)
    }
}

/// Cuts the patches into panels, for an integrand that turns through `rate` radians a metre.
fn divide<P: Patch>(patches: &[P], rate: f64) -> Result<Vec<Panel<'_, P>>> {
    let parts = |side: f64, least: f64| (side * rate / FINE.phase).ceil().max(least);
    // A curved patch may close on itself, which no single panel can follow.
    let least = if P::IS_FACET { [1.0, 1.0] } else { [2.0, 4.0] };
    let wholes: Vec<_> = patches.iter().map(|patch| Panel::whole(patch, rate)).collect();
    let finite = patches.iter().all(|patch| patch.place(0.5, 0.5).position.is_finite());
    let count: f64 = wholes.iter().map(|p| parts(p.sides[0], 1.0) * parts(p.sides[1], 1.0)).sum();
    if !finite || count > MAX_PANELS + 3.0 * patches.len() as f64 {
        return Err(Error::input(
            "the surface is too large for physical optics, which takes up to about 200 wavelengths across",
        ));
    }
    let strips = wholes.iter().flat_map(|p| p.split(0, parts(p.sides[0], least[0]) as usize));
    Ok(strips.flat_map(|p| p.split(1, parts(p.sides[1], least[1]) as usize)).collect())
}

fn currents<P: Patch>(panel: &Panel<'_, P>, field: &impl Fn(Vec3) -> Field) -> [Vec<Batch>; 2] {
    let nodes: Vec<_> = panel.nodes().map(|(at, area)| (at, area, field(at))).collect();
    let size =
        |hand| nodes.iter().map(|node| ComplexVec3::norm_sqr(node.2.hand(hand))).sum::<f64>();
    Hand::BOTH.map(|hand| {
        if size(hand) <= 1e-28 * size(hand.opposite()) {
            return Vec::new();
        }
        let current =
            |&(at, area, on): &(_, _, Field)| Current::equivalent(at, area, on.hand(hand));
        nodes.chunks(NODES).map(|nodes| Batch::new(nodes.iter().map(current))).collect()
    })
}
