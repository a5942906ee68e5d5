// The V-cycle (Trottenberg, Oosterlee and Schueller, Multigrid, 2001). With A = L + D + U, and P the prolongation from
// the next coarser level, it finds z = M r by
//
//   z  = (L + D)^-1 r              Gauss-Seidel forwards, which leaves a smooth error;
//   z += P M_c P^T (r - A z)       the same cycle for the coarse matrix P^T A P, which can represent that error;
//   z += (D + U)^-1 (r - A z)      Gauss-Seidel backwards, which makes M symmetric if A is.
//
// The coarse matrices are formed in double precision and applied in single. That halves the memory which their values
// take and move, and costs no accuracy, since the Krylov method around the cycle works in double.
#include "solve/multigrid/multigrid.h"

#include <deque>
#include <functional>

#include "solve/algebra/row_builder.h"
#include "solve/direct/band.h"
#include "solve/multigrid/smoother/level.h"

namespace residua::solve {
namespace {

constexpr int kCoarsestSize = 150;

// Adds the diffusion that Gauss-Seidel needs wherever convection dominates a coupling: as much as the skew part of the
// pair a_ij, a_ji exceeds its symmetric part. The diagonal gains what the others lose, so the sums of the rows stay.
// Empty if convection dominates nowhere.
std::optional<Matrix> upwind(const ReducedMatrix& matrix) {
  const auto diffusion = [&](int row, int column, double value) {
    const int* const end = matrix.columns + matrix.starts[column + 1];
    const int* const at = std::find(matrix.columns + matrix.starts[column], end, row);
    const double mirrored = at == end ? 0 : matrix.values[at - matrix.columns];
    return std::max(0.0, std::abs(value - mirrored) - std::abs(value + mirrored)) / 2;
  };
  std::atomic<bool> changed{false};
  Matrix result = build_rows<double>(matrix.rows, matrix.rows, matrix.starts[matrix.rows], [&] {
    return [&](int row, auto emit) {
      if (matrix.fixed[row]) return;
      double diagonal = 0, total = 0;
      matrix.for_row(row, [&](int column, double value) {
        if (column == row) return static_cast<void>(diagonal = value);
        const double added = diffusion(row, column, value);
        total += added;
        emit(column, value - added);
      });
      emit(row, diagonal + total);
      if (total > 0 && !changed) changed = true;
    };
  });
  return changed ? std::optional(std::move(result)) : std::nullopt;
}

// Whether a negative reaction term makes waves that this level is too coarse for. Diffusion adds nothing to the sum of
// a row, so for -u'' - k^2 u that sum over the diagonal is about -(kh)^2 / 2.
bool misses_waves(const ReducedMatrix& matrix) {
  for (int row = 0; row < matrix.rows; ++row) {
    if (matrix.fixed[row]) continue;
    const double sum = std::accumulate(matrix.values + matrix.starts[row], matrix.values + matrix.starts[row + 1], 0.0);
    if (sum < -0.05 * matrix.diagonal(row)) return true;
  }
  return false;
}

// What only the construction of the levels needs.
struct Descent {
  Coarsener& coarsener;
  const Grid& grid;
  int finest_rows;
  bool singular, indefinite;
};

// A second sweep pays at high degree, and on levels that are much smaller than the finest.
int count_sweeps(const Descent& descent, int rows) {
  return (rows == descent.finest_rows ? descent.grid.degree > 2 : rows < descent.finest_rows / 5) ? 2 : 1;
}

class Multigrid : public Preconditioner {
 public:
  Multigrid(const Descent& descent, const ReducedMatrix& matrix, double* guess)
      : first_sweeps_(descent.grid.degree == 2 ? 3 : 0) {
    descend(descent, matrix, {}, guess, {});
  }

  void apply(const double* r, double* z) override {
    load(r);
    cycle(0, true);
    levels_[0].store(z, 1 / scale_);
  }

  // Full multigrid: solves on the coarsest level, and on each finer one improves the interpolated solution by a cycle.
  void start(const double* r, double* z) override {
    load(r);
    const std::size_t last = levels_.size() - 1;
    for (std::size_t depth = 0; depth < last; ++depth) levels_[depth].restrict_load(levels_[depth + 1]);
    cycle(last, true);
    for (std::size_t depth = last; depth-- > 0;) {
      levels_[depth].prolong(levels_[depth + 1], false);
      for (int sweep = 0; depth == 0 && sweep < first_sweeps_; ++sweep) levels_[0].presmooth(false);
      cycle(depth, false);
    }
    levels_[0].store(z, 1 / scale_);
  }

 private:
  // Adds the level of `matrix` and all below. `storage` owns the matrix, unless it is the finest. `on_level`
  // runs as soon as the level exists, so that the caller can free memory before the next is made.
  void descend(const Descent& descent, ReducedMatrix matrix, Matrix storage, double* guess,
               const std::function<void()>& on_level) {
    const std::size_t depth = levels_.size();
    const bool small = matrix.rows <= kCoarsestSize;
    std::optional<Matrix> stable = matrix.symmetric || small ? std::nullopt : upwind(matrix);
    const ReducedMatrix smoothed{stable ? view(*stable) : matrix, matrix.fixed, matrix.symmetric};
    levels_.emplace_back(smoothed, count_sweeps(descent, matrix.rows));
    if (on_level) on_level();
    const auto factorise = [&] {
      coarsest_ = make_direct(matrix, {0, descent.singular ? descent.grid.components : 0});
    };
    if (small) return factorise();

    // The levels of the mesh come first, as they are the cheapest and the best. If not even aggregates can be formed,
    // the diagonal dominates, and the smoother alone solves this level.
    std::optional<Coarsening> step = descent.coarsener.coarsen_mesh(matrix, kLeastShare);
    if (!step && is_narrow(matrix)) return factorise();
    if (!step) step = descent.coarsener.aggregate(smoothed);
    if (!step) return;
    Transfer restriction = transpose(step->prolongation);
    const MatrixView* const known = stable ? nullptr : step->known;
    Matrix product = known ? Matrix{} : galerkin_product(restriction, smoothed, *step);
    step->ends = Array<Ends>();
    const ReducedMatrix coarse{known ? *known : view(product), step->coarse_fixed.data(), matrix.symmetric};
    if (descent.indefinite && misses_waves(coarse)) return factorise();
    storage = {};
    stable.reset();

    // The Dirichlet values go down by injection and come back by interpolation. Left as a jump at the boundary, they
    // would be an error that no coarse level can represent, and nested iteration would gain nothing.
    const int components = descent.grid.components;
    Vector coarse_guess(guess == nullptr ? 0 : step->kept.size() * components);
    each(coarse_guess.size(), [&](std::size_t i) {
      coarse_guess[i] = guess[static_cast<std::size_t>(step->kept[i / components]) * components + i % components];
    });
    descend(descent, coarse, std::move(product), coarse_guess.empty() ? nullptr : coarse_guess.data(), [&] {
      levels_[depth].connect(levels_[depth + 1], step->prolongation, restriction);
      restriction = {};
      if (depth > 0) levels_[depth].forget_numbering();
    });
    if (coarse_guess.empty()) return;
    const Transfer& transfer = step->prolongation;
    each(transfer.rows, [&](std::size_t row) {
      for (int k = transfer.starts[row]; k < transfer.starts[row + 1]; ++k) {
        guess[row] += transfer.values[k] * coarse_guess[transfer.columns[k]];
      }
    });
  }

  // Scales by a power of two, which changes no digit, to bring the largest entry within 2^30 of 1 and so keep single
  // precision within its range. The power depends on r alone, so that no solve depends on the one before it. The last
  // call's power is tried first, since it nearly always serves again.
  void load(const double* r) {
    const double largest = levels_[0].load(r, scale_);
    if (largest == 0 || !std::isfinite(largest)) return;
    const int power = 60 * static_cast<int>(std::clamp(std::lround(std::ilogb(largest) / 60.0), -17L, 17L));
    const double scale = std::ldexp(1.0, -power);
    if (std::exchange(scale_, scale) != scale) levels_[0].load(r, scale_);
  }

  void cycle(std::size_t depth, bool from_zero) {
    Level& level = levels_[depth];
    const bool last = depth + 1 == levels_.size();
    if (last && coarsest_) return level.solve_with(*coarsest_);
    level.presmooth(from_zero);
    if (!last) {
      level.restrict_residual(levels_[depth + 1], from_zero);
      cycle(depth + 1, true);
      level.prolong(levels_[depth + 1], true);
    }
    level.postsmooth();
  }

  // What a start of degree 1 lacks of degree 2 is rough, and sweeps remove it for less than whole iterations would.
  int first_sweeps_;
  std::deque<Level> levels_;
  Inverse coarsest_;
  double scale_ = 1;
};

}  // namespace

Inverse make_multigrid(const ReducedMatrix& matrix, Coarsener& coarsener, const Grid& grid, bool singular,
                       bool indefinite, double* guess) {
  // On a curve the matrix is a narrow band, and its condition can be beyond single precision.
  if (matrix.rows <= kCoarsestSize || grid.dimension == 1)
    return make_direct(matrix, {0, singular ? grid.components : 0});
  return std::make_unique<Multigrid>(Descent{coarsener, grid, matrix.rows, singular, indefinite}, matrix, guess);
}

Inverse make_multigrid(const ReducedMatrix& matrix, const Grid& grid, bool singular, bool indefinite, double* guess) {
  Coarsener coarsener(grid, matrix.rows);
  return make_multigrid(matrix, coarsener, grid, singular, indefinite, guess);
}

}  // namespace residua::solve
