#pragma once

#include <algorithm>

#include "base/memory.h"
#include "mesh/leaves.h"

namespace residua::mesh {

// Finds edges by their ends, in a hash table with chaining. The slot is low + 3 * high, so edges that are near each
// other in the mesh are near in memory, and the slot and the higher end together tell the lower one.
class EdgeTable {
 public:
  EdgeTable(std::size_t vertex_count, std::size_t expected) : entries_(expected + 64) {
    while (mask_ + 1 < vertex_count) mask_ = 2 * mask_ + 1;
    heads_.assign(mask_ + 1, 0);
  }

  // The edge's number; a new edge gets `fresh`.
  Index find(Index a, Index b, Index fresh) {
    const Index high = std::max(a, b);
    Index& head = heads_[(static_cast<std::uint32_t>(std::min(a, b)) + 3u * high) & mask_];
    for (Index at = head; at != 0; at = entries_[at].next) {
      if (entries_[at].high == high) return entries_[at].number;
    }
    if (used_ == entries_.size()) entries_.resize(used_ + used_ / 2);
    entries_[used_] = {head, high, fresh};
    head = static_cast<Index>(used_++);
    return fresh;
  }

 private:
  struct Entry {
    Index next, high, number;
  };

  std::size_t mask_ = 1, used_ = 1;  // entry 0 ends a chain
  Array<Index> heads_;
  Array<Entry> entries_;
};

}  // namespace residua::mesh
