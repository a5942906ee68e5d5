// The simple preconditioners, and the choice among all. With A = L + D + U, Jacobi's is M = D^-1, and one sweep of SSOR
// is M = w (2 - w) (D + w U)^-1 D (D + w L)^-1 (Saad, Iterative Methods for Sparse Linear Systems, 2003, chapter 4).
#include "solve/precondition/preconditioner.h"

namespace residua::solve {
namespace {

class Identity : public Preconditioner {
 public:
  explicit Identity(int size) : size_(size) {}

  void apply(const double* r, double* z) override {
    each(size_, [=](std::size_t i) { z[i] = r[i]; });
  }

 private:
  int size_;
};

class Diagonal : public Preconditioner {
 public:
  explicit Diagonal(const ReducedMatrix& matrix) : inverse_(inverse_diagonal(matrix)) {}

  void apply(const double* r, double* z) override {
    each(inverse_.size(), [=, inverse = inverse_.data()](std::size_t i) { z[i] = inverse[i] * r[i]; });
  }

 private:
  Vector inverse_;
};

class Ssor : public Preconditioner {
 public:
  Ssor(const ReducedMatrix& matrix, double omega, int sweeps)
      : matrix_(matrix), steps_(inverse_diagonal(matrix)), sweeps_(sweeps) {
    scale(omega, steps_);
  }

  void apply(const double* r, double* z) override {
    const auto relax = [&](int row) {
      if (!matrix_.fixed[row]) z[row] += steps_[row] * (r[row] - matrix_.row_times(row, z));
    };
    std::fill_n(z, matrix_.rows, 0.0);
    for (int sweep = 0; sweep < sweeps_; ++sweep) {
      for (int row = 0; row < matrix_.rows; ++row) relax(row);
      for (int row = matrix_.rows - 1; row >= 0; --row) relax(row);
    }
  }

 private:
  ReducedMatrix matrix_;
  Vector steps_;
  int sweeps_;
};

// Q M Q, where Q subtracts the mean values. A singular system has a solution only up to constants, and without Q the
// rounding errors along them would grow from one iteration to the next.
class WithoutConstants : public Preconditioner {
 public:
  WithoutConstants(Inverse inverse, NullSpace null_space, int size, bool symmetric)
      : inverse_(std::move(inverse)), null_space_(null_space), size_(size), projected_(symmetric ? size : 0) {}

  void apply(const double* r, double* z) override {
    if (!projected_.empty()) {
      Identity(size_).apply(r, projected_.data());
      remove_constants(null_space_, projected_.data(), size_);
      r = projected_.data();
    }
    inverse_->apply(r, z);
    remove_constants(null_space_, z, size_);
  }

 private:
  Inverse inverse_;
  NullSpace null_space_;
  int size_;
  Vector projected_;
};

}  // namespace

Inverse make_identity(int size) { return std::make_unique<Identity>(size); }

Inverse make_diagonal(const ReducedMatrix& matrix) { return std::make_unique<Diagonal>(matrix); }

Inverse make_ssor(const ReducedMatrix& matrix, double omega, int sweeps) {
  return std::make_unique<Ssor>(matrix, omega, sweeps);
}

Inverse make_preconditioner(const ReducedMatrix& matrix, const Grid& grid, bool singular, const Algorithm& algorithm,
                            double* guess) {
  switch (algorithm.preconditioner) {
    case PreconditionerKind::kNone:
      return make_identity(matrix.rows);
    case PreconditionerKind::kDiagonal:
      return make_diagonal(matrix);
    case PreconditionerKind::kHb:
    case PreconditionerKind::kBpx:
      return make_additive(matrix, grid, singular, algorithm.preconditioner == PreconditionerKind::kHb);
    case PreconditionerKind::kSsor:
      return make_ssor(matrix, algorithm.ssor_omega, algorithm.ssor_iterations);
    case PreconditionerKind::kIlu:
      return make_ilu(matrix, algorithm.ilu_level);
    default:
      return make_multigrid(matrix, grid, singular, algorithm.indefinite, guess);
  }
}

void remove_constants(NullSpace null_space, double* x, int size) {
  const std::size_t stride = null_space.components;
  for (int component = 0; component < null_space.components && null_space.first < size; ++component) {
    const std::size_t count = (size - null_space.first) / stride;
    double* const values = x + null_space.first + component;
    const double total = sum_pieces(count, kVectorPiece, [=](std::size_t begin, std::size_t end) {
      double sum = 0;
      for (std::size_t i = begin; i < end; ++i) sum += values[i * stride];
      return sum;
    });
    each(count, [=, mean = total / static_cast<double>(count)](std::size_t i) { values[i * stride] -= mean; });
  }
}

Inverse without_constants(Inverse inverse, NullSpace null_space, int size, bool symmetric) {
  if (null_space.components == 0) return inverse;
  return std::make_unique<WithoutConstants>(std::move(inverse), null_space, size, symmetric);
}

}  // namespace residua::solve
