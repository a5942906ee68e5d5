// Chooses a factorisation: elimination within a band where that is cheap, and otherwise a sparse L D L^T or L U. The
// solver refines iteratively, so the factors need only be good enough for that to converge (Higham, Accuracy and
// Stability of Numerical Algorithms, 2002, chapter 12).
#include "solve/algebra/row_builder.h"
#include "solve/direct/band.h"
#include "solve/direct/factorisation.h"

namespace residua::solve {
namespace {

#ifdef RESIDUA_EIGEN

// Elimination within the band is the quicker up to this many operations, and for a band this narrow.
constexpr double kBandWork = 1e8;
constexpr int kNarrowBand = 64;

// Eigen's factors of S A S, where the diagonal matrix S evens out the sizes of the rows.
class SparseDirect : public Preconditioner {
 public:
  explicit SparseDirect(const ReducedMatrix& matrix) : scales_(matrix.rows), work_(matrix.rows) {
    find_scales(matrix);
    if (matrix.symmetric && attempt(matrix, true) && is_accurate(matrix)) return;
    if (!attempt(matrix, false)) throw Failure{Status::kSingular};
  }

  void apply(const double* r, double* z) override {
    each(work_.size(), [&](std::size_t i) { work_[i] = scales_[i] * r[i]; });
    factors_->solve(work_.data(), z);
    each(work_.size(), [&](std::size_t i) { z[i] *= scales_[i]; });
  }

 private:
  // A unit diagonal where there is one, and for constraints a largest entry of 1.
  void find_scales(const ReducedMatrix& matrix) {
    for (int row = 0; row < matrix.rows; ++row) {
      const double diagonal = matrix.fixed[row] ? 0 : std::abs(matrix.diagonal(row));
      work_[row] = diagonal > 0 ? 1 / std::sqrt(diagonal) : 0;
    }
    for (int row = 0; row < matrix.rows; ++row) {
      scales_[row] = work_[row];
      if (matrix.fixed[row] || work_[row] > 0) continue;
      double largest = 0;
      matrix.for_row(row,
                     [&](int column, double value) { largest = std::max(largest, std::abs(value) * work_[column]); });
      scales_[row] = largest > 0 ? 1 / largest : 1;
    }
  }

  // Without pivoting, constraints get a small negative diagonal: a quasi-definite matrix can be eliminated in any
  // order (Vanderbei, 1995), and iterative refinement takes the change out again.
  bool attempt(const ReducedMatrix& matrix, bool symmetric) {
    factors_.reset();
    const Matrix scaled = build_rows<double>(matrix.rows, matrix.rows, matrix.starts[matrix.rows], [&] {
      return [&, entries = std::vector<std::pair<int, double>>(), sum = RowSum(matrix.rows)](int row,
                                                                                             auto emit) mutable {
        if (matrix.fixed[row]) return emit(row, 1);
        matrix.for_row(row, [&](int column, double value) { sum.add(column, scales_[row] * value * scales_[column]); });
        if (symmetric && matrix.diagonal(row) == 0) sum.add(row, -1e-9);
        entries.clear();
        sum.drain([&](int column, double value) { entries.emplace_back(column, value); });
        std::sort(entries.begin(), entries.end());
        for (const auto& [column, value] : entries) emit(column, value);
      };
    });
    try {
      factors_ = factorise(scaled.rows, scaled.starts.data(), scaled.columns.data(), scaled.values.data(), symmetric);
    } catch (const FactorsTooLarge&) {
      throw Failure{Status::kTooLarge};
    }
    return factors_ != nullptr;
  }

  // Whether iterative refinement converges quickly, tried on one right-hand side.
  bool is_accurate(const ReducedMatrix& matrix) {
    Vector x(matrix.rows), r(matrix.rows), image(matrix.rows);
    each(x.size(), [&](std::size_t i) { x[i] = scales_[i] * (1 + static_cast<double>(i * i % 101) / 101); });
    matrix.apply(x, r);
    const double before = norm(r);
    for (int step = 0; step < 3; ++step) {
      (*this)(r, x);
      matrix.apply(x, image);
      if (add_and_measure(-1, image, r) <= 1e-12 * before) return true;
    }
    return false;
  }

  Vector scales_, work_;
  std::unique_ptr<Factorisation> factors_;
};

#endif

}  // namespace

Inverse make_direct(const ReducedMatrix& given, NullSpace null_space) {
  // Fixing one value of each function takes its constants out of the null space.
  Flags fixed(given.fixed, given.fixed + given.rows);
  for (int i = null_space.first; i < std::min(given.rows, null_space.first + null_space.components); ++i) fixed[i] = 1;
  const ReducedMatrix matrix{given, fixed.data(), given.symmetric};
  BandOrder order(matrix);
#ifdef RESIDUA_EIGEN
  const double work = static_cast<double>(matrix.rows) * order.width * order.width;
  if (order.width > kNarrowBand && work > kBandWork) return std::make_unique<SparseDirect>(matrix);
#endif
  // A body that is free to move is likely free to turn as well, which leaves further pivots that are only rounding.
  return make_band(matrix, std::move(order), null_space.components > 1 ? 1e-10 : 1e-14);
}

}  // namespace residua::solve
