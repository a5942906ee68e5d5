// The solvers' memory. A solve makes hundreds of arrays that are too small for huge pages of their own, and touching
// fresh small pages would take longer than the arithmetic. So they are cut from a few large slabs.
#pragma once

#include "base/memory.h"

namespace residua::solve {

void* take_memory(std::size_t bytes);
void return_memory(void* block, std::size_t bytes) noexcept;
// Gives the empty slabs back to the system, but for one.
void trim_memory();

template <class T>
struct HeapAllocator : Allocator<T> {
  HeapAllocator() = default;
  template <class U>
  HeapAllocator(const HeapAllocator<U>&) {}

  T* allocate(std::size_t count) { return static_cast<T*>(take_memory(count * sizeof(T))); }
  void deallocate(T* block, std::size_t count) noexcept { return_memory(block, count * sizeof(T)); }
};

// As residua::Array: Array<double>(n) is not zeroed.
template <class T>
using Array = std::vector<T, HeapAllocator<T>>;

}  // namespace residua::solve
