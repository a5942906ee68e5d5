#pragma once

#include "integrate/job.h"

namespace residua::integrate {

struct SideItems {
  Span<Index> cells;
  Span<std::uint8_t> turns;
};

// See PairedSides in core/kernels/jobs.ts. Without neighbours, `other` is left alone.
void pair_sides(int dimension, Span<const Index> cell_vertices, Span<const Index> sides, Span<const Index> neighbours,
                SideItems own, SideItems other);

}  // namespace residua::integrate
