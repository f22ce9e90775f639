// A hash for keys that are sequences of integers.
#pragma once

#include <cstddef>
#include <cstdint>

namespace spa {

struct SequenceHash {
  template <class Sequence> std::size_t operator()(const Sequence &sequence) const {
    std::uint64_t hash = 0;
    for (const auto element : sequence) {
      hash = (hash ^ static_cast<std::uint64_t>(element)) * 0x9E3779B97F4A7C15U + 1;
      hash ^= hash >> 32U;
    }
    return hash;
  }
};

} // namespace spa
