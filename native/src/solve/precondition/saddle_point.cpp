// Block preconditioners for [[A, B^T], [B, 0]], whose Schur complement is S = B A^-1 B^T (Elman, Silvester and Wathen,
// Finite Elements and Fast Iterative Solvers, 2005). They are the inverses of
//
//   [[A, 0], [0, S]]   for the methods that need symmetry, and otherwise of   [[A, B^T], [0, -S]].
//
// With exact blocks these would end the iteration in three steps and in two (Murphy, Golub and Wathen, 2000). Here A^-1
// is one step of the chosen preconditioner. For a stable pair of elements, S is within constant factors of the pressure
// mass matrix over the viscosity, whatever the mesh. A reaction term c u makes it more like the pressure Laplacian over
// c, and the sum of the two inverses serves for every c (Cahouet and Chabard, 1988).
#include "solve/precondition/preconditioner.h"

namespace residua::solve {
namespace {

class BlockPreconditioner : public Preconditioner {
 public:
  explicit BlockPreconditioner(const Setup& setup)
      : pressures_(setup.pressure.schur.rows),
        velocities_(setup.matrix.rows - pressures_),
        fixed_(setup.matrix.fixed),
        viscous_(submatrix(setup.matrix, velocities_, 0, velocities_)),
        gradient_(submatrix(setup.matrix, velocities_, velocities_, setup.matrix.rows)),
        work_(std::max(velocities_, pressures_)) {
    const Method method = setup.algorithm.method;
    triangular_ = method == Method::kGmres || method == Method::kBicgstab || method == Method::kTfqmr;
    velocity_ =
        make_preconditioner({view(viscous_), fixed_, setup.matrix.symmetric}, setup.grid, false, setup.algorithm);
    mass_ = make_ssor({setup.pressure.schur, fixed_ + velocities_, true}, 1, 1);
    if (setup.pressure.laplacian.rows > 0) add_laplacian(setup.pressure);
  }

  void apply(const double* r, double* z) override {
    double* const pressure = z + velocities_;
    mass_->apply(r + velocities_, pressure);
    if (laplacian_) {
      laplacian_->apply(r + velocities_, work_.data());
      each(pressures_, [&](std::size_t i) { pressure[i] += work_[i]; });
    }
    // The triangular form is solved from below: p = -S^-1 r_p, and then u = A^-1 (r_u - B^T p).
    if (!triangular_) return velocity_->apply(r, z);
    each(pressures_, [&](std::size_t i) { pressure[i] = -pressure[i]; });
    const MatrixView gradient = view(gradient_);
    each(velocities_, [&](std::size_t i) { work_[i] = fixed_[i] ? 0 : r[i] - gradient.row_times(i, pressure); });
    velocity_->apply(work_.data(), z);
  }

 private:
  // The Laplacian needs a Dirichlet condition where the fluid may cross the boundary. There, and only there, a constant
  // pressure pushes on free velocities. Doubling the diagonal imposes it weakly, as the Schur complement does.
  void add_laplacian(const Pressure& pressure) {
    const std::uint8_t* const fixed = fixed_ + velocities_;
    // The sum of a row of B^T is the push of the pressure 1 on that velocity.
    Flags open(pressures_, 0);
    for (int row = 0; row < velocities_; ++row) {
      if (fixed_[row]) continue;
      const int begin = gradient_.starts[row], end = gradient_.starts[row + 1];
      double sum = 0, size = 0;
      int strongest = begin;
      for (int k = begin; k < end; ++k) {
        sum += gradient_.values[k];
        size += std::abs(gradient_.values[k]);
        if (std::abs(gradient_.values[k]) > std::abs(gradient_.values[strongest])) strongest = k;
      }
      if (std::abs(sum) > 0.1 * size && size > 1e-8 * largest_nearby(row)) open[gradient_.columns[strongest]] = 1;
    }
    Matrix matrix = submatrix(pressure.laplacian, pressures_, 0, pressures_);
    bool singular = true;
    for (int row = 0; row < pressures_; ++row) {
      singular = singular && !open[row] && !fixed[row];
      for (int k = matrix.starts[row]; open[row] && k < matrix.starts[row + 1]; ++k) {
        if (matrix.columns[k] == row) matrix.values[k] *= 2;
      }
    }
    laplacian_ = without_constants(make_multigrid({view(matrix), fixed, true}, pressure.grid, singular, false),
                                   {0, singular ? 1 : 0}, pressures_, true);
  }

  // The size of the gradient's entries around a velocity, against which a row of rounded zeros is recognised.
  double largest_nearby(int row) const {
    double largest = 0;
    for (int k = viscous_.starts[row]; k < viscous_.starts[row + 1]; ++k) {
      const int other = viscous_.columns[k];
      for (int m = gradient_.starts[other]; m < gradient_.starts[other + 1]; ++m) {
        largest = std::max(largest, std::abs(gradient_.values[m]));
      }
    }
    return largest;
  }

  int pressures_, velocities_;
  const std::uint8_t* fixed_;
  Matrix viscous_, gradient_;
  Vector work_;
  bool triangular_;
  Inverse velocity_, mass_, laplacian_;
};

}  // namespace

Inverse make_saddle_point(const Setup& setup) {
  if (setup.algorithm.preconditioner == PreconditionerKind::kNone) return make_identity(setup.matrix.rows);
  return std::make_unique<BlockPreconditioner>(setup);
}

}  // namespace residua::solve
