// The cell loops' view of their work. core/kernels/jobs.ts describes every field.
#pragma once

#include <cstdint>
#include <type_traits>
#include <vector>

#include "base/span.h"

namespace residua::integrate {

using Index = std::int32_t;

struct Gather {
  Span<const Index> nodes, cells, turn_table;
  Span<const std::uint8_t> turns;
  int width = 0, node_count = 0;
};

struct Input {
  int reg = 0, gather = 0, components = 1, component = 0;
  Span<const double> values, table;
};

struct Instruction {
  int operation, result, a, b, c;
};

struct PointTerm {
  int reg = 0;
  Span<const double> row_table, column_table;
};

struct Block {
  int row_gather = 0, row_component = 0;
  int column_gather = -1, column_component = 0;  // -1 in a vector
  std::vector<int> cell_registers;
  Span<const double> tensor;
  std::vector<PointTerm> point_terms;
};

struct Job {
  std::size_t count = 0;
  int point_count = 0, register_count = 0;
  std::vector<Gather> gathers;
  std::vector<Input> inputs;
  Span<const double> constants;
  std::vector<Instruction> per_cell, per_point;
  std::vector<Block> blocks;
  std::vector<int> outputs;  // the registers whose values at every point are kept

  int column_width(const Block& block) const {
    return block.column_gather < 0 ? 1 : gathers[block.column_gather].width;
  }
};

// Calls body with the width as a compile-time constant if it is a common one, and else with 0.
template <class Body>
void with_width(int width, Body body) {
  switch (width) {
    case 1:
      return body(std::integral_constant<int, 1>());
    case 3:
      return body(std::integral_constant<int, 3>());
    case 4:
      return body(std::integral_constant<int, 4>());
    case 6:
      return body(std::integral_constant<int, 6>());
    case 10:
      return body(std::integral_constant<int, 10>());
    default:
      return body(std::integral_constant<int, 0>());
  }
}

}  // namespace residua::integrate
