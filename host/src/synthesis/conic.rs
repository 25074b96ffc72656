//! Small dense second-order cone programs, solved by Clarabel.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT};
use nalgebra::{DMatrix, DVector};

/// Minimise t + ½ xᵀPx over x and t, subject to bounds on affine functions of x.
pub(super) struct Minimax {
    /// The row and the value of each entry of Clarabel's A, for each entry of x and then for t.
    columns: Vec<(Vec<usize>, Vec<f64>)>,
    offsets: Vec<f64>,
    cones: Vec<SupportedConeT<f64>>,
}

/// The function `scale` · `slopes`·x + `offset`.
#[derive(Clone, Copy)]
pub(super) struct Affine<'a> {
    pub(super) slopes: &'a [f64],
    pub(super) scale: f64,
    pub(super) offset: f64,
}

impl Minimax {
    pub(super) fn new(unknowns: usize) -> Self {
        let columns = vec![(Vec::new(), Vec::new()); unknowns + 1];
        Self { columns, offsets: Vec::new(), cones: Vec::new() }
    }

    /// The size of the vector of `parts` must be at most t.
    pub(super) fn under_t<'a>(&mut self, parts: impl IntoIterator<Item = Affine<'a>>) {
        let first = self.offsets.len();
        self.add_entry(self.columns.len() - 1, 1.0);
        self.offsets.push(0.0);
        parts.into_iter().for_each(|part| self.add_row(part));
        self.cones.push(SupportedConeT::SecondOrderConeT(self.offsets.len() - first));
    }

    /// `value` must not be negative.
    pub(super) fn not_negative(&mut self, value: Affine) {
        self.add_row(value);
        self.cones.push(SupportedConeT::NonnegativeConeT(1));
    }

    /// The size of `scale` · x + `offsets` must be at most 1.
    pub(super) fn within_ball(&mut self, scale: f64, offsets: impl IntoIterator<Item = f64>) {
        self.offsets.push(1.0);
        for (column, offset) in offsets.into_iter().enumerate() {
            self.add_entry(column, scale);
            self.offsets.push(offset);
        }
        self.cones.push(SupportedConeT::SecondOrderConeT(self.columns.len()));
    }

    fn add_entry(&mut self, column: usize, slope: f64) {
        self.columns[column].0.push(self.offsets.len());
        self.columns[column].1.push(-slope);
    }

    fn add_row(&mut self, row: Affine) {
        row.slopes.iter().enumerate().for_each(|(n, slope)| self.add_entry(n, row.scale * slope));
        self.offsets.push(row.offset);
    }

    /// x and t, for P = `curvature`; `None` if the solver finds none.
    pub(super) fn solve(self, curvature: &DMatrix<f64>) -> Option<(DVector<f64>, f64)> {
        let unknowns = self.columns.len() - 1;
        let upper_triangle = (0..unknowns).map(|column| {
            let entries = (0..=column).map(|row| (row, curvature[(row, column)]));
            entries.filter(|entry| entry.1 != 0.0).unzip()
        });
        let quadratic = sparse(unknowns + 1, upper_triangle.chain([Default::default()]));
        let constraints = sparse(self.offsets.len(), self.columns);
        let mut linear = vec![0.0; unknowns + 1];
        linear[unknowns] = 1.0;
        // A thousandth of a decibel is 1e-4. Refinement would take a third of the time.
        let settings = DefaultSettings {
            verbose: false,
            max_iter: 50,
            tol_gap_abs: 2e-5,
            tol_gap_rel: 2e-5,
            tol_feas: 1e-6,
            equilibrate_max_iter: 2,
            iterative_refinement_enable: false,
            ..DefaultSettings::default()
        };
        let mut solver = DefaultSolver::new(
            &quadratic,
            &linear,
            &constraints,
            &self.offsets,
            &self.cones,
            settings,
        )
        .ok()?;
        solver.solve();
        let (status, x) = (solver.solution.status, &solver.solution.x);
        // A point near the optimum serves, since the caller measures what it is worth.
        let is_point = !matches!(
            status,
            SolverStatus::PrimalInfeasible
                | SolverStatus::DualInfeasible
                | SolverStatus::AlmostPrimalInfeasible
                | SolverStatus::AlmostDualInfeasible
        );
        (is_point && x.iter().all(|value| value.is_finite()))
            .then(|| (DVector::from_column_slice(&x[..unknowns]), x[unknowns]))
    }
}

fn sparse(
    rows: usize,
    columns: impl IntoIterator<Item = (Vec<usize>, Vec<f64>)>,
) -> CscMatrix<f64> {
    let (mut starts, mut all_rows, mut values) = (vec![0], Vec::new(), Vec::new());
    for column in columns {
        all_rows.extend(column.0);
        values.extend(column.1);
        starts.push(values.len());
    }
    CscMatrix::new(rows, starts.len() - 1, starts, all_rows, values)
}
