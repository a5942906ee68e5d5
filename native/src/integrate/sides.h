#pragma once

#include "integrate/job.h"

namespace residua::integrate {

// See SidePairing in core/kernels/jobs.ts.
struct SidePairing {
  int dimension = 0;
  Span<const Index> cell_vertices, neighbours;
  Span<Index> sides, cells, other_cells;
  Span<std::uint8_t> turns, other_turns;
};

void pair_sides(const SidePairing& pairing);

// Fills `sides` from a range of side numbers, pairs them, and returns how many there are.
std::size_t pair_interior_sides(const SidePairing& pairing, std::size_t first, std::size_t count);

}  // namespace residua::integrate
