// Union-find over the numbers 0, 1, ...
#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <vector>

namespace spa {

class DisjointSets {
public:
  explicit DisjointSets(std::size_t count) : parents(count) {
    std::iota(parents.begin(), parents.end(), 0);
  }

  /// The least member of the set that `member` is in.
  std::size_t find(std::size_t member) {
    while (parents[member] != member)
      member = parents[member] = parents[parents[member]];
    return member;
  }

  void unite(std::size_t a, std::size_t b) {
    const auto [least, other] = std::minmax({find(a), find(b)});
    parents[other] = least;
  }

private:
  std::vector<std::size_t> parents;
};

} // namespace spa
