#pragma once

#include <cstddef>
#include <cstdint>
#include <new>
#include <utility>
#include <vector>

namespace residua {

// A JavaScript array must stay below this many bytes in Electron.
constexpr std::size_t kLargestArray = std::size_t{1} << 31;

// Large blocks bypass malloc: Electron's allocator kills the process on a request near 2 GiB.
// Blocks are aligned to 64 bytes. Throws std::bad_alloc. A block may outlive the call that made it, and any thread may
// release it, in any order.
void* allocate(std::size_t bytes);
void release(void* block, std::size_t bytes) noexcept;

// Asks for the cache line `ahead` items from `place`, which may lie outside the array.
template <class T>
void prefetch([[maybe_unused]] const T* place, [[maybe_unused]] std::ptrdiff_t ahead) {
#if defined(__GNUC__)
  __builtin_prefetch(reinterpret_cast<const void*>(reinterpret_cast<std::uintptr_t>(place) + ahead * sizeof(T)));
#endif
}

template <class T>
struct Allocator {
  using value_type = T;

  Allocator() = default;
  template <class U>
  Allocator(const Allocator<U>&) {}

  T* allocate(std::size_t count) { return static_cast<T*>(residua::allocate(count * sizeof(T))); }
  void deallocate(T* block, std::size_t count) noexcept { release(block, count * sizeof(T)); }

  template <class U>
  void construct(U* place) {
    ::new (static_cast<void*>(place)) U;
  }
  template <class U, class First, class... Rest>
  void construct(U* place, First&& first, Rest&&... rest) {
    ::new (static_cast<void*>(place)) U(std::forward<First>(first), std::forward<Rest>(rest)...);
  }

  bool operator==(const Allocator&) const { return true; }
  bool operator!=(const Allocator&) const { return false; }
};

// For every array that grows with the mesh. Array<double>(n) is NOT zeroed; Array<double>(n, 0.0) is.
template <class T>
using Array = std::vector<T, Allocator<T>>;

// At least that many items of a work array, whose content may be lost.
template <class T>
T* room_in(Array<T>& array, std::size_t size) {
  if (array.size() < size) array = Array<T>(size + size / 4);
  return array.data();
}

}  // namespace residua
