// Algebraic coarsening by smoothed aggregation (Vanek, Mandel and Brezina, Algebraic multigrid by smoothed aggregation
// for second and fourth order elliptic problems, 1996):
//
//   P = (I - w D^-1 A) T,   w = 4 / (3 rho(D^-1 A)).
//
// The smoother cannot remove errors of little energy, the modes: constants, and in a solid the rigid motions. So the
// coarse space must hold them. Strongly coupled nodes are joined into aggregates, and the columns of the tentative
// prolongation T are the modes cut off to one aggregate each. Those columns jump at the aggregates' borders, which
// costs much energy. One damped Jacobi step rounds them off, and leaves the modes themselves as they are.
#include "solve/algebra/row_builder.h"
#include "solve/multigrid/coarsening/coarsener.h"

namespace residua::solve {
namespace {

// The graph of strong couplings between nodes. The weight of a coupling is the sum of a_ij^2 / (a_ii a_jj) over its
// block of the matrix, which no scaling of the unknowns changes. Errors are smooth only along strong couplings.
Transfer strong_couplings(const ReducedMatrix& matrix, const Vector& inverse, int components, double strength) {
  const int nodes = matrix.rows / components;
  const double least = strength * strength * components;
  return build_rows<float>(nodes, nodes, matrix.starts[matrix.rows] / components / components, [&] {
    return [&, sizes = RowSum(nodes), found = std::vector<std::pair<int, double>>()](int node, auto emit) mutable {
      for (int row = node * components; row < (node + 1) * components; ++row) {
        if (matrix.fixed[row]) continue;
        matrix.for_row(row, [&](int column, double value) {
          sizes.add(column / components, std::abs(value * inverse[row] * value * inverse[column]));
        });
      }
      found.clear();
      double largest = 0;
      sizes.drain([&](int other, double size) {
        if (other != node) largest = std::max(largest, found.emplace_back(other, size).second);
      });
      // On hexahedra a node has so many neighbours that none is strong by itself.
      const double bar = largest > least / 16 ? std::min(least, largest / 5) : least;
      for (const auto& [other, size] : found) emit(other, size, size >= bar);
    };
  });
}

// Gives each node with a strong coupling the number of its aggregate, and the others -1. Returns how many there are.
// First each node whose neighbours are all still free forms a core with them. Then each node that is left over joins
// the core to which it is tied most strongly.
int form_aggregates(const Transfer& graph, Array<int>& aggregate_of) {
  Array<int> cores(graph.rows, -1);
  int count = 0;
  for (int node = 0; node < graph.rows; ++node) {
    const int* const begin = graph.columns.data() + graph.starts[node];
    const int* const end = graph.columns.data() + graph.starts[node + 1];
    if (cores[node] >= 0 || begin == end || std::any_of(begin, end, [&](int other) { return cores[other] >= 0; }))
      continue;
    std::for_each(begin, end, [&](int other) { cores[other] = count; });
    cores[node] = count++;
  }
  aggregate_of = cores;
  each(graph.rows, [&](std::size_t node) {
    float best = 0;
    for (int k = graph.starts[node]; cores[node] < 0 && k < graph.starts[node + 1]; ++k) {
      if (cores[graph.columns[k]] < 0 || graph.values[k] <= best) continue;
      best = graph.values[k];
      aggregate_of[node] = cores[graph.columns[k]];
    }
  });
  return count;
}

// Factorises the modes on each aggregate as Q R, by Gram and Schmidt. Q replaces them, and is that aggregate's block of
// T. The triangles R are returned: as T R gives the old modes back, they are the modes of the coarse level. A mode that
// depends on the others there, as a rotation about a line of nodes does, becomes a fixed coarse unknown.
Vector orthonormalise(Vector& modes, std::size_t width, const Transfer& members, Flags& coarse_fixed) {
  Vector coarse = zeros(members.rows * width * width);
  each(members.rows, [&](std::size_t aggregate) {
    const auto for_members = [&](auto visit) {
      for (int k = members.starts[aggregate]; k < members.starts[aggregate + 1]; ++k)
        visit(&modes[members.columns[k] * width]);
    };
    const auto product = [&](std::size_t a, std::size_t b) {
      double sum = 0;
      for_members([&](const double* row) { sum += row[a] * row[b]; });
      return sum;
    };
    double* const triangle = &coarse[aggregate * width * width];
    for (std::size_t mode = 0; mode < width; ++mode) {
      const double before = product(mode, mode);
      for (std::size_t earlier = 0; earlier < mode; ++earlier) {
        const double share = triangle[earlier * width + mode] = product(earlier, mode);
        for_members([&](double* row) { row[mode] -= share * row[earlier]; });
      }
      const double square = product(mode, mode);
      const bool dependent = !(square > 1e-22 * before);
      const double length = triangle[mode * width + mode] = dependent ? 0 : std::sqrt(square);
      for_members([&](double* row) { row[mode] = dependent ? 0 : row[mode] / length; });
      coarse_fixed[aggregate * width + mode] = dependent;
    }
  });
  return coarse;
}

// The matrix with its weak couplings moved into the node's own block, which keeps constants in its null space.
// Smoothing with this keeps P from spreading in the weak directions, and so the coarse matrices from filling in.
Matrix filter(const ReducedMatrix& matrix, const Transfer& graph, int components) {
  return build_rows<double>(matrix.rows, matrix.rows, matrix.starts[matrix.rows], [&] {
    return [&, strong_for = Array<int>(graph.rows, -1), sum = RowSum(matrix.rows)](int row, auto emit) mutable {
      if (matrix.fixed[row]) return;
      const int node = row / components;
      for (int k = graph.starts[node]; k < graph.starts[node + 1]; ++k) strong_for[graph.columns[k]] = node;
      matrix.for_row(row, [&](int column, double value) {
        sum.add(strong_for[column / components] == node ? column : node * components + column % components, value);
      });
      sum.drain([&](int column, double value) { emit(column, matrix.fixed[column] ? 0 : value); });
    };
  });
}

// The largest eigenvalue of D^-1 A, roughly, by the power method from a start that looks random but is always the same.
// The method comes from below, hence the margin.
double spectral_radius(const MatrixView& matrix, const Vector& inverse) {
  Vector x(matrix.rows), y(matrix.rows);
  each(x.size(), [&](std::size_t i) { x[i] = static_cast<double>(i * i % 1009 * 7919 % 1009) - 504.5; });
  double radius = 1;
  for (int step = 0; step < 10; ++step) {
    multiply(matrix, x.data(), y.data());
    each(y.size(), [&](std::size_t i) { y[i] *= inverse[i]; });
    radius = norm(y) / norm(x);
    if (!(radius > 0)) break;
    x.swap(y);
  }
  return std::max(1.0, 1.05 * radius);
}

}  // namespace

// Constants in each component, and rotations where the grid has coordinates. These turn about the first vertex, so that
// a body far from the origin loses no digits.
void Coarsener::find_modes() {
  const int d = components_;
  const bool rotate = !vertices_.empty();
  mode_count_ = rotate ? d * (d + 1) / 2 : d;
  modes_ = zeros(static_cast<std::size_t>(count_) * d * mode_count_);
  each(count_, [&](std::size_t node) {
    double* const rows = &modes_[node * d * mode_count_];
    for (int a = 0, mode = d; a < d; ++a) {
      rows[a * mode_count_ + a] = 1;
      for (int b = 0; rotate && b < a; ++b, ++mode) {
        const double* const point = &grid_.coordinates[static_cast<std::size_t>(vertices_[node]) * d];
        rows[a * mode_count_ + mode] = point[b] - grid_.coordinates[b];
        rows[b * mode_count_ + mode] = grid_.coordinates[a] - point[a];
      }
    }
  });
}

std::optional<Coarsening> Coarsener::aggregate(const ReducedMatrix& matrix) {
  parents_ = nullptr;
  if (mode_count_ == 0) find_modes();
  const int width = mode_count_, components = components_;
  const Vector inverse = inverse_diagonal(matrix);
  // Rotations would not survive the filter, so with them nearly every coupling counts.
  const bool rotations = !grid_.coordinates.empty();
  const Transfer graph = strong_couplings(matrix, inverse, components, rotations ? strength_ / 4 : strength_);
  Array<int> aggregate_of;
  const int count = form_aggregates(graph, aggregate_of);
  if (count == 0 || static_cast<double>(count) * width > 0.8 * matrix.rows) return std::nullopt;

  const auto aggregate_at = [&](int row) { return matrix.fixed[row] ? -1 : aggregate_of[row / components]; };
  const Transfer members = transpose(build_rows<float>(matrix.rows, count, matrix.rows, [&] {
    return [&](int row, auto emit) { emit(aggregate_at(row), aggregate_at(row) >= 0); };
  }));
  Coarsening step{{}, Flags(static_cast<std::size_t>(count) * width), {}};
  Vector coarse_modes = orthonormalise(modes_, width, members, step.coarse_fixed);

  const Matrix filtered = rotations ? Matrix{} : filter(matrix, graph, components);
  const MatrixView smoother = rotations ? MatrixView{matrix} : view(filtered);
  const double damping = 4.0 / 3 / spectral_radius(smoother, inverse);
  step.prolongation = build_rows<float>(matrix.rows, count * width, std::size_t{5} * width * matrix.rows, [&] {
    return [&, sum = RowSum(count * width)](int row, auto emit) mutable {
      if (matrix.fixed[row]) return;
      const auto add_tentative = [&](int from, double factor) {
        const int aggregate = aggregate_at(from);
        for (int mode = 0; aggregate >= 0 && mode < width; ++mode) {
          sum.add(aggregate * width + mode, factor * modes_[static_cast<std::size_t>(from) * width + mode]);
        }
      };
      add_tentative(row, 1);
      for (int k = smoother.starts[row]; k < smoother.starts[row + 1]; ++k) {
        add_tentative(smoother.columns[k], -damping * inverse[row] * smoother.values[k]);
      }
      sum.drain(emit);
    };
  });
  // Each aggregate is a node of the next level, with one component per mode. Coarse matrices spread their weight over
  // more neighbours, so the bar for a strong coupling is halved.
  modes_ = std::move(coarse_modes);
  count_ = count;
  components_ = width;
  strength_ /= 2;
  return step;
}

}  // namespace residua::solve
