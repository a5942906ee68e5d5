#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>

namespace residua {

// A view of someone else's array.
template <class T>
struct Span {
  T* data = nullptr;
  std::size_t size = 0;

  T& operator[](std::size_t i) const { return data[i]; }
  T* begin() const { return data; }
  T* end() const { return data + size; }
  bool empty() const { return size == 0; }
  operator Span<const T>() const { return {data, size}; }
};

// Refuses an argument. The binding turns the exception into a JavaScript error.
inline void require(bool condition, const char* complaint) {
  if (!condition) throw std::invalid_argument(complaint);
}

}  // namespace residua
