// With D the sizes of the diagonal, b the right-hand side without the fixed unknowns, and r = b - A x:
//
//   energy        = sqrt(sum |x_i b_i|),        which is about sqrt(x . Ax);
//   rounding      = eps (x . Dx) / energy^2;
//   even_residual = |D^-1 r| / |D^-1 b|,        less what rounding explains.
//
// Rounding changes each entry of A by a share eps, and so the energy of x by about eps x . Dx. In a slender beam the
// true energy is a tiny difference of those terms, and the ratio says how much of it is left to trust. It is eps times
// the condition number of D^-1 A as far as this x sees it (Higham, Accuracy and Stability of Numerical Algorithms,
// 2002, chapter 7). Dividing by D turns forces into displacements, so that soft rows weigh as much as stiff ones.
#include "solve/measures.h"

#include <algorithm>
#include <array>
#include <limits>

namespace residua::solve {
namespace {

constexpr double kEpsilon = std::numeric_limits<double>::epsilon();

// Flags the rows that may have a fixed column. The few fixed rows of a symmetric matrix name them.
std::vector<std::uint8_t> held_rows(const ReducedMatrix& matrix) {
  std::vector<std::uint8_t> held(matrix.rows, !matrix.symmetric);
  for (int row = 0; matrix.symmetric && row < matrix.rows; ++row) {
    if (!matrix.fixed[row]) continue;
    for (int k = matrix.starts[row]; k < matrix.starts[row + 1]; ++k) held[matrix.columns[k]] = 1;
  }
  return held;
}

}  // namespace

DiagonalSizes::DiagonalSizes(const ReducedMatrix& matrix) : values(matrix.rows) {
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  std::vector<std::array<double, 2>> pieces((matrix.rows + kRowPiece - 1) / kRowPiece);
  parallel_for(matrix.rows, kRowPiece, [&](std::size_t begin, std::size_t end) {
    double low = kInfinity, high = 0;
    for (std::size_t row = begin; row < end; ++row) {
      const double size = values[row] = matrix.fixed[row] ? 0 : std::abs(matrix.diagonal(static_cast<int>(row)));
      if (size > 0) low = std::min(low, size);
      high = std::max(high, size);
    }
    pieces[begin / kRowPiece] = {low, high};
  });
  double least = kInfinity;
  for (const auto& [low, high] : pieces) {
    least = std::min(least, low);
    largest = std::max(largest, high);
  }
  contrast = std::max(1.0, largest / least);
}

// Changing D to (1 + epsilon) D loads the solution 1 with epsilon D 1, which moves it by epsilon A^-1 D 1.
double DiagonalSizes::sensitivity(Preconditioner& inverse) const {
  Vector moves(values.size());
  inverse(values, moves);
  double most = 0;
  for (std::size_t i = 0; i < moves.size(); ++i) {
    if (values[i] > 0) most = std::max(most, std::abs(moves[i]));
  }
  return kEpsilon * most;
}

Measures::Measures(const Setup& setup, const Task& task, const DiagonalSizes& diagonal)
    : diagonal_(diagonal), rhs_(setup.matrix.rows) {
  const ReducedMatrix& matrix = setup.matrix;
  const std::vector<std::uint8_t> held = held_rows(matrix);
  // Each piece finds its largest datum |b_i| + sum |a_ij x_j| over fixed j, and the largest force |a_ii x_i| of the
  // guess.
  std::vector<std::array<double, 2>> pieces((matrix.rows + kRowPiece - 1) / kRowPiece);
  parallel_for(matrix.rows, kRowPiece, [&](std::size_t begin, std::size_t end) {
    double datum = 0, force = 0;
    for (std::size_t row = begin; row < end; ++row) {
      rhs_[row] = 0;
      if (matrix.fixed[row]) continue;
      double rhs = task.rhs[row], size = std::abs(rhs);
      for (int k = matrix.starts[row]; held[row] && k < matrix.starts[row + 1]; ++k) {
        const std::size_t column = matrix.columns[k];
        if (!matrix.fixed[column]) continue;
        rhs -= matrix.values[k] * task.x[column];
        size += std::abs(matrix.values[k] * task.x[column]);
      }
      rhs_[row] = rhs;
      datum = std::max(datum, size);
      force = std::max(force, std::abs(diagonal.values[row] * task.x[row]));
    }
    pieces[begin / kRowPiece] = {datum, force};
  });
  double largest = 0;
  for (const auto& [datum, force] : pieces) {
    largest_datum = std::max(largest_datum, datum);
    largest = std::max({largest, datum, force});
  }
  if (largest > 0 && std::isfinite(largest)) scale = std::ldexp(1.0, std::clamp(-std::ilogb(largest), -1000, 1000));
  largest_datum *= scale;
  // This scales the right-hand side, and finds the norm of the part that the fixed values have put into it.
  const double lifted = std::sqrt(sum_pieces(rhs_.size(), kVectorPiece, [&](std::size_t begin, std::size_t end) {
    double sum = 0;
    for (std::size_t i = begin; i < end; ++i) {
      const double lift = matrix.fixed[i] ? 0 : scale * (rhs_[i] - task.rhs[i]);
      sum += lift * lift;
      rhs_[i] *= scale;
    }
    return sum;
  }));
  const double plain = norm(rhs_), nodes = static_cast<double>(matrix.rows) / setup.grid.components;
  unloaded = plain == 0;
  rhs_norm = std::max(plain, (setup.grid.dimension == 3 ? std::max(1.0, std::cbrt(nodes) / 1.5) : 1) * lifted);
  if (!unloaded) plain_share_ = plain / rhs_norm;
}

void Measures::judge(const Vector& x, const Vector& r, Outcome& outcome) const {
  using Sums = std::array<double, 5>;
  std::vector<Sums> pieces((x.size() + kVectorPiece - 1) / kVectorPiece);
  parallel_for(x.size(), kVectorPiece, [&](std::size_t begin, std::size_t end) {
    double work = 0, stiffness = 0, residual = 0, load = 0, size = 0;
    for (std::size_t i = begin; i < end; ++i) {
      work += std::abs(x[i] * rhs_[i]);
      if (diagonal_.values[i] == 0) continue;
      // The weight is D^-1 times the largest entry of D, which cancels in the ratio and keeps the squares in range.
      const double weight = diagonal_.largest / diagonal_.values[i], value = diagonal_.largest * x[i];
      stiffness += diagonal_.values[i] * x[i] * x[i];
      residual += (weight * r[i]) * (weight * r[i]);
      load += (weight * rhs_[i]) * (weight * rhs_[i]);
      size += value * value;
    }
    pieces[begin / kVectorPiece] = {work, stiffness, residual, load, size};
  });
  Sums sums{};
  for (const Sums& own : pieces) {
    for (std::size_t k = 0; k < sums.size(); ++k) sums[k] += own[k];
  }
  const auto [work, stiffness, residual, load, size] = sums;
  outcome.energy = std::sqrt(work) / scale;
  outcome.rounding = work > 0 ? kEpsilon * stiffness / work : 0;
  const double above_noise = std::sqrt(residual) - 100 * kEpsilon * std::sqrt(size);
  outcome.even_residual = above_noise > 0 && load > 0 ? plain_share_ * above_noise / std::sqrt(load) : 0;
}

}  // namespace residua::solve
