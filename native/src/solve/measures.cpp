#include "solve/measures.h"

#include <algorithm>
#include <array>
#include <limits>

namespace residua::solve {
namespace {

constexpr double kEpsilon = std::numeric_limits<double>::epsilon();

struct Extremes {
  double least_diagonal = std::numeric_limits<double>::infinity();
  double largest_diagonal = 0;
  double largest_datum = 0;
  double largest_force = 0;
};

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

Measures::Measures(const Task& task) : diagonal_(task.matrix.rows), rhs_(task.matrix.rows) {
  const ReducedMatrix& matrix = task.matrix;
  const std::vector<std::uint8_t> held = held_rows(matrix);
  std::vector<Extremes> pieces((matrix.rows + kRowPiece - 1) / kRowPiece);
  parallel_for(matrix.rows, kRowPiece, [&](std::size_t begin, std::size_t end) {
    Extremes own;
    for (std::size_t row = begin; row < end; ++row) {
      diagonal_[row] = rhs_[row] = 0;
      if (matrix.fixed[row]) continue;
      const int first = matrix.starts[row], last = matrix.starts[row + 1];
      const auto place =
          std::find(matrix.columns + first, matrix.columns + last, static_cast<int>(row)) - matrix.columns;
      double diagonal = place < last ? matrix.values[place] : 0, rhs = task.rhs[row], size = std::abs(rhs);
      for (int k = first; held[row] && k < last; ++k) {
        const std::size_t column = matrix.columns[k];
        if (!matrix.fixed[column]) continue;
        rhs -= matrix.values[k] * task.x[column];
        size += std::abs(matrix.values[k] * task.x[column]);
      }
      diagonal_[row] = diagonal = std::abs(diagonal);
      rhs_[row] = rhs;
      if (diagonal > 0) own.least_diagonal = std::min(own.least_diagonal, diagonal);
      own.largest_diagonal = std::max(own.largest_diagonal, diagonal);
      own.largest_datum = std::max(own.largest_datum, size);
      own.largest_force = std::max(own.largest_force, std::abs(diagonal * task.x[row]));
    }
    pieces[begin / kRowPiece] = own;
  });
  Extremes all;
  for (const Extremes& own : pieces) {
    all.least_diagonal = std::min(all.least_diagonal, own.least_diagonal);
    all.largest_diagonal = std::max(all.largest_diagonal, own.largest_diagonal);
    all.largest_datum = std::max(all.largest_datum, own.largest_datum);
    all.largest_force = std::max(all.largest_force, own.largest_force);
  }
  largest_diagonal_ = all.largest_diagonal;
  contrast = std::max(1.0, all.largest_diagonal / all.least_diagonal);
  const double largest = std::max(all.largest_datum, all.largest_force);
  if (largest > 0 && std::isfinite(largest)) scale = std::ldexp(1.0, std::clamp(-std::ilogb(largest), -1000, 1000));
  largest_datum = scale * all.largest_datum;
  const double lifted = std::sqrt(sum_pieces(rhs_.size(), kVectorPiece, [&](std::size_t begin, std::size_t end) {
    double sum = 0;
    for (std::size_t i = begin; i < end; ++i) {
      const double lift = matrix.fixed[i] ? 0 : scale * (rhs_[i] - task.rhs[i]);
      sum += lift * lift;
      rhs_[i] *= scale;
    }
    return sum;
  }));
  const double plain = norm(rhs_), nodes = static_cast<double>(matrix.rows) / task.grid.components;
  unloaded = plain == 0;
  rhs_norm = std::max(plain, (task.grid.dimension == 3 ? std::max(1.0, std::cbrt(nodes) / 1.5) : 1) * lifted);
  if (!unloaded) plain_share_ = plain / rhs_norm;
}

void Measures::judge(const Vector& x, const Vector& r, Outcome& outcome) const {
  using Sums = std::array<double, 5>;
  std::vector<Sums> pieces((x.size() + kVectorPiece - 1) / kVectorPiece);
  parallel_for(x.size(), kVectorPiece, [&](std::size_t begin, std::size_t end) {
    double work = 0, stiffness = 0, residual = 0, load = 0, size = 0;
    for (std::size_t i = begin; i < end; ++i) {
      work += std::abs(x[i] * rhs_[i]);
      if (diagonal_[i] == 0) continue;
      const double weight = largest_diagonal_ / diagonal_[i], value = largest_diagonal_ * x[i];
      stiffness += diagonal_[i] * x[i] * x[i];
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

double Measures::sensitivity(Preconditioner& inverse) const {
  Vector moves(diagonal_.size());
  inverse(diagonal_, moves);
  double largest = 0;
  for (std::size_t i = 0; i < moves.size(); ++i) {
    if (diagonal_[i] > 0) largest = std::max(largest, std::abs(moves[i]));
  }
  return kEpsilon * largest;
}

}  // namespace residua::solve
