// Sixteen indices compared with one at a stroke. Compilers do not find these instructions on their own.
#pragma once

#include <cstdint>

#ifdef __AVX2__
#include <immintrin.h>
#endif
#ifdef _MSC_VER
#include <intrin.h>
#endif

namespace residua::integrate {

constexpr int kWindow = 16;

// matches(value) has bit k set if entry k equals the value.
#if defined(__AVX512F__)
class Window {
 public:
  explicit Window(const std::int32_t* first) : entries_(_mm512_loadu_si512(first)) {}
  std::uint32_t matches(std::int32_t value) const {
    return _mm512_cmpeq_epi32_mask(entries_, _mm512_set1_epi32(value));
  }

 private:
  __m512i entries_;
};
#elif defined(__AVX2__)
class Window {
 public:
  explicit Window(const std::int32_t* first) : low_(load(first)), high_(load(first + 8)) {}
  std::uint32_t matches(std::int32_t value) const { return half(low_, value) | half(high_, value) << 8; }

 private:
  static __m256i load(const std::int32_t* first) { return _mm256_loadu_si256(reinterpret_cast<const __m256i*>(first)); }
  static std::uint32_t half(__m256i entries, std::int32_t value) {
    return _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpeq_epi32(entries, _mm256_set1_epi32(value))));
  }

  __m256i low_, high_;
};
#else
class Window {
 public:
  explicit Window(const std::int32_t* first) : entries_(first) {}
  std::uint32_t matches(std::int32_t value) const {
    static constexpr std::uint32_t kBits[kWindow] = {1,   2,   4,    8,    16,   32,   64,    128,
                                                     256, 512, 1024, 2048, 4096, 8192, 16384, 32768};
    std::uint32_t bits = 0;
    for (int k = 0; k < kWindow; ++k) bits |= kBits[k] & (0u - (entries_[k] == value));
    return bits;
  }

 private:
  const std::int32_t* entries_;
};
#endif

// 31 when no bit is set.
inline int lowest_bit(std::uint32_t bits) {
#ifdef _MSC_VER
  unsigned long index;
  _BitScanForward(&index, bits | 0x80000000u);
  return static_cast<int>(index);
#else
  return __builtin_ctz(bits | 0x80000000u);
#endif
}

}  // namespace residua::integrate
