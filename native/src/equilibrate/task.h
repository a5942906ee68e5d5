// See core/kernels/equilibrate.ts for the meaning of everything here.
#pragma once

#include <cstdint>

#include "base/span.h"

namespace residua::equilibrate {

using Index = std::int32_t;

constexpr int mode_count(int dimension, int degree) {
  return dimension == 0 ? 1 : mode_count(dimension - 1, degree) * (degree + dimension) / dimension;
}

struct Tables {
  int dimension = 0;
  // How many polynomials there are of degree p - 1, p and p + 1 on a cell, and of degree p on a side.
  int lower_modes = 0, modes = 0, upper_modes = 0, side_modes = 0;
  int move_count = 0;
  Span<const Index> node_orders;
  Span<const double> gradient, moments, nodal_moments, cell_hats, side_hats, lift, moves;

  int side_moments() const { return (dimension + 1) * side_modes; }
  int ridges() const { return dimension == 1 ? 0 : dimension * (dimension + 1) / 2; }
  int shared_moves() const { return ridges() + (dimension + 1) * (side_modes - 1); }
};

struct Task {
  Tables tables;
  std::size_t cell_count = 0, vertex_count = 0;
  Span<const Index> cell_vertices, neighbours, cell_nodes, natural_sides;
  Span<const double> coordinates, values, diffusion, source, source_misfits, natural_moments, natural_misfits;
  double least_gain = 0;
  int max_steps = 0;
};

// Fills the indicators. Returns the steps of the minimisation, or -1 if the cells or the diffusion are unfit.
int equilibrate(const Task& task, Span<double> indicators);

struct Fit {
  int size = 0;
  Span<const double> samples, projection, evaluation, weights;
  Span<double> coefficients, misfits;
};

void fit_samples(const Fit& fit);

}  // namespace residua::equilibrate
