// P A = L U by Gaussian elimination within a band of half-width w, in O(n w^2) operations (Golub and Van Loan, Matrix
// Computations, section 4.3). Numbering the unknowns breadth first makes the band narrow (Cuthill and McKee, 1969).
#include "solve/direct/band.h"

namespace residua::solve {
namespace {

constexpr double kMostEntries = 5e8;

class Band : public Preconditioner {
 public:
  Band(const ReducedMatrix& matrix, BandOrder order, double null_pivot)
      : order_(std::move(order)), size_(static_cast<int>(order_.unknowns.size())), width_(order_.width) {
    if (size_ * (3.0 * width_ + 1) > kMostEntries) throw Failure{Status::kTooLarge};
    entries_.assign(size_ * (std::size_t{3} * width_ + 1), 0.0);
    scales_.resize(size_);
    exchanges_.resize(size_);
    ends_.resize(size_);
    work_.resize(size_);
    for (int i = 0; i < size_; ++i) {
      double largest = 0;
      matrix.for_row(order_.unknowns[i], [&](int, double value) { largest = std::max(largest, std::abs(value)); });
      // Rows of one size make the pivots comparable, and a power of two adds no rounding.
      scales_[i] = largest > 0 ? std::ldexp(1.0, -std::ilogb(largest)) : 1;
      ends_[i] = i + 1;
      matrix.for_row(order_.unknowns[i], [&](int column, double value) {
        row(i)[order_.places[column]] += value * scales_[i];
        ends_[i] = std::max(ends_[i], order_.places[column] + 1);
      });
    }
    for (int k = 0; k < size_; ++k) eliminate(k, null_pivot);
  }

  void apply(const double* r, double* z) override {
    for (int i = 0; i < size_; ++i) work_[i] = r[order_.unknowns[i]] * scales_[i];
    for (int k = 0; k < size_; ++k) {
      std::swap(work_[k], work_[exchanges_[k]]);
      const double value = work_[k];
      for (int i = k + 1; i < reach(k); ++i) work_[i] -= row(i)[k] * value;
    }
    std::fill_n(z, order_.places.size(), 0.0);
    for (int k = size_ - 1; k >= 0; --k) {
      const double sum = work_[k] - dot_range(row(k), work_.data(), k + 1, ends_[k]);
      z[order_.unknowns[k]] = work_[k] = row(k)[k] == 0 ? 0 : sum / row(k)[k];
    }
  }

 private:
  // Indexed by column, from i - width to i + 2 width: exchanges of rows double the upper band.
  double* row(int i) { return entries_.data() + std::size_t{3} * width_ * i + width_; }
  int reach(int k) const { return std::min(size_, k + width_ + 1); }

  // Clears column k below the diagonal, and keeps the multipliers there. Rows are exchanged only if the pivot is under
  // a tenth of the best, since an exchange lengthens a row. `ends_` holds where each row ends.
  void eliminate(int k, double null_pivot) {
    int best = k;
    for (int i = k + 1; i < reach(k); ++i) {
      if (std::abs(row(i)[k]) > std::abs(row(best)[k])) best = i;
    }
    const bool null = std::abs(row(best)[k]) < null_pivot;
    if (null || std::abs(row(k)[k]) >= 0.1 * std::abs(row(best)[k])) best = k;
    exchanges_[k] = best;
    double* const pivot_row = row(k);
    if (best != k) {
      std::swap_ranges(pivot_row + k, pivot_row + std::max(ends_[k], ends_[best]), row(best) + k);
      std::swap(ends_[k], ends_[best]);
    }
    if (null) pivot_row[k] = 0;
    const int end = ends_[k];
    for (int i = k + 1; i < reach(k); ++i) {
      double* const target = row(i);
      if (target[k] == 0) continue;
      const double factor = target[k] = null ? 0 : target[k] / pivot_row[k];
      for (int j = k + 1; j < end; ++j) target[j] -= factor * pivot_row[j];
      ends_[i] = std::max(ends_[i], end);
    }
  }

  BandOrder order_;
  int size_, width_;
  Vector entries_, scales_, work_;
  Array<int> exchanges_, ends_;
};

}  // namespace

BandOrder::BandOrder(const ReducedMatrix& matrix) : places(matrix.rows, -1) {
  const auto visit = [&](int unknown) {
    if (places[unknown] >= 0) return;
    places[unknown] = static_cast<int>(unknowns.size());
    unknowns.push_back(unknown);
  };
  const auto spread = [&](int root) {
    std::size_t next = unknowns.size();
    for (visit(root); next < unknowns.size(); ++next)
      matrix.for_row(unknowns[next], [&](int column, double) { visit(column); });
  };
  for (int seed = 0; seed < matrix.rows; ++seed) {
    if (matrix.fixed[seed] || places[seed] >= 0) continue;
    // A first search finds a far end of this connected part, and the second starts from there.
    const std::size_t first = unknowns.size();
    spread(seed);
    const int far = unknowns.back();
    for (; unknowns.size() > first; unknowns.pop_back()) places[unknowns.back()] = -1;
    spread(far);
    spread(seed);
  }
  for (const int row : unknowns) {
    matrix.for_row(row, [&](int column, double) { width = std::max(width, std::abs(places[column] - places[row])); });
  }
}

bool is_narrow(const ReducedMatrix& matrix) { return matrix.rows <= 10000 && BandOrder(matrix).width <= 64; }

Inverse make_band(const ReducedMatrix& matrix, BandOrder order, double null_pivot) {
  return std::make_unique<Band>(matrix, std::move(order), null_pivot);
}

}  // namespace residua::solve
