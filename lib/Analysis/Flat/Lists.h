// Write access to lists of successors, and small helpers for packed states.
#pragma once

#include "spa/Analysis/Successors.h"

#include <algorithm>
#include <bit>
#include <compare>

namespace spa::flat {

/// A hot loop is compiled for states of one word, as `Width` 1, and for any others, as `Width` 0.
template <std::size_t Width> constexpr std::size_t widthOr(std::size_t words) {
  return Width != 0 ? Width : words;
}

inline std::strong_ordering compareWords(const Word *a, const Word *b, std::size_t words) {
  for (std::size_t word = 0; word < words; ++word)
    if (a[word] != b[word])
      return a[word] <=> b[word];
  return std::strong_ordering::equal;
}

inline bool sameWords(const Word *a, const Word *b, std::size_t words) {
  return std::is_eq(compareWords(a, b, words));
}

/// Calls `visit` on each index below `count` that `passes`. Testing 64 at a time into a mask leaves
/// no branch to mispredict, and no store whose address waits for a test.
template <class Test, class Visit>
[[gnu::always_inline]] inline void forEachPassing(std::size_t count, Test passes, Visit visit) {
  constexpr std::size_t block = 64;
  for (std::size_t first = 0; first < count; first += block) {
    std::uint64_t mask = 0;
    for (std::size_t index = std::min(first + block, count); index-- > first;)
      mask = 2 * mask + (passes(index) ? 1 : 0);
    for (; mask != 0; mask &= mask - 1)
      visit(first + static_cast<std::size_t>(std::countr_zero(mask)));
  }
}

/// One past the last transition of `list` that has the source of the one at `begin`.
inline std::size_t endOfSource(const SuccessorList &list, std::size_t begin) {
  std::size_t end = begin + 1;
  while (end < list.size() && list.source(end) == list.source(begin))
    ++end;
  return end;
}

/// The places 0, 1, ... of all the states of a batch.
class Places {
public:
  std::span<const std::uint32_t> upTo(std::size_t count) {
    while (places.size() < count)
      places.push_back(static_cast<std::uint32_t>(places.size()));
    return std::span(places).first(count);
  }

private:
  std::vector<std::uint32_t> places;
};

struct ListEditor {
  using Entry = SuccessorList::Entry;

  static Entry *entries(SuccessorList &list) { return list.entries.data(); }
  static const Entry *entries(const SuccessorList &list) { return list.entries.data(); }
  static Word *targets(SuccessorList &list) { return list.targets.data(); }
  static std::span<const Word> allTargets(const SuccessorList &list) {
    return {list.targets.data(), list.count * list.words};
  }
  static void setSize(SuccessorList &list, std::size_t count) { list.count = count; }

  /// Makes room for `count` transitions, and keeps those that were written.
  static void reserve(SuccessorList &list, std::size_t count, std::size_t words) {
    list.words = words;
    if (count > list.entries.size()) {
      list.entries.resize(std::max(count, 2 * list.entries.size()));
      list.targets.resize(list.entries.size() * words);
    }
  }

  static void copy(const SuccessorList &from, std::size_t index, SuccessorList &to,
                   std::size_t place) {
    to.entries[place] = from.entries[index];
    for (std::size_t word = 0; word < from.words; ++word)
      to.targets[place * from.words + word] = from.targets[index * from.words + word];
  }

  /// `keep` is given a transition's index, and the index that it will have if it is kept.
  template <class Keep> static void filter(SuccessorList &list, Keep keep) {
    std::size_t kept = 0;
    for (std::size_t index = 0; index < list.count; ++index)
      if (keep(index, kept))
        copy(list, index, list, kept++);
    list.count = kept;
  }
};

} // namespace spa::flat
