// Makes the correction tau smaller, by minimising
//
//   ||A^(-1/2) (tau + sum over k of x_k move_k)||^2
//
// over the amounts x. The moves have no divergence, and no flux through a Neumann side. Every iterate is therefore in
// balance and gives a true bound, so stopping early is safe. The method is conjugate gradients, scaled by the diagonal
// (Hestenes and Stiefel, J. Res. Nat. Bur. Standards, 1952). The matrix is never stored: it is applied cell by cell, as
// the table of the moves, then the cell's metric, then the table's transpose.
#include <numeric>
#include <utility>
#include <vector>

#include "base/parallel.h"
#include "equilibrate/unknowns.h"

namespace residua::equilibrate {
namespace {

// The unknowns, with room for their copies in front.
class Vector {
 public:
  explicit Vector(const Unknowns& unknowns)
      : store_(unknowns.originals.size() + unknowns.size(), 0.0), data_(store_.data() + unknowns.originals.size()) {}
  double& operator[](std::ptrdiff_t i) const { return data_[i]; }

 private:
  Array<double> store_;
  double* data_;
};

template <int D>
class Minimiser {
 public:
  static constexpr int N = D + 1, kEntries = Cells<D>::kEntries;

  explicit Minimiser(const Cells<D>& cells)
      : cells_(cells),
        tables_(cells.task.tables),
        unknowns_(cells),
        rows_(D * tables_.modes),
        moves_(tables_.move_count),
        transposed_(rows_ * moves_),
        diagonals_(moves_ * kEntries, 0.0),
        start_(cells.batches * (rows_ + 1)) {
    for (int row = 0; row < rows_; ++row) {
      for (int k = 0; k < moves_; ++k) {
        const double entry = transposed_[k * rows_ + row] = tables_.moves[row * moves_ + k];
        for (int b = 0; b < D; ++b) {
          diagonals_[k * kEntries + packed(row % D, b)] += entry * tables_.moves[(row - row % D + b) * moves_ + k];
        }
      }
    }
  }

  int run(const Array<double>& totals, Span<double> squares) {
    // `slope` is half the gradient of the squared norm, `scale` the inverse of the diagonal, and `image` the matrix
    // times the direction.
    const Vector x(unknowns_), slope(unknowns_), scale(unknowns_), direction(unknowns_), image(unknowns_);
    double energy = over_batches([&](std::size_t batch, Lanes* field, Lanes* work) {
      multiply(diagonals_.data(), moves_, kEntries, metric(batch), work);
      scatter(batch, work, scale);
      lift(batch, totals, field, work);
      return pull_back(batch, field, work, slope) + sum(batch, start_[batch * (rows_ + 1) + rows_]);
    });
    collect(slope);
    collect(scale);
    // With the scale 0, an unknown never enters a direction.
    for (const Index unknown : unknowns_.fixed) scale[unknown] = 0;
    double steepness = over_unknowns([&](Index i) {
      scale[i] = scale[i] > 0 ? 1 / scale[i] : 0;
      return scale[i] * slope[i] * slope[i];
    });

    int steps = 0;
    for (double keep = 0, last_gain = energy; steps < cells_.task.max_steps && steepness > 0;) {
      over_unknowns([&](Index i) {
        direction[i] = keep * direction[i] - scale[i] * slope[i];
        return image[i] = 0;
      });
      distribute(direction);
      const double curvature = over_batches([&](std::size_t batch, Lanes* field, Lanes* work) {
        push_forward(batch, direction, field, work);
        return pull_back(batch, field, work, image);
      });
      collect(image);
      if (!(curvature > 0)) break;
      // The step to the minimum along the direction lowers the squared norm by `gain`.
      const double length = steepness / curvature, gain = length * steepness;
      const double next = over_unknowns([&](Index i) {
        x[i] += length * direction[i];
        slope[i] += length * image[i];
        return scale[i] * slope[i] * slope[i];
      });
      keep = next / steepness;
      steepness = next;
      energy -= gain;
      ++steps;
      if (gain + last_gain <= cells_.task.least_gain * energy || gain <= 1e-6 * energy || !(energy > 0)) break;
      last_gain = gain;
    }

    // The norms are taken anew from the field itself, so rounding in the recurrences cannot lower the bound.
    distribute(x);
    over_batches([&](std::size_t batch, Lanes* field, Lanes* work) {
      const Lanes* start = &start_[batch * (rows_ + 1)];
      push_forward(batch, x, field, work);
      for (int row = 0; row < rows_; ++row) {
        for (int l = 0; l < kLanes; ++l) field[row][l] += start[row][l];
      }
      const Lanes square = weigh(batch, tables_.modes, field, work);
      for (int l = 0; l < used(batch); ++l) squares[batch * kLanes + l] = square[l] + start[rows_][l];
      return 0.0;
    });
    return steps;
  }

 private:
  const Lanes* metric(std::size_t batch) const { return &cells_.metric[batch * kEntries]; }
  int used(std::size_t batch) const {
    return static_cast<int>(std::min<std::size_t>(kLanes, cells_.count - batch * kLanes));
  }
  double sum(std::size_t batch, const Lanes& values) const {
    return std::accumulate(values.lane, values.lane + used(batch), 0.0);
  }

  // Adds up body(piece) in an order that the number of threads does not change.
  template <class Body>
  double over_pieces(Body body) const {
    std::vector<double> sums(unknowns_.piece_starts.size() - 1);
    parallel_tasks(sums.size(), [&](std::size_t piece, int) { sums[piece] = body(piece); });
    return std::accumulate(sums.begin(), sums.end(), 0.0);
  }

  template <class Body>
  double over_batches(Body body) const {
    return over_pieces([&](std::size_t piece) {
      const int size = D * tables_.upper_modes;
      std::vector<Lanes> work(size + std::max({size, moves_, tables_.side_moments() + tables_.modes}));
      double total = 0;
      const std::size_t end = std::min(cells_.batches, (piece + 1) * unknowns_.piece);
      for (std::size_t batch = piece * unknowns_.piece; batch < end; ++batch)
        total += body(batch, &work[0], &work[size]);
      return total;
    });
  }

  template <class Body>
  double over_unknowns(Body body) const {
    return over_pieces([&](std::size_t piece) {
      double sums[4] = {};
      Index i = unknowns_.piece_starts[piece];
      const Index end = unknowns_.piece_starts[piece + 1];
      for (; i + 4 <= end; i += 4) {
        for (int k = 0; k < 4; ++k) sums[k] += body(i + k);
      }
      for (; i < end; ++i) sums[0] += body(i);
      return sums[0] + sums[1] + sums[2] + sums[3];
    });
  }

  // Gives each copy the value of its original. `collect` is the transpose, and clears the copies.
  void distribute(const Vector& vector) const {
    std::ptrdiff_t copy = 0;
    for (const Index original : unknowns_.originals) vector[--copy] = vector[original];
  }

  void collect(const Vector& vector) const {
    std::ptrdiff_t copy = 0;
    for (const Index original : unknowns_.originals) vector[original] += std::exchange(vector[--copy], 0.0);
  }

  // Calls visit(move, lane, unknown).
  template <class Visit>
  void for_moves(std::size_t batch, Visit visit) const {
    const int groups = unknowns_.groups, lanes = used(batch);
    const Index* firsts = &unknowns_.firsts[batch * kLanes * groups];
    for (int group = 0, move = 0; group < groups; ++group) {
      for (int k = 0; k < unknowns_.widths[group]; ++k, ++move) {
        for (int l = 0; l < lanes; ++l) visit(move, l, firsts[l * groups + group] + k);
      }
    }
  }

  void scatter(std::size_t batch, const Lanes* amounts, const Vector& to) const {
    for_moves(batch, [&](int move, int l, Index unknown) { to[unknown] += amounts[move][l]; });
  }

  // The field that the moves make on each cell of a batch, for given amounts.
  void push_forward(std::size_t batch, const Vector& from, Lanes* field, Lanes* work) const {
    if (used(batch) < kLanes) std::fill_n(work, moves_, Lanes{});
    for_moves(batch, [&](int move, int l, Index unknown) { work[move][l] = from[unknown]; });
    multiply(tables_.moves.data, rows_, moves_, work, field);
  }

  // Multiplies a field by the metric, and returns its squared norm.
  Lanes weigh(std::size_t batch, int modes, Lanes* field, Lanes* work) const {
    std::copy_n(field, D * modes, work);
    apply_metric<D>(metric(batch), modes, field);
    Lanes square = {};
    for (int row = 0; row < D * modes; ++row) {
      for (int l = 0; l < kLanes; ++l) square[l] += field[row][l] * work[row][l];
    }
    return square;
  }

  // Adds the field's inner product with each move, and returns its squared norm.
  double pull_back(std::size_t batch, Lanes* field, Lanes* work, const Vector& to) const {
    const Lanes square = weigh(batch, tables_.modes, field, work);
    multiply(transposed_.data(), moves_, rows_, field, work);
    scatter(batch, work, to);
    return sum(batch, square);
  }

  // The first correction, times the cell's orientation. No move reaches its modes of degree p + 1: their norm is kept.
  void lift(std::size_t batch, const Array<double>& totals, Lanes* field, Lanes* moments) {
    const int on_side = tables_.side_modes, modes = tables_.modes;
    for (int l = 0; l < kLanes; ++l) {
      const std::size_t cell = cells_.cell_at(batch, l);
      const double sign = cells_.volume[cell] > 0 ? 1 : -1;
      for (int i = 0; i < N; ++i) {
        const std::size_t side = cell * N + i;
        const double share = sign * cells_.share(side);
        moments[i * on_side][l] = sign * totals[side];
        for (int m = 1; m < on_side; ++m) moments[i * on_side + m][l] = share * cells_.mismatch(side, m);
      }
      for (int m = 1; m < modes; ++m) moments[N * on_side + m - 1][l] = -sign * cells_.residual[cell * modes + m];
    }
    multiply(tables_.lift.data, D * tables_.upper_modes, N * on_side + modes - 1, moments, field);
    Lanes* start = &start_[batch * (rows_ + 1)];
    std::copy_n(field, rows_, start);
    start[rows_] = weigh(batch, tables_.upper_modes - modes, field + rows_, moments);
  }

  const Cells<D>& cells_;
  const Tables& tables_;
  const Unknowns unknowns_;
  const int rows_, moves_;
  std::vector<double> transposed_, diagonals_;
  Array<Lanes> start_;
};

}  // namespace

template <int D>
int minimise(const Cells<D>& cells, const Array<double>& totals, Span<double> squares) {
  return Minimiser<D>(cells).run(totals, squares);
}

template int minimise(const Cells<1>&, const Array<double>&, Span<double>);
template int minimise(const Cells<2>&, const Array<double>&, Span<double>);
template int minimise(const Cells<3>&, const Array<double>&, Span<double>);

}  // namespace residua::equilibrate
